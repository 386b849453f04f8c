package tests

import (
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/editbeam/editbeam/internal/e2e"
)

func documentsToRepair(t *testing.T, texts ...any) string {
	var rows []e2e.Row
	for _, text := range texts {
		rows = append(rows, e2e.Row{"text": text, "source": "log"})
	}
	return e2e.JSONL(t, rows...)
}

func expectRepairs(t *testing.T, got []e2e.Row, want ...e2e.Row) {
	t.Helper()
	if len(got) != len(want) {
		t.Fatalf("got %d rows, want %d", len(got), len(want))
	}
	for n, row := range want {
		for column, value := range row {
			part, _ := value.(string)
			text, _ := got[n][column].(string)
			if _, ok := got[n][column]; !ok || !reflect.DeepEqual(got[n][column], value) && (column != "error" || part == "" || !strings.Contains(text, part)) {
				t.Errorf("row %d: %s is %v, want %v", n+1, column, got[n][column], value)
			}
		}
	}
}

func TestRepairCases(t *testing.T) {
	e2e.Cases(t, func(c e2e.Case) bool { return c.Command == "repair" })
}

func TestRepairGivesEveryRowAnAnswer(t *testing.T) {
	input := documentsToRepair(t, "{\"é\":[1,\n 2}}", `["cut`, `[1,]`, "", `[[[[`, nil, []string{"["}, "[\x001\x00")
	args := []string{"repair", "--input", input, "--as", "json", "--max-distance", "3", "--keep", "source"}
	printed := e2e.OK(t, args...).Expect(t, 0, "4 within, 1 beyond, 3 error", "repaired: 2").Rows(t)
	expectRepairs(t, printed,
		e2e.Row{"status": "within", "distance": 1.0, "valid": true, "cut_off": nil, "repaired": "{\"é\":[1,\n 2]}", "source": "log", "edits": []any{
			e2e.Row{"op": "substitute", "from": "}", "to": "]", "cost": 1.0, "offset": 12.0, "left_pos": 12.0, "right_pos": 12.0, "line": 2.0, "column": 3.0},
		}},
		e2e.Row{"distance": 2.0, "valid": true, "cut_off": "string", "repaired": `["cut"]`},
		e2e.Row{"distance": 0.0, "valid": false, "edits": []any{}},
		e2e.Row{"distance": 0.0, "valid": false, "repaired": ""},
		e2e.Row{"status": "beyond", "distance": nil, "valid": nil, "repaired": nil, "edits": nil, "error": nil},
		e2e.Row{"status": "error", "error": "row 6"},
		e2e.Row{"status": "error", "error": "is a list"},
		e2e.Row{"status": "error", "error": "UTF-16"},
	)

	for name, run := range map[string]func(testing.TB, ...string) e2e.Result{"direct": e2e.Run, "prism": e2e.Prism} {
		t.Run(name, func(t *testing.T) {
			output := e2e.Folder(t)
			run(t, slices.Concat(args, []string{"--output", output})...).Expect(t, 0)
			if stored := e2e.OK(t, "show", output).Rows(t); !reflect.DeepEqual(stored, printed) {
				t.Errorf("stored %v, printed %v", stored, printed)
			}
		})
	}
}

func TestRepairFlags(t *testing.T) {
	costs := e2e.File(t, "costs.yaml", `rules: [{from: "", to: "</li>", cost: 0.1}]`)
	for text, c := range map[string]struct {
		args []string
		want e2e.Row
	}{
		"«a(":             {[]string{"--pairs", "«»", "--edits", "--no-kernel"}, e2e.Row{"repaired": "«a(»"}},
		"f(')'":           {[]string{"--as", "code"}, e2e.Row{"repaired": "f(')')"}},
		"<p><b>x</p>":     {[]string{"--as", "html"}, e2e.Row{"repaired": "<p><b>x</b></p>"}},
		"<ul><li>x</ul>":  {[]string{"--as", "xml", "--costs", costs}, e2e.Row{"distance": 0.1, "valid": true}},
		"<a>x</a>y</a>":   {[]string{"--as", "xml"}, e2e.Row{"repaired": "<a>xy</a>", "valid": true}},
		"<a>&unknown;":    {[]string{"--as", "xml"}, e2e.Row{"distance": 1.0, "valid": false}},
		"<!-- no root --": {[]string{"--as", "xml"}, e2e.Row{"cut_off": "comment", "valid": false}},
	} {
		expectRepairs(t, e2e.OK(t, append([]string{"repair", "--input", documentsToRepair(t, text)}, c.args...)...).Rows(t), c.want)
	}

	input := documentsToRepair(t, "(")
	for want, args := range map[string][]string{
		"lack a closer":       {"--pairs", "()<"},
		"are fixed":           {"--as", "json", "--pairs", "()"},
		"brackets":            {"--as", "yaml"},
		"one of the brackets": {"--costs", costs},
		`"body"`:              {"--text-column", "body"},
	} {
		e2e.Run(t, append([]string{"repair", "--input", input}, args...)...).Expect(t, 2, want)
	}
}

func TestRepairThroughParquet(t *testing.T) {
	input, output := filepath.Join(t.TempDir(), "documents.parquet"), e2e.Folder(t)
	e2e.Python(t, `
import sys, pyarrow as pa, pyarrow.parquet as pq
pq.write_table(pa.table({"text": [b'[{"a":1]', b'["caf\xe9"]', b'["caf\xc3']}), sys.argv[1])`, input)
	e2e.OK(t, "repair", "--input", input, "--as", "json", "--output", output)
	expectRepairs(t, e2e.Python(t, `
import sys, json, pyarrow.parquet as pq
for row in pq.read_table(sys.argv[1]).to_pylist(): print(json.dumps(row))`, output).Rows(t),
		e2e.Row{"repaired": `[{"a":1}]`, "valid": true},
		e2e.Row{"status": "error", "error": "byte 0xE9 at offset 5"},
		e2e.Row{"repaired": `["caf"]`, "cut_off": "string"},
	)
}

func TestScoreRepairsBeforeComparing(t *testing.T) {
	input := e2e.JSONL(t,
		e2e.Row{"as": "json", "left": `{"a":[1,2`, "right": `{"a":[1,3]}`},
		e2e.Row{"as": "xml", "left": `<a><b>x</b></a>`, "right": `<a><b>x</a>`},
		e2e.Row{"as": "json", "left": `[1,]`, "right": `[1]`},
		e2e.Row{"as": "json", "left": `[1]`, "right": `[1,`},
	)
	expectRepairs(t, e2e.OK(t, "score", "--input", input, "--as-column", "as", "--repair").Rows(t),
		e2e.Row{"distance": 1.0, "left_repair_cost": 2.0, "right_repair_cost": 0.0},
		e2e.Row{"distance": 0.0, "left_repair_cost": 0.0, "right_repair_cost": 1.0},
		e2e.Row{"status": "error", "left_repair_cost": nil, "error": "nothing to repair"},
		e2e.Row{"status": "error", "right_repair_cost": nil, "error": "after a repair of cost 1"},
	)
	e2e.Run(t, "score", "--input", input, "--as-column", "as").Expect(t, 1)
	e2e.Run(t, "score", "--input", input, "--repair").Expect(t, 2, "--repair")
}

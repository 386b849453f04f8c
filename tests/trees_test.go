package tests

import (
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/editbeam/editbeam/internal/e2e"
)

func treePair(left, right string) e2e.Row { return e2e.Row{"id": "1", "left": left, "right": right} }

// scoreTrees scores one pair, and returns its row.
func scoreTrees(t *testing.T, left, right string, args ...string) e2e.Row {
	t.Helper()
	return e2e.OK(t, append([]string{"score", "--input", e2e.JSONL(t, treePair(left, right))}, args...)...).Rows(t)[0]
}

func TestTreeCases(t *testing.T) {
	e2e.Cases(t, func(c e2e.Case) bool {
		as := slices.Index(c.Args, "--as")
		return c.Command == "score" && as >= 0 && c.Args[as+1] != "text"
	})
}

func TestTreeFlags(t *testing.T) {
	for _, c := range []struct {
		left, right, args string
		want              float64
	}{
		{`{"a":1,"b":2}`, `{"b":2,"a":1}`, "--as json --keep-order", 4},
		{`{"B":1,"a":"É"}`, `{"a":"é","b":1}`, "--as json --ignore-case", 0},
		{`["\u00e9"]`, `["e\u0301"]`, "--as json --normalize nfc", 0},
		{"", "[1]", "--as json", 2},
		{"<t> x </t>", "<t>x</t>", "--as xml --keep-whitespace", 1},
		{"<P>a<b>c", "<html><body><p>a<i>c</i></p>", "--as html", 1},
		{"{a{b{c}{d}}}", "{a{c}{d}}", "--as bracket", 1},
		{"{a{b{c}{d}}}", "{a{c}{d}}", "--as bracket --tree-distance top-down", 4},
		{`{"a":[1,2}`, `{"a":[1,3]}`, "--as json --repair", 1},
	} {
		if row := scoreTrees(t, c.left, c.right, strings.Fields(c.args)...); row["distance"] != c.want {
			t.Errorf("%s to %s with %s: %v, want %v", c.left, c.right, c.args, row, c.want)
		}
	}
}

func TestJSONLinesMayHoldDocumentsUnquoted(t *testing.T) {
	input := e2e.File(t, "pairs.jsonl", `{"left": {"a": [1, 2]}, "right": "{\"a\": [1]}"}`+"\n"+`{"left": [1], "right": 1.0}`)
	for _, row := range e2e.OK(t, "score", "--input", input, "--as", "json").Rows(t) {
		if row["distance"] != 1.0 {
			t.Error(row)
		}
	}
}

func TestTreeEditsSayWhere(t *testing.T) {
	row := scoreTrees(t, `{"a":"x","b":"1","c":null}`, `{"a":["x"],"b":1}`, "--as", "json", "--edits")
	var got [][]any
	for _, edit := range row["edits"].([]any) {
		var members []any
		for name := range strings.FieldsSeq("op left_pos right_pos from to path from_kind to_kind parent child_index children") {
			members = append(members, edit.(e2e.Row)[name])
		}
		got = append(got, members)
	}
	want := [][]any{
		{"insert", 2.0, 2.0, "", "[]", "/a", nil, "array", 1.0, 0.0, 1.0},
		{"substitute", 4.0, 5.0, "1", "1", "/b", "string", "number", nil, nil, nil},
		{"delete", 5.0, 6.0, "c", "", "/c", "key", nil, nil, nil, nil},
		{"delete", 6.0, 6.0, "null", "", "/c", "literal", nil, nil, nil, nil},
	}
	if !reflect.DeepEqual(got, want) {
		t.Errorf(" got %v\nwant %v", got, want)
	}
}

var mixedRows = []e2e.Row{
	{"id": "text", "kind": "text", "left": "kitten", "right": "sitting"},
	{"id": "blank", "kind": "", "left": "[1]", "right": "[1 ]"},
	{"id": "json", "kind": "JSON", "left": `{"a":[1,2]}`, "right": `{"a":[2]}`},
	{"id": "xml", "kind": "xml", "left": `<a k="1"/>`, "right": `<a k="2">x</a>`},
	{"id": "broken", "kind": "xml", "left": "<a/>", "right": "<a>\n <b></a>"},
	{"id": "unknown", "kind": "toml", "left": "a", "right": "b"},
	{"id": "list", "kind": "json", "left": []string{"a"}, "right": "1"},
	{"id": "tokens", "kind": "text", "left": []string{"a", "b"}, "right": []string{"b"}},
}

func TestSyntaxByRow(t *testing.T) {
	rows := e2e.OK(t, "score", "--input", e2e.JSONL(t, mixedRows...), "--as-column", "kind", "--edits").Rows(t)
	for i, want := range []any{
		3.0, 1.0, 1.0, 2.0, "row 5: right, as xml: line 2, column 5: expected </b>, found </a>",
		`kind is "toml", and must be text, json`, "left is a list", 1.0,
	} {
		cause, _ := rows[i]["error"].(string)
		if text, isError := want.(string); isError && !strings.Contains(cause, text) || !isError && rows[i]["distance"] != want {
			t.Errorf("%v, want %v", rows[i], want)
		}
	}
}

func TestTreeUsage(t *testing.T) {
	input := e2e.JSONL(t, treePair("[]", "[]"))
	for args, want := range map[string]string{
		"--keep-order":                "add --as json",
		"--as json --keep-whitespace": "add --as xml",
		"--as json --unit word":       "--unit is for texts",
		"--as json --costs keyboard":  "does not apply to trees",
		"--as json --rules cascade":   "are for texts",
		"--tree-distance top-down":    "--tree-distance is for trees",
		"--as html --repair":          "--repair is for json and xml",
		"--as-column nowhere":         "nowhere",
	} {
		e2e.Run(t, append([]string{"score", "--input", input}, strings.Fields(args)...)...).Expect(t, 2, want)
	}
}

func TestCostsThatBreakTheTriangleGetOneNote(t *testing.T) {
	// Deleting a is dear, so it becomes b, and b is deleted.
	costs := e2e.File(t, "costs.yaml", `rules: [{from: a, to: "", cost: 9}]`)
	pair := treePair("{r{a}{b}}", "{r{b}}")
	result := e2e.OK(t, "score", "--input", e2e.JSONL(t, pair, pair), "--as", "bracket", "--costs", costs)
	if row := result.Rows(t)[1]; row["distance"] != 2.0 || strings.Count(result.Stderr, "triangle") != 1 {
		t.Errorf("%v\n%s", row, result.Stderr)
	}
}

func TestDocumentsAMillionDeep(t *testing.T) {
	const depth = 1_000_000
	var rows []e2e.Row
	for kind, parts := range map[string][4]string{"json": {"[", "1", "2", "]"}, "xml": {"<a>", "x", "y", "</a>"}, "bracket": {"{a", "{x}", "{y}", "}"}} {
		nest := func(n int, inner string) string {
			return strings.Repeat(parts[0], n) + inner + strings.Repeat(parts[3], n)
		}
		rows = append(rows, e2e.Row{"kind": kind, "left": nest(depth, parts[1]), "right": nest(depth+2, parts[2])})
	}
	for _, row := range e2e.OK(t, "score", "--input", e2e.JSONL(t, rows...), "--as-column", "kind", "--edits").Rows(t) {
		if row["distance"] != 3.0 || len(row["edits"].([]any)) != 3 || row["kernel_size"].(float64) > 500 {
			t.Errorf("%.300v", row)
		}
	}
}

func TestRealRevisions(t *testing.T) {
	for _, as := range []string{"json", "xml"} {
		score := func(args ...string) []e2e.Row {
			return e2e.OK(t, append([]string{"score", "--input", e2e.Data(t, "data/revisions-"+as+".jsonl.gz"), "--as", as}, args...)...).Rows(t)
		}
		with, without := score("--max-distance", "100"), score("--max-distance", "100", "--no-kernel")
		within := 0
		for i, row := range with {
			if row["status"] == "error" || row["distance"] != without[i]["distance"] {
				t.Errorf("with the kernel %v, and without %v", row, without[i])
			}
			if row["status"] == "within" {
				within++
			}
		}
		if as != "json" {
			continue
		}
		var near, nodes, held float64
		for _, row := range score("--max-distance", "20") {
			if row["status"] == "within" {
				near, nodes, held = near+1, nodes+row["left_size"].(float64)+row["right_size"].(float64), held+row["kernel_size"].(float64)
			}
		}
		t.Logf("the pairs within 20 shrink from %v nodes to %v", nodes, held)
		if within != 172 || near != 135 || nodes < 50*held {
			t.Errorf("%d pairs are within 100 and %v within 20; those shrink from %v nodes to %v", within, near, nodes, held)
		}
	}
}

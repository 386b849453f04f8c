package tests

import (
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/editbeam/editbeam/internal/e2e"
)

const runRules = "rules: [{from: tt, to: t, cost: 1}, {from: ttt, to: t, cost: 1}]"

func TestRuleCases(t *testing.T) {
	e2e.Cases(t, func(c e2e.Case) bool {
		return c.Command == "score" && c.Costs != nil && !slices.Contains(c.Args, "--as")
	})
}

func TestCascadeSaysWhichRulesFired(t *testing.T) {
	input := e2e.JSONL(t,
		e2e.Row{"left": "tutti", "right": "ti"}, e2e.Row{"left": nil, "right": "ti"}, e2e.Row{"left": "tutti", "right": "horn"},
		e2e.Row{"left": []string{"a"}, "right": []string{"b"}}, e2e.Row{"left": []string{"a"}, "right": "b"})
	args := []string{"score", "-i", input, "--costs", e2e.File(t, "c.yaml", runRules), "--rules", "cascade", "--edits", "--max-distance", "2"}
	rows := e2e.OK(t, args...).Rows(t)
	var statuses []any
	for _, row := range rows {
		statuses = append(statuses, row["status"])
	}
	if want := []any{"within", "error", "beyond", "within", "error"}; !slices.Equal(statuses, want) {
		t.Errorf("the statuses are %v, want %v", statuses, want)
	}
	if want := []any{
		e2e.Row{"op": "delete", "left_pos": 1.0, "right_pos": 1.0, "from": "u", "to": "", "cost": 1.0},
		e2e.Row{"op": "rewrite", "left_pos": 0.0, "right_pos": 0.0, "from": "ttt", "to": "t", "cost": 1.0},
	}; !reflect.DeepEqual(rows[0]["edits"], want) {
		t.Errorf("the edits are %v", rows[0]["edits"])
	}
	out := e2e.Folder(t)
	e2e.OK(t, append(args, "-o", out)...)
	if stored := e2e.OK(t, "show", out).Rows(t); !reflect.DeepEqual(stored, rows) {
		t.Errorf("Parquet holds %v", stored)
	}
}

func TestCascadeTakesATokenAsOneSymbol(t *testing.T) {
	notes := e2e.File(t, "c.yaml", "rules: [{from: C4, to: D4, cost: 0.2}, {from: [D4, D4], to: D2, cost: 0.1}]")
	input := e2e.JSONL(t, e2e.Row{"left": "C4", "right": "D4"}, e2e.Row{"left": []string{"C4", "D4"}, "right": []string{"D2"}})
	rows := e2e.OK(t, "score", "-i", input, "--costs", notes, "--rules", "cascade").Rows(t)
	if cause, _ := rows[0]["error"].(string); !strings.Contains(cause, `rule "C4" to "D4" turns several symbols into several`) {
		t.Errorf("the texts gave %v", rows[0])
	}
	if rows[1]["distance"] != 0.3 {
		t.Errorf("the lists gave %v", rows[1])
	}
}

func TestSemirings(t *testing.T) {
	input := e2e.JSONL(t, e2e.Row{"left": "tutti", "right": "ti"})
	likely := e2e.File(t, "c.yaml", "{insert: 0.1, delete: 0.1, substitute: 0.1, rules: [{from: ttt, to: t, cost: 0.7}]}")
	allowed := e2e.File(t, "c.yaml", "{insert: inf, delete: inf, substitute: inf, rules: [{from: ttt, to: t, cost: 1}, {from: u, to: '', cost: 1}]}")
	for _, c := range []struct {
		args     []string
		distance any
	}{
		{[]string{"--costs", likely, "--semiring", "viterbi", "--rules", "cascade"}, 0.07},
		{[]string{"--costs", likely, "--semiring", "viterbi"}, 0.001},
		{[]string{"--costs", likely, "--semiring", "viterbi", "--min-similarity", "0.01"}, nil},
		{[]string{"--costs", likely, "--semiring", "tropical", "--rules", "once"}, 0.3},
		{[]string{"--costs", allowed, "--semiring", "boolean", "--rules", "cascade"}, 0.0},
		{[]string{"--costs", allowed, "--semiring", "boolean"}, nil},
	} {
		row := e2e.OK(t, append([]string{"score", "-i", input}, c.args...)...).Rows(t)[0]
		if row["distance"] != c.distance || (row["status"] == "beyond") != (c.distance == nil) {
			t.Errorf("%v: got %v, want %v", c.args[2:], row, c.distance)
		}
	}
}

func TestRulesUsage(t *testing.T) {
	input := e2e.JSONL(t, e2e.Row{"left": "modern", "right": "modem"})
	score := func(args ...string) e2e.Result { return e2e.Run(t, append([]string{"score", "-i", input}, args...)...) }
	general := e2e.File(t, "c.yaml", "rules:\n- {from: ie, to: ei, cost: 1}")
	score("--rules", "cascade", "--costs", general).Expect(t, 2, `c.yaml:2: rule "ie" to "ei"`, "undecidable", "--rules once")
	score("--rules", "cascade", "--costs", "keyboard").Expect(t, 2, "transpose")
	score("--rules", "cascade", "--as", "json").Expect(t, 2, "for texts")
	score("--semiring", "viterbi", "--costs", e2e.File(t, "c.yaml", "insert: 2")).Expect(t, 2, "probability")
	score("--semiring", "viterbi", "--costs", "ocr", "--max-distance", "1").Expect(t, 2, "--min-similarity")
	score("--costs", "keybord").Expect(t, 2, `did you mean "keyboard"`)
	score("--costs", "missing.yaml").Expect(t, 2, "missing.yaml")
	if row := score("--costs", "OCR").Expect(t, 0).Rows(t)[0]; row["distance"] != 0.5 {
		t.Errorf("the ocr preset gave %v", row)
	}
}

func TestCostsCommand(t *testing.T) {
	input := e2e.JSONL(t, e2e.Row{"left": "modern form GATTACA", "right": "modem from AATTACC"})
	presets := strings.Split(strings.TrimSpace(e2e.OK(t, "costs").Stdout), "\n")
	if len(presets) != 6 {
		t.Fatalf("the presets are %q", presets)
	}
	for _, line := range presets {
		name := strings.Fields(line)[0]
		saved := e2e.File(t, "saved.yaml", e2e.OK(t, "costs", name).Stdout)
		again := e2e.File(t, "again.yaml", e2e.OK(t, "costs", saved).Stdout)
		if a, b := e2e.OK(t, "score", "-i", input, "--costs", name), e2e.OK(t, "score", "-i", input, "--costs", again); a.Stdout != b.Stdout {
			t.Errorf("%s gives %s, but as printed %s", name, a.Stdout, b.Stdout)
		}
	}
	if out := e2e.OK(t, "costs", "ocr").Stdout; !strings.Contains(out, "consolidations come first") {
		t.Errorf("the order of the rules is not explained:\n%s", out)
	}
	out := e2e.OK(t, "costs", e2e.File(t, "a\nb.yaml", `rules: [{from: "\e", to: "", cost: 5}]`)).Stdout
	if !strings.Contains(out, "costs 5, but this chain costs 2") || strings.Contains(out, "\x1b") || strings.Contains(out, "\nb.yaml") {
		t.Errorf("got %q", out)
	}
	e2e.Run(t, "costs", e2e.File(t, "bad.yaml", "insert: 1\ndelete: -1")).Expect(t, 2, "bad.yaml:2")
	e2e.Run(t, "costs", "ocr", "dna").Expect(t, 2)
}

func TestLearnCommand(t *testing.T) {
	input := e2e.File(t, "pairs.csv", "scan,truth\nc0ld,cold\nb0ok,book\nt0wer,tower\ntabie,table\napple,zucchini\nbad\xff,row\n")
	learn := []string{"costs", "learn", "-i", input, "--left-column", "scan", "--right-column", "truth"}
	printed := e2e.Run(t, learn...).Expect(t, 0, "4 edits in 4 pairs", "left out 1 pair", "1 bad row").Stdout
	if !strings.Contains(printed, `{from: "0", to: "o"`) {
		t.Errorf("got\n%s", printed)
	}
	want := e2e.OK(t, "costs", e2e.File(t, "c.yaml", printed)).Stdout
	for _, name := range []string{"c.yaml", "c.json"} {
		path := filepath.Join(t.TempDir(), name)
		e2e.OK(t, append(learn, "-o", path)...)
		if got := e2e.OK(t, "costs", path).Stdout; got != want {
			t.Errorf("%s holds\n%s", name, got)
		}
		e2e.Run(t, append(learn, "-o", path)...).Expect(t, 2, "--overwrite")
		e2e.OK(t, append(learn, "-o", path, "--overwrite")...)
	}
	e2e.Run(t, "costs", "learn").Expect(t, 2, "--input")
	e2e.Run(t, "costs", "learn", "-i", input).Expect(t, 2, "left")
	e2e.Run(t, append(learn, "--max-rule-length", "9")...).Expect(t, 2, "from 1 to 4")

	path := filepath.Join(t.TempDir(), "c.yaml")
	e2e.Run(t, "costs", "learn", "-i", e2e.JSONL(t, e2e.Row{"left": "a", "right": "a"}), "-o", path).Expect(t, 1, "nothing to learn")
	if _, err := os.Stat(path); err == nil {
		t.Error("a failed run left a file")
	}
}

package tests

import (
	"strings"
	"testing"

	"github.com/editbeam/editbeam/internal/e2e"
)

func TestRepairGrammar(t *testing.T) {
	input := documentsToRepair(t, `{"a": [1]}`, "```json\n{'a': [1,]}\n```", `[{"a":1,"b`, "No.", `[1 2 3 4 5 6 7 8]`, strings.Repeat("[", 20_000))
	args := []string{"repair", "--input", input, "--as", "json", "--grammar", "--max-distance", "5"}
	expectRepairs(t, e2e.OK(t, args...).Expect(t, 0, "3 within, 1 beyond, 2 error").Rows(t),
		e2e.Row{"distance": 0.0, "valid": true, "optimal": true, "repaired": `{"a": [1]}`, "edits": []any{}},
		e2e.Row{"distance": 5.0, "valid": true, "optimal": true, "repaired": `{"a": [1]}`},
		e2e.Row{"distance": 2.0, "cut_off": "member", "repaired": `[{"a":1}]`},
		e2e.Row{"status": "error", "optimal": nil, "error": "no JSON"},
		e2e.Row{"status": "beyond", "optimal": true, "repaired": nil},
		e2e.Row{"status": "error", "error": "10000 deep"},
	)
	if _, ok := e2e.OK(t, "repair", "--input", input, "--as", "json").Rows(t)[0]["optimal"]; ok {
		t.Error("there is a column optimal without --grammar")
	}
	e2e.Run(t, "repair", "--input", input, "--grammar").Expect(t, 2, "--as json")
	shell(t, "echo 'transpose: 1' > c.yaml; editbeam repair --input examples/model-output.jsonl --as json --grammar --costs c.yaml").Expect(t, 2, "transpose")
}

func TestRepairFollowsIndentation(t *testing.T) {
	input := documentsToRepair(t, "<r>\n  <a>one\n  <a>two</a>\n</r>")
	expectRepairs(t, e2e.OK(t, "repair", "--input", input, "--as", "xml", "--follow-indentation").Rows(t),
		e2e.Row{"distance": 1.0, "valid": true, "repaired": "<r>\n  <a>one</a>\n  <a>two</a>\n</r>"})
}

func TestScoreAfterMendingTheGrammar(t *testing.T) {
	const whole = `{"a":{"x":1},"b":true}`
	input := e2e.JSONL(t,
		e2e.Row{"left": whole, "right": "{\n  \"a\": {\n    \"x\": 1,\n  \"b\": true\n}"},
		e2e.Row{"left": whole, "right": "Sure: {'a': {x: 1}, \"b\": True}"},
		e2e.Row{"left": whole, "right": "No."},
	)
	score := func(flags ...string) e2e.Result {
		return e2e.Run(t, append([]string{"score", "--input", input, "--as", "json"}, flags...)...)
	}
	expectRepairs(t, score("--repair", "--grammar").Expect(t, 0).Rows(t),
		e2e.Row{"distance": 0.0, "left_repair_cost": 0.0, "right_repair_cost": 1.0},
		e2e.Row{"distance": 0.0, "right_repair_cost": 6.0},
		e2e.Row{"status": "error", "error": "no JSON"},
	)
	expectRepairs(t, score("--repair", "--follow-indentation").Expect(t, 0).Rows(t), e2e.Row{"distance": 0.0}, e2e.Row{"status": "error"}, e2e.Row{"status": "error"})
	score("--grammar").Expect(t, 2, "--repair")
	score("--follow-indentation").Expect(t, 2, "--repair")
	score("--repair", "--grammar", "--as", "xml").Expect(t, 2, "--as json")
}

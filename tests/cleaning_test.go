package tests

import (
	"strings"
	"testing"

	"github.com/editbeam/editbeam/internal/e2e"
)

func TestEveryJobCleans(t *testing.T) {
	const left, right = "Um, Mr. Müller  said: OK!", "said okay mister muller x"
	replace := e2e.File(t, "r.csv", "\ufeffFrom;To\r\nMr.;mister\r\num;\r\n\r\nOK;okay\r\n")
	clean := []string{"--clean", "sort-words,accents", "--clean", "punctuation", "--replace", replace, "--ignore-case"}
	run := func(args ...string) e2e.Result { return e2e.OK(t, append(args, clean...)...) }
	pairs, kernels := e2e.JSONL(t, e2e.Row{"left": left, "right": right}), e2e.Folder(t)
	run("kernelize", "-i", pairs, "--max-edits", "5", "-o", kernels)
	for name, result := range map[string]e2e.Result{
		"score":           run("score", "-i", pairs),
		"cascade":         run("score", "-i", pairs, "--rules", "cascade"),
		"kernels":         e2e.OK(t, "score", "-i", kernels, "--max-distance", "2"),
		"kernels, again":  run("score", "-i", kernels, "--max-distance", "2"),
		"join":            run("join", "-i", e2e.JSONL(t, e2e.Row{"text": left}, e2e.Row{"text": right}), "--max-distance", "2"),
		"join, of tokens": run("join", "-i", e2e.JSONL(t, e2e.Row{"text": strings.Fields(left)}, e2e.Row{"text": strings.Fields(right + " y")}), "--max-distance", "2"),
	} {
		if rows := result.Rows(t); len(rows) != 1 || rows[0]["distance"] != 2.0 {
			t.Errorf("%s: got %v", name, rows)
		}
	}
	if out := run("diff", e2e.File(t, "a.txt", left), e2e.File(t, "b.txt", right)).Stdout; !strings.HasPrefix(out, "distance 2,") {
		t.Errorf("diff: got %s", out)
	}
	if out := run("costs", "learn", "-i", pairs).Stdout; !strings.Contains(out, "2 edits") || !strings.Contains(out, "--clean accents,punctuation,sort-words") {
		t.Errorf("costs learn: got %s", out)
	}
}

func TestBadReplacements(t *testing.T) {
	pairs := e2e.JSONL(t, e2e.Row{"left": "a", "right": "b"})
	for table, cause := range map[string]string{
		"from,to\na,b\na,c\n": "in an earlier row",
		"from,to\n,b\n":       `"from" is empty`,
		"old,new\na,b\n":      `"from"`,
	} {
		e2e.Run(t, "score", "-i", pairs, "--replace", e2e.File(t, "r.csv", table)).Expect(t, 2, "--replace", "r.csv", cause)
	}
}

package tests

import (
	"strings"
	"testing"

	"github.com/editbeam/editbeam/internal/e2e"
)

func TestKeyedScore(t *testing.T) {
	t.Parallel()
	input := e2e.JSONL(t, treePair("a: 1\nb: 2\nat: noon", "{b: 1, c: [2], at: night}"), treePair("a: [", "a"), treePair("[1]", "[2,3,4,5,6,7,8,9]"))
	rows := e2e.OK(t, "score", "--input", input, "--as", "yaml", "--tree-distance", "keyed", "--patch", "--edits",
		"--ignore-path", "/at", "--ignore-path", "/x,y", "--max-distance", "6").Rows(t)
	const patch = `[{"op":"remove","path":"/a"},{"op":"replace","path":"/b","value":1},{"op":"add","path":"/c","value":[2]}]`
	if edits, _ := rows[0]["edits"].([]any); rows[0]["distance"] != 6.0 || rows[0]["patch"] != patch || len(edits) != 3 {
		t.Errorf("got %v", rows[0])
	}
	if rows[1]["status"] != "error" || rows[1]["patch"] != nil || rows[2]["status"] != "beyond" || rows[2]["patch"] != nil {
		t.Errorf("got %v", rows[1:])
	}
}

func TestGradedScore(t *testing.T) {
	t.Parallel()
	costs := e2e.File(t, "costs.yaml", "classes: {value: {substitute: 1, graded: true}}")
	if row := scoreTrees(t, `{"city":"Zürich"}`, `{"city":"Zurich"}`, "--as", "json", "--costs", costs); row["distance"] != 0.166667 {
		t.Errorf("got %v", row)
	}
	documents, kernels := e2e.JSONL(t, e2e.Row{"id": "1", "text": "[1]"}), e2e.Folder(t)
	e2e.OK(t, "kernelize", "--input", e2e.JSONL(t, treePair("[1]", "[2]")), "--as", "json", "--max-edits", "5", "--output", kernels)
	for _, args := range [][]string{
		{"join", "--input", documents, "--as", "json"},
		{"search", "--input", documents, "--as", "json", "--pattern", "[1]"},
		{"score", "--input", kernels},
	} {
		e2e.Run(t, append(args, "--costs", costs, "--max-distance", "1")...).Expect(t, 2, "value.graded")
	}
}

func TestIgnorePathAndYAMLInEveryJob(t *testing.T) {
	t.Parallel()
	const left, right = "l: [0, {at: 1, v: x}]", "l: [9, {at: 2, v: y}]"
	flags := []string{"--as", "yaml", "--ignore-path", "/**/at", "--ignore-path", "/l/0"}
	documents, kernels := e2e.JSONL(t, e2e.Row{"id": "a", "text": left}, e2e.Row{"id": "b", "text": right}), e2e.Folder(t)
	if rows := e2e.OK(t, append([]string{"join", "--input", documents, "--max-distance", "1"}, flags...)...).Rows(t); len(rows) != 1 || rows[0]["distance"] != 1.0 {
		t.Errorf("join: %v", rows)
	}
	rows := e2e.OK(t, append([]string{"search", "--input", documents, "--max-distance", "0", "--pattern", "{v: y, at: 7}"}, flags...)...).Rows(t)
	if len(rows) != 1 || rows[0]["path"] != "/l/1" || rows[0]["match"] != `{"v":"y"}` {
		t.Errorf("search: %v", rows)
	}
	e2e.OK(t, append([]string{"kernelize", "--input", e2e.JSONL(t, treePair(left, right)), "--max-edits", "5", "--output", kernels}, flags...)...)
	stored := []string{"score", "--input", kernels, "--max-distance", "2"}
	if result := e2e.OK(t, append(stored, "--edits")...); result.Rows(t)[0]["distance"] != 1.0 || !strings.Contains(result.Stdout, `"/l/1/v"`) {
		t.Errorf("stored: %s", result.Stdout)
	}
	e2e.Run(t, append(stored, "--ignore-path", "/v")...).Expect(t, 2, "--ignore-path")
	e2e.Run(t, append(stored, "--tree-distance", "keyed")...).Expect(t, 2, "keyed")
}

func TestKeyedUsage(t *testing.T) {
	t.Parallel()
	input := e2e.JSONL(t, treePair("[]", "[]"))
	for args, want := range map[string]string{
		"--tree-distance keyed":                        "--tree-distance keyed is for",
		"--as xml --tree-distance keyed":               "--tree-distance keyed is for",
		"--as json --patch":                            "--patch needs",
		"--rules cascade --patch":                      "--patch needs",
		"--as json --tree-distance keyed --keep-order": "--keep-order",
		"--ignore-path /a":                             "--ignore-path is for trees",
		"--as json --ignore-path meta.time":            `--ignore-path "meta.time" is not a JSON Pointer`,
		"--as json --ignore-path=":                     "--ignore-path",
	} {
		e2e.Run(t, append([]string{"score", "--input", input}, strings.Fields(args)...)...).Expect(t, 2, want)
	}
}

func TestKeyedDiff(t *testing.T) {
	t.Parallel()
	a, b := e2e.File(t, "a.yaml", "at: 1\nold: {x: [1, 2]}\n"), e2e.File(t, "b.json", `{"at":2,"new":"\u009b"}`)
	for args, want := range map[string]string{
		"--tree-distance keyed --ignore-path /at": `distance 8, similarity 0 (7 and 3 nodes)
+ /new  "new":"\u009b"  cost 2
- /old  "old":{"x":[1,2]}  cost 6
`,
		"--patch": `[{"op":"replace","path":"/at","value":2},{"op":"add","path":"/new","value":"\u009b"},{"op":"remove","path":"/old"}]` + "\n",
	} {
		if got := e2e.OK(t, append([]string{"diff", a, b}, strings.Fields(args)...)...).Stdout; got != want {
			t.Errorf("%s: got\n%s", args, got)
		}
	}
	e2e.Run(t, "diff", a, b, "--patch", "--max-distance", "1").Expect(t, 1, "no patch")
	e2e.Run(t, "diff", a, b, "--patch", "--as", "text").Expect(t, 2, "are for trees")
	if got := e2e.OK(t, "diff", a, a).Stdout; !strings.Contains(got, "code points") {
		t.Errorf("without a flag for trees, YAML is text, but got %s", got)
	}
}

func TestCostsConvertsAMatrix(t *testing.T) {
	t.Parallel()
	matrix := e2e.File(t, "matrix", "  A  C\nA  2 -3\nC -3  2\n")
	for _, format := range []string{"yaml", "json", "csv"} {
		file := e2e.File(t, "costs."+format, e2e.OK(t, "costs", matrix, "--gap-open", "5", "--gap-extend", "2", "--format", format).Stdout)
		// AACC and AA score 4 - 5 - 2*2, and half of their own scores is 6.
		if row := scoreTrees(t, "AACC", "AA", "--costs", file); row["distance"] != 11.0 {
			t.Errorf("%s: got %v", format, row)
		}
	}
	e2e.Run(t, "score", "--input", e2e.JSONL(t, treePair("A", "C")), "--costs", matrix).Expect(t, 2, "similarity matrix")
	e2e.Run(t, "costs", "dna", "--gap-open", "1").Expect(t, 2, "--gap-open")
}

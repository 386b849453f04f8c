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

func kernelize(t *testing.T, input string, args ...string) string {
	t.Helper()
	dir := e2e.Folder(t)
	e2e.OK(t, append([]string{"kernelize", "--input", input, "--output", dir}, args...)...)
	return dir
}

// sameScores checks that kernels give what their pairs give, but for the size of the kernel.
func sameScores(t *testing.T, kernels, pairs string, pairArgs []string, args ...string) {
	t.Helper()
	args = append([]string{"score", "--edits"}, args...)
	got := e2e.OK(t, slices.Concat(args, []string{"--input", kernels})...).Rows(t)
	want := e2e.OK(t, slices.Concat(args, pairArgs, []string{"--input", pairs})...).Rows(t)
	if len(got) != len(want) || !slices.ContainsFunc(want, func(row e2e.Row) bool { return row["status"] == "within" }) {
		t.Fatalf("%d rows from the kernels, and %d from the pairs", len(got), len(want))
	}
	for i := range want {
		delete(got[i], "kernel_size")
		delete(want[i], "kernel_size")
		if !reflect.DeepEqual(got[i], want[i]) {
			t.Fatalf("with %v:\n got %.2000v\nwant %.2000v", args, got[i], want[i])
		}
	}
}

// storedCosts all have a cheapest edit of 0.5 or more.
var storedCosts = []string{
	"substitute: 1",
	"{insert: 0.5, delete: 2, substitute: inf}",
	`classes: {key: {insert: 3, delete: 3, substitute: 2}, text: {substitute: 0.5}}
rules:
  - {from: description, to: "", cost: 11}
  - {from: "", to: additionalProperties, cost: 20}
  - {from: e, to: "", cost: 40}
  - {from: k, to: s, cost: 0.5}`,
}

func TestStoredKernelsOfTextsAndTrees(t *testing.T) {
	pairs, args := e2e.JSONL(t, mixedRows...), []string{"--as-column", "kind", "--keep", "kind", "--ignore-case"}
	kernels := kernelize(t, pairs, append(args, "--max-edits", "10")...)
	for _, costs := range storedCosts {
		sameScores(t, kernels, pairs, args, "--max-distance", "5", "--costs", e2e.File(t, "costs.yaml", costs))
	}
	sameScores(t, kernels, pairs, args, "--max-distance", "5", "--min-similarity", "0.6")
	if rows := e2e.OK(t, "score", "--input", kernels, "--input", kernelize(t, pairs, append(args, "--max-edits", "5")...), "--max-distance", "5").Rows(t); len(rows) != 2*len(mixedRows) {
		t.Errorf("two folders give %d rows", len(rows))
	}
}

func TestStoredKernelsOfRealRevisions(t *testing.T) {
	for _, as := range []string{"text", "json", "xml"} {
		pairs := e2e.Data(t, "data/revisions-"+as+".jsonl.gz")
		kernels := kernelize(t, pairs, "--as", as, "--max-edits", "40")
		for _, costs := range storedCosts {
			sameScores(t, kernels, pairs, []string{"--as", as}, "--max-distance", "20", "--costs", e2e.File(t, "costs.yaml", costs))
		}
	}
}

func TestKernelsRefuseWhatTheyCannotServe(t *testing.T) {
	pairs := e2e.JSONL(t, treePair("[1]", "[2]"))
	costs := func(text string) string { return " --costs " + e2e.File(t, "costs.yaml", text) }
	for _, as := range []string{"text", "json"} {
		kernels := kernelize(t, pairs, "--as", as, "--max-edits", "10", "--max-ratio", "2")
		e2e.OK(t, strings.Fields("score --max-distance 5 --as "+as+" --input "+kernels+costs("insert: 0.5"))...)
		for args, want := range map[string]string{
			"":                  "add --max-distance",
			"--max-distance 11": "run kernelize with --max-edits 11 --max-ratio 2",
			"--max-distance 6" + costs("insert: 0.5"): "--max-edits 12",
			"--max-distance 9" + costs("insert: 4"):   "--max-ratio 4",
			"--max-distance 9" + costs("insert: inf"): "no --max-ratio",
			"--max-distance 9" + costs("insert: 0"):   "score the pairs themselves",
			"--max-distance 9 --ignore-case":          "run kernelize with --ignore-case",
			"--max-distance 9 --as xml":               "run kernelize with --as xml",
			"--max-distance 9 --keep left":            "run kernelize with --keep left",
			"--max-distance 9 --no-kernel":            "needs the pairs",
			"--max-distance 9 --input " + pairs:       "score them apart",
		} {
			e2e.Run(t, append([]string{"score", "--input", kernels}, strings.Fields(args)...)...).Expect(t, 2, want)
		}
	}
	e2e.Run(t, "kernelize", "--input", pairs, "--output", e2e.Folder(t)).Expect(t, 2, "--max-edits")
	e2e.Run(t, "kernelize", "--input", pairs, "--max-edits", "1").Expect(t, 2, "--output")
}

func TestKernelsOfALaterVersionAreRefused(t *testing.T) {
	kernels := kernelize(t, e2e.JSONL(t, treePair("a", "b")), "--max-edits", "1")
	path := filepath.Join(kernels, "_SUCCESS")
	manifest, _ := os.ReadFile(path)
	if err := os.WriteFile(path, []byte(strings.Replace(string(manifest), `"KernelVersion": 1`, `"KernelVersion": 2`, 1)), 0o644); err != nil {
		t.Fatal(err)
	}
	e2e.Run(t, "score", "--input", kernels, "--max-distance", "1").Expect(t, 2, "version 2")
}

// The golden folder was written by the first release, from pairs.jsonl beside
// it, with --as-column kind --max-edits 8. Every release must read it.
func TestGoldenKernels(t *testing.T) {
	e2e.Binary(t)
	t.Chdir(filepath.Join(e2e.Root(), "tests", "golden", "kernels-v1"))
	for _, costs := range storedCosts {
		sameScores(t, "kernels", "pairs.jsonl", []string{"--as-column", "kind"},
			"--max-distance", "4", "--costs", e2e.File(t, "costs.yaml", costs))
	}
}

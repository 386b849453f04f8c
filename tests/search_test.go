package tests

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/editbeam/editbeam/internal/e2e"
)

// hits runs a search that must succeed, and sums up each row in a line.
func hits(t *testing.T, args ...string) string {
	t.Helper()
	return hitLines(t, e2e.OK(t, append([]string{"search"}, args...)...))
}

func hitLines(t *testing.T, result e2e.Result) string {
	t.Helper()
	var lines []string
	for _, r := range result.Rows(t) {
		line := fmt.Sprintf("%s %s %.0f-%.0f %v %s", filepath.Base(r["id"].(string)), r["pattern_id"], r["start"], r["end"], r["distance"], r["match"])
		if path, ok := r["path"].(string); ok {
			line += " " + path
		}
		lines = append(lines, line)
	}
	return strings.Join(lines, "\n")
}

func expectHits(t *testing.T, got string, want ...string) {
	t.Helper()
	if got != strings.Join(want, "\n") {
		t.Errorf("got\n%.2000s\nwant\n%.2000s", got, strings.Join(want, "\n"))
	}
}

func gzipText(text string) string {
	var b bytes.Buffer
	w := gzip.NewWriter(&b)
	_, _ = w.Write([]byte(text))
	w.Close()
	return b.String()
}

func TestSearchRows(t *testing.T) {
	input := e2e.JSONL(t,
		e2e.Row{"id": "a", "text": "né needle, then a nedle", "page": 7},
		e2e.Row{"id": "b", "text": "", "page": 8},
		e2e.Row{"id": "c", "text": nil, "page": 9})
	args := []string{"search", "-i", input, "--pattern", "needle", "--max-distance", "1"}
	result := e2e.Run(t, append(args, "--edits", "--keep", "page")...).Expect(t, 0, "2 searched", "1 error")
	expectHits(t, hitLines(t, result), "a 1 3-9 0 needle", "a 1 18-23 1 nedle")
	if got := fmt.Sprint(result.Rows(t)[1]["page"], result.Rows(t)[0]["edits"], len(result.Rows(t)[1]["edits"].([]any))); got != "7 [] 1" {
		t.Errorf("page and edits are %s", got)
	}
	expectHits(t, hits(t, append(args[1:], "--all-ends")...), "a 1 3-8 1 needl", "a 1 3-9 0 needle", "a 1 3-10 1 needle,", "a 1 18-23 1 nedle")

	out := e2e.Folder(t)
	e2e.OK(t, append(args, "-o", out)...)
	expectHits(t, hitLines(t, e2e.OK(t, "show", out)), hitLines(t, result))
	if bad := e2e.OK(t, "show", out, "--errors").Rows(t); len(bad) != 1 || bad[0]["id"] != "c" {
		t.Errorf("the bad rows are %v", bad)
	}
}

func TestSearchWithRulesOfSeveralSymbols(t *testing.T) {
	costs := e2e.File(t, "costs.yaml", "transpose: 0.5\nrules:\n  - {from: m, to: rn, cost: 0.3}\n")
	result := e2e.OK(t, "search", "-i", e2e.File(t, "page.txt", "a rnodenr way"), "--pattern", "modern", "--costs", costs, "--max-distance", "0.8", "--edits")
	expectHits(t, hitLines(t, result), "page.txt 1 2-9 0.8 rnodenr")
	const want = "[map[cost:0.3 from:m left_pos:0 op:rewrite right_pos:2 to:rn] map[cost:0.5 from:rn left_pos:4 op:rewrite right_pos:7 to:nr]]"
	if got := fmt.Sprint(result.Rows(t)[0]["edits"]); got != want {
		t.Errorf("the edits are %s", got)
	}
}

func TestSearchInputFormats(t *testing.T) {
	args := []string{"-i", e2e.File(t, "export", "id,body\nr,a word\n"), "--pattern", "word", "--max-distance", "0"}
	expectHits(t, hits(t, args...), "export 1 12-16 0 word")
	expectHits(t, hits(t, append(args, "--text-column", "body")...), "r 1 2-6 0 word")
}

func TestSearchLists(t *testing.T) {
	input := e2e.JSONL(t, e2e.Row{"id": 1, "text": []int{9, 3, 5, 8, 9}})
	expectHits(t, hits(t, "-i", input, "--pattern", "3 4 8", "--max-distance", "1"), "1 1 1-4 1 3 5 8")
	patterns := e2e.JSONL(t, e2e.Row{"id": "p", "pattern": []int{8, 9}})
	expectHits(t, hits(t, "-i", input, "--patterns", patterns, "--max-distance", "0"), "1 p 3-5 0 8 9")
}

func TestSearchFilesAsTheyAreSaved(t *testing.T) {
	const prose, fasta = "Größe: a nedle.\n", ">one x\nTTTTACG\nTACGTT\n>two\nACGTTCGT\n"
	wide := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder()
	for _, save := range []func(string) string{
		strings.Clone, gzipText, func(s string) string { return "\ufeff" + strings.ReplaceAll(s, "\n", "\r\n") },
		func(s string) string { s, _ = wide.String(s); return s },
	} {
		expectHits(t, hits(t, "-i", e2e.File(t, "notes", save(prose)), "--pattern", "needle", "--max-distance", "1"), "notes 1 9-14 1 nedle")
		for name, patterns := range map[string]string{"p.csv": "ID;Pattern\n2;ACGTACGT\n", "p.txt": "\nACGTACGT \n", "p.fa": ">2\nACGT\nACGT\n"} {
			got := hits(t, "-i", e2e.File(t, "g.txt", save(fasta)), "--patterns", e2e.File(t, name, save(patterns)), "--max-distance", "1")
			expectHits(t, got, "one 2 4-12 0 ACGTACGT", "two 2 0-8 1 ACGTTCGT")
		}
	}
}

func TestSearchNotes(t *testing.T) {
	args := []string{"search", "-i", e2e.File(t, "a.txt", "w-o-r-d"), "--max-distance", "0"}
	e2e.Run(t, append(args, "--patterns", e2e.File(t, "p.csv", "id, pattern\nw, word\n"))...).Expect(t, 0, `"w" starts or ends with a space`)
	free := e2e.File(t, "costs.yaml", `rules: [{from: "", to: "-", cost: 0}]`)
	expectHits(t, hitLines(t, e2e.Run(t, append(args, "--pattern", "word", "--costs", free)...).Expect(t, 0, "any length")), "a.txt 1 0-7 0 w-o-r-d")
}

func TestSearchFaultsInFiles(t *testing.T) {
	latin := e2e.File(t, "old.txt", "needle caf\xe9 needle")
	args := []string{"search", "--pattern", "needle", "--max-distance", "0", "-i"}
	e2e.Run(t, append(args, latin)...).Expect(t, 1, "old.txt: invalid UTF-8 at byte 10", "--unit byte")
	expectHits(t, hits(t, append(args[1:], latin, "--unit", "byte")...), "old.txt 1 0-6 0 needle", "old.txt 1 12-18 0 needle")
	e2e.Run(t, append(args, e2e.File(t, "a.txt.gz", gzipText(strings.Repeat("hay", 1<<20))[:900]))...).Expect(t, 1, "a.txt.gz: truncated gzip")
	e2e.Run(t, append(args, e2e.File(t, "a.fa", "ACGT\n"))...).Expect(t, 1, "a.fa", "not FASTA")
}

func TestSearchInPartsEqualsTheWhole(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	var fasta strings.Builder
	for record := range 4 {
		fmt.Fprintf(&fasta, ">r%d\n", record)
		for range 200 {
			for range 20 {
				fasta.WriteString([]string{"A", "C", "GATTACA", "GATACA", "é", "AAAAAAAAAAAA"}[r.IntN(6)])
			}
			fasta.WriteByte('\n')
		}
	}
	input := e2e.File(t, "long.fa", fasta.String())
	for _, more := range [][]string{{}, {"--all-ends"}, {"--input-format", "text"}} {
		args := slices.Concat([]string{"-i", input, "--pattern", "GATTACA", "--pattern", "AAAAA", "--max-distance", "1"}, more)
		whole, out := hits(t, args...), e2e.Folder(t)
		expectHits(t, hits(t, append(args, "--split-size", "3KB")...), whole)
		e2e.OK(t, slices.Concat([]string{"search"}, args, []string{"--split-size", "5KB", "-o", out})...)
		expectHits(t, hitLines(t, e2e.OK(t, "show", out)), whole)
		if parts, _ := filepath.Glob(filepath.Join(out, "part-*")); len(parts) < 10 || len(whole) < 10_000 {
			t.Errorf("%d parts, and %d bytes of matches", len(parts), len(whole))
		}
	}
}

func TestSearchOnPrism(t *testing.T) {
	input := e2e.File(t, "a.txt", strings.Repeat(strings.Repeat("hay ", 300)+"nedle ", 5))
	args := []string{"search", "-i", input, "--pattern", "needle", "--max-distance", "1", "--split-size", "1KB"}
	expectHits(t, hitLines(t, e2e.Prism(t, args...).Expect(t, 0)), hits(t, args[1:]...))
}

func TestSearchGenome(t *testing.T) {
	got := hits(t, "-i", e2e.Data(t, "data/genome.fa.gz"), "--pattern", "CAATCAAATTTCATAACATCTCCATGAG", "--max-distance", "2")
	expectHits(t, got, "gi|57650036|ref|NC_002951.2| 1 56-84 1 CAATCAAATTTCATAACATCACCATGAG")
}

func TestSearchTrees(t *testing.T) {
	paper := e2e.JSONL(t, e2e.Row{"id": "t", "text": "{a{a{a{c}}}{a{b}{b{a{c}}}{a{c}}}}"}, e2e.Row{"id": "bad", "text": "{a"})
	result := e2e.Run(t, "search", "-i", paper, "--as", "bracket", "--pattern", "{a{b}{b}{a{c}}}", "--max-distance", "2").Expect(t, 0, "row 2", "not valid as bracket")
	expectHits(t, hitLines(t, result), "t 1 1-4 2 {a{a{c}}} /*[1]/*[1]", "t 1 4-11 2 {a{b}{b{a{c}}}{a{c}}} /*[1]/*[2]")

	document := e2e.File(t, "users.json", "{\n \"users\": [{\"Role\": \"admin\", \"on\": false}, {}]\n}")
	result = e2e.OK(t, "search", "-i", document, "--as", "json", "--pattern", `{"role": "admin", "on": true}`, "--ignore-case", "--max-distance", "1", "--edits")
	expectHits(t, hitLines(t, result), `users.json 1 3-8 1 {"on":false,"Role":"admin"} /users/0`)
	if got := result.Rows(t)[0]["edits"].([]any)[0].(e2e.Row)["path"]; got != "/users/0/on" {
		t.Errorf("the edit is at %v", got)
	}

	mixed := e2e.JSONL(t,
		e2e.Row{"id": "x", "kind": "xml", "text": "<r><td>b</td></r>"},
		e2e.Row{"id": "h", "kind": "HTML", "text": "<table><td>a</table>"},
		e2e.Row{"id": "t", "kind": "text", "text": " <td>a</td>"},
		e2e.Row{"id": "j", "kind": "json", "text": "1"})
	result = e2e.Run(t, "search", "-i", mixed, "--as-column", "kind", "--pattern", "<td>a</td>", "--max-distance", "1").Expect(t, 0, "not valid as json")
	expectHits(t, hitLines(t, result),
		"x 1 1-3 1 <td>b</td> /r[1]/td[1]", "h 1 6-8 0 <td>a</td> /html[1]/body[1]/table[1]/tbody[1]/tr[1]/td[1]", "t 1 1-11 0 <td>a</td>")
}

func TestSearchUsage(t *testing.T) {
	input, out := e2e.File(t, "a.txt", "text"), e2e.Folder(t)
	for want, args := range map[string][]string{
		"it is empty":                {"--pattern", "", "--max-distance", "1"},
		"everything matches":         {"--pattern", "abc", "--max-distance", "3"},
		"give --max-distance":        {"--pattern", "abc"},
		"either --pattern":           {"--max-distance", "1"},
		"line 1, column":             {"--pattern", "{a", "--as", "bracket", "--max-distance", "1"},
		"several trees":              {"--pattern", "{a}{b}", "--as", "bracket", "--max-distance", "1"},
		"--all-ends is for text":     {"--pattern", "{a}", "--as", "bracket", "--max-distance", "1", "--all-ends"},
		"no columns for --keep":      {"--pattern", "abc", "--max-distance", "1", "--keep", "a"},
		`no column "pattern"`:        {"--patterns", e2e.File(t, "p.csv", "id,text\n1,abc\n"), "--max-distance", "1"},
		`pattern "short": deleting`:  {"--patterns", e2e.File(t, "p.csv", "id,pattern\nlong,abc\nshort,a\n"), "--max-distance", "1"},
		"holds no patterns":          {"--patterns", e2e.File(t, "p.txt", "\n"), "--max-distance", "1"},
		"p.jsonl: row 1":             {"--patterns", e2e.File(t, "p.jsonl", `{"pattern": null}`), "--max-distance", "1"},
		"has no words, lines or tre": {"--pattern", "a b", "--max-distance", "1", "--unit", "word", "--input-format", "fasta"},
	} {
		e2e.Run(t, slices.Concat([]string{"search", "-i", input, "-o", out}, args)...).Expect(t, 2, want)
	}
	if _, err := os.Stat(out); err == nil {
		t.Error("wrong usage made the output folder")
	}
}

func TestSearchTopDownDistanceOfPairs(t *testing.T) {
	// Removing the inner node is one general edit, but four that work on leaves.
	input := e2e.JSONL(t, e2e.Row{"left": "{r{x{a}{b}}}", "right": "{r{a}{b}}"})
	for distance, want := range map[float64][]string{1: nil, 4: {"--tree-distance", "top-down"}} {
		if got := e2e.OK(t, slices.Concat([]string{"score", "-i", input, "--as", "bracket"}, want)...).Rows(t)[0]["distance"]; got != distance {
			t.Errorf("%v: got %v, want %v", want, got, distance)
		}
	}
}

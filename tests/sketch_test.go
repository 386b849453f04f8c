package tests

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/editbeam/editbeam/internal/e2e"
)

// ledger is a text of about 20 bytes for each line. The golden sketches are of it.
func ledger(name string, lines int) string {
	var s strings.Builder
	for i := range lines {
		fmt.Fprintf(&s, "%s %d holds %d €\n", name, i, i*i%977)
	}
	return s.String()
}

// sketched runs sketch with K = 8, unless args say otherwise, and returns its folder.
func sketched(t *testing.T, input string, args ...string) string {
	t.Helper()
	out := e2e.Folder(t)
	e2e.OK(t, append([]string{"sketch", "--input", input, "--max-edits", "8", "--output", out}, args...)...)
	return out
}

func compared(t *testing.T, left, right string, args ...string) []e2e.Row {
	t.Helper()
	return e2e.OK(t, append([]string{"compare", "--left", left, "--right", right}, args...)...).Rows(t)
}

func briefly(rows []e2e.Row) (lines []string) {
	for _, r := range rows {
		lines = append(lines, fmt.Sprint(r["id"], " ", r["status"], " ", r["distance"]))
	}
	return lines
}

// sameAsScore compares the sketches of the two columns of some pairs.
func sameAsScore(t *testing.T, pairs string, symbolArgs, queryArgs []string) {
	t.Helper()
	side := func(column string) string {
		return sketched(t, pairs, append([]string{"--text-column", column}, symbolArgs...)...)
	}
	got := compared(t, side("left"), side("right"), queryArgs...)
	want := e2e.OK(t, slices.Concat([]string{"score", "--input", pairs}, symbolArgs, queryArgs)...).Rows(t)
	if len(got) != len(want) {
		t.Fatalf("%d rows, and score gives %d", len(got), len(want))
	}
	for i := range want {
		if want[i]["kernel_size"], want[i]["reason"] = got[i]["kernel_size"], nil; !reflect.DeepEqual(got[i], want[i]) {
			t.Errorf("%v %v:\n got %v\nwant %v", symbolArgs, queryArgs, got[i], want[i])
		}
	}
}

func TestCompareAgreesWithScore(t *testing.T) {
	long := ledger("account", 20_000)
	words := strings.Fields(long)
	pairs := e2e.JSONL(t,
		e2e.Row{"id": "same", "left": long, "right": long},
		e2e.Row{"id": "ends", "left": long, "right": "X" + long[:len(long)-1]},
		e2e.Row{"id": "middle", "left": long, "right": strings.Replace(long, "account 7000 ", "ACcount 7O00 ", 1)},
		e2e.Row{"id": "moved", "left": long, "right": long[strings.Index(long, "account 900 "):] + ledger("account", 900)},
		e2e.Row{"id": "other", "left": long, "right": ledger("deposit", 20_000)},
		e2e.Row{"id": "short", "left": "kitten", "right": "sitting"},
		e2e.Row{"id": "empty", "left": "", "right": ""},
		e2e.Row{"id": "list", "left": words, "right": slices.Concat(words[:500], []string{"overdrawn"}, words[502:])},
	)
	costs := e2e.File(t, "costs.yaml", "insert: 2\ndelete: 1\nsubstitute: 2\nrules:\n  - {from: '0', to: O, cost: 1}\n  - {from: €, to: '', cost: 3}\n")
	sameAsScore(t, pairs, nil, []string{"--max-distance", "8", "--edits"})
	sameAsScore(t, pairs, nil, []string{"--max-distance", "8", "--edits", "--costs", costs})
	sameAsScore(t, pairs, []string{"--unit", "line", "--ignore-case"}, []string{"--max-distance", "2", "--edits"})
}

func TestCompareRealRevisions(t *testing.T) {
	sameAsScore(t, e2e.Data(t, "data/revisions-text.jsonl.gz"), nil, []string{"--max-distance", "8", "--edits"})
}

func TestCompareStatuses(t *testing.T) {
	long := ledger("account", 20_000)
	row := func(id string, text any) e2e.Row { return e2e.Row{"id": id, "text": text, "note": 1} }
	left := sketched(t, e2e.JSONL(t,
		row("near", long), row("gone", "old"), row("null", nil), row("twice", "a"), row("far", long), row("mixed", "a"),
	), "--keep", "note")
	right := sketched(t, e2e.JSONL(t,
		row("new", "text"), row("far", strings.ReplaceAll(long, "00 holds", "00 folds")), row("twice", "a"), row("twice", "b"),
		row("null", "a"), row("near", long+"!"), row("mixed", []string{"a"}),
	))
	rows := compared(t, left, right)
	want := []string{
		"near within 1", "gone missing <nil>", "null error <nil>", "twice error <nil>", "far beyond <nil>", "mixed error <nil>", "new missing <nil>",
	}
	if !slices.Equal(briefly(rows), want) {
		t.Fatalf("got %q", briefly(rows))
	}
	for i, text := range map[int]string{1: "not on the right", 2: "rows.jsonl: row 3", 3: "right: 2 rows have this id", 5: "ready-made", 6: "not on the left"} {
		if !strings.Contains(fmt.Sprint(rows[i]["error"], rows[i]["reason"]), text) {
			t.Errorf("%v lacks %q", rows[i], text)
		}
	}
	if rows[1]["left_size"] != 3.0 || rows[1]["right_size"] != nil {
		t.Errorf("the sizes of a missing row: %v", rows[1])
	}

	// The 199 edits of "far" are within this bound, and too many to recover.
	run := e2e.Run(t, "compare", "--left", left, "--right", right, "--max-distance", "500").Expect(t, 0, "1 undecided", "--max-edits")
	if far := run.Rows(t)[4]; far["status"] != "undecided" || far["distance"] != nil || far["error"] != nil || far["reason"] == nil {
		t.Errorf("got %v", far)
	}
	e2e.Run(t, "compare", "--left", left, "--right", right, "--max-errors", "2").Expect(t, 1, "--max-errors")
	if got := e2e.Prism(t, "compare", "--left", left, "--right", right).Expect(t, 0).Rows(t); !reflect.DeepEqual(got, rows) {
		t.Errorf("prism gave %v", got)
	}
}

func TestSketchFiles(t *testing.T) {
	gzipped := func(s string) string {
		var packed bytes.Buffer
		w := gzip.NewWriter(&packed)
		_, _ = w.Write([]byte(s))
		_ = w.Close()
		return packed.String()
	}
	folder := func(files map[string]string) string {
		dir := t.TempDir()
		for name, content := range files {
			_ = os.MkdirAll(filepath.Dir(filepath.Join(dir, name)), 0o777)
			if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o666); err != nil {
				t.Fatal(err)
			}
		}
		return dir
	}
	long := ledger("account", 50_000)
	here := folder(map[string]string{"a/book.txt": long, "bad.txt": "a\xff", "g.fa": ">one x\nACGT\nAC\n>two\nTTTT\n", "mark.txt": "\uFEFFhi"})
	there := folder(map[string]string{"a/book.txt.gz": gzipped(long[1:]), "g.fa": ">two\r\nTTAT\r\n>one y\r\nACGTAC\r\n", "mark.txt": "\xFF\xFEh\x00i\x00"})
	got := briefly(compared(t, sketched(t, here), sketched(t, there+"/**")))
	if want := []string{"a/book.txt within 1", "bad.txt error <nil>", "g.fa:one within 0", "g.fa:two within 1", "mark.txt within 0"}; !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}

	v1, v2 := e2e.File(t, "v1.txt", long), e2e.File(t, "v2.txt", long+"ab")
	e2e.Run(t, "compare", "--left", sketched(t, v1), "--right", sketched(t, v2)).Expect(t, 0, "2 missing", "share no id")
	if got := briefly(compared(t, sketched(t, v1, "--id", "book"), sketched(t, v2, "--id", "book"))); !slices.Equal(got, []string{"book within 2"}) {
		t.Errorf("with --id: %q", got)
	}
	e2e.Run(t, "sketch", "--max-edits", "1", "--input", here, "--id", "x").Expect(t, 2, "4 files")
	e2e.Run(t, "sketch", "--max-edits", "1", "--input", here+"/g.fa", "--id", "x").Expect(t, 1, "several records")
	e2e.Run(t, "sketch", "--max-edits", "1", "--input", e2e.File(t, "cut.txt.gz", gzipped(long)[:100_000])).Expect(t, 1, "cut.txt.gz", "truncated")
}

// These sketches are too many to shuffle in memory, and are in different orders.
func TestCompareSpills(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	var left, right []e2e.Row
	var want []string
	for i := range 700 {
		text := make([]byte, 30_000)
		for at := range text {
			text[at] = 'a' + byte(r.IntN(26))
		}
		left = append(left, e2e.Row{"id": i, "text": string(text)})
		right = append(right, e2e.Row{"id": i, "text": string(text[i%5:])})
		want = append(want, fmt.Sprint(i, " within ", i%5))
	}
	slices.Reverse(right)
	out := e2e.Folder(t)
	e2e.OK(t, "compare", "--left", sketched(t, e2e.JSONL(t, left...)), "--right", sketched(t, e2e.JSONL(t, right...)), "--output", out)
	if got := briefly(e2e.OK(t, "show", out).Rows(t)); !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
	if files, _ := os.ReadDir(out); len(files) != 2 {
		t.Errorf("the output folder holds %v", files)
	}
}

func TestCompareRefusals(t *testing.T) {
	input := e2e.JSONL(t, e2e.Row{"id": "a", "text": ledger("account", 5000)}, e2e.Row{"id": "b", "text": "short"})
	good := sketched(t, input)
	refused := func(right string, exit int, text string, args ...string) {
		t.Helper()
		e2e.Run(t, append([]string{"compare", "--left", good, "--right", right}, args...)...).Expect(t, exit, text)
	}
	damaged := func(name string, change func([]byte) []byte) string {
		dir := sketched(t, input)
		data, err := os.ReadFile(filepath.Join(dir, name))
		if err != nil || os.WriteFile(filepath.Join(dir, name), change(data), 0o666) != nil {
			t.Fatal(err)
		}
		return dir
	}
	refused(sketched(t, input, "--max-edits", "9"), 2, "max edits is 8 on the left and 9 on the right")
	refused(sketched(t, input, "--seed", "18446744073709551615"), 2, "seed is 0 on the left and 18446744073709551615")
	refused(sketched(t, input, "--unit", "byte"), 2, "unit is codepoint on the left and byte")
	refused(t.TempDir(), 2, "_SUCCESS")
	refused(good, 2, "spans several symbols", "--costs", "ocr")
	refused(good, 2, "costs 0", "--costs", e2e.File(t, "free.yaml", "insert: 0\n"))
	refused(damaged("_SUCCESS", func(b []byte) []byte { return bytes.Replace(b, []byte(`"Version": 1`), []byte(`"Version": 2`), 1) }), 2, "version 2")
	refused(damaged("part-00000.parquet", func(b []byte) []byte { b[len(b)/2] ^= 1; return b }), 1, "part-00000.parquet")
	refused(damaged("part-00000.parquet", func(b []byte) []byte { return b[:1000] }), 1, "has 1000 bytes")
	e2e.Run(t, "compare", "--left", good).Expect(t, 2, "--right")
	e2e.Run(t, "sketch", "--input", input).Expect(t, 2, "--max-edits")
	e2e.Run(t, "sketch", "--input", input, "--max-edits", "1001").Expect(t, 2, "0 to 1000")

	// Another tool has rewritten the file, with good Parquet around a bad sketch.
	rewritten := sketched(t, input)
	e2e.Python(t, `
import json, os, sys
import pyarrow as pa, pyarrow.parquet as pq
part, manifest = sys.argv[1] + "/part-00000.parquet", sys.argv[1] + "/_SUCCESS"
table = pq.read_table(part)
rows = table.to_pylist()
assert all(len(r["sketch"]) == r["sketch_bytes"] for r in rows)
rows[0]["sketch"] = rows[0]["sketch"][:-9]
pq.write_table(pa.Table.from_pylist(rows, table.schema), part)
m = json.load(open(manifest))
m["files"][0]["bytes"] = os.path.getsize(part)
json.dump(m, open(manifest, "w"))
`, rewritten)
	rows := compared(t, good, rewritten)
	if !slices.Equal(briefly(rows), []string{"a error <nil>", "b within 0"}) || !strings.Contains(fmt.Sprint(rows[0]["error"]), "row 1: corrupt sketch") {
		t.Errorf("got %v", rows)
	}
}

// The golden folder holds ledger("account", 3000) as "long" and "kitten" as
// "short", with --max-edits 3 --seed 5.
func TestGoldenSketchFolder(t *testing.T) {
	today := e2e.JSONL(t,
		e2e.Row{"id": "long", "text": strings.Replace(ledger("account", 3000), "account 1500", "acount 1500", 1)},
		e2e.Row{"id": "short", "text": "sitting"},
	)
	golden := filepath.Join(e2e.Root(), "tests", "golden", "sketch-v1", "folder")
	if got := briefly(compared(t, golden, sketched(t, today, "--max-edits", "3", "--seed", "5"))); !slices.Equal(got, []string{"long within 1", "short within 3"}) {
		t.Errorf("got %q", got)
	}
}

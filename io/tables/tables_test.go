package tables

import (
	"bytes"
	"compress/gzip"
	"context"
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/editbeam/editbeam/internal/usage"
	"github.com/editbeam/editbeam/io/internal/formats"
	"github.com/editbeam/editbeam/io/storage"
	"github.com/editbeam/editbeam/schemas"
)

var pair = Columns{Values: []string{"left", "right"}}

// read returns each row as its id and values, or as its id and its fault. It
// adds the notes of the batches to those of the plan.
func read(dir, name, content string, columns Columns, batchBytes int) (rows [][]string, plan *Plan, err error) {
	ctx, path := context.Background(), filepath.Join(dir, name)
	if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
		return nil, nil, err
	}
	file, _ := storage.Stat(ctx, path)
	if plan, err = NewPlan(ctx, []storage.Object{file}, columns, Options{}); err != nil {
		return nil, nil, err
	}
	plan.BatchBytes = batchBytes
	r, err := Open(ctx, plan.Splits[0], plan.Layout)
	if err != nil {
		return nil, nil, err
	}
	defer r.Close()
	for b := new(schemas.Batch); ; {
		if err := r.Next(b); errors.Is(err, io.EOF) {
			return rows, plan, nil
		} else if err != nil {
			return rows, plan, err
		}
		plan.Notes = append(plan.Notes, b.Counts.Notes...)
		for i := range b.Rows {
			row := []string{strings.TrimPrefix(string(b.ID(i)), dir+"/")}
			for _, v := range b.Values {
				if v.IsList(i) {
					row = append(row, fmt.Sprintf("%q", v.Symbols(nil, i)))
				} else {
					row = append(row, string(v.Bytes(i)))
				}
			}
			if f := b.Fault(i); f != nil {
				row = append(row[:1], strings.TrimPrefix(b.Describe(*f), path+": "))
			}
			rows = append(rows, row)
		}
	}
}

func gzipped(text string) string {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	_, _ = w.Write([]byte(text))
	_ = w.Close()
	return out.String()
}

func inUTF16(text string, bigEndian bool) string {
	var out []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		if bigEndian {
			unit = unit>>8 | unit<<8
		}
		out = append(out, byte(unit), byte(unit>>8))
	}
	return string(out)
}

func TestEverydayFiles(t *testing.T) {
	const clean = "id,left,right\n007, ü ,\"a,b\"\n2,,1.50\n"
	const lines = `{"id":"007","left":" ü ","right":"a,b"}` + "\n" + `{"right":"1.50","left":"","id":2}` + "\n"
	want := [][]string{{"007", " ü ", "a,b"}, {"2", "", "1.50"}}
	for name, content := range map[string]string{
		"clean.csv":      clean,
		"no extension":   clean,
		"clean.csv.gz":   gzipped(clean[:20]) + gzipped(clean[20:]),
		"bom.CSV":        "\ufeff" + strings.ReplaceAll(clean, "\n", "\r\n"),
		"mac.csv":        strings.ReplaceAll(clean, "\n", "\r"),
		"wide.csv":       inUTF16("\ufeff"+clean, true),
		"excel.txt":      inUTF16("\ufeffid\tleft\tright\r\n007\t ü \t\"a,b\"\r\n2\t\t1.50", false),
		"semicolons.csv": "sep=;\nID;Left; RIGHT \n007; ü ;a,b\n;;\n2;;1.50\n",
		"title.csv":      "Scans of March,,,\n\nright,id,left,\n\"a,b\",007, ü ,\n,,,\n1.50,2,,\n\n\n",
		"clean.jsonl":    lines,
		"lines":          lines,
		"clean.json.gz":  gzipped(lines),
		"windows.jsonl":  "\ufeff" + strings.ReplaceAll(lines, "\n", "\r\n\r\n"),
		"wide.jsonl":     inUTF16(lines, false),
		"case.ndjson":    strings.NewReplacer("left", "Left", "ü", `\u00fc`).Replace(lines),
	} {
		if got, plan, err := read(t.TempDir(), name, content, pair, 16); err != nil || !reflect.DeepEqual(got, want) || len(plan.Notes) > 0 {
			t.Errorf("%s: got %q, %v", name, got, err)
		}
	}
}

func TestBadRowsNameTheirPlace(t *testing.T) {
	for _, c := range []struct {
		name, content string
		want          [][]string
	}{
		{"a.csv", "left,right\n\"a\nb\",c\nd\n\"e\"f,g\nh,i,j\n,\n", [][]string{
			{"a.csv:1", "a\nb", "c"},
			{"a.csv:2", "row 2 (line 4): the row has 1 fields and the header 2"},
			{"a.csv:3", `row 3 (line 5): a field starts with a quote that does not close at its end; within quotes, write " as ""`},
			{"a.csv:4", "row 4 (line 6): the row has 3 fields and the header 2"},
			{"a.csv:5", "", ""},
		}},
		{"a.tsv", "left\tright\n\"so\" he said\t5\" nail\n", [][]string{{"a.tsv:1", `"so" he said`, `5" nail`}}},
		{"a.jsonl", `{"id":1,"left":null,"right":""}

{"id":2,"left":"a"}
{"id":3,"left":"a","right":"b",}
[1]
{"id":null,"left":5,"right":""}
{"left":["a",7],"right":[]}
{"left":[1.5],"right":[]}
{"id":"\ud800","left":"a","right":"b`, [][]string{
			{"1", "row 1: left is null"},
			{"2", "row 2 (line 3): right is missing"},
			{"3", "row 3 (line 4): broken JSON: unexpected '}' at column 32"},
			{"a.jsonl:4", "row 4 (line 5): the line is not a JSON object"},
			{"a.jsonl:5", "row 5 (line 6): left is 5, and must be a string in quotes or a list"},
			{"a.jsonl:6", `["a" "7"]`, "[]"},
			{"a.jsonl:7", "row 7 (line 8): left has the item 1.5, and items must be strings or integers"},
			{`\xed\xa0\x80`, "row 8 (line 9): broken JSON: the line ends inside the object"},
		}},
	} {
		for _, size := range []int{4, 1 << 20} {
			if got, _, err := read(t.TempDir(), c.name, c.content, pair, size); err != nil || !reflect.DeepEqual(got, c.want) {
				t.Errorf("%s: got %q, %v", c.name, got, err)
			}
		}
	}
}

func TestFilesThatAreRefused(t *testing.T) {
	for _, c := range []struct {
		name, content, want string
		usage               bool
	}{
		{"a.csv", "id,lef,right\n", `no column "left" (did you mean "lef"?); the columns are "id", "lef", "right"`, true},
		{"a.csv", "Left,LEFT,right\n", `2 columns are named "left"`, true},
		{"a.jsonl", `{"a":{"left":""},"right":""}`, `the columns are "a.left", "a", "right"`, true},
		{"a.json", "{\n \"left\": \"\"\n}", "this is neither JSON Lines", true},
		{"a.json", `[{"left":"","right":""}`, "ends inside item 1", false},
		{"a", "ORC\n\x06\x12\x04", "this is ORC", true},
		{"a.csv", "Obj\x01\x04", "this is Avro", true},
		{"a.bin", "\x80\x04\x95\x00\x00", "this is not text", true},
		{"a.gz", gzipped("PAR1"), "while compressed with gzip", true},
		{"a.arrow", "ARROW1\x00\x00", "corrupt Arrow file", false},
		{"a.fa", ">a\nAC\n", `read as fasta, it has no column "left"`, true},
		{"a.xlsx", "PK\x03\x04", "save it as CSV", true},
		{"a.parquet", "PAR1 and no more of it", "truncated", false},
		{"a.csv.gz", gzipped("left,right\na,b\n")[:30], "truncated gzip file", false},
	} {
		_, _, err := read(t.TempDir(), c.name, c.content, pair, 100)
		if err == nil || !strings.Contains(err.Error(), c.want) || !strings.Contains(err.Error(), c.name) || usage.Is(err) != c.usage {
			t.Errorf("%s: got %v, want %s", c.name, err, c.want)
		}
	}
}

func TestNotesAndLabels(t *testing.T) {
	for content, want := range map[string]string{"": "is empty", "left, right\na, b\n": "has a space after each ','"} {
		if _, plan, err := read(t.TempDir(), "a.csv", content, pair, 100); err != nil || !strings.Contains(fmt.Sprint(plan.Notes), want) {
			t.Errorf("%q: got %v", content, err)
		}
	}
	got, _, err := read(t.TempDir(), "a.jsonl", `{"id":1,"a":{"n":1.5},"b":true}`, Columns{Values: []string{"a.n", "b"}, Labels: []string{"a.n", "b"}}, 100)
	if err != nil || !reflect.DeepEqual(got, [][]string{{"1", "1.5", "true"}}) {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestDocuments(t *testing.T) {
	got, _, err := read(t.TempDir(), "a.jsonl", `{"id":1,"left": [{"a": 1}],"right":"[2]"}`, Columns{Values: pair.Values, Documents: true}, 100)
	if err != nil || !reflect.DeepEqual(got, [][]string{{"1", `[{"a": 1}]`, "[2]"}}) {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestReadsWhatTheStandardLibraryWrites(t *testing.T) {
	rng, dir := rand.New(rand.NewPCG(1, 1)), t.TempDir()
	pieces := []string{"a", " ", ",", "\"", "\n", "\r\n", "\t", ";", "\\", "é", "😀", "\u2028", "\x00", strings.Repeat("long", 30)}
	twofold := 0
	for round := range 200 {
		var table, lines bytes.Buffer
		var want [][]string
		w := csv.NewWriter(&table)
		w.Comma = rune(",;\t"[round%3])
		_ = w.Write([]string{"id", "left", "right"})
		for i := range rng.IntN(40) + 1 {
			row := []string{fmt.Sprint(i), "", ""}
			for range rng.IntN(8) {
				row[1+rng.IntN(2)] += pieces[rng.IntN(len(pieces))]
			}
			want = append(want, row)
			_ = w.Write(row)
			_ = json.NewEncoder(&lines).Encode(map[string]string{"id": row[0], "left": row[1], "right": row[2]})
		}
		w.Flush()
		for name, content := range map[string]string{"a.csv": table.String(), "a.jsonl": lines.String()} {
			got, plan, err := read(dir, name, content, pair, 2+rng.IntN(200))
			switch {
			case err == nil && reflect.DeepEqual(got, want):
			case err == nil && w.Comma == '\t' && strings.Contains(fmt.Sprint(plan.Notes), "quote"):
				twofold++ // a cell whose lines have the tabs of rows can be read both ways
			default:
				t.Fatalf("%q: got %q, %v", content, got, err)
			}
		}
	}
	if twofold > 10 {
		t.Errorf("%d files had cells that were taken for rows", twofold)
	}
}

// However a file is cut into batches, its rows are the same.
func FuzzText(f *testing.F) {
	f.Add("title\nid;left;right\r\n1;\"a\"\"\n\";b\n2;\"c\"d;e\n", false, uint8(3))
	f.Add("id\tleft\tright\n1\t\"a\tb\n2\tc\"\t\"d\ne\"\n3\t\"\t\"\n", false, uint8(5))
	f.Add(`{"id":1,"left":["a",2],"right":"\ud83d\ude00\n","k":{"x":[1e3,null]}}`+"\n{", true, uint8(9))
	dir := f.TempDir()
	f.Fuzz(func(t *testing.T, content string, lines bool, size uint8) {
		name, columns := "a.csv", pair
		if lines {
			name, columns.Keep = "a.jsonl", []string{"k"}
		}
		want, _, wantErr := read(dir, name, content, columns, formats.BatchBytes)
		if got, _, err := read(dir, name, content, columns, 2+int(size)); (err == nil) != (wantErr == nil) || err == nil && !reflect.DeepEqual(got, want) {
			t.Fatalf("got %q, %v; in one batch %q, %v", got, err, want, wantErr)
		}
	})
}

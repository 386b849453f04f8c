package tables

import (
	"archive/zip"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/apache/arrow-go/v18/arrow/array"
	"github.com/apache/arrow-go/v18/arrow/ipc"
	"github.com/apache/arrow-go/v18/arrow/memory"
	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"
	"github.com/xuri/excelize/v2"

	"github.com/editbeam/editbeam/internal/cause"
	"github.com/editbeam/editbeam/internal/printer"
	"github.com/editbeam/editbeam/io/storage"
	"github.com/editbeam/editbeam/schemas"
)

var document = Columns{Values: []string{"text"}}

func with(columns Columns, r Reading) Columns {
	columns.Reading = r
	return columns
}

func packed(t testing.TB, name, text string) string {
	var out bytes.Buffer
	var w io.WriteCloser
	var err error
	if name == "xz" {
		w, err = xz.WriterConfig{DictCap: 4096}.NewWriter(&out)
	} else {
		w, err = zstd.NewWriter(&out)
	}
	if err != nil {
		t.Fatal(err)
	}
	_, _ = io.WriteString(w, text)
	_ = w.Close()
	return out.String()
}

func TestDocumentsAsPeopleSaveThem(t *testing.T) {
	for _, c := range []struct{ name, format, content, want string }{
		{"a.trn", "", ";; note\nthe (big) cat  (u1)\n\n(u2)\nno id\n", `[["u1" "the (big) cat"] ["u2" ""] ["FILE:3" "row 3 (line 5): the line does not end with an id in parentheses"]]`},
		{"a.txt", "", "a cat (u1)\na dog (u2)\n", `[["u1" "a cat"] ["u2" "a dog"]]`},
		{"text", "kaldi", "u1 \t a  cat \n\nu2\n", `[["u1" "a  cat"] ["u2" ""]]`},
		{"a.csv", "lines", "a, b\n\n c\n\n\n", `[["1" "a, b"] ["2" ""] ["3" " c"]]`},
		{"a.fa", "", ";old\n>a one\nAC GT\n;note\n\nac\n>b\n", `[["a" "ACGTac"] ["b" ""]]`},
		{"reads", "", "@a 1\nAC\nGT\n+a\n@I\n+I\n@b\n\n+\n\n@c\nAC\n+\nI\n@d\nA\n+\n@\n", `[["a" "ACGT"] ["b" ""] ["c" "row 3 (line 11): the read has 2 bases and 1 qualities"] ["d" "A"]]`},
		{"a.json", "", "[\n {\"id\": \"a],\\\"\",\n \"text\": \"x\", \"n\": [NaN, -Infinity]},\n {\"id\": 2, \"text\": NaN}\n]\n", `[["a],\"" "x"] ["2" "row 2: text is NaN"]]`},
	} {
		for how, content := range map[string]string{
			"clean": c.content, "unended": strings.TrimSuffix(c.content, "\n"), "Windows": "\ufeff" + strings.ReplaceAll(c.content, "\n", "\r\n"),
			"CR": strings.ReplaceAll(c.content, "\n", "\r"), "UTF-16": inUTF16("\ufeff"+c.content, false),
			"gzip": gzipped(c.content), "zstd": packed(t, "zstd", c.content), "xz": packed(t, "xz", c.content),
		} {
			got, _, err := read(t.TempDir(), c.name, content, with(document, Reading{Format: c.format}), 3)
			if err != nil || fmt.Sprintf("%q", got) != strings.ReplaceAll(c.want, "FILE", c.name) {
				t.Errorf("%s, %s: got %q, %v", c.name, how, got, err)
			}
		}
	}
}

func TestWholeFiles(t *testing.T) {
	for name, content := range map[string]string{
		"empty.txt": "", "page.txt": "Plain\ntext, which is\nno table\r\n", "years.txt": "Alien (1979)\nBrazil (1985)\n", "a.py": "f(x1)\nf(x2)\n",
		"broken.json": "{\n \"a\": [1\n", "short.json": `{"a": [1`, "list.json": `[1, 2]`, "a.html": "<p>a",
	} {
		if got, _, err := read(t.TempDir(), name, content, document, 3); err != nil || !reflect.DeepEqual(got, [][]string{{name, content}}) {
			t.Errorf("%s: got %q, %v", name, got, err)
		}
	}
	if _, plan, err := read(t.TempDir(), "a.json", "// rows\n[{\"text\": \"a\"}]", document, 3); err != nil || !strings.Contains(fmt.Sprint(plan.Notes), "one document") {
		t.Errorf("got %v, %v", plan, err)
	}
	for _, c := range [][2]string{{"names", "name,city\nAnn,York\n"}, {"a.json", "{\"a\":1}\n{\"a\":2}\n"}} {
		if _, _, err := read(t.TempDir(), c[0], c[1], document, 3); !errors.Is(err, cause.ErrNoColumn) {
			t.Errorf("%s: got %v", c[0], err)
		}
	}
}

func TestWaysOfReading(t *testing.T) {
	numbered := Columns{Values: []string{"1", "2"}, Reading: Reading{NoHeader: true}}
	for _, c := range []struct {
		content string
		columns Columns
		want    string
	}{
		{`left,right` + "\n" + `"a\"\"b\\","\n,\""`, with(pair, Reading{Escape: "backslash"}), `[["a.csv:1" "a\"\"b\\" "\\n,\""]]`},
		{"left,right\n\x80,\x9c\n", with(pair, Reading{Encoding: "Latin1"}), `[["a.csv:1" "€" "œ"]]`},
		{"\ufeffleft,right\né,\n", with(pair, Reading{Encoding: "latin1"}), `[["a.csv:1" "é" ""]]`},
		{"left,right\n\x93\xfa,\xff\n", with(pair, Reading{Encoding: "shift_jis"}), `[["a.csv:1" "日" "\xff"]]`},
		{"a, b;c\n\nd;e\n", numbered, `[["a.csv:1" "a, b" "c"] ["a.csv:2" "d" "e"]]`},
		{"sep=,\r\n1,2\r\n", numbered, `[["a.csv:1" "1" "2"]]`},
		{"id,left,right\n1,a,b\n\ufeffid,left,right\n", pair, `[["1" "a" "b"]]`},
		{"left,right\nleft,right\n", pair, `[["a.csv:1" "left" "right"]]`},
		{"ORCID,left,right\nx,a,b\n", Columns{ID: "orcid", Values: pair.Values}, `[["x" "a" "b"]]`},
		{"\x42\x5a\x68\x39\x31\x41\x59\x26\x53\x59\xea\x05\x78\xc8\x00\x00\x05\xd1\x80\x00\x10\x00\x04\x33\xe4\x14\x00\x20\x00\x22\x13\x4f\x53\xd0\xca\x10\x34\x0d\x06\x05\x74\x22\xb5\x92\xdf\xc5\xdc\x91\x4e\x14\x24\x3a\x81\x5e\x32\x00", pair, `[["a.csv:1" "a" "b"]]`},
	} {
		if got, _, err := read(t.TempDir(), "a.csv", c.content, c.columns, 3); err != nil || fmt.Sprintf("%q", got) != c.want {
			t.Errorf("%q: got %q, %v", c.content, got, err)
		}
	}
	for _, name := range []string{"zstd", "xz"} {
		whole := packed(t, name, "left,right\na,b\n")
		for n := 8; n < len(whole); n++ {
			if got, _, err := read(t.TempDir(), "a.csv", whole[:n], pair, 3); err == nil && len(got) != 1 {
				t.Errorf("%d bytes of %s: got %q", n, name, got)
			}
		}
	}
}

// rowsOf prints the id, the values, the faults and the kept columns of all rows.
func rowsOf(t *testing.T, input string, columns Columns, options Options) (text string, plan *Plan, err error) {
	files, err := storage.Find(t.Context(), []string{input}, "")
	if err == nil {
		plan, err = NewPlan(t.Context(), files, columns, options)
	}
	if err != nil {
		return "", nil, err
	}
	p := printer.New(nil, printer.RawCSV, false, append([]schemas.Field{schemas.TextField("id", schemas.Required)}, plan.Kept...))
	var b schemas.Batch
	for _, split := range plan.Splits {
		r, err := Open(t.Context(), split, plan.Layout)
		if err != nil {
			t.Fatal(err)
		}
		for b.Last = false; !b.Last; {
			if err := r.Next(&b); err != nil {
				t.Fatal(err)
			}
			for row, line := range strings.Split(string(p.Render(nil, b.Columns, b.Rows)), "\n")[:b.Rows] {
				for _, v := range b.Values {
					line += " " + string(v.Bytes(row))
				}
				if f := b.Fault(row); f != nil {
					line += " " + b.Describe(*f)
				}
				text += line + "\n"
			}
		}
		_ = r.Close()
	}
	return text, plan, nil
}

func writeFiles(t *testing.T, files map[string]string) {
	t.Chdir(t.TempDir())
	for name, content := range files {
		if err := errors.Join(os.MkdirAll(filepath.Dir(name), 0o777), os.WriteFile(name, []byte(content), 0o666)); err != nil {
			t.Fatal(err)
		}
	}
}

func TestFoldersAreColumns(t *testing.T) {
	writeFiles(t, map[string]string{
		"d/city=A%2Fb/1.gt.txt": "x", "d/city=York/a.csv": "id,text,city,n\n2,y,Leeds,z\n",
		"d/city=__HIVE_DEFAULT_PARTITION__/a.jsonl": `{"id":3,"text":"z","n":5}`,
	})
	columns := Columns{Values: []string{"city", "text"}, Keep: []string{"n", "City"}, Reading: Reading{IDStem: true}}
	const want = "city=A%2Fb/1,,A/b A/b x\n2,z,Leeds Leeds y\n3,5,  z d/city=__HIVE_DEFAULT_PARTITION__/a.jsonl: row 1: city is null\n"
	if got, _, err := rowsOf(t, "d", columns, Options{}); got != want {
		t.Errorf("got %q, %v", got, err)
	}
	if _, _, err := rowsOf(t, "d", Columns{Values: document.Values, Keep: []string{"cty"}}, Options{}); !errors.Is(err, cause.ErrNoColumn) || !strings.Contains(err.Error(), `did you mean "city"`) {
		t.Errorf("got %v", err)
	}
}

func TestTypesThatDoNotUnite(t *testing.T) {
	var u union
	_ = u.add(schemas.Field{Name: "a", Type: schemas.Int32, Logical: schemas.Logical{Kind: schemas.Date}}, "one", false)
	if err := u.add(schemas.Field{Name: "a", Type: schemas.Double}, "two", false); err == nil || !strings.Contains(err.Error(), "date in one and double in two") {
		t.Errorf("got %v", err)
	}
}

func TestDividedJSONLinesGiveTheSameRows(t *testing.T) {
	rng, divided := rand.New(rand.NewPCG(1, 2)), 0
	pieces := []string{`{"text":"a"}`, `{"id":1,"text":"` + strings.Repeat("long", 50) + `"}`, "", " \r", "broken", "\ufeff{\"text\":\"b\"}\r", "\ufeff"}
	for range 150 {
		content := pieces[0] + "\n" + pieces[0]
		for range rng.IntN(30) {
			content += "\n" + pieces[rng.IntN(len(pieces))]
		}
		writeFiles(t, map[string]string{"a.jsonl": content})
		want, _, _ := rowsOf(t, "a.jsonl", document, Options{})
		got, plan, err := rowsOf(t, "a.jsonl", document, Options{SplitBytes: 1 + rng.Int64N(100)})
		if err != nil || got != want {
			t.Fatalf("%q: got %q, want %q, %v", content, got, want, err)
		}
		if len(plan.Splits) > 1 {
			divided++
		}
	}
	if divided < 100 {
		t.Errorf("only %d files were divided", divided)
	}
}

func workbook(t testing.TB) string {
	book := excelize.NewFile()
	_, err := book.NewSheet("Pairs")
	err = errors.Join(err, book.SetSheetRow("Pairs", "B2", &[]any{"left", "right"}), book.SetSheetRow("Pairs", "B4", &[]any{1.5, "a\nb"}))
	var out bytes.Buffer
	if err := errors.Join(err, book.Write(&out)); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestSheets(t *testing.T) {
	for sheet, want := range map[string]string{"pairs": `[["a:1" "1.5" "a\nb"]]`, "2": `"1.5"`, "": `"Sheet1", "Pairs") is empty`, "Pears": `the sheets are "Sheet1", "Pairs"`} {
		rows, plan, err := read(t.TempDir(), "a", workbook(t), with(pair, Reading{Sheet: sheet}), 3)
		if got := fmt.Sprintf("%q %v %v", rows, cmp.Or(plan, new(Plan)).Notes, err); !strings.Contains(got, want) {
			t.Errorf("%q: got %s", sheet, got)
		}
	}
	var bomb bytes.Buffer
	w := zip.NewWriter(&bomb)
	_, _ = w.CreateRaw(&zip.FileHeader{Name: "xl/workbook.xml", UncompressedSize64: 1 << 40})
	_ = w.Close()
	if _, _, err := read(t.TempDir(), "a.xlsx", bomb.String(), pair, 3); err == nil || !strings.Contains(err.Error(), "past the limit") {
		t.Errorf("got %v", err)
	}
}

func arrowStream(t testing.TB) string {
	schema := arrow.NewSchema([]arrow.Field{{Name: "text", Type: arrow.ListOf(arrow.BinaryTypes.String)}, {Name: "id", Type: arrow.PrimitiveTypes.Int64}}, nil)
	batch, _, err := array.RecordFromJSON(memory.DefaultAllocator, schema, strings.NewReader(`[{"id":1,"text":["a","b"]},{"text":[]}]`))
	if err != nil {
		t.Fatal(err)
	}
	var out bytes.Buffer
	w := ipc.NewWriter(&out, ipc.WithSchema(schema))
	if err := errors.Join(w.Write(batch), w.Close()); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestArrowLists(t *testing.T) {
	whole := arrowStream(t)
	if got, _, err := read(t.TempDir(), "a", whole, document, 3); err != nil || !reflect.DeepEqual(got, [][]string{{"1", `["a" "b"]`}, {"a:2", "[]"}}) {
		t.Errorf("got %q, %v", got, err)
	}
	if got, _, err := read(t.TempDir(), "a", whole[:len(whole)-20], document, 3); err == nil {
		t.Errorf("a truncated stream gave %q", got)
	}
}

// No file makes a reader panic, and the rows do not depend on the size of batches.

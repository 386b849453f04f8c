package tables

import (
	"archive/zip"
	"bytes"
	"errors"
	"io"
	"io/fs"
	"reflect"
	"strings"
	"testing"

	"github.com/editbeam/editbeam/io/internal/formats"
)

// readBothWays checks that the size of batches changes neither the rows nor
// whether there is an error. It returns the rows.
func readBothWays(t testing.TB, dir, content string, columns Columns) [][]string {
	got, _, err := read(dir, "a", content, columns, 3)
	want, _, wantErr := read(dir, "a", content, columns, formats.BatchBytes)
	if (err == nil) != (wantErr == nil) || err == nil && !reflect.DeepEqual(got, want) {
		t.Errorf("got %q, %v, and in one batch %q, %v", got, err, want, wantErr)
	}
	return got
}

func FuzzFormats(f *testing.F) {
	// The low three bits of a way choose the format, and these the other settings.
	const escaped, headless, legacy = 8, 16, 32
	for _, seed := range []string{
		">a\nAC\n>b\n", "@a\nAC\n+\nII\n", "a (u1)\nb (u2)\n", `[{"text":"a"},{"text":"\""}]`, "text,b\n\"a\\\"\",c\n", "u1 a\n\nu2",
		"text\tb\ncaf\xe9\t\"\n", "\"text\"\n\"1\",\"a\"\n", "\xff\xfet\x00e\x00x\x00t\x00\n\x00a\x00",
		arrowStream(f), packed(f, "zstd", "text\na\n"), packed(f, "xz", "text\na\n"), workbook(f),
	} {
		for _, way := range []uint8{0, 1, 2, 3, 4, 5, 6, 7, escaped, headless, legacy} {
			f.Add(seed, way)
		}
	}
	dir := f.TempDir()
	f.Fuzz(func(t *testing.T, content string, way uint8) {
		columns := with(document, Reading{Format: Formats()[int(way%8)%len(Formats())], NoHeader: way&headless != 0})
		if way&escaped != 0 {
			columns.Reading.Escape = "backslash"
		}
		if way&legacy != 0 {
			columns.Reading.Encoding = "windows-1252"
		}
		if columns.Reading.NoHeader {
			columns.Values = []string{"1"}
		}
		readBothWays(t, dir, content, columns)
	})
}

// FuzzSheet changes the XML within a workbook, which the checksums of the archive
// keep from FuzzFormats.
func FuzzSheet(f *testing.F) {
	const sheetPart, stringsPart = "xl/worksheets/sheet2.xml", "xl/sharedStrings.xml"
	whole := workbook(f)
	archive, err := zip.NewReader(strings.NewReader(whole), int64(len(whole)))
	if err != nil {
		f.Fatal(err)
	}
	dir := f.TempDir()
	readWith := func(t testing.TB, sheet, shared string) [][]string {
		var out bytes.Buffer
		w := zip.NewWriter(&out)
		for _, part := range archive.File {
			var err error
			if content, changed := map[string]string{sheetPart: sheet, stringsPart: shared}[part.Name]; !changed {
				err = w.Copy(part)
			} else if file, createErr := w.CreateHeader(&zip.FileHeader{Name: part.Name}); createErr != nil {
				err = createErr
			} else {
				_, err = io.WriteString(file, content)
			}
			if err != nil {
				t.Fatal(err)
			}
		}
		if err := w.Close(); err != nil {
			t.Fatal(err)
		}
		return readBothWays(t, dir, out.String(), with(pair, Reading{Sheet: "Pairs"}))
	}

	sheet, sheetErr := fs.ReadFile(archive, sheetPart)
	shared, sharedErr := fs.ReadFile(archive, stringsPart)
	if err := errors.Join(sheetErr, sharedErr); err != nil {
		f.Fatal(err)
	}
	const inline = `<worksheet><sheetData><row><c t="inlineStr"><is><t>left</t></is></c><c t="str"><v>right</v></c></row>` +
		`<row r="3"><c r="A3" t="b"><v>1</v></c><c r="B3" t="s"><v>0</v></c></row></sheetData></worksheet>`
	for _, seed := range []string{string(sheet), inline} {
		if rows := readWith(f, seed, string(shared)); len(rows) != 1 {
			f.Fatalf("a seed gives %q", rows)
		}
		f.Add(seed, string(shared))
	}
	f.Fuzz(func(t *testing.T, sheet, shared string) { readWith(t, sheet, shared) })
}

package tree_test

import (
	"compress/gzip"
	"encoding/json"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/editbeam/editbeam/io/syntax"
	"github.com/editbeam/editbeam/kernels/tree"
)

// publicRows reads a file of the public data: a JSON array, or gzipped JSON Lines.
func publicRows[T any](t *testing.T, name string) (rows []T) {
	dir := os.Getenv("EDITBEAM_TESTDATA")
	if dir == "" {
		t.Skip("EDITBEAM_TESTDATA is not set")
	}
	file, err := os.Open(filepath.Join(dir, "data", name))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	if !strings.HasSuffix(name, ".gz") {
		err = json.NewDecoder(file).Decode(&rows)
	} else {
		var lines io.Reader
		lines, err = gzip.NewReader(file)
		for in := json.NewDecoder(lines); err == nil && in.More(); {
			rows = append(rows, *new(T))
			err = in.Decode(&rows[len(rows)-1])
		}
	}
	if err != nil {
		t.Fatal(err)
	}
	return rows
}

func TestPublicCases(t *testing.T) {
	type pair struct {
		Left, Right string
		Distance    float64
	}
	cases := publicRows[pair](t, "ted-cases.jsonl.gz")
	for _, c := range publicRows[struct {
		T1, T2 string
		D      float64
	}](t, "apted-cases.json") {
		cases = append(cases, pair{c.T1, c.T2, c.D})
	}
	if len(cases) != 144 {
		t.Errorf("%d cases", len(cases))
	}
	for _, c := range cases {
		left, leftErr := syntax.Parse(syntax.Bracket, []byte(c.Left))
		right, rightErr := syntax.Parse(syntax.Bracket, []byte(c.Right))
		if leftErr != nil || rightErr != nil {
			t.Fatal(c, leftErr, rightErr)
		}
		for _, o := range []tree.Options{{}, {NoKernel: true}, {Edits: true, MaxDistance: &c.Distance}} {
			if got, err := tree.Distance(left, right, o); err != nil || !got.Within || got.Distance != c.Distance || o.Edits && len(got.Edits) != int(c.Distance) {
				t.Errorf("%+v with %+v: %+v, %v", c, o, got, err)
			}
		}
	}
}

func TestValidJSONParses(t *testing.T) {
	rows := publicRows[struct{ ID, Text string }](t, "json-valid.jsonl.gz")
	for _, row := range rows {
		if f, err := syntax.Parse(syntax.JSON, []byte(row.Text)); err != nil || f.Len() == 0 {
			t.Errorf("%s: %v", row.ID, err)
		}
	}
	if len(rows) != 95 {
		t.Errorf("%d texts", len(rows))
	}
}

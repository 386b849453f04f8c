package tests

import (
	"encoding/json"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/editbeam/editbeam/internal/e2e"
	"github.com/editbeam/editbeam/internal/fakegcs"
)

// Tables that deltalake, pyarrow and openpyxl write give the rows that deltalake,
// DuckDB and pyarrow read, on both stores.
func TestTablesOfOtherTools(t *testing.T) {
	dir, bucket := t.TempDir(), fakegcs.New(t)
	script, err := os.ReadFile(filepath.Join(e2e.Root(), "tests/lakes.py"))
	if err != nil {
		t.Fatal(err)
	}
	var expected map[string][]e2e.Row
	if err := json.Unmarshal([]byte(e2e.Python(t, string(script), dir).Stdout), &expected); err != nil || len(expected) == 0 {
		t.Fatal(err)
	}
	err = fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		data, err := os.ReadFile(filepath.Join(dir, name))
		bucket.Put(name, data)
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	byID := func(a, b e2e.Row) int { return strings.Compare(a["id"].(string), b["id"].(string)) }
	for name, want := range expected {
		slices.SortFunc(want, byID)
		kept := slices.DeleteFunc(slices.Collect(maps.Keys(want[0])), func(column string) bool { return column == "id" })
		for _, root := range []string{dir, bucket.URL} {
			got := e2e.OK(t, "score", "-i", root+"/"+name, "--keep", strings.Join(kept, ",")).Rows(t)
			for _, row := range got {
				maps.DeleteFunc(row, func(column string, _ any) bool { return column != "id" && !slices.Contains(kept, column) })
			}
			if slices.SortFunc(got, byID); !reflect.DeepEqual(got, want) {
				t.Errorf("%s/%s:\ngot  %v\nwant %v", root, name, got, want)
			}
		}
	}
}

func TestEveryJobReadsDocuments(t *testing.T) {
	for format, content := range map[string]string{"kaldi": "u1 GATTACA\nu2 GATTACC\n", "trn": "GATTACA (u1)\nGATTACC (u2)\n", "fastq": "@u1\nGATTACA\n+\nIIIIIII\n@u2\nGATTACC\n+\n@IIIIII\n"} {
		path := e2e.File(t, "in", content)
		for _, job := range []string{"score --left-column text --right-column text", "sketch --max-edits 2", "repair", "join --max-distance 1", "search --pattern GATTACC --max-distance 0"} {
			if got := e2e.OK(t, append(strings.Fields(job), "-i", path, "--input-format", format)...).Stdout; !strings.Contains(got, `id":"u2"`) {
				t.Errorf("%s of %s: got %s", job, format, got)
			}
		}
	}
}

func TestInputFlagsThatDoNotApplyAreRefused(t *testing.T) {
	path := e2e.JSONL(t, e2e.Row{"left": "a", "right": "b"})
	for _, flag := range []string{"--sheet=1", "--no-header", "--escape=backslash", "--id-stem", "--encoding=klingon"} {
		name, _, _ := strings.Cut(flag, "=")
		e2e.Run(t, "score", "-i", path, flag).Expect(t, 2, name)
	}
	e2e.Run(t, "score", "-i", e2e.File(t, "a.csv", "maple,mapel\n")).Expect(t, 2, "--no-header")
}

func TestCostsAndDiffTakeTheSameForms(t *testing.T) {
	pairs := e2e.File(t, "a.csv", "left,right\n\xe9,e\n")
	for name, content := range map[string]string{"costs.csv": "from,to,cost\n\xe9,e,0.25\n", "costs.jsonl": `{"from":"é","to":"e","cost":0.25}`} {
		if rows := e2e.OK(t, "score", "-i", pairs, "--encoding", "latin1", "--costs", e2e.File(t, name, content)).Rows(t); rows[0]["distance"] != 0.25 {
			t.Errorf("%s: got %v", name, rows)
		}
	}
	if got := e2e.OK(t, "diff", "--encoding", "latin1", e2e.File(t, "a", "caf\xe9"), e2e.File(t, "b", "cafe")).Stdout; !strings.Contains(got, "é") {
		t.Errorf("got %s", got)
	}
}

func TestRawCSV(t *testing.T) {
	path := e2e.File(t, "a.csv", "id,left,right\n=1+1,a,b\n")
	for format, want := range map[string]string{"csv": "\n'=1+1,", "raw-csv": "\n=1+1,"} {
		if got := e2e.OK(t, "score", "-i", path, "--format", format).Stdout; !strings.HasPrefix(got, "id,") || !strings.Contains(got, want) {
			t.Errorf("%s: got %s", format, got)
		}
	}
}

package tables

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/editbeam/editbeam/io/internal/parquet"
	"github.com/editbeam/editbeam/io/storage"
	"github.com/editbeam/editbeam/schemas"
)

// largeFiles returns a table in each format, too large to be read at one go.
func largeFiles(t *testing.T) map[string]string {
	rng := rand.New(rand.NewPCG(1, 1))
	var table, lines, packed bytes.Buffer
	table.WriteString("left,right\n")
	w := parquet.NewWriter(&packed, []schemas.Field{schemas.TextField("left", schemas.Required), schemas.TextField("right", schemas.Required)})
	for range 100_000 {
		row, left, right := make([]schemas.Column, 2), fmt.Sprint(rng.Uint64()), fmt.Sprint(rng.Uint64())
		fmt.Fprintf(&table, "%s,%s\n", left, right)
		fmt.Fprintf(&lines, "{\"left\":%q,\"right\":%q}\n", left, right)
		row[0].AppendString(left)
		row[1].AppendString(right)
		_ = w.Write(row, 1) // memory cannot fail
	}
	if _, err := w.Close(); err != nil {
		t.Fatal(err)
	}
	return map[string]string{"a.csv": table.String(), "a.jsonl": lines.String(), "a.csv.gz": gzipped(table.String()), "a.parquet": packed.String()}
}

func TestFileThatChangesFailsByName(t *testing.T) {
	changes := map[string]func(path, content string) error{
		"cut short": func(path, content string) error { return os.Truncate(path, int64(len(content)/2)) },
		"rewritten": func(path, content string) error {
			return os.WriteFile(path, []byte(strings.ReplaceAll(content, "1", "2")), 0o666)
		},
		"extended": func(path, content string) error { return os.WriteFile(path, []byte(content+"a,b\n"), 0o666) },
		"replaced": func(path, content string) error {
			return errors.Join(os.WriteFile(path+".new", []byte(content), 0o666), os.Rename(path+".new", path))
		},
		// These leave the rows alone.
		"linked":         func(path, _ string) error { return os.Link(path, path+".link") },
		"made read-only": func(path, _ string) error { return os.Chmod(path, 0o444) },
	}
	for name, content := range largeFiles(t) {
		for how, change := range changes {
			for _, batches := range []int{-1, 0, 3} { // before the change; -1 is before Open
				path := filepath.Join(t.TempDir(), name)
				rows, err := readAndChange(t, path, content, batches, func() error { return change(path, content) })
				if harmless := how == "linked" || how == "made read-only"; harmless && (err != nil || rows != 100_000) ||
					!harmless && (err == nil || !strings.HasPrefix(err.Error(), path) || !strings.HasSuffix(err.Error(), ": the file changed while the job ran")) {
					t.Errorf("%s, %s after %d batches: got %d rows and %v", name, how, batches, rows, err)
				}
			}
		}
	}
}

func readAndChange(t *testing.T, path, content string, batches int, change func() error) (rows int, err error) {
	must := func(err error) {
		if err != nil {
			t.Fatal(err)
		}
	}
	past := time.Now().Add(-time.Hour)
	must(errors.Join(os.WriteFile(path, []byte(content), 0o666), os.Chtimes(path, past, past)))
	file, err := storage.Stat(t.Context(), path)
	must(err)
	plan, err := NewPlan(t.Context(), []storage.Object{file}, pair, Options{})
	must(err)
	if batches < 0 {
		must(change())
	}
	r, err := Open(t.Context(), plan.Splits[0], plan.Layout)
	if err != nil {
		return 0, err
	}
	defer r.Close()
	for b := new(schemas.Batch); !b.Last; batches-- {
		if batches == 0 {
			must(change())
		}
		if err := r.Next(b); err != nil && err != io.EOF { //nolint:errorlint // a wrapped EOF is a failure
			return rows, err
		}
		rows += b.Rows
	}
	return rows, nil
}

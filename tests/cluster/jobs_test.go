package cluster

import (
	"bytes"
	"compress/gzip"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/editbeam/editbeam/internal/e2e"
	"github.com/editbeam/editbeam/schemas"
)

// job is a command over real data. Its paths are relative to home.
type job struct {
	name, command string
	minRows       int64
}

var jobs = []job{
	{"words", "score --input typos --split-size 64KB --costs keyboard --edits --keep left", 32664},
	{"text", "score --input revisions-text --split-size 2MB --costs ocr --max-distance 100 --edits", 400},
	{"json", "score --input revisions-json --split-size 2MB --as json --costs tree-costs.yaml --max-distance 30 --edits", 193},
	{"xml", "score --input revisions-xml --split-size 4MB --as xml --max-distance 20", 200},
	{"kernelize", "kernelize --input revisions-text --split-size 2MB --max-edits 50", 400},
	{"search", "search --input revisions-text --split-size 2MB --text-column left --pattern compatibility --max-distance 2 --edits", 100},
	{"sketch", "sketch --input revisions-text --split-size 2MB --text-column left --max-edits 8", 400},
	{"compare", "compare --left sketches-left --right sketches-right --split-size 256KB --edits", 400},
	{"join", "join --input typos --input revisions-text --split-size 2MB --text-column left --max-distance 1 --clusters", 1000},
	{"join-against", "join --input revisions-text --text-column left --against revisions-text --against-text-column right " +
		"--split-size 2MB --costs ocr --max-distance 20 --best 2 --edits", 100},
	{"against", "score --input revisions-text --text-column left --against revisions-text --against-text-column right " +
		"--split-size 2MB --costs ocr --max-distance 100 --edits", 400},
	{"against-words", "score --input typos --input revisions-xml --text-column left --against typos --against revisions-json " +
		"--against-text-column right --split-size 256KB --max-distance 5 --keep right", 32664},
	{"eval", "eval --reference typos --text-column left --hypothesis-column right --hypothesis a=typos --hypothesis b=typos --split-size 256KB " +
		"--metric cer --costs keyboard --group-by left_size", 2 * 32664},
	{"eval-pairs", "eval --input revisions-json --split-size 2MB --metric wer --clean punctuation --edits=false", 193},
	{"repair", "repair --input broken --as json --max-distance 20", 194},
}

func (j job) args(more ...string) []string { return slices.Concat(strings.Fields(j.command), more) }

// enterHome changes to home, and puts the inputs of jobs there.
func enterHome(t *testing.T) {
	t.Helper()
	data := e2e.Data(t, "data")
	installed(t)
	t.Chdir(home)
	if _, err := os.Stat("broken"); err == nil {
		return
	}
	// Parquet is what can be split. A job's output, with the pairs kept, is such a table.
	for _, name := range []string{"typos", "revisions-text", "revisions-json", "revisions-xml"} {
		e2e.OK(t, "score", "--input", filepath.Join(data, name+".jsonl.gz"), "--max-distance", "0", "--keep", "left,right", "--output", name)
	}
	for _, side := range []string{"left", "right"} {
		e2e.OK(t, "sketch", "--input", "revisions-text", "--text-column", side, "--max-edits", "8", "--output", "sketches-"+side)
	}
	write(t, "tree-costs.yaml", read(t, filepath.Join(e2e.Root(), "examples/tree-costs.yaml")))
	writeBroken(t, filepath.Join(data, "revisions-json.jsonl.gz"))
}

// writeBroken writes JSON documents that lack a few brackets, in several files
// and without ids, so that ids are made of relative paths. One row is bad.
func writeBroken(t *testing.T, pairs string) {
	unzipped, err := gzip.NewReader(bytes.NewReader(read(t, pairs)))
	check(t, err)
	random := rand.New(rand.NewPCG(1, 2))
	files := [6][]byte{[]byte("{\"text\": null}\n")}
	for i, rows := 0, json.NewDecoder(unzipped); rows.More(); i++ {
		var pair struct{ Left string }
		check(t, rows.Decode(&pair))
		text := pair.Left
		for range i % 4 {
			at := random.IntN(len(text))
			if next := strings.IndexAny(text[at:], "[]{}"); next >= 0 {
				text = text[:at+next] + text[at+next+1:]
			}
		}
		line, err := json.Marshal(e2e.Row{"text": text})
		check(t, err)
		files[i%len(files)] = append(append(files[i%len(files)], line...), '\n')
	}
	for i, lines := range files {
		write(t, fmt.Sprintf("broken/%d.jsonl", i), lines)
	}
}

// result is all that a job's output says.
type result struct {
	rows string // with the bad ones, the clusters and the summary
	schemas.Counts
}

func resultIn(t *testing.T, folder string) result {
	t.Helper()
	r := result{rows: e2e.OK(t, "show", folder).Stdout + e2e.OK(t, "show", folder, "--errors").Stdout}
	if _, err := os.Stat(filepath.Join(folder, "_clusters")); err == nil {
		r.rows += e2e.OK(t, "show", folder, "--clusters").Stdout
	}
	if _, err := os.Stat(filepath.Join(folder, "_summary")); err == nil {
		r.rows += e2e.OK(t, "show", folder, "--summary").Stdout
	}
	if !strings.HasPrefix(folder, "gs://") {
		check(t, json.Unmarshal(read(t, filepath.Join(folder, "_SUCCESS")), &r.Counts))
		if _, err := os.Stat(filepath.Join(folder, "_staging")); err == nil {
			t.Errorf("%s still has _staging", folder)
		}
	}
	return r
}

// onDirect returns the result of a job on the direct runner.
func onDirect(t *testing.T, args ...string) result {
	t.Helper()
	out := e2e.Folder(t)
	e2e.OK(t, slices.Concat(args, []string{"--output", out})...)
	return resultIn(t, out)
}

// mustEqual compares every column of every row, their order, and the counts.
func (r result) mustEqual(t *testing.T, runner string, want result) {
	t.Helper()
	got, wanted := strings.Split(r.rows, "\n"), strings.Split(want.rows, "\n")
	for i := range min(len(got), len(wanted)) {
		if got[i] != wanted[i] {
			t.Fatalf("row %d on %s is\n%.300s\nand on direct\n%.300s", i+1, runner, got[i], wanted[i])
		}
	}
	if r.Status == nil {
		return
	}
	r.Notes, want.Notes = slices.Sorted(slices.Values(r.Notes)), slices.Sorted(slices.Values(want.Notes))
	if fmt.Sprint(r.Counts) != fmt.Sprint(want.Counts) {
		t.Fatalf("the counts on %s are %+v, and on direct %+v", runner, r.Counts, want.Counts)
	}
}

func TestSameRowsOnEveryRunner(t *testing.T) {
	needFlink(t)
	enterHome(t)
	for _, j := range jobs {
		t.Run(j.name, func(t *testing.T) {
			want := onDirect(t, j.args()...)
			if want.Rows < j.minRows {
				t.Fatalf("%d rows on direct, want at least %d", want.Rows, j.minRows)
			}

			out := e2e.Folder(t)
			e2e.Prism(t, j.args("--output", out)...).Expect(t, 0)
			resultIn(t, out).mustEqual(t, "prism", want)

			out = filepath.Join("flink-out", j.name)
			e2e.Finish(t, onFlink(t, j.args("--output", out)...)).Expect(t, 0, "submitted to flink as editbeam-")
			resultIn(t, out).mustEqual(t, "flink", want)
			if n := taskManagers(latestJob(t).readers(t)); n != 2 {
				t.Errorf("the job ran on %d task managers, want 2", n)
			}
			checkCounters(t, want.Counts)
			t.Logf("%d rows, from %v", want.Rows, want.Status)
		})
	}
}

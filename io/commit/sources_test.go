package commit

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/editbeam/editbeam/internal/fakegcs"
	"github.com/editbeam/editbeam/io/storage"
	"github.com/editbeam/editbeam/schemas"
)

// lakeJob has a tiny input file for each word, and writes the word as its one row.
// A word in capitals is a bad row instead.
type lakeJob []string

func (j lakeJob) begin(dir string, overwrite bool) (*Folder, error) {
	in := &Input{Recipe: "words", Reuse: overwrite}
	for _, word := range j {
		in.Files = append(in.Files, InputFile{storage.Object{Path: word[:len(word)-1], Size: 1, Version: int64(word[len(word)-1])}, 1})
	}
	return Begin(ctx, dir, Options{
		Manifest: schemas.Manifest{Job: "words", Fingerprint: keyOf(in.Files)}, Input: in, Overwrite: overwrite,
		Results: Table{Schema: []schemas.Field{schemas.TextField("id", schemas.Required)}},
	})
}

// run returns the words that it had to write.
func (j lakeJob) run(dir string) (written []string, err error) {
	f, err := j.begin(dir, true)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	for shard := range f.Target().Results.Shards {
		if f.Finished(shard) {
			continue
		}
		b := &schemas.Batch{Columns: make([]schemas.Column, 1)}
		for i, word := range j {
			if f.Arrangement().Shards[i] != shard {
				continue
			}
			if written = append(written, word); word == strings.ToUpper(word) {
				b.Rejects[0].AppendString(word)
				b.Rejects[1].AppendString("cause")
			} else {
				b.Columns[0].AppendString(word)
				b.Rows++
			}
		}
		s := f.Target().NewShard(shard)
		if err = s.Write(ctx, b); err == nil {
			err = s.Finish(ctx)
		}
		if s.Abort(); err != nil {
			return written, err
		}
	}
	_, err = f.Commit(ctx, nil)
	return written, err
}

func (j lakeJob) rows() string { return strings.Join(slices.Sorted(slices.Values(j)), ",") }

// mustWrite runs the job, which must compute just these words.
func (j lakeJob) mustWrite(t *testing.T, dir string, words ...string) {
	t.Helper()
	if written := must(j.run(dir)); !slices.Equal(written, words) || result(t, dir) != j.rows() {
		t.Fatalf("the job wrote %v, want %v; the folder holds %q", written, words, result(t, dir))
	}
}

// Between these, a part stays, one is replaced, one goes, one is renumbered and one
// is new; of the bad rows' parts, one stays and one goes.
var lakeBefore, lakeAfter = lakeJob{"a1", "B1", "c1", "d1", "e1", "F1"}, lakeJob{"a1", "B1", "c2", "e1", "g1"}

func TestFaultAtEveryStepOfAnIncrementalRun(t *testing.T) {
	var bucket *fakegcs.Bucket
	for name, c := range map[string]struct {
		folder func() string
		fail   sabotage
		undoes bool // also try a failure that the job survives
	}{
		"local":        {stores(t)["local"], failSteps, true},
		"gcs requests": {func() string { bucket = fakegcs.New(t); return bucket.URL }, failRequests(&bucket), false},
	} {
		t.Run(name, func(t *testing.T) {
			k := int64(1)
			for ; incrementalFaultAt(t, c.folder(), c.fail, k, true); k++ {
				if c.undoes {
					incrementalFaultAt(t, c.folder(), c.fail, k, false)
				}
			}
			if t.Logf("%d steps", k-1); k < 15 {
				t.Error("too few steps were tried")
			}
		})
	}
}

func incrementalFaultAt(t *testing.T, dir string, fail sabotage, k int64, die bool) (reached bool) {
	must(lakeBefore.run(dir))
	end := fail(k, die)
	_, err := lakeAfter.run(dir)
	reached = end()
	if got := result(t, dir); err == nil && got != lakeAfter.rows() || err != nil && got != lakeBefore.rows() && (!die || got != "") {
		t.Fatalf("step %d: the job gave %v, and the folder holds %q", k, err, got)
	}
	if err != nil { // the next job, itself cut short or refused, brings back what was there
		for _, again := range []int64{1 + k%11, 1 << 30} {
			end := fail(again, true)
			if f, err := lakeAfter.begin(dir, false); err == nil {
				f.Close()
			}
			end()
		}
		if got := result(t, dir); got != lakeBefore.rows() {
			t.Fatalf("step %d (%v): the folder holds %q after recovery", k, err, got)
		}
	}
	written := must(lakeAfter.run(dir))
	if got := result(t, dir); got != lakeAfter.rows() || len(written) > 2 {
		t.Fatalf("step %d: the rerun wrote %v, and gave %q", k, written, got)
	}
	if left := must(storage.List(ctx, storage.Join(dir, stagingName))); len(left) > 0 {
		t.Fatalf("step %d left %v", k, left)
	}
	return reached
}

func TestReusedPartsStayAndDamagedOnesAreMadeAgain(t *testing.T) {
	for _, folder := range stores(t) {
		dir := folder()
		lakeBefore.mustWrite(t, dir, lakeBefore...)
		first := must(storage.Stat(ctx, dir+"/part-00000.parquet"))
		lakeAfter.mustWrite(t, dir, "c2", "g1")
		if now := must(storage.Stat(ctx, first.Path)); now != first {
			t.Errorf("%v was written again, as %v", first, now)
		}
		must(0, storage.Remove(ctx, first))
		lakeAfter.mustWrite(t, dir, "a1")
		lakeJob{"B1"}.mustWrite(t, dir, "B1") // for the one empty part
		if m := must(ReadManifest(ctx, dir)); len(m.Files) != 1 {
			t.Errorf("a result without rows has the parts %v", m.Files)
		}
	}
}

func TestTinyFilesShareParts(t *testing.T) {
	var job lakeJob
	for i := range 640 {
		job = append(job, fmt.Sprintf("w%03d-1", i))
	}
	dir := t.TempDir()
	job.mustWrite(t, dir, job...)
	if m := must(ReadManifest(ctx, dir)); len(m.Files) != sharedShards {
		t.Errorf("%d files gave %d parts", len(job), len(m.Files))
	}
	job[25] = "w025-2"
	job.mustWrite(t, dir, job[20:30]...)
	append(job, "x1").mustWrite(t, dir, "x1")
}

// An earlier version gave each file a shard, however many there were.
func TestStoppedJobWithAShardForEachFileGoesOn(t *testing.T) {
	var job lakeJob
	for i := range manyFiles + 1 {
		job = append(job, fmt.Sprintf("w%03d-1", i))
	}
	dir := t.TempDir()
	f := must(job.begin(dir, false))
	f.Close()
	stopped := testJob{f.options.Manifest.Fingerprint, len(job)}
	f = must(stopped.begin(dir, false))
	must(0, must(stopped.attempt(f, 1)).Finish(ctx))
	f.Close()
	if written := must(job.run(dir)); len(written) != len(job)-1 || slices.Contains(written, job[1]) {
		t.Errorf("the job wrote %v", written)
	}
}

// The golden folder is never written again: every later version must reuse its parts.
func TestGoldenSources(t *testing.T) {
	const golden = "../../tests/golden/sources-v1"
	dir := t.TempDir()
	must(0, os.CopyFS(dir, os.DirFS(golden)))
	lakeAfter.mustWrite(t, dir, "c2", "g1")

	for _, edit := range [][2]string{{`"version": 1`, `"version": 2`}, {`"recipe": "`, `"recipe": "x`}, {`"parts": 1`, `"parts": 9`}, {`"parts": 1`, `"parts": 0`}} {
		path := dir + "/" + schemas.ManifestName
		must(0, os.WriteFile(path, []byte(strings.Replace(string(must(os.ReadFile(path))), edit[0], edit[1], 1)), 0o666))
		lakeAfter.mustWrite(t, dir, lakeAfter...)
	}
}

package commit

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/editbeam/editbeam/internal/fakegcs"
	"github.com/editbeam/editbeam/internal/usage"
	"github.com/editbeam/editbeam/io/internal/parquet"
	"github.com/editbeam/editbeam/io/storage"
	"github.com/editbeam/editbeam/schemas"
)

var ctx = context.Background()

// testJob writes one row for each shard, which says whose it is, and one bad row.
type testJob struct {
	name   string
	shards int
}

var oldJob, newJob = testJob{"old", 3}, testJob{"new", 2}

func (j testJob) begin(dir string, overwrite bool) (*Folder, error) {
	return Begin(ctx, dir, Options{
		Manifest:  schemas.Manifest{Job: j.name, Fingerprint: j.name},
		Results:   Table{[]schemas.Field{schemas.TextField("id", schemas.Required)}, j.shards},
		Overwrite: overwrite,
	})
}

func (j testJob) attempt(f *Folder, shard int) (*Shard, error) {
	b := &schemas.Batch{Rows: 1, Columns: make([]schemas.Column, 1), Counts: schemas.Counts{Rows: 1}}
	b.Columns[0].AppendString(fmt.Sprint(j.name, shard))
	if b.Counts.AddStatus("good", 1); shard == 0 {
		b.Rejects[0].AppendString(j.name + " bad")
		b.Rejects[1].AppendString("cause")
	}
	s := f.Target().NewShard(shard)
	return s, s.Write(ctx, b)
}

// run returns how many shards it had to write.
func (j testJob) run(dir string, overwrite bool) (written int, err error) {
	f, err := j.begin(dir, overwrite)
	if err != nil {
		return 0, err
	}
	defer f.Close()
	for shard := range j.shards {
		if f.Finished(shard) {
			continue
		}
		s, err := j.attempt(f, shard)
		if written++; err == nil {
			err = s.Finish(ctx)
		}
		if s.Abort(); err != nil {
			return written, err
		}
	}
	_, err = f.Commit(ctx, nil)
	return written, err
}

func (j testJob) rows() string {
	rows := []string{j.name + " bad"}
	for shard := range j.shards {
		rows = append(rows, fmt.Sprint(j.name, shard))
	}
	return strings.Join(rows, ",")
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// result returns the rows that a reader's glob finds, or "" if there is no
// manifest. A manifest must list just those files.
func result(t *testing.T, dir string) string {
	t.Helper()
	m, err := ReadManifest(ctx, dir)
	if err != nil {
		return ""
	}
	parts := must(listParts(ctx, dir))
	if _, err := Files(ctx, dir, m.Parts()); err != nil || len(parts) != len(m.Parts()) {
		t.Fatalf("the manifest lists %v and the folder has %v: %v", m.Parts(), parts, err)
	}
	var rows []string
	for _, part := range parts {
		f := must(storage.Open(ctx, part))
		file, columns := must(parquet.Open(f, f.Size())), make([]schemas.Column, 1)
		for row := range must(file.NewReader([]int{0}, 0, file.Rows).Read(columns, 100, 1000)) {
			rows = append(rows, string(columns[0].Bytes(row)))
		}
		f.Close()
	}
	slices.Sort(rows)
	return strings.Join(rows, ",")
}

func stores(t *testing.T) map[string]func() string {
	return map[string]func() string{
		"local": func() string { return t.TempDir() + "/out" },
		"gcs":   func() string { return fakegcs.New(t).URL + "/out" },
	}
}

// sabotage makes the k'th step of a job fail, or all from that one on, as if
// the job had died. It returns a function that ends this, and tells whether the
// job got that far.
type sabotage func(k int64, die bool) (end func() bool)

func failSteps(k int64, die bool) func() bool {
	var steps atomic.Int64
	step = func(name string) error {
		if n := steps.Add(1); n == k || n > k && die {
			return errors.New("sabotaged: " + name)
		}
		return nil
	}
	return func() bool {
		step = func(string) error { return nil }
		return steps.Load() >= k
	}
}

// failRequests is finer than failSteps, and takes in the writing of shards. The
// lock is spared, or each run would have to wait out its lease.
func failRequests(current **fakegcs.Bucket) sabotage {
	return func(k int64, die bool) func() bool {
		var requests atomic.Int64
		bucket := *current
		bucket.Inject(func(r *http.Request) fakegcs.Fault {
			if strings.Contains(r.URL.String(), "%2Flock") || !strings.Contains(r.URL.Path, "/o") {
				return fakegcs.None
			}
			if n := requests.Add(1); n == k || n > k && die {
				return http.StatusForbidden
			}
			return fakegcs.None
		})
		return func() bool {
			bucket.Inject(nil)
			return requests.Load() >= k
		}
	}
}

func TestFaultAtEveryStep(t *testing.T) {
	folders := stores(t)
	var bucket *fakegcs.Bucket
	for name, c := range map[string]struct {
		folder   func() string
		sabotage sabotage
	}{
		"local":        {folders["local"], failSteps},
		"gcs":          {folders["gcs"], failSteps},
		"gcs requests": {func() string { bucket = fakegcs.New(t); return bucket.URL }, failRequests(&bucket)},
	} {
		for _, overwrite := range []bool{false, true} {
			for _, die := range []bool{false, true} {
				t.Run(fmt.Sprintf("%s/overwrite=%v/die=%v", name, overwrite, die), func(t *testing.T) {
					k := int64(1)
					for ; faultAt(t, c.folder(), c.sabotage, k, overwrite, die); k++ {
					}
					if t.Logf("%d steps", k-1); k < 10 {
						t.Error("too few steps were tried")
					}
				})
			}
		}
	}
}

func faultAt(t *testing.T, dir string, fail sabotage, k int64, overwrite, die bool) (reached bool) {
	before := ""
	if overwrite {
		must(oldJob.run(dir, false))
		before = oldJob.rows()
	}
	end := fail(k, die)
	_, err := newJob.run(dir, overwrite)
	reached = end()
	got := result(t, dir)
	switch {
	case err == nil && got != newJob.rows(), err != nil && got != before && (!die || got != ""):
		t.Fatalf("step %d: the job gave %v, and the folder holds %q", k, err, got)
	case err == nil:
		if Tidy(ctx, dir); result(t, dir) != got {
			t.Fatalf("step %d: tidying changed the result", k)
		}
	default:
		// The next job, itself cut short or refused, brings back what was there.
		for _, again := range []int64{1 + k%7, 1 << 30} {
			end := fail(again, true)
			if f, err := newJob.begin(dir, false); err == nil {
				f.Close()
			}
			end()
		}
		if got := result(t, dir); got != before {
			t.Fatalf("step %d (%v): the folder holds %q after recovery", k, err, got)
		}
		written := must(newJob.run(dir, overwrite))
		if got := result(t, dir); got != newJob.rows() || written > 0 && strings.Contains(err.Error(), "sabotaged") {
			t.Fatalf("step %d: the rerun wrote %d shards, and gave %q", k, written, got)
		}
	}
	if left := must(storage.List(ctx, storage.Join(dir, stagingName))); len(left) > 0 {
		t.Fatalf("step %d left %v", k, left)
	}
	return reached
}

func TestRepeatedAndAbandonedAttemptsCountOnce(t *testing.T) {
	for name, folder := range stores(t) {
		dir := folder()
		f := must(oldJob.begin(dir, false))
		var group sync.WaitGroup
		for i := range 4 * oldJob.shards {
			group.Go(func() {
				if s := must(oldJob.attempt(f, i%oldJob.shards)); i < oldJob.shards {
					s.Abort()
				} else if err := s.Finish(ctx); err != nil {
					t.Error(err)
				}
			})
		}
		group.Wait()
		m := must(f.Commit(ctx, nil))
		if f.Close(); result(t, dir) != oldJob.rows() || m.Rows != 3 {
			t.Errorf("%s: %d rows: %s", name, m.Rows, result(t, dir))
		}
	}
}

func TestOnlyIntactShardsOfTheSameJobAreReused(t *testing.T) {
	for name, folder := range stores(t) {
		dir := folder()
		stop := func(j testJob, shards ...int) {
			f := must(j.begin(dir, false))
			defer f.Close()
			for _, shard := range shards {
				must(0, must(j.attempt(f, shard)).Finish(ctx))
			}
			if _, err := f.Commit(ctx, nil); err == nil || !strings.Contains(err.Error(), "every worker must see") {
				t.Errorf("%s: a commit that lacks a shard gave %v", name, err)
			}
		}
		stop(newJob, 0)
		stop(oldJob, 1, 2)
		for _, file := range must(storage.List(ctx, storage.Join(dir, stagingName, "old"))) {
			if strings.HasPrefix(storage.Base(file.Path), "1-") {
				must(0, storage.Remove(ctx, file))
			}
		}
		if written := must(oldJob.run(dir, false)); written != 2 || result(t, dir) != oldJob.rows() {
			t.Errorf("%s: wrote %d shards: %s", name, written, result(t, dir))
		}
	}
}

// A job that has been stalled past its lease finds another's result in its place.
func TestJobThatLostItsLockPublishesNothing(t *testing.T) {
	for name, folder := range stores(t) {
		for _, at := range []string{"", "put ", "part-00001", schemas.ManifestName} {
			dir := folder()
			var rival atomic.Bool
			takeOver := func() {
				must(0, storage.Remove(ctx, must(storage.Stat(ctx, storage.Join(dir, stagingName, lockName)))))
				must(newJob.run(dir, true))
			}
			f := must(oldJob.begin(dir, false))
			for shard := range oldJob.shards {
				must(0, must(oldJob.attempt(f, shard)).Finish(ctx))
			}
			step = func(name string) error {
				if at != "" && strings.Contains(name, at) && !rival.Swap(true) {
					takeOver()
				}
				return nil
			}
			if at == "" {
				takeOver()
			}
			_, err := f.Commit(ctx, nil)
			f.Close()
			step = func(string) error { return nil }
			if got := result(t, dir); err == nil || got != newJob.rows() {
				t.Errorf("%s, stalled at %q: %v, and the folder holds %q", name, at, err, got)
			}
		}
	}
}

func TestWorkerOfAnEndedRunFinishesNothing(t *testing.T) {
	for name, folder := range stores(t) {
		dir := folder()
		ended := must(oldJob.begin(dir, false))
		late := must(oldJob.attempt(ended, 1))
		ended.Close()
		must(0, late.Finish(ctx))
		if !must(ended.Target().Ended(ctx)) || must(oldJob.run(dir, false)) != oldJob.shards {
			t.Errorf("%s: its shard was reused", name)
		}
	}
}

func TestOtherFilesAreNeverReplaced(t *testing.T) {
	for name, folder := range stores(t) {
		dir := folder()
		must(0, storage.Put(ctx, storage.Join(dir, "notes.txt"), []byte("mine")))
		if _, err := oldJob.run(dir, false); !usage.Is(err) {
			t.Errorf("%s: got %v", name, err)
		}
		must(oldJob.run(dir, true))
		if _, err := newJob.run(dir, false); !usage.Is(err) || result(t, dir) != oldJob.rows() {
			t.Errorf("%s: got %v", name, err)
		}
		must(newJob.run(dir, true))
		if got := must(storage.ReadFile(ctx, storage.Join(dir, "notes.txt"), 9)); string(got) != "mine" {
			t.Errorf("%s: got %q", name, got)
		}
	}
}

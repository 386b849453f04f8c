package pipelines

import (
	"bytes"
	"context"
	"encoding/json"
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/editbeam/editbeam/internal/fakegcs"
	"github.com/editbeam/editbeam/io/commit"
	"github.com/editbeam/editbeam/io/storage"
	"github.com/editbeam/editbeam/kernels/search"
)

var histories = flag.Uint64("histories", 6, "how many histories of a lake to try on each store")

// nightlyJob is an incremental job, which can be handed to another process.
type nightlyJob struct {
	Lake, Output string
	Search       bool // its bad rows have parts of their own, and a file may give no rows
	SplitBytes   int64
}

func (j nightlyJob) run(ctx context.Context) (*Summary, error) {
	c := Config{Inputs: []string{j.Lake}, Keep: []string{"day"}, Output: j.Output, Overwrite: true, SkipExisting: true, SplitBytes: j.SplitBytes}
	if j.Search {
		return Search(ctx, c, SearchOptions{Patterns: []string{"aaa"}, TextColumn: "left", Search: search.Options{MaxDistance: new(0.0)}})
	}
	return Score(ctx, c, ScoreOptions{})
}

// result returns the rows, the bad rows and the counts in the job's folder, which
// must have just the parts that its manifest lists.
func (j nightlyJob) result(t *testing.T) string {
	t.Helper()
	var out bytes.Buffer
	for _, errors := range []bool{false, true} {
		if err := Show(t.Context(), j.Output, ShowOptions{Display: Display{Writer: &out}, Errors: errors}); err != nil {
			t.Fatal(err)
		}
	}
	m := must(commit.ReadManifest(t.Context(), j.Output))
	files := slices.Concat(must(storage.List(t.Context(), j.Output)), must(storage.List(t.Context(), j.Output+"/_errors")))
	files = slices.DeleteFunc(files, func(f storage.Object) bool { return !strings.HasSuffix(f.Path, ".parquet") })
	if len(files) != len(m.Parts()) || len(m.Files) == 0 {
		t.Fatalf("the folder has %v, and the manifest lists %v", files, m.Parts())
	}
	return fmt.Sprintf("%s%+v", &out, m.Counts)
}

const victimVariable = "EDITBEAM_TEST_VICTIM"

// TestVictim is the process that kill starts.
func TestVictim(t *testing.T) {
	var j nightlyJob
	if json.Unmarshal([]byte(os.Getenv(victimVariable)), &j) != nil {
		t.Skip("only for TestHistoriesEndInAFullRunsResult to start")
	}
	fmt.Println("ready")
	must(j.run(t.Context()))
}

// kill runs the job in another process, sends that SIGKILL after a delay, and
// reports whether it was still at work.
func (j nightlyJob) kill(t *testing.T, delay time.Duration) bool {
	cmd := exec.Command(os.Args[0], "-test.run=^TestVictim$")
	cmd.Env, cmd.Stderr = append(os.Environ(), victimVariable+"="+string(must(json.Marshal(j)))), os.Stderr
	ready := must(cmd.StdoutPipe())
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	must(ready.Read(make([]byte, 1)))
	time.Sleep(delay)
	_ = cmd.Process.Kill() // it may have ended
	_ = cmd.Wait()
	if cmd.ProcessState.ExitCode() > 0 {
		t.Fatal("the job failed before it was killed")
	}
	return !cmd.ProcessState.Success()
}

// lake is a partitioned folder that changes at random.
type lake struct {
	t      *testing.T
	dir    string
	random *rand.Rand
	clock  int64

	// unchanged tells of each file whether it is as the last finished job saw it.
	unchanged map[string]bool
}

func (l *lake) write(name string) {
	var lines strings.Builder
	word := func() string { return strings.Repeat("a", l.random.IntN(4)) + "b" }
	for range 1 + l.random.IntN(1<<l.random.IntN(4)) {
		fmt.Fprintf(&lines, "{\"left\": %q, \"right\": %q}\n", word(), word())
		if l.random.IntN(8) == 0 {
			lines.WriteString("{\"left\": null}\n")
		}
	}
	path := l.dir + "/" + name
	if strings.HasPrefix(path, "gs://") {
		l.remove(name)
	} else {
		l.clock++ // two writes can fall within one tick of the file system's clock
		defer func() { must(0, os.Chtimes(path, time.Time{}, time.Unix(l.clock, 0))) }()
		must(0, os.MkdirAll(filepath.Dir(path), 0o777))
		must(0, os.RemoveAll(path))
	}
	must(0, storage.Put(l.t.Context(), path, []byte(lines.String())))
	l.unchanged[name] = false
}

func (l *lake) remove(name string) {
	if _, there := l.unchanged[name]; there {
		must(0, storage.Remove(l.t.Context(), must(storage.Stat(l.t.Context(), l.dir+"/"+name))))
		delete(l.unchanged, name)
	}
}

func (l *lake) add() {
	l.write(fmt.Sprintf("day=%02d/%d.jsonl", l.random.IntN(30), l.random.IntN(1000)))
}

func (l *lake) change() {
	for range 1 + l.random.IntN(3) {
		names := slices.Sorted(maps.Keys(l.unchanged))
		switch name, kind := names[l.random.IntN(len(names))], l.random.IntN(3); {
		case kind == 0:
			l.write(name)
		case kind == 1 && len(names) > 1:
			l.remove(name)
		default:
			l.add()
		}
	}
}

func TestHistoriesEndInAFullRunsResult(t *testing.T) {
	for store, folder := range map[string]func() string{"local": t.TempDir, "gcs": func() string { return fakegcs.New(t).URL }} {
		t.Run(store, func(t *testing.T) {
			seen := map[string]int{}
			for seed := range *histories {
				liveHistory(t, seed, folder(), seen)
			}
			if t.Log(seen); seen["kills"] == 0 || seen["reused files"] == 0 {
				t.Errorf("nothing was killed, or nothing reused")
			}
		})
	}
}

func liveHistory(t *testing.T, seed uint64, root string, seen map[string]int) {
	random := rand.New(rand.NewPCG(seed, 0))
	l := &lake{t: t, dir: root + "/lake", random: random, unchanged: map[string]bool{}}
	files, sharesShards := 1+random.IntN(8), seed%10 == 5
	job := nightlyJob{Lake: l.dir, Output: root + "/out", Search: random.IntN(2) == 0, SplitBytes: 100 * random.Int64N(2)}
	if sharesShards {
		files, job.SplitBytes = 140, 0
	}
	for len(l.unchanged) < files {
		l.add()
	}
	span := 20 * time.Millisecond // what a job is thought to take
	for night := range 4 {
		// The lake may change again between a job that was killed and the next.
		for range random.IntN(3) {
			l.change()
			if job.kill(t, time.Duration(random.Float64()*1.5*float64(span))) {
				seen["kills"]++
			}
			if _, err := commit.ReadManifest(t.Context(), job.Output); err != nil && night > 0 {
				seen["kills within a commit"]++
			}
		}
		if random.IntN(3) > 0 {
			l.change()
		}
		summary, err := job.run(t.Context())
		if err != nil {
			t.Fatalf("seed %d, night %d: %v", seed, night, err)
		}
		full := job
		full.Output = t.TempDir()
		must(full.run(t.Context()))
		if got, want := job.result(t), full.result(t); got != want {
			t.Fatalf("seed %d, night %d: the folder holds\n%s\nand a full run gives\n%s", seed, night, got, want)
		}

		unchanged := 0
		for name, same := range l.unchanged {
			if l.unchanged[name] = true; same {
				unchanged++
			}
		}
		if summary.Skipped {
			continue
		}
		if summary.Rows == 0 { // one file may be read again, for the empty part
			unchanged--
		}
		if summary.ReusedFiles < unchanged && (!sharesShards || summary.ReusedFiles < unchanged*3/4) {
			t.Fatalf("seed %d, night %d: %d files are unchanged, and %d were reused", seed, night, unchanged, summary.ReusedFiles)
		}
		seen["reused files"] += summary.ReusedFiles
		span = summary.Elapsed
	}
}

package tests

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"math/rand/v2"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/editbeam/editbeam/internal/e2e"
	"github.com/editbeam/editbeam/internal/fakegcs"
	"github.com/editbeam/editbeam/io/commit"
	"github.com/editbeam/editbeam/io/storage"
)

// folderDigest sums up the parts that a reader's glob finds, or returns "" if
// the folder has no manifest.
func folderDigest(t *testing.T, dir string) string {
	t.Helper()
	if _, err := commit.ReadManifest(t.Context(), dir); err != nil {
		return ""
	}
	files, err := storage.Find(t.Context(), []string{dir + "/*.parquet"}, "")
	sum := sha256.New()
	for _, file := range files {
		var data []byte
		if data, err = storage.ReadFile(t.Context(), file.Path, 1<<30); err == nil {
			sum.Write(data)
		}
	}
	if err != nil {
		t.Fatal(err)
	}
	return fmt.Sprintf("%d parts, %x", len(files), sum.Sum(nil))
}

func TestKilledJobsLoseAndRepeatNothing(t *testing.T) {
	kills := 100
	if testing.Short() {
		kills = 10
	}
	corpus := shardedCorpus(t, 12, 300)
	oldJob, newJob := []string{"score", "-i", corpus + "/0*.csv"}, []string{"score", "-i", corpus, "--edits", "--overwrite"}
	for name, folder := range map[string]func() string{
		"local": func() string { return e2e.Folder(t) },
		"gcs":   func() string { return fakegcs.New(t).URL + "/out" },
	} {
		t.Run(name, func(t *testing.T) {
			out := folder()
			e2e.OK(t, append(oldJob, "-o", out)...)
			old, start := folderDigest(t, out), time.Now()
			e2e.OK(t, append(newJob, "-o", out)...)
			span, want := time.Since(start), folderDigest(t, out)
			outcomes := make(map[string]int)
			for killed, i := 0, 0; killed < kills; i++ {
				out, before := folder(), ""
				if i%2 == 1 {
					e2e.OK(t, append(oldJob, "-o", out)...)
					before = old
				}
				cmd := exec.Command(e2e.Binary(t), append(newJob, "-o", out)...)
				if err := cmd.Start(); err != nil {
					t.Fatal(err)
				}
				// The moments are drawn to fall within the job, however fast the machine is now.
				time.Sleep(span/5 + rand.N(span))
				if _ = cmd.Process.Kill(); cmd.Wait() == nil {
					span -= span / 10
				} else {
					killed, span = killed+1, span+span/50
				}
				got := folderDigest(t, out)
				if got != before && got != want && got != "" {
					t.Fatalf("after the kill the folder holds %s", got)
				}
				if got == "" && before != "" { // a job that may not overwrite brings the result back
					e2e.Run(t, append(oldJob, "-o", out)...).Expect(t, 2, "holds a result")
					if outcomes["restored"]++; folderDigest(t, out) != before {
						t.Fatal("the previous result is lost")
					}
				}
				rerun := e2e.OK(t, append(newJob, "-o", out, "--skip-existing")...)
				for _, outcome := range []string{"reused", "already complete"} {
					outcomes[outcome] += strings.Count(rerun.Stderr, outcome)
				}
				if left, _ := storage.List(t.Context(), out+"/_staging"); folderDigest(t, out) != want || len(left) > 1 {
					t.Fatalf("the rerun gave %s, and left %v", folderDigest(t, out), left)
				}
			}
			if t.Log(outcomes); outcomes["reused"] == 0 && !testing.Short() {
				t.Error("no kill came in mid-job")
			}
		})
	}
}

// startStalled starts a job whose seventh input does not come until release is
// called, and returns once it has finished a shard.
func startStalled(t *testing.T, out string) (job []string, cmd *exec.Cmd, release func()) {
	bucket, gate := fakegcs.New(t), make(chan struct{})
	for i := range 9 {
		bucket.Put(fmt.Sprintf("in/%d.csv", i), fmt.Appendf(nil, "left,right\n%d,\n", i))
	}
	bucket.Inject(func(r *http.Request) fakegcs.Fault {
		if _, err := os.Stat(out + "/_staging"); err == nil && strings.HasSuffix(r.URL.Path, "6.csv") {
			<-gate
		}
		return fakegcs.None
	})
	job = []string{"score", "-i", bucket.URL + "/in", "-o", out, "--workers", "2"}
	cmd = exec.Command(e2e.Binary(t), job...)
	cmd.Stderr = new(bytes.Buffer)
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	release = sync.OnceFunc(func() { close(gate) })
	t.Cleanup(func() { release(); _ = cmd.Process.Kill() })
	for start := time.Now(); time.Since(start) < time.Minute; time.Sleep(5 * time.Millisecond) {
		if receipts, _ := filepath.Glob(out + "/_staging/*/*.receipt"); len(receipts) > 0 {
			return job, cmd, release
		}
	}
	t.Fatal("no shard was finished")
	return nil, nil, nil
}

func TestInterruptedJobResumes(t *testing.T) {
	for _, changed := range []bool{false, true} {
		out := e2e.Folder(t)
		job, cmd, release := startStalled(t, out)
		e2e.Run(t, "score", "-i", exampleCorpus, "-o", out, "--overwrite").Expect(t, 2, "another job is writing")
		_ = cmd.Process.Signal(os.Interrupt)
		if _ = cmd.Wait(); cmd.ProcessState.ExitCode() != 1 || !strings.Contains(fmt.Sprint(cmd.Stderr), "interrupted") {
			t.Fatalf("%v: %s", cmd.ProcessState, cmd.Stderr)
		}
		if release(); changed {
			job = append(job, "--unit", "byte")
		}
		if r := e2e.OK(t, job...); strings.Contains(r.Stderr, "shards from an earlier run") == changed || len(e2e.OK(t, "show", out).Rows(t)) != 9 {
			t.Errorf("with settings changed = %v:\n%s", changed, r.Stderr)
		}
	}
}

func TestJobOnAFlakyBucket(t *testing.T) {
	bucket, corpus := fakegcs.New(t), shardedCorpus(t, 10, 200)
	e2e.OK(t, "score", "-i", corpus, "--keep", "left,right", "-o", bucket.URL+"/pairs")
	costs, _ := os.ReadFile(exampleCosts)
	job := []string{"score", "-i", bucket.URL + "/p*/**/*.parquet", "--costs", bucket.Put("costs.yaml", costs), "--edits"}
	want := e2e.OK(t, job...).Stdout
	injected := bucket.Flaky(5)
	for range 2 {
		e2e.OK(t, append(job, "-o", bucket.URL+"/out", "--overwrite")...)
	}
	if got := e2e.OK(t, "show", bucket.URL+"/out").Stdout; got != want || strings.Count(got, "\n") != 2000 || injected.Load() < 50 {
		t.Errorf("%d bytes of %d, after %d faults", len(got), len(want), injected.Load())
	}
}

func TestOnlyTheNeededColumnsAreDownloaded(t *testing.T) {
	bucket, text := fakegcs.New(t), []byte("left,right,bulk\n")
	for i := range 100_000 {
		text = fmt.Appendf(text, "%d,%d,%x\n", i, i+1, sha256.Sum256(text[len(text)-16:]))
	}
	e2e.OK(t, "score", "-i", bucket.PutGzipped("in.csv", text), "--keep", "left,bulk,right", "--id-column", "left", "-o", bucket.URL+"/wide")
	file, err := storage.Stat(t.Context(), bucket.URL+"/wide/part-00000.parquet")
	bucket.Downloaded.Store(0)
	bucket.Requests.Store(0)
	e2e.OK(t, "score", "-i", file.Path).Expect(t, 0, "100,000 within")
	if got := bucket.Downloaded.Load(); err != nil || got > file.Size/4 || bucket.Requests.Load() > 15 {
		t.Errorf("%d bytes of %d in %d requests: %v", got, file.Size, bucket.Requests.Load(), err)
	}
}

func TestDeniedBucket(t *testing.T) {
	bucket := fakegcs.New(t)
	job := []string{"score", "-i", exampleCorpus, "-o", bucket.URL + "/out", "--overwrite"}
	e2e.OK(t, job...)
	want := folderDigest(t, bucket.URL+"/out")
	for _, denied := range []string{"", ".shard", "rewriteTo"} {
		bucket.Inject(func(r *http.Request) fakegcs.Fault {
			if strings.Contains(r.URL.String(), denied) {
				return http.StatusForbidden
			}
			return fakegcs.None
		})
		e2e.Run(t, append(job, "--edits")...).Expect(t, 1, bucket.URL+"/out/", "permission denied (403)")
		if denied == "" {
			e2e.Run(t, "score", "-i", bucket.URL+"/out").Expect(t, 1, "permission denied (403)")
		}
		if bucket.Inject(nil); folderDigest(t, bucket.URL+"/out") != want {
			t.Errorf("denying %q destroyed the result", denied)
		}
	}
	e2e.Run(t, "score", "-i", exampleCorpus, "-o", "gs://absent/out").Expect(t, 1, "gs://absent/out", "no such bucket")
}

func TestFullDisk(t *testing.T) {
	disk := t.TempDir()
	onSmallDisk := func(script string, args ...string) *exec.Cmd {
		return exec.Command("unshare", slices.Concat([]string{"-rm", "sh", "-c", `mount -t tmpfs -o size=200k none "$0" && ` + script, disk}, args)...)
	}
	if out, err := onSmallDisk("true").CombinedOutput(); err != nil {
		t.Skipf("no small disk can be mounted: %v: %s", err, out)
	}
	r := e2e.Finish(t, onSmallDisk(`"$1" score -qi "$2" -o "$0/out" && {
		"$1" score -i "$3" --keep left,right -o "$0/out" --overwrite; status=$?; "$1" show "$0/out"; exit $status; }`,
		e2e.Binary(t), exampleCorpus, shardedCorpus(t, 2, 5000))).Expect(t, 1, disk, "no space left on device")
	if len(r.Rows(t)) != 8 {
		t.Errorf("the previous result is now\n%s", r.Stdout)
	}
	e2e.Finish(t, onSmallDisk(`"$1" score -i "$2" > "$0/rows"`, e2e.Binary(t), shardedCorpus(t, 1, 5000))).Expect(t, 1, "no space left on device")
}

func TestTinyFilesShareParts(t *testing.T) {
	dir, out := t.TempDir(), e2e.Folder(t)
	for i := range 640 {
		if err := os.WriteFile(filepath.Join(dir, fmt.Sprintf("%03d.csv", i)), fmt.Appendf(nil, "id,left,right\n%d,a,b\n", i), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	e2e.OK(t, "score", "-i", dir, "-o", out)
	if got := folderDigest(t, out); !strings.HasPrefix(got, "64 parts") {
		t.Errorf("640 files gave %s", got)
	}
	if e2e.OK(t, "show", out).Stdout != e2e.OK(t, "score", "-i", dir).Stdout {
		t.Error("the folder's rows are not those that are printed")
	}
}

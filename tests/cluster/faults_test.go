package cluster

import (
	"bytes"
	"debug/buildinfo"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"github.com/editbeam/editbeam/internal/e2e"
)

// The long job takes some seconds, and has a shard for each of its files.
const longShards = 24

var longJob = job{command: "score --input long --max-distance 100 --edits"}

var longResult result

// startLong starts the long job on Flink, and returns when it has finished some shards.
func startLong(t *testing.T, out string) (driver *os.Process, wait func() e2e.Result) {
	needFlink(t)
	enterHome(t)
	if longResult.rows == "" {
		pairs := read(t, e2e.Data(t, "data/revisions-text.jsonl.gz"))
		for i := range longShards {
			write(t, fmt.Sprintf("long/%02d.jsonl.gz", i), pairs)
		}
		longResult = onDirect(t, longJob.args()...)
	}
	cmd := onFlink(t, longJob.args("--output", out)...)
	wait = background(t, cmd)
	eventually(t, "some shards are finished", func() bool { return receipts(t, out) >= 4 })
	checkLoopback(t) // now, because a running job opens more ports
	return cmd.Process, wait
}

func receipts(t *testing.T, out string) int {
	files, err := filepath.Glob(filepath.Join(out, "_staging", "*", "*.receipt"))
	check(t, err)
	return len(files)
}

func TestKillingATaskManager(t *testing.T) {
	out := e2e.Folder(t)
	_, wait := startLong(t, out)
	e2e.Finish(t, clusterScript("kill", "taskmanager-1")).Expect(t, 0)
	finished := receipts(t, out)
	if finished == 0 || finished == longShards {
		t.Fatal("the job was over before the kill")
	}
	wait().Expect(t, 0)
	resultIn(t, out).mustEqual(t, "flink", longResult)

	readers := latestJob(t).readers(t)
	if taskManagers(readers) != 1 || !slices.ContainsFunc(readers, subtask.retried) {
		t.Errorf("the work was not tried again on the other task manager: %+v", readers)
	}
	t.Logf("killed after %d of %d shards; %d rows", finished, longShards, longResult.Rows)
}

// The system kills a worker in this way when memory runs out.
func TestKillingAWorker(t *testing.T) {
	out := e2e.Folder(t)
	_, wait := startLong(t, out)
	commands, err := filepath.Glob("/proc/*/cmdline")
	check(t, err)
	i := slices.IndexFunc(commands, func(path string) bool {
		command, _ := os.ReadFile(path) // a process may have ended
		return bytes.HasPrefix(command, []byte(installed(t)+"\x00--id="))
	})
	if i < 0 {
		t.Fatal("the installed binary is not running as a worker")
	}
	pid, err := strconv.Atoi(filepath.Base(filepath.Dir(commands[i])))
	check(t, err)
	check(t, syscall.Kill(pid, syscall.SIGKILL))
	wait().Expect(t, 0)
	resultIn(t, out).mustEqual(t, "flink", longResult)
	if readers := latestJob(t).readers(t); !slices.ContainsFunc(readers, subtask.retried) {
		t.Errorf("no work was tried again: %+v", readers)
	}
}

func TestInterruptStopsTheWorkers(t *testing.T) {
	out := e2e.Folder(t)
	driver, wait := startLong(t, out)
	check(t, driver.Signal(os.Interrupt))
	wait().Expect(t, 1, "interrupted")
	eventually(t, "Flink is idle", func() bool { return latestJob(t).State != "RUNNING" })
	if finished := receipts(t, out); finished == longShards {
		t.Errorf("the workers went on to finish all %d shards", finished)
	}
	// Any runner goes on from there.
	e2e.OK(t, longJob.args("--output", out)...).Expect(t, 0, "reused")
	resultIn(t, out).mustEqual(t, "flink and then direct", longResult)
}

func TestRerunBesideTheJobOfAKilledDriver(t *testing.T) {
	out := e2e.Folder(t)
	driver, wait := startLong(t, out)
	orphan := latestJob(t)
	check(t, driver.Kill())
	wait()
	e2e.Finish(t, onFlink(t, longJob.args("--output", out)...)).Expect(t, 0, "reused")
	eventually(t, "the first job has ended", func() bool {
		askFlink(t, "/jobs/"+orphan.ID, &orphan)
		return orphan.State != "RUNNING"
	})
	resultIn(t, out).mustEqual(t, "flink", longResult)
}

func TestFailuresNameTheirCause(t *testing.T) {
	needFlink(t)
	in := e2e.JSONL(t, e2e.Row{"left": "a", "right": "b"}, e2e.Row{"left": "a", "right": nil})
	for want, flags := range map[string][]string{
		"more bad rows than the 0 that --max-errors allows": {"--max-errors", "0"},
		"every worker must be able to run /no/such":         {"--beam", "environment_config=/no/such"},
		"a worker is another version of editbeam":           {"--beam", "environment_config=" + otherVersion(t)},
	} {
		out := e2e.Folder(t)
		args := append([]string{"score", "--input", in, "--output", out, "--quiet"}, flags...)
		if r := e2e.Finish(t, onFlink(t, args...)).Expect(t, 1, want); strings.Count(r.Stderr, "\n") != 1 {
			t.Errorf("the message is not one line:\n%s", r.Stderr)
		}
		if _, err := os.Stat(filepath.Join(out, "_SUCCESS")); err == nil {
			t.Errorf("%v: the failed job has a _SUCCESS", flags)
		}
	}
	e2e.Finish(t, onFlink(t, "score", "--input", in, "--output", e2e.Folder(t), "--beam", "max_bundel_size=1")).Expect(t, 2, `did you mean "max_bundle_size"`)
}

// otherVersion returns a copy of the binary with another version stamped in it.
func otherVersion(t *testing.T) string {
	info, err := buildinfo.ReadFile(installed(t))
	check(t, err)
	stamp := "mod\t" + info.Main.Path + "\t"
	path := filepath.Join(t.TempDir(), "editbeam")
	write(t, path, bytes.ReplaceAll(read(t, installed(t)), []byte(stamp+info.Main.Version[:1]), []byte(stamp+"x")))
	return path
}

// checkLoopback checks every listening socket of the network that ./run has made.
func checkLoopback(t *testing.T) {
	t.Helper()
	listening := 0
	for line := range strings.Lines(string(read(t, "/proc/net/tcp")) + string(read(t, "/proc/net/tcp6"))) {
		const listen, loopback = "0A", "0100007F:"
		if fields := strings.Fields(line); fields[3] == listen {
			if listening++; !strings.Contains(fields[1], loopback) {
				t.Errorf("something listens on %s", fields[1])
			}
		}
	}
	if listening < 4 {
		t.Errorf("found only %d listening sockets", listening)
	}
}

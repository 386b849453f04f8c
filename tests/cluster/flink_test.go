// Package cluster tests editbeam on a real Flink, and the recipes under deploy/.
// The tests that need Flink are skipped unless the script ./run starts them.
package cluster

import (
	"bytes"
	"encoding/json"
	"fmt"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/editbeam/editbeam/internal/e2e"
)

const (
	endpoint = "127.0.0.1:8099"
	restAPI  = "http://127.0.0.1:8081"
)

// home holds the installed binary, the inputs and the cluster's logs.
var home string

func TestMain(m *testing.M) {
	var err error
	if home, err = os.MkdirTemp("", "editbeam-cluster-"); err != nil {
		panic(err)
	}
	status := m.Run()
	if _, err := os.Stat(filepath.Join(home, "flink")); err == nil {
		if out, err := clusterScript("down").CombinedOutput(); err != nil {
			fmt.Printf("cluster.sh down: %v: %s", err, out)
			status = 1
		}
		if status != 0 {
			fmt.Println("Flink's logs are in", filepath.Join(home, "flink"))
			os.Exit(status)
		}
	}
	os.RemoveAll(home)
	os.Exit(status)
}

func clusterScript(args ...string) *exec.Cmd {
	cmd := exec.Command(filepath.Join(e2e.Root(), "deploy/flink/cluster.sh"), args...)
	cmd.Dir = "/" // so that workers do not start in the folder of a job
	cmd.Env = append(os.Environ(), "EDITBEAM_FLINK_DIR="+filepath.Join(home, "flink"))
	return cmd
}

// needFlink starts those of the cluster's processes that do not run.
func needFlink(t *testing.T) {
	t.Helper()
	if os.Getenv("EDITBEAM_CLUSTER") == "" {
		t.Skip("needs Flink; run tests/cluster/run")
	}
	if clusterScript("status").Run() != nil {
		e2e.Finish(t, clusterScript("up")).Expect(t, 0)
	}
}

// installed returns a copy of the binary, far from its sources.
func installed(t *testing.T) string {
	t.Helper()
	path := filepath.Join(home, "bin", "editbeam")
	if _, err := os.Stat(path); err != nil {
		write(t, path, read(t, e2e.Binary(t)))
	}
	return path
}

// onFlink returns a command that runs a job on the cluster.
func onFlink(t *testing.T, args ...string) *exec.Cmd {
	return exec.Command(installed(t), slices.Concat(args, []string{"--runner", "flink", "--endpoint", endpoint})...)
}

// background starts a command, and returns a function that waits for its end.
func background(t *testing.T, cmd *exec.Cmd) (wait func() e2e.Result) {
	t.Helper()
	var stderr bytes.Buffer
	cmd.Stderr = &stderr
	check(t, cmd.Start())
	t.Cleanup(func() { _ = cmd.Process.Kill() })
	return func() e2e.Result {
		_ = cmd.Wait() // the exit status tells
		return e2e.Result{Stderr: stderr.String(), Exit: cmd.ProcessState.ExitCode()}
	}
}

// eventually waits until something is so.
func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(10 * time.Minute); !holds(); time.Sleep(20 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("waited in vain until %s", what)
		}
	}
}

func askFlink(t *testing.T, path string, answer any) {
	t.Helper()
	response, err := http.Get(restAPI + path)
	check(t, err)
	defer response.Body.Close()
	check(t, json.NewDecoder(response.Body).Decode(answer))
}

// flinkJob is a job as Flink knows it.
type flinkJob struct {
	ID    string `json:"jid"`
	Name  string
	State string
	Start int64 `json:"start-time"`
}

func latestJob(t *testing.T) flinkJob {
	t.Helper()
	var overview struct{ Jobs []flinkJob }
	askFlink(t, "/jobs/overview", &overview)
	return slices.MaxFunc(overview.Jobs, func(a, b flinkJob) int { return int(a.Start - b.Start) })
}

// subtask is the latest attempt at one slot's share of the input.
type subtask struct {
	Attempt     int
	TaskManager string `json:"taskmanager-id"`
}

func (s subtask) retried() bool { return s.Attempt > 0 }

// readers returns the subtasks that read and work on the rows.
func (j flinkJob) readers(t *testing.T) []subtask {
	t.Helper()
	var job struct{ Vertices []struct{ ID, Name string } }
	askFlink(t, "/jobs/"+j.ID, &job)
	var all []subtask
	for _, v := range job.Vertices {
		var vertex struct{ Subtasks []subtask }
		// The first such vertex only lists the splits.
		if askFlink(t, "/jobs/"+j.ID+"/vertices/"+v.ID, &vertex); strings.Contains(v.Name, "{editbeam.Read, editbeam.") {
			all = append(all, vertex.Subtasks...)
		}
	}
	return all
}

func taskManagers(subtasks []subtask) int {
	seen := make(map[string]bool)
	for _, s := range subtasks {
		seen[s.TaskManager] = true
	}
	return len(seen)
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func read(t *testing.T, path string) []byte {
	t.Helper()
	data, err := os.ReadFile(path)
	check(t, err)
	return data
}

func write(t *testing.T, path string, data []byte) {
	t.Helper()
	check(t, os.MkdirAll(filepath.Dir(path), 0o777))
	check(t, os.WriteFile(path, data, 0o777))
}

package cluster

import (
	"context"
	"encoding/json"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"sync/atomic"
	"syscall"
	"testing"

	fnpb "github.com/apache/beam/sdks/v2/go/pkg/beam/model/fnexecution_v1"
	"google.golang.org/grpc"

	"github.com/editbeam/editbeam/internal/e2e"
	"github.com/editbeam/editbeam/internal/fakegcs"
)

func TestWaysToGetWorkers(t *testing.T) {
	needFlink(t)
	enterHome(t)
	words := jobs[0]
	want := onDirect(t, words.args()...)
	same := func(t *testing.T, run func(args ...string) e2e.Result) {
		out := e2e.Folder(t)
		run(words.args("--output", out)...).Expect(t, 0)
		resultIn(t, out).mustEqual(t, t.Name(), want)
	}

	t.Run("universal with loopback", func(t *testing.T) {
		same(t, func(args ...string) e2e.Result {
			return e2e.Run(t, append(args, "--runner", "universal", "--endpoint", endpoint, "--environment-type", "LOOPBACK")...)
		})
	})
	t.Run("prism with processes", func(t *testing.T) {
		same(t, func(args ...string) e2e.Result { return e2e.Prism(t, append(args, "--environment-type", "process")...) })
	})
	t.Run("submit.sh", func(t *testing.T) {
		same(t, func(args ...string) e2e.Result {
			cmd := exec.Command(filepath.Join(e2e.Root(), "deploy/flink/submit.sh"), append(args, "--beam", "object_reuse=true")...)
			cmd.Env = append(os.Environ(), "ENDPOINT="+endpoint, "PARALLELISM=3", "PATH="+filepath.Dir(installed(t))+":"+os.Getenv("PATH"))
			return e2e.Finish(t, cmd).Expect(t, 0, `"event":"submitted"`)
		})
		if n := len(latestJob(t).readers(t)); n != 3 {
			t.Errorf("the job ran in %d slots, want 3", n)
		}
		var config struct {
			Execution map[string]any `json:"execution-config"`
		}
		if askFlink(t, "/jobs/"+latestJob(t).ID+"/config", &config); config.Execution["object-reuse-mode"] != true {
			t.Errorf("an option of the engine did not reach it: %v", config)
		}
	})
	// Beam's containers, and so Dataflow, fetch and start the binary in this way.
	t.Run("external with Beam's boot loader", func(t *testing.T) {
		pool := startPool(t)
		same(t, func(args ...string) e2e.Result {
			return e2e.Finish(t, onFlink(t, append(args, "--environment-type", "external", "--beam", "environment_config="+pool.address)...))
		})
		if pool.started.Load() == 0 {
			t.Error("the pool was asked for no worker")
		}
	})
}

func TestCloudStorageOnFlink(t *testing.T) {
	needFlink(t)
	enterHome(t)
	bucket := fakegcs.New(t)
	// With the emulator's address, a worker looks for no credentials.
	config, err := json.Marshal(map[string]any{
		"command": installed(t), "env": map[string]string{"STORAGE_EMULATOR_HOST": os.Getenv("STORAGE_EMULATOR_HOST")},
	})
	check(t, err)
	in, out := bucket.Put("typos.parquet", read(t, "typos/part-00000.parquet")), bucket.URL+"/out"
	want := onDirect(t, "score", "--input", in)
	e2e.Finish(t, onFlink(t, "score", "--input", in, "--split-size", "64KB", "--output", out, "--beam", "environment_config="+string(config))).Expect(t, 0)
	resultIn(t, out).mustEqual(t, "flink", want)
}

// pool starts Beam's boot loader for each worker, as Beam's own pool does. That
// one listens on every interface.
type pool struct {
	fnpb.UnimplementedBeamFnExternalWorkerPoolServer
	t             *testing.T
	boot, address string
	started       atomic.Int32
}

func startPool(t *testing.T) *pool {
	p := &pool{t: t, boot: filepath.Join(t.TempDir(), "boot")}
	build := exec.Command("go", "build", "-ldflags=-s -w", "-o", p.boot, "github.com/apache/beam/sdks/v2/go/container")
	build.Dir = e2e.Root()
	e2e.Finish(t, build).Expect(t, 0)

	const copies = "/tmp/bin*/worker" // the boot loader leaves them
	before, _ := filepath.Glob(copies)
	t.Cleanup(func() {
		after, _ := filepath.Glob(copies)
		for _, path := range after {
			if !slices.Contains(before, path) {
				os.RemoveAll(filepath.Dir(path))
			}
		}
	})

	listener, err := net.Listen("tcp", "127.0.0.1:0")
	check(t, err)
	p.address = listener.Addr().String()
	server := grpc.NewServer()
	fnpb.RegisterBeamFnExternalWorkerPoolServer(server, p)
	go server.Serve(listener) //nolint:errcheck // it returns when it is stopped
	t.Cleanup(server.Stop)
	return p
}

func (p *pool) StartWorker(_ context.Context, r *fnpb.StartWorkerRequest) (*fnpb.StartWorkerResponse, error) {
	p.started.Add(1)
	dir := p.t.TempDir()
	cmd := exec.Command(p.boot, "--id="+r.GetWorkerId(), "--provision_endpoint="+r.GetProvisionEndpoint().GetUrl(), "--semi_persist_dir="+dir)
	cmd.Dir, cmd.SysProcAttr = dir, &syscall.SysProcAttr{Setpgid: true}
	if err := cmd.Start(); err != nil {
		return nil, err
	}
	p.t.Cleanup(func() {
		_ = syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) // with the worker that it has started
		_ = cmd.Wait()
	})
	return &fnpb.StartWorkerResponse{}, nil
}

func (p *pool) StopWorker(context.Context, *fnpb.StopWorkerRequest) (*fnpb.StopWorkerResponse, error) {
	return &fnpb.StopWorkerResponse{}, nil
}

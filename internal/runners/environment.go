package runners

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"os"
	"runtime"
	"strings"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/core"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/core/runtime/graphx"
	pipepb "github.com/apache/beam/sdks/v2/go/pkg/beam/model/pipeline_v1"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/options/jobopts"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/runners/universal/runnerlib"

	"github.com/editbeam/editbeam/internal/cause"
	"github.com/editbeam/editbeam/internal/usage"
)

const (
	process  = "process"  // the engine starts the program that is installed beside it
	docker   = "docker"   // the engine starts a container, which fetches the program
	external = "external" // the engine asks a pool of Beam's, which fetches the program
	loopback = "loopback" // the engine calls back to this process
)

// Environments lists the ways in which an engine can get workers.
var Environments = []string{process, docker, external, loopback}

// poolAddress is where Beam's container listens when it runs as a worker pool.
const poolAddress = "localhost:50000"

// environment tells an engine how to get a worker.
type environment struct {
	kind    string
	config  string // as Beam's option environment_config
	command string // of a process
	binary  string // what is uploaded for workers to fetch, or ""
}

func newEnvironment(kind string, o options) (environment, error) {
	e := environment{kind: kind, config: o.get("environment_config")}
	if kind == loopback {
		return e, nil
	}
	self, err := os.Executable()
	if err != nil {
		return e, err
	}
	if e.binary = o.get("worker_binary"); e.binary != "" {
		if info, err := os.Stat(e.binary); err != nil || info.IsDir() {
			return e, usage.Errorf("the option worker_binary: there is no file %s", e.binary)
		}
	}
	switch kind {
	case process:
		return e, e.setCommand(self)
	case docker:
		e.config = cmp.Or(e.config, core.DefaultDockerImage)
	case external:
		if e.config = cmp.Or(e.config, poolAddress); !isAddress(e.config) {
			return e, usage.Errorf("the option environment_config=%s is not the HOST:PORT of a worker pool", e.config)
		}
	}
	if e.binary == "" && runtime.GOOS != "linux" {
		return e, usage.Errorf("workers run Linux; build the program with GOOS=linux and add the option worker_binary=PATH")
	}
	e.binary = cmp.Or(e.binary, self)
	return e, nil
}

// setCommand completes the config of a process. Beam wants JSON, but a path will do.
func (e *environment) setCommand(self string) error {
	var config struct {
		Command string `json:"command"`
	}
	if strings.HasPrefix(e.config, "{") {
		if json.Unmarshal([]byte(e.config), &config) != nil || config.Command == "" {
			return usage.Errorf(`the option environment_config is neither the path of the program on the workers nor JSON with a "command"`)
		}
		e.command = config.Command
		return nil
	}
	config.Command = cmp.Or(e.config, self)
	text, err := json.Marshal(config)
	e.config, e.command = string(text), config.Command
	return err
}

// explain says what a job's error means if a worker's process did not start.
func (e environment) explain(err error) error {
	switch {
	case err == nil || e.kind != process:
	case strings.Contains(err.Error(), "java.io.IOException: error="):
		return cause.Errorf("%w; every worker must be able to run %s, or the path given as the option environment_config=PATH", err, e.command)
	case strings.HasSuffix(err.Error(), fmt.Sprintf("Process died with exit code %d", exitVersion)):
		return fmt.Errorf("%w; install %s as %s on every machine", errVersion, version(), e.command)
	}
	return err
}

// model returns a pipeline as runners take it.
func (e environment) model(ctx context.Context, p *beam.Pipeline) (*pipepb.Pipeline, error) {
	urn := graphx.URNEnvExternal
	switch e.kind {
	case process:
		urn = graphx.URNEnvProcess
	case docker:
		urn = graphx.URNEnvDocker
	}
	env, err := graphx.CreateEnvironment(ctx, urn, func(context.Context) string { return e.config })
	if err != nil {
		return nil, err
	}
	if e.binary == "" {
		env.Dependencies = nil
	}
	edges, _, err := p.Build()
	if err != nil {
		return nil, err
	}
	model, err := graphx.Marshal(edges, &graphx.Options{Environment: env, PipelineResourceHints: jobopts.GetPipelineResourceHints()})
	if err != nil || e.binary == "" {
		return model, err
	}
	return model, runnerlib.UpdateGoEnvironmentWorker(e.binary, model)
}

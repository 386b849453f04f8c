package runners

import (
	"cmp"
	"context"
	"encoding/json"
	"os"
	"runtime"
	"strings"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/core"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/core/runtime/graphx"
	pipepb "github.com/apache/beam/sdks/v2/go/pkg/beam/model/pipeline_v1"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/options/jobopts"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/runners/universal/runnerlib"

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
	kind   string
	config string // as Beam's option environment_config
	binary string // what is uploaded for workers to fetch, or ""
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
	switch kind {
	case process:
		if !strings.HasPrefix(e.config, "{") {
			config, err := json.Marshal(map[string]string{"command": cmp.Or(e.config, self)})
			e.config = string(config)
			return e, err
		}
		var config struct{ Command string }
		if json.Unmarshal([]byte(e.config), &config) != nil || config.Command == "" {
			return e, usage.Errorf(`--beam environment_config is neither the path of editbeam on the workers nor JSON with a "command"`)
		}
		return e, nil
	case docker:
		e.config = cmp.Or(e.config, core.DefaultDockerImage)
	case external:
		if e.config = cmp.Or(e.config, poolAddress); !isAddress(e.config) {
			return e, usage.Errorf("--beam environment_config=%s is not the HOST:PORT of a worker pool", e.config)
		}
	}
	if e.binary = o.get("worker_binary"); e.binary != "" {
		if info, err := os.Stat(e.binary); err != nil || info.IsDir() {
			return e, usage.Errorf("--beam worker_binary: there is no file %s", e.binary)
		}
		return e, nil
	}
	if runtime.GOOS != "linux" {
		return e, usage.Errorf("workers run Linux; build editbeam with GOOS=linux and add --beam worker_binary=PATH")
	}
	e.binary = self
	return e, nil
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

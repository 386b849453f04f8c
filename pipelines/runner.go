package pipelines

import (
	"cmp"
	"context"
	"runtime"
	"strings"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/editbeam/editbeam/internal/runners"
	"github.com/editbeam/editbeam/internal/usage"
)

// Init takes the place of beam.Init, first thing in main. If a runner has
// started the program as a worker, Init works for it and does not return.
func Init() { runners.Init() }

// Runner chooses the Beam runner. The zero Runner is the direct one.
//
// Beam keeps its options in package flag, so a process should use any other
// runner for one job at a time.
type Runner struct {
	// Name is "direct", "prism", "flink", "spark", "dataflow" or "universal".
	Name string

	// Endpoint is the HOST:PORT of Beam's job server. Flink, spark and universal
	// need one. Without one, prism runs in this process.
	Endpoint string

	// Environment is how the runner gets its workers: "process", "docker",
	// "external" or "loopback". The default is loopback on prism, docker on
	// Dataflow, and else process.
	Environment string

	// Options are those of Beam or of the engine, each as NAME=VALUE.
	Options []string

	// Submitted, if set, is called with the name that a cluster knows the job by.
	Submitted func(id string)
}

// direct reports whether the DoFns that were built are the ones that run.
func (r Runner) direct() bool { return cmp.Or(r.Name, "direct") == "direct" }

// workers is how many goroutines work on a bundle unless the user says.
func (r Runner) workers() int {
	if runner, err := runners.New(runners.Settings(r)); err == nil && runner.OnCluster() {
		return 1
	}
	return runtime.GOMAXPROCS(0)
}

// check finds wrong usage before any work starts.
func (r Runner) check(c *Config) error {
	runner, err := runners.New(runners.Settings(r))
	if err != nil {
		return err
	}
	if runner.Remote() && runner.OnCluster() && c.Output == "" {
		return usage.Errorf("the runner %s needs an output folder that every worker can write to", r.Name)
	}
	if r.Name == "dataflow" {
		for _, path := range append([]string{c.Output}, c.Inputs...) {
			if !strings.HasPrefix(path, "gs://") {
				return usage.Errorf("Dataflow's workers cannot see %s; use gs:// for the input and the output", path)
			}
		}
	}
	return nil
}

// run runs the pipeline of a job, and waits for its end.
func (r Runner) run(ctx context.Context, job string, p *beam.Pipeline) error {
	runner, err := runners.New(runners.Settings(r))
	if err != nil {
		return err
	}
	return runner.Run(ctx, job, p)
}

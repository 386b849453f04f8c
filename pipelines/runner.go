package pipelines

import (
	"cmp"
	"context"
	"flag"
	"os"
	"runtime"
	"strings"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/runners/direct" //nolint:staticcheck // the only runner that opens no port
	"github.com/apache/beam/sdks/v2/go/pkg/beam/runners/prism"

	"github.com/editbeam/editbeam/internal/usage"
)

// Runner chooses the Beam runner. The zero Runner is the direct one.
type Runner struct {
	// Name is "direct" or "prism".
	Name string

	// Options are Beam's own, each as NAME=VALUE.
	Options []string
}

// direct reports whether the DoFns that were built are the ones that run.
func (r Runner) direct() bool { return cmp.Or(r.Name, "direct") == "direct" }

// workers is how many goroutines work on a bundle unless the user says.
func (r Runner) workers() int { return runtime.GOMAXPROCS(0) }

// check finds wrong usage before any work starts.
func (r Runner) check(*Config) error {
	for _, option := range r.Options {
		if name, _, ok := strings.Cut(option, "="); !ok || flag.Lookup(name) == nil {
			return usage.Errorf("--beam %s: not NAME=VALUE with one of Beam's options", option)
		}
	}
	return usage.OneOf("--runner", r.Name, "direct", "prism")
}

// run runs the pipeline of a job, and waits for its end.
func (r Runner) run(ctx context.Context, job string, p *beam.Pipeline) error {
	if r.direct() {
		_, err := direct.Execute(ctx, p)
		return err
	}
	// Unless it is given a binary, Beam compiles one from the source tree.
	self, err := os.Executable()
	if err != nil {
		return err
	}
	for _, option := range append([]string{"worker_binary=" + self, "job_name=editbeam-" + job}, r.Options...) {
		name, value, _ := strings.Cut(option, "=")
		if err := flag.Set(name, value); err != nil {
			return usage.Errorf("--beam %s: %w", option, err)
		}
	}
	_, err = prism.Execute(ctx, p)
	return err
}

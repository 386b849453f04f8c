// Package runners runs a pipeline on one of Beam's runners, and makes the
// program a worker when a runner starts it as one.
//
// Beam's own clients submit a job and wait. These also pass on the options of
// the engine, cancel the job with their context, and find the cause of a failure.
package runners

import (
	"cmp"
	"context"
	"net"
	"strings"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/runners/direct" //nolint:staticcheck // the only runner that opens no port

	"github.com/editbeam/editbeam/internal/cause"
	"github.com/editbeam/editbeam/internal/usage"
)

const (
	directRunner    = "direct"
	prismRunner     = "prism"
	flinkRunner     = "flink"
	sparkRunner     = "spark"
	dataflowRunner  = "dataflow"
	universalRunner = "universal"
)

// Names lists the runners.
var Names = []string{directRunner, prismRunner, flinkRunner, sparkRunner, dataflowRunner, universalRunner}

// Settings are what a user chooses. The fields are those of pipelines.Runner.
type Settings struct {
	Name        string
	Endpoint    string
	Environment string
	Options     []string
	Submitted   func(id string)
}

// Runner is settings that have been checked and completed.
type Runner struct {
	name, endpoint string
	environment    environment
	options        options
	submitted      func(id string)
}

// New checks settings without any use of the network. Its errors are usage errors.
func New(s Settings) (*Runner, error) {
	if err := usage.OneOf(cause.Text("the runner's name"), s.Name, Names...); err != nil {
		return nil, err
	}
	options, err := parseOptions(s.Options)
	if err != nil {
		return nil, err
	}
	r := &Runner{
		name:      cmp.Or(s.Name, directRunner),
		endpoint:  cmp.Or(s.Endpoint, options.get("endpoint")),
		options:   options,
		submitted: s.Submitted,
	}
	kind := strings.ToLower(cmp.Or(s.Environment, options.get("environment_type")))
	if err := usage.OneOf(cause.Text("the runner's environment"), kind, Environments...); err != nil {
		return nil, err
	}
	if r.name == directRunner && (r.endpoint != "" || kind != "") {
		return nil, usage.Errorf("an endpoint or an environment needs a runner other than direct")
	}
	if err := r.checkEndpoint(); err != nil {
		return nil, err
	}
	if r.endpoint == "" { // there is no job server that could know more options
		if err := options.check(nil); err != nil {
			return nil, err
		}
	}
	if r.environment, err = newEnvironment(cmp.Or(kind, r.defaultEnvironment()), options); err != nil {
		return nil, err
	}
	if r.name == dataflowRunner {
		return r, r.checkDataflow()
	}
	return r, nil
}

func (r *Runner) checkEndpoint() error {
	switch r.name {
	case directRunner:
		return nil
	case dataflowRunner:
		if r.endpoint != "" {
			return usage.Errorf("Dataflow takes no endpoint; its own is the option dataflow_endpoint=URL")
		}
		return nil
	case prismRunner:
		if r.endpoint == "" {
			return nil
		}
	}
	if r.endpoint == "" {
		return usage.Errorf("the runner %s needs an endpoint, the HOST:PORT of Beam's job server", r.name)
	}
	if !isAddress(r.endpoint) {
		return usage.Errorf("the endpoint %s is not HOST:PORT, such as localhost:8099", r.endpoint)
	}
	return nil
}

func isAddress(address string) bool {
	host, port, err := net.SplitHostPort(address)
	return err == nil && host != "" && port != "" && strings.Trim(port, "0123456789") == ""
}

func (r *Runner) defaultEnvironment() string {
	switch r.name {
	case directRunner, prismRunner:
		return loopback
	case dataflowRunner:
		return docker
	}
	return process
}

// Remote reports whether the rows are worked on in other processes.
func (r *Runner) Remote() bool { return r.environment.kind != loopback }

// OnCluster reports whether an engine runs a bundle on each core by itself.
func (r *Runner) OnCluster() bool { return r.name != directRunner && r.name != prismRunner }

// Run runs the pipeline of a job and waits for its end. If ctx ends first, the
// runner is asked to cancel the job.
func (r *Runner) Run(ctx context.Context, job string, p *beam.Pipeline) error {
	if r.name == directRunner {
		_, err := direct.Execute(ctx, p)
		return err
	}
	if err := r.configure(job); err != nil {
		return err
	}
	if r.name == dataflowRunner {
		return r.runDataflow(ctx, p)
	}
	return r.runPortable(ctx, p)
}

func (r *Runner) announce(id string) {
	if r.submitted != nil && r.OnCluster() {
		r.submitted(id)
	}
}

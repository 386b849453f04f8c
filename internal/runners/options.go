package runners

import (
	"crypto/rand"
	"flag"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	jobpb "github.com/apache/beam/sdks/v2/go/pkg/beam/model/jobmanagement_v1"

	"github.com/editbeam/editbeam/internal/usage"
)

// options holds the values of each --beam NAME=VALUE, in order. An option is a
// flag of Beam's Go SDK, or one that the job server describes, or both.
type options map[string][]string

const (
	mustWait  = "editbeam waits for the job, to commit its output"
	ofWorkers = "a runner gives that to its workers"
)

// refused holds the options that would break a job, and why.
var refused = map[string]string{
	"async": mustWait, "execute_async": mustWait, "dry_run": mustWait, "template_location": mustWait,
	"output_executable_path": mustWait,

	"worker": ofWorkers, "id": ofWorkers, "options": ofWorkers, "control_endpoint": ofWorkers, "logging_endpoint": ofWorkers,
}

func parseOptions(given []string) (options, error) {
	o := make(options)
	for _, option := range given {
		name, value, ok := strings.Cut(option, "=")
		if name = strings.ReplaceAll(strings.TrimLeft(name, "-"), "-", "_"); !ok || name == "" {
			return nil, usage.Errorf("the option %s is not NAME=VALUE", option)
		}
		if name == "runner" {
			return nil, usage.Errorf("the runner is chosen by its name, and not by an option")
		}
		if reason := refused[name]; reason != "" {
			return nil, usage.Errorf("the option %s cannot be set: %s", name, reason)
		}
		o[name] = append(o[name], value)
	}
	return o, nil
}

// get returns the last value of an option, or "".
func (o options) get(name string) string {
	if values := o[name]; len(values) > 0 {
		return values[len(values)-1]
	}
	return ""
}

// check refuses an option that is neither the SDK's nor one of more.
func (o options) check(more []string) error {
	known := slices.Clone(more)
	flag.VisitAll(func(f *flag.Flag) { known = append(known, f.Name) })
	for _, name := range slices.Sorted(maps.Keys(o)) {
		if !slices.Contains(known, name) {
			return usage.Errorf("%s: the runner has no such option%s", name, usage.Suggest(name, known))
		}
	}
	return nil
}

// configure sets the SDK's flags, and what workers need to know.
func (r *Runner) configure(job string) error {
	// Dataflow wants a name that no running job has.
	name := fmt.Sprintf("editbeam-%s-%s-%s", job, time.Now().UTC().Format("20060102-150405"), strings.ToLower(rand.Text()[:4]))
	// Unless it is given a binary, Beam compiles one from the source tree.
	flags := options{"job_name": {name}, "worker_binary": {r.environment.binary}}
	maps.Copy(flags, r.options)
	for name, values := range flags {
		for _, value := range values {
			if flag.Lookup(name) == nil {
				continue
			}
			if err := flag.Set(name, value); err != nil {
				return usage.Errorf("the option %s cannot be %q: %w", name, value, err)
			}
		}
	}
	return briefWorkers(r.Remote())
}

// forEngine returns the options that a job server describes, by their URN and
// with the types that it wants.
func (o options) forEngine(described []*jobpb.PipelineOptionDescriptor) (map[string]any, error) {
	types := make(map[string]jobpb.PipelineOptionType_Enum)
	for _, d := range described {
		types[d.GetName()] = d.GetType()
	}
	if err := o.check(slices.Collect(maps.Keys(types))); err != nil {
		return nil, err
	}
	typed := make(map[string]any)
	for name, values := range o {
		kind, ok := types[name]
		if !ok || strings.HasPrefix(name, "environment_") { // the environment is in the pipeline
			continue
		}
		value, err := typedValue(kind, values)
		if err != nil {
			return nil, usage.Errorf("the option %s cannot be %q: it is of the type %s", name, o.get(name), strings.ToLower(kind.String()))
		}
		typed["beam:option:"+name+":v1"] = value
	}
	return typed, nil
}

func typedValue(kind jobpb.PipelineOptionType_Enum, values []string) (any, error) {
	last := values[len(values)-1]
	switch kind {
	case jobpb.PipelineOptionType_BOOLEAN:
		return strconv.ParseBool(last)
	case jobpb.PipelineOptionType_INTEGER:
		// It stays text: the only numbers of a protobuf Struct are doubles.
		_, err := strconv.ParseInt(last, 10, 64)
		return last, err
	case jobpb.PipelineOptionType_NUMBER:
		_, err := strconv.ParseFloat(last, 64)
		return last, err
	case jobpb.PipelineOptionType_ARRAY:
		var items []any
		for item := range strings.SplitSeq(strings.Join(values, ","), ",") {
			items = append(items, item)
		}
		return items, nil
	}
	return last, nil
}

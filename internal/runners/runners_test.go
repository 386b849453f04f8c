package runners

import (
	"os"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	jobpb "github.com/apache/beam/sdks/v2/go/pkg/beam/model/jobmanagement_v1"

	"github.com/editbeam/editbeam/internal/usage"
)

func TestMain(m *testing.M) {
	beam.Init()
	outagePatience, retryInterval, dataflowInterval = 500*time.Millisecond, time.Millisecond, time.Millisecond
	os.Exit(m.Run())
}

func TestWrongUsage(t *testing.T) {
	const server = "localhost:8099"
	onDataflow := []string{"project=p", "region=r", "staging_location=gs://b/s"}
	for want, s := range map[string]Settings{
		`did you mean "flink"`:               {Name: "flnk"},
		"needs a runner other than direct":   {Endpoint: server},
		"spark needs an endpoint":            {Name: "spark"},
		"is not HOST:PORT":                   {Name: "flink", Endpoint: "http://localhost:8099"},
		"localhost is not HOST:PORT":         {Name: "universal", Endpoint: "localhost"},
		`did you mean "docker"`:              {Name: "flink", Endpoint: server, Environment: "dokcer"},
		"parallelism is not NAME=VALUE":      {Options: []string{"parallelism"}},
		`did you mean "parallelism"`:         {Name: "prism", Options: []string{"paralelism=2"}},
		"editbeam waits for the job":         {Name: "flink", Endpoint: server, Options: []string{"async=true"}},
		"dry_run cannot be set":              {Name: "dataflow", Options: append([]string{"dry_run=true"}, onDataflow...)},
		`JSON with a "command"`:              {Name: "flink", Endpoint: server, Options: []string{"environment_config={}"}},
		"of a worker pool":                   {Name: "flink", Endpoint: server, Environment: "external", Options: []string{"environment_config=x"}},
		"there is no file /no/such":          {Name: "flink", Endpoint: server, Environment: "docker", Options: []string{"worker_binary=/no/such"}},
		"needs the option region=REGION the": {Name: "dataflow", Options: onDataflow[:1]},
		"takes no endpoint":                  {Name: "dataflow", Endpoint: server, Options: onDataflow},
		"takes no other environment":         {Name: "dataflow", Environment: "loopback", Options: onDataflow},
		"temp_location=/tmp is not gs://":    {Name: "dataflow", Options: append([]string{"temp_location=/tmp"}, onDataflow...)},
	} {
		if _, err := New(s); !usage.Is(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: got %v, want a usage error with %q", s, err, want)
		}
	}
}

func TestEnvironments(t *testing.T) {
	self, _ := os.Executable()
	for _, c := range []struct {
		Settings
		want environment
	}{
		{Settings{Name: "prism"}, environment{kind: loopback}},
		{Settings{Name: "flink", Endpoint: "[::1]:1"}, environment{kind: process, config: `{"command":"` + self + `"}`, command: self}},
		{Settings{Name: "spark", Endpoint: "h:1", Options: []string{"--environment-config=/a b"}}, environment{kind: process, config: `{"command":"/a b"}`, command: "/a b"}},
		{Settings{Name: "universal", Options: []string{"endpoint=h:1", "environment_type=EXTERNAL", "worker_binary=" + self}}, environment{kind: external, config: poolAddress, binary: self}},
	} {
		if r, err := New(c.Settings); err != nil || r.environment != c.want {
			t.Errorf("%+v: got %+v, %v; want %+v", c.Settings, r, err, c.want)
		}
	}
}

func TestOptionsOfTheEngine(t *testing.T) {
	described := []*jobpb.PipelineOptionDescriptor{
		{Name: "master", Type: jobpb.PipelineOptionType_STRING},
		{Name: "reuse", Type: jobpb.PipelineOptionType_BOOLEAN},
		{Name: "delay", Type: jobpb.PipelineOptionType_INTEGER},
		{Name: "files", Type: jobpb.PipelineOptionType_ARRAY},
	}
	forEngine := func(given ...string) (map[string]any, error) {
		o, err := parseOptions(given)
		if err != nil {
			t.Fatal(err)
		}
		return o.forEngine(described)
	}
	got, err := forEngine("master=x", "master=a=b", "reuse=true", "delay=9007199254740993", "files=a,b", "files=c", "beam_strict=true")
	want := map[string]any{
		"beam:option:master:v1": "a=b", "beam:option:reuse:v1": true,
		"beam:option:delay:v1": "9007199254740993", "beam:option:files:v1": []any{"a", "b", "c"},
	}
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, %v; want %v", got, err, want)
	}
	for option, want := range map[string]string{"mastr=x": `did you mean "master"`, "delay=soon": "type integer", "reuse=2": "type boolean"} {
		if _, err := forEngine(option); !usage.Is(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want a usage error with %q", option, err, want)
		}
	}
}

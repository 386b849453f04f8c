package cluster

import (
	"context"
	"errors"
	"net"
	"slices"
	"strings"
	"testing"

	"github.com/apache/beam/sdks/v2/go/pkg/beam/core"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/core/runtime/graphx"
	jobpb "github.com/apache/beam/sdks/v2/go/pkg/beam/model/jobmanagement_v1"
	pipepb "github.com/apache/beam/sdks/v2/go/pkg/beam/model/pipeline_v1"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/runners/dataflow/dataflowlib"
	"google.golang.org/grpc"
	"google.golang.org/protobuf/proto"

	"github.com/editbeam/editbeam/internal/e2e"
)

// recorder is a job server that keeps the pipeline of a job, and runs nothing.
type recorder struct {
	jobpb.UnimplementedJobServiceServer
	requests chan *jobpb.PrepareJobRequest
}

func (r recorder) Prepare(_ context.Context, request *jobpb.PrepareJobRequest) (*jobpb.PrepareJobResponse, error) {
	r.requests <- request
	return nil, errors.New("only recorded")
}

// TestDataflowTranslation makes a Dataflow job of each pipeline. Beam's own dry
// run does the same, but calls Cloud Storage first.
func TestDataflowTranslation(t *testing.T) {
	enterHome(t)
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	check(t, err)
	server, r := grpc.NewServer(), recorder{requests: make(chan *jobpb.PrepareJobRequest, 1)}
	jobpb.RegisterJobServiceServer(server, r)
	go server.Serve(listener) //nolint:errcheck // it returns when it is stopped
	defer server.Stop()

	for _, j := range jobs {
		t.Run(j.name, func(t *testing.T) {
			e2e.Run(t, j.args("--output", e2e.Folder(t), "--runner", "universal", "--endpoint", listener.Addr().String(), "--environment-type", "docker")...).
				Expect(t, 1, "only recorded")
			request := <-r.requests
			checkPlain(t, request.GetPipeline())
			job, err := dataflowlib.Translate(t.Context(), request.GetPipeline(), &dataflowlib.JobOptions{
				Name: request.GetJobName(), Project: "project", Region: "region", TempLocation: "gs://bucket/tmp",
			}, "gs://bucket/worker", "gs://bucket/model", "hash")
			check(t, err)
			images := job.Environment.WorkerPools[0].SdkHarnessContainerImages
			if job.Type != "JOB_TYPE_BATCH" || len(images) != 1 || images[0].ContainerImage != core.DefaultDockerImage {
				t.Errorf("a job of the type %s, with the images %+v", job.Type, images)
			}
			if strings.Trim(job.Name, "abcdefghijklmnopqrstuvwxyz0123456789-") != "" || len(job.Name) > 63 {
				t.Errorf("Dataflow takes no job named %q", job.Name)
			}
		})
	}
}

// checkPlain checks that a pipeline uses only what every runner has.
func checkPlain(t *testing.T, p *pipepb.Pipeline) {
	t.Helper()
	if len(p.GetRequirements()) > 0 {
		t.Errorf("the pipeline requires %v", p.GetRequirements())
	}
	plain := []string{graphx.URNImpulse, graphx.URNParDo, graphx.URNGBK, graphx.URNFlatten, graphx.URNWindow}
	for _, transform := range p.GetComponents().GetTransforms() {
		urn := transform.GetSpec().GetUrn()
		if len(transform.GetSubtransforms()) == 0 && !slices.Contains(plain, urn) {
			t.Errorf("%s is a %s", transform.GetUniqueName(), urn)
		}
		var parDo pipepb.ParDoPayload
		if urn == graphx.URNParDo && (proto.Unmarshal(transform.GetSpec().GetPayload(), &parDo) != nil || len(parDo.GetSideInputs()) > 0) {
			t.Errorf("%s has side inputs", transform.GetUniqueName())
		}
	}
}

package runners

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"strings"
	"sync"
	"time"

	"github.com/apache/beam/sdks/v2/go/container/tools"
	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	beamruntime "github.com/apache/beam/sdks/v2/go/pkg/beam/core/runtime"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/core/util/hooks"
	jobpb "github.com/apache/beam/sdks/v2/go/pkg/beam/model/jobmanagement_v1"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/options/jobopts"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/runners/prism"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/runners/universal/extworker"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/runners/universal/runnerlib"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/credentials/insecure"
	"google.golang.org/grpc/keepalive"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/types/known/structpb"
)

// cancelPatience is how long an interrupted job waits for the runner to take
// its request to cancel.
const cancelPatience = 10 * time.Second

// outagePatience is how long a job waits for a runner that has stopped answering,
// asking every retryInterval. Tests shorten both.
var outagePatience, retryInterval = 2 * time.Minute, 2 * time.Second

// embeddedPrism runs in this process until it ends.
var embeddedPrism = sync.OnceValues(func() (jobpb.JobServiceClient, error) {
	return prism.CreateJobServer(context.Background(), prism.Options{})
})

// runPortable runs a pipeline through Beam's job API.
func (r *Runner) runPortable(ctx context.Context, p *beam.Pipeline) error {
	server, done, err := r.connect()
	if err != nil {
		return err
	}
	defer done()
	options, err := r.pipelineOptions(ctx, server)
	if err != nil {
		return err
	}
	env := r.environment
	if env.kind == loopback {
		pool, err := extworker.StartLoopback(ctx, 0)
		if err != nil {
			return err
		}
		defer pool.Stop(ctx) //nolint:errcheck // it has no error to return
		env.config = pool.EnvironmentConfig(ctx)
	}
	model, err := env.model(ctx, p)
	if err != nil {
		return err
	}
	prepared, err := server.Prepare(ctx, &jobpb.PrepareJobRequest{Pipeline: model, PipelineOptions: options, JobName: *jobopts.JobName})
	if err != nil {
		return fmt.Errorf("the job server refused the job: %s", status.Convert(err).Message())
	}
	token, err := runnerlib.Stage(ctx, prepared.GetPreparationId(), prepared.GetArtifactStagingEndpoint().GetUrl(), env.binary, prepared.GetStagingSessionToken())
	if err != nil {
		return fmt.Errorf("the job server's artifact service at %s: %w", prepared.GetArtifactStagingEndpoint().GetUrl(), err)
	}
	started, err := server.Run(ctx, &jobpb.RunJobRequest{PreparationId: prepared.GetPreparationId(), RetrievalToken: token})
	if err != nil {
		return fmt.Errorf("the job server did not start the job: %s", status.Convert(err).Message())
	}
	r.announce(*jobopts.JobName)
	return env.explain(await(ctx, server, started.GetJobId()))
}

func (r *Runner) connect() (server jobpb.JobServiceClient, done func(), err error) {
	if r.endpoint == "" {
		server, err := embeddedPrism()
		return server, func() {}, err
	}
	conn, err := grpc.NewClient("passthrough:///"+r.endpoint,
		grpc.WithTransportCredentials(insecure.NewCredentials()), // the job API has no other
		// A job can be silent for hours, and firewalls forget idle connections. Servers allow no more pings than this.
		grpc.WithKeepaliveParams(keepalive.ClientParameters{Time: 5 * time.Minute}),
		grpc.WithDefaultCallOptions(grpc.MaxCallRecvMsgSize(math.MaxInt32)))
	if err != nil {
		return nil, nil, err
	}
	return jobpb.NewJobServiceClient(conn), func() { conn.Close() }, nil
}

// pipelineOptions returns the options of the SDK, with those of the engine.
func (r *Runner) pipelineOptions(ctx context.Context, server jobpb.JobServiceClient) (*structpb.Struct, error) {
	described, err := server.DescribePipelineOptions(ctx, &jobpb.DescribePipelineOptionsRequest{})
	if err != nil && status.Code(err) != codes.Unimplemented {
		return nil, fmt.Errorf("no Beam job server answers at %s: %s", r.endpoint, status.Convert(err).Message())
	}
	engine, err := r.options.forEngine(described.GetOptions())
	if err != nil {
		return nil, err
	}
	hooks.SerializeHooksToOptions()
	beam.PipelineOptions.LoadOptionsFromFlags(nil)
	all, err := tools.OptionsToProto(beamruntime.RawOptionsWrapper{
		Options:      beam.PipelineOptions.Export(),
		AppName:      *jobopts.JobName,
		Experiments:  append(jobopts.GetExperiments(), "beam_fn_api"),
		RetainDocker: *jobopts.RetainDockerContainers,
		Parallelism:  *jobopts.Parallelism,
	})
	if err != nil {
		return nil, err
	}
	engine["beam:option:job_name:v1"] = *jobopts.JobName
	for urn, value := range engine {
		if all.Fields[urn] != nil {
			continue
		}
		if all.Fields[urn], err = structpb.NewValue(value); err != nil {
			return nil, err
		}
	}
	return all, nil
}

// await waits for the end of a job, through outages of the network.
func await(ctx context.Context, server jobpb.JobServiceClient, id string) error {
	var f follower
	for lost := time.Now(); ; {
		heard, err := f.follow(ctx, server, id)
		if heard {
			lost = time.Now()
		}
		switch {
		case ctx.Err() != nil:
			cancelling, cancel := context.WithTimeout(context.WithoutCancel(ctx), cancelPatience)
			defer cancel()
			_, _ = server.Cancel(cancelling, &jobpb.CancelJobRequest{JobId: id}) // a job that runs on does no harm
			return ctx.Err()
		case f.state == jobpb.JobState_DONE:
			return nil
		case f.state == jobpb.JobState_FAILED:
			return fmt.Errorf("the job failed on the runner: %s", cmp.Or(f.failure, "see its log"))
		case f.ended():
			return fmt.Errorf("the job was %s on the runner", strings.ToLower(f.state.String()))
		case !errors.Is(err, io.EOF) && status.Code(err) != codes.Unavailable, time.Since(lost) > outagePatience:
			return fmt.Errorf("lost the job server, where the job may still run: %s", status.Convert(err).Message())
		}
		sleep(ctx, retryInterval)
	}
}

// follower is what a job's messages have told so far.
type follower struct {
	state   jobpb.JobState_Enum
	failure string
}

func (f *follower) ended() bool {
	switch f.state {
	case jobpb.JobState_DONE, jobpb.JobState_FAILED, jobpb.JobState_CANCELLED, jobpb.JobState_DRAINED, jobpb.JobState_UPDATED:
		return true
	}
	return false
}

// follow reads messages until the job has ended or the stream does. It reports
// whether there were any.
func (f *follower) follow(ctx context.Context, server jobpb.JobServiceClient, id string) (heard bool, err error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	stream, err := server.GetMessageStream(ctx, &jobpb.JobMessagesRequest{JobId: id})
	if err != nil {
		return false, err
	}
	// The cause of a failure may come after the state.
	for !f.ended() || f.state == jobpb.JobState_FAILED && f.failure == "" {
		event, err := stream.Recv()
		if err != nil {
			return heard, err
		}
		heard = true
		if state := event.GetStateResponse(); state != nil {
			f.state = state.GetState()
		}
		if m := event.GetMessageResponse(); m.GetImportance() == jobpb.JobMessage_JOB_MESSAGE_ERROR {
			f.failure = m.GetMessageText()
		}
	}
	return heard, nil
}

func sleep(ctx context.Context, d time.Duration) {
	select {
	case <-ctx.Done():
	case <-time.After(d):
	}
}

package runners

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"strings"
	"time"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/options/jobopts"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/runners/dataflow"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/runners/dataflow/dataflowlib"
	df "google.golang.org/api/dataflow/v1b3"
	"google.golang.org/api/googleapi"

	"github.com/editbeam/editbeam/internal/cause"
	"github.com/editbeam/editbeam/internal/usage"
)

// dataflowInterval is how often Dataflow is asked for the state of a job.
var dataflowInterval = 10 * time.Second

func (r *Runner) checkDataflow() error {
	if r.environment.kind != docker {
		return usage.Errorf("Dataflow runs its workers in containers, and takes no other environment")
	}
	var missing []string
	for _, option := range []string{"project=ID", "region=REGION", "staging_location=gs://BUCKET/PATH"} {
		if name, _, _ := strings.Cut(option, "="); r.options.get(name) == "" {
			missing = append(missing, cause.Text("the option %s", option))
		}
	}
	if len(missing) > 0 {
		return usage.Errorf("Dataflow needs %s", strings.Join(missing, " "))
	}
	for _, name := range []string{"staging_location", "temp_location"} {
		if location := r.options.get(name); location != "" && !strings.HasPrefix(location, "gs://") {
			return usage.Errorf("the option %s=%s is not gs://BUCKET/PATH", name, location)
		}
	}
	return nil
}

func (r *Runner) runDataflow(ctx context.Context, p *beam.Pipeline) error {
	service, err := dataflowlib.NewClient(ctx, r.options.get("dataflow_endpoint"))
	if err != nil {
		return fmt.Errorf("cannot use Dataflow: %w", err)
	}
	*jobopts.Async = true // Beam's own wait ignores ctx, and gives up at the first failed request
	defer func() { *jobopts.Async = false }()
	result, err := dataflow.Execute(ctx, p)
	if err != nil {
		return fmt.Errorf("submitting to Dataflow: %w", err)
	}
	r.announce(result.JobID())
	return dataflowJob{service.Projects.Locations.Jobs, r.options.get("project"), r.options.get("region"), result.JobID()}.await(ctx)
}

// dataflowJob is a job that has been submitted.
type dataflowJob struct {
	jobs                *df.ProjectsLocationsJobsService
	project, region, id string
}

// await waits for the end of the job, through outages of the service.
func (j dataflowJob) await(ctx context.Context) error {
	for heard := time.Now(); ctx.Err() == nil; sleep(ctx, dataflowInterval) {
		job, err := j.jobs.Get(j.project, j.region, j.id).Context(ctx).Do()
		if err != nil {
			if ctx.Err() == nil && (lasting(err) || time.Since(heard) > outagePatience) {
				return fmt.Errorf("lost the Dataflow job %s, which may still run: %w", j.id, err)
			}
			continue
		}
		heard = time.Now()
		switch state := strings.TrimPrefix(job.CurrentState, "JOB_STATE_"); state {
		case "DONE":
			return nil
		case "FAILED":
			return fmt.Errorf("the Dataflow job %s failed: %s", j.id, j.failure(ctx))
		case "CANCELLED", "DRAINED", "UPDATED":
			return fmt.Errorf("the Dataflow job %s was %s", j.id, strings.ToLower(state))
		}
	}
	cancelling, cancel := context.WithTimeout(context.WithoutCancel(ctx), cancelPatience)
	defer cancel()
	_, _ = j.jobs.Update(j.project, j.region, j.id, &df.Job{RequestedState: "JOB_STATE_CANCELLED"}).Context(cancelling).Do() // a job that runs on does no harm
	return ctx.Err()
}

// lasting reports whether asking again would give the same error.
func lasting(err error) bool {
	e, ok := errors.AsType[*googleapi.Error](err)
	return ok && e.Code < http.StatusInternalServerError && e.Code != http.StatusTooManyRequests && e.Code != http.StatusRequestTimeout
}

// failure returns the first error that the job has logged. The later ones follow from it.
func (j dataflowJob) failure(ctx context.Context) string {
	var text string
	list, err := j.jobs.Messages.List(j.project, j.region, j.id).MinimumImportance("JOB_MESSAGE_ERROR").Context(ctx).Do()
	if err == nil && len(list.JobMessages) > 0 {
		text = list.JobMessages[0].MessageText
	}
	return cmp.Or(text, "see its log")
}

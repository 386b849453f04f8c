package transforms

import (
	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/editbeam/editbeam/internal/jobsteps"
	"github.com/editbeam/editbeam/schemas"
	"github.com/editbeam/editbeam/transforms/internal/stage"
	"github.com/editbeam/editbeam/transforms/internal/tally"
)

func init() {
	jobsteps.Evaluate = evaluate
	jobsteps.SummarySchema = func(e jobsteps.Evaluation) []schemas.Field { return tallyOf(e).Schema() }
}

func tallyOf(e jobsteps.Evaluation) tally.Settings {
	return tally.Settings{Metric: e.Metric, Systems: e.Systems, Grouped: e.Grouped, Rate: e.IsRate(), Splits: e.Splits}
}

func evaluate(s beam.Scope, settings jobsteps.Evaluation, pairs beam.PCollection) (results, summary beam.PCollection) {
	// The two stages share one step. Words shrink so little that handing their
	// kernels on would take a seventh of the job's time.
	return tally.Combine(s, tallyOf(settings), stage.Apply(s, "editbeam.Score", evalStage{settings}, pairs))
}

package transforms

import (
	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/editbeam/editbeam/internal/jobsteps"
	"github.com/editbeam/editbeam/io/tables"
	"github.com/editbeam/editbeam/transforms/internal/byid"
)

func init() { jobsteps.PlanPairing = planPairing }

func planPairing(settings jobsteps.Pairing, inputs ...*tables.Plan) *jobsteps.PairingPlan {
	steps := byid.NewPlan(settings.Names, settings.ShardBytes, max(1, settings.Workers), inputs)
	pairs := func(s beam.Scope, scratch string, batches ...beam.PCollection) beam.PCollection {
		return byid.Pairs(s.Scope("editbeam.PairByID"), *steps, scratch, batches)
	}
	return &jobsteps.PairingPlan{Shards: len(steps.Cuts) + 1, Kept: steps.Kept, Pairs: pairs}
}

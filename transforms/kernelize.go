package transforms

import (
	"context"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/editbeam/editbeam/schemas"
	"github.com/editbeam/editbeam/transforms/internal/stage"
)

func init() { stage.Register[kernelizeStage]() }

// Kernelize is stage one. It turns batches whose first two values are the sides
// of pairs into batches whose first value is their kernels.
func Kernelize(s beam.Scope, settings Scoring, pairs beam.PCollection) beam.PCollection {
	return stage.Apply(s, "editbeam.Kernelize", kernelizeStage(settings), pairs)
}

type kernelizeStage Scoring

// NewWorker passes on the kernels as the first value. If there may be trees,
// the second value is [kernelBuffers.extra].
func (k kernelizeStage) NewWorker() (stage.Worker, error) {
	scorer, err := newPairScorer(Scoring(k))
	mayBeTrees, count := k.Documents.MayBeTrees(), 1
	if mayBeTrees {
		count = 2
	}
	return func(ctx context.Context, in *schemas.Batch, out *stage.Output) error {
		values := out.Pass(count)
		var pair pairRow
		made := kernelBuffers{data: values[0].Data}
		if mayBeTrees {
			made.extra = values[1].Data
		}
		for row := range in.Rows {
			if in.Fault(row) == nil {
				err := pair.load(&k.Documents, in, row)
				if err == nil {
					err = scorer.kernelize(&made, &pair)
				}
				if err != nil {
					out.Fail(row, advise(err))
				}
			}
			values[0].Data = made.data
			values[0].End()
			if mayBeTrees {
				values[1].Data = made.extra
				values[1].End()
			}
		}
		return ctx.Err()
	}, err
}

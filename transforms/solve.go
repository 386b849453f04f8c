package transforms

import (
	"context"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/editbeam/editbeam/kernels/text"
	"github.com/editbeam/editbeam/schemas"
	"github.com/editbeam/editbeam/transforms/internal/stage"
)

func init() { stage.Register[solveStage]() }

// Solve is stage two. It turns the batches of [Kernelize], which must have had
// the same settings, into results with the columns of [Scoring.Schema].
func Solve(s beam.Scope, settings Scoring, kernels beam.PCollection) beam.PCollection {
	return stage.Apply(s, "editbeam.Solve", solveStage{Scoring: settings}, kernels)
}

// SolveStored is [Solve] for batches whose values are the columns kernel and as
// that [Reduce] wrote, and then status if any may be missing. The settings must agree with those of Reduce.
func SolveStored(s beam.Scope, settings Scoring, kernels beam.PCollection) beam.PCollection {
	return stage.Apply(s, "editbeam.Solve", solveStage{Scoring: settings, Stored: true}, kernels)
}

type solveStage struct {
	Scoring
	Stored bool
}

func (s solveStage) NewWorker() (stage.Worker, error) {
	scorer, err := newPairScorer(s.Scoring)
	if err != nil {
		return nil, err
	}
	short := &shortSolver{}
	if !s.Stored {
		short.texts, err = text.NewBatch(s.Text)
	}
	schema := s.Schema()
	return func(ctx context.Context, in *schemas.Batch, out *stage.Output) error {
		w := newScoreWriter(schema, out)
		var result Scored
		for row := range in.Rows {
			if ctx.Err() != nil { // one pair can take seconds
				return ctx.Err()
			}
			solved := short.result(in, row)
			if f := in.Fault(row); f != nil {
				w.addFault(out, s.withStatus(*f, in))
			} else if solved != nil {
				result.set(solved, nil)
				w.add(&result, false)
			} else if isTree, err := s.solveRow(scorer, &result, in, row); err != nil {
				w.addError(out.Error(schemas.Fault{Row: row, Cause: advise(err).Error()}))
			} else {
				w.add(&result, isTree)
			}
		}
		w.count(&out.Counts)
		return ctx.Err()
	}, err
}

// withStatus tells a stored row that has no kernel because its id was missing.
func (s *solveStage) withStatus(f schemas.Fault, in *schemas.Batch) schemas.Fault {
	if s.Stored && len(in.Values) > 2 {
		f.Missing = string(in.Values[2].Bytes(f.Row)) == schemas.StatusMissing
	}
	return f
}

// solveRow solves the kernel in the first value of a row. The second value, if
// there is one, is the column "as" of a stored kernel, or else [kernelBuffers.extra].
func (s *solveStage) solveRow(scorer *pairScorer, out *Scored, in *schemas.Batch, row int) (isTree bool, err error) {
	kernel := in.Values[0].Bytes(row)
	var second []byte
	if len(in.Values) > 1 {
		second = in.Values[1].Bytes(row)
	}
	if s.Stored {
		isTree = len(second) > 0 && string(second) != asText
		return isTree, scorer.solveStored(out, kernel, isTree)
	}
	return len(second) > 0, scorer.solve(out, kernelBuffers{data: kernel, extra: second})
}

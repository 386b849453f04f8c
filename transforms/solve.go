package transforms

import (
	"context"
	"encoding/binary"
	"math"
	"sync"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/editbeam/editbeam/kernels/text"
	"github.com/editbeam/editbeam/kernels/tree"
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
// that [Reduce] wrote. The settings must agree with those of Reduce.
func SolveStored(s beam.Scope, settings Scoring, kernels beam.PCollection) beam.PCollection {
	return stage.Apply(s, "editbeam.Solve", solveStage{Scoring: settings, Stored: true}, kernels)
}

type solveStage struct {
	Scoring
	Stored bool
}

// isTree reads the second value of a row.
func (s *solveStage) isTree(in *schemas.Batch, row int) bool {
	if len(in.Values) < 2 {
		return false
	}
	second := in.Values[1].Bytes(row)
	return len(second) > 0 && (!s.Stored || string(second) != asText)
}

func (s solveStage) NewWorker() (stage.Worker, error) {
	scorer, err := text.NewScorer(s.Text)
	solveText, solveTree := scorer.Solve, (*tree.Scorer).Solve
	if s.Stored {
		solveText, solveTree = scorer.SolveStored, (*tree.Scorer).SolveStored
	}
	trees := sync.OnceValues(s.TreeScorer)
	add := func(w *scoreWriter, in *schemas.Batch, row int) error {
		kernel := in.Values[0].Bytes(row)
		if !s.isTree(in, row) {
			result, err := solveText(kernel)
			if err == nil {
				w.add(&result)
			}
			return err
		}
		scorer, err := trees()
		if err != nil {
			return err
		}
		result, err := solveTree(scorer, kernel)
		if err != nil {
			return err
		}
		var repairCosts [2]float64
		for side := range w.repairs {
			repairCosts[side] = math.Float64frombits(binary.LittleEndian.Uint64(in.Values[1].Bytes(row)[8*side:]))
		}
		w.addTree(&result, repairCosts)
		return nil
	}
	leaves := len(schemas.Leaves(s.Schema())) - 1
	return func(ctx context.Context, in *schemas.Batch, out *stage.Output) error {
		w := newScoreWriter(out.Results(leaves))
		if s.Repair && s.Documents.MayBeTrees() {
			w.expectRepairs()
		}
		for row := range in.Rows {
			if ctx.Err() != nil { // one pair can take seconds
				return ctx.Err()
			}
			if f := in.Fault(row); f != nil {
				w.addError(out.Error(*f))
			} else if err := add(&w, in, row); err != nil {
				w.addError(out.Error(schemas.Fault{Row: row, Cause: advise(err).Error()}))
			}
		}
		w.count(&out.Counts)
		return ctx.Err()
	}, err
}

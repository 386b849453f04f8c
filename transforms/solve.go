package transforms

import (
	"context"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/editbeam/editbeam/internal/stage"
	"github.com/editbeam/editbeam/kernels"
	"github.com/editbeam/editbeam/kernels/text"
	"github.com/editbeam/editbeam/schemas"
)

func init() { stage.Register[solveStage]() }

// Solve is stage two. It turns the batches of [Kernelize], which must have had
// the same options, into results with the columns of [schemas.Score].
func Solve(s beam.Scope, options text.Options, kernels beam.PCollection) beam.PCollection {
	return stage.Apply(s, "editbeam.Solve", solveStage{options}, kernels)
}

type solveStage struct{ Options text.Options }

func (s solveStage) NewWorker() (stage.Worker, error) {
	scorer, err := text.NewScorer(s.Options)
	leaves := len(schemas.Leaves(schemas.Score(s.Options.Edits))) - 1
	return func(ctx context.Context, in *schemas.Batch, out *stage.Output) error {
		w := newScoreWriter(out.Results(leaves))
		for row := range in.Rows {
			if f := in.Fault(row); f != nil {
				w.addError(out.Error(*f))
			} else if result, err := scorer.Solve(in.Values[0].Bytes(row)); err != nil {
				w.addError(out.Error(schemas.Fault{Row: row, Cause: advise(err).Error()}))
			} else {
				w.add(&result)
			}
		}
		w.count(&out.Counts)
		return ctx.Err()
	}, err
}

// scoreWriter fills the columns of [schemas.Score] that follow the id.
type scoreWriter struct {
	status, distance, similarity, leftSize, rightSize, kernelSize, err *schemas.Column
	edits                                                              schemas.Items // empty unless asked for

	within, beyond, symbols, kernelSymbols int64
}

func newScoreWriter(c []schemas.Column) scoreWriter {
	return scoreWriter{
		status: &c[0], distance: &c[1], similarity: &c[2], leftSize: &c[3], rightSize: &c[4], kernelSize: &c[5],
		edits: c[6 : len(c)-1], err: &c[len(c)-1],
	}
}

func (w *scoreWriter) add(r *kernels.Result) {
	w.leftSize.Put().AppendInt64(int64(r.LeftSize))
	w.rightSize.Put().AppendInt64(int64(r.RightSize))
	w.kernelSize.Put().AppendInt64(int64(r.KernelSize))
	w.err.PutNull()
	w.symbols += int64(r.LeftSize + r.RightSize)
	w.kernelSymbols += int64(r.KernelSize)
	if !r.Within {
		w.beyond++
		w.addNoDistance(schemas.StatusBeyond)
		return
	}
	w.within++
	w.status.AppendString(schemas.StatusWithin)
	w.distance.Put().AppendDouble(r.Distance)
	w.similarity.Put().AppendDouble(r.Similarity)
	if len(w.edits) > 0 {
		w.edits.Start()
		for i := range r.Edits {
			w.edits.NextEdit(&r.Edits[i])
		}
	}
}

func (w *scoreWriter) addError(text string) {
	w.addNoDistance(schemas.StatusError)
	w.leftSize.PutNull()
	w.rightSize.PutNull()
	w.kernelSize.PutNull()
	w.err.Put().AppendText(text)
}

func (w *scoreWriter) addNoDistance(status string) {
	w.status.AppendString(status)
	w.distance.PutNull()
	w.similarity.PutNull()
	w.edits.Null()
}

func (w *scoreWriter) count(c *schemas.Counts) {
	c.AddStatus(schemas.StatusWithin, w.within)
	c.AddStatus(schemas.StatusBeyond, w.beyond)
	c.Symbols, c.KernelSymbols = w.symbols, w.kernelSymbols
}

package transforms

import (
	"errors"

	"github.com/editbeam/editbeam/kernels"
	"github.com/editbeam/editbeam/kernels/brackets"
	"github.com/editbeam/editbeam/kernels/treescore"
	"github.com/editbeam/editbeam/schemas"
	"github.com/editbeam/editbeam/transforms/internal/tally"
)

// newTreeScorer returns what scores a pair of tables or of JSON documents.
func (e *evalStage) newTreeScorer() (evalScorer, error) {
	scorer, err := treescore.New(treescore.Metric(e.Metric), e.Text.WorkLimit)
	return func(out *evalRow, in *schemas.Batch, row int, state rowState) error {
		if in.Values[0].IsList(row) || state == rowPaired && in.Values[1].IsList(row) {
			return errors.New("the value is a list, and this metric needs the text of a document")
		}
		if out.hasTexts, out.texts[0] = true, in.Values[0].Bytes(row); state == rowPaired {
			out.texts[1] = in.Values[1].Bytes(row)
		}
		reference, hypothesis := borrow(out.texts[0]), borrow(out.texts[1])
		r, err := scorer.Score(reference, hypothesis)
		if err == nil && r.Unparsed != nil && (e.Repair || e.Grammar) && state == rowPaired {
			if mended, ok := e.mend(hypothesis); ok {
				out.counts[tally.Repaired], out.remark, out.texts[1] = 1, "the hypothesis was repaired: "+r.Unparsed.Error(), bytesOf(mended)
				r, err = scorer.Score(reference, mended)
			}
		}
		if err != nil {
			return err
		}
		if r.Unparsed != nil && state == rowPaired {
			out.counts[tally.Repaired], out.counts[tally.Unparsed], out.remark = 0, 1, "the hypothesis scores 0: "+r.Unparsed.Error()
		}
		if r.NoTable {
			out.counts[tally.NoTable], out.remark = 1, "the reference has no table"
		}
		out.Result = kernels.Result{
			Within: r.Unparsed == nil && !r.NoTable, Distance: r.Distance, Similarity: max(0, r.Value),
			LeftSize: r.ReferenceSize, RightSize: r.HypothesisSize, KernelSize: r.ReferenceSize + r.HypothesisSize,
		}
		out.hasValue, out.value = true, r.Value
		out.counts.SetRatio(r.Value, 1)
		return nil
	}, err
}

// mend returns the JSON nearest to a hypothesis that does not parse.
func (e *evalStage) mend(hypothesis string) (mended string, ok bool) {
	r, err := brackets.Repair(hypothesis, brackets.Options{Syntax: brackets.JSON, Grammar: e.Grammar, WorkLimit: e.Text.WorkLimit})
	return r.Repaired, err == nil && r.Valid
}

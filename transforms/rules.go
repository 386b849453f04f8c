package transforms

import (
	"context"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/editbeam/editbeam/kernels"
	"github.com/editbeam/editbeam/kernels/rules"
	"github.com/editbeam/editbeam/kernels/text"
	"github.com/editbeam/editbeam/schemas"
	"github.com/editbeam/editbeam/transforms/internal/stage"
)

func init() { stage.Register[rulesStage]() }

// ScoreByRules turns batches whose two values are the sides of pairs into
// results with the columns of [schemas.Score]. It is both stages in one, since
// a cascade may have to cut a pair again under a wider bound.
func ScoreByRules(s beam.Scope, options rules.Options, pairs beam.PCollection) beam.PCollection {
	return stage.Apply(s, "editbeam.ScoreByRules", rulesStage{options}, pairs)
}

type rulesStage struct{ Options rules.Options }

func (s rulesStage) NewWorker() (stage.Worker, error) {
	// Rules are split into symbols for texts, and stay whole for lists as they do
	// for words. A cascade may take a table in one reading only.
	texts, textErr := rules.NewScorer(s.Options)
	lists := texts
	if textErr != nil {
		whole := s.Options
		whole.Text.Unit = text.Word
		var err error
		if lists, err = rules.NewScorer(whole); err != nil {
			return nil, textErr
		}
	}
	score := func(left, right *schemas.Values, row int) (kernels.Result, error) {
		switch {
		case left.IsList(row) != right.IsList(row):
			return kernels.Result{}, errMixedPair
		case left.IsList(row):
			return lists.ScoreTokens(left.Tokens(row), right.Tokens(row))
		case textErr != nil:
			return kernels.Result{}, textErr
		}
		return texts.Score(string(left.Bytes(row)), string(right.Bytes(row)))
	}
	leaves := len(schemas.Leaves(schemas.Score(s.Options.Text.Edits))) - 1
	return func(ctx context.Context, in *schemas.Batch, out *stage.Output) error {
		w := newScoreWriter(out.Results(leaves))
		for row := 0; row < in.Rows && ctx.Err() == nil; row++ {
			if f := in.Fault(row); f != nil {
				w.addError(out.Error(*f))
			} else if result, err := score(&in.Values[0], &in.Values[1], row); err != nil {
				w.addError(out.Error(schemas.Fault{Row: row, Cause: advise(err).Error()}))
			} else {
				w.add(&result)
			}
		}
		w.count(&out.Counts)
		return ctx.Err()
	}, nil
}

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
	scorer, err := newRulesScorer(s.Options)
	schema := Scoring{Text: s.Options.Text}.Schema()
	return func(ctx context.Context, in *schemas.Batch, out *stage.Output) error {
		w := newScoreWriter(schema, out)
		var pair pairRow
		var result Scored
		for row := 0; row < in.Rows && ctx.Err() == nil; row++ {
			if f := in.Fault(row); f != nil {
				w.addFault(out, *f)
				continue
			}
			pair.sides[0].load(&in.Values[0], row)
			pair.sides[1].load(&in.Values[1], row)
			if err := scorer.score(&result, &pair); err != nil {
				w.addError(out.Error(schemas.Fault{Row: row, Cause: advise(err).Error()}))
			} else {
				w.add(&result, false)
			}
		}
		w.count(&out.Counts)
		return ctx.Err()
	}, err
}

// rulesScorer scores one pair at a time, for [ScoreByRules] and for
// [ScorePairsByRules]. It is for one goroutine.
//
// The sides of a rule are split into symbols for texts, and stay whole for
// lists. So "C4" to "D4" is a substitution between lists, but between texts it is
// a rule of several symbols on both sides, which a cascade cannot take. With such
// a table, textErr makes each pair of texts a bad row.
type rulesScorer struct {
	texts, lists *rules.Scorer
	textErr      error
}

func newRulesScorer(options rules.Options) (*rulesScorer, error) {
	texts, textErr := rules.NewScorer(options)
	if textErr == nil {
		return &rulesScorer{texts: texts, lists: texts}, nil
	}
	options.Text.Unit = text.Word // which splits no rule
	lists, err := rules.NewScorer(options)
	if err != nil {
		return nil, textErr
	}
	return &rulesScorer{lists: lists, textErr: textErr}, nil
}

// score sets all of out but the ID, unless it returns an error. It copies the
// values, because a [rules.Scorer] remembers those that it has seen lately.
func (s *rulesScorer) score(out *Scored, in *pairRow) (err error) {
	var result kernels.Result
	switch left, right := &in.sides[0], &in.sides[1]; {
	case left.isList != right.isList:
		return errMixedPair
	case left.isList:
		result, err = s.lists.ScoreTokens(toStrings(left.symbols), toStrings(right.symbols))
	case s.textErr != nil:
		return s.textErr
	default:
		result, err = s.texts.Score(string(left.text), string(right.text))
	}
	out.set(&result, nil)
	return err
}

func toStrings(symbols [][]byte) []string {
	tokens := make([]string, len(symbols))
	for i, symbol := range symbols {
		tokens[i] = string(symbol)
	}
	return tokens
}

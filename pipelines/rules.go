package pipelines

import (
	"cmp"
	"context"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/editbeam/editbeam/internal/usage"
	"github.com/editbeam/editbeam/kernels/rules"
	"github.com/editbeam/editbeam/schemas"
	"github.com/editbeam/editbeam/transforms"
)

// usesRules reports whether the options ask for more than a cheapest alignment.
func (o *ScoreOptions) usesRules() bool {
	return cmp.Or(o.Rules, rules.Once) != rules.Once || cmp.Or(o.Semiring, rules.Tropical) != rules.Tropical
}

// scoreByRules is [Score] for a cascade, or in another semiring.
func scoreByRules(ctx context.Context, c Config, o ScoreOptions) (*Summary, error) {
	options := rules.Options{Text: o.Text, Mode: cmp.Or(o.Rules, rules.Once), Semiring: o.Semiring}
	if o.Semiring == rules.Viterbi && o.Text.MaxDistance != nil {
		return nil, usage.Errorf("--semiring viterbi takes no --max-distance; give the least probability of interest as --min-similarity")
	}
	scorer, err := rules.NewScorer(options)
	if err != nil {
		if options.Mode = rules.Once; o.Rules == rules.Cascade {
			if _, onceErr := rules.NewScorer(options); onceErr == nil {
				return nil, usage.Errorf("%w; --rules once takes this table", err)
			}
		}
		return nil, usage.Errorf("%w", err)
	}
	pairs, err := c.input(ctx, cmp.Or(o.LeftColumn, "left"), cmp.Or(o.RightColumn, "right"))
	if err != nil {
		return nil, err
	}
	return run(ctx, &c, job{
		name: "score", settings: o, inputs: []input{pairs}, schema: schemas.Score(o.Text.Edits), notes: scorer.Notes(),
		build: func(s beam.Scope, in ...beam.PCollection) beam.PCollection {
			return transforms.ScoreByRules(s, options, in[0])
		},
	})
}

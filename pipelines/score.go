package pipelines

import (
	"cmp"
	"context"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/editbeam/editbeam/internal/usage"
	"github.com/editbeam/editbeam/kernels/rules"
	"github.com/editbeam/editbeam/kernels/text"
	"github.com/editbeam/editbeam/schemas"
	"github.com/editbeam/editbeam/transforms"
)

// ScoreOptions are the settings of [Score].
type ScoreOptions struct {
	// LeftColumn and RightColumn hold the pairs. They default to "left" and "right".
	LeftColumn, RightColumn string

	Text text.Options

	// Rules is rules.Once if empty, and Semiring is rules.Tropical.
	Rules    rules.Mode     `json:",omitempty"`
	Semiring rules.Semiring `json:",omitempty"`
}

// Score finds the distance of each pair. Its results have the columns of
// [schemas.Score].
func Score(ctx context.Context, c Config, o ScoreOptions) (*Summary, error) {
	if o.usesRules() {
		return scoreByRules(ctx, c, o)
	}
	scorer, err := text.NewScorer(o.Text)
	if err != nil {
		return nil, usage.Errorf("%w", err)
	}
	pairs, err := c.input(ctx, cmp.Or(o.LeftColumn, "left"), cmp.Or(o.RightColumn, "right"))
	if err != nil {
		return nil, err
	}
	return run(ctx, &c, job{
		name: "score", settings: o, inputs: []input{pairs}, schema: schemas.Score(o.Text.Edits), notes: scorer.Notes(),
		build: func(s beam.Scope, in ...beam.PCollection) beam.PCollection {
			return transforms.Solve(s, o.Text, transforms.Kernelize(s, o.Text, in[0]))
		},
	})
}

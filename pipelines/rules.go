package pipelines

import (
	"cmp"
	"context"
	"errors"
	"io"
	"slices"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/editbeam/editbeam/internal/usage"
	"github.com/editbeam/editbeam/io/tables"
	"github.com/editbeam/editbeam/kernels/rules"
	"github.com/editbeam/editbeam/kernels/text"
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
		return nil, usage.Errorf("the Viterbi semiring takes a least similarity, and no greatest distance")
	}
	columns := []string{cmp.Or(o.LeftColumn, "left"), cmp.Or(o.RightColumn, "right")}
	if o.Against != nil {
		columns = []string{cmp.Or(o.Against.TextColumn, "text")}
	}
	scorer, err := rules.NewScorer(options)
	if err != nil {
		// For lists, as for words, the strings of a rule are not split into symbols.
		whole := options
		whole.Text.Unit = text.Word
		if ofLists, listErr := rules.NewScorer(whole); listErr == nil {
			found, readErr := c.startsWithLists(ctx, columns)
			if readErr != nil {
				return nil, readErr
			}
			if found {
				scorer, err = ofLists, nil
			}
		}
	}
	if err != nil {
		if options.Mode = rules.Once; o.Rules == rules.Cascade {
			if _, onceErr := rules.NewScorer(options); onceErr == nil {
				return nil, usage.Errorf("%w; the table can be used without a cascade", err)
			}
		}
		return nil, usage.Errorf("%w", err)
	}
	return runOnPairs(ctx, &c, o.source(), job{
		name: "score", settings: o, schema: o.scoring().Schema(), notes: scorer.Notes(),
		build: func(s beam.Scope, in ...beam.PCollection) beam.PCollection {
			return transforms.ScoreByRules(s, options, in[0])
		},
	})
}

// startsWithLists reports whether the first batch of the input has a list of
// tokens in the first of these columns.
func (c *Config) startsWithLists(ctx context.Context, columns []string) (bool, error) {
	in, err := c.input(ctx, columns...)
	if err != nil {
		return false, err
	}
	plan, err := tables.NewPlan(ctx, in.files, tables.Columns{Values: columns, Reading: c.Reading}, tables.Options{})
	if err != nil {
		return false, err
	}
	for _, split := range plan.Splits {
		r, err := tables.Open(ctx, split, plan.Layout)
		if err != nil {
			return false, err
		}
		var b schemas.Batch
		if err = r.Next(&b); err == io.EOF { //nolint:errorlint // a wrapped EOF means a truncated file
			err = nil
		}
		if err = errors.Join(err, r.Close()); err != nil {
			return false, err
		}
		if b.Rows > 0 {
			return slices.Contains(b.Values[0].Lists, true), nil
		}
	}
	return false, nil
}

package pipelines

import (
	"cmp"
	"context"
	"slices"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/editbeam/editbeam/internal/usage"
	"github.com/editbeam/editbeam/io/syntax"
	"github.com/editbeam/editbeam/kernels/rules"
	"github.com/editbeam/editbeam/kernels/text"
	"github.com/editbeam/editbeam/transforms"
)

// ScoreOptions are the settings of [Score].
type ScoreOptions struct {
	// LeftColumn and RightColumn hold the pairs. They default to "left" and "right".
	LeftColumn, RightColumn string

	// Against, if set, makes the pairs of two corpora instead.
	Against *Against `json:",omitempty"`

	// These are described at [transforms.Scoring].
	Text      text.Options
	Documents transforms.Documents `json:",omitzero"`
	TopDown   bool                 `json:",omitempty"`
	Keyed     bool                 `json:",omitempty"`
	Patch     bool                 `json:",omitempty"`
	Repair    bool                 `json:",omitempty"`

	Grammar, FollowIndentation bool `json:",omitempty"`

	// Rules is rules.Once if empty, and Semiring is rules.Tropical.
	Rules    rules.Mode     `json:",omitempty"`
	Semiring rules.Semiring `json:",omitempty"`
}

// Score finds the distance of each pair, or of each kernel in folders that
// [Kernelize] wrote. Its results have the columns of [transforms.Scoring.Schema].
func Score(ctx context.Context, c Config, o ScoreOptions) (*Summary, error) {
	if slices.ContainsFunc(c.Inputs, func(path string) bool { return holdsKernels(ctx, path) }) {
		return scoreStored(ctx, c, o)
	}
	if err := o.check(); err != nil {
		return nil, err
	}
	if o.usesRules() {
		return scoreByRules(ctx, c, o)
	}
	scorers, err := o.scorers(o.Documents.MayBeTexts(), o.Documents.MayBeTrees())
	if err != nil {
		return nil, err
	}
	var notes []string
	for _, s := range scorers {
		notes = append(notes, s.Notes()...)
	}
	settings := o.scoring()
	return runOnPairs(ctx, &c, o.source(), job{
		name: "score", settings: o, schema: settings.Schema(), notes: notes,
		build: func(s beam.Scope, in ...beam.PCollection) beam.PCollection {
			return transforms.Solve(s, settings, transforms.Kernelize(s, settings, in[0]))
		},
	})
}

func (o *ScoreOptions) source() pairSource {
	return pairSource{o.LeftColumn, o.RightColumn, o.Against, o.Documents}
}

func (o *ScoreOptions) scoring() transforms.Scoring {
	return transforms.Scoring{
		Text: o.Text, Documents: o.Documents, TopDown: o.TopDown, Keyed: o.Keyed, Patch: o.Patch,
		Repair: o.Repair, Grammar: o.Grammar, FollowIndentation: o.FollowIndentation,
	}
}

var errRulesAreForTexts = usage.Errorf("cascades and semirings are for texts, not trees or stored kernels")

// check refuses options that do not go together.
func (o *ScoreOptions) check() error {
	s := o.scoring()
	s.Text = text.Options{} // these are checked where the scorers are made
	if err := s.Check(); err != nil {
		return usage.Errorf("%w", err)
	}
	if o.usesRules() && o.Documents.MayBeTrees() {
		return errRulesAreForTexts
	}
	return checkUnit(o.Text.Unit, o.Documents)
}

func checkUnit(unit text.Unit, d transforms.Documents) error {
	if unit != "" && !d.MayBeTexts() {
		return usage.Errorf("a unit is for texts; in %s, the symbols are the nodes of a tree", d.As)
	}
	return nil
}

// scorer is a scorer of texts or of trees.
type scorer interface {
	Notes() []string
	Needs() (maxEdits int, maxRatio float64, err error)
	Serves(maxEdits int, maxRatio float64) bool
}

// scorers checks the options, for texts and for trees if there can be any.
func (o *ScoreOptions) scorers(texts, trees bool) ([]scorer, error) {
	var all []scorer
	s, err := text.NewScorer(o.Text)
	if texts {
		all = append(all, s)
	}
	if trees && err == nil {
		var t scorer
		t, err = o.scoring().TreeScorer()
		all = append(all, t)
	}
	if err != nil {
		return nil, usage.Errorf("%w", err)
	}
	return all, nil
}

// pairs returns the input of a job that reads pairs.
func (c *Config) pairs(ctx context.Context, left, right string, d transforms.Documents) (input, error) {
	in, err := c.input(ctx, d.Columns(cmp.Or(left, "left"), cmp.Or(right, "right"))...)
	as, _ := syntax.Named(d.As)
	in.columns.Documents = as == syntax.JSON && d.AsColumn == ""
	return in, err
}

package pipelines

import (
	"cmp"
	"context"
	"time"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/editbeam/editbeam/internal/usage"
	"github.com/editbeam/editbeam/io/commit"
	"github.com/editbeam/editbeam/io/storage"
	"github.com/editbeam/editbeam/io/tables"
	"github.com/editbeam/editbeam/kernels/text"
	"github.com/editbeam/editbeam/schemas"
	"github.com/editbeam/editbeam/transforms"
)

// JoinOptions are the settings of [Join].
type JoinOptions struct {
	// TextColumn holds the values. It defaults to "text".
	TextColumn string

	// Against are the files, folders or globs of a second corpus. Without them,
	// the input is joined with itself.
	Against []string `json:",omitempty"`

	// AgainstTextColumn and AgainstIDColumn default to those of the input.
	AgainstTextColumn string `json:",omitempty"`
	AgainstIDColumn   string `json:",omitempty"`

	// BlockColumn, if set, is a column on which two rows must agree.
	BlockColumn string `json:",omitempty"`

	// Text must have a bound, unless Best is set. It applies to trees as well.
	Text      text.Options
	Documents transforms.Documents

	// Best, if positive, keeps that many nearest rows for each left row. In a
	// self-join every row is then a left row.
	Best int `json:",omitempty"`

	// Clusters also writes the connected components of a self-join, with the
	// columns of [schemas.Clusters].
	Clusters bool `json:",omitempty"`

	// These are described at [transforms.Joining].
	BySimilarity, SkipEmpty, Deduplicate bool `json:",omitempty"`
}

// mostBest keeps sums with Best from overflowing. No row has more partners.
const mostBest = 1 << 40

// Join finds every pair of rows within a bound. Its results have the columns of
// [schemas.Pairs], unless it deduplicates.
func Join(ctx context.Context, c Config, o JoinOptions) (*Summary, error) {
	start := time.Now()
	score := ScoreOptions{Text: o.Text, Documents: o.Documents}
	if err := cmp.Or(o.check(&c), score.check(), c.check()); err != nil {
		return nil, err
	}
	scorers, err := score.scorers(o.Documents.MayBeTexts(), o.Documents.MayBeTrees())
	if err != nil {
		return nil, err
	}
	var notes []string
	for _, s := range scorers {
		notes = append(notes, s.Notes()...)
	}
	inputs, err := o.inputs(ctx, &c)
	if err != nil {
		return nil, err
	}
	plans := make([]*tables.Plan, len(inputs))
	for i, in := range inputs {
		if plans[i], err = tables.NewPlan(ctx, in.files, in.columns, tables.Options{SplitBytes: c.SplitBytes}); err != nil {
			return nil, err
		}
		for column, name := range in.renamed {
			plans[i].Kept[column].Name = name
		}
	}
	plan, err := transforms.PlanJoin(ctx, transforms.Joining{
		Scoring: score.scoring(), Blocks: o.BlockColumn != "", Best: min(o.Best, mostBest), Clusters: o.Clusters, InOrder: c.Output == "",
		BySimilarity: o.BySimilarity, SkipEmpty: o.SkipEmpty, Deduplicate: o.Deduplicate,
	}, plans...)
	if err != nil {
		return nil, err
	}

	steps := &shuffle{shards: plan.Shards, build: func(s beam.Scope, in shuffleInput) []beam.PCollection {
		if plan.Warning != "" && c.Note != nil {
			c.Note(plan.Warning)
		}
		pairs, clusters := transforms.Join(s, plan, in.scratch, c.Runner.direct() || c.Runner.Name == "prism", in.batches...)
		if o.Clusters {
			return []beam.PCollection{pairs, clusters}
		}
		return []beam.PCollection{pairs}
	}}
	if o.Clusters {
		steps.second = commit.Table{Schema: schemas.Clusters(), Shards: 1}
	}
	summary, err := run(ctx, &c, job{name: "join", settings: o, inputs: inputs, schema: plan.Schema, shuffle: steps, notes: notes})
	if summary != nil {
		summary.Elapsed = time.Since(start)
	}
	return summary, err
}

func (o *JoinOptions) check(c *Config) error {
	switch against := len(o.Against) > 0; {
	case o.Text.MaxDistance == nil && o.Text.MinSimilarity == nil && o.Best == 0:
		return usage.Errorf("a join needs a greatest distance or a least similarity")
	case o.Best < 0:
		return usage.Errorf("the number of best partners cannot be negative")
	case o.Deduplicate && against:
		return usage.Errorf("deduplication is for a self-join")
	case o.BySimilarity && o.Best == 0:
		return usage.Errorf("a ranking is for the best partners, and none are asked for")
	case o.Clusters && against:
		return usage.Errorf("clusters are for a self-join")
	case o.Clusters && c.Output == "":
		return usage.Errorf("clusters are a second table, so they need an output folder")
	case !against && o.AgainstTextColumn+o.AgainstIDColumn != "":
		return usage.Errorf("columns of a second corpus are named, and there is none")
	}
	return nil
}

func (o *JoinOptions) inputs(ctx context.Context, c *Config) ([]input, error) {
	values := func(column string) []string {
		if o.BlockColumn != "" {
			return o.Documents.Columns(column, o.BlockColumn)
		}
		return o.Documents.Columns(column)
	}
	left, err := c.input(ctx, values(cmp.Or(o.TextColumn, "text"))...)
	if o.BlockColumn != "" {
		left.columns.Labels = []string{o.BlockColumn}
	}
	if err != nil || len(o.Against) == 0 {
		return []input{left}, err
	}
	right := left
	right.columns.Values = values(cmp.Or(o.AgainstTextColumn, o.TextColumn, "text"))
	right.columns.ID = cmp.Or(o.AgainstIDColumn, c.IDColumn)
	right.files, err = storage.Find(ctx, o.Against, c.Output)
	return []input{left, right}, err
}

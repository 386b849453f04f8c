package transforms

import (
	"context"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/editbeam/editbeam/internal/usage"
	"github.com/editbeam/editbeam/io/syntax"
	"github.com/editbeam/editbeam/io/tables"
	"github.com/editbeam/editbeam/kernels/text"
	"github.com/editbeam/editbeam/schemas"
	"github.com/editbeam/editbeam/transforms/internal/joinsteps"
	"github.com/editbeam/editbeam/transforms/internal/stage"
)

func init() { stage.Register[joinScoring]() }

// Joining is the settings of [Join].
type Joining struct {
	// Scoring must have a bound, unless Best is set. TopDown, Keyed and Repair
	// must not be set.
	Scoring Scoring

	// Blocks tells that each batch's second value is a block. Only rows of the
	// same block are joined.
	Blocks bool

	// Best, if positive, keeps that many nearest rows for each left row.
	Best int

	// Clusters asks for the connected components of a self-join.
	Clusters bool

	// InOrder sorts the pairs by their left rows, at the cost of a shuffle.
	InOrder bool

	// BySimilarity makes Best keep the most similar rows, and not those at the
	// least distance.
	BySimilarity bool

	// SkipEmpty joins a row with nothing if its value is an empty list, or nothing
	// but white space once it is cleaned.
	SkipEmpty bool

	// Deduplicate gives, in place of the pairs of a self-join, the id and the kept
	// columns of each row that is near no earlier row that is given. They are in
	// input order. Best must be 0.
	Deduplicate bool
}

// JoinPlan is what [PlanJoin] has learnt of the input.
type JoinPlan struct {
	// Schema is the columns of the pairs, and Shards the number of their splits.
	Schema []schemas.Field
	Shards int

	// Warning, if set, says that the filters cannot save much work, or that the
	// time will be quadratic.
	Warning string

	steps   *joinsteps.Plan
	scoring Scoring
}

// PlanJoin reads a sample of one input, or two, and chooses the filters and the
// number of shards. The pairs are the same whatever it chooses.
//
// The values of each input are the document, the block if there is one, and then
// what [Documents.Columns] adds.
func PlanJoin(ctx context.Context, j Joining, inputs ...*tables.Plan) (*JoinPlan, error) {
	if j.Scoring.alignsPart() {
		return nil, usage.Errorf("a join compares whole values, so Align cannot be %q", j.Scoring.Text.Align)
	}
	if j.Scoring.Text.CIGAR {
		return nil, usage.Errorf("the pairs of a join have no column for a CIGAR; ask for Edits")
	}
	if j.Scoring.Documents.MayBeTrees() {
		if err := j.Scoring.checkForTrees(); err != nil {
			return nil, usage.Errorf("%w", err)
		}
	}
	if j.Deduplicate && (j.Best > 0 || j.Scoring.Text.Edits) {
		return nil, usage.Errorf("deduplication gives rows and no pairs, so it has no best partners and no edits")
	}
	unbounded := j.Scoring.Text.MaxDistance == nil && j.Scoring.Text.MinSimilarity == nil && j.Best > 0
	if unbounded && j.Clusters {
		return nil, usage.Errorf("clusters need a greatest distance or a least similarity")
	} else if unbounded {
		j.Scoring.Text.MinSimilarity = new(0.0) // which admits every pair that has a distance
	}
	steps, err := joinsteps.NewPlan(ctx, joinsteps.Settings{
		Scoring: stage.Carried[joinsteps.Scoring]{Value: joinScoring{j.Scoring}},
		Best:    j.Best, Blocks: j.Blocks, Clusters: j.Clusters, InOrder: j.InOrder,
		BySimilarity: j.BySimilarity, SkipEmpty: j.SkipEmpty, Deduplicate: j.Deduplicate, Unbounded: unbounded,
	}, inputs...)
	if err != nil {
		return nil, err
	}
	return &JoinPlan{Schema: steps.Schema, Shards: steps.Shards, Warning: steps.Warning, steps: steps, scoring: j.Scoring}, nil
}

// Join finds the pairs of rows that are within the bound: those of one input, or
// those of the first with the second. The inputs are the batches of the table
// plans that [PlanJoin] was given, read with Input 0 and 1. If one of their splits
// does not arrive, the pipeline fails before there is any result.
//
// scratch is a folder that every worker can use, and that the caller removes. If
// spill is set, shuffles pass through it too, as a local runner needs.
//
// If clusters were asked for, they are one more split, with the columns of
// [schemas.Clusters].
func Join(s beam.Scope, plan *JoinPlan, scratch string, spill bool, inputs ...beam.PCollection) (pairs, clusters beam.PCollection) {
	for _, batches := range inputs {
		stage.RequireGlobalWindow("Join", batches)
	}
	score := func(s beam.Scope, candidates beam.PCollection) beam.PCollection {
		return Solve(s, plan.scoring, Kernelize(s, plan.scoring, candidates))
	}
	return plan.steps.Apply(s.Scope("editbeam.Join"), score, scratch, spill, inputs...)
}

// joinScoring is a [Scoring] as a [joinsteps.Scoring].
type joinScoring struct{ Scoring Scoring }

func (j joinScoring) Options() text.Options    { return j.Scoring.Text }
func (j joinScoring) Results() []schemas.Field { return j.Scoring.Schema() }
func (j joinScoring) MayBeTexts() bool         { return j.Scoring.Documents.MayBeTexts() }
func (j joinScoring) MayBeTrees() bool         { return j.Scoring.Documents.MayBeTrees() }
func (j joinScoring) Columns(values ...string) []string {
	return j.Scoring.Documents.Columns(values...)
}
func (joinScoring) Explain(err error) string { return advise(err).Error() }

func (j joinScoring) SyntaxOf(in *schemas.Batch, row int) (syntax.Syntax, error) {
	if !j.MayBeTrees() {
		return "", nil
	}
	return j.Scoring.Documents.syntaxOf(in, row)
}

func (j joinScoring) NewParser() (*syntax.Parser, error) {
	scorer, err := j.Scoring.TreeScorer()
	if err != nil {
		return nil, err
	}
	return &newPairParser(j.Scoring.Documents, j.Scoring.Text, scorer.Fold).parser, nil
}

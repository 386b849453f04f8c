package pipelines

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/editbeam/editbeam/internal/cause"
	"github.com/editbeam/editbeam/internal/jobsteps"
	"github.com/editbeam/editbeam/internal/usage"
	"github.com/editbeam/editbeam/io/storage"
	"github.com/editbeam/editbeam/io/syntax"
	"github.com/editbeam/editbeam/io/tables"
	"github.com/editbeam/editbeam/schemas"
	"github.com/editbeam/editbeam/transforms"
)

// Against makes the pairs of a job from two corpora: the left value is from a row
// of the input, and the right one from the row of Inputs that has the same id.
//
// The results come in the order of the input, and then those of the ids that it
// lacks. An id that one side lacks has the status "missing", and the column
// "reason", which follows the job's own, says which side that is. An id that one
// side repeats gives one bad row.
type Against struct {
	// Inputs are the files, folders or globs of the second corpus.
	Inputs []string

	// TextColumn holds the values of the first corpus. It defaults to "text".
	TextColumn string `json:",omitempty"`

	// AgainstTextColumn and AgainstIDColumn are those of the second corpus. They
	// default to those of the first.
	AgainstTextColumn string `json:",omitempty"`
	AgainstIDColumn   string `json:",omitempty"`
}

// pairSource is where a job's pairs come from: two columns of a table, or two
// corpora if against is set.
type pairSource struct {
	left, right string
	against     *Against
	documents   transforms.Documents
}

// runOnPairs gives a job its inputs, and runs it.
func runOnPairs(ctx context.Context, c *Config, from pairSource, j job) (_ *Summary, err error) {
	switch a := from.against; {
	case a == nil:
		j.inputs = make([]input, 1)
		j.inputs[0], err = c.pairs(ctx, from.left, from.right, from.documents)
	case from.left+from.right != "":
		err = usage.Errorf("the columns of a pair are named, and the pairs are made of two corpora")
	default:
		j.pairing = new(jobsteps.Pairing)
		j.inputs, err = c.corpora(ctx, from.documents, a.TextColumn, otherCorpus{a.Inputs, a.AgainstTextColumn, a.AgainstIDColumn})
	}
	if err != nil {
		return nil, err
	}
	return run(ctx, c, j)
}

// otherCorpus is files whose rows are paired by id with those of the input. Its
// columns default to the input's.
type otherCorpus struct {
	paths                []string
	textColumn, idColumn string
}

// corpora returns the inputs of a job that has a pairing.
func (c *Config) corpora(ctx context.Context, d transforms.Documents, textColumn string, others ...otherCorpus) ([]input, error) {
	first, err := c.input(ctx, d.Columns(cmp.Or(textColumn, "text"))...)
	if err != nil {
		return nil, err
	}
	as, _ := syntax.Named(d.As)
	first.columns.Documents = as == syntax.JSON && d.AsColumn == ""
	inputs := []input{first}
	for _, other := range others {
		if len(other.paths) == 0 || slices.Contains(other.paths, "") {
			return nil, usage.Errorf("the path of a corpus to pair with is empty")
		}
		if err := c.Runner.check(&Config{Inputs: other.paths, Output: c.Output}); err != nil {
			return nil, err
		}
		in := input{columns: first.columns}
		in.columns.ID, in.columns.Keep = cmp.Or(other.idColumn, c.IDColumn), nil
		in.columns.Values = []string{cmp.Or(other.textColumn, first.columns.Values[0])}
		if in.files, err = storage.Find(ctx, other.paths, c.Output); err != nil {
			return nil, err
		}
		inputs = append(inputs, in)
	}
	return inputs, nil
}

// pairByID makes a job that has a pairing one that shuffles.
func (p *planned) pairByID(c *Config) {
	settings := *p.pairing
	settings.ShardBytes, settings.Workers = c.SplitBytes, c.workers()
	p.paired = jobsteps.PlanPairing(settings, p.plans...)
	p.shuffle = &shuffle{shards: p.paired.Shards, build: func(s beam.Scope, in shuffleInput) []beam.PCollection {
		return []beam.PCollection{p.build(s, p.paired.Pairs(s, in.scratch, in.batches...))}
	}}
}

// noteUnshared tells if no pair was made, which is nearly always a slip in naming the rows.
func (p *planned) noteUnshared(ctx context.Context, summary *Summary) {
	if missing := summary.Status[schemas.StatusMissing]; missing > 0 && missing+summary.Status[schemas.StatusError] == summary.Rows {
		summary.AddNotes(unsharedIDs(ctx, p.plans))
	}
}

// unsharedIDs returns the note for corpora of which no pair was made.
func unsharedIDs(ctx context.Context, plans []*tables.Plan) string {
	return cause.Text("no pair was made: the ids on the left start with %s, and those on the right with %s", firstIDs(ctx, plans[0]), firstIDs(ctx, plans[1]))
}

// firstIDs lists a few ids of an input, as far as they can be read.
func firstIDs(ctx context.Context, plan *tables.Plan) string {
	const shown = 3
	var ids []string
	for _, split := range plan.Splits[:min(shown, len(plan.Splits))] {
		r, err := tables.Open(ctx, split, plan.Layout)
		if err != nil {
			break
		}
		var b schemas.Batch
		err = r.Next(&b)
		for row := 0; err == nil && row < b.Rows && len(ids) < shown; row++ {
			ids = append(ids, fmt.Sprintf("%.60q", b.ID(row)))
		}
		r.Close()
	}
	return cmp.Or(strings.Join(ids, ", "), "none")
}

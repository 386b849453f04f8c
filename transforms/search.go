package transforms

import (
	"context"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/editbeam/editbeam/schemas"
	"github.com/editbeam/editbeam/transforms/internal/stage"
)

func init() { stage.Register[searchStage]() }

// Search turns batches of documents into a result for each match, with the
// columns of [schemas.Search]. A batch that stands for a split from
// [SearchQuery.Claim] has its file read here, as a stream.
func Search(s beam.Scope, query *SearchQuery, documents beam.PCollection) beam.PCollection {
	return stage.Apply(s, "editbeam.Search", searchStage{query}, documents)
}

type searchStage struct{ Query *SearchQuery }

func (s searchStage) NewWorker() (stage.Worker, error) {
	w := &searchWorker{documentSearcher: documentSearcher{query: s.Query}, leaves: len(schemas.Leaves(s.Query.Schema())) - 1}
	values := len(s.Query.Documents.Columns(""))
	return func(ctx context.Context, in *schemas.Batch, out *stage.Output) error {
		if len(in.Values) > values { // the batch stands for a file, and its last value says how to read it
			return w.searchFile(ctx, in, in.Values[values].Bytes(0), out)
		}
		return w.searchRows(ctx, in, out)
	}, nil
}

// searchWorker searches batches. It is for one goroutine.
type searchWorker struct {
	documentSearcher
	leaves int // how many columns follow the id
}

func (w *searchWorker) searchRows(ctx context.Context, in *schemas.Batch, out *stage.Output) error {
	var searched int64
	var document rowValue
	row := 0
	found := func(m *Matched, isTree bool) { w.write(out.Row(row, w.leaves), m, isTree) }
	for ; row < in.Rows && ctx.Err() == nil; row++ {
		if f := in.Fault(row); f != nil {
			out.Reject(*f)
			continue
		}
		as, err := w.query.Documents.syntaxOf(in, row)
		if err == nil {
			document.load(&in.Values[0], row)
			err = w.search(ctx, as, &document, found)
		}
		if err != nil {
			out.Reject(schemas.Fault{Row: row, Cause: advise(err).Error()})
		} else {
			searched++
		}
	}
	out.Counts.AddStatus(schemas.StatusSearched, searched)
	return ctx.Err()
}

// write copies a match into the columns of [schemas.Search] that follow the id.
func (w *searchWorker) write(c []schemas.Column, m *Matched, isTree bool) {
	c[0].AppendString(m.PatternID)
	c[1].AppendInt64(m.Start)
	c[2].AppendInt64(m.End)
	c[3].AppendDouble(m.Distance)
	c[4].AppendText(m.Match)
	c = c[5:]
	if w.query.Documents.MayBeTrees() {
		if isTree {
			c[0].Put().AppendText(m.Path)
		} else {
			c[0].PutNull()
		}
		c = c[1:]
	}
	edits := schemas.Items(c)
	edits.Start()
	for i := range m.Edits {
		edits.NextEdit(&m.Edits[i])
		if isTree {
			edits.Member(schemas.EditMembers).AppendText(m.EditPaths[i])
		}
	}
}

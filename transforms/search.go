package transforms

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"unicode/utf8"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/editbeam/editbeam/io/corpus"
	"github.com/editbeam/editbeam/io/syntax"
	"github.com/editbeam/editbeam/kernels/forest"
	"github.com/editbeam/editbeam/kernels/search"
	"github.com/editbeam/editbeam/kernels/text"
	"github.com/editbeam/editbeam/schemas"
	"github.com/editbeam/editbeam/transforms/internal/fragment"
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
	w := &searchWorker{query: s.Query, leaves: len(schemas.Leaves(s.Query.Schema())) - 1}
	values := len(s.Query.Documents.Columns(""))
	return func(ctx context.Context, in *schemas.Batch, out *stage.Output) error {
		if len(in.Values) > values {
			return w.searchFile(ctx, in, in.Values[values].Bytes(0), out)
		}
		var searched int64
		for row := 0; row < in.Rows && ctx.Err() == nil; row++ {
			if f := in.Fault(row); f != nil {
				out.Reject(*f)
			} else if err := w.searchRow(ctx, in, row, func() []schemas.Column { return out.Row(row, w.leaves) }); err != nil {
				out.Reject(schemas.Fault{Row: row, Cause: advise(err).Error()})
			} else {
				searched++
			}
		}
		out.Counts.AddStatus(schemas.StatusSearched, searched)
		return ctx.Err()
	}, nil
}

// searchWorker holds the memory of one goroutine. It makes each part when first needed.
type searchWorker struct {
	query  *SearchQuery
	leaves int

	texts, tokens *search.Matcher
	symbols       [][]byte
	views         []string
	parser        *syntax.Parser
	forest        forest.Forest
}

// resultRow starts a result, and returns its columns after the id.
type resultRow func() []schemas.Column

// longRow is the size from which a row's matches are not all held at once.
const longRow = 1 << 16

var errListTree = errors.New("the value is a list, and a tree must be a text")

func (w *searchWorker) searchRow(ctx context.Context, in *schemas.Batch, row int, result resultRow) error {
	values := &in.Values[0]
	as, err := w.query.Documents.syntaxOf(in, row)
	if err != nil {
		return err
	}
	var matches []search.Match
	switch document := values.Bytes(row); {
	case as != "" && values.IsList(row):
		return errListTree
	case as != "":
		return w.searchTree(as, document, result)
	case values.IsList(row):
		if err := ready(&w.tokens, w.query.tokenSearcher); err != nil {
			return err
		}
		w.symbols, w.views = values.Symbols(w.symbols[:0], row), w.views[:0]
		for _, symbol := range w.symbols {
			w.views = append(w.views, borrow(symbol))
		}
		matches, err = w.tokens.FindTokens(w.views)
	default:
		if err := ready(&w.texts, w.query.textSearcher); err != nil {
			return err
		}
		if len(document) >= longRow && (w.query.Options.Unit == text.Byte || utf8.Valid(document)) {
			return w.texts.Scan(&corpus.Meter{Context: ctx, Reader: bytes.NewReader(document)}, w.reporter(result))
		}
		matches, err = w.texts.Find(borrow(document))
	}
	for _, m := range matches {
		w.write(result(), &search.TreeMatch{Match: m}, false)
	}
	return err
}

// ready makes a matcher if there is none yet.
func ready(m **search.Matcher, searcher func() (*search.Searcher, error)) error {
	if *m != nil {
		return nil
	}
	s, err := searcher()
	if err == nil {
		*m = s.NewMatcher()
	}
	return err
}

func (w *searchWorker) reporter(result resultRow) func(search.Match) error {
	return func(m search.Match) error {
		w.write(result(), &search.TreeMatch{Match: m}, false)
		return nil
	}
}

func (w *searchWorker) searchTree(as syntax.Syntax, document []byte, result resultRow) error {
	s, err := w.query.treeSearcher(as)
	if err != nil {
		return err
	}
	if len(document) > hugeDocuments {
		defer func() { w.parser, w.forest = nil, forest.Forest{} }()
	}
	if w.parser == nil {
		w.parser = w.query.newParser(s)
	}
	if err := w.parser.Parse(&w.forest, as, document); err != nil {
		return fmt.Errorf("not valid as %s: %w", as, err)
	}
	matches, err := s.Find(&w.forest)
	for _, m := range matches {
		if as != syntax.Bracket {
			m.Text = fragment.Format(&w.forest, as, int(m.Start))
		}
		w.write(result(), &m, true)
	}
	return err
}

// write fills the columns of [schemas.Search] that follow the id.
func (w *searchWorker) write(c []schemas.Column, m *search.TreeMatch, isTree bool) {
	c[0].AppendString(w.query.Patterns[m.Pattern].ID)
	c[1].AppendInt64(m.Start)
	c[2].AppendInt64(m.End)
	c[3].AppendDouble(m.Distance)
	c[4].AppendText(m.Text)
	edits := schemas.Items(c[5:])
	if isTree {
		edits[0].Put().AppendText(m.Path)
		edits = edits[1:]
	} else if w.query.Documents.MayBeTrees() {
		edits[0].PutNull()
		edits = edits[1:]
	}
	edits.Start()
	for i := range m.Edits {
		if edits.NextEdit(&m.Edits[i]); isTree {
			edits.Member(schemas.EditMembers).AppendText(m.EditPaths[i])
		}
	}
}

package joinsteps

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"unsafe"

	"github.com/editbeam/editbeam/internal/near"
	"github.com/editbeam/editbeam/io/syntax"
	"github.com/editbeam/editbeam/kernels/forest"
	"github.com/editbeam/editbeam/kernels/join"
	"github.com/editbeam/editbeam/kernels/text"
	"github.com/editbeam/editbeam/schemas"
	"github.com/editbeam/editbeam/transforms/internal/shelf"
	"github.com/editbeam/editbeam/transforms/internal/shuffle"
)

// form is what a value is: an index of forms. Only values of one form are compared.
type form uint8

const (
	textForm form = iota
	listForm
)

// asText is the name by which scoring knows a value that is not a tree.
const asText = "text"

var forms = []syntax.Syntax{textForm: asText, listForm: asText, syntax.JSON, syntax.XML, syntax.HTML, syntax.Bracket, syntax.YAML}

func (f form) kind() join.Kind { return min(join.Kind(f), join.Tree) }

// formOf returns the form of a row's first value.
func (j *Settings) formOf(in *schemas.Batch, row int) (form, error) {
	s, err := j.Scoring.Value.SyntaxOf(in, row)
	switch isList := in.Values[0].IsList(row); {
	case s == "" && isList:
		return listForm, err
	case s == "":
		return textForm, err
	case isList:
		return 0, errors.New("the value is a list, and a document must be a string")
	}
	return form(slices.Index(forms, s)), nil
}

// valueReader turns the bytes of rows into values of package join.
type valueReader struct {
	scoring Scoring
	parser  *syntax.Parser
	symbols [][]byte
}

func view(b []byte) string { return unsafe.String(unsafe.SliceData(b), len(b)) }

// read fills v, whose memory it reuses. The value aliases data.
func (r *valueReader) read(v *join.Value, f form, data []byte) error {
	switch f {
	case textForm:
		v.Text = view(data)
		return nil
	case listForm:
		list := schemas.Values{Column: schemas.Column{Data: data, Ends: []uint32{uint32(len(data))}}}
		r.symbols, v.Tokens = list.Symbols(r.symbols[:0], 0), v.Tokens[:0]
		for _, symbol := range r.symbols {
			v.Tokens = append(v.Tokens, view(symbol))
		}
		return nil
	}
	if r.parser == nil {
		parser, err := r.scoring.NewParser()
		if err != nil {
			return err
		}
		r.parser = parser
	}
	if v.Tree == nil {
		v.Tree = new(forest.Forest)
	}
	if err := r.parser.Parse(v.Tree, forms[f], data); err != nil {
		return fmt.Errorf("as %s: %w", forms[f], err)
	}
	return nil
}

// imager makes the images of values, and holds what works on them. It is for
// one goroutine.
type imager struct {
	setup  *setup
	reader valueReader
	value  join.Value
	kinds  [join.Tree + 1]*kindTools
}

type kindTools struct {
	filter *join.Filter
	router *near.Router
	joiner *near.Joiner
	err    error // the costs do not apply to this kind
}

func newImager(s *setup) *imager {
	return &imager{setup: s, reader: valueReader{scoring: s.Scoring.Value}}
}

func (m *imager) tools(f form) *kindTools {
	t := &m.kinds[f.kind()]
	if *t == nil {
		filters, err := join.Filters(f.kind(), m.setup.Scoring.Value.Options())
		*t = &kindTools{err: err}
		if err == nil {
			plan := m.setup.Kinds[f.kind()]
			filter := filters[plan.Filter]
			**t = kindTools{filter: filter, router: near.NewRouter(plan.Routes, filter), joiner: near.NewJoiner(plan.Routes, filter)}
			if f == textForm {
				(*t).joiner.Brute = m.setup.newBrute(filter)
			}
		}
	}
	return *t
}

// appendImage appends the image of a value.
func (m *imager) appendImage(dst []uint32, f form, data []byte) ([]uint32, error) {
	t := m.tools(f)
	if t.err != nil {
		return dst, t.err
	}
	if err := m.reader.read(&m.value, f, data); err != nil {
		return dst, err
	}
	return t.filter.Image(dst, m.value)
}

// appendEntry appends the image of an entry.
func (m *imager) appendEntry(ctx context.Context, dst []uint32, e *entry, f *shelf.Fetcher) ([]uint32, error) {
	if len(e.image) > 0 || e.length == 0 {
		for r := shuffle.Record(e.image); len(r) > 0; {
			dst = append(dst, uint32(r.Uint()))
		}
		return dst, nil
	}
	data, err := f.Get(ctx, e.value)
	if err != nil {
		return dst, err
	}
	return m.appendImage(dst, e.form, data)
}

// newBrute returns nil for options that no scorer takes, which are reported elsewhere.
func (s *setup) newBrute(filter *join.Filter) *near.Brute {
	options := s.Scoring.Value.Options()
	options.Edits = false
	batch, err := text.NewBatch(options)
	if err != nil {
		return nil
	}
	b := &near.Brute{Prepare: near.Preparer(batch.Prepare), Symmetric: filter.Symmetric(), BySimilarity: s.BySimilarity}
	if !s.needsLinks() {
		b.Best = s.Best
	}
	return b
}

// images returns the images of n entries, one after the other in *memory.
func (m *imager) images(ctx context.Context, f *shelf.Fetcher, memory *[]uint32, n int, entry func(int) *entry) ([][]uint32, error) {
	total := 0
	for i := range n {
		total += entry(i).length
	}
	all, free := make([][]uint32, n), slices.Grow((*memory)[:0], total)
	*memory = free
	err := fetchInTurn(ctx, f, n, func(i int, handles []shelf.Handle) []shelf.Handle {
		if e := entry(i); len(e.image) == 0 && e.value.Shelved() {
			return append(handles, e.value)
		}
		return handles
	}, func(i int) (err error) {
		all[i], err = m.appendEntry(ctx, free[:0], entry(i), f)
		free = free[len(all[i]):len(all[i])]
		return err
	})
	return all, err
}

// fetchInTurn calls use for each of n items, in order. needs appends the handles
// that an item will read. They are fetched for many items at a time, to save reads.
func fetchInTurn(ctx context.Context, f *shelf.Fetcher, n int, needs func(int, []shelf.Handle) []shelf.Handle, use func(int) error) error {
	var handles []shelf.Handle
	for done, next := 0, 0; done < n; {
		handles = handles[:0]
		for size := 0; next < n && size < shelf.FetchBytes; next++ {
			known := len(handles)
			handles = needs(next, handles)
			for _, h := range handles[known:] {
				size += h.Size()
			}
		}
		if len(handles) > 0 {
			if err := f.Fetch(ctx, handles); err != nil {
				return err
			}
		}
		for ; done < next; done++ {
			if err := use(done); err != nil {
				return err
			}
		}
	}
	return nil
}

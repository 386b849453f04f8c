package transforms

import (
	"cmp"
	"context"
	"reflect"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"

	"github.com/editbeam/editbeam/schemas"
	"github.com/editbeam/editbeam/transforms/internal/stage"
)

func init() {
	beam.RegisterType(reflect.TypeFor[searchDocumentsFn]())
	register.Emitter1[Matched]()
}

// SearchDocuments turns each [Document] into a [Matched] for each match in it, in
// the same windows and with the same timestamp. A bad document gives one Matched
// with the status "error", and a document without a match gives nothing.
func SearchDocuments(s beam.Scope, query *SearchQuery, documents beam.PCollection) beam.PCollection {
	_, err := query.Check()
	if err == nil && query.syntax() == "" {
		_, err = query.textSearcher() // Check lets lists pass, which no Document is
	}
	refuse("SearchDocuments", cmp.Or(query.Documents.checkOneSyntax(), err, checkElements[Document](documents)))
	return beam.ParDo(s.Scope("editbeam.SearchDocuments"), &searchDocumentsFn{Query: stage.SpecOf(searchStage{query})}, documents)
}

type searchDocumentsFn struct {
	Query    stage.Spec
	searcher *documentSearcher
}

func (fn *searchDocumentsFn) Setup() error {
	settings, err := stage.Decode[searchStage](fn.Query)
	fn.searcher = &documentSearcher{query: settings.Query}
	return err
}

func (fn *searchDocumentsFn) ProcessElement(ctx context.Context, d Document, emit func(Matched)) error {
	err := fn.searcher.search(ctx, fn.searcher.query.syntax(), &rowValue{text: bytesOf(d.Text)}, func(m *Matched, _ bool) {
		m.ID, m.Match, m.Path = d.ID, validText(m.Match), validText(m.Path)
		makeEditsValid(m.Edits, nil)
		for i, path := range m.EditPaths {
			m.EditPaths[i] = validText(path)
		}
		emit(m.withoutNil())
	})
	if err != nil && ctx.Err() == nil {
		emit(Matched{ID: d.ID, Status: schemas.StatusError, Error: errorText(err)}.withoutNil())
	}
	return ctx.Err()
}

func (m Matched) withoutNil() Matched {
	m.Edits, m.EditPaths = notNil(m.Edits), notNil(m.EditPaths)
	return m
}

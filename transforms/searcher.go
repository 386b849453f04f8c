package transforms

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"unicode/utf8"

	"github.com/editbeam/editbeam/internal/corpus"
	"github.com/editbeam/editbeam/io/syntax"
	"github.com/editbeam/editbeam/kernels/forest"
	"github.com/editbeam/editbeam/kernels/search"
	"github.com/editbeam/editbeam/kernels/text"
	"github.com/editbeam/editbeam/schemas"
	"github.com/editbeam/editbeam/transforms/internal/fragment"
)

// documentSearcher searches one document at a time, for [SearchDocuments] and
// for [Search]. It is for one goroutine, and makes each of its parts when that
// is first needed.
type documentSearcher struct {
	query *SearchQuery

	texts, tokens *search.Matcher
	views         []string // the symbols of a list
	parser        *syntax.Parser
	forest        forest.Forest
	matched       Matched
}

// foundFunc gets each match, without an ID. The next match overwrites m.
type foundFunc func(m *Matched, isTree bool)

// longRow is the size, in bytes, from which a text's matches are reported as they
// are found. Gathering them first could take many times the memory of the text.
const longRow = 1 << 16

var errListTree = errors.New("the value is a list, and a tree must be a text")

// search reports the matches in a document, which is a tree unless as is empty.
func (s *documentSearcher) search(ctx context.Context, as syntax.Syntax, document *rowValue, found foundFunc) (err error) {
	var matches []search.Match
	switch {
	case as != "" && document.isList:
		return errListTree
	case as != "":
		return s.searchTree(as, document.text, found)
	case document.isList:
		if err := ensureMatcher(&s.tokens, s.query.tokenSearcher); err != nil {
			return err
		}
		s.views = s.views[:0]
		for _, symbol := range document.symbols {
			s.views = append(s.views, borrow(symbol))
		}
		matches, err = s.tokens.FindTokens(s.views)
	default:
		if err := ensureMatcher(&s.texts, s.query.textSearcher); err != nil {
			return err
		}
		// Invalid text is left to Find, so that a bad row has no matches.
		if len(document.text) >= longRow && (s.query.Options.Unit == text.Byte || utf8.Valid(document.text)) {
			return s.texts.Scan(&corpus.Meter{Context: ctx, Reader: bytes.NewReader(document.text)}, s.reporter(found))
		}
		matches, err = s.texts.Find(borrow(document.text))
	}
	for i := range matches {
		found(s.describe(&matches[i]), false)
	}
	return err
}

// ensureMatcher sets *m, unless that has been done.
func ensureMatcher(m **search.Matcher, searcher func() (*search.Searcher, error)) error {
	if *m != nil {
		return nil
	}
	s, err := searcher()
	if err == nil {
		*m = s.NewMatcher()
	}
	return err
}

// reporter adapts found to the methods of a matcher that scan a stream.
func (s *documentSearcher) reporter(found foundFunc) func(search.Match) error {
	return func(m search.Match) error {
		found(s.describe(&m), false)
		return nil
	}
}

func (s *documentSearcher) searchTree(as syntax.Syntax, document []byte, found foundFunc) error {
	trees, err := s.query.treeSearcher(as)
	if err != nil {
		return err
	}
	if len(document) > hugeDocuments {
		defer func() { s.parser, s.forest = nil, forest.Forest{} }()
	}
	if s.parser == nil {
		s.parser = s.query.newParser(trees)
	}
	if err := s.parser.Parse(&s.forest, as, document); err != nil {
		return fmt.Errorf("not valid as %s: %w", as, err)
	}
	matches, err := trees.Find(&s.forest)
	for i := range matches {
		m := s.describe(&matches[i].Match)
		m.Path, m.EditPaths = matches[i].Path, matches[i].EditPaths
		if as != syntax.Bracket { // the searcher spells its matches in bracket notation
			m.Match = fragment.Format(&s.forest, as, int(m.Start))
		}
		found(m, true)
	}
	return err
}

// describe turns a match into a result, which the next call overwrites.
func (s *documentSearcher) describe(m *search.Match) *Matched {
	s.matched = Matched{
		Status: schemas.StatusWithin, PatternID: s.query.Patterns[m.Pattern].ID,
		Start: m.Start, End: m.End, Distance: m.Distance, Match: m.Text, Edits: m.Edits,
	}
	return &s.matched
}

package transforms

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
	"sync"

	"github.com/editbeam/editbeam/io/syntax"
	"github.com/editbeam/editbeam/kernels/forest"
	"github.com/editbeam/editbeam/kernels/search"
	"github.com/editbeam/editbeam/kernels/text"
	"github.com/editbeam/editbeam/schemas"
	"github.com/editbeam/editbeam/transforms/internal/fragment"
)

// SearchQuery is what [SearchDocuments] and [Search] look for. It must not change
// once it is in use.
type SearchQuery struct {
	Patterns []SearchPattern
	Options  search.Options

	// Documents applies to the patterns too: those for JSON documents are JSON.
	Documents Documents

	// Each form of the patterns is compiled when a worker first needs it.
	texts, tokens lazy[*search.Searcher]
	trees         sync.Map // *lazy[*search.TreeSearcher] by syntax
}

// SearchPattern is a pattern and the id under which its matches are reported.
type SearchPattern struct {
	ID   string
	Text []byte

	// Tokens, if not nil, makes the pattern a list of ready-made symbols, which
	// can be found only in documents that are lists. If it is nil, such documents
	// are searched for the words of Text.
	Tokens [][]byte
}

// lazy is a value that is computed once, by the first goroutine that asks for it.
type lazy[T any] struct {
	once  sync.Once
	value T
	err   error
}

func (l *lazy[T]) get(compute func() (T, error)) (T, error) {
	l.once.Do(func() { l.value, l.err = compute() })
	return l.value, l.err
}

// Schema returns the columns of the results, without the kept ones.
func (q *SearchQuery) Schema() []schemas.Field {
	return schemas.Search(q.Documents.MayBeTrees(), q.Options.Edits)
}

// syntax is that of the documents that do not name their own, or "" for text.
func (q *SearchQuery) syntax() syntax.Syntax { return q.Documents.syntax() }

// Check compiles the patterns. It returns the reason why the query cannot be run,
// or else remarks to show to the user. Where each row names its own syntax, it is
// enough that the patterns are valid in one syntax.
func (q *SearchQuery) Check() (notes []string, err error) {
	if err := q.Documents.Check(); err != nil {
		return nil, err
	}
	var s *search.Searcher
	switch {
	case q.syntax() != "":
		_, err = q.treeSearcher(q.syntax())
	case q.hasLists():
		s, err = q.tokenSearcher()
	default:
		s, err = q.textSearcher()
	}
	if s != nil {
		return s.Notes(), nil
	}
	for _, as := range []syntax.Syntax{syntax.JSON, syntax.XML, syntax.Bracket, syntax.HTML} {
		if err != nil && q.Documents.AsColumn != "" {
			if _, asTrees := q.treeSearcher(as); asTrees == nil {
				return nil, nil
			}
		}
	}
	return nil, err
}

func (q *SearchQuery) hasLists() bool {
	for _, p := range q.Patterns {
		if p.Tokens != nil {
			return true
		}
	}
	return false
}

// named rewrites an error about a pattern, so that it gives the pattern's id
// rather than its index.
func (q *SearchQuery) named(err error) error {
	var bad *search.PatternError
	switch {
	case !errors.As(err, &bad):
		return err
	case len(q.Patterns) == 1:
		return fmt.Errorf("the pattern: %w", advise(bad.Err))
	}
	return fmt.Errorf("pattern %.80q: %w", q.Patterns[bad.Pattern].ID, advise(bad.Err))
}

var errListPattern = errors.New("it is a list, and can be found only in lists")

func (q *SearchQuery) textSearcher() (*search.Searcher, error) {
	return q.texts.get(func() (*search.Searcher, error) {
		patterns := make([]string, len(q.Patterns))
		for i, p := range q.Patterns {
			if patterns[i] = borrow(p.Text); p.Tokens != nil {
				return nil, q.named(&search.PatternError{Pattern: i, Err: errListPattern})
			}
		}
		s, err := search.Compile(patterns, q.Options)
		return s, q.named(err)
	})
}

func (q *SearchQuery) tokenSearcher() (*search.Searcher, error) {
	return q.tokens.get(func() (*search.Searcher, error) {
		patterns := make([][]string, len(q.Patterns))
		for i, p := range q.Patterns {
			if patterns[i] = strings.Fields(string(p.Text)); q.Options.Unit == text.Line && len(p.Text) > 0 {
				patterns[i] = strings.Split(strings.TrimSuffix(string(p.Text), "\n"), "\n")
			}
			for _, token := range p.Tokens {
				patterns[i] = append(patterns[i], string(token))
			}
		}
		s, err := search.CompileTokens(patterns, q.Options)
		return s, q.named(err)
	})
}

// newParser returns a parser that sorts members as s compares them.
func (q *SearchQuery) newParser(s *search.TreeSearcher) *syntax.Parser {
	p := new(q.Documents.parser())
	if s != nil && (q.Options.IgnoreCase || q.Options.Normalize != "") {
		p.SortKey = s.Fold
	}
	return p
}

func (q *SearchQuery) treeSearcher(as syntax.Syntax) (*search.TreeSearcher, error) {
	compile := func(parser *syntax.Parser) (*search.TreeSearcher, error) {
		parser.IgnorePaths = q.Documents.pathsAtAnyDepth(as)
		patterns := make([]*forest.Forest, len(q.Patterns))
		for i, p := range q.Patterns {
			var err error
			if patterns[i], err = fragment.Parse(parser, as, p.Text); err != nil {
				err = fmt.Errorf("it is not valid as %s: %w", as, err)
			}
			if p.Tokens != nil || err != nil {
				return nil, q.named(&search.PatternError{Pattern: i, Err: cmp.Or(err, errListPattern)})
			}
		}
		s, err := search.CompileTrees(patterns, q.Options)
		return s, q.named(err)
	}
	entry, ok := q.trees.Load(as)
	if !ok {
		entry, _ = q.trees.LoadOrStore(as, new(lazy[*search.TreeSearcher]))
	}
	return entry.(*lazy[*search.TreeSearcher]).get(func() (*search.TreeSearcher, error) {
		// Under IgnoreCase or Normalize, members must be sorted by their changed keys.
		// Only a compiled searcher can change keys, so the patterns are compiled twice.
		s, err := compile(q.newParser(nil))
		if folding := q.newParser(s); folding.SortKey != nil {
			return compile(folding)
		}
		return s, err
	})
}

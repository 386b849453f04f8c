// Package search finds every approximate occurrence of patterns in texts and in
// trees, exactly and under any costs. The pattern is the left side of the
// costs: a deletion drops a symbol of the pattern, and an insertion adds one of
// the text.
//
// [Compile] prepares any number of text patterns, and a [Matcher] finds them all
// in one pass over a string or a stream, in memory that does not grow with the
// text. [CompileTrees] does the same for subtrees.
package search

import (
	"errors"
	"fmt"
	"iter"
	"slices"

	"github.com/editbeam/editbeam/kernels"
	"github.com/editbeam/editbeam/kernels/costs"
	"github.com/editbeam/editbeam/kernels/internal/align"
	"github.com/editbeam/editbeam/kernels/internal/sieve"
	"github.com/editbeam/editbeam/kernels/internal/symbols"
	"github.com/editbeam/editbeam/kernels/internal/weights"
	"github.com/editbeam/editbeam/kernels/internal/work"
	"github.com/editbeam/editbeam/kernels/text"
)

// Options says what counts as a match, and what to report of it. It must hold
// a bound.
type Options struct {
	// MaxDistance is the inclusive bound on a match's distance.
	MaxDistance *float64

	// MinSimilarity gives each pattern a bound of its own: 1-MinSimilarity
	// times the cost of deleting it. With both bounds, the lower holds.
	MinSimilarity *float64

	// Costs is the cost table; nil makes every edit cost 1. A rule of several
	// symbols or a transposition edits each symbol at most once.
	Costs *costs.Table

	// Unit is the symbol of a text, and is a code point if empty.
	Unit text.Unit

	// Normalize and IgnoreCase change the patterns, the text and the symbols of
	// the rules first. Positions and edits are those of the changed text.
	Normalize  text.Form
	IgnoreCase bool

	// Edits adds an edit script to each match.
	Edits bool

	// AllEnds reports a match for every position at which one ends. Without it,
	// matches of one pattern never overlap: the best is kept, those that overlap
	// it are dropped, and so on with the rest. Best means least distance, then
	// length nearest the pattern's, then earliest end.
	AllEnds bool

	// NoFilter computes the table at every position. The matches are the same.
	NoFilter bool

	// WorkLimit multiplies the work that may go into verifying one match of a
	// text pattern, or into searching one forest. Either is otherwise about a
	// minute. 0 stands for 1.
	WorkLimit float64 `json:",omitzero"`
}

// Match is one occurrence of a pattern.
type Match struct {
	// Pattern is an index into the patterns that were compiled.
	Pattern int

	// Start and End are a half-open range of symbols, or of nodes in preorder.
	// Of the substrings that end at End with the least distance this is the
	// longest, or the shortest if the costs make some insertion free.
	Start, End int64

	Distance float64

	// Text is the match as it was written, before any normalising. For tokens it
	// joins them with spaces, and for trees it is in bracket notation.
	Text string

	// Edits turns the pattern into the match, if asked for. LeftPos counts from
	// the start of the pattern, and RightPos from that of the whole text or forest.
	Edits []kernels.Edit
}

// PatternError says why one pattern cannot be searched for.
type PatternError struct {
	Pattern int // an index into the patterns
	Err     error
}

func (e *PatternError) Error() string { return fmt.Sprintf("pattern %d: %v", e.Pattern, e.Err) }
func (e *PatternError) Unwrap() error { return e.Err }

var (
	errNoPatterns = errors.New("there are no patterns")
	errNoBound    = errors.New("a search needs a maximum distance or a minimum similarity, or everything would match")
	errBoundless  = errors.New("its bound sets no limit, so everything matches")
	errEmpty      = errors.New("it is empty, so it would match everywhere")
)

// limitError wraps [kernels.ErrLimit], without repeating its words.
type limitError string

func (e limitError) Error() string { return string(e) }
func (limitError) Unwrap() error   { return kernels.ErrLimit }

func pastLimit(format string, args ...any) error { return limitError(fmt.Sprintf(format, args...)) }

// bounds checks the options of a search for so many patterns, and converts its bounds.
func (o *Options) bounds(w *weights.Table, patterns int) (weights.Bounds, error) {
	switch {
	case o.MaxDistance == nil && o.MinSimilarity == nil:
		return weights.Bounds{}, errNoBound
	case patterns == 0:
		return weights.Bounds{}, errNoPatterns
	}
	if err := work.Check(o.WorkLimit); err != nil {
		return weights.Bounds{}, err
	}
	return w.Bounds(o.MaxDistance, o.MinSimilarity)
}

const (
	// maxCarried limits the cells of the patterns without a filter, whose columns
	// every matcher holds, to 64 MB. A column takes columnOverhead cells' worth
	// more than its pattern has symbols.
	maxCarried     = 1 << 23
	columnOverhead = 10
)

var errManyUnsifted = pastLimit("the patterns up to this one are too many or too long to be searched for without a filter; " +
	"set a lower bound, or divide them among several searches")

// Searcher is a compiled set of text patterns. It does not change, and any
// number of goroutines may share it, each with its own [Matcher].
type Searcher struct{ compiled }

type compiled struct {
	opts     Options
	splitter symbols.Splitter
	weights  *weights.Table
	prices   *prices
	codes    *codebook
	book     *rowbook
	scripts  *align.Costs // if edits are wanted

	patterns     []pattern
	sieve        *sieve.Sieve
	sifted       []int32  // the patterns in the sieve, in its order
	unsifted     []int32  // the others, whose tables read the whole text
	unsiftedRows [][]*row // theirs, unpacked

	// The greatest reach of any pattern, and the greatest that is not unbounded.
	reach, boundedReach int
}

// Compile prepares patterns for [Matcher.Find] and [Matcher.Scan]. A pattern that
// is empty, or whose bound would pay for deleting it, gives a [*PatternError].
func Compile(patterns []string, opts Options) (*Searcher, error) {
	splitter, err := symbols.NewSplitter(string(opts.Unit), string(opts.Normalize), opts.IgnoreCase)
	if err != nil {
		return nil, err
	}
	return compile(splitter, opts, len(patterns), func(i int) (iter.Seq[string], error) {
		return splitter.All(splitter.Clean(new([]byte), patterns[i])), splitter.Check(patterns[i])
	})
}

// CompileTokens prepares patterns of ready-made symbols for [Matcher.FindTokens].
// It ignores opts.Unit.
func CompileTokens(patterns [][]string, opts Options) (*Searcher, error) {
	splitter, err := symbols.NewSplitter("", string(opts.Normalize), opts.IgnoreCase)
	if err != nil {
		return nil, err
	}
	splitter = splitter.ForTokens()
	return compile(splitter, opts, len(patterns), func(i int) (iter.Seq[string], error) {
		return slices.Values(splitter.RuleSide(patterns[i])), nil
	})
}

func compile(splitter symbols.Splitter, opts Options, n int, split func(int) (iter.Seq[string], error)) (*Searcher, error) {
	w, err := weights.Compile(opts.Costs, splitter.RuleSide)
	if err != nil {
		return nil, err
	}
	bounds, err := opts.bounds(w, n)
	if err != nil {
		return nil, err
	}
	table := w.Strings()
	s := &Searcher{compiled{opts: opts, splitter: splitter, weights: w, codes: newCodebook(splitter.Unit, table.ClassOf)}}
	s.prices, s.patterns = newPrices(table, s.codes), make([]pattern, n)
	s.book, s.sifted = newRowbook(s.newRow), make([]int32, 0, n)

	preparer, sifted, carried := preparer{compiled: &s.compiled}, make([]sieve.Pattern, 0, n), 0
	for i := range s.patterns {
		p := &s.patterns[i]
		names, err := split(i)
		var keys sieve.Pattern
		if err == nil {
			keys, err = preparer.prepare(p, names, bounds)
		}
		if err != nil {
			return nil, &PatternError{i, err}
		}
		if s.reach = max(s.reach, p.reach); p.reach != unbounded {
			s.boundedReach = max(s.boundedReach, p.reach)
		}
		if opts.NoFilter || keys.Edits >= len(keys.Keys) || p.reach == unbounded {
			if carried += (int(p.length) + columnOverhead) * int(p.depth+1); carried > maxCarried {
				return nil, &PatternError{i, errManyUnsifted}
			}
			s.unsifted, s.unsiftedRows = append(s.unsifted, int32(i)), append(s.unsiftedRows, s.book.unpack(nil, p))
		} else {
			s.sifted, sifted = append(s.sifted, int32(i)), append(sifted, keys)
		}
	}
	s.book.plain, s.book.jumped = nil, nil
	if s.sieve = sieve.New(sifted); opts.Edits {
		s.scripts = table.Align()
	}
	return s, nil
}

// Notes returns what a person should be told once about these patterns and options.
func (s *Searcher) Notes() []string {
	switch {
	case s.reach == unbounded:
		return []string{"insertions cost 0 or next to it, so a match can have any length: the search is exact, but slower, and one text is not divided among workers"}
	case len(s.unsifted) > 0 && !s.opts.NoFilter:
		return []string{"the bound pays for changing every symbol of a pattern, so no filter applies: the search is exact, but slower"}
	}
	return nil
}

package search

import (
	"cmp"
	"errors"
	"slices"
	"sort"
	"strings"

	"github.com/editbeam/editbeam/kernels"
	"github.com/editbeam/editbeam/kernels/forest"
	"github.com/editbeam/editbeam/kernels/internal/nodecost"
	"github.com/editbeam/editbeam/kernels/internal/symbols"
	"github.com/editbeam/editbeam/kernels/internal/ticks"
	"github.com/editbeam/editbeam/kernels/internal/topdown"
	"github.com/editbeam/editbeam/kernels/internal/weights"
)

// maxMatchedNodes limits the nodes in all the matches of one forest, each of which
// has its text. Nested matches could otherwise take quadratic memory.
const maxMatchedNodes = 2 * forest.MaxNodes

// maxPatternNodes limits all patterns to about 300 MB. Each takes treeOverhead
// nodes' worth more than it has.
const maxPatternNodes, treeOverhead = 4_000_000, 6

var (
	errManyNodes   = pastLimit("the patterns up to this one have more than %d nodes, with %d more for each; divide them among several searches", maxPatternNodes, treeOverhead)
	errTreeWork    = pastLimit("too much work: many large subtrees come close to the pattern; set a lower bound, make insertions dearer, or raise --work-limit")
	errManyMatches = pastLimit("the matches hold more than %d million nodes in all; set a lower bound", maxMatchedNodes/1_000_000)
)

// TreeMatch is a subtree that is within the bound of a pattern. Start is its root.
type TreeMatch struct {
	Match

	// Path leads to the root; see [forest.Forest.Path].
	Path string

	// EditPaths has an entry for each of the Edits. It leads to the node in the
	// forest, or for a deletion to the node in the pattern.
	EditPaths []string
}

// TreeSearcher is a compiled set of tree patterns. It does not change, and any
// number of goroutines may use it at once.
type TreeSearcher struct {
	edits     bool
	workLimit float64
	cleaner   symbols.Splitter
	costs     *nodecost.Costs

	patterns []treePattern // the smallest first
	// The most nodes that any match can have above and below its pattern's.
	growth, shrink int
}

type treePattern struct {
	id     int
	forest *forest.Forest
	view   topdown.View
	bound  int64
}

// CompileTrees prepares patterns for [TreeSearcher.Find], and keeps them. A pattern
// that is not one tree gives a [*PatternError]. Unit, AllEnds and NoFilter do
// not apply.
func CompileTrees(patterns []*forest.Forest, opts Options) (*TreeSearcher, error) {
	nodes := 0
	for id, f := range patterns {
		if nodes += f.Len() + treeOverhead; nodes > maxPatternNodes {
			return nil, &PatternError{id, errManyNodes}
		}
	}
	s := &TreeSearcher{edits: opts.Edits, workLimit: opts.WorkLimit, patterns: make([]treePattern, len(patterns))}
	var err error
	if s.cleaner, err = symbols.NewSplitter("", string(opts.Normalize), opts.IgnoreCase); err != nil {
		return nil, err
	}
	if s.costs, err = nodecost.New(opts.Costs, func(label string) string { return s.cleaner.Clean(new([]byte), label) }); err != nil {
		return nil, err
	}
	bounds, err := opts.bounds(s.costs.Ticks, len(patterns))
	if err != nil {
		return nil, err
	}
	for id, f := range patterns {
		p := &s.patterns[id]
		p.id, p.forest = id, f
		if err := s.prepare(p, bounds); err != nil {
			return nil, &PatternError{id, err}
		}
		s.growth, s.shrink = max(s.growth, affordable(p.bound, s.costs.MinInsert)), max(s.shrink, affordable(p.bound, s.costs.MinDelete))
	}
	slices.SortStableFunc(s.patterns, func(a, b treePattern) int { return a.view.Len() - b.view.Len() })
	return s, nil
}

// affordable returns how many nodes a bound pays for at one price.
func affordable(bound, price int64) int {
	if price == 0 {
		return forest.MaxNodes
	}
	return int(min(bound/price, forest.MaxNodes))
}

func (s *TreeSearcher) prepare(p *treePattern, bounds weights.Bounds) error {
	switch f := p.forest; {
	case f.Err() != nil:
		return f.Err()
	case f.Len() == 0:
		return errEmpty
	case f.Size(0) < f.Len():
		return errors.New("it is several trees, and a pattern must be one")
	}
	p.view.Reset(p.forest, 0, p.forest.Len(), s.costs, s.cleaner)
	p.view.Load()
	var all, below ticks.Sum // the cost of deleting all nodes, and all but the root
	for v := p.view.Len() - 1; v >= 0; v-- {
		below = all
		all.Add(1, s.costs.Delete(p.view.Tariff(v)))
	}
	if p.bound = bounds.Of(all); p.bound == bounds.Limit {
		return errBoundless
	}
	if relabel, free := dearest(s.costs.Ticks); free && below.Capped(nodecost.Inf)+relabel <= p.bound {
		return errors.New("insertions are free and the bound pays for all other edits, so everything matches")
	}
	return nil
}

// dearest returns the dearest relabelling, and whether every insertion is free.
func dearest(w *weights.Table) (relabel int64, freeInsertions bool) {
	relabel, insert := w.Substitute, w.Insert
	for _, c := range w.Classes {
		relabel, insert = max(relabel, c.Substitute), max(insert, c.Insert)
	}
	for _, r := range w.Rules {
		if len(r.From) == 0 {
			insert = max(insert, r.Cost)
		} else if len(r.To) > 0 {
			relabel = max(relabel, r.Cost)
		}
	}
	return relabel, insert == 0
}

// Fold appends to dst the form in which labels are compared. With Normalize or
// IgnoreCase, parse with it as the key by which members are sorted.
func (s *TreeSearcher) Fold(dst, label []byte) []byte {
	return append(dst, s.cleaner.Clean(new([]byte), symbols.View(label))...)
}

// Find returns each subtree within the bound of a pattern under the 1-degree
// distance, whose edits relabel a node, insert a leaf or delete a leaf; the two
// roots are always mapped to each other. The order is by root, then by pattern.
//
// It visits each node once, and compares a subtree only with the patterns of
// about its size. Besides the matches it needs memory for one such comparison.
func (s *TreeSearcher) Find(f *forest.Forest) ([]TreeMatch, error) {
	if err := f.Err(); err != nil {
		return nil, err
	}
	var matches []TreeMatch
	var subtree topdown.View
	solver, matched := topdown.Solver{Costs: s.costs, WorkLimit: s.workLimit}, 0
	solver.Begin()
	for v := range f.Len() {
		size, first := f.Size(v), len(matches)
		near := s.patterns[sort.Search(len(s.patterns), func(i int) bool { return s.patterns[i].view.Len() >= size-s.growth }):]
		for i := 0; i < len(near) && near[i].view.Len() <= size+s.shrink; i++ {
			if i == 0 {
				subtree.Reset(f, v, size, s.costs, s.cleaner)
			}
			p := &near[i]
			distance, err := solver.Within(&p.view, &subtree, p.bound)
			if err != nil {
				return nil, errTreeWork
			}
			if distance > p.bound {
				continue
			}
			if matched += size; matched > maxMatchedNodes {
				return nil, errManyMatches
			}
			m := TreeMatch{Match: Match{Pattern: p.id, Start: int64(v), End: int64(v + size), Distance: s.costs.Ticks.Float(distance), Text: f.Subtree(v)}}
			if s.edits {
				s.addEdits(&m, p, &subtree, solver.Script(&p.view, &subtree, distance))
			}
			matches = append(matches, m)
		}
		slices.SortFunc(matches[first:], func(a, b TreeMatch) int { return a.Pattern - b.Pattern })
	}
	addPaths(f, matches)
	return matches, nil
}

// addEdits gives a match its edits, and the paths of those that are in the pattern.
func (s *TreeSearcher) addEdits(m *TreeMatch, p *treePattern, subtree *topdown.View, steps []topdown.Step) {
	var deleted []int
	for _, step := range steps {
		e := kernels.Edit{Op: step.Op, LeftPos: step.X, RightPos: int(m.Start) + step.Y, Cost: s.costs.Ticks.Float(step.Cost)}
		if step.Op != kernels.Insert {
			e.From = strings.Clone(p.view.Label(step.X))
		}
		if step.Op == kernels.Delete {
			deleted = append(deleted, step.X)
		} else {
			e.To = strings.Clone(subtree.Label(step.Y))
		}
		m.Edits = append(m.Edits, e)
	}
	paths := p.forest.Paths(deleted)
	for _, step := range steps {
		if m.EditPaths = append(m.EditPaths, ""); step.Op == kernels.Delete {
			m.EditPaths[len(m.EditPaths)-1], paths = paths[0], paths[1:]
		}
	}
}

// addPaths fills in all the paths that lead into f, with one walk through it.
func addPaths(f *forest.Forest, matches []TreeMatch) {
	type want struct {
		node int
		path *string
	}
	var wants []want
	for i := range matches {
		m := &matches[i]
		wants = append(wants, want{int(m.Start), &m.Path})
		for k, e := range m.Edits {
			if e.Op != kernels.Delete {
				wants = append(wants, want{e.RightPos, &m.EditPaths[k]})
			}
		}
	}
	slices.SortFunc(wants, func(a, b want) int { return cmp.Compare(a.node, b.node) })
	nodes := make([]int, len(wants))
	for i, w := range wants {
		nodes[i] = w.node
	}
	for i, path := range f.Paths(nodes) {
		*wants[i].path = path
	}
}

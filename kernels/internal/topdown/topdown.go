// Package topdown computes Selkow's 1-degree distance, whose edits relabel a
// node, insert a leaf or delete a leaf. The parents of two mapped nodes are
// mapped to each other, and so are the roots of two trees. The roots of forests
// count as children of one more pair of nodes.
//
// It is a string table over the nodes in preorder, less some of its edges. Cell
// (i, j) has dealt with the first i nodes on the left and j on the right. If the
// next two nodes are equally deep, their parents are mapped, and all three edits
// are open. Otherwise the deeper one has no siblings left to be mapped to, or has
// lost its parent, and must go.
package topdown

import (
	"errors"

	"github.com/editbeam/editbeam/kernels/internal/nodecost"
	"github.com/editbeam/editbeam/kernels/internal/work"
)

// Inf is the distance of a pair beyond its bound.
const Inf = nodecost.Inf

// maxCells is the allowance of one pair, or of one document that is searched. It
// is about a minute of work.
const maxCells = 5e9

// ErrWork reports that the allowance of work is spent.
var ErrWork = errors.New("too much work")

// Solver holds the costs and the working memory of one goroutine.
type Solver struct {
	Costs *nodecost.Costs
	// Prices, if set, prices the relabelling of views from [Coded].
	Prices nodecost.Prices
	// WorkLimit multiplies the allowance; 0 stands for 1.
	WorkLimit float64

	cells int64 // left of the allowance

	left, right *View
	rooted      bool
	bound       int64
	spare       [2]int // the most deletions and insertions that the bound pays for
	pruned      bool   // the bound cut off some path
	rows        [2]row
}

// row holds the cells from column lo on. The others are beyond the bound.
type row struct {
	lo    int
	cells []int64
}

func (r *row) at(j int) int64 {
	if k := uint(j - r.lo); k < uint(len(r.cells)) {
		return r.cells[k]
	}
	return Inf
}

// Begin gives the solver a full allowance of work.
func (s *Solver) Begin() { s.cells = work.Allowance(s.WorkLimit, maxCells) }

// Distance returns the distance, or Inf if it is above bound. It doubles a bound
// of its own, so that the time is the size times the distance.
func (s *Solver) Distance(left, right *View, bound int64) (int64, error) {
	step := s.Costs.MinEdit
	if s.Prices != nil { // the cheapest edit is then 0, and says nothing of the scale
		step = min(s.Costs.MinDelete, s.Costs.MinInsert)
	}
	for try := min(bound, 4*max(1, step)); ; try = min(bound, 2*try) {
		d, err := s.Within(left, right, try)
		if err != nil || d < Inf || try == bound || !s.pruned {
			return d, err
		}
	}
}

// Within is [Solver.Distance] in one pass, which takes the size times the bound.
func (s *Solver) Within(left, right *View, bound int64) (int64, error) {
	s.start(left, right, bound)
	above, current := &s.rows[0], &s.rows[1]
	for i := 0; i <= left.size; i++ {
		above, current = current, above
		if s.fill(current, above, i); s.cells < 0 {
			return Inf, ErrWork
		}
		if len(current.cells) == 0 {
			break
		}
	}
	return current.at(right.size), nil
}

func (s *Solver) start(left, right *View, bound int64) {
	s.left, s.right, s.bound, s.pruned = left, right, bound, false
	s.rooted = left.isTree && right.isTree
	s.spare = [2]int{left.size, right.size}
	for k, cheapest := range [2]int64{s.Costs.MinDelete, s.Costs.MinInsert} {
		if cheapest > 0 {
			s.spare[k] = int(min(int64(s.spare[k]), bound/cheapest))
		}
	}
}

// fill computes row i from the one above it, keeping only the stretch of cells
// from which the end can be reached within the bound.
func (s *Solver) fill(r, above *row, i int) {
	lo, hi := 0, 0
	if i > 0 {
		lo, hi = above.lo, above.lo+len(above.cells)
	}
	r.lo, r.cells = lo, r.cells[:0]
	best, live, j := int64(Inf), 0, lo
	for ; j <= s.right.size && (j <= hi || best < Inf); j++ {
		if best < Inf {
			best += s.insert(i, j-1)
		}
		if i == 0 && j == 0 {
			best = 0
		} else if i > 0 {
			if d := above.at(j); d < Inf {
				best = min(best, d+s.delete(i-1, j))
			}
			if d := above.at(j - 1); d < best {
				best = min(best, d+s.relabel(i-1, j-1, min(best, s.bound+1)-d))
			}
		}
		if best >= Inf || best+s.rest(i, j) > s.bound {
			s.pruned, best = s.pruned || best < Inf, Inf
			if live == 0 {
				r.lo++
				continue
			}
		}
		if r.cells = append(r.cells, best); best < Inf {
			live = len(r.cells)
		}
	}
	r.cells, s.cells = r.cells[:live], s.cells-int64(j-lo)
}

// rest is a lower bound on the way from a cell to the end.
func (s *Solver) rest(i, j int) int64 {
	switch surplus := s.left.size - i - (s.right.size - j); {
	case surplus > s.spare[0] || -surplus > s.spare[1]:
		return Inf
	case surplus > 0:
		return int64(surplus) * s.Costs.MinDelete
	default:
		return int64(-surplus) * s.Costs.MinInsert
	}
}

// delete, insert and relabel return the cost of an edge out of a cell, or Inf.

func (s *Solver) delete(i, j int) int64 {
	if x := s.left.node(i); x.depth >= s.right.node(j).depth && (i > 0 || !s.rooted) {
		return s.Costs.Delete(x.tariff)
	}
	return Inf
}

func (s *Solver) insert(i, j int) int64 {
	if y := s.right.node(j); y.depth >= s.left.node(i).depth && (j > 0 || !s.rooted) {
		return s.Costs.Insert(y.tariff)
	}
	return Inf
}

// relabel may return any cost of enough or more for one that is.
func (s *Solver) relabel(i, j int, enough int64) int64 {
	switch x, y := s.left.node(i), s.right.node(j); {
	case x.depth != y.depth:
		return Inf
	case x.matches(y):
		return 0
	case s.Prices != nil:
		return s.Prices.Relabel(x.symbol, y.symbol, enough)
	default:
		return s.Costs.Substitute(x.tariff, y.tariff)
	}
}

func (x *node) matches(y *node) bool { return x.symbol == y.symbol && x.label == y.label }

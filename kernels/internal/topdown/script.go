package topdown

import (
	"math"
	"slices"

	"github.com/editbeam/editbeam/kernels"
)

// Step is an edit that starts at the cell (X, Y): it deletes or relabels node X
// of the left view, or inserts node Y of the right.
type Step struct {
	Op   kernels.Op
	X, Y int
	Cost int64
}

// Script returns a cheapest script, in preorder, for a pair whose distance is
// known. It keeps only every √n-th row of the table, and computes those between
// again on the way back.
func (s *Solver) Script(left, right *View, distance int64) []Step {
	s.start(left, right, distance)
	defer func(cells int64) { s.cells = cells }(s.cells) // the distance has paid for a larger table
	span := int(math.Sqrt(float64(left.size))) + 1
	block, kept := make([]row, span+1), []row{{}}
	s.fill(&kept[0], nil, 0)
	// expand fills block with the rows from first on.
	expand := func(first int) {
		block[0] = kept[first/span]
		for k := 1; k <= min(span, left.size-first); k++ {
			s.fill(&block[k], &block[k-1], first+k)
		}
	}
	first := 0
	for ; first+span < left.size; first += span {
		expand(first)
		kept = append(kept, row{block[span].lo, slices.Clone(block[span].cells)})
	}
	expand(first)

	var steps []Step
	for i, j := left.size, right.size; i > 0 || j > 0; {
		if i == first && i > 0 {
			first -= span
			expand(first)
		}
		step := s.stepInto(block[:i-first+1], i, j)
		if i, j = step.X, step.Y; step.Op != kernels.Substitute || !left.node(i).matches(right.node(j)) {
			steps = append(steps, step)
		}
	}
	slices.Reverse(steps)
	return steps
}

// stepInto returns an edge by which a cheapest path enters a cell of the last row.
func (s *Solver) stepInto(rows []row, i, j int) Step {
	here := rows[len(rows)-1].at(j)
	if i > 0 {
		above := &rows[len(rows)-2]
		if d := above.at(j - 1); d < Inf && d+s.relabel(i-1, j-1, here-d+1) == here {
			return Step{kernels.Substitute, i - 1, j - 1, here - d}
		}
		if d := above.at(j); d+s.delete(i-1, j) == here {
			return Step{kernels.Delete, i - 1, j, here - d}
		}
	}
	return Step{kernels.Insert, i, j - 1, s.insert(i, j-1)}
}

package rules

import (
	"slices"

	"github.com/editbeam/editbeam/kernels"
	"github.com/editbeam/editbeam/kernels/internal/align"
	"github.com/editbeam/editbeam/kernels/internal/weights"
)

const (
	// shortPair is the size of both sides up to which stage one would drop nothing.
	shortPair = 32
	// firstEdits is the first guess at the number of edits, where the costs
	// forbid some and so the guide says nothing about it.
	firstEdits = 16
	// maxRatio keeps the cost of a guide far from overflow.
	maxRatio = 1 << 30
)

// cutter is stage one. A block of a cascade spends at least the cheapest share
// of a rule on each of its symbols, as a rule that is applied once does. So the
// cuts that hold for every cost table hold for a cascade too.
type cutter struct {
	align.Aligner
	ratio int64
}

func (c *cutter) cut(x, y []uint32, codes int, edits, ratio int64) align.Kernel {
	if c.ratio != ratio {
		c.Costs, c.ratio = align.AnyCosts(ratio), ratio
	}
	c.Class = slices.Grow(c.Class[:0], codes)[:codes] // all 0
	c.Begin()
	return align.Kernelize(&c.Aligner, x, y, edits, true)
}

// distance runs both stages. It returns more than bound for a pair beyond it.
func (e *engine) distance(r *kernels.Result, bound int64) (int64, error) {
	x, y := e.codes[0], e.codes[1]
	whole := []align.Piece{{X1: len(x), Y1: len(y)}}
	cheapest, dearest := e.scaler.Costs.Range()
	if e.noKernel || cheapest == 0 || len(x)+len(y) <= shortPair {
		return e.solve(r, whole, bound)
	}
	ratio, most := (dearest+cheapest-1)/cheapest, min(bound/cheapest, align.MaxBound)
	edits := most
	if ratio > maxRatio || dearest >= weights.Inf {
		ratio, edits = weights.Inf, min(most, firstEdits)
	}
	for ; ratio <= maxRatio || edits <= int64(len(x)+len(y)); edits = min(4*edits, most) {
		try := bound
		if edits < most {
			try = (edits+1)*cheapest - 1
		}
		distance, err := int64(weights.Inf), error(nil)
		if k := e.cutter.cut(x, y, len(e.alphabet.Class), edits, min(ratio, edits+1)); k.Settled == 0 {
			distance, err = e.solve(r, k.Pieces, try)
		}
		if err != nil || distance <= try || edits == most {
			return distance, err
		}
	}
	return e.solve(r, whole, bound)
}

package rules

import (
	"slices"
	"strings"

	"github.com/editbeam/editbeam/kernels"
	"github.com/editbeam/editbeam/kernels/internal/align"
	"github.com/editbeam/editbeam/kernels/internal/cascade"
	"github.com/editbeam/editbeam/kernels/internal/check"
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

// cutter is stage one. A cascade falls into blocks, each of which turns a stretch
// of left into a stretch of right. A block costs at least the cheapest share of a
// rule for each of its symbols, so it is like one more rule, applied once. The
// cuts that hold for every cost table therefore hold for a cascade too.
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

// sides returns the symbols of a piece. Whole periods can be skipped only if no
// script is wanted, which might have its edits just where they were.
func (e *engine) sides(p align.Piece) (x, y []uint32) {
	if e.edits || len(p.Skips) == 0 {
		return e.codes[0][p.X0:p.X1], e.codes[1][p.Y0:p.Y1]
	}
	for _, skip := range p.Skips {
		x, y = append(x, e.codes[0][p.X0:skip.X]...), append(y, e.codes[1][p.Y0:skip.Y]...)
		p.X0, p.Y0 = skip.X+skip.N, skip.Y+skip.N
	}
	return append(x, e.codes[0][p.X0:p.X1]...), append(y, e.codes[1][p.Y0:p.Y1]...)
}

// solve adds up the pieces of a kernel, and sets r's kernel size and edits. It
// returns more than bound if they are beyond it.
func (e *engine) solve(r *kernels.Result, pieces []align.Piece, bound int64) (total int64, err error) {
	r.KernelSize, r.Edits = 0, nil
	for _, p := range pieces {
		// What the later pieces are sure to cost is not there for this one to spend.
		x, y := e.sides(p)
		r.KernelSize += len(x) + len(y)
		total = min(total+e.scaler.Costs.Least(len(x), len(y)), weights.Inf)
	}
	if total > bound {
		return total, nil
	}
	for _, p := range pieces {
		x, y := e.sides(p)
		total -= e.scaler.Costs.Least(len(x), len(y))
		distance, err := e.solvePiece(x, y, bound-total)
		if total += distance; err != nil || total > bound {
			return weights.Inf, err
		}
		if e.edits {
			steps, err := e.solver.Script(x, y, &e.names)
			if err != nil {
				return weights.Inf, err
			}
			sum := int64(0)
			for _, step := range steps {
				r.Edits, sum = append(r.Edits, e.edit(step, p)), min(sum+step.Cost, weights.Inf)
			}
			if sum != distance {
				return weights.Inf, check.Failed("the edits of a piece cost %v, and its distance is %v", e.table.Float(sum), e.table.Float(distance))
			}
		}
	}
	return total, nil
}

// solvePiece starts from the cheapest alignment, which is quick to find. It is a
// cascade too, and seldom much dearer than the cheapest.
func (e *engine) solvePiece(x, y []uint32, bound int64) (int64, error) {
	cheapest, dearest := e.scaler.Costs.Range()
	limit := min(bound, align.MaxBound)
	if len(x)*len(y) > maxAlignedCells {
		limit = min(limit, min(cheapest, align.MaxBound/maxAlignedCells)*int64(maxAlignedCells/len(x)))
	}
	once, err := align.Distance(&e.scaler, x, y, limit)
	if err != nil {
		return weights.Inf, cascade.ErrWork
	}
	guess := int64(float64(min(once, limit)) * float64(cheapest) / float64(max(dearest, 1)))
	distance, err := e.solver.Distance(x, y, guess, min(bound, once))
	if least := e.scaler.Costs.Least(len(x), len(y)); err == nil && (distance < least || once <= limit && distance > once) {
		err = check.Failed("a cascade costs %v, where it must cost from %v to %v", e.table.Float(distance), e.table.Float(least), e.table.Float(once))
	}
	return distance, err
}

func (e *engine) edit(step cascade.Step, p align.Piece) kernels.Edit {
	op := kernels.Substitute
	switch n, m := len(step.From), len(step.To); {
	case n > 1 || m > 1:
		op = kernels.Rewrite
	case n == 0:
		op = kernels.Insert
	case m == 0:
		op = kernels.Delete
	}
	// A name may be part of the caller's memory.
	return kernels.Edit{
		Op: op, LeftPos: p.X0 + step.X, RightPos: p.Y0 + step.At,
		From: strings.Clone(e.split.Join(step.From)), To: strings.Clone(e.split.Join(step.To)), Cost: e.table.Float(step.Cost),
	}
}

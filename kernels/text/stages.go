package text

import (
	"fmt"

	"github.com/editbeam/editbeam/kernels"
	"github.com/editbeam/editbeam/kernels/internal/align"
	"github.com/editbeam/editbeam/kernels/internal/check"
	"github.com/editbeam/editbeam/kernels/internal/ticks"
)

// kernel is what stage two needs of a pair, but for the symbols of the pieces.
type kernel struct {
	n, m   int
	scale  ticks.Sum // of the similarity; not set if the pair is known to be beyond
	bound  int64
	isWide bool
	align.Kernel

	ownPieces []align.Piece
	ownSkips  []align.Skip
	ownPosts  []align.Post
	renumber  []uint32 // by code; all zero between kernels
	named     []uint32
}

// stageOne is reduce, after finding the part of right if one is wanted.
func (e *engine) stageOne(skip bool) (err error) {
	if e.partial() && e.isWide {
		err = locate(e, &e.wide)
	} else if e.partial() {
		err = locate(e, &e.narrow)
	}
	if err == nil {
		e.reduce(skip)
	}
	return err
}

// reduce makes the kernel of the loaded pair. If skip is set, the kernel is the pair.
func (e *engine) reduce(skip bool) {
	if e.isWide {
		reduce(e, &e.wide, skip)
	} else {
		reduce(e, &e.narrow, skip)
	}
}

func reduce[S align.Symbol](e *engine, c *coded[S], skip bool) {
	a := &e.aligner
	a.Begin()
	e.n, e.m, e.scale, e.bound = len(c.x)+e.unread.left, len(c.y)+e.unread.right, ticks.Sum{}, e.bounds.Fixed
	inserted := c.y
	if e.partial() {
		inserted = nil
	}
	if e.bounds.Relative() {
		e.scale = scaleOf(e, c.x, inserted)
		e.bound = e.bounds.Of(e.scale)
	}
	if e.part.beyond || e.unread.beyond {
		e.Kernel = align.Kernel{Settled: align.Inf}
	} else if skip || e.noKernel {
		e.ownPieces = append(e.ownPieces[:0], align.Piece{X1: e.n, Y1: e.m, Bound: e.bound})
		e.Kernel = align.Kernel{Pieces: e.ownPieces}
	} else {
		e.Kernel = align.Kernelize(a, c.x, c.y, e.bound, e.edits)
	}
	if !e.bounds.Relative() && e.Settled <= e.bound {
		e.scale = scaleOf(e, c.x, inserted)
	}

	c.left, c.right, c.pieceSymbols = c.left[:0], c.right[:0], c.pieceSymbols[:0]
	for _, p := range e.Pieces {
		c.left = append(c.left, c.without(c.x, p.X0, p.X1, p.Skips, func(s align.Skip) int { return s.X }))
		c.right = append(c.right, c.without(c.y, p.Y0, p.Y1, p.Skips, func(s align.Skip) int { return s.Y }))
	}
}

// without returns s[from:to] less the skips.
func (c *coded[S]) without(s []S, from, to int, skips []align.Skip, start func(align.Skip) int) []S {
	if len(skips) == 0 {
		return s[from:to]
	}
	first := len(c.pieceSymbols)
	for _, skip := range skips {
		c.pieceSymbols = append(c.pieceSymbols, s[from:start(skip)]...)
		from = start(skip) + skip.N
	}
	c.pieceSymbols = append(c.pieceSymbols, s[from:to]...)
	return c.pieceSymbols[first:]
}

// solve is stage two of the kernel at hand.
func (e *engine) solve() (kernels.Result, error) {
	if e.isWide {
		return solve(e, &e.wide)
	}
	return solve(e, &e.narrow)
}

func solve[S align.Symbol](e *engine, c *coded[S]) (kernels.Result, error) {
	a := &e.aligner
	a.Begin()
	r := kernels.Result{LeftSize: e.n, RightSize: e.m}
	if e.partial() {
		r.RightSize = e.part.rightSize
	}
	e.cigar.reset()
	// What the later pieces are sure to cost is not there for this one to spend.
	total := e.Settled
	for i := range e.Pieces {
		r.KernelSize += len(c.left[i]) + len(c.right[i])
		total = min(total+a.Costs.Least(len(c.left[i]), len(c.right[i])), align.Inf)
	}
	for i := 0; i < len(e.Pieces) && total <= e.bound; i++ {
		p, x, y := &e.Pieces[i], c.left[i], c.right[i]
		total -= a.Costs.Least(len(x), len(y))
		bound := min(p.Bound, e.bound-total)
		var distance int64
		var err error
		if e.edits {
			r.Edits, distance, err = appendEdits(e, r.Edits, p, x, y, bound)
		} else {
			distance, err = align.Solve(a, x, y, bound, p.Posts)
		}
		if err == nil {
			err = e.checkPiece(p, len(x), len(y), bound, distance)
		}
		if err != nil {
			return kernels.Result{}, explain(err)
		}
		total += distance
	}
	if total > e.bound {
		r.Edits = nil
		return r, e.checkBeyond(r.LeftSize+r.RightSize, e.bound)
	}
	r.Within, r.Distance, r.Similarity = true, e.table.Float(total), e.scale.Similarity(total)
	if e.partial() {
		r.RightStart, r.RightEnd = e.part.start, e.part.start+e.m
	}
	if e.options.CIGAR {
		r.CIGAR = e.cigar.finish(e.n)
	}
	return r, nil
}

// scoreShort is both stages for a short pair of bytes that are their own codes. It
// fills r, which must be zero, in place: a copy would take a tenth of the time.
func (e *engine) scoreShort(r *kernels.Result, x, y []byte) error {
	a := &e.aligner
	a.Begin()
	scale := align.Scale(a, x, y)
	bound := e.bounds.Of(scale)
	distance, err := align.Solve(a, x, y, bound, nil)
	if err != nil {
		return explain(err)
	}
	r.LeftSize, r.RightSize, r.KernelSize = len(x), len(y), len(x)+len(y)
	if distance > bound {
		return e.checkBeyond(len(x)+len(y), bound)
	}
	r.Within, r.Distance, r.Similarity = true, e.table.Float(distance), scale.Similarity(distance)
	return nil
}

// checkPiece compares the distance of a piece, solved within bound, with what
// was known of it. A piece's bound that is below the pair's is the cost of its guide.
func (e *engine) checkPiece(p *align.Piece, n, m int, bound, distance int64) error {
	if least := e.aligner.Costs.Least(n, m); distance < least {
		return check.Failed("a distance of %d ticks is less than the %d that the lengths must cost", distance, least)
	}
	if distance > bound && bound == p.Bound && bound < e.bound {
		return check.Failed("no alignment was found within %d ticks, though one is known", bound)
	}
	return nil
}

// checkBeyond refuses to call a pair beyond a bound that the user did not set.
func (e *engine) checkBeyond(symbols int, bound int64) error {
	if bound < e.bounds.Limit || e.aligner.Costs.Ceiling(symbols) <= bound {
		return nil
	}
	return fmt.Errorf("%w: the distance is more than %.0f, the most that is counted exactly; scale the costs down", ErrLimit, e.table.Float(bound))
}

package text

import (
	"fmt"
	"slices"
	"strings"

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

// reduce is stage one of the loaded pair. If skip is set, the kernel is the pair.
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
	e.n, e.m, e.scale, e.bound = len(c.x), len(c.y), ticks.Sum{}, e.bounds.Fixed
	if e.bounds.Relative() {
		e.scale = align.Scale(a, c.x, c.y)
		e.bound = e.bounds.Of(e.scale)
	}
	if skip || e.noKernel {
		e.ownPieces = append(e.ownPieces[:0], align.Piece{X1: e.n, Y1: e.m, Bound: e.bound})
		e.Kernel = align.Kernel{Pieces: e.ownPieces}
	} else {
		e.Kernel = align.Kernelize(a, c.x, c.y, e.bound, e.edits)
	}
	if !e.bounds.Relative() && e.Settled <= e.bound {
		e.scale = align.Scale(a, c.x, c.y)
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
		return r, e.checkBeyond(e.n+e.m, e.bound)
	}
	r.Within, r.Distance, r.Similarity = true, e.table.Float(total), e.scale.Similarity(total)
	return r, nil
}

// scoreShort is both stages for a short pair of bytes that are their own codes.
func (e *engine) scoreShort(x, y []byte) (kernels.Result, error) {
	a := &e.aligner
	a.Begin()
	r := kernels.Result{LeftSize: len(x), RightSize: len(y), KernelSize: len(x) + len(y)}
	scale := align.Scale(a, x, y)
	bound := e.bounds.Of(scale)
	distance, err := align.Distance(a, x, y, bound)
	if err != nil {
		return kernels.Result{}, explain(err)
	}
	if distance > bound {
		return r, e.checkBeyond(len(x)+len(y), bound)
	}
	r.Within, r.Distance, r.Similarity = true, e.table.Float(distance), scale.Similarity(distance)
	return r, nil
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
	return fmt.Errorf("%w: the distance is more than %.0f, the most that is exact to six places; scale the costs down", ErrLimit, e.table.Float(bound))
}

var ops = [...]kernels.Op{
	align.Insert: kernels.Insert, align.Delete: kernels.Delete, align.Substitute: kernels.Substitute, align.Rewrite: kernels.Rewrite,
}

// maxEdits limits one script, each edit of which takes about 100 bytes.
const maxEdits = 2_000_000

var errLongScript = fmt.Errorf("%w: the edit script has more than %d edits", ErrLimit, maxEdits)

// appendEdits solves one piece within bound, and appends its script, with
// positions in the whole pair.
func appendEdits[S align.Symbol](e *engine, edits []kernels.Edit, p *align.Piece, x, y []S, bound int64) (_ []kernels.Edit, distance int64, err error) {
	a, skips := &e.aligner, p.Skips
	if len(edits)+max(len(x)-len(y), len(y)-len(x)) > maxEdits {
		// The script is too long, which matters only if the piece is within the bound.
		if distance, err = align.Solve(a, x, y, bound, p.Posts); err == nil && distance <= bound {
			err = errLongScript
		}
		return edits, distance, err
	}
	// Under rules a script may have edits anywhere in a periodic stretch.
	if a.Costs.HasRules() && len(skips) > 0 {
		if bound, err = align.Distance(a, x, y, bound); err != nil || bound == align.Inf {
			return edits, bound, err
		}
		x = restore(x, p.X0, skips, func(s align.Skip) int { return s.X })
		y = restore(y, p.Y0, skips, func(s align.Skip) int { return s.Y })
		skips = nil
	}
	if e.steps, distance, err = align.Trace(a, e.steps[:0], x, y, bound, p.Posts); err != nil {
		return nil, 0, err
	}
	if len(edits)+len(e.steps) > maxEdits {
		return nil, 0, errLongScript
	}
	edits = slices.Grow(edits, len(e.steps))
	skipped := 0
	for _, step := range e.steps {
		for len(skips) > 0 && p.X0+skipped+step.X >= skips[0].X {
			skipped, skips = skipped+skips[0].N, skips[1:]
		}
		n, m := a.Costs.Extent(step)
		edits = append(edits, kernels.Edit{
			Op: ops[step.Op], LeftPos: p.X0 + skipped + step.X, RightPos: p.Y0 + skipped + step.Y,
			From: spell(e, x[step.X:][:n]), To: spell(e, y[step.Y:][:m]), Cost: e.table.Float(align.Cost(a, x, y, step)),
		})
	}
	return edits, distance, nil
}

// restore puts the skipped periods back into one side of a piece.
func restore[S align.Symbol](s []S, origin int, skips []align.Skip, start func(align.Skip) int) []S {
	var whole []S
	for _, skip := range skips {
		n := start(skip) - origin - len(whole)
		whole, s = append(whole, s[:n]...), s[n:]
		for range skip.N {
			whole = append(whole, whole[len(whole)-skip.Period])
		}
	}
	return append(whole, s...)
}

// spell returns the text of some codes, in memory that is not the pair's.
func spell[S align.Symbol](e *engine, codes []S) string {
	switch {
	case len(codes) == 0:
		return ""
	case len(codes) == 1 && int(codes[0]) < e.alphabet.Fixed():
		return e.alphabet.Name(uint32(codes[0]))
	case len(codes) == 1:
		return strings.Clone(e.alphabet.Name(uint32(codes[0])))
	}
	names := make([]string, len(codes))
	for i, code := range codes {
		names[i] = e.alphabet.Name(uint32(code))
	}
	return strings.Clone(e.split.Join(names))
}

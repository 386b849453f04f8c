package text

import (
	"fmt"
	"slices"
	"strings"

	"github.com/editbeam/editbeam/kernels"
	"github.com/editbeam/editbeam/kernels/internal/align"
)

var ops = [...]kernels.Op{
	align.Insert: kernels.Insert, align.Delete: kernels.Delete, align.Substitute: kernels.Substitute, align.Rewrite: kernels.Rewrite,
}

// maxEdits limits one script, each edit of which takes about 100 bytes.
const maxEdits = 2_000_000

var errLongScript = fmt.Errorf("%w: the edit script has more than %d edits", ErrLimit, maxEdits)

// appendEdits solves one piece within bound, and appends its script, with
// positions in the whole pair, to the edits and to the CIGAR as they are wanted.
func appendEdits[S align.Symbol](e *engine, edits []kernels.Edit, p *align.Piece, x, y []S, bound int64) (_ []kernels.Edit, distance int64, err error) {
	a, skips := &e.aligner, p.Skips
	if max(len(x)-len(y), len(y)-len(x)) > maxEdits-len(edits) {
		// The script is too long, which matters only if the piece is within the bound.
		if distance, err = align.Solve(a, x, y, bound, p.Posts); err == nil && distance <= bound {
			err = errLongScript
		}
		return edits, distance, err
	}
	// Under rules or affine costs a script may have edits anywhere in a periodic stretch.
	if (a.Costs.HasRules() || a.Costs.Affine()) && len(skips) > 0 {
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
	if e.options.Edits {
		if len(edits)+len(e.steps) > maxEdits {
			return nil, 0, errLongScript
		}
		edits = slices.Grow(edits, len(e.steps))
	}
	skipped := 0
	for _, step := range e.steps {
		for len(skips) > 0 && p.X0+skipped+step.X >= skips[0].X {
			skipped, skips = skipped+skips[0].N, skips[1:]
		}
		n, m := a.Costs.Extent(step)
		at, from, to := p.X0+skipped+step.X, x[step.X:][:n], y[step.Y:][:m]
		if e.options.CIGAR {
			addEdit(&e.cigar, at, from, to)
		}
		if e.options.Edits {
			edits = append(edits, kernels.Edit{
				Op: ops[step.Op], LeftPos: at, RightPos: e.part.start + p.Y0 + skipped + step.Y,
				From: spell(e, from), To: spell(e, to), Cost: e.table.Float(align.Cost(a, x, y, step)),
			})
		}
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

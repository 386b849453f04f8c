// Package ted finds cheapest mappings between two ordered forests, left and
// right, under integer costs.
//
// Stage one, [Reducer], spells both forests as strings of parentheses and
// aligns those. The alignment gives a lower bound, and a mapping that is often
// as cheap, the guide. If not, the guide's twins, the nodes that it matches,
// show what can go:
//
//	    r                      r
//	 ┌──┼─────┬──┐          ┌──┼──┐        piece:   e     e'
//	 a  b     e  f    ─▶    ▪  e  ▪   ─▶           ┌┴┐   ┌┴┐
//	╱╲  ╱╲   ┌┴┐ ╱╲           ┌┴┐                  ▪ x   ▪ y
//	         c x              ▪ x
//
// Long repeats lose their middle. Twins that every cheapest mapping must match
// become anchors (▪), and anchors split the pair into independent pieces.
// Neither step needs the triangle inequality.
//
// Stage two, [Solver], solves each piece inside the corridor of cells that the
// string distance of its labels in preorder leaves open. For trees that have
// little in common it turns to Zhang and Shasha's plain tables.
// docs/algorithms/trees.md has the proofs.
package ted

import (
	"errors"

	"github.com/editbeam/editbeam/kernels/internal/nodecost"
)

// Inf is the cost of a forbidden edit, and the distance of a pair beyond its bound.
const Inf = nodecost.Inf

// ErrWork reports a pair that needs more work or memory than one pair may have.
var ErrWork = errors.New("too much work")

// Paths counts how often each step ran or fired, for tests.
type Paths struct {
	Slide, Fit                      int // repairs of the guide
	Beyond, Settled, Weighted       int // the string bounds
	Horizontal, Vertical            int // repeats
	Anchor, Hop, Wall, Split, Recut int // anchors and pieces
	Narrow, Wide, Retry, Recompute  int // the corridor
	Dense                           int // the plain tables
}

// resize returns s with length n and any contents.
func resize[T any](s []T, n int) []T {
	if n <= cap(s) {
		return s[:n]
	}
	return make([]T, n, n+n/8)
}

// filled returns s with n copies of value.
func filled[T any](s []T, n int, value T) []T {
	s = resize(s, n)
	if n > 0 {
		s[0] = value
		for done := 1; done < n; {
			done += copy(s[done:], s[:min(done, 4096)])
		}
	}
	return s
}

// times is n*cost, or Inf if that is more.
func times(n int, cost int64) int64 {
	if n > 0 && cost > Inf/int64(n) {
		return Inf
	}
	return int64(n) * cost
}

// shift is the least cost of gaining d nodes, or of losing -d.
func shift(c *nodecost.Costs, d int) int64 {
	if d >= 0 {
		return times(d, c.MinInsert)
	}
	return times(-d, c.MinDelete)
}

func abs(n int) int { return max(n, -n) }

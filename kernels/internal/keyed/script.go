package keyed

import (
	"cmp"
	"slices"

	"github.com/editbeam/editbeam/kernels/forest"
	"github.com/editbeam/editbeam/kernels/internal/work"
)

// Change is one step of a script. It deletes the subtree of node Left, inserts
// that of node Right, or does both at one place. The side that it lacks is -1.
type Change struct {
	Left, Right int
	// Relabel says that the two are scalars, and that one is relabelled as the other.
	Relabel bool
	// Route leads from the roots to the change, whose own nodes it ends with. It
	// is valid during the call that gets it.
	Route []Stop
}

// Stop is a member or an item on the way to a change.
type Stop struct {
	// Left and Right are its nodes. A side that lacks it has the next sibling's
	// node instead, or the end of the parent.
	Left, Right int
	// Parent is the node in right that holds it, and Index counts the children of
	// that node before it.
	Parent, Index int
	// Last says that left has no sibling from here on.
	Last bool
}

// Gap returns the cost of deleting the subtree of a node of left (side 0), or of
// inserting one of right (side 1).
func (s *Solver) Gap(side, node int) int64 { return [2][]int64{s.left.gaps, s.right.gaps}[side][node] }

// Relabel returns the cost of relabelling a scalar of left as a different one of right.
func (s *Solver) Relabel(x, y int) int64 {
	return s.Prices.Relabel(s.left.codes[x], s.right.codes[y], inf)
}

// Script gives emit the changes of a cheapest script from left to right. The
// distance must have been found within a bound.
func (s *Solver) Script(distance int64, emit func(Change)) error {
	s.steps = work.Allowance(s.WorkLimit, maxSteps)
	w := scriptWriter{Solver: s, emit: emit, limit: distance}
	switch l, r := s.left.Len(), s.right.Len(); {
	case l > 0 && r > 0:
		w.values(0, 0)
	case l > 0 || r > 0:
		emit(Change{Left: min(l, 1) - 1, Right: min(r, 1) - 1})
	}
	if s.steps < 0 {
		return ErrWork
	}
	return nil
}

type scriptWriter struct {
	*Solver
	emit  func(Change)
	limit int64 // no part costs more
	route []Stop
}

func (w *scriptWriter) values(x, y int) {
	l, r := &w.left, &w.right
	switch kind := l.Kind(x); {
	case l.codes[x] == r.codes[y] || w.steps < 0:
	case isScalar(kind) && isScalar(r.Kind(y)):
		w.emit(Change{x, y, w.Relabel(x, y) <= l.gaps[x]+r.gaps[y], w.route})
	case kind != r.Kind(y):
		w.emit(Change{x, y, false, w.route})
	case kind == forest.Array:
		w.items(x, y)
	default:
		at := Stop{Left: x + 1, Right: y + 1, Parent: y}
		for v, u := range w.members(x, y) {
			w.advance(&at, v >= 0, u >= 0)
		}
	}
}

// advance takes the next child of left, of right, or of both.
func (w *scriptWriter) advance(at *Stop, left, right bool) {
	w.route = append(w.route, *at)
	switch {
	case !right:
		w.emit(Change{at.Left, -1, false, w.route})
	case !left:
		w.emit(Change{-1, at.Right, false, w.route})
	case w.left.Kind(at.Left) == forest.Key:
		w.values(at.Left+1, at.Right+1)
	default:
		w.values(at.Left, at.Right)
	}
	w.route = w.route[:len(w.route)-1]
	if left {
		at.Left += w.left.Size(at.Left)
	}
	if right {
		at.Right, at.Index = at.Right+w.right.Size(at.Right), at.Index+1
	}
}

// items sweeps once more, with the distance itself as the reach. The script
// thus does not depend on the bound.
func (w *scriptWriter) items(x, y int) {
	a, t := w.newAlignment(x, y), &trail{room: cmp.Or(w.FirstTrail, firstTrail)}
	var gaps []gap
	if len(a.xs) != 2 || len(a.ys) != 2 {
		end, ok := a.sweep(w.distance(x, y, w.limit), t)
		if !ok {
			return // the allowance is spent
		}
		for g := end.last; g >= 0; g = t.gaps[g].before {
			gaps = append(gaps, t.gaps[g])
		}
	}
	at, endOfLeft := Stop{Left: x + 1, Right: y + 1, Parent: y}, x+w.left.Size(x)
	for _, g := range slices.Backward(gaps) {
		for g.by == deleted && at.Left < a.xs[g.index].node || g.by == inserted && at.Right < a.ys[g.index].node {
			w.advance(&at, true, true)
		}
		at.Last = at.Left == endOfLeft
		w.advance(&at, g.by == deleted, g.by == inserted)
	}
	for at.Left < endOfLeft {
		w.advance(&at, true, true)
	}
}

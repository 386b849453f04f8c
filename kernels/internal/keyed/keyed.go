// Package keyed computes the keyed distance of two JSON trees. Members pair only
// by equal key, and the items of arrays by their cheapest alignment. Scalars are
// relabelled, and all else is inserted or deleted as a whole subtree.
//
// The recursion is the plain one, with a limit: each call returns the distance
// if that is within its limit, and otherwise some lower bound above the limit.
// Equal subtrees have equal codes, and cost nothing to compare. docs/algorithms/trees.md
// has the proofs of the bounds.
package keyed

import (
	"bytes"
	"errors"

	"github.com/editbeam/editbeam/kernels/forest"
	"github.com/editbeam/editbeam/kernels/internal/nodecost"
	"github.com/editbeam/editbeam/kernels/internal/work"
)

const (
	inf = nodecost.Inf

	// maxSteps is about half a minute. A step is a cell of an alignment or a
	// member of an object.
	maxSteps = 2e9

	// Pairs of subtrees with fewer than minKnown nodes are compared as quickly as
	// they are looked up. maxKnown pairs take about 100 MB, and are then forgotten.
	minKnown, maxKnown = 48, 1 << 21
)

// ErrWork reports that the allowance of work is spent.
var ErrWork = errors.New("too much work")

// Paths counts how often each shortcut was taken, for tests.
type Paths struct{ Floor, Known, Trim, Widen, Compact int }

// Solver holds the costs and the working memory of one goroutine.
type Solver struct {
	// Prices has the costs. Load gives it a symbol for each code.
	Prices *nodecost.Graded
	// WorkLimit multiplies the work that one pair may have; 0 stands for 1.
	WorkLimit float64

	// For tests: Taken counts the shortcuts, and FirstTrail replaces firstTrail if it is not 0.
	Taken      Paths
	FirstTrail int

	left, right side
	known       map[[2]int32]known // by the codes of two subtrees
	steps       int64              // left of the allowance

	// greedy says that two equal items may always be paired when an alignment
	// comes to them. That holds unless rules give some labels gap costs of their own.
	greedy bool
	// relabel is a lower bound on relabelling a scalar.
	relabel func(label []byte) int64
}

// known is the distance of two subtrees, or a lower bound on it.
type known struct {
	cost  int64
	exact bool
}

// Distance returns the distance of the loaded pair, or more than bound if it is
// that. The bound must be at most 2⁵³.
func (s *Solver) Distance(bound int64) (distance int64, err error) {
	s.steps = work.Allowance(s.WorkLimit, maxSteps)
	switch l, r := &s.left, &s.right; {
	case l.Len() > 0 && r.Len() > 0:
		distance = s.distance(0, 0, bound)
	case l.Len() > 0:
		distance = l.gaps[0]
	case r.Len() > 0:
		distance = r.gaps[0]
	}
	if s.steps < 0 {
		return inf, ErrWork
	}
	return distance, nil
}

func isScalar(kind forest.Kind) bool {
	return kind == forest.String || kind == forest.Number || kind == forest.Literal
}

// distance compares value x of left with value y of right.
func (s *Solver) distance(x, y int, limit int64) int64 {
	l, r := &s.left, &s.right
	codes := [2]int32{l.codes[x], r.codes[y]}
	if codes[0] == codes[1] {
		return 0
	}
	replace, kind := min(l.gaps[x]+r.gaps[y], inf), l.Kind(x)
	if isScalar(kind) && isScalar(r.Kind(y)) {
		return min(s.Prices.Relabel(codes[0], codes[1], min(limit, replace)+1), replace, limit+1)
	} else if kind != r.Kind(y) {
		return replace
	}
	k := known{cost: s.least(x, y)}
	if k.cost > limit {
		s.Taken.Floor++
		return k.cost
	}
	large := l.Size(x)+r.Size(y) >= minKnown
	if large {
		if before, ok := s.known[codes]; ok {
			if s.Taken.Known++; before.exact || before.cost > limit {
				return before.cost
			}
			k.cost = max(k.cost, before.cost)
		}
	}
	if s.steps < 0 {
		return limit + 1
	} else if kind == forest.Object {
		k.cost = s.objects(x, y, limit)
	} else {
		k.cost = s.arrays(x, y, k.cost, limit)
	}
	if k.exact = k.cost <= limit; large {
		if len(s.known) == maxKnown {
			clear(s.known)
		}
		s.known[codes] = k
	}
	return k.cost
}

// least is a lower bound on the distance of two values.
func (s *Solver) least(x, y int) int64 {
	l, r := &s.left, &s.right
	return max(l.floors[x], r.floors[y], l.shed(l.Size(x)-r.Size(y)), r.shed(r.Size(y)-l.Size(x)))
}

// members yields the members of two objects in the order of their keys. A side
// that lacks the key has -1.
func (s *Solver) members(x, y int) func(yield func(int, int) bool) {
	return func(yield func(int, int) bool) {
		l, r := &s.left, &s.right
		for v, w, endV, endW := x+1, y+1, x+l.Size(x), y+r.Size(y); v < endV || w < endW; s.steps-- {
			order := -1
			if v == endV {
				order = 1
			} else if w < endW {
				order = bytes.Compare(l.Label(v), r.Label(w))
			}
			a, b := -1, -1
			if order <= 0 {
				a, v = v, v+l.Size(v)
			}
			if order >= 0 {
				b, w = w, w+r.Size(w)
			}
			if !yield(a, b) {
				return
			}
		}
	}
}

// objects adds up a lower bound for each member, and then replaces those by the
// distances one at a time. Each thus gets the tightest limit that is known.
func (s *Solver) objects(x, y int, limit int64) (total int64) {
	for v, w := range s.members(x, y) {
		switch {
		case w < 0:
			total += s.left.gaps[v]
		case v < 0:
			total += s.right.gaps[w]
		default:
			total += s.least(v+1, w+1)
		}
		if total > limit {
			return min(total, inf)
		}
	}
	for v, w := range s.members(x, y) {
		if v >= 0 && w >= 0 {
			total -= s.least(v+1, w+1)
			if total += s.distance(v+1, w+1, limit-total); total > limit {
				break
			}
		}
	}
	return min(total, inf)
}

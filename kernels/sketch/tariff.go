package sketch

import (
	"fmt"
	"slices"

	"github.com/editbeam/editbeam/kernels/internal/align"
	"github.com/editbeam/editbeam/kernels/internal/ticks"
	"github.com/editbeam/editbeam/kernels/internal/weights"
)

// tariff is a query's costs and bounds in ticks, for the codes of one shape.
type tariff struct {
	table    *weights.Table
	strings  *weights.Strings
	costs    *align.Costs
	bounds   weights.Bounds
	classOf  map[uint64]int32
	cheapest int64
}

func newTariff(sh *shape, q Query) (*tariff, error) {
	table, err := weights.Compile(q.Costs, sh.split.RuleSide)
	if err != nil {
		return nil, err
	}
	t := &tariff{table: table, strings: table.Strings(), classOf: map[uint64]int32{}}
	if t.bounds, err = table.Bounds(q.MaxDistance, q.MinSimilarity); err != nil {
		return nil, err
	}
	for _, r := range table.Rules {
		if !r.Single() && r.Cost < weights.Inf {
			return nil, fmt.Errorf("%w: %v spans several symbols", ErrCosts, r.Typed)
		}
	}
	if table.Transpose < weights.Inf {
		return nil, fmt.Errorf("%w: transpose spans several symbols", ErrCosts)
	}
	t.costs = t.strings.Align()
	if t.cheapest, _ = t.costs.Range(); t.cheapest == 0 {
		return nil, fmt.Errorf("%w: an edit costs 0, so no distance limits the number of edits", ErrCosts)
	}
	for symbol, class := range t.strings.ClassOf {
		code, _ := sh.codebook().code(symbol)
		t.classOf[code] = class
	}
	return t, nil
}

// editCost is the cost of turning x into y, which have one symbol or none.
func (t *tariff) editCost(x, y []uint64) int64 {
	s := t.strings
	switch {
	case len(x) == 0:
		return s.Ins[t.classOf[y[0]]]
	case len(y) == 0:
		return s.Del[t.classOf[x[0]]]
	}
	from, to := t.classOf[x[0]], t.classOf[y[0]]
	return min(t.substitute(from, to), s.Del[from]+s.Ins[to])
}

// substitute is the cost between two different symbols of these classes.
func (t *tariff) substitute(from, to int32) int64 {
	if from > 0 && to > 0 {
		if cost, listed := t.strings.Subs[[2]int32{from, to}]; listed {
			return cost
		}
	}
	return t.strings.Sub
}

// mostEdits is how many edits an alignment within the bound can have, or -1 if
// there is none, for texts of lengths n and m.
func (t *tariff) mostEdits(n, m int, bound int64) int {
	spare := bound - t.costs.Least(n, m)
	switch {
	case bound == t.bounds.Limit && t.costs.Least(n, m) < weights.Inf:
		return n + m // the limit on distances is not the user's bound, and puts no pair beyond
	case spare < 0:
		return -1
	}
	return abs(m-n) + int(min(spare/t.cheapest, int64(n+m)))
}

// band returns the diagonals of the alignments within the bound.
func (t *tariff) band(n, m int, bound int64) (lo, hi int) {
	stray := (bound - t.costs.Least(n, m)) / (t.costs.Least(0, 1) + t.costs.Least(1, 0))
	stray = min(stray, int64(min(n, m)))
	return min(0, m-n) - int(stray), max(0, m-n) + int(stray)
}

// scale returns the cost of deleting all of left or of inserting all of right,
// whichever is more. It is not known if a rule names a symbol that was not counted.
func (t *tariff) scale(left, right *digest) (scale ticks.Sum, known bool) {
	deleted, leftKnown := t.total(left, t.strings.Del)
	inserted, rightKnown := t.total(right, t.strings.Ins)
	return ticks.Max(deleted, inserted), leftKnown && rightKnown
}

func (t *tariff) total(d *digest, costs []int64) (total ticks.Sum, known bool) {
	rest := d.size
	for _, tally := range d.tallies {
		total.Add(tally.count, costs[t.classOf[tally.code]])
		rest -= tally.count
	}
	total.Add(rest, costs[0])
	for code, class := range t.classOf {
		if rest > 0 && code >= directCodes && costs[class] != costs[0] &&
			!slices.ContainsFunc(d.tallies, func(t tally) bool { return t.code == code }) {
			return total, false
		}
	}
	return total, true
}

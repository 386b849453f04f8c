package sketch

import (
	"fmt"
	"slices"

	"github.com/editbeam/editbeam/kernels/internal/align"
	"github.com/editbeam/editbeam/kernels/internal/ticks"
	"github.com/editbeam/editbeam/kernels/internal/weights"
)

// prices holds a query's costs and bounds in ticks, for the codes of one shape.
type prices struct {
	table    *weights.Table
	strings  *weights.Strings
	costs    *align.Costs
	bounds   weights.Bounds
	classOf  map[uint64]int32
	cheapest int64
}

func newPrices(sh *shape, q Query) (*prices, error) {
	table, err := weights.Compile(q.Costs, sh.split.RuleSide)
	if err != nil {
		return nil, err
	}
	t := &prices{table: table, strings: table.Strings(), classOf: map[uint64]int32{}}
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
func (t *prices) editCost(x, y []uint64) int64 {
	s := t.strings
	switch {
	case len(x) == 0:
		return s.Ins[t.classOf[y[0]]]
	case len(y) == 0:
		return s.Del[t.classOf[x[0]]]
	}
	from, to := t.classOf[x[0]], t.classOf[y[0]]
	return min(t.costs.Substitute(from, to), s.Del[from]+s.Ins[to])
}

// mostEdits is how many edits an alignment within the bound can have, or -1 if
// there is none, for texts of lengths n and m.
func (t *prices) mostEdits(n, m int, bound int64) int {
	switch least := t.costs.Least(n, m); {
	case bound == t.bounds.Limit && least < weights.Inf:
		return n + m // the limit on distances is not the user's bound, and puts no pair beyond
	case least > bound:
		return -1
	}
	return int(min(t.costs.MostEdits(n, m, bound), int64(abs(m-n)+n+m)))
}

// scale returns the cost of deleting all of left or of inserting all of right,
// whichever is more. It is not known if a rule names a symbol that was not counted.
func (t *prices) scale(left, right *digest) (scale ticks.Sum, known bool) {
	deleted, leftKnown := t.total(left, t.strings.Del)
	inserted, rightKnown := t.total(right, t.strings.Ins)
	return ticks.Max(deleted, inserted), leftKnown && rightKnown
}

func (t *prices) total(d *digest, costs []int64) (total ticks.Sum, known bool) {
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

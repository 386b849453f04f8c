package learn

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"unicode/utf8"

	"github.com/editbeam/editbeam/kernels"
	"github.com/editbeam/editbeam/kernels/costs"
	"github.com/editbeam/editbeam/kernels/text"
)

const (
	// Costs are whole twentieths and at least minCost: a coarse table keeps
	// vector lanes narrow, and the cheapest edit sets how many fit in a bound.
	stepsInOne = 20
	minCost    = 0.25

	// maxSingles and maxRewrites keep the table readable and quick.
	maxSingles  = 2000
	maxRewrites = 300

	// A rule of several symbols must have been seen minRewrites times, and save
	// minSaving over the single edits.
	minRewrites = 3
	minSaving   = 0.1
)

// model turns counts into costs.
type model struct {
	*counts
	// prior is the rate of an edit of each kind, taken over all symbols.
	prior map[kernels.Op]float64
	// unit is the average negative logarithm of the rates of the edits seen.
	unit float64
}

func newModel(c *counts) *model {
	alphabet := maps.Clone(c.occurs)
	for e := range c.singles {
		for _, symbol := range e.from.symbols() {
			alphabet[symbol] += 0
		}
	}
	// Half an edit of each kind is assumed, so that none is impossible.
	rate := func(op kernels.Op, choices int) float64 {
		return (float64(c.byOp[op]) + 0.5) / float64(c.places+c.total+1) / float64(max(1, choices))
	}
	m := &model{counts: c, prior: map[kernels.Op]float64{
		kernels.Insert: rate(kernels.Insert, 1), kernels.Delete: rate(kernels.Delete, len(alphabet)),
		kernels.Substitute: rate(kernels.Substitute, len(alphabet)-1), kernels.Rewrite: rate(kernels.Rewrite, 1),
	}}
	sum := float64(c.byOp[kernels.Rewrite]) * -math.Log(m.prior[kernels.Rewrite])
	for _, e := range mostFirst(c.singles) {
		sum += float64(c.singles[e]) * m.surprise(e)
	}
	m.unit = max(sum/float64(c.total), minCost)
	return m
}

// smoothed is the negative logarithm of the rate of something seen n times in
// so many chances. The prior rate weighs as much as one sighting.
func smoothed(n int, chances, prior float64) float64 {
	return math.Log((max(chances, float64(n)) + 1/prior) / float64(n+1))
}

func (e edit) op() kernels.Op {
	switch {
	case e.from == "":
		return kernels.Insert
	case e.to == "":
		return kernels.Delete
	}
	return kernels.Substitute
}

// surprise is the unscaled cost of a single edit. A stray symbol has its chance
// at every place, and any other edit wherever its result stands.
func (m *model) surprise(e edit) float64 {
	chances := m.places
	if e.to != "" {
		chances = m.occurs[e.to.symbols()[0]]
	}
	return smoothed(m.singles[e], float64(chances), m.prior[e.op()])
}

func (m *model) cost(surprise float64) float64 {
	return max(minCost, math.Round(surprise/m.unit*stepsInOne)/stepsInOne)
}

// table returns the single edits and the transposition. The default is the cost
// of an edit that was never seen, for a symbol of average frequency.
func (m *model) table() *costs.Table {
	average := float64(m.places) / float64(max(1, len(m.occurs)))
	unseen := map[kernels.Op]float64{}
	for op, chances := range map[kernels.Op]float64{kernels.Insert: average, kernels.Substitute: average, kernels.Delete: float64(m.places)} {
		unseen[op] = m.cost(smoothed(0, chances, m.prior[op]))
	}
	t := &costs.Table{Insert: unseen[kernels.Insert], Delete: unseen[kernels.Delete], Substitute: unseen[kernels.Substitute]}
	if m.swaps {
		t.Transpose = new(m.cost(-math.Log(m.prior[kernels.Rewrite])))
	}
	for _, e := range mostFirst(m.singles) {
		if cost := m.cost(m.surprise(e)); cost < unseen[e.op()] && len(t.Rules) < maxSingles {
			t.Rules = append(t.Rules, costs.Rule{From: e.from.symbols(), To: e.to.symbols(), Cost: cost})
		}
	}
	return t
}

// rewrites returns the rules of several symbols that save the most, over all
// pairs, against the table of single edits.
func (m *model) rewrites(occurs map[side]int, singles *costs.Table) ([]costs.Rule, error) {
	scorer, err := text.NewScorer(text.Options{Costs: singles, Unit: text.Word})
	if err != nil {
		return nil, err
	}
	cost, saved := map[edit]float64{}, map[edit]float64{}
	for e, n := range m.counts.rewrites {
		if n < minRewrites {
			continue
		}
		without, err := scorer.ScoreTokens(e.from.symbols(), e.to.symbols())
		if err != nil {
			return nil, err
		}
		// One sighting is given up, since the rule was picked for being frequent.
		cost[e] = m.cost(math.Log(float64(max(occurs[e.to], n)+1) / float64(n-1)))
		if saving := math.Round((without.Distance-cost[e])*stepsInOne) / stepsInOne; saving >= minSaving {
			saved[e] = saving * float64(n)
		}
	}
	var rules []costs.Rule
	for _, e := range mostFirst(saved)[:min(len(saved), maxRewrites)] {
		rules = append(rules, costs.Rule{From: e.from.symbols(), To: e.to.symbols(), Cost: cost[e]})
	}
	return rules, nil
}

// mostFirst returns the edits in descending order of their values.
func mostFirst[N int | float64](m map[edit]N) []edit {
	return slices.SortedFunc(maps.Keys(m), func(a, b edit) int {
		return cmp.Or(cmp.Compare(m[b], m[a]), cmp.Compare(a.from, b.from), cmp.Compare(a.to, b.to))
	})
}

// unwritable reports a rule about bytes that a cost file cannot name.
func unwritable(r costs.Rule) bool {
	return slices.ContainsFunc(slices.Concat(r.From, r.To), func(s string) bool { return !utf8.ValidString(s) })
}

package hostile

import (
	"math"
	"slices"
	"strings"

	"github.com/editbeam/editbeam/kernels/costs"
)

var inf = math.Inf(1)

// palettes are the sets from which one table takes its costs. A cost that is
// listed twice is drawn twice as often.
var palettes = [][]float64{
	{1}, {1, 2}, {1, 2, 3, 4}, {1, 2, 3, 4}, {1, 9}, {0.1, 0.25, 1}, {0.5, 0.75, 1, 1},
	// Forbidden and free edits.
	{1, 2, inf}, {0.333333, 1, 2, inf, inf}, {0, 1, 2}, {0, 1, inf},
	// Sums that outgrow lanes of 8, 16 and 32 bits.
	{100, 301, 170}, {1, 2, 500, 20000}, {1.000001, 2, 3}, {900.000001, 2000, 1500},
	// The smallest cost beside the largest. Ten of those pass the limit on distances.
	{0.000001, 1, 1e9}, {0.000001, 1e9, inf}, {0.000001, 0.000003, 1000},
}

// Palette chooses a set of costs, and returns a function that draws from it.
func (g *Generator) Palette() func() float64 {
	palette := Pick(g, palettes...)
	return func() float64 { return Pick(g, palette...) }
}

// Table draws costs that need not be symmetric or obey the triangle inequality.
// With several set, its rules may span several symbols, be lopsided, or make
// text from nothing, and it may allow transpositions.
func (g *Generator) Table(several bool) *costs.Table {
	cost := g.Palette()
	t := &costs.Table{Insert: cost(), Delete: cost(), Substitute: cost(), Symmetric: g.IntN(4) == 0}
	// Without cheap gaps, only rules can change a text's length.
	switch dear := Pick(g, inf, inf, 50, 1e9); g.IntN(16) {
	case 0:
		t.Insert = dear
	case 1:
		t.Delete = dear
	case 2, 3:
		t.Insert, t.Delete = dear, dear
	}
	shortest, longestFrom, longestTo := g.IntN(3)/2, 1, 1
	if several {
		longestFrom, longestTo = Pick(g, 1, 2, 2, 3, 5, 9), Pick(g, 2, 2, 3, 5, 9)
		if g.IntN(2) == 0 {
			longestFrom, longestTo = longestTo, longestFrom
		}
		if g.IntN(2) == 0 {
			t.Transpose = new(cost())
		}
	}
	side := func(longest int) []string {
		if n := shortest + g.IntN(longest+1-shortest); n > 0 {
			return []string{strings.Join(g.Random(n), "")}
		}
		return nil
	}
	seen := map[string]bool{}
	for range g.IntN(10) {
		r := costs.Rule{From: side(longestFrom), To: side(longestTo), Cost: cost()}
		if !slices.Equal(r.From, r.To) && !seen[r.String()] {
			t.Rules, seen[r.String()] = append(t.Rules, r), true
		}
	}
	return t
}

// AffineTable is [Generator.Table] with a cost for opening each run of insertions
// or deletions, from far below the other costs to far above them.
func (g *Generator) AffineTable(several bool) *costs.Table {
	t := g.Table(several)
	if g.IntN(3) == 0 { // only substitutions differ by symbol, as in sequence analysis
		t.Rules = slices.DeleteFunc(t.Rules, func(r costs.Rule) bool { return len(r.From) == 0 || len(r.To) == 0 })
	}
	t.GapOpen = Pick(g, 0.000001, 0.5, 1, 1, 2, 3, 6, 11, 400, 1e9)
	return t
}

package search

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/editbeam/editbeam/kernels/costs"
)

type generator struct {
	*rand.Rand
	letters []string
}

func newGenerator(seed int) *generator {
	g := &generator{Rand: rand.New(rand.NewPCG(uint64(seed), 6))}
	switch g.IntN(7) {
	case 0: // more than a key can tell apart
		for r := range 400 {
			g.letters = append(g.letters, string(rune(0x4E00+r)))
		}
	case 1:
		g.letters = strings.Split("aAжé👍", "")
	case 2, 3:
		g.letters = strings.Split("abcdefghijklmnopqrst", "")
	default:
		g.letters = strings.Split("acgt"[:2+g.IntN(3)], "")
	}
	return g
}

func pick[T any](g *generator, from ...T) T { return from[g.IntN(len(from))] }

// word is random or periodic.
func (g *generator) word(n int) []string {
	s, period := make([]string, n), pick(g, n, n, n, 1+g.IntN(4))
	for i := range s {
		if s[i] = pick(g, g.letters...); i >= period {
			s[i] = s[i-period]
		}
	}
	return s
}

// table breaks symmetry and the triangle inequality. Its rules are drawn from the
// pattern, so that they apply.
func (g *generator) table(pattern []string, longest int) *costs.Table {
	choices := pick(g,
		[]float64{1}, []float64{1, 2, 3, 4}, []float64{1, 2, 3, 4}, []float64{0.2, 0.5, 1, 1},
		[]float64{1, 2, math.Inf(1)}, []float64{0, 1, 1, 2}, []float64{1.000001, 2, 1e9},
	)
	t := &costs.Table{Insert: pick(g, choices...), Delete: max(0.5, pick(g, choices...)), Substitute: pick(g, choices...), Symmetric: g.IntN(4) == 0}
	if longest > 1 && g.IntN(2) == 0 {
		t.Transpose = new(pick(g, choices...))
	}
	seen := map[string]bool{}
	for range g.IntN(7) {
		from := pattern[g.IntN(len(pattern)):]
		r := costs.Rule{From: from[:min(len(from), g.IntN(longest+1))], To: g.word(g.IntN(longest + 1)), Cost: pick(g, choices...)}
		if len(r.From) == 2 && g.IntN(2) == 0 { // it takes the place of the transposition
			r.To = []string{r.From[1], r.From[0]}
		}
		if !slices.Equal(r.From, r.To) && !seen[r.String()] {
			t.Rules, seen[r.String()] = append(t.Rules, r), true
		}
	}
	return t
}

// mutate makes single edits and swaps, and applies the table's own rules.
func (g *generator) mutate(s []string, edits int, t *costs.Table) []string {
	s = slices.Clone(s)
	for range edits {
		at := g.IntN(len(s) + 1)
		switch kind := g.IntN(5); {
		case kind == 0 && at+1 < len(s):
			s[at], s[at+1] = s[at+1], s[at]
		case kind <= 2 && t != nil && len(t.Rules) > 0:
			r := pick(g, t.Rules...)
			for ; at+len(r.From) <= len(s); at++ {
				if slices.Equal(s[at:at+len(r.From)], r.From) {
					s = slices.Replace(s, at, at+len(r.From), r.To...)
					break
				}
			}
		default:
			s = slices.Replace(s, at, min(len(s), at+g.IntN(2)), g.word(g.IntN(2))...)
		}
	}
	return s
}

// problem is a search with its text, as symbols.
type problem struct {
	patterns [][]string
	text     []string
	opts     Options
}

// problem plants edited copies of the patterns, apart, touching and overlapping.
func (g *generator) problem(longestPattern, length int) problem {
	var p problem
	m := 1 + g.IntN(longestPattern)
	for range pick(g, 1, 1, 2, 5) {
		p.patterns = append(p.patterns, g.word(m+g.IntN(m)))
	}
	if kind := g.IntN(4); kind > 0 {
		p.opts.Costs = g.table(p.patterns[0], kind)
	}
	edits := g.IntN(m/pick(g, 2, 4, 10) + 1)
	p.opts.MaxDistance = new(float64(edits) + pick(g, 0, 0, 0.5))
	p.opts.AllEnds = g.IntN(2) == 0
	for len(p.text) < length {
		planted := g.mutate(pick(g, p.patterns...), g.IntN(edits+2), p.opts.Costs)
		planted = planted[:pick(g, len(planted), len(planted), g.IntN(len(planted)+1))]
		p.text = slices.Concat(p.text, g.word(g.IntN(2)*g.IntN(3*m)), planted)
	}
	return p
}

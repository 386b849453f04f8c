package text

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

func newGenerator(seed uint64) *generator {
	g := &generator{Rand: rand.New(rand.NewPCG(seed, 1))}
	switch g.IntN(8) {
	case 0: // more than a byte can number, with equal low bytes among them
		for r := range 700 {
			g.letters = append(g.letters, string(rune(0x4E00+r)))
		}
	case 1:
		g.letters = strings.Split("aжé👍", "")
	case 2:
		g.letters = strings.Split("abcdefghijklmnopqrst", "")
	default:
		g.letters = strings.Split("abcd"[:1+g.IntN(4)], "")
	}
	return g
}

func pick[T any](g *generator, from ...T) T { return from[g.IntN(len(from))] }

func (g *generator) random(n int) []string {
	s := make([]string, n)
	for i := range s {
		s[i] = pick(g, g.letters...)
	}
	return s
}

// text mixes random, periodic and repeated stretches.
func (g *generator) text(n int) []string {
	var s []string
	for len(s) < n {
		size := 1 + g.IntN(n)
		switch g.IntN(4) {
		case 0:
			block := g.random(1 + g.IntN(pick(g, 2, 5, 20)))
			s = append(s, slices.Repeat(block, size/len(block)+1)...)
		case 1:
			s = append(s, s[g.IntN(len(s)+1):]...)
		default:
			s = append(s, g.random(size)...)
		}
	}
	return s[:n]
}

// mutate makes single edits, swaps, block edits and the table's own rules.
func (g *generator) mutate(s []string, edits int, t *costs.Table) []string {
	s = slices.Clone(s)
	for range edits {
		at := pick(g, 0, len(s), g.IntN(len(s)+1), g.IntN(len(s)+1), g.IntN(len(s)+1))
		rest := len(s) - at
		switch g.IntN(12) {
		case 0:
			s = slices.Insert(s, at, g.random(g.IntN(30))...)
		case 1:
			s = slices.Delete(s, at, at+min(rest, g.IntN(30)))
		case 2:
			if rest > 1 {
				s[at], s[at+1] = s[at+1], s[at]
			}
		case 3, 4, 5:
			if t != nil && len(t.Rules) > 0 {
				r := pick(g, t.Rules...)
				s = strings.Split(strings.Join(s[:at], "")+strings.Replace(strings.Join(s[at:], ""), strings.Join(r.From, ""), strings.Join(r.To, ""), 1), "")
			}
		default:
			s = slices.Replace(s, at, at+min(rest, g.IntN(2)), g.random(g.IntN(2))...)
		}
	}
	return s
}

func (g *generator) pair(longest int, t *costs.Table) (x, y []string) {
	x = g.text(g.IntN(longest + 1))
	if g.IntN(12) == 0 {
		return x, g.text(g.IntN(longest + 1))
	}
	return x, g.mutate(x, g.IntN(pick(g, 3, 6, 6, 12, 2+longest/3)), t)
}

// table breaks symmetry and the triangle inequality.
func (g *generator) table(several bool) *costs.Table {
	choices := pick(g,
		[]float64{1}, []float64{1, 2}, []float64{1, 2, 3, 4}, []float64{1, 2, 3, 4}, []float64{1, 9}, []float64{0.1, 0.25, 1},
		[]float64{1, 2, math.Inf(1)}, []float64{0, 1, 2}, []float64{100, 301, 170}, []float64{1.000001, 2, 3}, []float64{900.000001, 2000, 1500},
	)
	cost := func() float64 { return pick(g, choices...) }
	t := &costs.Table{Insert: cost(), Delete: cost(), Substitute: cost(), Symmetric: g.IntN(4) == 0}
	side := func(n int) []string {
		return slices.DeleteFunc([]string{strings.Join(g.random(n), "")}, func(s string) bool { return s == "" })
	}
	shortest, longest := g.IntN(3)/2, 1
	if several {
		if longest = pick(g, 2, 3, 5); g.IntN(2) == 0 {
			t.Transpose = new(cost())
		}
	}
	seen := map[string]bool{}
	for range g.IntN(10) {
		r := costs.Rule{From: side(shortest + g.IntN(longest+1-shortest)), To: side(shortest + g.IntN(longest+1-shortest)), Cost: cost()}
		if !slices.Equal(r.From, r.To) && !seen[r.String()] {
			t.Rules, seen[r.String()] = append(t.Rules, r), true
		}
	}
	return t
}

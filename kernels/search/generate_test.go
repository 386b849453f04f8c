package search

import (
	"math"
	"slices"
	"strings"

	"github.com/editbeam/editbeam/kernels/internal/hostile"
)

type generator struct{ *hostile.Generator }

func newGenerator(seed int) *generator { return &generator{hostile.New(uint64(seed))} }

func pick[T any](g *generator, from ...T) T { return hostile.Pick(g.Generator, from...) }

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
	if kind := g.IntN(4); kind > 0 {
		p.opts.Costs = g.Table(kind > 1)
	}
	for range pick(g, 1, 1, 2, 5) {
		pattern := g.Text(m + g.IntN(m))
		if t := p.opts.Costs; t != nil && len(t.Rules) > 0 { // so that a rule applies
			from := strings.Split(strings.Join(pick(g, t.Rules...).From, ""), "")
			pattern = slices.Insert(pattern, g.IntN(len(pattern)+1), from...)
		}
		p.patterns = append(p.patterns, pattern)
	}
	edits, each := g.IntN(m/pick(g, 2, 4, 10)+1), 1.0
	if t := p.opts.Costs; t != nil {
		each = min(pick(g, 1, t.Delete, t.Substitute), 500)
	}
	p.opts.MaxDistance = new(math.Round((float64(edits)+pick(g, 0, 0, 0.5))*each*1e6) / 1e6)
	p.opts.AllEnds = g.IntN(2) == 0
	for len(p.text) < length {
		planted := g.Mutate(pick(g, p.patterns...), g.IntN(edits+2), p.opts.Costs)
		planted = planted[:pick(g, len(planted), len(planted), g.IntN(len(planted)+1))]
		p.text = slices.Concat(p.text, g.Text(g.IntN(2)*g.IntN(3*m)), planted)
	}
	return p
}

package search

import (
	"fmt"
	"math"
	"slices"

	"github.com/editbeam/editbeam/kernels/internal/ticks"
	"github.com/editbeam/editbeam/kernels/internal/weights"
)

const (
	// maxPattern is the most symbols in a pattern.
	maxPattern = 1 << 23
	// maxBand limits a pattern's length times its edits. Verifying one match
	// takes a few nanoseconds for each, so about a minute at the limit.
	maxBand = 1e10

	// unbounded is the reach of a pattern whose matches may have any length, or
	// more than maxGrowth symbols beyond its own.
	unbounded = math.MaxInt / 2
	maxGrowth = 1 << 20
)

// pattern is a compiled text pattern.
type pattern struct {
	codes []uint32
	rows  []row // rows[i] is for codes[i-1]
	bound int64 // in ticks

	// What an alignment within the bound can do at most:
	edits  int // its Levenshtein distance
	shrink int // by how much a part of the match is shorter than its part of the pattern
	reach  int // the length of the match, or unbounded

	// The longest sides of any jump, and at least 1.
	fall, depth int
}

// row is what the table needs to know of one symbol of the pattern.
type row struct {
	code   uint32
	class  int32
	delete cell
	jumps  []jump
}

// jump is a rule of several symbols whose left side ends at a row.
type jump struct {
	from int
	to   []uint32
	step cell
}

func (s *Searcher) prepare(p *pattern, names []string, bounds weights.Bounds) error {
	switch m := len(names); {
	case m == 0:
		return errEmpty
	case m > maxPattern:
		return fmt.Errorf("it has %d symbols, and the limit is %d", m, maxPattern)
	}
	p.codes, p.rows = make([]uint32, len(names)), make([]row, len(names)+1)
	var scale ticks.Sum
	for i, name := range names {
		code := s.codes.add(name)
		class := s.codes.class[code]
		p.codes[i], p.rows[i+1] = code, row{code: code, class: class, delete: toCell(s.prices.Del[class])}
		scale.Add(1, s.prices.Del[class])
	}
	p.bound = bounds.Of(scale)
	if p.bound == bounds.Limit {
		return errBoundless
	}

	empty := p.addRules(s.prices)
	switch {
	case empty <= p.bound:
		return fmt.Errorf("deleting all of it costs %v, which is within the bound of %v, so everything matches",
			s.weights.Float(empty), s.weights.Float(p.bound))
	case p.bound >= maxTicks:
		return fmt.Errorf("with costs this fine, the bound must be below %v", s.weights.Float(maxTicks))
	case len(names)*min(p.edits, len(names)) > maxBand:
		return fmt.Errorf("it has %d symbols and the bound allows %d edits; their product can be at most %.0e",
			len(names), min(p.edits, len(names)), maxBand)
	}
	return nil
}

// addRules finds the rules that apply within the bound and works out how far a
// match can stray. It returns the distance to the empty text.
func (p *pattern) addRules(prices *prices) (empty int64) {
	m := len(p.codes)
	edits, shrink, growth := newSpoils(m), newSpoils(m), newSpoils(m)
	p.fall, p.depth = 1, 1
	newJump := func(r rule) jump {
		p.fall, p.depth = max(p.fall, len(r.from)), max(p.depth, len(r.to))
		return jump{len(r.from), r.to, toCell(r.cost) + cell(len(r.to))*prices.longer}
	}

	var anywhere []jump
	for i, r := range prices.insertions {
		if r.cost <= p.bound {
			edits.offerAnywhere(len(r.to), r.cost)
			growth.offerAnywhere(len(r.to), r.cost)
			if i > 0 {
				anywhere = append(anywhere, newJump(r))
			}
		}
	}
	deleted := make([]int64, m+1) // the cost of deleting each prefix
	for i := 1; i <= m; i++ {
		row := &p.rows[i]
		edits.offer(i, 1, 1, min(prices.Del[row.class], prices.cheapestSub[row.class]))
		shrink.offer(i, 1, 1, prices.Del[row.class])
		deleted[i], row.jumps = min(weights.Inf, deleted[i-1]+prices.Del[row.class]), slices.Clip(anywhere)

		rules := prices.rulesEnding[row.code]
		if i > 1 && prices.Transpose <= p.bound && p.codes[i-2] != row.code && !prices.OwnSwap[[2]int32{p.rows[i-1].class, row.class}] {
			rules = append(slices.Clip(rules), rule{p.codes[i-2 : i], []uint32{row.code, p.codes[i-2]}, prices.Transpose})
		}
		for _, r := range rules {
			n := len(r.from)
			if r.cost > p.bound || n > i || !slices.Equal(r.from, p.codes[i-n:i]) {
				continue
			}
			row.jumps = append(row.jumps, newJump(r))
			edits.offer(i, n, r.unitEdits(), r.cost)
			shrink.offer(i, n, n-len(r.to), r.cost)
			growth.offer(i, n, len(r.to)-n, r.cost)
			if len(r.to) == 0 {
				deleted[i] = min(deleted[i], deleted[i-n]+r.cost)
			}
		}
	}
	p.edits, p.shrink, p.reach = edits.most(p.bound), shrink.most(p.bound), unbounded
	if grow := growth.most(p.bound); grow <= maxGrowth {
		p.reach = m + grow
	}
	return deleted[m]
}

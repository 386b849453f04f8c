package search

import (
	"slices"

	"github.com/editbeam/editbeam/kernels/internal/weights"
)

// prices is a cost table arranged for compiling patterns and filling tables.
type prices struct {
	*weights.Strings

	cheapestSub []int64           // by class of the pattern's symbol
	subsInto    [][]substitution  // by class of the text's symbol
	rulesEnding map[uint32][]rule // by the last code of their left side
	insertions  []rule            // the rules with no left side, and the cheapest single insertion
	longestFrom int               // of any rule or swap

	// longer is what one more symbol of text adds to a cell: -1 to prefer long
	// matches, or +1 to prefer short ones where long ones could be endless.
	longer cell
}

type substitution struct {
	from int32
	cost int64
}

// rule turns the symbols from into the symbols to.
type rule struct {
	from, to []uint32
	cost     int64
}

func newPrices(table *weights.Strings, codes *codebook) *prices {
	classes := len(table.Del)
	p := &prices{
		Strings: table, cheapestSub: slices.Repeat([]int64{table.Sub}, classes),
		subsInto: make([][]substitution, classes), rulesEnding: map[uint32][]rule{},
		insertions: []rule{{to: make([]uint32, 1), cost: slices.Min(table.Ins)}}, longestFrom: 2, longer: ^cell(0),
	}
	for pair, cost := range table.Subs {
		p.cheapestSub[pair[0]] = min(p.cheapestSub[pair[0]], cost)
		p.subsInto[pair[1]] = append(p.subsInto[pair[1]], substitution{pair[0], cost})
	}
	codeOf := make([]uint32, classes)
	for name, class := range table.ClassOf {
		codeOf[class] = codes.code(name)
	}
	side := func(classes []int32) []uint32 {
		codes := make([]uint32, len(classes))
		for i, class := range classes {
			codes[i] = codeOf[class]
		}
		return codes
	}
	for _, rewrite := range table.Rewrites {
		r := rule{side(rewrite.From), side(rewrite.To), rewrite.Cost}
		p.longestFrom = max(p.longestFrom, len(r.from))
		if len(r.from) == 0 {
			p.insertions = append(p.insertions, r)
		} else {
			last := r.from[len(r.from)-1]
			p.rulesEnding[last] = append(p.rulesEnding[last], r)
		}
	}
	if slices.ContainsFunc(p.insertions, func(r rule) bool { return r.cost == 0 }) {
		p.longer = 1
	}
	return p
}

// unitEdits is at least the Levenshtein distance between the sides of a rule.
func (r rule) unitEdits() int {
	from, to := r.from, r.to
	for len(from) > 0 && len(to) > 0 && from[0] == to[0] {
		from, to = from[1:], to[1:]
	}
	for len(from) > 0 && len(to) > 0 && from[len(from)-1] == to[len(to)-1] {
		from, to = from[:len(from)-1], to[:len(to)-1]
	}
	return max(len(from), len(to))
}

// maxCachedCells bounds the memory of a subCache.
const maxCachedCells = 1 << 20

// subCache holds columns of the substitution matrix as cells. The whole matrix
// could be too large: a table of words may name thousands.
type subCache struct {
	columns [][]cell
	held    int
}

// into returns what it costs to substitute a symbol of this class for one of
// each class, with the step along the text.
func (c *subCache) into(p *prices, class int32) []cell {
	if c.columns[class] == nil {
		if c.held += len(p.Del); c.held > maxCachedCells {
			clear(c.columns)
			c.held = len(p.Del)
		}
		column := slices.Repeat([]cell{toCell(p.Sub) + p.longer}, len(p.Del))
		for _, s := range p.subsInto[class] {
			column[s.from] = toCell(s.cost) + p.longer
		}
		c.columns[class] = column
	}
	return c.columns[class]
}

package sketch

import (
	"slices"

	"github.com/editbeam/editbeam/kernels/internal/align"
)

const (
	// cellSteps is the work of one cell of the floor's table.
	cellSteps = 8
	// maxBand bounds the memory of a row.
	maxBand = 1 << 16
)

// floor returns a cost below which there is no alignment within the bound. It
// fills the banded table over the rows of the kernel, where an unknown symbol of
// y matches anything. In all other rows, it charges only for changing diagonal.
//
// That proves more than lonely windows do where they are scarce, as in text that
// is periodic but for a few faults.
func (p *pair) floor(k kernel, t *prices, bound int64) int64 {
	lo, hi := t.costs.Band(p.n, p.m, bound)
	if hi-lo >= min(maxBand, *p.steps/cellSteps/(k.size+1)) {
		return 0
	}
	leastDel, leastIns := t.costs.Least(1, 0), t.costs.Least(0, 1)
	// cost[d] is for diagonal lo+d of row i, and column[d] is the symbol of y
	// that a match from there would take.
	cost, i := slices.Repeat([]int64{align.Inf}, hi-lo+2), 0
	cost[-lo] = 0
	column := make([]columnSymbol, hi-lo+1)
	look := func(j int) (s columnSymbol) {
		if s.insert, s.inside = leastIns, 0 <= j && j < p.m; !s.inside {
			s.insert = align.Inf
		} else if s.code, s.known = p.symbol(p.y, j); s.known {
			s.class = t.classOf[s.code]
			s.insert = t.strings.Ins[s.class]
		}
		return s
	}
	moveTo := func(row int) {
		i = row
		for d := range column {
			column[d] = look(i + lo + d)
		}
		for d := 1; d < len(column); d++ {
			cost[d] = min(cost[d], cost[d-1]+column[d-1].insert)
		}
	}
	passOver := func(row int) {
		for d := 1; d < len(column) && row > i; d++ {
			cost[d] = min(cost[d], cost[d-1]+leastIns)
		}
		for d := len(column) - 2; d >= 0 && row > i; d-- {
			cost[d] = min(cost[d], cost[d+1]+leastDel)
		}
		moveTo(row)
	}

	for _, piece := range k.pieces {
		passOver(piece.x0)
		skips := piece.skips
		for row, code := range piece.x {
			if len(skips) > 0 && row == skips[0].from {
				moveTo(i + skips[0].n)
				skips = skips[1:]
			}
			class, across := t.classOf[code], int64(align.Inf)
			for d, s := range column {
				best := min(across, cost[d+1]+t.strings.Del[class])
				if s.known && s.code != code {
					best = min(best, cost[d]+t.costs.Substitute(class, s.class))
				} else if s.inside {
					best = min(best, cost[d])
				}
				cost[d] = min(best, align.Inf)
				if d+1 < len(column) {
					across = cost[d] + column[d+1].insert
				}
			}
			i++
			column = append(column[1:], look(i+hi))
		}
	}
	passOver(p.n)
	return cost[p.m-p.n-lo]
}

// columnSymbol is what is known of one position of y.
type columnSymbol struct {
	inside, known bool
	class         int32
	code          uint64
	insert        int64
}

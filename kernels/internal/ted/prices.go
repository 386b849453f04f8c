package ted

import (
	"slices"

	"github.com/editbeam/editbeam/kernels/internal/nodecost"
)

// maxSubstitutions is the most costs of substitutions that a piece remembers.
// Past it, rows share slots and are worked out again.
const maxSubstitutions = 1 << 20

// prices holds the costs of the piece at hand, capped just past the bound. Its
// tariffs are numbered from 1, and anchors have number 0.
type prices[C cost] struct {
	del, ins             []C     // by node
	numberX, numberY     []int32 // by node
	minDelete, minInsert C       // of any node
	farDelete, farInsert int     // so many of those are past the bound

	tariffs []nodecost.Tariff // by number
	numbers []int32           // by tariff; all zero between pieces
	subs    []C               // a row for each slot
	slots   []int32           // the number whose row each holds
}

func (t *table[C]) setPrices(tariffs []nodecost.Tariff) {
	c := t.s.Costs
	t.tariffs = append(t.tariffs[:0], anchorTariff)
	if p := t.s.Prices; p != nil {
		t.del, t.minDelete = t.priceSymbols(t.x, p.Delete, t.del)
		t.ins, t.minInsert = t.priceSymbols(t.y, p.Insert, t.ins)
		t.farDelete, t.farInsert = int(t.over/max(t.minDelete, 1))+1, int(t.over/max(t.minInsert, 1))+1
		return
	}
	t.numberX, t.del, t.minDelete = t.priceSide(t.x, tariffs, c.Delete, t.numberX, t.del)
	t.numberY, t.ins, t.minInsert = t.priceSide(t.y, tariffs, c.Insert, t.numberY, t.ins)
	for _, tariff := range t.tariffs[1:] {
		t.numbers[tariff] = 0
	}
	t.farDelete, t.farInsert = int(t.over/max(t.minDelete, 1))+1, int(t.over/max(t.minInsert, 1))+1
	n := len(t.tariffs)
	t.slots = filled(t.slots, max(1, min(n, maxSubstitutions/n)), -1)
	t.subs = resize(t.subs, len(t.slots)*n)
}

func (t *table[C]) priceSide(side Coded, tariffs []nodecost.Tariff, price func(nodecost.Tariff) int64, numbers []int32, costs []C) (_ []int32, _ []C, least C) {
	numbers, costs, least = resize(numbers, len(side.Symbols)), resize(costs, len(side.Symbols)), t.over
	for v, symbol := range side.Symbols {
		if symbol < 0 {
			numbers[v], costs[v] = 0, t.over
			continue
		}
		tariff := tariffs[symbol]
		if int(tariff) >= len(t.numbers) {
			t.numbers = append(t.numbers, make([]int32, int(tariff)+1-len(t.numbers))...)
		}
		if t.numbers[tariff] == 0 {
			t.numbers[tariff], t.tariffs = int32(len(t.tariffs)), append(t.tariffs, tariff)
		}
		numbers[v], costs[v] = t.numbers[tariff], C(min(price(tariff), int64(t.over)))
		least = min(least, costs[v])
	}
	return numbers, costs, least
}

// priceSymbols is priceSide under [Solver.Prices].
func (t *table[C]) priceSymbols(side Coded, price func(int32) int64, costs []C) (_ []C, least C) {
	costs, least = resize(costs, len(side.Symbols)), t.over
	for v, symbol := range side.Symbols {
		costs[v] = C(min(price(symbol), int64(t.over)))
		least = min(least, costs[v])
	}
	return costs, least
}

// substitutions returns the cost of turning node i of x into a node that it
// does not match, by the number of that node's tariff. It is valid until the
// next call. Under [Solver.Prices] it is nil.
func (t *table[C]) substitutions(i int) []C {
	if t.s.Prices != nil {
		return nil
	}
	from, n := t.numberX[i], len(t.tariffs)
	slot := int(from)
	if slot >= len(t.slots) {
		slot %= len(t.slots)
	}
	row := slices.Clip(t.subs)[slot*n:][:n:n]
	if t.slots[slot] != from {
		t.slots[slot], t.s.steps = from, t.s.steps-4*int64(n)
		for to := range row {
			if row[to] = t.over; from > 0 && to > 0 {
				row[to] = C(min(t.s.Costs.Substitute(t.tariffs[from], t.tariffs[to]), int64(t.over)))
			}
		}
	}
	return row
}

// relabel is the cost of mapping node i of x to node j of y, given the
// substitutions of i.
func (t *table[C]) relabel(subs []C, i, j int) C {
	return t.relabelBelow(subs, i, j, t.over)
}

// relabelBelow is relabel for a caller that has no use for a cost of enough or
// more. It may return t.over for such a cost.
func (t *table[C]) relabelBelow(subs []C, i, j int, enough C) C {
	if t.x.Symbols[i] == t.y.Symbols[j] {
		return 0
	} else if subs == nil {
		return t.ask(i, j, enough)
	}
	return subs[t.numberY[j]]
}

// ask is relabelBelow under [Solver.Prices], for nodes that do not match.
func (t *table[C]) ask(i, j int, enough C) C {
	if enough = min(enough, t.over); enough > 0 {
		if cost := t.s.Prices.Relabel(t.x.Symbols[i], t.y.Symbols[j], int64(enough)); cost < int64(enough) {
			return C(cost)
		}
	}
	return t.over
}

// gap is the least cost of gaining d nodes or of losing -d. It stops growing
// once it is past the bound.
func (t *table[C]) gap(d int) C {
	if d >= 0 {
		return C(min(d, t.farInsert)) * t.minInsert
	}
	return C(min(-d, t.farDelete)) * t.minDelete
}

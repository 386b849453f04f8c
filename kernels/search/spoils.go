package search

import (
	"cmp"
	"math"
	"slices"
)

// spoils bounds how much of something, such as unit edits, an alignment can buy
// within a bound. Each symbol of the pattern is edited at most once, so a cheap
// rule counts only as often as the pattern offers it a place; that keeps the
// sieve strict under tables like OCR's, where a few rules cost next to nothing.
//
// It is a knapsack that can only overestimate. An edit's gain is spread over the
// symbols that it consumes, at its cost per unit. Each symbol sells a first unit
// at the lowest price of any edit, and further ones at the lowest price of an
// edit that gains more units than it consumes symbols.
type spoils struct {
	lots     []lot   // two for each symbol
	anywhere float64 // the price of a unit from insertions, of which there is no end
}

type lot struct {
	units int
	price float64
}

func newSpoils(symbols int) *spoils {
	return &spoils{slices.Repeat([]lot{{price: math.Inf(1)}}, 2*symbols), math.Inf(1)}
}

// offer adds an edit that consumes the n symbols before end.
func (s *spoils) offer(end, n, gain int, cost int64) {
	if gain <= 0 {
		return
	}
	price, each := float64(cost)/float64(gain), (gain+n-1)/n
	for i := end - n; i < end; i++ {
		first, further := &s.lots[2*i], &s.lots[2*i+1]
		*first = lot{1, min(first.price, price)}
		if each > 1 {
			*further = lot{max(further.units, each-1), min(further.price, price)}
		}
	}
}

// offerAnywhere adds an edit that consumes no symbol.
func (s *spoils) offerAnywhere(gain int, cost int64) {
	s.anywhere = min(s.anywhere, float64(cost)/float64(gain))
}

// most returns how many units the bound can buy, or unbounded.
func (s *spoils) most(bound int64) int {
	lots := slices.DeleteFunc(s.lots, func(l lot) bool { return l.units == 0 || l.price >= s.anywhere })
	slices.SortFunc(lots, func(a, b lot) int { return cmp.Compare(a.price, b.price) })
	// The margin is above all rounding errors, which must not lose a unit.
	units, left := 0, float64(bound)*(1+1e-8)
	for _, l := range append(lots, lot{unbounded, s.anywhere}) {
		all := float64(l.units) * l.price
		if all > left {
			return min(unbounded, units+int(left/l.price))
		}
		units, left = units+l.units, left-all
	}
	return unbounded
}

package search

import (
	"cmp"
	"math"
	"slices"
)

// knapsack bounds how many units of something an alignment within a bound can
// have: unit edits, say, or symbols by which a match outgrows its pattern.
//
// Dividing the bound by the cheapest edit would do, but is far too generous under
// a table like OCR's, where a few rules cost next to nothing. Each symbol of the
// pattern is edited at most once, so if "rn" to "m" costs 0.1 and the pattern has
// one "rn", that price is to be had only once.
//
// So each symbol offers two lots: one unit at the lowest price of any edit that
// consumes it, and further units at the lowest price of an edit that gives more
// units than it consumes symbols. The bound buys the cheapest lots first. Edits
// that exclude each other may both be bought, so the answer is never too low.
type knapsack struct {
	recent   []lot   // a ring of two for each symbol that an edit can still consume
	settled  []lot   // those of the earlier symbols, mostly joined where their prices are equal
	joined   int     // how many were left when all were last joined
	anywhere float64 // the price of a unit from insertions, of which there is no end
}

// lot is so many units, at a price for each.
type lot struct {
	units int
	price float64
}

var noLot = lot{price: math.Inf(1)}

// reset starts on a pattern. No edit may consume more than ring symbols, which
// must be a power of two.
func (s *knapsack) reset(ring int) {
	*s = knapsack{recent: s.recent[:0], settled: s.settled[:0], anywhere: math.Inf(1)}
	for range 2 * ring {
		s.recent = append(s.recent, noLot)
	}
}

func (s *knapsack) lotsOf(symbol int) (first, further *lot) {
	i := 2 * symbol & (len(s.recent) - 1)
	return &s.recent[i], &s.recent[i+1]
}

// enter makes room in the ring for the symbol before end.
func (s *knapsack) enter(end int) {
	if first, further := s.lotsOf(end - 1); first.units > 0 {
		s.settle(first)
		s.settle(further)
	}
}

// settle takes a lot out of the ring. It is dropped if insertions are as cheap.
func (s *knapsack) settle(l *lot) {
	switch last := len(s.settled) - 1; {
	case l.units == 0 || l.price >= s.anywhere:
	case last >= 0 && s.settled[last].price == l.price:
		s.settled[last].units += l.units
	default:
		// Joining only when the list has doubled keeps the time near linear.
		if s.settled = append(s.settled, *l); len(s.settled) > 2*s.joined+64 {
			s.join()
		}
	}
	*l = noLot
}

// join sorts the settled lots, the cheapest first, and leaves one for each price.
func (s *knapsack) join() {
	slices.SortFunc(s.settled, func(a, b lot) int { return cmp.Compare(a.price, b.price) })
	kept := s.settled[:0]
	for _, l := range s.settled {
		if last := len(kept) - 1; last >= 0 && kept[last].price == l.price {
			kept[last].units += l.units
		} else {
			kept = append(kept, l)
		}
	}
	s.settled, s.joined = kept, len(kept)
}

// offer adds an edit that consumes the n symbols before end.
func (s *knapsack) offer(end, n, gain int, cost int64) {
	if gain <= 0 {
		return
	}
	price, each := float64(cost)/float64(gain), (gain+n-1)/n
	for i := end - n; i < end; i++ {
		first, further := s.lotsOf(i)
		*first = lot{1, min(first.price, price)}
		if each > 1 {
			*further = lot{max(further.units, each-1), min(further.price, price)}
		}
	}
}

// offerAnywhere adds an edit that consumes no symbol. It comes before the others.
func (s *knapsack) offerAnywhere(gain int, cost int64) {
	s.anywhere = min(s.anywhere, float64(cost)/float64(gain))
}

// most returns how many units the bound can buy, or unbounded. It ends the offers.
func (s *knapsack) most(bound int64) int {
	for i := range s.recent {
		s.settle(&s.recent[i])
	}
	s.join()
	// The margin is above all rounding errors, which must not lose a unit.
	units, left := 0, float64(bound)*(1+1e-8)
	s.settled = append(s.settled, lot{unbounded, s.anywhere})
	for _, l := range s.settled {
		all := float64(l.units) * l.price
		if all > left {
			return min(unbounded, units+int(left/l.price))
		}
		units, left = units+l.units, left-all
	}
	return unbounded
}

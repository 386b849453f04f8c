package cascade

import "slices"

// block is the last block of the cheapest way to a cell: the index of an item
// in each chart, or noItem for a side that has no part in it.
type block struct{ left, right int32 }

const noItem = -1

// product is the table of the pair. The cell (i, j) holds the least cost of
// turning x[:i] into y[:j].
type product struct {
	// Only the diagonals j-i from lo to lo+len(rest)-1 can be within the bound.
	// rest is the least cost from each of them to the last cell.
	lo             int
	rest           []int64
	stride, origin int

	cost   []int64
	blocks []block
}

func (p *product) cell(i, j int) int { return p.origin + i*p.stride + j }

// layOut prepares the table for a bound of at least s.least(n, m). It fails if
// the table would be too large.
func (s *Solver) layOut(n, m int, bound int64) bool {
	p := &s.product
	fits := func(d int) bool { return s.least(0, d)+s.least(d, m-n) <= bound }
	for p.lo = min(0, m-n); p.lo > -n && fits(p.lo-1); {
		p.lo--
	}
	p.rest = p.rest[:0]
	for d := p.lo; d <= max(0, m-n) || d <= m && fits(d); d++ {
		p.rest = append(p.rest, s.least(d, m-n))
	}
	if p.stride, p.origin = len(p.rest)-1, -p.lo; p.stride > m {
		p.stride, p.origin = m+1, 0
	}
	cells := p.cell(n, m) + 1
	if cells > maxCells {
		return false
	}
	p.cost, p.blocks = slices.Grow(p.cost[:0], cells)[:cells], slices.Grow(p.blocks[:0], cells)[:cells]
	for k := range p.cost {
		p.cost[k] = inf
	}
	return true
}

// fill returns the distance if it is within bound, and else inf. Every block
// moves down or right, so one pass over the cells finds the shortest path.
func (s *Solver) fill(x, y []uint32, left, right *chart, bound int64) (int64, error) {
	p, forward := &s.product, s.left.singles
	create, destroy := s.left.made, s.right.made
	reach := func(i, j int, cost int64, last block) {
		if d := uint(j - i - p.lo); d < uint(len(p.rest)) && cost+p.rest[d] <= bound {
			// Of equal scripts, people expect the one that deletes before it inserts.
			if k := p.cell(i, j); cost < p.cost[k] || cost == p.cost[k] && last.left == noItem && p.blocks[k].right == noItem {
				p.cost[k], p.blocks[k] = cost, last
			}
		}
	}
	p.cost[p.cell(0, 0)] = 0
	before := s.steps
	for i := 0; i <= len(x); i++ {
		lefts, firstLeft := left.at(i), left.ends[i+1]
		for j := max(0, i+p.lo); j <= min(len(y), i+p.lo+len(p.rest)-1); j++ {
			here := p.cost[p.cell(i, j)]
			if here >= inf {
				continue
			}
			rights, firstRight := right.at(j), right.ends[j+1]
			for b := range rights {
				r := &rights[b]
				if here+r.cost > bound {
					rights = rights[:b]
					break
				}
				reach(i, j+int(r.length), here+r.cost+create[r.symbol].cost, block{noItem, firstRight + int32(b)})
			}
			for a := range lefts {
				l := &lefts[a]
				cost, end := here+l.cost, i+int(l.length)
				if cost > bound {
					break
				}
				reach(end, j, cost+destroy[l.symbol].cost, block{firstLeft + int32(a), noItem})
				chain := forward.from(l.symbol)
				for b := range rights {
					r := &rights[b]
					if cost+r.cost > bound {
						break
					}
					between := chain[r.symbol]
					if l.symbol|r.symbol == 0 && x[i] != y[j] {
						between = forward.sub // two symbols that no rule names
					}
					reach(end, j+int(r.length), cost+r.cost+between, block{firstLeft + int32(a), firstRight + int32(b)})
				}
				s.steps += int64(offerSteps * (len(rights) + 1))
			}
			if s.steps > s.allowed {
				return inf, ErrWork
			}
		}
		if exhausted(s.steps-before, s.allowed, i+1, len(x)+1) {
			return inf, ErrWork
		}
	}
	return p.cost[p.cell(len(x), len(y))], nil
}

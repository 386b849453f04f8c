package keyed

// A trail starts with room for firstTrail gaps. When it is full, those that no
// cell leads back to are dropped. maxTrail of them take 200 MB.
const firstTrail, maxTrail = 1 << 16, 1 << 24

// item is an item of an array, with sums over it and the items after it.
type item struct {
	node   int
	floors int64 // the sum
	gap    int64 // the least
	excess int64 // the least by which a gap exceeds its floor
}

// alignment is the items of two arrays that are left to align. Each list ends
// with an entry for the end of its array.
type alignment struct {
	*Solver
	xs, ys []item
}

// newAlignment leaves out the equal items at both ends, if that is safe.
func (s *Solver) newAlignment(x, y int) alignment {
	l, r := &s.left, &s.right
	xs, ys := l.children(x), r.children(y)
	s.steps -= int64(len(xs) + len(ys))
	for s.greedy && min(len(xs), len(ys)) > 1 && l.codes[xs[0].node] == r.codes[ys[0].node] {
		xs, ys = xs[1:], ys[1:]
		s.Taken.Trim++
	}
	for s.greedy && min(len(xs), len(ys)) > 1 && l.codes[xs[len(xs)-2].node] == r.codes[ys[len(ys)-2].node] {
		xs, ys = xs[:len(xs)-1], ys[:len(ys)-1]
	}
	l.addUp(xs)
	r.addUp(ys)
	return alignment{s, xs, ys}
}

func (d *side) children(v int) []item {
	n, end := 1, v+d.Size(v)
	for child := v + 1; child < end; child += d.Size(child) {
		n++
	}
	items := make([]item, 0, n)
	for child := v + 1; child < end; child += d.Size(child) {
		items = append(items, item{node: child})
	}
	return append(items, item{node: end})
}

func (d *side) addUp(items []item) {
	most := inf / int64(len(items)) // so that one for each item cannot overflow
	items[len(items)-1].gap, items[len(items)-1].excess = most, most
	for i := len(items) - 2; i >= 0; i-- {
		v, next := items[i].node, &items[i+1]
		items[i] = item{v, min(next.floors+d.floors[v], inf), min(next.gap, d.gaps[v]), min(next.excess, d.gaps[v]-d.floors[v])}
	}
}

// rest is a lower bound on aligning the items from i and j on. Each item pays
// its floor, and the surplus of the longer side is inserted or deleted whole.
func (a *alignment) rest(i, j int) int64 {
	x, y := &a.xs[i], &a.ys[j]
	nodes := (a.xs[len(a.xs)-1].node - x.node) - (a.ys[len(a.ys)-1].node - y.node)
	surplus := int64((len(a.xs) - i) - (len(a.ys) - j))
	if surplus < 0 {
		x, y, surplus = y, x, -surplus
	}
	return max(x.floors+surplus*x.excess, y.floors+surplus*x.gap, a.left.shed(nodes), a.right.shed(-nodes))
}

// arrays is [Solver.distance] for two arrays that are known to be least apart.
// It doubles the slack above the lower bound, so the work follows the distance.
func (s *Solver) arrays(x, y int, least, limit int64) int64 {
	a := s.newAlignment(x, y)
	if len(a.xs) == 2 && len(a.ys) == 2 { // pairing them costs no more than two gaps
		return s.distance(a.xs[0].node, a.ys[0].node, limit)
	}
	base, c := a.rest(0, 0), s.Prices.Costs
	if base > limit {
		return min(base, inf)
	}
	for slack := max(2*(least-base), min(c.MinDelete, c.MinInsert, c.MaxFinite), 1); ; slack *= 2 {
		reach := min(base+slack, limit)
		if end, ok := a.sweep(reach, nil); ok {
			return end.cost
		} else if reach == limit || s.steps < 0 {
			return limit + 1
		}
		s.Taken.Widen++
	}
}

// cell is the cheapest known way to column j of the row at hand.
type cell struct {
	j    int
	cost int64
	last int32 // its last gap in the trail, or -1
	by   move  // its last move, which is not yet in the trail
}

type move uint8

const (
	paired move = iota
	deleted
	inserted
)

// sweep goes down the table, keeping only the cells from which the end may be
// within reach. If t is not nil, it gets their gaps.
func (a *alignment) sweep(reach int64, t *trail) (end cell, ok bool) {
	l, r, n, m := &a.left, &a.right, len(a.xs)-1, len(a.ys)-1
	row, below := []cell{{last: -1}}, []cell(nil)
	for i := 0; len(row) > 0 && a.steps >= 0; i, row, below = i+1, below, row[:0] {
		if t != nil && !t.makeRoom(row, &a.Taken) {
			a.steps = -1
		}
		beside := cell{j: -1} // what an insertion reaches from the cell before
		for k := 0; k < len(row) || beside.j >= 0; a.steps-- {
			c := beside
			if k < len(row) && (c.j < 0 || c.j == row[k].j) {
				if c.j < 0 || row[k].cost <= c.cost {
					c = row[k]
				}
				k++
			}
			if beside.j = -1; c.cost+a.rest(i, c.j) > reach {
				continue
			}
			if t != nil && c.by != paired {
				c.last = t.add(i, c)
			}
			if i == n && c.j == m {
				return c, true
			}
			x, y := a.xs[i].node, a.ys[c.j].node
			inside := i < n && c.j < m
			if inside && a.greedy && l.codes[x] == r.codes[y] {
				below = append(below, cell{c.j + 1, c.cost, c.last, paired})
				continue
			}
			if i < n {
				down := cell{c.j, c.cost + l.gaps[x], c.last, deleted}
				if last := len(below) - 1; last < 0 || below[last].j < c.j {
					below = append(below, down)
				} else if down.cost < below[last].cost {
					below[last] = down
				}
			}
			if c.j < m {
				beside = cell{c.j + 1, c.cost + r.gaps[y], c.last, inserted}
			}
			if !inside {
				continue
			}
			if room := reach - c.cost - a.rest(i+1, c.j+1); room >= 0 {
				if d := a.distance(x, y, room); d <= room {
					below = append(below, cell{c.j + 1, c.cost + d, c.last, paired})
				}
			}
		}
	}
	return cell{}, false
}

// trail holds the insertions and deletions on the ways to the cells of a sweep.
// Between two of them, a way pairs item after item.
type trail struct {
	gaps []gap
	room int
}

// gap is an item that is inserted or deleted.
type gap struct {
	index  int32 // of the item among xs or ys
	before int32 // in the trail, or -1
	by     move
}

func (t *trail) add(i int, c cell) int32 {
	index := i - 1
	if c.by == inserted {
		index = c.j - 1
	}
	t.gaps = append(t.gaps, gap{int32(index), c.last, c.by})
	return int32(len(t.gaps) - 1)
}

// makeRoom drops the gaps that no cell of a row leads back to, if the trail is
// full. It reports whether the rest are within the limit.
func (t *trail) makeRoom(row []cell, taken *Paths) bool {
	if len(t.gaps) < t.room {
		return true
	}
	taken.Compact++
	moved := make([]int32, len(t.gaps)+1) // by index plus 1: first a mark, then the new index plus 1
	for _, c := range row {
		for g := c.last; g >= 0 && moved[g+1] == 0; g = t.gaps[g].before {
			moved[g+1] = 1
		}
	}
	kept := t.gaps[:0]
	for i, g := range t.gaps {
		if moved[i+1] != 0 {
			g.before = moved[g.before+1] - 1
			kept = append(kept, g)
			moved[i+1] = int32(len(kept))
		}
	}
	for k := range row {
		row[k].last = moved[row[k].last+1] - 1
	}
	t.gaps, t.room = kept, max(t.room, 2*len(kept))
	return t.room <= maxTrail
}

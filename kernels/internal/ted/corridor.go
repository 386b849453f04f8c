package ted

// corridor holds the cells on some alignment of the labels that costs at most
// limit. No mapping within the limit leaves it.
type corridor[C cost] struct {
	limit C
	rows  []row
	cells []cell[C]

	pending []int32 // rows that a subtree leads to, the nearest last
	visited []int32 // the rows of a walk that is being traced
}

// row says that cells[zero+j] is in column j, for lo <= j <= hi.
type row struct {
	zero, lo, hi int32
	// A walk has reached the columns from first to last; none if first > last.
	first, last int32
}

type cell[C cost] struct {
	before, after C // the string distances to the first cell and to the last
	// descendants is the distance between the descendants of the two nodes that
	// precede the cell. subtrees is the cost of mapping the two that follow it,
	// with their descendants. Each is exact if a mapping within the limit can
	// afford it, and otherwise may be too high.
	descendants, subtrees C
	reached               C // by the walk at hand; t.over between walks
}

// at returns cell (i, j), or nil if that is outside the corridor.
func (t *corridor[C]) at(i, j int) *cell[C] {
	if r := &t.rows[i]; int(r.lo) <= j && j <= int(r.hi) {
		return &t.cells[int(r.zero)+j]
	}
	return nil
}

const noColumn = 1 << 30

// openCorridor finds the corridor for a limit that is at least the string
// distance. It reports false if that takes too much work or memory.
func (t *table[C]) openCorridor(limit C) bool {
	n, over := len(t.x.Symbols), t.over
	t.limit, t.rows, t.cells = limit, resize(t.rows, n+1), t.cells[:0]
	above := row{hi: -1}
	for i := 0; i <= n; i++ {
		t.load(i, above)
		kept, suffix := t.spans[i], t.suffixRow(i)
		var subs []C
		if i > 0 {
			subs = t.substitutions(i - 1)
		}
		r := row{lo: noColumn, first: noColumn, last: -1}
		left, start := over, len(t.cells)
		for j := max(above.lo, kept.lo); j <= kept.hi && (j <= above.hi+1 || left < over); j++ {
			c := over
			if left < over {
				c = left + t.ins[j-1]
			}
			if j <= above.hi {
				c = min(c, t.cells[above.zero+j].before+t.del[i-1])
			}
			after := suffix[kept.hi-j]
			if above.lo < j && j <= above.hi+1 {
				before := t.cells[above.zero+j-1].before
				c = min(c, before+t.relabelBelow(subs, i-1, int(j-1), min(c, limit+1-after)-before))
			}
			if i == 0 && j == 0 {
				c = 0
			}
			if left = over; c+after <= limit {
				left, r.lo, r.hi = c, min(r.lo, j), j
			}
			if r.lo <= j {
				t.cells = append(t.cells, cell[C]{before: left, after: after, descendants: over, subtrees: over, reached: over})
			}
		}
		r.zero, t.cells = int32(start)-r.lo, t.cells[:start+int(r.hi-r.lo)+1]
		t.rows[i], above = r, r
		if t.s.steps -= 2 * int64(r.hi-r.lo+4); t.s.steps < 0 || len(t.cells) > max(maxCorridor, corridorWidth*n) {
			return false
		}
	}
	return true
}

// fill prices the pairs of subtrees in the corridor, the last first, and
// returns the distance if that is within the limit.
func (t *table[C]) fill() C {
	n, m := len(t.x.Symbols), len(t.y.Symbols)
	for i := n - 1; i >= 0 && t.s.steps >= 0; i-- {
		below, subs, size := t.rows[i+1], t.substitutions(i), int(t.x.Sizes[i])
		for j := int(below.hi) - 1; j >= max(int(below.lo)-1, 0); j-- {
			first, other := &t.cells[int(below.zero)+j+1], int(t.y.Sizes[j])
			last := t.at(i+size, j+other)
			if last == nil || first.before+t.gap(other-size)+last.after > t.limit {
				continue
			}
			reached := first.before
			if size > 1 || other > 1 {
				reached = t.walk(i+1, j+1, i+size, j+other, reached, false)
			}
			if reached == t.over {
				continue
			}
			first.descendants = reached - first.before
			if c := t.at(i, j); c != nil {
				affordable := t.limit + 1 - c.before - first.descendants - last.after
				c.subtrees = min(first.descendants+t.relabelBelow(subs, i, j, affordable), t.over)
			}
		}
		t.s.steps -= 2 * int64(below.hi-below.lo+1)
	}
	return t.walk(0, 0, n, m, 0, false)
}

// walk returns the cost at which the cell (lastI, lastJ) is reached from the
// cell (i, j), which is reached at the cost start, or t.over. Between the two
// lie two forests. A step deletes or inserts one node, or maps two subtrees and
// passes over them, so the walk goes only as deep as its deletions pay for.
//
// It need not go on from a cell where what is left of both forests is the
// descendants of the nodes before: fill has priced those.
//
// With keep set, it does go on, lists its rows in t.visited and does not clear them.
func (t *table[C]) walk(i, j, lastI, lastJ int, start C, keep bool) C {
	over, limit := t.over, t.limit
	room := limit - t.at(lastI, lastJ).after // the most at which to reach the last cell
	if !t.arrive(i, j, start) {
		return over
	}
	result, steps, origin := over, 0, t.at(i, j)
	for t.pending = t.pending[:0]; ; {
		r := &t.rows[i]
		below, beyond := false, false
		last, left := min(int(r.hi), lastJ), over
		inLast := !keep && i > 0 && i-1+int(t.x.Sizes[i-1]) == lastI
		for j = int(r.first); j <= last && (j <= int(r.last) || left < over); j++ {
			here := &t.cells[int(r.zero)+j]
			c := min(here.reached, left)
			if left, here.reached = over, over; c+here.after > limit || c+t.gap(lastJ-j-lastI+i) > room {
				continue
			}
			if keep {
				here.reached = c
			} else if inLast && j > 0 && j-1+int(t.y.Sizes[j-1]) == lastJ && here != origin {
				result = min(result, c+here.descendants)
				continue
			}
			if j < lastJ {
				left = min(c+t.ins[j], over)
			} else if i == lastI {
				result = min(result, c)
			}
			if i < lastI {
				below = t.arrive(i+1, j, c+t.del[i]) || below
				if j < lastJ && here.subtrees < over {
					beyond = t.arrive(i+int(t.x.Sizes[i]), j+int(t.y.Sizes[j]), c+here.subtrees) || beyond
				}
			}
		}
		steps += 3 * (j - int(r.first) + 1)
		if keep {
			r.last, t.visited = int32(j-1), append(t.visited, int32(i))
		} else {
			r.first, r.last = noColumn, -1
		}
		if beyond {
			t.expect(i + int(t.x.Sizes[i]))
		}
		if below {
			t.expect(i + 1)
		}
		if len(t.pending) == 0 {
			t.s.steps -= int64(steps)
			return result
		}
		i, t.pending = int(t.pending[len(t.pending)-1]), t.pending[:len(t.pending)-1]
	}
}

// expect queues a row. Subtrees nest, so no row in the queue comes before it.
func (t *table[C]) expect(i int) {
	if n := len(t.pending); n == 0 || int(t.pending[n-1]) != i {
		t.pending = append(t.pending, int32(i))
	}
}

// arrive notes that the walk reaches cell (i, j) at the cost c, and reports
// whether it can go on from there within the limit.
func (t *table[C]) arrive(i, j int, c C) bool {
	r := &t.rows[i]
	if j < int(r.lo) || j > int(r.hi) {
		return false
	}
	there := &t.cells[int(r.zero)+j]
	if c+there.after > t.limit {
		return false
	}
	there.reached, r.first, r.last = min(there.reached, c), min(r.first, int32(j)), max(r.last, int32(j))
	return true
}

package dyck

import "slices"

// table is the interval table of one string. Row i holds the best value of
// s[i:end] for each end at which the bound can still be met. Rows are made from
// the last to the first, and only two are kept. What is stored instead are the
// blocks: the intervals that are better with their ends paired than split
// anywhere. Any other interval is a sequence of blocks and singles.
//
// A value is cost*scale + offence, so that the offence breaks ties.
type table struct {
	c      *Costs
	s      []Sym
	effort *Effort
	reach  reach

	scale, offends int64 // offends is 1, or 0 where there is no room for offences
	most           int64 // the largest value within the bound

	// Kinds aside, s[:i] and s[i:] each leave so many brackets unmatched.
	before, after []unmatched

	blocks []block
	ends   []int32 // the blocks that start at i are blocks[ends[i+1]:ends[i]]
	points []point

	slots []slot
	todo  frontier
}

type unmatched struct{ closers, openers int32 }

type cell struct {
	end   int32
	value int64
}

type block struct {
	end   int32
	point int32 // if not 0, the block is a wavefront's path to points[point-1]
	value int64
}

// slot gathers the offers for one end of the row being made.
type slot struct {
	early  int64 // split after the first bracket or the second
	late   int64 // split further on
	paired int64
	point  int32 // of paired, as in block; while tracing, where late came from
}

// fillTable solves s with no shortcut but the wavefront for tall trapezoids.
func (c *Costs) fillTable(s []Sym, bound int64, effort *Effort) (Solution, bool, error) {
	t := newTable(c, s, bound, effort)
	jumps, skips := t.planJumps()
	var row, next, second []cell // rows i, i+1 and i+2
	var landed []block
	restart := func(i int) { // as if the rows above i had nothing to offer
		next, second = append(next[:0], cell{end: int32(i + 1)}), second[:0]
	}
	restart(len(s) - 1)
	for i := len(s) - 1; i >= 0; i-- {
		row = t.fillRow(i, row[:0], next, second, landed)
		row, next, second = second, row, next
		to, skip := skips[i]
		if j, ok := jumps[i]; ok {
			landed, to, skip = t.wavefront(j, next, second), j.low+1, true
		}
		if skip {
			for ; i > to+1; i-- {
				t.ends[i-1] = t.ends[i]
			}
			restart(to)
		}
		if len(landed) > 0 && !slices.ContainsFunc(landed, func(b block) bool { return int(t.points[b.point-1].row) < i }) {
			landed = nil
		}
		if effort.Steps < 0 || len(t.blocks)+len(t.points) > maxStored {
			return Solution{}, false, ErrTooBroken
		}
	}
	whole := next[len(next)-1]
	if int(whole.end) != len(s) {
		return Solution{}, false, nil
	}
	return Solution{whole.value / t.scale, t.trace(whole)}, true, nil
}

func newTable(c *Costs, s []Sym, bound int64, effort *Effort) *table {
	n := len(s)
	t := &table{
		c: c, s: s, effort: effort, reach: c.reach(bound, n), scale: 1,
		before: make([]unmatched, n+1), after: make([]unmatched, n+1),
		ends: make([]int32, n+2), slots: make([]slot, n+2), todo: newFrontier(n + 2),
	}
	if scale := maxOffence*int64(n) + 1; max(bound, c.dearest) < inf/8/scale {
		t.scale, t.offends = scale, 1
	}
	t.most = (bound+1)*t.scale - 1
	for i := range n {
		if u := t.before[i]; !s[i].Closes() {
			t.before[i+1] = unmatched{u.closers, u.openers + 1}
		} else {
			t.before[i+1] = unmatched{u.closers + max(1-u.openers, 0), max(u.openers-1, 0)}
		}
		if j, u := n-1-i, t.after[n-i]; s[j].Closes() {
			t.after[j] = unmatched{u.closers + 1, u.openers}
		} else {
			t.after[j] = unmatched{max(u.closers-1, 0), u.openers + max(1-u.closers, 0)}
		}
	}
	return t
}

func (t *table) value(c *choice) int64 {
	if c.cost >= inf {
		return inf
	}
	return c.cost*t.scale + c.offence*t.offends
}

// affords reports whether s[i:end] may take value, given that the brackets
// around it must at least even out their heights.
func (t *table) affords(i, end int, value int64) bool {
	b, a := t.before[i], t.after[end]
	left := int64(b.closers) + int64(a.openers) + int64(max(b.openers-a.closers, a.closers-b.openers))
	return left <= int64(t.reach.slack) && value+(left*t.c.perHeight+1)>>1*t.scale <= t.most
}

// slot returns the slot of end, and makes sure that it is visited.
func (t *table) slot(end int) *slot {
	if t.todo.add(end) {
		t.slots[end] = slot{inf, inf, inf, 0}
	}
	return &t.slots[end]
}

func (t *table) blocksAt(i int) []block { return t.blocks[t.ends[i+1]:t.ends[i]] }

// fillRow appends row i to row, from the two rows after it. landed holds what
// a wavefront found, for this row or another.
func (t *table) fillRow(i int, row, next, second []cell, landed []block) []cell {
	s, x := t.s, t.s[i]
	alone := t.value(t.c.single(x))
	for _, inner := range next {
		end := int(inner.end)
		if v := inner.value + alone; v <= t.most {
			t.slot(end).early = v
		}
		if end < len(s) {
			if v := inner.value + t.value(t.c.pair(x, s[end])); v <= t.most {
				t.slot(end + 1).paired = v
			}
		}
	}
	// Taking over row i+2 whole spares a long chain of blocks where flipping
	// neighbours pays, as it does under unit costs.
	covered := -1
	if len(second) > 0 {
		if two := t.value(t.c.pair(x, s[i+1])); two < alone+t.value(t.c.single(s[i+1])) {
			covered = i + 2
			for _, rest := range second[1:] {
				if v := two + rest.value; v <= t.most {
					o := t.slot(int(rest.end))
					o.early = min(o.early, v)
				}
			}
		}
	}
	for _, b := range landed {
		if int(t.points[b.point-1].row) == i {
			if o := t.slot(int(b.end)); b.value < o.paired {
				o.paired, o.point = b.value, b.point
			}
		}
	}

	steps := len(next) + len(landed)
	row = append(row, cell{end: int32(i)})
	for end := i; t.todo.count > 0; {
		end = t.todo.take(end)
		o := t.slots[end]
		best := min(o.early, o.late, o.paired)
		if !t.affords(i, end, best) {
			continue
		}
		row = append(row, cell{int32(end), best})
		if o.paired < min(o.early, o.late) {
			t.blocks = append(t.blocks, block{int32(end), o.point, best})
		}
		// What continues an early split is in the rows that it came from.
		if best < o.early && end != covered && end < len(s) {
			steps += t.extend(end, best, len(s), t.most)
		}
	}
	t.ends[i] = int32(len(t.blocks))
	t.effort.Steps -= steps
	return row
}

// extend offers an interval that ends at from, followed by a single or a block,
// to the slots up to last. It returns the steps taken.
func (t *table) extend(from int, value int64, last int, most int64) int {
	if v := value + t.value(t.c.single(t.s[from])); v <= most {
		o := t.slot(from + 1)
		o.late = min(o.late, v)
	}
	blocks := t.blocksAt(from)
	for _, b := range blocks {
		if v := value + b.value; v <= most && int(b.end) <= last {
			o := t.slot(int(b.end))
			o.late = min(o.late, v)
		}
	}
	return 1 + len(blocks)/4
}

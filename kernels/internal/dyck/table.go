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
	c       *Costs
	s       []Sym
	profile profile
	tall    []trapezoid
	effort  *Effort
	reach   reach

	scale, offends int64 // offends is 1, or 0 where there is no room for offences
	most           int64 // the largest value within the bound

	blocks []block
	ends   []int32 // the blocks that start at i are blocks[ends[i+1]:ends[i]]
	points []point

	pages []*slotPage // made on demand: a jump touches few of them
	todo  frontier
}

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

	after unmatched // of s[end:]
}

// fill solves the string with no shortcut but the wavefront for tall trapezoids.
func (t *table) fill(bound int64) (Solution, bool, error) {
	s := t.s
	t.reach, t.blocks, t.points = t.c.reach(bound, len(s)), t.blocks[:0], t.points[:0]
	t.scale, t.offends = 1, 0
	if scale := maxOffence*int64(len(s)) + 1; max(bound, t.c.dearest) < inf/8/scale {
		t.scale, t.offends = scale, 1
	}
	t.most = (bound+1)*t.scale - 1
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
		if t.effort.Steps < 0 {
			return Solution{}, false, ErrTooBroken
		}
		if len(t.blocks)+len(t.points) > maxStored {
			return Solution{}, false, ErrLargeTable
		}
	}
	whole := next[len(next)-1]
	if int(whole.end) != len(s) {
		return Solution{}, false, nil
	}
	return Solution{Cost: whole.value / t.scale, faults: t.trace(whole)}, true, nil
}

func newTable(c *Costs, s []Sym, p profile, effort *Effort) *table {
	n := len(s)
	t := &table{
		c: c, s: s, profile: p, effort: effort,
		ends: make([]int32, n+2), pages: make([]*slotPage, n/pageSize+1), todo: newFrontier(n + 1),
	}
	if c.jumps() {
		t.tall = trapezoids(s, p, jumpHeight(reach{}))
	}
	return t
}

func (t *table) value(c *choice) int64 {
	if c.cost >= inf {
		return inf
	}
	return c.cost*t.scale + c.offence*t.offends
}

// affords reports whether an interval may take value, given that the brackets
// before and after it must at least even out their heights.
func (t *table) affords(before, after unmatched, value int64) bool {
	left := before.then(after).total()
	return left <= int64(t.reach.slack) && value+(left*t.c.perHeight+1)>>1*t.scale <= t.most
}

const pageSize = 32

type slotPage [pageSize]slot

// slot returns the slot of an end that has had an offer.
func (t *table) slot(end int) *slot { return &t.pages[uint(end)/pageSize][uint(end)%pageSize] }

// offer returns the slot of end, and makes sure that it is visited.
func (t *table) offer(end int) *slot {
	if !t.todo.add(end) {
		return t.slot(end)
	}
	if t.pages[uint(end)/pageSize] == nil {
		t.addPage(end / pageSize)
	}
	o := t.slot(end)
	o.early, o.late, o.paired, o.point = inf, inf, inf, 0
	return o
}

func (t *table) addPage(n int) {
	t.pages[n] = new(slotPage)
	for end := n * pageSize; end < (n+1)*pageSize && end <= len(t.s); end++ {
		_, t.slot(end).after = t.profile.around(end)
	}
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
			t.offer(end).early = v
		}
		if end < len(s) {
			if v := inner.value + t.value(t.c.pair(x, s[end])); v <= t.most {
				t.offer(end + 1).paired = v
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
					o := t.offer(int(rest.end))
					o.early = min(o.early, v)
				}
			}
		}
	}
	for _, b := range landed {
		if int(t.points[b.point-1].row) == i {
			if o := t.offer(int(b.end)); b.value < o.paired {
				o.paired, o.point = b.value, b.point
			}
		}
	}

	before, _ := t.profile.around(i)
	steps := len(next) + len(landed)
	row = append(row, cell{end: int32(i)})
	for end := i; t.todo.count > 0; {
		end = t.todo.take(end)
		o := t.slot(end)
		best := min(o.early, o.late, o.paired)
		if !t.affords(before, o.after, best) {
			continue
		}
		row = append(row, cell{int32(end), best})
		if o.paired < min(o.early, o.late) {
			t.blocks = append(t.blocks, block{int32(end), o.point, best})
		}
		// What continues an early split is in the rows that it came from.
		if best < o.early && end != covered && end < len(s) {
			steps += t.extend(end, best)
		}
	}
	t.ends[i] = int32(len(t.blocks))
	t.effort.Steps -= steps
	return row
}

// extend offers an interval that ends at from, followed by a single or a block,
// to the slots further on. It returns the steps taken.
func (t *table) extend(from int, value int64) int {
	if v := value + t.value(t.c.single(t.s[from])); v <= t.most {
		o := t.offer(from + 1)
		o.late = min(o.late, v)
	}
	blocks := t.blocksAt(from)
	for _, b := range blocks {
		if v := value + b.value; v <= t.most {
			o := t.offer(int(b.end))
			o.late = min(o.late, v)
		}
	}
	return 1 + len(blocks)/4
}

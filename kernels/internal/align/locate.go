package align

// Free says which ends of y an alignment may leave out at no cost.
type Free struct{ Start, End bool }

const (
	// minAnchored is the length of x from which anchors are looked for. The table
	// of a shorter one takes less time than indexing y.
	minAnchored = 4096
	// chunkColumns is how much of y one pass of the band takes at the least, when
	// the start is free. Its gains then stay in the cache.
	chunkColumns = 1 << 13
)

// Locate returns the part y[start:end] that x is nearest to, unless that is
// beyond bound. mirrored is a.Costs.Mirrored().
//
// With both ends free, the end is the last of the first consecutive columns where
// a cheapest alignment can end. Otherwise, and then for the start, the part is as
// near to the length of x as it can be, and the shorter of two that are as near.
func Locate[S Symbol](a *Aligner, mirrored *Costs, x, y []S, free Free, bound int64) (start, end int, ok bool, err error) {
	n, end := len(x), len(y)
	costs := a.Costs
	defer func() { a.Costs = costs }()
	if !free.End {
		a.Costs = mirrored
		_, length, ok, err := Locate(a, costs, reversed(nil, x), reversed(nil, y), Free{End: true}, bound)
		return end - length, end, ok, err
	}

	// Every cheapest alignment passes through the anchors, so only the rows
	// outside them have a say in where it starts and ends.
	first, last, anchored := anchors(a, x, y, free.Start, bound)
	pick := choice{target: n - last.j, inRow: free.Start}
	if err := cheapestEnds(a, x[last.i:], y[last.j:], free.Start && !anchored, bound, &pick); err != nil || !pick.found {
		return 0, 0, false, err
	}
	if end = last.j + pick.column; !free.Start {
		return 0, end, true, nil
	}
	if !anchored {
		first, bound = cell{i: n, j: end}, pick.cost
	}
	a.Costs = mirrored
	from := max(0, first.j-costs.longest(first.i, bound))
	pick = choice{target: n - (end - first.j)}
	err = cheapestEnds(a, reversed(nil, x[:first.i]), reversed(nil, y[from:first.j]), false, bound, &pick)
	return first.j - pick.column, end, pick.found, err
}

// longest returns the most symbols of y that n of x can become within bound.
func (c *Costs) longest(n int, bound int64) int {
	const most = 1 << 40 // more than any text has
	if c.minIns == 0 {
		return most
	}
	return n + int(min(bound/c.minIns, most))
}

// choice picks a column among the cheapest, which it is shown from left to right.
type choice struct {
	target int  // the column to be nearest to
	inRow  bool // take instead the last of the first consecutive ones

	found  bool
	column int
	cost   int64
}

func (c *choice) offer(j int, cost int64) {
	better := abs(j-c.target) < abs(c.column-c.target)
	if c.inRow {
		better = j == c.column+1
	}
	if !c.found || cost < c.cost || cost == c.cost && better {
		c.found, c.column, c.cost = true, j, cost
	}
}

// cheapestEnds offers pick the columns of y where alignments of x end, all the
// cheapest among them, if they are within bound. It tries growing bounds, so that
// the work follows the distance.
func cheapestEnds[S Symbol](a *Aligner, x, y []S, freeStart bool, bound int64, pick *choice) error {
	c, n := a.Costs, len(x)
	a.strip.set(c, nil)
	least := c.shift(min(0, len(y)-n))
	if bound = min(bound, c.Ceiling(n+len(y))); least > bound {
		return nil
	}
	// The first pass allows for 32 edits.
	for slack := 32*c.typical + 4*c.open; ; slack *= 3 {
		limit := min(least+slack, bound)
		longest := min(c.longest(n, limit), len(y))
		// Chunks overlap by the longest match, and each offers the ends after that.
		size := longest
		if freeStart && c.unit {
			size = len(y)
		} else if freeStart {
			size = max(chunkColumns, 4*longest)
		}
		for from, done := 0, -1; ; from = done - longest {
			chunk := y[from:min(from+size, len(y))]
			p := pass{bound: limit, freeStart: freeStart, ends: func(j int, cost int64) {
				if from+j > done {
					pick.offer(from+j, cost)
				}
			}}
			if pick.found {
				p.bound = pick.cost
			}
			var err error
			if c.unit && n > 0 {
				a.stripes.begin(len(a.Class), len(chunk))
				err = stripePass(a, x, chunk, &p)
			} else if c.shift(min(0, len(chunk)-n)) <= p.bound {
				err = fillWeighted(a, x, chunk, &p)
			}
			if err != nil {
				return err
			}
			if done = from + len(chunk); !freeStart || done == len(y) {
				break
			}
		}
		if pick.found || limit == bound {
			return nil
		}
	}
}

// anchors returns an early and a late cell that every cheapest alignment with a
// free end passes through, if chained windows prove any. If not, both are the first cell.
func anchors[S Symbol](a *Aligner, x, y []S, freeStart bool, bound int64) (first, last cell, ok bool) {
	c, n, m := a.Costs, len(x), len(y)
	if c.Free() || m == 0 || n < minAnchored && !eager {
		return first, last, false
	}
	start := 0
	if freeStart {
		a.repeats.reset(raw(x), raw(y))
		seed, _ := findSeed(a, x, y, 0, 0, 0)
		start = max(0, seed.y-seed.x)
	}
	followGreedily(a, x, y, start)
	end := a.runs[len(a.runs)-1]
	bridge(a, x, y, run{x: n, y: min(m, end.y+n-end.x)})
	p := part[S]{Piece: Piece{X1: n, Y1: m}, x: x, y: y, runs: a.runs, guide: price(a, x, y), freeEnds: true}
	if p.guide > MaxBound {
		return first, last, false
	}
	p.Bound = min(bound, p.guide)
	if p.lo, p.hi = -int(min(p.Bound/c.minDel, int64(n))), min(c.longest(0, p.Bound), m); freeStart {
		p.hi = m
	}
	a.cutter.x, a.cutter.y = lowBytes(&a.cutter.lowX, x), lowBytes(&a.cutter.lowY, y)
	if height := windowHeight(a, &p); height == 0 || !chainCuts(a, &p, height, float64(a.steps)/2) {
		return first, last, false
	}
	for _, r := range p.runs {
		// Under affine costs a match must keep the runs on the two sides apart.
		if r.head+r.tail < r.n {
			if last = (cell{i: r.x + r.n - r.tail, j: r.y + r.n - r.tail}); !ok {
				first, ok = cell{i: r.x + r.head, j: r.y + r.head}, true
				a.Taken.Anchor++
			}
		}
	}
	return first, last, ok
}

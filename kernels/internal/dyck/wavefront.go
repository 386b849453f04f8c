package dyck

import (
	"cmp"
	"slices"
)

// jump crosses the middle of a tall trapezoid by Landau and Vishkin's
// furthest-reaching paths, from row high down to row low+1 or low. That is
// exact when costs do not depend on kinds: an interval that has grown further
// along its diagonal is then never harder to finish.
type jump struct {
	trapezoid
	high, low int
}

func (c *Costs) jumps() bool { return len(c.Rules) == 0 && c.perFault > 0 }

// jumpHeight is the least height of a trapezoid that has a middle to cross.
func jumpHeight(r reach) int { return 2*r.margin() + 4 }

// point is an interval s[row:end] that a wavefront has reached.
type point struct {
	cost     int64
	row, end int32
	parent   int32 // the point before; for a seed, the row that it started in
	move     int8  // the index in moves that led here, or seeded
}

const seeded = -1

// moves are the faults by which an interval can grow, as the openers and closers
// that they take. Of two that reach equally far for one cost, the earlier wins.
var moves = [...]struct{ openers, closers int32 }{{1, 1}, {1, 0}, {0, 1}, {2, 0}, {0, 2}}

// planJumps returns the jumps by the row that they start from. The rows in the
// middle of their closers are not needed either: skips maps the last row before
// those to the first one after.
func (t *table) planJumps() (jumps map[int]jump, skips map[int]int) {
	margin := t.reach.margin()
	for _, z := range t.tall {
		if len(z.x) < jumpHeight(t.reach) {
			continue
		}
		if jumps == nil {
			jumps, skips = map[int]jump{}, map[int]int{}
		}
		high := z.a + len(z.x) - margin - 1
		jumps[high] = jump{z, high, z.a + margin}
		if from, to := z.d-3*margin, z.d-len(z.x)+3*margin; to < from {
			skips[from] = to
		}
	}
	return jumps, skips
}

// wavefront makes the jump from the rows j.high and j.high+1, and returns the
// intervals with which it lands.
func (t *table) wavefront(j jump, high, above []cell) (landed []block) {
	t.effort.Jumps++
	var seeds []point
	for n, row := range [][]cell{high, above} {
		for _, c := range row {
			if from := int32(j.high + n); int(c.end) > j.d-len(j.x) {
				seeds = append(seeds, point{c.value / t.scale, from, c.end, from, seeded})
			}
		}
	}
	slices.SortStableFunc(seeds, func(a, b point) int { return cmp.Compare(a.cost, b.cost) })

	// Points are made in order of cost, so each move is a queue: a cursor into them.
	single := t.c.single(0).cost
	step := [len(moves)]int64{t.c.Substitute, single, single, t.c.Flip, t.c.Flip}
	first := len(t.points)
	cursors := [len(moves)]int{first, first, first, first, first}
	slack, stop := t.reach.slack, int32(j.low+1)
	furthest := make([]int32, 2*slack+1) // by diagonal, its best point plus one
	for t.effort.Steps >= 0 && len(t.points) <= maxStored {
		p := point{cost: inf}
		if len(seeds) > 0 {
			p = seeds[0]
		}
		for m, at := range cursors {
			if at < len(t.points) && t.points[at].cost+step[m] < p.cost {
				q := &t.points[at]
				p = point{q.cost + step[m], q.row - moves[m].openers, q.end + moves[m].closers, int32(at), int8(m)}
			}
		}
		if p.cost > t.most/t.scale {
			break
		}
		t.effort.Steps--
		if p.move == seeded {
			seeds = seeds[1:]
		} else if cursors[p.move]++; t.points[p.parent].row <= stop {
			continue
		}
		shift := j.a + j.d - int(p.row+p.end)
		if shift < -slack || shift > slack {
			continue
		}
		best := &furthest[shift+slack]
		if *best != 0 && t.points[*best-1].row <= max(p.row, stop) {
			continue
		}
		before, _ := t.profile.around(int(p.row))
		if _, after := t.profile.around(int(p.end)); !t.affords(before, after, p.cost*t.scale) {
			continue
		}
		if p.row > stop {
			n := int32(commonSuffix(j.x[int(stop)-j.a:int(p.row)-j.a], j.y[:j.d-int(p.end)]))
			p.row, p.end = p.row-n, p.end+n
		}
		if *best == 0 || t.points[*best-1].cost < p.cost {
			t.points = append(t.points, p)
			*best = int32(len(t.points))
		}
		t.points[*best-1] = p
	}
	for _, best := range furthest {
		if best != 0 && t.points[best-1].row <= stop {
			p := t.points[best-1]
			landed = append(landed, block{p.end, best, p.cost * t.scale})
		}
	}
	return landed
}

// traceWavefront appends the faults on the way to a point, and returns the
// interval with which that way began.
func (t *table) traceWavefront(at int32, faults []fault) (interval, []fault) {
	p := t.points[at]
	for p.move != seeded {
		m := moves[p.move]
		p = t.points[p.parent]
		switch first, last := p.row-m.openers, p.end+m.closers-1; {
		case m.closers == 0:
			faults = append(faults, fault{first, (m.openers - 1) * (first + 1)})
		case m.openers == 0:
			faults = append(faults, fault{p.end, (m.closers - 1) * last})
		default:
			faults = append(faults, fault{first, last})
		}
	}
	return interval{int(p.parent), cell{p.end - (p.parent - p.row), (p.cost+1)*t.scale - 1}}, faults
}

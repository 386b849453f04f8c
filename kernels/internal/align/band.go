package align

import (
	"errors"
	"math"
	"slices"
	"unsafe"

	"github.com/editbeam/editbeam/kernels/internal/simd"
)

// The weighted band does not hold costs but savings: a cell's lane is the cost
// of deleting and inserting everything before it, minus the cost of the cell.
// Steps down and right then add nothing, a diagonal step adds the gain
// del + ins - sub, and a row follows from the one above by a running maximum.
//
// Under affine costs a second row holds the savings of the ways that end in a
// deletion. Savings can then fall, by two openings at the most, so the lanes start
// that far above zero.

// band is the working memory for one width of lane.
type band[L simd.Lane] struct {
	row, deleting []L
	first         []L // the lanes of row 0
	gains         gains[L]
	trails        []*trail[L] // for scripts, one for each depth of the recursion
}

// The steps that the band takes for a row, and for each block of lanes in it.
const (
	stepsPerRow   = 16
	stepsPerBlock = 3
)

// errOverflow says that a pass must be made again in wider lanes.
var errOverflow = errors.New("lanes too narrow")

// pass says how to fill a table once, and what came of it.
type pass struct {
	// A cell is live if its cost plus the least cost of reaching the last
	// diagonal is within bound, and if it lies in the strip, if there is one.
	// The cells of every cheapest alignment are live and exact.
	bound int64
	// script asks for the steps of the alignment, in a.traced.
	script bool

	// With ends set, an alignment may end in any cell of the last row, and ends is
	// called for each of those within the bound, from left to right. With
	// freeStart set too, it may start in any cell of the first row.
	ends      func(j int, cost int64)
	freeStart bool

	over int64 // the cap on the cost of a deletion or an insertion
	span int   // a guess at the most live cells in a row

	distance int64 // Inf if it is beyond the bound
	rows     int   // finished before no cell was left alive
}

// columns returns about the most live cells in a row, with the bound raised by more.
func (p *pass) columns(c *Costs, n, m int, more int64) int {
	switch {
	case p.freeStart:
		return m
	case p.ends != nil:
		return min(c.stripWidth(p.bound+more), m)
	}
	lo, hi := c.diagonals(n, m, p.bound+more)
	return min(hi-lo, m)
}

// fillBand makes a pass in the narrowest lanes that hold it. It returns
// errOverflow if none do.
func fillBand[S Symbol](a *Aligner, x, y []S, p *pass) error {
	c := a.Costs
	p.over = c.ceil(p.bound)
	detour := c.detour(p.over)
	p.span = min(p.columns(c, len(x), len(y), 2*detour), a.strip.widest) + 1
	// Lanes differ across a row by about the cost of inserting its symbols.
	spread := times(p.span+64, min(c.maxIns, p.over)) + times(64, min(c.maxDel, p.over)) + min(p.bound, a.strip.slack) + 3*detour + 6*min(c.open, p.over)
	err := errOverflow
	if spread < math.MaxUint16 {
		a.Taken.Band16++
		if width[S]() == 1 && c.byteGains() {
			a.refreshTables()
		}
		err = fillLanes(a, &a.band16, x, y, p)
	}
	if errors.Is(err, errOverflow) && spread < math.MaxUint32 {
		a.Taken.Band32++
		err = fillLanes(a, &a.band32, x, y, p)
	}
	if errors.Is(err, errOverflow) {
		a.Taken.Band64++
		err = fillLanes(a, &a.band64, x, y, p)
	}
	return err
}

// ceil returns a cap on the cost of a deletion or an insertion. Any cap past the
// bound changes no live cell.
func (c *Costs) ceil(bound int64) int64 {
	if c.byteGains() {
		return max(bound+1, c.maxDel, c.maxIns, c.open)
	}
	return bound + 1
}

func fillLanes[S Symbol, L simd.Lane](a *Aligner, b *band[L], x, y []S, p *pass) error {
	a.strip.restart()
	var kept *trail[L]
	if p.script {
		kept = b.trail(0, len(x), p.span, a.Costs.depth())
	}
	columns := min(p.span, a.strip.mean)
	floor := a.floor(float64(len(x)) * float64(stepsPerRow+laneSteps[L](columns+2*blockLanes[L]())))
	lift := 2 * min(a.Costs.open, p.over)
	b.first = append(b.first[:0], L(lift))
	for j := 0; p.freeStart && j < len(y); j++ {
		b.first = append(b.first, b.first[j]+L(min(a.Costs.ins[a.Class[y[j]]], p.over)))
	}
	origin := savedRow[L]{offset: lift, lanes: b.first}
	if err := sweep(a, b, x, y, p, &origin, kept, floor); err != nil || !p.script || p.distance == Inf {
		return err
	}
	t := tracer[S, L]{a: a, b: b, x: x, y: y, first: p, at: cell{i: len(x), j: len(y), cost: p.distance}}
	return t.follow(0)
}

func blockLanes[L simd.Lane]() int {
	return simd.RowBytes / int(unsafe.Sizeof(L(0)))
}

// laneSteps is the work of advancing that many lanes by a row.
func laneSteps[L simd.Lane](lanes int) int {
	if unsafe.Sizeof(L(0)) == 8 {
		lanes *= 2 // these have no vector code
	}
	return lanes / blockLanes[L]() * stepsPerBlock
}

// sweep fills the table from the row start to the last, and sets the outcome of
// p. It saves rows in kept, unless that is nil, and gives up when a.steps falls
// below floor.
func sweep[S Symbol, L simd.Lane](a *Aligner, b *band[L], x, y []S, p *pass, start *savedRow[L], kept *trail[L], floor int64) error {
	c, class, over, block := a.Costs, a.Class, p.over, blockLanes[L]()
	minIns, minDel, open := min(c.minIns, over), min(c.minDel, over), L(min(c.open, over))
	if p.ends != nil {
		minIns = 0 // the columns after the end are free
	}
	// The cells that a rule jumps over stay live, so that it has somewhere to land.
	detour, reach := c.detour(over), 0
	limit, ceiling := p.bound+2*detour, a.strip.ceiling(start.i)+detour
	if c.rules != nil {
		a.Taken.RuleBand++
		a.jumps.reset(len(c.rules.all), start.lo, start.jumps)
		reach = c.rules.maxTo
	}
	room := ^L(0) - L(min(c.maxIns, over)+min(c.maxDel, over)+detour) - 2*open // a row must start at or below this
	ins := func(j int) int64 { return min(c.ins[class[y[j]]], over) }
	n, m := len(x), len(y)
	b.row = resize(b.row, m+reach+block+1)
	row := b.row[:len(b.row):len(b.row)]
	b.gains.reset(len(class), min(p.span, a.strip.mean)+reach+2*block, len(row))

	// Cell j of the current row is offset + the cost of inserting y[:j] - row[j].
	// The terms may wrap around; their sum does not.
	offset, insLo, insHi := start.offset, start.inserted, start.inserted
	lo, hi := start.lo, min(start.hi(), m) // the live columns, inclusive
	for j := lo; j < hi; j++ {
		insHi += ins(j)
	}
	copy(row[start.from:hi+1], start.lanes)
	ready := hi + 1 // row[ready:] has not been cleared
	top := slices.Max(row[start.from:ready])
	// Under affine costs, inserting is the lane of the columns from ready on.
	var deleting []L
	var inserting L
	if open > 0 {
		inserting = max(top, open) - open
		b.deleting = resize(b.deleting, len(row))
		deleting = b.deleting[:len(row):len(row)]
		clear(deleting[start.from:ready])
		copy(deleting[start.from:ready], start.deleting)
	}
	home := m - n + start.i // where the last diagonal crosses the row
	toHome := func(j int) int64 {
		if j < home {
			return int64(home-j) * minIns
		}
		return int64(j-home) * minDel
	}
	dead := func(j int, inserted int64) bool {
		cost := offset + inserted - int64(row[j])
		return cost > ceiling || cost+toHome(j) > limit
	}
	// Once only matches are left on the last diagonal, its cell is the distance if
	// no other has a cheaper way there. Each look takes a row's time, so they thin out.
	look, pause := n+1, 8
	if kept == nil && p.ends == nil {
		look = n - commonSuffix(x, y) + pause
	}
	p.distance = Inf
	for i := start.i; ; i++ {
		for dead(lo, insLo) {
			if lo == hi {
				p.rows = i
				return nil
			}
			insLo += ins(lo)
			lo++
		}
		// End with hi one past the live columns, where the next row may start.
		if dead(hi, insHi) {
			for before := insHi - ins(hi-1); dead(hi-1, before); before -= ins(hi - 1) {
				hi, insHi = hi-1, before
			}
		} else {
			for live := true; live && hi < m; live = !dead(hi, insHi) {
				insHi += ins(hi)
				if hi++; hi == ready {
					if row[hi], ready = inserting, ready+1; open > 0 {
						deleting[hi] = 0
					}
				}
				if open == 0 {
					row[hi] = max(row[hi], row[hi-1])
				}
			}
		}
		from, to := lo&^(block-1), (hi+reach+block)&^(block-1)
		if kept != nil && i == kept.next {
			saved := savedRow[L]{i: i, from: from, lo: lo, offset: offset, inserted: insLo, lanes: row[from : hi+1]}
			if open > 0 {
				saved.deleting = deleting[from : hi+1]
			}
			kept.save(a, saved)
		}
		if i == n {
			break
		}
		if i%windowRows == 0 && a.strip.posts != nil {
			cost := int64(Inf)
			if j := a.strip.column(i); lo <= j && j <= hi {
				cost = offset + insLo - int64(row[j])
				for k := lo; k < j; k++ {
					cost += ins(k)
				}
			}
			ceiling = a.strip.pass(i, cost) + detour
		}
		if i >= look && lo <= home && home <= hi && (reach == 0 || len(a.jumps.pending) == 0) {
			least, last := int64(math.MaxInt64), int64(0)
			for j, inserted := lo, insLo; j <= hi; j++ {
				cost := offset + inserted - int64(row[j])
				if least = min(least, cost+toHome(j)); j == home {
					last = cost
				}
				if j < m {
					inserted += ins(j)
				}
			}
			if last == least {
				a.Taken.Coast++
				p.rows, p.distance = i, within(last, p.bound)
				return nil
			}
			look, pause = i+pause, 2*pause
		}

		if to > ready {
			if clear(row[ready:to]); open > 0 {
				clear(deleting[ready:to])
			}
			ready = to
		}
		if top > room {
			base := row[from] - min(row[from], 2*open)
			if rebase(a, row[from:ready], base); open > 0 {
				lower(deleting[from:ready], base)
			}
			if offset, top = offset-int64(base), top-base; top > room {
				a.Taken.Widen++
				return errOverflow
			}
		}
		if reach > 0 {
			takeOff(a, row, x, y, i, lo, hi, over)
		}
		gains := gainsOf(a, &b.gains, x[i], y, from, to, over)
		if open == 0 {
			simd.Row(row[from:to], gains)
		} else {
			// Lanes further right are of an earlier row, and would have to open a deletion.
			inserting, ready = simd.AffineRow(row[from:to], deleting[from:to], gains, open), to
		}
		if reach > 0 && len(a.jumps.pending) > 0 {
			if landed := land(&a.jumps, row[:to], i+1, from, open); open > 0 {
				inserting = max(inserting, landed)
			}
		}
		top = max(top, row[to-1], inserting+open)
		offset += min(c.del[class[x[i]]], over)
		home++
		if a.steps -= int64(stepsPerRow + laneSteps[L](to-from)); a.steps < floor {
			return ErrWork
		}
	}
	if p.rows = n; hi == m {
		p.distance = within(offset+insHi-int64(row[m]), p.bound)
	}
	for j := lo; p.ends != nil && j <= hi; j++ {
		if cost := offset + insLo - int64(row[j]); cost <= p.bound {
			p.ends(j, cost)
		}
		if j < m {
			insLo += ins(j)
		}
	}
	return nil
}

// rebase takes base off the lanes, and off the jumps under way.
func rebase[L simd.Lane](a *Aligner, lanes []L, base L) {
	a.Taken.Rebase++
	lower(lanes, base)
	for k := range a.jumps.pending {
		lane := &a.jumps.pending[k].lane
		*lane -= min(*lane, uint64(base))
	}
}

func lower[L simd.Lane](lanes []L, by L) {
	for j := range lanes {
		lanes[j] -= min(lanes[j], by)
	}
}

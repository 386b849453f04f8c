package align

import (
	"errors"
	"math"
	"unsafe"

	"github.com/editbeam/editbeam/kernels/internal/simd"
)

// The weighted band does not hold costs but savings: a cell's lane is the cost
// of deleting and inserting everything before it, minus the cost of the cell.
// Steps down and right then add nothing, a diagonal step adds the gain
// del + ins - sub, and a row follows from the one above by a running maximum.

// band is the working memory for one width of lane.
type band[L simd.Lane] struct {
	row   []L
	gains gains[L]
}

// swept is the outcome of a sweep.
type swept struct {
	rows int   // finished before no cell was left within the bound
	last int64 // the last cell of the table, or Inf

	// cells holds the live cells of the final row, from column lo, if the
	// sweep was given memory for them.
	lo    int
	cells []int64
}

var errOverflow = errors.New("lanes too narrow")

// sweep fills the first rows rows of the table, in the narrowest lanes that
// hold them. A cell is live if its cost plus the least cost of reaching the
// last diagonal is within bound; live cells are exact, and others are dropped.
func sweep[S Symbol](a *Aligner, x, y []S, rows int, bound int64, cells []int64) (swept, error) {
	c := a.Costs
	over := c.ceil(bound)
	detour := c.detour(over)
	lo, hi := c.diagonals(len(x), len(y), bound+2*detour)
	span := min(hi-lo, len(y)) + 1
	// Lanes differ across a row by about the cost of inserting its symbols.
	spread := times(span+64, min(c.maxIns, over)) + times(64, min(c.maxDel, over)) + bound + 3*detour
	out, err := swept{}, errOverflow
	if spread < math.MaxUint16 {
		a.Taken.Band16++
		if width[S]() == 1 && c.byteGains() {
			a.refreshTables()
		}
		out, err = sweepLanes(a, &a.band16, x, y, rows, span, bound, cells)
	}
	if errors.Is(err, errOverflow) && spread < math.MaxUint32 {
		a.Taken.Band32++
		out, err = sweepLanes(a, &a.band32, x, y, rows, span, bound, cells)
	}
	if errors.Is(err, errOverflow) {
		a.Taken.Band64++
		out, err = sweepLanes(a, &a.band64, x, y, rows, span, bound, cells)
	}
	if errors.Is(err, errOverflow) {
		return out, ErrWork
	}
	return out, err
}

// ceil returns a cap on the cost of a deletion or an insertion. Any cap past the
// bound changes no live cell.
func (c *Costs) ceil(bound int64) int64 {
	if c.byteGains() {
		return max(bound+1, c.maxDel, c.maxIns)
	}
	return bound + 1
}

func sweepLanes[S Symbol, L simd.Lane](a *Aligner, b *band[L], x, y []S, rows, span int, bound int64, cells []int64) (swept, error) {
	const stepsPerRow = 16
	size := int(unsafe.Sizeof(L(0)))
	block, stepsPerBlock := simd.RowBytes/size, 3
	if size == 8 {
		stepsPerBlock = 6 // these have no vector code
	}
	floor := a.floor(float64(rows) * float64(stepsPerRow+(span/block+2)*stepsPerBlock))

	c, class, over := a.Costs, a.Class, a.Costs.ceil(bound)
	minIns, minDel := min(c.minIns, over), min(c.minDel, over)
	// The cells that a rule jumps over stay live, so that it has somewhere to land.
	detour, reach := c.detour(over), 0
	limit := bound + 2*detour
	if c.rules != nil {
		a.Taken.RuleBand++
		a.jumps.reset(len(c.rules.all))
		reach = c.rules.maxTo
	}
	room := ^L(0) - L(min(c.maxIns, over)+min(c.maxDel, over)+detour) // a row must start at or below this
	ins := func(j int) int64 { return min(c.ins[class[y[j]]], over) }
	n, m := len(x), len(y)
	b.row = resize(b.row, m+reach+block+1)
	b.gains.reset(len(class), min(2*span, m)+reach+4*block)
	row := b.row

	// Cell j of the current row is offset + the cost of inserting y[:j] - row[j].
	// The terms may wrap around; their sum does not.
	var offset, insLo, insHi int64
	lo, hi := 0, 0 // the live columns, inclusive
	ready := 1     // row[ready:] has not been cleared
	top := L(0)    // the largest lane
	home := m - n  // where the last diagonal crosses the row
	row[0] = 0
	dead := func(j int, inserted int64) bool {
		return offset+inserted-int64(row[j])+max(int64(home-j)*minIns, int64(j-home)*minDel) > limit
	}
	// Once only matches are left on the last diagonal, its cell is the distance if
	// no other has a cheaper way there. Each look takes a row's time, so they thin out.
	look, pause := n+1, 8
	if rows == n && cells == nil {
		look = n - commonSuffix(x, y) + pause
	}
	for i := 0; ; i++ {
		for dead(lo, insLo) {
			if lo == hi {
				return swept{rows: i, last: Inf}, nil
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
					row[hi] = 0
					ready++
				}
				row[hi] = max(row[hi], row[hi-1])
			}
		}
		if i == rows {
			break
		}
		if i >= look && lo <= home && home <= hi && (reach == 0 || len(a.jumps.pending) == 0) {
			least, last := int64(math.MaxInt64), int64(0)
			for j, inserted := lo, insLo; j <= hi; j++ {
				cell := offset + inserted - int64(row[j])
				if least = min(least, cell+max(int64(home-j)*minIns, int64(j-home)*minDel)); j == home {
					last = cell
				}
				if j < m {
					inserted += ins(j)
				}
			}
			if last == least {
				a.Taken.Coast++
				return swept{rows: i, last: within(last, bound)}, nil
			}
			look, pause = i+pause, 2*pause
		}

		from, to := lo&^(block-1), (hi+reach+block)&^(block-1)
		if to > ready {
			clear(row[ready:to])
			ready = to
		}
		if top > room {
			a.Taken.Rebase++
			base := row[from]
			for j := from; j < ready; j++ {
				row[j] -= min(row[j], base)
			}
			for k := range a.jumps.pending {
				lane := &a.jumps.pending[k].lane
				*lane -= min(*lane, uint64(base))
			}
			if offset, top = offset-int64(base), top-base; top > room {
				a.Taken.Widen++
				return swept{}, errOverflow
			}
		}
		if reach > 0 {
			takeOff(a, row, x, y, i, lo, hi, over)
		}
		simd.Row(row[from:to], gainsOf(a, &b.gains, x[i], y, from, to, over))
		if reach > 0 {
			land(&a.jumps, row[:to], i+1, from)
		}
		top = max(top, row[to-1])
		offset += min(c.del[class[x[i]]], over)
		home++
		if a.steps -= int64(stepsPerRow + (to-from)/block*stepsPerBlock); a.steps < floor {
			return swept{}, ErrWork
		}
	}

	out := swept{rows: rows, last: Inf, lo: lo, cells: cells}
	if rows == n && hi == m {
		out.last = within(offset+insHi-int64(row[m]), bound)
	}
	for j := lo; cells != nil && j <= hi; j++ {
		out.cells = append(out.cells, offset+insLo-int64(row[j]))
		if j < m {
			insLo += ins(j)
		}
	}
	return out, nil
}

package align

import (
	"unsafe"

	"github.com/editbeam/editbeam/kernels/internal/simd"
)

// A script is traced from the last cell back to the first, which needs the rows
// of the table. If they are too many to keep, the band keeps a few, and the rows
// between two of those are filled again when the script gets there. By then its
// cell in the lower row is known, with its cost, so very few cells are live.

const (
	// wholeTrailBytes is the size up to which every row is kept. Past the
	// processor's caches, filling rows again is quicker than keeping them.
	wholeTrailBytes = 2 << 20
	// maxTrailBytes is the size at which a trail drops every other row.
	maxTrailBytes = 32 << 20
	// trailGap is how far apart the rows of a long trail start.
	trailGap = 128
)

// savedRow is all that the band needs to go on from row i.
type savedRow[L simd.Lane] struct {
	i        int
	from, lo int // the column of lanes[0], and the first live one
	offset   int64
	inserted int64 // the cost of inserting y[:lo]
	lanes    []L
	deleting []L // under affine costs
	jumps    []jump
}

// hi returns the last column.
func (r *savedRow[L]) hi() int { return r.from + len(r.lanes) - 1 }

// trail holds rows of the band that are gap apart.
type trail[L simd.Lane] struct {
	gap, next int // next is the row to save
	rows      []savedRow[L]
	lanes     []L    // the memory of the rows
	jumps     []jump // likewise
	// fewest is the number of rows that is never thinned out, so that each
	// depth of the recursion has fewer rows to fill than the one above.
	fewest int
}

// trail returns the empty trail for a depth of the recursion, for that many rows
// of about span cells. An edit spans at most depth rows.
func (b *band[L]) trail(level, rows, span, depth int) *trail[L] {
	if level == len(b.trails) {
		b.trails = append(b.trails, &trail[L]{})
	}
	t := b.trails[level]
	*t = trail[L]{gap: 1, rows: t.rows[:0], lanes: t.lanes[:0], jumps: t.jumps[:0], fewest: 8 + 4*depth}
	if rows > 2*trailGap+4*depth && rows*(span+blockLanes[L]())*int(unsafe.Sizeof(L(0))) > wholeTrailBytes {
		t.gap = trailGap
	}
	return t
}

// save copies a row into the trail, with the jumps that are under way.
func (t *trail[L]) save(a *Aligner, r savedRow[L]) {
	if a.Costs.rules != nil {
		r.jumps = a.jumps.pending
	}
	t.add(r)
	size := len(t.lanes)*int(unsafe.Sizeof(L(0))) + len(t.rows)*int(unsafe.Sizeof(r)) + len(t.jumps)*int(unsafe.Sizeof(jump{}))
	if size > a.trailBytes() && len(t.rows) > t.fewest {
		a.Taken.Thin++
		all := t.rows
		t.gap, t.rows, t.lanes, t.jumps = 2*t.gap, t.rows[:0], t.lanes[:0], t.jumps[:0]
		for k := 0; k < len(all); k += 2 {
			t.add(all[k]) // moves it towards the front
		}
	}
}

func (t *trail[L]) add(r savedRow[L]) {
	r.lanes = keep(&t.lanes, r.lanes)
	r.deleting = keep(&t.lanes, r.deleting)
	r.jumps = keep(&t.jumps, r.jumps)
	t.rows, t.next = append(t.rows, r), r.i+t.gap
}

// keep appends s to memory, and returns the copy.
func keep[T any](memory *[]T, s []T) []T {
	*memory = append(*memory, s...)
	return (*memory)[len(*memory)-len(s):]
}

// tracer follows the script back through the band.
type tracer[S Symbol, L simd.Lane] struct {
	a     *Aligner
	b     *band[L]
	x, y  []S
	first *pass // the one that found the distance
	at    cell
}

// follow goes back as far as the trail of this level reaches.
func (t *tracer[S, L]) follow(level int) error {
	kept, depth := t.b.trails[level], t.a.Costs.depth()
	if kept.gap == 1 {
		return t.walk(kept.rows)
	}
	for k := len(kept.rows) - 1; k >= 0; k-- {
		start := &kept.rows[k]
		if start.i > 0 && t.at.i < start.i+depth {
			continue // the next edit may start above this row
		}
		t.a.Taken.Refill++
		again := pass{bound: t.at.cost, over: t.first.over, span: len(start.lanes)}
		finer := t.b.trail(level+1, t.at.i-start.i, again.span, depth)
		finer.next = start.i
		if err := sweep(t.a, t.b, t.x[:t.at.i], t.y[:t.at.j], &again, start, finer, 0); err != nil {
			return err
		}
		if again.distance == Inf {
			return errLostScript(t.at)
		}
		if err := t.follow(level + 1); err != nil {
			return err
		}
	}
	return nil
}

// walk goes back through consecutive rows.
func (t *tracer[S, L]) walk(rows []savedRow[L]) error {
	c, class, top := t.a.Costs, t.a.Class, rows[0].i
	ins := func(j int) int64 { return min(c.ins[class[t.y[j]]], t.first.over) }
	column, inserted := rows[t.at.i-top].lo, rows[t.at.i-top].inserted // the cost of inserting y[:column]
	return walkBack(t.a, t.x, t.y, &t.at, top, func(i, j int, deleting bool) int64 {
		r := &rows[i-top]
		if j < r.lo || j > r.hi() {
			return Inf
		}
		for ; column < j; column++ {
			inserted += ins(column)
		}
		for ; column > j; column-- {
			inserted -= ins(column - 1)
		}
		if deleting {
			return r.offset + inserted - int64(r.deleting[j-r.from])
		}
		return r.offset + inserted - int64(r.lanes[j-r.from])
	})
}

package align

import (
	"math"
	"slices"
)

// cellTable is the table filled a cell at a time, for what the band cannot do:
// rules that insert several symbols from nothing, and sums too large for its
// lanes. It keeps the live cells of the latest rows.
type cellTable struct {
	rows   []liveRow // row i is at i%len(rows)
	active []int32
}

// liveRow holds the cells of one row from column lo. The rest are dead.
type liveRow struct {
	lo    int
	cells []int64
	// Under affine costs, deleting holds the ways that end in a deletion.
	deleting []int64
}

func (r *liveRow) deletingAt(j int) int64 {
	if k := uint(j - r.lo); k < uint(len(r.deleting)) {
		return r.deleting[k]
	}
	return Inf
}

func (t *cellTable) cost(i, j int, deleting bool) int64 {
	if deleting {
		return t.row(i).deletingAt(j)
	}
	return t.row(i).at(j)
}

func (r *liveRow) at(j int) int64 {
	if k := uint(j - r.lo); k < uint(len(r.cells)) {
		return r.cells[k]
	}
	return Inf
}

func (t *cellTable) row(i int) *liveRow {
	return &t.rows[i%len(t.rows)]
}

// begin makes room for that many rows, and returns the value of a.steps at
// which to give up.
func (t *cellTable) begin(a *Aligner, rows, n, m int, p *pass) int64 {
	a.Taken.CellTable++
	t.rows = resize(t.rows, rows)
	a.strip.restart()
	return a.floor(float64(n+1) * float64(min(p.columns(a.Costs, n, m, 0), a.strip.mean)+8) * stepsPerCell)
}

const stepsPerCell = 4

// fillCellTable makes a pass through the table.
func fillCellTable[S Symbol](a *Aligner, x, y []S, p *pass) error {
	t, depth := &a.table, a.Costs.depth()
	// A script is traced back one segment of rows at a time, each filled again
	// from the depth rows before it, which are saved.
	segment := 1
	if p.script {
		segment = max(64, depth+1, int(math.Sqrt(float64(len(x)*depth))))
	}
	var saved []liveRow
	floor := t.begin(a, segment+depth, len(x), len(y), p)
	p.distance = Inf
	for p.rows = 0; p.rows <= len(x); p.rows++ {
		for k := p.rows - depth; p.script && p.rows > 0 && p.rows%segment == 0 && k < p.rows; k++ {
			saved = append(saved, liveRow{t.row(k).lo, slices.Clone(t.row(k).cells), slices.Clone(t.row(k).deleting)})
		}
		if !fillRow(a, x, y, p.rows, p) {
			return nil
		}
		if a.steps < floor {
			return ErrWork
		}
	}
	p.rows, p.distance = len(x), t.row(len(x)).at(len(y))
	for k := 0; p.ends != nil && k < len(t.row(len(x)).cells); k++ {
		if last := t.row(len(x)); last.cells[k] <= p.bound {
			p.ends(last.lo+k, last.cells[k])
		}
	}
	if !p.script || p.distance == Inf {
		return nil
	}
	at := cell{i: len(x), j: len(y), cost: p.distance}
	for top := len(x) / segment * segment; ; {
		err := walkBack(a, x, y, &at, max(0, top-depth), t.cost)
		if err != nil || top == 0 {
			return err
		}
		a.Taken.Checkpoint++
		top -= segment
		for k := 0; top > 0 && k < depth; k++ {
			*t.row(top - depth + k) = saved[(top/segment-1)*depth+k]
		}
		for k := top; k <= at.i; k++ {
			fillRow(a, x, y, k, p)
		}
	}
}

// fillRow computes row i. It reports false if no live cell leads there.
func fillRow[S Symbol](a *Aligner, x, y []S, i int, p *pass) bool {
	c, class, t, r := a.Costs, a.Class, &a.table, a.Costs.rules
	reach, ceiling := 1, a.strip.ceiling(i)
	if r != nil {
		reach = r.maxTo
	}
	lo, last := 0, 0 // no edit from an earlier row ends outside these columns
	above, twoAbove, del := &liveRow{}, &liveRow{}, int64(Inf)
	if i > 0 {
		lo, above, del = math.MaxInt, t.row(i-1), c.del[class[x[i-1]]]
		for k := max(0, i-c.depth()); k < i; k++ {
			if before := t.row(k); len(before.cells) > 0 {
				lo, last = min(lo, before.lo), max(last, before.lo+len(before.cells)-1+reach)
			}
		}
		if lo == math.MaxInt {
			return false
		}
	}
	swaps := swappable(a, x[:i])
	if swaps {
		twoAbove = t.row(i - 2)
	}
	t.active = rulesEnding(a, t.active[:0], x[:i])

	row, home := t.row(i), len(y)-len(x)+i
	row.lo, row.cells, row.deleting = lo, row.cells[:0], row.deleting[:0]
	live, left, inserting, j := 0, int64(Inf), int64(Inf), lo
	for ; j <= min(last, len(y)); j++ {
		deleting := min(min(above.at(j)+c.open, above.deletingAt(j))+del, Inf)
		best := deleting
		if i == 0 && (j == 0 || p.freeStart) {
			best = 0
		} else if j > 0 {
			to := class[y[j-1]]
			inserting = min(min(left+c.open, inserting)+c.ins[to], Inf)
			best = min(best, inserting)
			if diagonal := above.at(j - 1); diagonal < best {
				if x[i-1] != y[j-1] {
					diagonal += c.substitute(class[x[i-1]], to)
				}
				best = min(best, diagonal)
			}
			if swaps && y[j-1] == x[i-2] && j > 1 && y[j-2] == x[i-1] {
				best = min(best, twoAbove.at(j-2)+r.transpose)
			}
		}
		for _, k := range t.active {
			if rule := &r.all[k]; endsWith(class, y[:j], rule.To) {
				best = min(best, t.row(i-len(rule.From)).at(j-len(rule.To))+rule.Cost)
			}
		}
		toHome := c.shift(home - j)
		if p.ends != nil && j < home {
			toHome = 0
		}
		if left = best; best <= ceiling && best+toHome <= p.bound {
			live, last = len(row.cells)+1, max(last, j+reach)
		} else if left, inserting, deleting = Inf, Inf, Inf; live == 0 {
			row.lo = j + 1
			continue
		}
		if row.cells = append(row.cells, left); c.open > 0 {
			row.deleting = append(row.deleting, deleting)
		}
	}
	row.cells, row.deleting = row.cells[:live], row.deleting[:min(live, len(row.deleting))]
	if i%windowRows == 0 && i < len(x) && a.strip.posts != nil {
		a.strip.pass(i, row.at(a.strip.column(i)))
	}
	a.steps -= int64((j - lo + 8) * (stepsPerCell + len(t.active)))
	return true
}

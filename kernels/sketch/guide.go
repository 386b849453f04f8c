package sketch

import "slices"

// run is a stretch where a guide matches x[x:x+n] with y[y:y+n]. A guide is a
// list of runs from the first cell to the last, with one edit between neighbours.
type run struct{ x, y, n int }

// wave holds, for each diagonal from lo, the furthest row that some number of
// edits reaches, or -1.
type wave struct {
	lo   int
	rows []int
}

func (w wave) row(d int) int {
	if d < w.lo || d >= w.lo+len(w.rows) {
		return -1
	}
	return w.rows[d-w.lo]
}

// enter returns the furthest row of diagonal d that one more edit reaches, or
// -1, and the diagonal from which it does.
func (p *pair) enter(w wave, d int) (row, from int) {
	row = -1
	for _, edit := range [3]struct{ from, down int }{{d, 1}, {d + 1, 1}, {d - 1, 0}} {
		before := w.row(edit.from)
		if i := before + edit.down; before >= 0 && i > row && i <= p.n && i+d <= p.m {
			row, from = i, edit.from
		}
	}
	return row, from
}

// spread is Landau and Vishkin's search, which holds for any relation between
// symbols. The waves of package align compare bytes in memory, and so cannot serve
// ropes. It returns a wave for each number of edits up to the fewest that
// align the pair, or nil if that is more than most.
func (p *pair) spread(most int, as reading) []wave {
	target := p.m - p.n
	if abs(target) > most {
		return nil
	}
	waves := []wave{{rows: []int{p.extend(0, 0, p.n, as)}}}
	for e := 1; waves[e-1].row(target) < p.n; e++ {
		if e > most || *p.steps < 0 {
			return nil
		}
		w := wave{lo: max(-e, target-(most-e))}
		for d := w.lo; d <= min(e, target+(most-e)); d++ {
			row, _ := p.enter(waves[e-1], d)
			if row >= 0 {
				row += p.extend(row, row+d, p.n, as)
			}
			w.rows = append(w.rows, row)
		}
		waves = append(waves, w)
	}
	return waves
}

// trace returns the guide that the waves found.
func (p *pair) trace(waves []wave) []run {
	var guide []run
	d := p.m - p.n
	for e := len(waves) - 1; e > 0; e-- {
		row, from := p.enter(waves[e-1], d)
		guide, d = append(guide, run{row, row + d, waves[e].row(d) - row}), from
	}
	guide = append(guide, run{n: waves[0].row(0)})
	slices.Reverse(guide)
	return guide
}

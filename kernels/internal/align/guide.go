package align

// run is a stretch where the guide matches x[x:x+n] with y[y:y+n]. A guide is
// a list of runs, of which the first starts at the first cell and the last
// ends at the last cell; those two may be empty.
type run struct {
	x, y, n int
	gap     int64 // the cost of the guide between the run before and this one

	// The cuts keep the first head symbols and the last tail symbols. Either
	// is more than n if the run could not pay its debt.
	head, tail int
}

// traceGuide makes the guide from waves that arrived.
func traceGuide(a *Aligner, n, m int) {
	a.runs = append(a.runs[:0], run{})
	a.trace(len(a.waves.waves)-1, m-n)
	a.reach(n, m)
}

// reach makes the guide end at the cell (i, j), with an empty run if need be.
func (a *Aligner) reach(i, j int) {
	if last := a.runs[len(a.runs)-1]; last.x+last.n != i || last.y+last.n != j {
		a.runs = append(a.runs, run{x: i, y: j})
	}
}

// gather extends each run backwards as far as it matches, over the runs before it.
// The fewest edits may scatter a block among symbols that happen to match, which
// is dear under affine costs; this makes it one gap again.
func gather[S Symbol](a *Aligner, x, y []S) {
	runs := a.runs
	kept := len(runs) - 1 // the runs from this one on are final
	for r := kept - 1; r >= 0; r-- {
		next, before := &runs[kept], runs[r]
		top, left := before.x, before.y
		if r > 0 {
			top, left = runs[r-1].x+runs[r-1].n, runs[r-1].y+runs[r-1].n
		}
		back := commonSuffix(x[top:next.x], y[left:next.y])
		next.x, next.y, next.n = next.x-back, next.y-back, next.n+back
		if before.n = min(before.n, next.x-before.x, next.y-before.y); before.n > 0 || r == 0 {
			kept--
			runs[kept] = before
		}
	}
	a.runs = append(runs[:0], runs[kept:]...)
}

// price sets the cost of each gap of the guide, and returns their sum.
func price[S Symbol](a *Aligner, x, y []S) (total int64) {
	i, j := a.runs[0].x, a.runs[0].y
	for r := range a.runs {
		next, opened := &a.runs[r], false
		for next.gap = 0; i < next.x || j < next.y; {
			down, right, cost := gapStep(a, x[i:next.x], y[j:next.y], &opened)
			i, j, next.gap = i+down, j+right, min(next.gap+cost, Inf)
		}
		i, j, total = i+next.n, j+next.n, min(total+next.gap, Inf)
	}
	return total
}

// gapStep returns the guide's next step through what is left of a gap. It pairs
// off symbols while both sides have some, then inserts or deletes, and notes in
// opened that it has begun to.
func gapStep[S Symbol](a *Aligner, x, y []S, opened *bool) (down, right int, cost int64) {
	c, class := a.Costs, a.Class
	if min(len(x), len(y)) == 0 && !*opened {
		cost, *opened = c.open, true
	}
	switch {
	case len(y) == 0:
		return 1, 0, cost + c.del[class[x[0]]]
	case len(x) == 0:
		return 0, 1, cost + c.ins[class[y[0]]]
	case x[0] == y[0]:
		return 1, 1, 0
	}
	from, to := class[x[0]], class[y[0]]
	return 1, 1, min(c.substitute(from, to), c.del[from]+c.ins[to]+2*c.open)
}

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

// price sets the cost of each gap of the guide, and returns their sum.
func price[S Symbol](a *Aligner, x, y []S) (total int64) {
	i, j := 0, 0
	for r := range a.runs {
		next := &a.runs[r]
		for next.gap = 0; i < next.x || j < next.y; {
			down, right, cost := gapStep(a, x[i:next.x], y[j:next.y])
			i, j, next.gap = i+down, j+right, min(next.gap+cost, Inf)
		}
		i, j, total = i+next.n, j+next.n, min(total+next.gap, Inf)
	}
	return total
}

// gapStep returns the guide's next step through what is left of a gap. It pairs
// off symbols while both sides have some, then inserts or deletes.
func gapStep[S Symbol](a *Aligner, x, y []S) (down, right int, cost int64) {
	c, class := a.Costs, a.Class
	switch {
	case len(y) == 0:
		return 1, 0, c.del[class[x[0]]]
	case len(x) == 0:
		return 0, 1, c.ins[class[y[0]]]
	case x[0] == y[0]:
		return 1, 1, 0
	}
	from, to := class[x[0]], class[y[0]]
	return 1, 1, min(c.substitute(from, to), c.del[from]+c.ins[to])
}

package align

import (
	"bytes"
	"math"
)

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

const (
	// hopCells is the work of one hop of the greedy guide, about 48 edits.
	hopCells = 2500
	// lostRate is the progress per edit, in symbols of both sides, at which a
	// hop is no better than one through unrelated text.
	lostRate = 6
	// seed is the length of a match that puts a lost guide back on track.
	seed = 32
)

// traceGuide makes the guide from waves that arrived.
func traceGuide(a *Aligner, n, m int) {
	a.runs = append(a.runs[:0], run{})
	a.trace(m - n)
	a.reach(n, m)
}

// greedyGuide makes a guide in time linear in the edits, by hops of a few
// waves, each from the furthest cell of the hop before. It need not be optimal:
// a poor guide makes a larger kernel, never a wrong one.
func greedyGuide[S Symbol](a *Aligner, x, y []S) {
	a.Taken.Greedy++
	n, m := len(x), len(y)
	a.runs = append(a.runs[:0], run{})
	a.repeats.reset(raw(x), raw(y))
	// Few long runs are all that the cuts can use, and dense edits in a huge
	// pair would fill memory with short ones.
	for i, j, maxRuns := 0, 0, 1024+n/32; i < n && j < m && len(a.runs) < maxRuns; {
		a.waves.cells = 0
		edits, end := spread(a, x, y, i, j, math.MaxInt32, patience{maxCells: hopCells, keep: true})
		d, row := m-n, n
		if end != arrived {
			d, row = a.waves.furthest()
		}
		if end == arrived || 2*row+d-i-j > lostRate*edits {
			a.trace(d)
			i, j = row, row+d
			a.reach(i, j)
			continue
		}
		found, ok := resync(x, y, i, j)
		if !ok {
			break
		}
		a.Taken.Resync++
		a.runs = append(a.runs, found)
		i, j = found.x+found.n, found.y+found.n
	}
	a.reach(n, m)
	last, before := &a.runs[len(a.runs)-1], a.runs[max(0, len(a.runs)-2)]
	if last.n == 0 {
		last.n = commonSuffix(x[before.x+before.n:], y[before.y+before.n:])
		last.x, last.y = n-last.n, m-last.n
	}
}

// reach makes the guide end at the cell (i, j), with an empty run if need be.
func (a *Aligner) reach(i, j int) {
	if last := a.runs[len(a.runs)-1]; last.x+last.n != i || last.y+last.n != j {
		a.runs = append(a.runs, run{x: i, y: j})
	}
}

// furthest returns the cell of the last kept wave that has consumed the most.
func (w *waves) furthest() (diagonal, row int) {
	last := w.waves[len(w.waves)-1]
	diagonal, row = last.lo, int(w.rows[last.zero+last.lo])
	for d := last.lo + 1; d <= last.hi; d++ {
		if i := int(w.rows[last.zero+d]); 2*i+d > 2*row+diagonal {
			diagonal, row = d, i
		}
	}
	return diagonal, row
}

// resync looks for a long match after the cell (i, j), at growing distances.
func resync[S Symbol](x, y []S, i, j int) (run, bool) {
	size := width[S]()
	for far := seed; far < 2*max(len(x)-i, len(y)-j); far += far / 4 {
		// Past the end of x, try places all over what is left of it.
		if len(x)-i <= seed {
			break
		}
		from := i + far%(len(x)-i-seed)
		at := bytes.Index(raw(y[j:min(len(y), j+3*far)]), raw(x[from:from+seed]))
		if at < 0 || at%size != 0 {
			continue
		}
		to := j + at/size
		back := commonSuffix(x[i:from], y[j:to])
		return run{x: from - back, y: to - back, n: back + commonPrefix(x[from:], y[to:])}, true
	}
	return run{}, false
}

// price sets the cost of each gap of the guide, and returns their sum. A gap
// pairs off symbols while both sides have some, then inserts or deletes.
func price[S Symbol](a *Aligner, x, y []S) (total int64) {
	c, class := a.Costs, a.Class
	i, j := 0, 0
	for r := range a.runs {
		next, cost := &a.runs[r], int64(0)
		for ; i < next.x && j < next.y; i, j = i+1, j+1 {
			if from, to := class[x[i]], class[y[j]]; x[i] != y[j] {
				cost = min(cost+min(c.substitute(from, to), c.del[from]+c.ins[to]), Inf)
			}
		}
		for ; i < next.x; i++ {
			cost = min(cost+c.del[class[x[i]]], Inf)
		}
		for ; j < next.y; j++ {
			cost = min(cost+c.ins[class[y[j]]], Inf)
		}
		next.gap, total = cost, min(total+cost, Inf)
		i, j = i+next.n, j+next.n
	}
	return total
}

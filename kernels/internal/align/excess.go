package align

import (
	"slices"
	"sort"
)

// When one side is much longer, a band is as wide as the difference in every
// row. If all insertions cost the same, and all deletions, waves do better. A
// cell's excess is its cost, plus the cost of moving to the last diagonal, less
// what the difference in length must cost. Steps towards that diagonal add no
// excess, so a block of any length is crossed within one wave, and there are
// only as many waves as the other edits make different excesses. This is the
// O(NP) algorithm of Wu, Manber, Myers and Miller, with costs. It holds because
// under such costs no cell is cheaper than the one before it on its diagonal.

const (
	// minExcessShift is the difference in length from which these waves are tried.
	minExcessShift = 256
	// stepsPerExcessCell is the work of one diagonal in one wave.
	stepsPerExcessCell = 3
	// excessShare is the part of the band's steps that may be lost on the attempt.
	excessShare = 8
	// maxExcessCells limits the waves that are kept, at four bytes a cell.
	maxExcessCells = 32 << 20
)

// excessWaves is the working memory of tryExcess.
type excessWaves struct {
	waves []excessWave
	rows  []int32 // their memory
	// due holds, for each diagonal, the excess at which the substitution that
	// stops it is paid for.
	due []int64
}

// excessWave holds the last row within an excess, for each diagonal from lo.
type excessWave struct {
	excess int64
	lo     int
	rows   []int32
}

func (w *excessWave) row(d int) int {
	if k := uint(d - w.lo); k < uint(len(w.rows)) {
		return int(w.rows[k])
	}
	return unreached
}

// upTo returns the index of the last wave within an excess, or -1.
func (e *excessWaves) upTo(excess int64) int {
	return sort.Search(len(e.waves), func(k int) bool { return e.waves[k].excess > excess }) - 1
}

// wave returns the last wave within an excess, which is empty if there is none.
func (e *excessWaves) wave(excess int64) excessWave {
	if k := e.upTo(excess); k >= 0 {
		return e.waves[k]
	}
	return excessWave{}
}

// excessSteps returns the most work that the waves can take for a pair within
// bound, and what they may be given. That is 0 if they do not apply.
func (a *Aligner) excessSteps(n, m int, bound int64) (most, budget float64) {
	c := a.Costs
	if !c.flatGaps || c.Free() || c.minIns+c.minDel >= Inf || abs(m-n) < minExcessShift && !a.Eager {
		return Inf, 0
	}
	lo, hi := c.diagonals(n, m, bound)
	most = float64(hi-lo+1) * float64(bound-c.shift(m-n)+1) * stepsPerExcessCell
	// Whatever the distance, the band is as wide as the difference in length.
	budget = min(c.bandSteps(n, min(abs(m-n), m)), float64(a.steps)) / excessShare
	if a.Eager {
		budget = float64(n * m)
	}
	return most, budget
}

// tryExcess returns the distance, or Inf past bound, if waves find it much
// sooner than the band would.
func tryExcess[S Symbol](a *Aligner, x, y []S, bound int64, script bool) (distance int64, ok bool) {
	c, class, e, n, m := a.Costs, a.Class, &a.excess, len(x), len(y)
	_, budget := a.excessSteps(n, m, bound)
	if budget == 0 || a.strip.posts != nil { // stage one has found the strip to be quicker
		return 0, false
	}
	home, least, away := m-n, c.shift(m-n), c.minIns+c.minDel // away is the excess of a step from home
	floor := a.steps - int64(budget)
	a.repeats.reset(raw(x), raw(y))
	e.waves, e.rows, e.due = e.waves[:0], e.rows[:0], resize(e.due, n+m+1)
	last := excessWave{}
	for excess := int64(0); least+excess <= bound; {
		stray := int(excess / away)
		lo, hi := max(min(0, home)-stray, -n), min(max(0, home)+stray, m)
		if !script && len(e.rows) > maxExcessCells/8 {
			e.forget(excess - away)
			last = e.waves[len(e.waves)-1]
		}
		if a.steps -= int64(hi-lo+8) * stepsPerExcessCell; a.steps < floor || len(e.rows)+hi-lo > maxExcessCells {
			return 0, false
		}
		e.rows = lengthen(e.rows, hi-lo+1)
		w, earlier := excessWave{excess, lo, e.rows[len(e.rows)-(hi-lo+1):]}, e.wave(excess-away)
		next := int64(Inf)
		// advance moves diagonal d to row i, or past the substitution that is due.
		advance := func(d, i int) int {
			was, due := last.row(d), &e.due[d+n]
			if was >= 0 && *due <= excess {
				i = max(i, was+1)
			}
			if d == 0 {
				i = max(i, 0)
			}
			if i = min(i, n, m-d); i > max(was, -1) {
				if i < n && i+d < m && x[i] == y[i+d] {
					i += extend[S](a, i, i+d)
				}
				if was, *due = i, Inf; i < n && i+d < m {
					*due = min(excess+c.substitute(class[x[i]], class[y[i+d]]), Inf)
				}
			}
			w.rows[d-lo], next = int32(was), min(next, *due)
			return was
		}
		left, right := unreached, unreached
		for d := lo; d < home; d++ {
			left = advance(d, max(left, earlier.row(d+1)+1))
		}
		for d := hi; d > home; d-- {
			right = advance(d, max(right+1, earlier.row(d-1)))
		}
		e.waves = append(e.waves, w)
		if advance(home, max(left, right+1)) == n {
			a.Taken.Excess++
			if script {
				traceExcess(a, x, y)
			}
			return least + excess, true
		}
		last, excess = w, min(next, e.waves[e.upTo(excess-away)+1].excess+away)
	}
	return Inf, true
}

// forget drops the waves that no later one will look at: those before the last
// within this excess.
func (e *excessWaves) forget(excess int64) {
	e.waves, e.rows = slices.Delete(e.waves, 0, max(0, e.upTo(excess))), e.rows[:0]
	for k := range e.waves {
		w := &e.waves[k]
		e.rows = append(e.rows, w.rows...)
		w.rows = e.rows[len(e.rows)-len(w.rows):]
	}
}

// traceExcess appends the script to a.traced as walkBack would.
func traceExcess[S Symbol](a *Aligner, x, y []S) {
	c, class, e := a.Costs, a.Class, &a.excess
	home, away := len(y)-len(x), c.minIns+c.minDel
	same := e.waves[len(e.waves)-1]
	excess := same.excess
	earlier := e.wave(excess - away)
	for i, j := len(x), len(y); i+j > 0; {
		d, step, paid := j-i, Step{Op: Delete, X: i - 1, Y: j}, int64(0)
		above := &same
		if d < home {
			above, paid = &earlier, away
		}
		if i == 0 || above.row(d+1) < i-1 {
			if i > 0 && j > 0 && x[i-1] == y[j-1] {
				i, j = i-1, j-1
				continue
			}
			if step, paid = (Step{Op: Insert, X: i, Y: j - 1}), 0; d > home {
				paid = away
			}
			if i > 0 && j > 0 {
				cost := c.substitute(class[x[i-1]], class[y[j-1]])
				if before := e.wave(excess - cost); before.row(d) >= i-1 {
					step, paid = Step{Op: Substitute, X: i - 1, Y: j - 1}, cost
				}
			}
		}
		a.traced, i, j = append(a.traced, step), step.X, step.Y
		if paid > 0 {
			excess -= paid
			same, earlier = e.wave(excess), e.wave(excess-away)
		}
	}
}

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
	// Under affine costs they are tried for any pair, as they beat the band for a few edits.
	minExcessShift = 256
	// stepsPerExcessCell is the work of one diagonal in one wave.
	stepsPerExcessCell = 4
	// excessShare is the part of the band's steps that may be lost on the attempt.
	excessShare = 8
	// quickBand is the steps below which the attempt gets a quarter of that. Such pairs are
	// mostly noisy reads, on which it fails, and the band is no great loss for the others.
	quickBand = 1e8
	// fewExcessSteps is what a short pair may take beyond that: enough for about five edits.
	fewExcessSteps = 1200
	// maxExcessCells limits the waves that are kept, at twelve bytes a cell.
	maxExcessCells = 12 << 20
)

// excessWaves is the working memory of tryExcess.
type excessWaves struct {
	waves []excessWave
	cells []reach // their memory
	// due holds, for each diagonal, the excess at which the substitution that
	// stops it is paid for.
	due []int64
}

// reach holds the last row of a diagonal within an excess: by any way, and by
// ways that end in an insertion and in a deletion.
type reach struct{ any, inserting, deleting int32 }

var unreachable = reach{unreached, unreached, unreached}

// excessWave holds the diagonals from lo.
type excessWave struct {
	excess int64
	lo     int
	cells  []reach
}

func (w *excessWave) at(d int) reach {
	if k := uint(d - w.lo); k < uint(len(w.cells)) {
		return w.cells[k]
	}
	return unreachable
}

// excessSteps returns the most work that the waves can take for a pair within
// bound, and what they may be given. That is 0 if they do not apply.
func (a *Aligner) excessSteps(n, m int, bound int64) (most, budget float64) {
	c := a.Costs
	if !c.flatGaps || c.Free() || c.minIns+c.minDel >= Inf || abs(m-n) < minExcessShift && !c.Affine() && !eager {
		return Inf, 0
	}
	lo, hi := c.diagonals(n, m, bound)
	most = float64(hi-lo+1) * float64(bound-c.shift(m-n)+1) * stepsPerExcessCell
	// Whatever the distance, the band is as wide as the difference in length.
	band := c.bandSteps(n, min(abs(m-n), m))
	share := float64(excessShare)
	if band < quickBand && !c.Affine() {
		share *= 4
	}
	budget = min(band, float64(a.steps))/share + min(band, fewExcessSteps)
	if eager {
		budget = float64(n * m)
	}
	return most, budget
}

// tryExcess returns the distance, or Inf past bound, if waves find it much
// sooner than the band would. With keep set, traceExcess can follow.
func tryExcess[S Symbol](a *Aligner, x, y []S, bound int64, keep bool) (distance int64, ok bool) {
	c, e, n, m := a.Costs, &a.excess, len(x), len(y)
	_, budget := a.excessSteps(n, m, bound)
	if budget == 0 || a.strip.posts != nil { // stage one has found the strip to be quicker
		return 0, false
	}
	home, least, floor := m-n, c.shift(m-n), a.steps-int64(budget)
	a.repeats.reset(raw(x), raw(y))
	e.waves, e.cells, e.due = append(e.waves[:0], excessWave{excess: -Inf}), e.cells[:0], resize(e.due, n+m+1)
	// A wave is made from the last, and from those that are behind it by the excess
	// of opening a run towards home, of a step away from home, and of both.
	away := c.minIns + c.minDel
	lags, from := [3]int64{c.open, away, away + c.open}, [3]int{}
	for excess := int64(0); least+excess <= bound; {
		for k, lag := range lags {
			for from[k]+1 < len(e.waves) && e.waves[from[k]+1].excess <= excess-lag {
				from[k]++
			}
		}
		if !keep && len(e.cells) > maxExcessCells/4 && from[2] > len(e.waves)/2 {
			e.forget(from[2])
			from = [3]int{from[0] - from[2], from[1] - from[2], 0}
		}
		// Straying past the first or the last diagonal takes a run there and one back.
		stray := int(max(0, min(excess-c.open, bound-least-2*c.open)) / away)
		lo, hi := max(min(0, home)-stray, -n), min(max(0, home)+stray, m)
		if a.steps -= int64(hi-lo+4) * stepsPerExcessCell; a.steps < floor || len(e.cells)+hi-lo > maxExcessCells {
			return 0, false
		}
		e.cells = lengthen(e.cells, hi-lo+1)
		e.waves = append(e.waves, excessWave{excess, lo, e.cells[len(e.cells)-(hi-lo+1):]})
		next := fillExcessWave(a, x, y, from)
		if int(e.waves[len(e.waves)-1].at(home).any) == n {
			a.Taken.Excess++
			return least + excess, true
		}
		for k, lag := range lags {
			if lag > 0 {
				next = min(next, e.waves[from[k]+1].excess+lag)
			}
		}
		excess = next
	}
	return Inf, true
}

// fillExcessWave fills the last wave, and returns the least excess at which a
// substitution is due.
func fillExcessWave[S Symbol](a *Aligner, x, y []S, from [3]int) (next int64) {
	c, e, n, m := a.Costs, &a.excess, len(x), len(y)
	w, last := &e.waves[len(e.waves)-1], &e.waves[len(e.waves)-2]
	opened, stepped, both := &e.waves[from[0]], &e.waves[from[1]], &e.waves[from[2]]
	if c.open == 0 {
		opened = w
	}
	home, hi := m-n, w.lo+len(w.cells)-1
	next = Inf
	// Each side is taken towards home, as steps that way stay within the wave.
	for k := 0; k < len(w.cells); k++ {
		d := w.lo + k
		if d >= home {
			d = hi - (d - home)
		}
		var r reach
		if d <= home {
			r.inserting = max(w.at(d-1).inserting, opened.at(d-1).any)
		} else {
			r.inserting = max(stepped.at(d-1).inserting, both.at(d-1).any)
		}
		if d >= home {
			r.deleting = max(w.at(d+1).deleting, opened.at(d+1).any) + 1
		} else {
			r.deleting = max(stepped.at(d+1).deleting, both.at(d+1).any) + 1
		}
		end := int32(min(n, m-d))
		r.inserting, r.deleting, r.any = min(r.inserting, end), min(r.deleting, end), last.at(d).any
		i, due := max(r.inserting, r.deleting), &e.due[d+n]
		if r.any >= 0 && *due <= w.excess {
			i = max(i, r.any+1)
		} else if d == 0 {
			i = max(i, 0)
		}
		if i > max(r.any, -1) {
			if i < end && x[i] == y[int(i)+d] {
				i += int32(extend[S](a, int(i), int(i)+d))
			}
			if r.any, *due = i, Inf; i < end {
				*due = min(w.excess+c.substitute(a.Class[x[i]], a.Class[y[int(i)+d]]), Inf)
			}
		}
		if w.cells[d-w.lo] = r; r.any >= 0 {
			next = min(next, *due)
		}
		if d == 0 && abs(home) > 1 && c.open == 0 && len(stepped.cells) > 0 {
			next, k = min(next, crossBlock(a, x, y, w, last, stepped)), k+abs(home)-1
		}
	}
	return next
}

// crossBlock is fillExcessWave for the diagonals between 0 and home, which are nearly
// all of a wide wave, if gaps cost nothing to open. Every wave has reached them, and only
// the way of any kind matters.
func crossBlock[S Symbol](a *Aligner, x, y []S, w, last, stepped *excessWave) (next int64) {
	a.Taken.Block++
	c, n, m := a.Costs, len(x), len(y)
	// A step towards home goes down a row if it deletes, and then one away from home does not.
	step, down := 1, int32(0)
	if m < n {
		step, down = -1, 1
	}
	next = Inf
	row := w.at(0).any
	for d := step; d != m-n; d += step {
		end, due, before := int32(min(n, m-d)), &a.excess.due[d+n], last.cells[d-last.lo].any
		row = min(max(row+down, stepped.cells[d+step-stepped.lo].any+1-down), end)
		if *due <= w.excess {
			row = max(row, before+1)
		}
		if row > before {
			if row < end && x[row] == y[int(row)+d] {
				row += int32(extend[S](a, int(row), int(row)+d))
			}
			if *due = Inf; row < end {
				*due = min(w.excess+c.substitute(a.Class[x[row]], a.Class[y[int(row)+d]]), Inf)
			}
		}
		row, next = max(row, before), min(next, *due)
		w.cells[d-w.lo] = reach{row, unreached, unreached}
	}
	return next
}

// forget drops the waves before the k-th, which no later one will look at.
func (e *excessWaves) forget(k int) {
	e.waves, e.cells = slices.Delete(e.waves, 0, k), e.cells[:0]
	for k := range e.waves {
		e.waves[k].cells = keep(&e.cells, e.waves[k].cells)
	}
}

// traceExcess walks back through the waves, which tell the cost of each cell.
func traceExcess[S Symbol](a *Aligner, x, y []S, distance int64) error {
	c, waves, home := a.Costs, a.excess.waves, len(y)-len(x)
	at := cell{i: len(x), j: len(y), cost: distance}
	return walkBack(a, x, y, &at, 0, func(i, j int, deleting bool) int64 {
		k := sort.Search(len(waves), func(k int) bool {
			r := waves[k].at(j - i)
			return deleting && int(r.deleting) >= i || !deleting && int(r.any) >= i
		})
		if k == len(waves) {
			return Inf
		}
		return waves[k].excess + c.shift(home) - c.shift(home-(j-i))
	})
}

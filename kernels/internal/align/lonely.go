package align

import "math/bits"

// lonelyCuts sets the head and the tail of each run of the part.
//
// Each gap of the guide is a debt, and each lonely window next to it pays off
// the least that another alignment spends to cross the window. Where the debts
// from both sides are overpaid, every cheapest alignment follows the guide.
func lonelyCuts[S Symbol](a *Aligner, p *part[S]) {
	runs, w := p.runs, windows{a: a, lo: p.lo + p.Y0 - p.X0, hi: p.hi + p.Y0 - p.X0, hashed: p.hashed()}
	if w.hashed {
		a.Taken.Hashed++
		a.cutter.grams.index(a.cutter.y[p.Y0:p.Y1])
	}
	debt := int64(NoDebt)
	for r := range runs {
		if r > 0 {
			debt = a.Costs.Owe(debt, runs[r].gap, p.Bound)
		}
		runs[r].head, debt = pay(&w, p.x, runs[r], debt, false)
	}
	debt = NoDebt
	for r := len(runs) - 1; r >= 0; r-- {
		runs[r].tail, debt = pay(&w, p.x, runs[r], debt, true)
		debt = a.Costs.Owe(debt, runs[r].gap, p.Bound)
	}
}

// hashed reports whether indexing y is quicker than testing windows in the band.
func (p *part[S]) hashed() bool {
	band := p.hi - p.lo
	return band >= hashedBand && p.columns()/band < band/16
}

// crowded guesses that the gaps leave no room for a cut in a wide band, where
// looking for windows would take as long as solving.
func crowded[S Symbol](c *Costs, p *part[S]) bool {
	runs, bound, band := p.runs, p.Bound, p.band()
	if band < 256 {
		return false
	}
	// A run must be long enough for the cut to save more than its windows take.
	window, useful, debt := bits.Len(uint(band))/2, band/8, int64(0)
	if p.hashed() {
		window, useful = gram, 0
	}
	for r, next := range runs {
		paid := times(next.n/window, c.minBetween+c.open/2)
		if debt = min(debt+next.gap, bound); next.n > 8*window && (paid > debt || r == 0 || r == len(runs)-1) && next.n > useful {
			return false
		}
		debt = max(0, debt-paid)
	}
	return true
}

// pay takes lonely windows from the start of r, or backward from its end,
// until the debt is below zero. It returns the symbols used, which is more
// than r has if that was not enough, and what remains of the debt.
func pay[S Symbol](w *windows, x []S, r run, debt int64, backward bool) (int, int64) {
	from, to := r.x, r.x+r.n
	for debt >= 0 {
		n := w.lonely(from, to, r.y-r.x, backward)
		if n == 0 {
			return r.n + 1, debt
		}
		start := from
		if backward {
			start, to = to-n, to-n
		} else {
			from += n
		}
		// A window is seldom worth more than the cheapest edit, which spares the call.
		if c := w.a.Costs; c.open == 0 && min(c.minBetween, c.cheapest[w.a.Class[x[start]]]) == c.minEdit {
			debt -= c.minEdit
		} else {
			debt -= windowWorth(w.a, x, start, start+n)
		}
	}
	return r.n - (to - from), debt
}

// windowWorth returns the cheapest edit that can spoil x[from:to]: what an
// alignment pays at the least to cross those rows other than by matches alone.
func windowWorth[S Symbol](a *Aligner, x []S, from, to int) int64 {
	c := a.Costs
	worth, cheapest := c.minBetween, c.cheapest
	if c.open > 0 {
		cheapest = c.cheapestSub
		// A run of deletions covers the window, or has an end in it, which bears half its opening.
		worth = min(times(to-from, c.minDel), c.minDel+c.open/2, c.singleShift(1)+c.open)
		if c.rules != nil && len(c.rules.inserting) > 0 {
			worth = min(worth, c.minBetween)
		}
	}
	for i := from; i < to && worth > c.minEdit; i++ {
		worth = min(worth, cheapest[a.Class[x[i]]])
	}
	if c.rules != nil && worth > c.minEdit {
		worth = ruleShare(a, x, from, to, worth)
	}
	return worth
}

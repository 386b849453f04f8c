package align

import "math/bits"

// cutter is the working memory of the cuts.
type cutter struct {
	x, y       []byte // the low byte of each symbol
	lowX, lowY []byte // their memory, for wide symbols
	pieces     []Piece
	skips      []Skip
	grams      grams
	borders    []int32
	script     bool
}

// lowBytes returns the low byte of each symbol. Symbols that it confuses make
// lonely windows longer than they need be, which is safe.
func lowBytes[S Symbol](memory *[]byte, s []S) []byte {
	if width[S]() == 1 {
		return raw(s)
	}
	*memory = resize(*memory, len(s))
	low := *memory
	for i, symbol := range s {
		low[i] = byte(symbol)
	}
	return low
}

// cut adds to the kernel the part of the pair that a.runs[first:end] guides,
// as one piece or several. It reports false if that part is beyond the bound.
//
// Each gap of the guide is a debt, and each lonely window next to it pays off
// the least that another alignment spends to cross the window. Where the debts
// from both sides are overpaid, every cheapest alignment follows the guide.
//
// outer is the width of the band with which the part was cut out, or 0. A much
// narrower band has shorter windows, so the part is then cut again.
func cut[S Symbol](a *Aligner, x []S, first, end int, bound int64, outer int) bool {
	runs := a.runs[first:end]
	guide := int64(0)
	for _, r := range runs[1:] {
		guide = min(guide+r.gap, Inf)
	}
	if guide == 0 {
		return true
	}
	last := runs[len(runs)-1]
	p := Piece{X0: runs[0].x, X1: last.x + last.n, Y0: runs[0].y, Y1: last.y + last.n, Bound: min(bound, guide)}
	n, m := p.X1-p.X0, p.Y1-p.Y0
	if a.Costs.shift(m-n) > p.Bound {
		return false
	}
	lo, hi := a.Costs.diagonals(n, m, p.Bound)
	hashed := hi-lo >= hashedBand && m/(hi-lo) < (hi-lo)/16
	if outer > 0 && (2*(hi-lo+1) > outer || n*m <= 36) || !hashed && crowded(runs, a.Costs, p.Bound, hi-lo+1) {
		shorten(a, x, runs, &p)
		a.cutter.pieces = append(a.cutter.pieces, p)
		return true
	}
	if outer > 0 {
		a.Taken.Recut++
	}

	w := windows{a: a, lo: lo + p.Y0 - p.X0, hi: hi + p.Y0 - p.X0, hashed: hashed}
	if hashed {
		a.Taken.Hashed++
		a.cutter.grams.index(a.cutter.y[p.Y0:p.Y1])
	}
	debt := int64(-1)
	for r := range runs {
		if r > 0 && runs[r].gap > 0 {
			debt = min(max(debt, 0)+runs[r].gap, p.Bound)
		}
		runs[r].head, debt = pay(&w, x, runs[r], debt, false)
	}
	debt = -1
	for r := len(runs) - 1; r >= 0; r-- {
		runs[r].tail, debt = pay(&w, x, runs[r], debt, true)
		if runs[r].gap > 0 {
			debt = min(max(debt, 0)+runs[r].gap, p.Bound)
		}
	}

	// A run that is cut ends one part with its head and starts the next with
	// its tail. The parts reuse the runs' memory, one after the other.
	from := 0
	for r := range runs {
		whole := runs[r]
		if whole.head+whole.tail > whole.n {
			continue
		}
		if 0 < r && r < len(runs)-1 {
			a.Taken.Cut++
		}
		runs[r].n = whole.head
		if !cut(a, x, first+from, first+r+1, p.Bound, hi-lo+1) {
			return false
		}
		dropped := whole.n - whole.tail
		runs[r], from = run{x: whole.x + dropped, y: whole.y + dropped, n: whole.tail}, r
	}
	return cut(a, x, first+from, end, p.Bound, hi-lo+1)
}

// crowded guesses that the gaps leave no room for a cut in a wide band, where
// looking for windows would take as long as solving.
func crowded(runs []run, c *Costs, bound int64, band int) bool {
	if band < 256 {
		return false
	}
	window, debt := bits.Len(uint(band))/2, int64(0)
	for r, next := range runs {
		paid := times(next.n/window, c.minBetween)
		if debt = min(debt+next.gap, bound); next.n > 8*window && (paid > debt || r == 0 || r == len(runs)-1) && next.n > band/8 {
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
	c, class := w.a.Costs, w.a.Class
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
		worth := c.minBetween
		for i := 0; i < n && worth > c.minEdit; i++ {
			worth = min(worth, c.cheapest[class[x[start+i]]])
		}
		if c.rules != nil && worth > c.minEdit {
			worth = ruleShare(w.a, x, start, start+n, worth)
		}
		debt -= worth
	}
	return r.n - (to - from), debt
}

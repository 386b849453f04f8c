package align

// cutter is the working memory of the cuts.
type cutter struct {
	x, y       []byte // the low byte of each symbol
	lowX, lowY []byte // their memory, for wide symbols
	pieces     []Piece
	skips      []Skip
	posts      []Post
	marks      []mark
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

// tried holds the width of the band with which each proof last cut a part out,
// or 0. A much narrower band has shorter windows and fewer hits, so the proof is
// then tried again.
type tried struct {
	lonely, chain int
	chained       bool // and chained windows did cut
}

func narrowed(band, before int) bool { return before == 0 || 2*band <= before }

// leavesUncut reports whether a part is too small to cut again. One of 6 by 6 is about
// as small as an edit and a window on each side of it.
func (a *Aligner) leavesUncut(n, m int) bool { return n*m <= 36 || a.Hasty && isSmall(n, m) }

// cut adds to the kernel the part of the pair that the runs guide, as one piece
// or several. It reports false if that part is beyond the bound.
func cut[S Symbol](a *Aligner, x, y []S, runs []run, bound int64, before tried) bool {
	guide := int64(0)
	for _, r := range runs[1:] {
		guide = min(guide+r.gap, Inf)
	}
	if guide == 0 {
		return true
	}
	// Set field by field: clearing a second part and copying it would slow short pairs.
	var p part[S]
	last := &runs[len(runs)-1]
	p.X0, p.X1, p.Y0, p.Y1, p.Bound = runs[0].x, last.x+last.n, runs[0].y, last.y+last.n, min(bound, guide)
	p.x, p.y, p.runs, p.guide = x, y, runs, guide
	if a.Costs.shift(p.columns()-p.rows()) > p.Bound {
		return false
	}
	p.lo, p.hi = a.Costs.diagonals(p.rows(), p.columns(), p.Bound)

	// Lonely windows go first, as they take no time away from the gaps, unless
	// the runs are too short to hold them.
	noisy := len(runs)*noisyRun > p.rows()
	// What chained windows leave is already about as short as lonely ones would make it.
	done := before.chained && (noisy || p.rows() < 8*noisyRun) || before.lonely > 0 && a.leavesUncut(p.rows(), p.columns())
	lonely := !done && narrowed(p.band(), before.lonely) && !crowded(a.Costs, &p)
	plain := 0.0
	if noisy || !lonely {
		plain = plainSteps(a, &p)
	}
	if (noisy || !lonely) && narrowed(p.band(), before.chain) {
		if before.chain = p.band(); plain > 0 && tryChain(a, &p, plain) {
			return split(a, &p, tried{lonely: p.band(), chain: p.band(), chained: true})
		}
	}
	if lonely {
		if before.lonely > 0 {
			a.Taken.Recut++
		}
		lonelyCuts(a, &p)
		before.lonely = p.band()
		return split(a, &p, before)
	}
	if shorten(a, x, runs, &p.Piece); len(p.Skips) == 0 && plain > 0 {
		tryStrip(a, &p, plain)
	}
	a.cutter.pieces = append(a.cutter.pieces, p.Piece)
	return true
}

// split drops from each run what lies between its head and its tail, and cuts
// the parts that are left. They reuse the runs' memory, one after the other.
func split[S Symbol](a *Aligner, p *part[S], before tried) bool {
	runs, from := p.runs, 0
	for r := range runs {
		whole := runs[r]
		// Under affine costs a match must keep the runs of two pieces apart.
		if kept := whole.head + whole.tail; kept > whole.n || kept == whole.n && a.Costs.Affine() {
			continue
		}
		if 0 < r && r < len(runs)-1 {
			a.Taken.Cut++
		}
		runs[r].n = whole.head
		if !cut(a, p.x, p.y, runs[from:r+1], p.Bound, before) {
			return false
		}
		dropped := whole.n - whole.tail
		runs[r], from = run{x: whole.x + dropped, y: whole.y + dropped, n: whole.tail}, r
	}
	return cut(a, p.x, p.y, runs[from:], p.Bound, before)
}

package align

import (
	"math"
	"math/bits"
	"unsafe"
)

// Chained windows cut a noisy pair, whose runs are too short for lonely windows.
// x is divided into windows of a few symbols, wherever the guide's edits fall. A
// detour, which is a way between two cells of the guide that touches no other,
// pays the worth of each window that it crosses, unless it takes a hit: an exact
// match of the window away from the guide. Scattered hits are of no use to it,
// because it pays to move from one to the next. Where no detour from above or
// from below can have paid less than the guide, the pair is cut.

const (
	// A window is hashed from two 8-byte words, and one of fewer than 3 symbols
	// has hits everywhere.
	shortestWindow, longestWindow = 3, 16
	// bucketDiagonals is how many diagonals count as one place. Narrower buckets
	// make moving cheaper, and wider ones let more hits follow each other for free.
	bucketDiagonals = 32
	// maxHits is the most hits of one window. One with more is worth nothing,
	// so that periodic text takes no more time than other text.
	maxHits = 48
	// The windows should be worth goodMargin times what the guide pays, which cuts
	// through most bursts of noise. leastMargin must do if lower windows would have
	// more than fewHits each, and none are tried that would have more than manyHits.
	// The hits are those of random text: prose has about ten times as many.
	goodMargin, leastMargin = 2.0, 1.25
	fewHits, manyHits       = 0.2, 16
	// stepsPerHit is the work of finding a hit and of taking it both ways.
	stepsPerHit = 12
	// stepsPerChainRow is the rest of the work, for each row.
	stepsPerChainRow = 12
)

// chain is the working memory of the chained windows.
type chain struct {
	worth   []int64 // of each window, in fine ticks
	hits    []int32 // the buckets of all hits, window by window
	hitEnd  []int32 // window k has hits[hitEnd[k]:hitEnd[k+1]]
	settled []bool  // by mark: no detour that passes its row beats the guide

	// The columns of y that are in the band, by the hash of what starts there.
	// Each holds a column plus one, or 0: latest by hash, and earlier by column.
	latest, earlier []int32
	padded          []byte
	lists           *windowLists

	savings, best []int64 // by bucket, and after each window
}

// windowHeight returns the height of windows with which chaining is likely to
// cut the part, or 0. Lower windows are worth more for each row, and have more hits.
func windowHeight[S Symbol](a *Aligner, p *part[S]) int {
	n := p.rows()
	if eager {
		return min(n/2, shortestWindow+(n+p.columns())%6)
	}
	// The debt of a long gap must be paid off within a small part of the piece.
	cost := 0.0
	for _, r := range p.runs[1:] {
		if cost += float64(r.gap); r.gap > p.guide/16 {
			cost += 3 * float64(r.gap)
		}
	}
	const samples = 64
	same := coincidence(a.cutter.x[p.X0:p.X1])
	for height := longestWindow; height >= shortestWindow && height < n; height-- {
		hits := float64(p.band()) * math.Pow(same, float64(height))
		if hits > manyHits {
			return 0
		}
		worth := 0.0
		for k := range samples {
			at := p.X0 + k*(n-height)/samples
			worth += float64(windowWorth(a, p.x, at, at+height))
		}
		margin := goodMargin
		if hits/same > fewHits {
			margin = leastMargin
		} else if a.Costs.Affine() {
			margin *= 2 // a cut takes several windows without edits on each side
		}
		if worth/samples/float64(height) >= margin*cost/float64(n) {
			return height
		}
	}
	return 0
}

// coincidence estimates the chance that two symbols of s are the same.
func coincidence(s []byte) float64 {
	const samples = 1024
	var counts [256]int
	seen, same := 0, 0
	for k := 0; k < len(s); k += len(s)/samples + 1 {
		same += counts[s[k]]
		counts[s[k]]++
		seen++
	}
	return float64(2*same+1) / float64(seen*(seen-1)+1)
}

// chainCuts sets the head and the tail of each run of the part, as lonelyCuts
// does. It reports false if that would take more than budget steps.
func chainCuts[S Symbol](a *Aligner, p *part[S], height int, budget float64) bool {
	a.Taken.Chain++
	h, marks := &a.chain, markGuide(a, p, height)
	windows := len(marks) - 1
	h.worth, h.settled = resize(h.worth, windows), resize(h.settled, windows+1)
	for k := range windows {
		// The cap keeps the sum of all worths within 63 bits.
		at := p.X0 + k*height
		h.worth[k] = fine * min(windowWorth(a, p.x, at, min(at+height, p.X1)), MaxBound/int64(windows))
	}
	// Memory, too, limits the hits: to about 16 bytes for each row.
	most := int(min(2*budget/stepsPerHit, 4*float64(p.rows())+maxHits, math.MaxInt32/2))
	found := h.findHits(a.cutter.x[p.X0:p.X1], a.cutter.y[p.Y0:p.Y1], p.lo, p.hi, height, marks, most)
	a.Taken.Hit += len(h.hits)
	a.steps -= int64(len(h.hits))*stepsPerHit + int64(p.rows())*stepsPerChainRow
	if !found {
		return false
	}
	for k, m := range marks {
		h.settled[k] = m.first == m.last
	}
	h.settled[0] = h.settled[0] && !p.freeEnds
	jump := fine * min(times(bucketDiagonals, min(a.Costs.minIns, a.Costs.minDel)), MaxBound)
	h.settle(marks, p.lo, p.hi, jump, fine*min(a.Costs.rejoin(), MaxBound), false)
	h.settle(marks, p.lo, p.hi, jump, fine*min(a.Costs.rejoin(), MaxBound), true)

	for r := range p.runs {
		run := &p.runs[r]
		run.head, run.tail = run.n+1, run.n+1
		top := run.x - p.X0
		for k := (top + height - 1) / height; k < windows && k*height <= top+run.n; k++ {
			if h.settled[k] {
				run.head, run.tail = min(run.head, k*height-top), top+run.n-k*height
			}
		}
		if run.head <= run.n && r > 0 {
			a.Taken.ChainCut++
		}
	}
	if !p.freeEnds {
		p.runs[0].head, p.runs[len(p.runs)-1].tail = 0, 0
	}
	return true
}

// findHits lists the hits of each window within the diagonals lo to hi, unless
// there are more than most in all. Symbols with equal low bytes only add hits.
func (h *chain) findHits(x, y []byte, lo, hi, height int, marks []mark, most int) bool {
	// Twice as many hashes as columns in the band leave few strangers in a list.
	size := bits.Len(uint(min(hi-lo+windowsAtOnce*height, len(y))))
	h.latest, h.earlier = resize(h.latest, 2<<size), resize(h.earlier, 1<<size)
	clear(h.latest)
	h.hits, h.hitEnd = h.hits[:0], resize(h.hitEnd, len(marks))
	h.hitEnd[0] = 0
	if h.lists == nil {
		h.lists = new(windowLists)
	}
	key := newWindowKey(height, size+1)
	rows, columns := len(x), len(y)
	// Copies let the last windows be read as whole words too.
	var padding [longestWindow]byte
	h.padded = append(append(append(h.padded[:0], x...), y...), padding[:]...)
	x, y = h.padded, h.padded[rows:]
	indexed := 0 // the columns before this one are in the lists
	for k, m := range marks[:len(marks)-1] {
		row, w := k*height, k%windowsAtOnce
		if w == 0 {
			count := min(windowsAtOnce, (rows-row)/height)
			end := max(indexed, min(row+(count-1)*height+hi, columns-height)+1)
			key.index(h.latest, h.earlier, y, indexed, end)
			indexed = end
			for w := range count {
				top := row + w*height
				h.lists.start(w, h.latest[key.hash(key.words(x, top))], h.earlier, top+lo, top+hi)
			}
			h.lists.walk(count, h.earlier)
			if room := count * maxHits; len(h.hits)+room > cap(h.hits) {
				// The later windows are likely to have as many hits as those so far.
				h.hits = withRoom(h.hits, room+min(most, len(h.hits)*(len(marks)-k)/(k+1))*9/8)
			}
		}
		if row+height > rows || h.lists.n[w] > maxHits {
			h.worth[k] = 0
		} else {
			one, two := key.words(x, row)
			for _, j := range h.lists.columns[w][:h.lists.n[w]] {
				if a, b := key.words(y, int(j)); a == one && b == two {
					if d := int(j) - row; d < int(m.lo) || d > int(m.hi) {
						h.hits = append(h.hits, bucket(d, lo, hi))
					}
				}
			}
		}
		// Give up early or not at all: the first windows get an eighth more than their share.
		if h.hitEnd[k+1] = int32(len(h.hits)); len(h.hits)*len(marks) > most*(k+1+len(marks)/8) {
			return false
		}
	}
	return true
}

// windowsAtOnce lists are walked by turns. In a wide band each step along a list misses
// the cache, and a processor can wait for about this many misses together.
const windowsAtOnce = 32

// windowLists collects, for some windows, the columns in the band that have their hash.
type windowLists struct {
	// n counts the columns of each, but stops at one more than maxHits.
	n       [windowsAtOnce]int32
	columns [windowsAtOnce][maxHits + 1]int32
	// next is where each walk has got to, and it ends below least.
	next, least [windowsAtOnce]int32
}

// start begins the w-th list, for the columns from least to most, given its entry of latest.
func (l *windowLists) start(w int, head int32, earlier []int32, least, most int) {
	j := head - 1
	for j >= 0 && int(j) > most { // indexed for a later window
		j = earlier[int(j)&(len(earlier)-1)] - 1
	}
	l.n[w], l.next[w], l.least[w] = 0, j, int32(max(0, least))
}

// walk completes the first count lists.
func (l *windowLists) walk(count int, earlier []int32) {
	var memory [windowsAtOnce]uint8
	unfinished := memory[:count]
	for w := range unfinished {
		unfinished[w] = uint8(w)
	}
	for n := int32(0); len(unfinished) > 0 && n <= maxHits; n++ {
		kept := 0
		for _, w := range unfinished {
			if unfinished[kept] = w; l.next[w] >= l.least[w] {
				kept++
			}
		}
		// Nothing in this loop waits for what it loads, so the misses overlap.
		unfinished = unfinished[:kept]
		for _, w := range unfinished {
			j := l.next[w]
			l.columns[w][n], l.n[w], l.next[w] = j, n+1, earlier[int(j)&(len(earlier)-1)]-1
		}
	}
}

// windowKey reads and hashes windows of one height.
type windowKey struct {
	masks [2]uint64
	shift uint
}

func newWindowKey(height, hashBits int) windowKey {
	mask := func(bytes int) uint64 { return 1<<(8*max(0, bytes)) - 1 }
	return windowKey{[2]uint64{mask(height), mask(height - 8)}, uint(64 - hashBits)}
}

// words returns the window at a position, after which s must have longestWindow bytes.
func (k *windowKey) words(s []byte, at int) (one, two uint64) {
	p := unsafe.Pointer(unsafe.SliceData(s))
	return load(p, at) & k.masks[0], load(p, at+8) & k.masks[1]
}

// index puts the columns from up to to at the heads of their lists.
func (k *windowKey) index(latest, earlier []int32, y []byte, from, to int) {
	key, wrap := *k, len(earlier)-1
	for j := from; j < to; j++ {
		list := &latest[key.hash(key.words(y, j))]
		earlier[j&wrap], *list = *list, int32(j+1)
	}
}

func (k *windowKey) hash(one, two uint64) uint64 {
	return (one*0x9E3779B97F4A7C15 + two*0xC2B2AE3D27D4EB4F) >> (k.shift & 63)
}

// bucket returns that of diagonal d, or of the nearest in the band lo to hi.
// Bucket 0 stays empty, so that each has a neighbour on both sides.
func bucket(d, lo, hi int) int32 {
	return int32(uint(min(max(d, lo), hi)-lo)/bucketDiagonals + 1)
}

// settle sweeps down the windows, or up them, and clears h.settled where a detour
// may have paid less than the guide. A detour's saving is the worth of all
// windows so far, less what it and the guide before it have paid at the least.
// jump is the least cost of passing over a bucket.
//
// Under affine costs a detour must pay margin more than the guide. It does once
// it is no better than the guide, and then crosses windows of that worth that
// have no hits, and where the guide pays nothing.
func (h *chain) settle(marks []mark, lo, hi int, jump, margin int64, upward bool) {
	windows, total := len(marks)-1, marks[len(marks)-1].after
	h.savings, h.best = resize(h.savings, int(bucket(hi, lo, hi))+2), resize(h.best, windows+1)
	savings := h.savings
	for b := range savings {
		savings[b] = -Inf
	}
	h.best[0] = 0
	window := func(t int) int { // the t-th of the sweep
		if upward {
			return windows - 1 - t
		}
		return t
	}
	var worthSoFar, recent int64 // recent is the worth of the windows from the old-th on
	overpaid := int64(-1)        // by every detour that the guide pays for, if not negative
	for t, old := 0, 0; t < windows; t++ {
		k := window(t)
		paidAtStart, paidAtEnd, end := marks[k].before, marks[k+1].after, k+1
		if upward {
			paidAtStart, paidAtEnd, end = total-marks[k+1].after, total-marks[k].before, k
		}
		worth, best := h.worth[k], h.best[t]

		// Savings rise by at most a window's worth in each. So a detour that comes
		// from a far bucket, and pays for the jump, does no better than the best
		// of all did as many windows ago as the jump is worth.
		for ; recent > jump; old++ {
			recent -= h.worth[window(old)]
		}
		before, far := best, h.best[old]
		for _, b := range h.hits[h.hitEnd[k]:h.hitEnd[k+1]] {
			// A neighbour may have taken a hit in this window already, hence the cap.
			near := savings[b-1:][:3]
			near[1] = max(near[1], worth+min(before, max(far, near[0], near[1], near[2])))
			best = max(best, near[1])
		}

		// A detour that starts inside the window pays nothing for it.
		worthSoFar, recent = worthSoFar+worth, recent+worth
		fresh := worthSoFar - paidAtStart
		for b, last := bucket(int(marks[k].lo), lo, hi), bucket(int(marks[k].hi), lo, hi); b <= last; b++ {
			savings[b] = max(savings[b], fresh)
		}
		h.best[t+1] = max(best, fresh)
		switch {
		case worthSoFar-h.best[t+1] < paidAtEnd:
			overpaid = -1
		case overpaid < 0 || h.hitEnd[k] < h.hitEnd[k+1]:
			overpaid = 0
		default:
			overpaid += worth
		}
		h.settled[end] = h.settled[end] && overpaid >= margin
	}
}

package align

import (
	"encoding/binary"
	"math"
	"slices"
)

// When the fewest edits are too many to find, the guide is made greedily, in time
// linear in the edits. Narrow waves follow the alignment, a hop at a time. Where
// they lose it, a seed, which is an exact match further on, finds it again, and
// bit vectors bridge what lies between. The guide need not be optimal: a poor one
// makes a larger kernel, never a wrong one.
//
// Progress is counted in symbols of both sides.

const (
	// lostRate is the progress for each edit below which waves are taken to be in
	// unrelated text. There they make about 3 in prose, and 4 in DNA.
	lostRate = 5
	// maxLag is how far a diagonal may fall behind the best before a hop drops it.
	maxLag = 48
	// lostScore is how far a hop's progress may fall short of lostRate before it gives up.
	lostScore = 48
	// hopCells limits the waves that one hop keeps, so that they stay in the cache.
	hopCells = 8192
	// seedSamples is how many places in x one round of the search for a seed tries.
	seedSamples = 256
	// seedBytes is the length of a seed: 12 letters, or 3 words.
	seedBytes = 12
	// maxBridge is the longest side of a gap that bit vectors align.
	maxBridge = 1 << 13
)

// hopBudget counts the cells that hops have filled. If it has a limit, the guide is
// given up past that.
type hopBudget struct{ spent, limit int }

func (b *hopBudget) overdrawn() bool { return b.limit > 0 && b.spent > b.limit }

// guideWithin is [greedyGuide], unless that takes more than about so many cells.
func guideWithin[S Symbol](a *Aligner, x, y []S, cells int) bool {
	a.hops = hopBudget{limit: cells}
	defer func() { a.hops.limit = 0 }()
	greedyGuide(a, x, y)
	return !a.hops.overdrawn()
}

// greedyGuide makes the guide in a.runs.
func greedyGuide[S Symbol](a *Aligner, x, y []S) {
	// In repetitive text a wrong diagonal can look right for long, but not after
	// the last difference.
	same := commonSuffix(x, y)
	x, y = x[:len(x)-same], y[:len(y)-same]
	followGreedily(a, x, y, 0)
	if !a.hops.overdrawn() {
		bridge(a, x, y, run{x: len(x), y: len(y), n: same})
	}
}

// followGreedily starts a guide at a column of the first row, and takes it as far as it can.
func followGreedily[S Symbol](a *Aligner, x, y []S, start int) {
	a.Taken.Greedy++
	n, m := len(x), len(y)
	a.runs = append(a.runs[:0], run{y: start})
	a.repeats.reset(raw(x), raw(y))
	// The runs of a huge pair must not fill memory, and no proof can use a guide
	// whose runs are shorter than 5 symbols on average.
	maxRuns := 1024 + min(n/5, 1<<21+n/32)
	// Seeds that lead nowhere raise the doubt, so that unrelated text is soon passed over.
	doubt := 0
	for i, j := 0, start; i < n && j < m && len(a.runs) < maxRuns && !a.hops.overdrawn(); {
		h := hop(a, x, y, i, j, math.MaxInt)
		a.trace(h.edits, h.j-h.i)
		i, j = h.i, h.j
		if doubt += seedBytes / 2; h.score > doubt+lostScore {
			doubt = 0
		}
		if a.reach(i, j); !h.lost {
			continue
		}
		seed, ok := findSeed(a, x, y, i, j, doubt)
		if !ok {
			break
		}
		a.Taken.Resync++
		bridge(a, x, y, seed)
		i, j = seed.x+seed.n, seed.y+seed.n
	}
}

// landing is the best cell that a hop came to.
type landing struct {
	i, j, edits int
	score       int  // the progress, less lostRate for each edit
	lost        bool // going on from there led nowhere
}

// hop runs narrow waves from the cell (i, j) until they arrive, are lost, fill
// their memory or score enough.
func hop[S Symbol](a *Aligner, x, y []S, i, j, enough int) landing {
	// Finding the best diagonal takes as long as a wave, so it is not done for each.
	const look = 4
	w, n, m := &a.waves, len(x), len(y)
	w.cells = 0
	last := firstWave[S](a, i, j)
	row := int(w.rows[last.zero+j-i])
	best := landing{i: row, j: row + j - i, score: 2 * (row - i)}
	for e := 1; best.score < enough; e++ {
		last = nextWave(a, x, y, last, max(last.lo-1, j-n), min(last.hi+1, m-i), true)
		if last.lo <= m-n && m-n <= last.hi && int(w.rows[last.zero+m-n]) == n {
			return landing{i: n, j: m, edits: e, score: n - i + m - j - lostRate*e}
		}
		if e%look != 0 {
			continue
		}
		progress := func(d int) int { return 2*int(w.rows[last.zero+d]) + d - i - j }
		// The first diagonal of those furthest ahead, without a branch: a wave of a hop
		// has fewer than hopCells diagonals.
		top, bias := int64(math.MinInt64), int64(last.lo-i-j+1)*hopCells-1
		for _, row := range w.rows[last.zero+last.lo : last.zero+last.hi+1] {
			top, bias = max(top, 2*hopCells*int64(row)+bias), bias+hopCells-1
		}
		ahead, most := last.lo+hopCells-1-int(top%hopCells), int(top/hopCells)
		score := most - lostRate*e
		if score > best.score {
			row := int(w.rows[last.zero+ahead])
			best = landing{i: row, j: row + ahead, edits: e, score: score}
		}
		if best.lost = score < best.score-lostScore; best.lost || w.cells > hopCells {
			best.lost = best.lost || best.edits == 0
			break
		}
		for progress(last.lo) < most-maxLag {
			last.lo++
		}
		for progress(last.hi) < most-maxLag {
			last.hi--
		}
	}
	a.hops.spent += w.cells
	return best
}

// findSeed looks for a match after the cell (i, j) from which waves get on well,
// the more so the greater the doubt.
// Each round looks twice as far, with its samples of x twice as far apart.
func findSeed[S Symbol](a *Aligner, x, y []S, i, j, doubt int) (run, bool) {
	size := width[S]()
	xs, ys := raw(x[i:]), raw(y[j:])
	var samples [8 * seedSamples]int32 // by hash: a position in xs, plus one
	hash := func(s []byte) uint64 {
		sum := binary.LittleEndian.Uint64(s)*0x9E3779B97F4A7C15 + binary.LittleEndian.Uint64(s[seedBytes-8:])*0xC2B2AE3D27D4EB4F
		return sum >> 32 * uint64(len(samples)) >> 32
	}
	for far := seedSamples / 2; far/2 < max(len(x)-i, len(y)-j); far *= 2 {
		clear(samples[:])
		last := min(far, len(x)-i-seedBytes/size)
		for k := last; k >= 0; k -= last/seedSamples + 1 {
			samples[hash(xs[k*size:])] = int32(k + 1)
		}
		// In repetitive text most matches lead nowhere, and trying them is limited.
		spare := 16 * far
		for at, end := 0, min(far*size, len(ys)-seedBytes); at <= end && spare > 0; at += size {
			k := int(samples[hash(ys[at:])]) - 1
			if k < 0 || [seedBytes]byte(xs[k*size:]) != [seedBytes]byte(ys[at:]) {
				continue
			}
			// A phrase that merely recurs must not draw the guide far off its diagonal.
			si, sj := i+k, j+at/size
			enough := 3*seedBytes/size + doubt + min(abs(k-at/size)/2, 1024)
			if h := hop(a, x, y, si, sj, enough); h.score >= enough || h.i == len(x) && h.j == len(y) {
				back := commonSuffix(x[i:si], y[j:sj])
				return run{x: si - back, y: sj - back, n: back + commonPrefix(x[si:], y[sj:])}, true
			}
			if spare -= a.waves.cells; a.hops.overdrawn() {
				return run{}, false
			}
		}
	}
	return run{}, false
}

// bridge takes the guide on to the run next, with the fewest edits if that is near.
func bridge[S Symbol](a *Aligner, x, y []S, next run) {
	last := a.runs[len(a.runs)-1]
	i, j := last.x+last.n, last.y+last.n
	// Of a block that one side lacks, only the end can have been passed over.
	shorter := min(next.x-i, next.y-j)
	i, j = max(i, next.x-2*shorter), max(j, next.y-2*shorter)
	if longer := max(next.x-i, next.y-j); shorter > few && longer <= maxBridge {
		a.traced, a.pass = a.traced[:0], pass{bound: int64(longer), script: true}
		a.stripes.begin(len(a.Class), next.y-j)
		if stripePass(a, x[i:next.x], y[j:next.y], &a.pass) == nil {
			a.Taken.Bridge++
			r := run{x: i, y: j}
			for _, step := range slices.Backward(a.traced) {
				if r.n = i + step.X - r.x; r.n > 0 {
					a.runs = append(a.runs, r)
				}
				down, right := a.Costs.Extent(step)
				r = run{x: i + step.X + down, y: j + step.Y + right}
			}
			next = run{x: r.x, y: r.y, n: next.x + next.n - r.x}
		}
	}
	a.runs = append(a.runs, next)
}

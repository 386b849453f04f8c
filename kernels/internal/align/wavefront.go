package align

import (
	"math"
	"math/bits"
	"slices"
	"unsafe"

	"github.com/editbeam/editbeam/kernels/internal/simd"
)

// ending says why a search by wavefronts stopped.
type ending int

const (
	arrived  ending = iota // at the last cell, with the fewest edits possible
	exceeded               // no alignment has as few edits as were allowed
	dense                  // a table would be quicker
	foreseen               // it will be, if the edits go on as they began
	tired                  // out of cells
)

// patience says when to give up on wavefronts, whose cost is quadratic in the
// edits. It changes the time taken and never a distance.
type patience struct {
	maxCells int
	// A search is dense once its cells exceed length*(edits+perRow)/perCell,
	// which is a share of what the alternative costs.
	perRow, perCell int
	// keep holds on to every wave, for tracing the guide.
	keep bool
}

var (
	unitPatience  = patience{maxCells: 64 << 20, perRow: 512, perCell: 400}
	shortPatience = patience{maxCells: 500, keep: true}
	guidePatience = patience{maxCells: 1 << 20, perRow: 256, perCell: 64, keep: true}
)

// unreached stands in a wave for a diagonal outside it.
const unreached = math.MinInt32 / 2

// margin is the number of unreached entries on each side of a wave.
const margin = 2

// waves is the state of Landau and Vishkin's algorithm. Wave e holds, for each
// diagonal, the last row that e edits can reach.
type waves struct {
	rows  []int32
	waves []wave
	end   int // of the latest wave in rows
	cells int // computed for this pair
}

// wave says that rows[zero+d] belongs to diagonal d, for lo <= d <= hi.
type wave struct{ zero, lo, hi int }

// fewestEdits returns the unit-cost distance if the ending is arrived, and
// exceeded if that is more than k.
func fewestEdits[S Symbol](a *Aligner, x, y []S, k int, p patience) (int, ending) {
	shift := abs(len(y) - len(x))
	if shift > k {
		return 0, exceeded
	}
	a.Taken.Wavefront++
	a.waves.cells = 0
	a.repeats.reset(raw(x), raw(y))
	// A wave is no wider than the edits allowed beyond the difference in
	// length. Most of a large difference is one block, so try narrow waves first.
	for slack := 12; ; slack *= 4 {
		allowed := k
		if 2*slack < min(shift, k-shift) {
			allowed = shift + slack
		}
		edits, end := spread(a, x, y, allowed, p)
		if end != exceeded || allowed == k {
			a.steps -= int64(a.waves.cells)
			return edits, end
		}
	}
}

// spread runs waves from the first cell towards the last, on the diagonals from
// which that can be reached within k edits in all.
func spread[S Symbol](a *Aligner, x, y []S, k int, p patience) (int, ending) {
	w, n, m := &a.waves, len(x), len(y)
	home, last := m-n, firstWave[S](a, 0, 0)
	for e := 0; ; e++ {
		if last.lo <= home && home <= last.hi && int(w.rows[last.zero+home]) == n {
			return e, arrived
		}
		switch {
		case e == k:
			return e, exceeded
		case w.cells > p.maxCells:
			return e, tired
		case w.cells*p.perCell > (n+256)*(max(e, abs(home))+p.perRow):
			return e, dense
		case e&31 == 31 && p.perCell > 0 && n <= maxForecast && w.forecast(last, e, n+m, k)*p.perCell > 2*(n+256)*(e+p.perRow):
			return e, foreseen
		}
		left := k - e - 1
		last = nextWave(a, x, y, last, max(last.lo-1, home-left, -n), min(last.hi+1, home+left, m), p.keep)
	}
}

// firstWave starts the waves at the cell (i, j).
func firstWave[S Symbol](a *Aligner, i, j int) wave {
	w := &a.waves
	w.rows = append(w.rows[:0], unreached, unreached, int32(i+extend[S](a, i, j)), unreached, unreached)
	w.waves, w.end = append(w.waves[:0], wave{margin - (j - i), j - i, j - i}), len(w.rows)
	return w.waves[0]
}

// nextWave returns the wave after last, on the diagonals lo to hi. Unless keep is
// set, it may take the memory of an earlier one.
func nextWave[S Symbol](a *Aligner, x, y []S, last wave, lo, hi int, keep bool) wave {
	w, size := &a.waves, hi-lo+1
	at := w.end
	if !keep && size+2*margin <= last.zero+last.lo-margin {
		at = 0
	}
	if w.end = at + size + 2*margin; w.end > len(w.rows) {
		w.rows = lengthen(w.rows, w.end-len(w.rows))
	}
	next := wave{at + margin - lo, lo, hi}
	out := w.rows[at:w.end]
	out[0], out[1], out[size+2], out[size+3] = unreached, unreached, unreached, unreached
	advance(a, x, y, w.rows[last.zero+lo-1:][:size+2], out[margin:size+margin], lo)
	if w.cells += size + 4; keep {
		w.waves = append(w.waves, next)
	}
	return next
}

// maxForecast is the longest text for which a forecast may end the waves. A
// wrong one then costs no more than a table of that many rows.
const maxForecast = 1 << 15

// forecast guesses the cells still to come, if the edits go on at the rate of
// the first e. It is 0 if the waves have yet to find the right diagonal.
func (w *waves) forecast(last wave, e, symbols, k int) int {
	done := 1
	for d := last.lo; d <= last.hi; d++ {
		done = max(done, 2*int(w.rows[last.zero+d])+d)
	}
	if done < lostRate*e {
		return 0
	}
	edits := min(k, e*symbols/done)
	return edits*edits/2 - w.cells
}

// advance computes a wave, whose first diagonal is d, from the one before,
// which starts one diagonal further left.
func advance[S Symbol](a *Aligner, x, y []S, before, out []int32, d int) {
	size := width[S]()
	for size == 1 && len(out) >= 8 && simd.Vectors() {
		block := out[:min(64, len(out)&^7)]
		for left := simd.Wave(block, before, raw(x), raw(y), d); left != 0; left &= left - 1 {
			t := bits.TrailingZeros64(left)
			i := int(block[t])
			i -= max(0, i-len(x), i+d+t-len(y))
			block[t] = int32(i + extend[S](a, i, i+d+t))
		}
		before, out, d = before[len(block):], out[len(block):], d+len(block)
	}
	n, m, word := len(x), len(y), 8/size
	px, py := unsafe.Pointer(unsafe.SliceData(x)), unsafe.Pointer(unsafe.SliceData(y))
	left, middle := before[0], before[1]
	before = before[2:][:len(out)]
	for t, right := range before {
		i := int(max(left, max(middle, right)+1))
		left, middle = middle, right
		j := i + d + t
		if i+word > n || j+word > m {
			past := max(0, i-n, j-m)
			i, j = i-past, j-past
		} else if diff := load(px, i*size) ^ load(py, j*size); diff != 0 {
			out[t] = int32(i + bits.TrailingZeros64(diff)/(8*size))
			continue
		}
		out[t] = int32(i + extend[S](a, i, j))
	}
}

// trace appends to a.runs the runs of an alignment that reaches as far as e
// edits can on diagonal d.
func (a *Aligner) trace(e, d int) {
	w, first := &a.waves, len(a.runs)
	i := int(w.rows[w.waves[e].zero+d])
	a.runs = withRoom(a.runs, e)
	for ; e > 0; e-- {
		near := w.rows[w.waves[e-1].zero+d-1:]
		inserted, substituted, deleted := int(near[0]), int(near[1])+1, int(near[2])+1
		if start := max(inserted, substituted, deleted); start < i {
			a.runs = append(a.runs, run{x: start, y: start + d, n: i - start})
			i = start
		}
		switch {
		case substituted >= i:
			i--
		case inserted >= i:
			d--
		default:
			i, d = i-1, d+1
		}
	}
	// Wave 0 is a run that goes on from the one before.
	before := &a.runs[first-1]
	before.n = i - before.x
	slices.Reverse(a.runs[first:])
}

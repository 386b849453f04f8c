package align

import (
	"math/bits"

	"github.com/editbeam/editbeam/kernels/internal/simd"
)

// windows finds lonely windows for the band of diagonals lo to hi.
type windows struct {
	a      *Aligner
	lo, hi int
	hashed bool
}

// stride is how many symbols the window test takes on all diagonals at once,
// before it follows a single diagonal that still matches.
const stride = 16

// lonely returns the length of a short prefix of x[from:to], or suffix if
// backward, that matches y on no diagonal of the band but own; 0 if it finds
// none. It may pass over a mismatch, which only makes the window longer.
func (w *windows) lonely(from, to, own int, backward bool) int {
	if w.hashed {
		return w.a.cutter.grams.lonely(w.a.cutter.x[from:to], backward)
	}
	if from == to || w.a.steps < w.a.allowed-windowSteps {
		return 0
	}
	longest := 1
	for d := w.lo; d <= w.hi; d += 64 {
		if w.hi-d >= 127 {
			if d, longest = w.wide(from, to, own, d, longest, backward); d > w.hi {
				break
			}
		}
		alive := ^uint64(0) >> max(0, d+63-w.hi)
		if d <= own && own < d+64 {
			alive &^= 1 << (own - d)
		}
		n := 0
		for alive != 0 {
			if n == to-from {
				return 0
			}
			take := min(stride, to-from-n)
			at := from + n
			if backward {
				at = to - n - take
			}
			take, alive = w.a.cutter.survive(at, take, d, backward, alive)
			n += take
			w.a.steps -= stride
			if alive != 0 {
				same := w.a.cutter.follow(from, to, n, d+bits.TrailingZeros64(alive), backward)
				n += same
				w.a.steps -= int64(same / 32)
			}
		}
		longest = max(longest, n)
	}
	return longest
}

// wide is the usual case of lonely in a wide band. From diagonal d it takes
// whole groups of 64 that lie within y and match for less than a stride, and
// returns the next diagonal and the longest window so far.
func (w *windows) wide(from, to, own, d, longest int, backward bool) (int, int) {
	t, n := &w.a.cutter, min(stride, to-from)
	if backward {
		from = to - n
	}
	end := min(w.hi+1, len(t.y)-from-n+1)
	if d <= own {
		end = min(end, own)
	}
	if from+d < 0 || end-d < 64 {
		return d, longest
	}
	w.a.Taken.Wide++
	groups, steps := simd.Outlast(t.x[from:from+n], t.y[from+d:], (end-d)/64, backward, min(longest, n))
	w.a.steps -= int64(groups) * stride
	return d + 64*groups, max(longest, steps)
}

// survive tests x[at:at+n] on the 64 diagonals from d.
func (t *cutter) survive(at, n, d int, backward bool, alive uint64) (int, uint64) {
	j := at + d
	if j >= 0 && j+n+63 <= len(t.y) {
		return simd.Survive(t.x[at:at+n], t.y[j:], backward, alive)
	}
	// Outside y there is no match, and for simplicity there are zeros.
	var padded [stride + 63]byte
	if j < len(t.y) && -j < len(padded) {
		copy(padded[max(0, -j):], t.y[max(0, j):])
	}
	return simd.Survive(t.x[at:at+n], padded[:], backward, alive)
}

// follow returns how many more symbols of x[from:to], after the first or last
// n, match on diagonal d.
func (t *cutter) follow(from, to, n, d int, backward bool) int {
	if backward {
		if j := to - n + d; 0 < j && j <= len(t.y) {
			return simd.Suffix(t.x[from:to-n], t.y[:j])
		}
	} else if j := from + n + d; 0 <= j && j < len(t.y) {
		return simd.Prefix(t.x[from+n:to], t.y[j:])
	}
	return 0
}

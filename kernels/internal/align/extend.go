package align

import (
	"bytes"
	"encoding/binary"
	"slices"
	"sort"
	"unsafe"

	"github.com/editbeam/editbeam/kernels/internal/simd"
)

// probe is the number of bytes in which repeats looks for a period, and twice
// the longest period that it finds.
const probe = 512

// repeats keeps match extension linear on periodic text, where many diagonals
// would each read the same long stretch. Once both sides are known to repeat
// the same block, they match until one of them stops.
type repeats struct {
	x, y   []byte
	read   int // bytes matched so far
	xs, ys []stretch
}

// stretch is a maximal periodic part of a text. Stretches overlap by less than
// a probe, so their starts and their ends are in the same order.
type stretch struct{ from, to int }

func (r *repeats) reset(x, y []byte) {
	r.x, r.y, r.read, r.xs, r.ys = x, y, 0, r.xs[:0], r.ys[:0]
}

// extend returns the number of matches that follow the cell (i, j) of the pair
// that a.repeats was reset to.
func extend[S Symbol](a *Aligner, i, j int) int {
	r, size := &a.repeats, width[S]()
	i, j = i*size, j*size
	if r.read <= len(r.x) { // the usual case: no byte has been read twice
		n := simd.Prefix(r.x[i:], r.y[j:])
		r.read += n
		return n / size
	}
	start := i
	for chunk := probe; ; chunk *= 2 {
		n := simd.Prefix(r.x[i:min(i+chunk, len(r.x))], r.y[j:])
		if i, j = i+n, j+n; n < chunk {
			return (i - start) / size
		}
		if n = periodic(r.x, &r.xs, i); n > 0 {
			n = min(n, periodic(r.y, &r.ys, j))
			i, j = i+n, j+n
			a.Taken.Jump++
		}
	}
}

// periodic returns for how many bytes s keeps, after position at, the period
// of the probe that ends there; 0 if that has none.
func periodic(s []byte, known *[]stretch, at int) int {
	k := sort.Search(len(*known), func(k int) bool { return (*known)[k].to >= at })
	if k < len(*known) && (*known)[k].from <= at-probe {
		return (*known)[k].to - at
	}
	const head = 16
	window := s[at-probe : at]
	for p := 1; p <= probe/2; p++ {
		skip := bytes.Index(window[p:probe/2+head], window[:head])
		if skip < 0 {
			break
		}
		if p += skip; bytes.Equal(window[p:], window[:probe-p]) {
			found := stretch{at - p - simd.Suffix(s[:at], s[:at-p]), at + simd.Prefix(s[at:], s[at-p:])}
			*known = slices.Insert(*known, k, found)
			return found.to - at
		}
	}
	return 0
}

// load reads the eight bytes at offset, which the caller has checked.
func load(p unsafe.Pointer, offset int) uint64 {
	return binary.LittleEndian.Uint64((*[8]byte)(unsafe.Add(p, offset))[:])
}

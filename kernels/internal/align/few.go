package align

import (
	"math/bits"
	"unsafe"
)

// few is the most edits that fewEdits looks for.
const few = 6

// fewEdits is the wavefront without its bookkeeping, for the usual short pair.
// The first symbols must differ, and the last. It returns the unit-cost
// distance, or more than k if that is, for len(y)-len(x) from 0 to k <= few.
func fewEdits[S Symbol](x, y []S, k int) int {
	size := width[S]()
	n, m, word := len(x), len(y), 8/size
	px, py := unsafe.Pointer(unsafe.SliceData(x)), unsafe.Pointer(unsafe.SliceData(y))
	const zero, none = few + 1, -few - 2
	rows := [16]int32{none, none, none, none, none, none, none, 0, none, none, none, none, none, none, none, none}
	home := m - n
	for e := 1; e <= k; e++ {
		// As the last symbols differ, an edit ends the alignment.
		near := rows[zero+home-1:][:3]
		if int(max(near[0], max(near[1], near[2])+1)) >= n {
			return e
		}
		lo, hi := max(-e, home-(k-e)), min(e, home+(k-e))
		left := rows[(zero+lo-1)&15]
		for d := lo; d <= hi; d++ {
			middle := rows[(zero+d)&15]
			i := int(max(left, max(middle, rows[(zero+d+1)&15])+1))
			left = middle
			if end := min(n, m-d); i+word > end {
				for i = min(i, end); i < end && x[i] == y[i+d]; {
					i++
				}
			} else if diff := load(px, i*size) ^ load(py, (i+d)*size); diff != 0 {
				i += bits.TrailingZeros64(diff) / (8 * size)
			} else {
				i += commonPrefix(x[i:], y[i+d:])
			}
			rows[(zero+d)&15] = int32(i)
		}
	}
	return k + 1
}

//go:build !amd64 || purego

package simd

func transposeAVX2(out *uint8, steps int, codes *byte, start, end *uint32) {
	panic(absent)
}

func translateAVX2(out, in *Vector, n int, table *uint8, first uint8) {
	panic(absent)
}

func flatGainsAVX2(gains *uint8, stride int, x, y *uint8, n int, match, other uint8) {
	panic(absent)
}

func tableGainsAVX2(gains *uint8, stride int, x, y *uint8, n int, table *[16]uint8) {
	panic(absent)
}

func sweepAVX2(rises *Vector, n int, gains *Vector, stride int, rows *uint8, steps, lo, hi int) {
	panic(absent)
}

func matchBitsAVX2(out, y *uint8, n int, code uint8) {
	panic(absent)
}

func sweepBitsAVX2(rises *Vector, n int, matches *Vector, stride int, rows *uint8, steps, lo, hi int, sums *[16]uint8) {
	panic(absent)
}

func sweepRowAVX2(rises, gains, row, above *uint8, n int) {
	panic(absent)
}

func raiseGainsAVX2(gains, near, far *uint8, n int, x, from *uint8, nFrom int, y, to *uint8, nTo int, gain uint8) {
	panic(absent)
}

func drainAVX2(sums *uint16, rises *uint8, n int) {
	panic(absent)
}

func transposeAVX512(out *Vector, steps int, codes *byte, start, end *[Lanes]uint32) {
	panic(absent)
}

func translateAVX512(out, in *Vector, n int, table *[256]uint8, blocks uint16) {
	panic(absent)
}

func flatGainsAVX512(gains *Vector, stride int, x *[SweepRows]Vector, y *Vector, n int, match, other uint8) {
	panic(absent)
}

func tableGainsAVX512(gains *Vector, stride int, x *[SweepRows]Vector, y *Vector, n int, table *[16]uint8) {
	panic(absent)
}

func sweepAVX512(rises *Vector, n int, gains *Vector, stride int, rows *uint8, steps, lo, hi int) {
	panic(absent)
}

func matchBitsAVX512(out, y *Vector, n int, code uint8) {
	panic(absent)
}

func sweepBitsAVX512(rises *Vector, n int, matches *Vector, stride int, rows *uint8, steps, lo, hi int, sums *[16]uint8) {
	panic(absent)
}

func sweepRowAVX512(rises, gains, row, above *Vector, n int) {
	panic(absent)
}

func raiseGainsAVX512(gains, near, far *Vector, n int, x, from *Vector, nFrom int, y, to *Vector, nTo int, gain uint8) {
	panic(absent)
}

func drainAVX512(sums *[Lanes]uint16, rises *Vector, n int) {
	panic(absent)
}

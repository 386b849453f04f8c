//go:build !purego

package simd

//go:noescape
func scatterAVX2(cells *[4]*[8]uint64, weight, head uint64, data *[44]byte)

//go:noescape
func leastOfFourAVX2(dst, a, b, c, d *uint32, n int)

//go:noescape
func markDipsAVX2(marks *byte, before, s, after *uint32, n int)

//go:noescape
func widenAVX2(dst *uint64, src *byte, n int)

//go:noescape
func narrowAVX2(dst *byte, codes *uint64, n int) bool

//go:noescape
func gramsAVX2(grams, mixed *uint32, codes *uint64, n int, key uint64)

//go:noescape
func rollAVX2(hashes, entering, leaving *uint32, n int, base, power uint32)

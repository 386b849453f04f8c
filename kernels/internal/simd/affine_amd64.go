//go:build !purego

package simd

// In these, open fills 32 bits with lanes, and so does the result.

//go:noescape
func affineRow16AVX2(row, deleting, gain *uint16, size int, open uint32) uint32

//go:noescape
func affineRow32AVX2(row, deleting, gain *uint32, size int, open uint32) uint32

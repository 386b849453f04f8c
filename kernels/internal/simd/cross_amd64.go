//go:build !purego

package simd

//go:noescape
func crossAVX2(best, column *PerWindow, rows int, gains *PerWindow, offsets *uint32, steps int, ins int8)

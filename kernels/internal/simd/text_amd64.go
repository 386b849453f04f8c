//go:build !purego

package simd

//go:noescape
func runesAVX2(s *byte, n int, faults *[3][16]uint8) (runes int, valid bool)

//go:noescape
func blanksAVX2(out *Blanks, s *byte, blocks int)

//go:noescape
func threesAVX2(out *uint16, s *byte, n int) bool

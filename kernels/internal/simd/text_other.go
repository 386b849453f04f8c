//go:build !amd64 || purego

package simd

func runesAVX2(s *byte, n int, faults *[3][16]uint8) (runes int, valid bool) {
	panic(absent)
}

func blanksAVX2(out *Blanks, s *byte, blocks int) {
	panic(absent)
}

func threesAVX2(out *uint16, s *byte, n int) bool {
	panic(absent)
}

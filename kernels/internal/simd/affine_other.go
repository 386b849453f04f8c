//go:build !amd64 || purego

package simd

func affineRow16AVX2(_, _, _ *uint16, _ int, _ uint32) uint32 {
	panic(absent)
}

func affineRow32AVX2(_, _, _ *uint32, _ int, _ uint32) uint32 {
	panic(absent)
}

//go:build !amd64 || purego

package simd

func crossAVX2(_, _ *PerWindow, _ int, _ *PerWindow, _ *uint32, _ int, _ int8) {
	panic(absent)
}

//go:build !amd64 || purego

package simd

func waveAVX2(_, _ *int32, _ int, _, _ *byte, _, _, _ int) uint64 {
	panic(absent)
}

func outlastAVX2(_, _ *byte, _, _, _, _ int) (done, steps int) {
	panic(absent)
}

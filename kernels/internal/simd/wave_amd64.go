//go:build !purego

package simd

//go:noescape
func waveAVX2(out, before *int32, n int, x, y *byte, lastX, lastY, d int) uint64

//go:noescape
func outlastAVX2(x, y *byte, n, stride, groups, least int) (done, steps int)

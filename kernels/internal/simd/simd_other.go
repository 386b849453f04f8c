//go:build !amd64 || purego

package simd

const best = Go

// The level never rises above Go in this build, so nothing calls these.
const absent = "simd: no assembly in this build"

func prefixAVX2(a, b *byte, n int) int {
	panic(absent)
}

func prefixAVX512(a, b *byte, n int) int {
	panic(absent)
}

func suffixAVX2(a, b *byte, n int) int {
	panic(absent)
}

func asciiAVX2(s *byte, n int) int {
	panic(absent)
}

func sumAVX2(s *byte, n int, table *[256]byte) int64 {
	panic(absent)
}

func sumAVX512(s *byte, n int, table *[256]byte) int64 {
	panic(absent)
}

func surviveAVX2(x, y *byte, n, stride int, alive uint64) (steps int, left uint64) {
	panic(absent)
}

func surviveAVX512(x, y *byte, n, stride int, alive uint64) (steps int, left uint64) {
	panic(absent)
}

func row16AVX2(row, gain *uint16, size int) {
	panic(absent)
}

func row16AVX512(row, gain *uint16, size int) {
	panic(absent)
}

func row32AVX2(row, gain *uint32, size int) {
	panic(absent)
}

func row32AVX512(row, gain *uint32, size int) {
	panic(absent)
}

func stripeAVX2(eq *uint64, y *uint32, in, out *Delta, steps int, bottom *Match) {
	panic(absent)
}

func stripePairAVX2(eq *uint64, y *uint32, in, out *Delta, steps int, bottom *Match) {
	panic(absent)
}

func stripeAVX512(eq *uint64, y *uint32, in, out *Delta, steps int, bottom *Match) {
	panic(absent)
}

func lookupAVX2(out *uint16, s *byte, n int, table *[256]byte) {
	panic(absent)
}

func lookupAVX512(out *uint16, s *byte, n int, table *[256]byte) {
	panic(absent)
}

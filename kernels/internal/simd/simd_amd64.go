//go:build !purego

package simd

import "golang.org/x/sys/cpu"

var best = func() Level {
	switch {
	case !cpu.X86.HasAVX2:
		return Go
	case cpu.X86.HasAVX512F && cpu.X86.HasAVX512BW && cpu.X86.HasAVX512VBMI:
		return AVX512
	}
	return AVX2
}()

//go:noescape
func prefixAVX2(a, b *byte, n int) int

//go:noescape
func prefixAVX512(a, b *byte, n int) int

//go:noescape
func suffixAVX2(a, b *byte, n int) int

//go:noescape
func asciiAVX2(s *byte, n int) int

//go:noescape
func sumAVX2(s *byte, n int, table *[256]byte) int64

//go:noescape
func sumAVX512(s *byte, n int, table *[256]byte) int64

//go:noescape
func surviveAVX2(x, y *byte, n, stride int, alive uint64) (steps int, left uint64)

//go:noescape
func surviveAVX512(x, y *byte, n, stride int, alive uint64) (steps int, left uint64)

//go:noescape
func row16AVX2(row, gain *uint16, size int)

//go:noescape
func row16AVX512(row, gain *uint16, size int)

//go:noescape
func row32AVX2(row, gain *uint32, size int)

//go:noescape
func row32AVX512(row, gain *uint32, size int)

//go:noescape
func stripeAVX2(eq *uint64, y *uint32, in, out *Delta, steps int, bottom *Match)

//go:noescape
func stripePairAVX2(eq *uint64, y *uint32, in, out *Delta, steps int, bottom *Match)

//go:noescape
func stripeAVX512(eq *uint64, y *uint32, in, out *Delta, steps int, bottom *Match)

//go:noescape
func lookupAVX2(out *uint16, s *byte, n int, table *[256]byte)

//go:noescape
func lookupAVX512(out *uint16, s *byte, n int, table *[256]byte)

//go:build !amd64 || purego

package simd

func scatterAVX2(cells *[4]*[8]uint64, weight, head uint64, data *[44]byte) { panic(absent) }

func leastOfFourAVX2(dst, a, b, c, d *uint32, n int) { panic(absent) }

func markDipsAVX2(marks *byte, before, s, after *uint32, n int) { panic(absent) }

func widenAVX2(dst *uint64, src *byte, n int) { panic(absent) }

func narrowAVX2(dst *byte, codes *uint64, n int) bool { panic(absent) }

func gramsAVX2(grams, mixed *uint32, codes *uint64, n int, key uint64) { panic(absent) }

func rollAVX2(hashes, entering, leaving *uint32, n int, base, power uint32) { panic(absent) }

package simd

// GramLength is the number of symbols that a value of [Grams] depends on.
const GramLength = 8

// Widen copies src[:len(dst)] into dst.
func Widen(dst []uint64, src []byte) {
	src = src[:len(dst)]
	done := 0
	if level >= AVX2 && len(dst) >= 16 {
		done = len(dst) &^ 15
		widenAVX2(&dst[0], &src[0], done)
	}
	for i := done; i < len(dst); i++ {
		dst[i] = uint64(src[i])
	}
}

// Narrow reports whether every code is below 128, and if so has copied them into
// dst, which must be long enough.
func Narrow(dst []byte, codes []uint64) bool {
	dst = dst[:len(codes)]
	if level >= AVX2 && len(codes) >= 16 {
		return narrowAVX2(&dst[0], &codes[0], len(codes))
	}
	for i, code := range codes {
		if code >= 128 {
			return false
		}
		dst[i] = byte(code)
	}
	return true
}

// Grams hashes each code to 32 bits in mixed[GramLength+i], and sets grams[i] to
// the sum of the last GramLength of those, each shifted left by 4 bits for each
// step back. The start of mixed is for the codes before these.
func Grams(grams, mixed []uint32, codes []uint64, key uint64) {
	grams, mixed = grams[:len(codes)], mixed[:GramLength+len(codes)]
	done := 0
	if level >= AVX2 && len(codes) >= 8 {
		done = len(codes) &^ 7
		gramsAVX2(&grams[0], &mixed[GramLength], &codes[0], done, key)
	}
	gram := uint32(0)
	for _, m := range mixed[done:][:GramLength] {
		gram = gram<<4 + m
	}
	for i := done; i < len(codes); i++ {
		sum := codes[i]&(1<<32-1)*(key&(1<<32-1)) + codes[i]>>32*(key>>32)
		m := uint32(sum) ^ uint32(sum>>16) ^ uint32(sum>>32)
		gram = gram<<4 + m
		mixed[GramLength+i], grams[i] = m, gram
	}
}

// Roll sets hashes[i], for i from window on, to a polynomial in base of every
// eighth gram of the window that ends at i. The hashes before those are given.
// window is a positive multiple of 8, and power is base to an eighth of it.
func Roll(hashes, grams []uint32, window int, base, power uint32) {
	grams = grams[:len(hashes)]
	done := window
	if n := (len(hashes) - window) &^ 7; level >= AVX2 && n > 0 {
		rollAVX2(&hashes[window], &grams[window], &grams[0], n, base, power)
		done += n
	}
	for i := done; i < len(hashes); i++ {
		hashes[i] = (hashes[i-8] + grams[i] - grams[i-window]*power) * base
	}
}

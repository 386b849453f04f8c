// Package near finds the pairs of strings that are within a few unit edits of
// each other, without looking at every pair.
//
// The strings are the images that package kernels/join makes of values. A
// [Router] gives each some keys, and a [Joiner] finds the pairs among the
// strings that share a key, so the work can be spread over any number of
// machines. The length of its longer string decides which route a pair takes:
//
//	segments  short, at most three edits   one of k+1 segments occurs nearly in place
//	grams     long beside the edits        one of k+1 rare, disjoint grams occurs
//	tiles     all others                   every tile of rows meets every other
//
// Where two tiles meet, in a cell, a [Brute] may compare all their pairs instead.
//
// A [Plan] holds what was learnt from a sample. Any plan gives the same pairs:
// a poor one is only slower. The proofs are in docs/algorithms/join.md.
package near

import "sort"

// MaxLength is more than the length of any string.
const MaxLength = 1<<31 - 1

// Limits says how far apart two strings may be, given the length of the longer.
// Edits, Gaps and length-Gaps never fall as the length grows, and
// Gaps <= Edits <= length.
type Limits interface {
	// Edits is the most insertions, deletions, substitutions and swaps.
	Edits(length int) int
	// Gaps is the most insertions and deletions.
	Gaps(length int) int
	// Swaps reports whether exchanging two neighbours is one edit.
	Swaps() bool
}

// reach returns the length of the longest string that may be near one of length n.
func reach(l Limits, n int) int {
	return n + sort.Search(MaxLength-n, func(extra int) bool { return extra+1 > l.Gaps(n+extra+1) })
}

// base is the base of polynomial hashes, and mix spreads one over all bits.
const base = 0x9E3779B97F4A7C15

func mix(h uint64) uint64 {
	h = (h ^ h>>32) * 0xD6E8FEB86659FD93
	return (h ^ h>>32) * 0xD6E8FEB86659FD93
}

func extend(h uint64, s []uint32) uint64 {
	const base2 = base * base % (1 << 64)
	const base3, base4 = base2 * base % (1 << 64), base2 * base2 % (1 << 64)
	for ; len(s) >= 4; s = s[4:] {
		h = h*base4 + (uint64(s[0])*base3 + uint64(s[1])*base2 + uint64(s[2])*base + uint64(s[3]))
	}
	for _, symbol := range s {
		h = h*base + uint64(symbol)
	}
	return h
}

// power returns the weight in a hash of a symbol that n others follow.
func power(n int) uint64 {
	p := uint64(1)
	for range n {
		p *= base
	}
	return p
}

// appendGrams appends the hash of each stretch of q symbols.
func appendGrams(hashes []uint64, s []uint32, q int) []uint64 {
	if len(s) < q {
		return hashes
	}
	h, first := extend(0, s[:q-1]), power(q-1)
	for i, symbol := range s[q-1:] {
		h = h*base + uint64(symbol)
		hashes = append(hashes, mix(h))
		h -= first * uint64(s[i])
	}
	return hashes
}

// resize returns s with length n and any contents.
func resize[T any](s []T, n int) []T {
	if n <= cap(s) {
		return s[:n]
	}
	return make([]T, n, n+n/4)
}

func abs(n int) int { return max(n, -n) }

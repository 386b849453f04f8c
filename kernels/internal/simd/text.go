package simd

import "unicode/utf8"

// Runes returns the number of code points in s, if it is valid UTF-8.
func Runes(s []byte) (n int, valid bool) {
	if whole := len(s) &^ 63; level > Go && whole > 0 {
		if n, valid = runesAVX2(&s[0], whole, &utf8Faults); !valid {
			return 0, false
		}
		// The last code point of the blocks may be cut short, so it is read again.
		last := whole - 1
		for !utf8.RuneStart(s[last]) {
			last--
		}
		n, s = n-1, s[last:]
	}
	if !utf8.Valid(s) {
		return 0, false
	}
	for _, c := range s {
		if utf8.RuneStart(c) {
			n++
		}
	}
	return n, true
}

// utf8Faults serves the test of Keiser and Lemire, "Validating UTF-8 in less than
// one instruction per byte". Each bit is a fault of two neighbouring bytes. The
// tables say which faults are possible given the high half of the first byte, its
// low half, and the high half of the second; a fault that is in all three is real.
var utf8Faults = func() (tables [3][16]uint8) {
	const ascii, follower, leader, all = 0x00FF, 0x0F00, 0xF000, 0xFFFF // sets of half bytes
	for bit, halves := range [8][3]uint16{
		{leader, all, ascii | leader}, // cut short
		{ascii, all, follower},        // a stray follower
		{1 << 0xC, 0x0003, follower},  // two bytes where one would do
		{1 << 0xE, 1 << 0x0, 0x0300},  // three where two would
		{1 << 0xE, 1 << 0xD, 0x0C00},  // a surrogate
		{1 << 0xF, 0xFFF0, 0x0E00},    // past U+10FFFF
		{1 << 0xF, 0xFFE1, 0x0100},    // that, or four where three would do
		{follower, all, follower},     // right only in the third and fourth byte of a code point
	} {
		for table, set := range halves {
			for half := range 16 {
				tables[table][half] |= uint8(set>>half&1) << bit
			}
		}
	}
	return tables
}()

const (
	// FewestThrees is the fewest code points that [Threes] takes. They fill 16 bytes.
	FewestThrees = 6
	// SpareThrees is the number of entries that it may overwrite past the last code point.
	SpareThrees = 3
)

// Threes decodes n code points of three bytes each, as those of Chinese are, from s to
// out. It reports false if s starts with anything else.
func Threes(out []uint16, s []byte, n int) bool {
	_, _, _ = out[n+SpareThrees-1], s[3*n-1], s[3*(n-FewestThrees)]
	if level > Go {
		return threesAVX2(&out[0], &s[0], n)
	}
	for i := range n {
		r, size := utf8.DecodeRune(s[3*i:])
		if size != 3 {
			return false
		}
		out[i] = uint16(r)
	}
	return true
}

// Blanks describes 64 bytes, with one bit for each.
type Blanks struct {
	// ASCII marks ASCII white space.
	ASCII uint64
	// Maybe marks where other white space may start.
	Maybe uint64
}

// FindBlanks describes the first 64*len(out) bytes of s, of which the last block
// may be short. It marks the bytes past the end as ASCII white space.
func FindBlanks(out []Blanks, s []byte) {
	done := 0
	if level > Go && len(s) > 64 {
		done = min(len(out), (len(s)-1)/64) // a block needs the byte after it
		blanksAVX2(&out[0], &s[0], done)
	}
	for k := done; k < len(out); k++ {
		rest := s[64*k:]
		n := min(len(rest), 64)
		b := Blanks{ASCII: ^uint64(0) << n}
		for i, c := range rest[:n] {
			if c == ' ' || c-'\t' < 5 {
				b.ASCII |= 1 << i
			} else if c >= 0xC2 && i+1 < len(rest) {
				if two := uint16(c)<<8 | uint16(rest[i+1]); c == 0xC2 || two == 0xE19A || two == 0xE280 || two == 0xE281 || two == 0xE380 {
					b.Maybe |= 1 << i
				}
			}
		}
		out[k] = b
	}
}

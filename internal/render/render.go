// Package render writes text and numbers for people to read.
package render

import (
	"fmt"
	"strconv"
	"unicode/utf8"
)

// IsUnsafe reports whether a terminal would obey r, or reorder text for it.
func IsUnsafe(r rune) bool {
	return r < ' ' || r >= 0x7f && r <= 0x9f || r >= 0x2028 && r <= 0x202e || r >= 0x2066 && r <= 0x2069
}

// AppendSafe appends text with escapes for what a terminal would not just show.
// A byte that is not valid UTF-8 becomes \xNN.
func AppendSafe(dst, text []byte) []byte {
	for len(text) > 0 {
		r, n := utf8.DecodeRune(text)
		switch {
		case r == utf8.RuneError && n == 1:
			dst = fmt.Appendf(dst, `\x%02x`, text[0])
		case IsUnsafe(r):
			quoted := strconv.QuoteRuneToASCII(r)
			dst = append(dst, quoted[1:len(quoted)-1]...)
		default:
			dst = append(dst, text[:n]...)
		}
		text = text[n:]
	}
	return dst
}

// Safe is [AppendSafe] for a string.
func Safe(text string) string { return string(AppendSafe(nil, []byte(text))) }

// Thousands writes a number with commas between its groups of digits.
func Thousands(n int64) string {
	digits := strconv.FormatInt(n, 10)
	for at := len(digits) - 3; at > 0 && digits[at-1] != '-'; at -= 3 {
		digits = digits[:at] + "," + digits[at:]
	}
	return digits
}

// ReportMark is near the start of every report, so that one can be told from other files.
const ReportMark = `<meta name="generator" content="editbeam report">`

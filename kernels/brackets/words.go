package brackets

import (
	"encoding/binary"
	"math/bits"
	"unsafe"
)

// bytesOf views a text as bytes, which must not be changed.
func bytesOf(text string) []byte { return unsafe.Slice(unsafe.StringData(text), len(text)) }

const ones = 0x0101010101010101

func word(text string, i int) uint64 {
	return binary.LittleEndian.Uint64(bytesOf(text)[i:])
}

// belowBytes marks the top bit of the first byte of w that is below c, and
// perhaps of later bytes.
func belowBytes(w uint64, c byte) uint64 { return (w - ones*uint64(c)) &^ w & (ones * 0x80) }

// unplain marks the first quote, backslash or control character. Flipping one
// bit makes the quote a space, and leaves control characters what they are.
func unplain(w uint64) uint64 { return belowBytes(w^ones*0x02, ' '+1) | belowBytes(w^ones*'\\', 1) }

// plainEnd returns the offset of the next quote, backslash or control
// character, or one at or past the end.
func plainEnd(text string, i int) int {
	for ; i+8 <= len(text); i += 8 {
		if marks := unplain(word(text, i)); marks != 0 {
			return i + bits.TrailingZeros64(marks)/8
		}
	}
	for i < len(text) && text[i] != '"' && text[i] != '\\' && text[i] >= ' ' {
		i++
	}
	return i
}

// codePoints counts the bytes that do not continue a character. It is quick on
// the long lines of minified text.
func codePoints(text string) int {
	n, rest := len(text), bytesOf(text)
	for ; len(rest) >= 8; rest = rest[8:] {
		w := binary.LittleEndian.Uint64(rest)
		n -= bits.OnesCount64(w &^ (w << 1) & (ones * 0x80))
	}
	for _, c := range rest {
		if c&0xC0 == 0x80 {
			n--
		}
	}
	return n
}

// Package jsonscan finds where the tokens of JSON end, eight bytes at a time.
package jsonscan

import (
	"encoding/binary"
	"math/bits"
	"strings"
	"unsafe"
)

// Bytes views a text as bytes, which must not be changed.
func Bytes(text string) []byte { return unsafe.Slice(unsafe.StringData(text), len(text)) }

// Ones has the lowest bit of each byte set.
const Ones = 0x0101010101010101

// HexDigits are the digits of an escape.
const HexDigits = "0123456789abcdefABCDEF"

// Word returns the eight bytes at an offset.
func Word(text string, i int) uint64 {
	return binary.LittleEndian.Uint64(Bytes(text)[i:])
}

// belowBytes marks the top bit of the first byte of w that is below c, and
// perhaps of later bytes.
func belowBytes(w uint64, c byte) uint64 { return (w - Ones*uint64(c)) &^ w & (Ones * 0x80) }

// Unplain marks the first quote, backslash or control character. Flipping one
// bit makes the quote a space, and leaves control characters what they are.
func Unplain(w uint64) uint64 { return belowBytes(w^Ones*0x02, ' '+1) | belowBytes(w^Ones*'\\', 1) }

// PlainEnd returns the offset of the next quote, backslash or control
// character, or one at or past the end.
func PlainEnd(text string, i int) int {
	for ; i+8 <= len(text); i += 8 {
		if marks := Unplain(Word(text, i)); marks != 0 {
			return i + bits.TrailingZeros64(marks)/8
		}
	}
	for i < len(text) && text[i] != '"' && text[i] != '\\' && text[i] >= ' ' {
		i++
	}
	return i
}

// BlankEnd returns the offset after the white space at an offset.
func BlankEnd(text string, i int) int {
	for i < len(text) && (text[i] == ' ' || text[i] == '\n' || text[i] == '\t' || text[i] == '\r') {
		if i++; i+8 <= len(text) {
			i += bits.TrailingZeros64(Word(text, i)^Ones*' ') / 8
		}
	}
	return i
}

// StringEnd returns the offset of the closing quote from an offset in a string,
// or 0 if the string is not valid.
func StringEnd(text string, i int) int {
	for i = PlainEnd(text, i); i < len(text) && text[i] != '"'; i = PlainEnd(text, i) {
		switch rest := text[i:]; {
		case len(rest) < 2 || rest[0] != '\\':
			return 0
		case strings.IndexByte(`"\/bfnrt`, rest[1]) >= 0:
			i += 2
		case rest[1] == 'u' && len(rest) >= 6 && strings.Trim(rest[2:6], HexDigits) == "":
			i += 6
		default:
			return 0
		}
	}
	if i >= len(text) {
		return 0
	}
	return i
}

// ScalarEnd returns the offset after a number, true, false or null, or else 0.
func ScalarEnd(text string, i int) int {
	switch rest := text[i:]; {
	case rest[0] <= '9':
	case strings.HasPrefix(rest, "true") || strings.HasPrefix(rest, "null"):
		return i + 4
	case strings.HasPrefix(rest, "false"):
		return i + 5
	}
	if text[i] == '-' {
		i++
	}
	if i < len(text) && text[i] == '0' {
		i++
	} else if i = digitsEnd(text, i); i == 0 {
		return 0
	}
	if i < len(text) && text[i] == '.' {
		if i = digitsEnd(text, i+1); i == 0 {
			return 0
		}
	}
	if i < len(text) && text[i]|0x20 == 'e' {
		if i++; i < len(text) && (text[i] == '+' || text[i] == '-') {
			i++
		}
		return digitsEnd(text, i)
	}
	return i
}

// digitsEnd returns the offset after one or more digits, or else 0.
func digitsEnd(text string, from int) int {
	i := from
	if i+8 <= len(text) {
		digits := Word(text, i) ^ Ones*'0'
		i += bits.TrailingZeros64((digits+Ones*(0x80-10)|digits)&(Ones*0x80)) / 8
	}
	for i < len(text) && text[i]-'0' <= 9 {
		i++
	}
	if i == from {
		return 0
	}
	return i
}

package search

import (
	"encoding/binary"
	"slices"
	"unicode/utf8"
)

// row is what the table needs to know of one symbol of a pattern.
type row struct {
	code   uint32
	class  int32
	delete cell
	jumps  []jump
}

// jump is a rule of several symbols whose left side ends at a row.
type jump struct {
	from int
	to   []uint32
	step cell
}

// maxRows limits the different rows of all patterns, and their jumps, to about
// 200 MB. It leaves room for a million patterns of one word each.
const maxRows = 1_200_000

var errManyRows = pastLimit("the patterns up to this one have more than %d different symbols and places for rules; divide them among several searches", maxRows)

// rowbook holds each different row once, so that a pattern is a list of small
// numbers. The row of an ASCII symbol without jumps has the symbol's code as
// its number.
type rowbook struct {
	rows []*row
	size int // rows and jumps

	// These are needed only while patterns are added.
	plain  []uint32          // by code, the number of the row without jumps, or 0
	jumped map[string]uint32 // the other rows, by a key that tells their code and jumps
}

func newRowbook(newRow func(code uint32) *row) *rowbook {
	b := &rowbook{jumped: map[string]uint32{}}
	for code := range uint32(utf8.RuneSelf) {
		b.rows = append(b.rows, newRow(code))
	}
	return b
}

// number returns the number of the row with this code and these jumps. The key
// must differ for any two different rows that have jumps.
func (b *rowbook) number(code uint32, jumps []jump, key []byte, newRow func(code uint32) *row) uint32 {
	var n uint32
	switch {
	case len(jumps) > 0:
		if n = b.jumped[string(key)]; n == 0 {
			n = b.add(newRow(code), jumps)
			b.jumped[string(key)] = n
		}
	case code < utf8.RuneSelf:
		n = code
	default:
		b.plain = append(b.plain, make([]uint32, max(0, int(code)+1-len(b.plain)))...)
		if n = b.plain[code]; n == 0 {
			n = b.add(newRow(code), nil)
			b.plain[code] = n
		}
	}
	return n
}

func (b *rowbook) add(r *row, jumps []jump) uint32 {
	r.jumps = slices.Clone(jumps)
	b.rows, b.size = append(b.rows, r), b.size+1+len(jumps)
	return uint32(len(b.rows) - 1)
}

// unpack returns the rows of a pattern in the memory of dst. Row i is for symbol
// i-1, so the first is nil.
func (b *rowbook) unpack(dst []*row, p *pattern) []*row {
	dst = append(slices.Grow(dst[:0], int(p.length)+1), nil)
	for rest := p.packed; len(rest) > 0; {
		n, size := binary.Uvarint(rest)
		dst, rest = append(dst, b.rows[n]), rest[size:]
	}
	return dst
}

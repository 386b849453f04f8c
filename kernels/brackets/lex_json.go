package brackets

import (
	"encoding/binary"
	"math/bits"
	"slices"
	"unsafe"

	"github.com/editbeam/editbeam/kernels/internal/dyck"
)

// The brackets of JSON.
const (
	openArray dyck.Sym = iota
	closeArray
	openObject
	closeObject
)

// jsonSym returns the bracket c, which must be one.
func jsonSym(c byte) dyck.Sym { return dyck.Sym(c>>4&2 | c>>2&1) }

// stride is the least distance in bytes between two checkpoints.
const stride = 2048

// lexJSON leaves checkpoints, from which [scan.unmatchedFrom] can take up the
// scan. Each is an offset outside strings, a count, and that many offsets of
// brackets. They are the further apart the larger they are.
func (l *lexer) lexJSON() {
	for at := 0; ; {
		if at = l.lexJSONTo(at, min(at+stride+16*len(l.offsets), len(l.text))); at == len(l.text) || l.beyond {
			return
		}
		l.checkpoints = append(append(l.checkpoints, int32(at), int32(len(l.offsets))), l.offsets...)
	}
}

// lexJSONTo scans from one offset to another, or to the end of the string that
// the second is in, and returns where it stopped.
func (l *lexer) lexJSONTo(i, to int) int {
	text := l.text
	for i < to {
		if i+8 <= to {
			w := word(text, i)
			folded := w | ones*0x20 // [ to { and ] to }
			marks := equalBytes(w, '"') | equalBytes(folded, '{') | equalBytes(folded, '}')
			if marks == 0 {
				i += 8
				continue
			}
			i += bits.TrailingZeros64(marks) / 8
		}
		switch c := text[i]; c {
		case '[', ']', '{', '}':
			l.add(jsonSym(c), i)
		case '"':
			quote := i
			for i = plainEnd(text, i+1); i < len(text) && text[i] != '"'; i = plainEnd(text, i+1) {
				if text[i] == '\\' {
					i++
				}
			}
			if i >= len(text) {
				l.cutString(quote)
				return len(text)
			}
		}
		i++
	}
	return i
}

const ones = 0x0101010101010101

func word(text string, i int) uint64 {
	return binary.LittleEndian.Uint64(unsafe.Slice(unsafe.StringData(text), len(text))[i:])
}

// belowBytes marks the top bit of the first byte of w that is below c, and
// perhaps of later bytes. equalBytes does so for the first that is c.
func belowBytes(w uint64, c byte) uint64 { return (w - ones*uint64(c)) &^ w & (ones * 0x80) }

func equalBytes(w uint64, c byte) uint64 { return belowBytes(w^ones*uint64(c), 1) }

// plainEnd returns the offset of the next quote, backslash or control
// character, or one at or past the end.
func plainEnd(text string, i int) int {
	for ; i+8 <= len(text); i += 8 {
		w := word(text, i)
		if marks := belowBytes(w^ones*0x02, '"'^0x02+1) | equalBytes(w, '\\'); marks != 0 {
			return i + bits.TrailingZeros64(marks)/8
		}
	}
	for i < len(text) && text[i] != '"' && text[i] != '\\' && text[i] >= ' ' {
		i++
	}
	return i
}

// checkpointStarts returns where in s.checkpoints each one starts.
func (s *scan) checkpointStarts() (starts []int) {
	for n := 0; n < len(s.checkpoints); n += 2 + int(s.checkpoints[n+1]) {
		starts = append(starts, n)
	}
	return starts
}

// unmatchedFrom appends the brackets that would be left if the scan began at an
// offset outside strings. Those are the closers of what was open there and was
// cancelled later, and then the rest of what was left in the end.
func (s *scan) unmatchedFrom(dst []dyck.Sym, starts []int, at int) []dyck.Sym {
	at = min(at, len(s.text))
	l, from := lexer{scan: scan{text: s.text}, cancel: true}, 0
	if n, _ := slices.BinarySearchFunc(starts, at+1, func(n, at int) int { return int(s.checkpoints[n]) - at }); n > 0 {
		point := s.checkpoints[starts[n-1]:]
		from, l.offsets = int(point[0]), slices.Clone(point[2:2+point[1]])
		for _, offset := range l.offsets {
			l.syms = append(l.syms, jsonSym(s.text[offset]))
		}
	}
	l.lexJSONTo(from, at)
	stay, _ := slices.BinarySearch(s.offsets, int32(at))
	for _, x := range slices.Backward(l.syms[stay:]) {
		dst = append(dst, x.Partner())
	}
	for _, offset := range s.offsets[stay:] {
		dst = append(dst, jsonSym(s.text[offset]))
	}
	return dst
}

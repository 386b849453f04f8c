package brackets

import (
	"math/bits"
	"slices"

	"github.com/editbeam/editbeam/kernels/internal/dyck"
	"github.com/editbeam/editbeam/kernels/internal/jsonscan"
	"github.com/editbeam/editbeam/kernels/internal/simd"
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

// lexJSON scans from an offset outside strings to the end of the text. It leaves
// checkpoints, from which [scan.unmatchedFrom] can take up the scan. Each is an
// offset outside strings, a count, and that many offsets of brackets. They are
// the further apart the larger they are.
func (l *lexer) lexJSON(at int) {
	const block = 64
	var buffer [16]simd.JSONMarks
	var q quoting
	text, due := jsonscan.Bytes(l.text), at+stride
	for at < len(text) && !l.beyond {
		marks := buffer[:min(len(buffer), (len(text)-at)/block)]
		if len(marks) > 0 {
			simd.MarkJSON(marks, text[at:])
		} else {
			var padded [block]byte
			copy(padded[:], text[at:])
			marks = buffer[:1]
			simd.MarkJSON(marks, padded[:])
		}
		for _, m := range marks {
			for found := m.Brackets &^ q.strings(m, at); found != 0; found &= found - 1 {
				i := at + bits.TrailingZeros64(found)
				l.add(jsonSym(text[i]), i)
			}
			if at += block; at >= due && q.inside == 0 && at < len(text) {
				l.checkpoints = append(append(l.checkpoints, int32(at), int32(len(l.offsets))), l.offsets...)
				due = at + stride + 16*len(l.offsets)
			}
		}
	}
	if q.inside != 0 && !l.beyond {
		l.cutString(q.last)
	}
}

// quoting follows the strings of JSON from one block of 64 bytes to the next.
type quoting struct {
	inside  uint64 // all ones if the next block starts in a string
	escaped uint64 // 1 if it starts with an escaped byte
	last    int    // the offset of the last quote that counts
}

// strings returns a mask of the bytes in strings, for the block at an offset.
func (q *quoting) strings(m simd.JSONMarks, at int) uint64 {
	quotes, backslashes := m.Quotes&^q.escaped, m.Backslashes&^q.escaped
	for q.escaped = 0; backslashes != 0; {
		bit := backslashes & -backslashes
		backslashes ^= bit
		if (uint64(bits.OnesCount64(quotes&(bit-1)))^q.inside)&1 == 1 { // outside strings it escapes nothing
			quotes, backslashes, q.escaped = quotes&^(bit<<1), backslashes&^(bit<<1), bit>>63
		}
	}
	if quotes != 0 {
		q.last = at + bits.Len64(quotes) - 1
	}
	// Each bit becomes the parity of those up to it.
	quotes ^= quotes << 1
	quotes ^= quotes << 2
	quotes ^= quotes << 4
	quotes ^= quotes << 8
	quotes ^= quotes << 16
	quotes ^= quotes << 32
	quotes ^= q.inside
	q.inside = uint64(int64(quotes) >> 63)
	return quotes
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
	l, from := lexer{scan: scan{text: s.text[:at]}, cancel: true, maxPeaks: at}, 0
	if n, _ := slices.BinarySearchFunc(starts, at+1, func(n, at int) int { return int(s.checkpoints[n]) - at }); n > 0 {
		point := s.checkpoints[starts[n-1]:]
		from, l.offsets = int(point[0]), slices.Clone(point[2:2+point[1]])
		for _, offset := range l.offsets {
			l.syms = append(l.syms, jsonSym(s.text[offset]))
		}
	}
	l.lexJSON(from)
	stay, _ := slices.BinarySearch(s.offsets, int32(at))
	for _, x := range slices.Backward(l.syms[stay:]) {
		dst = append(dst, x.Partner())
	}
	for _, offset := range s.offsets[stay:] {
		dst = append(dst, jsonSym(s.text[offset]))
	}
	return dst
}

package sketch

import (
	"encoding/binary"
	"slices"

	"github.com/editbeam/editbeam/internal/varint"
	"github.com/editbeam/editbeam/kernels/internal/align"
	"github.com/editbeam/editbeam/kernels/internal/simd"
)

const (
	// firstCheck is the length of a literal, in radii, at which to start
	// looking for a period. Most leaves are shorter.
	firstCheck = 4

	// maxLiterals is the most symbols, in radii, that a leaf spells out. Chance
	// does not reach it; it bounds memory whatever the text.
	maxLiterals = 64
)

// leafWriter encodes the symbols between two cuts. A leaf is a literal, then any
// number of repeats, each followed by another literal. A literal is a count and
// that many codes. A repeat is a period and a length: it goes on with the last
// period of the literal before it.
type leafWriter struct {
	radius int
	emit   func(item []byte, size int)

	item     []byte
	size     int // the symbols in item
	literals int // those of them that are spelled out

	literal []uint64
	check   int // the length of literal at which to look for a period next

	// While period is not 0, a repeat of so many symbols follows literal.
	period, repeat int

	borders []int32
}

func newLeafWriter(radius int, emit func(item []byte, size int)) *leafWriter {
	return &leafWriter{radius: radius, emit: emit, check: firstCheck * radius, borders: make([]int32, 2*radius)}
}

func (w *leafWriter) add(codes []uint64) {
	for len(codes) > 0 {
		if w.period > 0 {
			if codes = codes[w.extend(codes):]; len(codes) > 0 {
				w.flush()
			}
			continue
		}
		n := min(len(codes), w.check-len(w.literal))
		w.literal, codes = append(w.literal, codes[:n]...), codes[n:]
		if len(w.literal) == w.check {
			w.look()
		}
	}
}

// look starts a repeat if the last 2r symbols of the literal, for r the radius,
// have a period of at most r.
func (w *leafWriter) look() {
	s := w.literal
	w.check += w.radius
	q := align.Period(s[len(s)-2*w.radius:], w.borders)
	switch {
	case w.literals+len(s) >= maxLiterals*w.radius:
		w.cut()
	case q <= w.radius:
		end := len(s)
		for end > q && s[end-1] == s[end-1-q] {
			end--
		}
		w.literal, w.period, w.repeat = s[:end], q, len(s)-end
	}
}

// extend lengthens the repeat, and returns how many codes it took.
func (w *leafWriter) extend(codes []uint64) int {
	pattern := w.literal[len(w.literal)-w.period:]
	n, phase := 0, w.repeat%w.period
	for ; n < min(len(codes), w.period) && codes[n] == pattern[phase]; n++ {
		if phase++; phase == w.period {
			phase = 0
		}
	}
	if n == w.period {
		for n < len(codes) && codes[n] == codes[n-w.period] {
			n++
		}
	}
	w.repeat += n
	return n
}

// flush moves the literal and its repeat to the item.
func (w *leafWriter) flush() {
	if w.item = appendLiteral(w.item, w.literal); w.period > 0 {
		w.item = binary.AppendUvarint(binary.AppendUvarint(w.item, uint64(w.period)), uint64(w.repeat))
	}
	w.size, w.literals = w.size+len(w.literal)+w.repeat, w.literals+len(w.literal)
	w.literal, w.check, w.period, w.repeat = w.literal[:0], firstCheck*w.radius, 0, 0
}

func appendLiteral(item []byte, codes []uint64) []byte {
	item = slices.Grow(varint.Append(item, len(codes)), len(codes)*binary.MaxVarintLen64)
	n := len(item)
	item = item[:cap(item)]
	if simd.Narrow(item[n:], codes) {
		return item[:n+len(codes)]
	}
	for _, code := range codes {
		for ; code >= 0x80; code, n = code>>7, n+1 {
			item[n] = byte(code) | 0x80
		}
		item[n] = byte(code)
		n++
	}
	return item[:n]
}

// end takes the last codes of a leaf. Most leaves come whole, and need no copy.
func (w *leafWriter) end(codes []uint64) {
	if w.size+len(w.literal) == 0 && 0 < len(codes) && len(codes) < w.check {
		item := appendLiteral(w.item, codes)
		w.emit(item, len(codes))
		w.item = item[:0]
		return
	}
	w.add(codes)
	w.cut()
}

// cut ends the leaf, unless it is empty.
func (w *leafWriter) cut() {
	if len(w.literal) > 0 {
		w.flush()
	}
	if w.size > 0 {
		w.emit(w.item, w.size)
		w.item, w.size, w.literals = w.item[:0], 0, 0
	}
}

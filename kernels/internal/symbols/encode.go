package symbols

import (
	"math/bits"
	"slices"
	"unicode/utf8"
	"unsafe"

	"github.com/editbeam/editbeam/kernels/internal/simd"
)

// Code is the type of a symbol's code.
type Code interface{ uint8 | uint32 }

// Encode appends the codes of a clean text. It fails if the text is not UTF-8
// or a code does not fit in S; the alphabet stays usable either way.
func Encode[S Code](s Splitter, a *Alphabet, codes []S, text string) ([]S, bool) {
	if s.Unit == CodePoint {
		return encodeRunes(a, codes, text)
	}
	if s.Check(text) != nil {
		return codes, false
	}
	if s.Unit == Word {
		return encodeWords(a, codes, text)
	}
	for {
		if s.Unit == Grapheme {
			if n := loneASCII(text); n > 0 {
				codes = slices.Grow(codes, n)[:len(codes)+n]
				copyASCII(codes[len(codes)-n:], Bytes(text[:n]))
				text = text[n:]
			}
		}
		start, end, next := s.Next(text)
		if next == 0 {
			return codes, true
		}
		code := a.codeAt(text[start:], end-start)
		if code > uint32(^S(0)) {
			return codes, false
		}
		codes, text = append(codes, S(code)), text[next:]
	}
}

func encodeWords[S Code](a *Alphabet, codes []S, text string) ([]S, bool) {
	var places [1 + 64*len(wordEdges{}.edges) + 1]int // starts and ends, by turns
	n := 0
	for w := (wordEdges{text: text}); w.more(); {
		for k, edges := range w.edges[:w.blocks] {
			for base := w.start + 64*k; edges != 0; edges &= edges - 1 {
				places[n] = base + bits.TrailingZeros64(edges)
				n++
			}
		}
		if n%2 == 1 && w.start+64*w.blocks >= len(text) {
			places[n] = len(text)
			n++
		}
		for k := 1; k < n; k += 2 {
			code := a.codeAt(text[places[k-1]:], places[k]-places[k-1])
			if code > uint32(^S(0)) {
				return codes, false
			}
			codes = append(codes, S(code))
		}
		// A word may go on in the next stretch.
		places[0], n = places[max(n-1, 0)], n%2
	}
	return codes, true
}

// copyASCII writes the codes of bytes that are their own.
func copyASCII[S Code](codes []S, ascii []byte) {
	if codes = codes[:len(ascii)]; unsafe.Sizeof(S(0)) == 1 {
		copy(unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(codes))), len(ascii)), ascii)
		return
	}
	for k, c := range ascii {
		codes[k] = S(c)
	}
}

func encodeRunes[S Code](a *Alphabet, codes []S, text string) ([]S, bool) {
	n := len(codes)
	codes = slices.Grow(codes, len(text))[:n+len(text)]
	for i, plain := 0, 0; i < len(text); {
		c := text[i]
		if c < utf8.RuneSelf {
			// Spaces and punctuation do not make a stretch worth a vector call.
			if plain++; plain < 4 {
				codes[n] = S(c)
				i, n = i+1, n+1
				continue
			}
			ascii := Bytes(text[i:])
			ascii = ascii[:simd.ASCII(ascii)]
			copyASCII(codes[n:], ascii)
			i, n = i+len(ascii), n+len(ascii)
			continue
		}
		var r rune
		var size int
		if c-0xC2 < 0x1E && i+1 < len(text) && text[i+1]&0xC0 == 0x80 {
			r, size = rune(c&0x1F)<<6|rune(text[i+1]&0x3F), 2
		} else if c-0xE1 < 0x0C && i+2 < len(text) && text[i+1]&0xC0 == 0x80 && text[i+2]&0xC0 == 0x80 {
			r, size = rune(c&0x0F)<<12|rune(text[i+1]&0x3F)<<6|rune(text[i+2]&0x3F), 3
		} else if r, size = utf8.DecodeRuneInString(text[i:]); size == 1 {
			return codes[:n], false
		}
		code := uint32(0)
		if int(r) < len(a.byRune) {
			code = a.byRune[r]
		}
		if code == 0 {
			code = a.addRune(r, text[i:i+size])
		}
		if code > uint32(^S(0)) {
			return codes[:n], false
		}
		codes[n] = S(code)
		i, n, plain = i+size, n+1, 0
	}
	return codes[:n], true
}

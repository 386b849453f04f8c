package symbols

import (
	"slices"
	"strings"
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
	for ascii := 0; ; { // so many of the next bytes are known to be ASCII
		if s.Unit == Grapheme && text != "" && text[0] < utf8.RuneSelf {
			if ascii <= 0 {
				ascii = simd.ASCII(Bytes(text))
			}
			// Each is a grapheme, but for CR and the last, which may have a mark.
			plain, _, _ := strings.Cut(text[:ascii-1], "\r")
			codes = slices.Grow(codes, len(plain))[:len(codes)+len(plain)]
			copyASCII(codes[len(codes)-len(plain):], Bytes(plain))
			text, ascii = text[len(plain):], ascii-len(plain)
		}
		start, end, next := s.Next(text)
		if next == 0 {
			return codes, true
		}
		code := a.Code(text[start:end])
		if code > uint32(^S(0)) {
			return codes, false
		}
		codes, text, ascii = append(codes, S(code)), text[next:], ascii-next
	}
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

// EncodePair is [Encode] for two texts, into the memory of x and y. What they
// share at each end is read once.
func EncodePair[S Code](s Splitter, a *Alphabet, x, y []S, left, right string) (_, _ []S, ok bool) {
	head := simd.Prefix(Bytes(left), Bytes(right))
	for head > 0 && (!s.breaks(left, head) || !s.breaks(right, head)) {
		head--
	}
	tail := simd.Suffix(Bytes(left[head:]), Bytes(right[head:]))
	for tail > 0 && (!s.breaks(left, len(left)-tail) || !s.breaks(right, len(right)-tail)) {
		tail--
	}
	if x, ok = Encode(s, a, x[:0], left[:head]); !ok {
		return x, y, false
	}
	if y, ok = Encode(s, a, append(y[:0], x...), right[head:len(right)-tail]); !ok {
		return x, y, false
	}
	if x, ok = Encode(s, a, x, left[head:len(left)-tail]); !ok {
		return x, y, false
	}
	shared := len(x)
	x, ok = Encode(s, a, x, left[len(left)-tail:])
	return x, append(y, x[shared:]...), ok
}

// breaks reports whether cutting text at i is sure to change no symbol.
func (s Splitter) breaks(text string, i int) bool {
	switch {
	case i == 0 || i == len(text) || s.Unit == Byte:
		return true
	case s.Unit == CodePoint:
		return utf8.RuneStart(text[i])
	}
	return s.Unit != Whole && text[i-1] == '\n' || s.Unit == Word && text[i-1] == ' '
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

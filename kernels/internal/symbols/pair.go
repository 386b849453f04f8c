package symbols

import (
	"strings"
	"unicode/utf8"

	"github.com/editbeam/editbeam/kernels/internal/simd"
)

// SharedEnds returns how many bytes at the start of two texts, and how many of the
// rest at their end, are the same whole symbols in both.
func (s Splitter) SharedEnds(left, right string) (head, tail int) {
	head = s.sharedHead(left, right)
	tail = simd.Suffix(Bytes(left[head:]), Bytes(right[head:]))
	for tail > 0 && (!s.breaks(left, len(left)-tail) || !s.breaks(right, len(right)-tail)) {
		tail--
	}
	return head, tail
}

func (s Splitter) sharedHead(left, right string) int {
	head := simd.Prefix(Bytes(left), Bytes(right))
	if s.Unit == Line {
		return strings.LastIndexByte(left[:head], '\n') + 1
	}
	for head > 0 && (!s.breaks(left, head) || !s.breaks(right, head)) {
		head--
	}
	return head
}

// breaks reports whether cutting text at i is sure to change no symbol.
func (s Splitter) breaks(text string, i int) bool {
	switch {
	case i == 0 || i == len(text) || s.Unit == Byte:
		return true
	case s.Unit == CodePoint:
		return utf8.RuneStart(text[i])
	case s.Unit == Grapheme && text[i-1]|text[i] < utf8.RuneSelf:
		return text[i-1] != '\r'
	}
	return s.Unit != Whole && text[i-1] == '\n' || s.Unit == Word && text[i-1] == ' '
}

const (
	// seedBytes equal bytes are taken as the start of an equal stretch.
	seedBytes = 24
	// worthBytes is the shortest stretch that repays the search for it.
	worthBytes = 256
)

// EncodePair is [Encode] for two texts, into the memory of x and y. It looks for
// stretches of equal bytes, and splits and numbers each of them once. Which ones it
// finds changes the time alone: a stretch starts and ends between symbols of both texts.
func EncodePair[S Code](s Splitter, a *Alphabet, x, y []S, left, right string) (_, _ []S, ok bool) {
	x, y = x[:0], y[:0]
	for skip := seedBytes; left != "" || right != ""; {
		equal, first := s.sharedHead(left, right), len(x)
		if x, ok = Encode(s, a, x, left[:equal]); !ok {
			return x, y, false
		}
		y, left, right = append(y, x[first:]...), left[equal:], right[equal:]

		// In noisy text, the searches grow ever further apart.
		if skip = min(2*skip, len(left)); equal >= worthBytes {
			skip = 0
		}
		skip = max(skip, seedBytes)
		i, j := s.nextEqual(left, right, skip)
		if x, ok = Encode(s, a, x, left[:i]); !ok {
			return x, y, false
		}
		if y, ok = Encode(s, a, y, right[:j]); !ok {
			return x, y, false
		}
		left, right = left[i:], right[j:]
	}
	return x, y, true
}

// nextEqual returns a place between symbols in each text, at least skip bytes into
// left, from which they are likely to be equal; or else their ends. It looks for
// seeds from ever further into left, in a part of right that grows in step, so its
// time is linear in what it passes over.
func (s Splitter) nextEqual(left, right string, skip int) (i, j int) {
	for ; skip+worthBytes < len(left); skip *= 2 {
		for i = skip; !s.breaks(left, i); {
			i++
		}
		if skip = i; i+seedBytes > len(left) {
			break
		}
		// The seed starts with the byte before the place, which makes it one in right too.
		j = strings.Index(right[:min(len(right), 4*i+worthBytes)], left[i-1:i+seedBytes]) + 1
		if j > 0 {
			return i, j
		}
	}
	return len(left), len(right)
}

package symbols

import (
	"math/bits"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	"github.com/clipperhouse/uax29/v2/graphemes"

	"github.com/editbeam/editbeam/kernels/internal/simd"
)

// Count returns the number of symbols in a clean text, without numbering them. It
// fails where [Splitter.Check] does.
func (s Splitter) Count(text string) (n int, ok bool) {
	if s.Unit == Byte {
		return len(text), true
	}
	if n, ok = simd.Runes(Bytes(text)); !ok || n == 0 {
		return 0, ok
	}
	switch s.Unit {
	case Line:
		n = strings.Count(text[:len(text)-1], "\n") + 1
	case Word:
		n = 0
		for w := (wordEdges{text: text}); w.more(); {
			for _, edges := range w.edges[:w.blocks] {
				n += bits.OnesCount64(edges)
			}
		}
		n = (n + 1) / 2
	case Grapheme:
		for n = 0; text != ""; n++ {
			ascii := loneASCII(text)
			others, size := loneOthers(text[ascii:])
			n, text = n+ascii+others, text[ascii+size:]
			text = text[firstGrapheme(text):]
		}
	case Whole:
		n = 1
	}
	return n, true
}

// wordEdges finds where the words of a valid text start and end, a stretch at a time.
type wordEdges struct {
	text string
	// The first blocks of edges have a bit for each byte from start on. It is set for
	// the first byte of a word, and for the byte after its last if a block has that.
	edges         [8]uint64
	start, blocks int

	inWord uint64 // 1 if the latest byte is part of a word
	spill  uint64 // the bytes of the next block that end a space of this one
}

// more moves on to the next stretch, if there is one.
func (w *wordEdges) more() bool {
	if w.start += 64 * w.blocks; w.start >= len(w.text) {
		return false
	}
	var blanks [len(w.edges)]simd.Blanks
	rest := w.text[w.start:]
	blocks := min(len(blanks), (len(rest)+63)/64)
	simd.FindBlanks(blanks[:blocks], Bytes(rest))
	for k, b := range blanks[:blocks] {
		spaces := b.ASCII | w.spill
		for w.spill = 0; b.Maybe != 0; b.Maybe &= b.Maybe - 1 {
			at := bits.TrailingZeros64(b.Maybe)
			if r, size := utf8.DecodeRuneInString(rest[64*k+at:]); unicode.IsSpace(r) {
				whole := uint64(1)<<size - 1
				spaces, w.spill = spaces|whole<<at, whole>>(64-at)
			}
		}
		w.edges[k], w.inWord = ^spaces^(^spaces<<1|w.inWord), ^spaces>>63
	}
	w.blocks = blocks
	return true
}

// loneASCII returns how many bytes at the start of a text are sure to be graphemes.
// That leaves out CR, and the last of a run of ASCII, which may have a mark.
func loneASCII(text string) int {
	// Spaces and punctuation do not make a stretch worth a vector call. The limit
	// keeps a text with many CRs from being read again and again.
	if len(text) < 4 || text[0]|text[1]|text[2]|text[3] >= utf8.RuneSelf {
		return 0
	}
	text = text[:min(len(text), 1024)]
	if cr := strings.IndexByte(text, '\r'); cr >= 0 {
		text = text[:cr+1]
	}
	return simd.ASCII(Bytes(text)) - 1
}

// loneOthers is loneASCII for other scripts, in a valid text. It counts code points
// that stand apart from the next, up to a stretch of ASCII, and returns their bytes too.
func loneOthers(text string) (n, size int) {
	apart := standsApart()
	for at, met, plain := 0, 0, 0; at+2 < len(text) && plain < 4; met++ {
		r, next := uint16(text[at]), at+1
		switch plain++; {
		case r < utf8.RuneSelf:
		case r < 0xE0:
			r, next, plain = r&0x1F<<6|uint16(text[at+1]&0x3F), at+2, 0
		case r < 0xF0:
			r, next, plain = r<<12|uint16(text[at+1]&0x3F)<<6|uint16(text[at+2]&0x3F), at+3, 0
		default:
			return n, size
		}
		if !apart[r] {
			break
		}
		n, size, at = met, at, next
	}
	return n, size
}

// firstGrapheme returns the length of the first grapheme of a text that is not empty.
func firstGrapheme(text string) int {
	if len(text) == 1 || text[0]|text[1] < utf8.RuneSelf && text[0] != '\r' {
		return 1
	}
	first, size := utf8.DecodeRuneInString(text)
	second, _ := utf8.DecodeRuneInString(text[size:])
	if apart := standsApart(); first|second <= 0xFFFF && apart[first] && apart[second] {
		return size
	}
	clusters := graphemes.FromString(text)
	clusters.Next()
	return clusters.End()
}

// standsApart marks the code points below U+10000 that join neither a letter nor a
// copy of themselves. A grapheme always ends between two of them: each rule that
// joins needs a mark, a joiner, a prefix, a jamo, a flag or CR on one side.
var standsApart = sync.OnceValue(func() *[1 << 16]bool {
	var apart [1 << 16]bool
	var probe []byte
	for r := range rune(len(apart)) {
		probe = append(utf8.AppendRune(utf8.AppendRune(append(probe[:0], 'a'), r), r), 'a')
		n := 0
		for clusters := graphemes.FromBytes(probe); clusters.Next(); {
			n++
		}
		apart[r] = n == 4 && r != '\r' && r != utf8.RuneError
	}
	return &apart
})

package lanes

import (
	"cmp"
	"encoding/binary"
	"math/bits"
	"unicode/utf8"

	"github.com/editbeam/editbeam/kernels/internal/simd"
	"github.com/editbeam/editbeam/kernels/internal/symbols"
)

// shortRunes is the quick way to the codes of a short pair whose code points are all
// below U+10000. Its arrays are indexed by bytes, which spares the loops their
// bounds checks.
type shortRunes struct {
	ids   [256 + 4]uint16
	codes [256]uint8
	last  [commonIDs]uint8
}

// encode fails for the pairs that need the coder's general way.
func (s *shortRunes) encode(k *coder, left, right string) (x, y []byte, ok bool) {
	if len(left)+len(right) >= len(s.codes) {
		return nil, nil, false
	}
	n, ok := s.decode(0, symbols.Bytes(left))
	end, alsoOK := s.decode(n, symbols.Bytes(right))
	first := k.costs.firstFree
	if !ok || !alsoOK || first+int(end) >= absent {
		return nil, nil, false
	}
	// A symbol that has no code of its own is known by its last place in the pair. That
	// takes no test of whether it is new, and leaves nothing to clear.
	ids, codes := s.ids[:end], s.codes[:end]
	for i, id := range ids {
		s.last[id] = uint8(first + i)
	}
	if k.costs.flat && len(k.costs.rules) == 0 {
		for i, id := range ids {
			codes[i] = s.last[id]
		}
		return codes[:n], codes[n:], true
	}
	k.keep(0)
	own := (*[commonIDs]uint8)(k.codes)
	for i, id := range ids {
		code := own[id]
		if code == pad {
			return nil, nil, false
		}
		codes[i] = cmp.Or(code, s.last[id])
	}
	return codes[:n], codes[n:], true
}

// decode puts the code points of a text into ids from n on, and returns where they end.
func (s *shortRunes) decode(n uint8, text []byte) (end uint8, ok bool) {
	if count := len(text) / 3; count >= simd.FewestThrees && len(text) == 3*count && text[0] >= 0xE0 && simd.Threes(s.ids[n:], text, count) {
		return n + uint8(count), true
	}
	const each = 0x0001000100010001 // of four code points of two bytes
	for at := 0; at < len(text); {
		// The next eight bytes, with zeros past the end.
		var w uint64
		if from := min(at, len(text)-8); from >= 0 {
			w = binary.LittleEndian.Uint64(text[from:]) >> (8 * (at - from) & 63)
		} else {
			for i, c := range text[at:] {
				w |= uint64(c) << (8 * i & 63)
			}
		}
		ids := (*[4]uint16)(s.ids[n:])
		switch {
		case uint8(w) < utf8.RuneSelf:
			ids[0], at, n = uint16(uint8(w)), at+1, n+1
		case w&0xC0E0 == 0x80C0 && w&0x1E != 0:
			r := w&(0x1F*each)<<6 | w>>8&(0x3F*each)
			ids[0], ids[1], ids[2], ids[3] = uint16(r), uint16(r>>16), uint16(r>>32), uint16(r>>48)
			// The sum carries into bit 5 for each code point that needs two bytes.
			wrong := (w&(0xC0E0*each) ^ 0x80C0*each) | ^(w&(0x1E*each)+0x1E*each)&(0x20*each)
			count := bits.TrailingZeros64(wrong) / 16
			at, n = at+2*count, n+uint8(count)
		default:
			first, second := threeBytes(w), threeBytes(w>>24)
			if w&0xC0C0F0 != 0x8080E0 || !needsThree(first) {
				return n, false
			}
			ids[0], ids[1], at, n = first, second, at+3, n+1
			if w>>24&0xC0C0F0 == 0x8080E0 && needsThree(second) {
				at, n = at+3, n+1
			}
		}
	}
	return n, true
}

// threeBytes decodes the low three bytes of w.
func threeBytes(w uint64) uint16 { return uint16(w<<12 | w>>2&0xFC0 | w>>16&0x3F) }

// needsThree is false below U+0800 and for surrogates.
func needsThree(r uint16) bool { return uint32(1|1<<(0xD800>>11))>>(r>>11)&1 == 0 }

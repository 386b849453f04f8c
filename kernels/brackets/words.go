package brackets

import (
	"encoding/binary"
	"math/bits"

	"github.com/editbeam/editbeam/kernels/internal/jsonscan"
)

// codePoints counts the bytes that do not continue a character. It is quick on
// the long lines of minified text.
func codePoints(text string) int {
	n, rest := len(text), jsonscan.Bytes(text)
	for ; len(rest) >= 8; rest = rest[8:] {
		w := binary.LittleEndian.Uint64(rest)
		n -= bits.OnesCount64(w &^ (w << 1) & (jsonscan.Ones * 0x80))
	}
	for _, c := range rest {
		if c&0xC0 == 0x80 {
			n--
		}
	}
	return n
}

package search

import (
	"maps"
	"slices"
	"unicode/utf8"

	"github.com/editbeam/editbeam/kernels/internal/symbols"
)

// codebook numbers the symbols of the patterns and rules. All other symbols
// share one code, since no cost tells them apart; so it does not grow with the
// text. A symbol of one plain byte is its own code.
type codebook struct {
	plain  int     // the bytes below this are plain; it is also the shared code
	class  []int32 // by code
	names  []string
	byName map[string]uint32
	byRune []uint32 // up to the last code point that is a name
}

func newCodebook(unit symbols.Unit, classOf map[string]int32) *codebook {
	b := &codebook{plain: utf8.RuneSelf, byName: map[string]uint32{}}
	if unit == symbols.Byte {
		b.plain = 256
	}
	b.class, b.names = make([]int32, b.plain+1), make([]string, b.plain+1)
	for c := range b.plain {
		b.names[c] = string([]byte{byte(c)})
	}
	for c := range uint32(utf8.RuneSelf) {
		b.byRune = append(b.byRune, c)
	}
	for _, name := range slices.Sorted(maps.Keys(classOf)) {
		code := b.add(name)
		b.class[code] = classOf[name]
	}
	return b
}

// add returns the code of a symbol, giving it one if it has none.
func (b *codebook) add(name string) uint32 {
	code := b.code(name)
	if code != uint32(b.plain) {
		return code
	}
	code = uint32(len(b.class))
	b.class, b.names, b.byName[name] = append(b.class, 0), append(b.names, name), code
	if r, size := utf8.DecodeRuneInString(name); size == len(name) && size > 1 {
		b.byRune = append(b.byRune, slices.Repeat([]uint32{uint32(b.plain)}, max(0, int(r)+1-len(b.byRune)))...)
		b.byRune[r] = code
	}
	return code
}

func (b *codebook) code(name string) uint32 {
	if len(name) == 1 && int(name[0]) < b.plain {
		return uint32(name[0])
	}
	if code, ok := b.byName[name]; ok {
		return code
	}
	return uint32(b.plain)
}

// runeCode is code for a code point.
func (b *codebook) runeCode(r rune) uint32 {
	if int(r) < len(b.byRune) {
		return b.byRune[r]
	}
	return uint32(b.plain)
}

// keysOf returns what the sieve sees of some symbols: the low bytes of their codes.
func keysOf(codes []uint32) []byte {
	keys := make([]byte, len(codes))
	for i, code := range codes {
		keys[i] = byte(code)
	}
	return keys
}

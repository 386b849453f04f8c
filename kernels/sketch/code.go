package sketch

import (
	"encoding/binary"
	"math/bits"
	"unicode/utf8"

	"github.com/zeebo/xxh3"

	"github.com/editbeam/editbeam/kernels/internal/symbols"
)

// A symbol's code is the same in every text. That of a byte or of one code
// point is its number. Other symbols of up to 7 bytes are packed, and longer
// ones hashed.
const (
	packed    = 1 << 21
	hashed    = 1 << 62
	packBytes = 7

	// maxSpelling is the longest symbol whose text a sketch keeps.
	maxSpelling = 4096
)

// codebook converts between symbols and their codes.
type codebook struct {
	bytes bool
	key   uint64
}

func (sh *shape) codebook() codebook {
	return codebook{bytes: sh.split.Unit == symbols.Byte, key: sh.key(forSpellings)}
}

// code returns a symbol's code and, if that is hashed, its id among spellings.
func (b codebook) code(symbol string) (code, id uint64) {
	if len(symbol) > packBytes {
		id = xxh3.HashStringSeed(symbol, b.key)
		return hashedCode(id), id
	}
	if b.bytes {
		return uint64(symbol[0]), 0
	}
	if r, size := utf8.DecodeRuneInString(symbol); size == len(symbol) && (r != utf8.RuneError || size == 3) {
		return uint64(r), 0
	}
	code = 1
	for i := range len(symbol) {
		code = code<<8 | uint64(symbol[i])
	}
	return packed + code, 0
}

func hashedCode(id uint64) uint64 { return hashed | id>>2 }

// spell returns the symbol of a code that is not hashed.
func (b codebook) spell(code uint64) string {
	switch {
	case b.bytes:
		return string([]byte{byte(code)})
	case code <= packed:
		return string(rune(code))
	}
	code -= packed
	return string(binary.BigEndian.AppendUint64(nil, code)[8-(bits.Len64(code)-1)/8:])
}

// speller codes symbols, and keeps the spellings of the long ones, so that an
// edit can say which word or line it was. A symbol's context is the few before it.
type speller struct {
	codebook
	bag *bag

	recent  []uint64 // a ring of mixed codes
	oldest  int
	context uint64 // their polynomial in golden
	power   uint64 // golden to the power len(recent)
}

func newSpeller(sh *shape) *speller {
	s := &speller{codebook: sh.codebook(), recent: make([]uint64, sh.spellingContext())}
	s.bag, s.power = newBag(s.key, sh.spellingCells), power(golden, len(s.recent))
	return s
}

func (s *speller) add(symbol string) uint64 {
	code, id := s.code(symbol)
	if code >= hashed && len(symbol) <= maxSpelling {
		s.bag.add(id, symbols.Bytes(symbol), s.context)
	}
	mixed := mix(code)
	s.context, s.recent[s.oldest] = s.context*golden+mixed-s.recent[s.oldest]*s.power, mixed
	if s.oldest++; s.oldest == len(s.recent) {
		s.oldest = 0
	}
	return code
}

// power is base to the power n, modulo 2⁶⁴.
func power(base uint64, n int) uint64 {
	p := uint64(1)
	for range n {
		p *= base
	}
	return p
}

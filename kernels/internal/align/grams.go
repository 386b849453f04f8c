package align

import (
	"encoding/binary"
	"math/bits"
)

const (
	// hashedBand is the width from which windows are found by hashing, in time
	// that does not depend on the band.
	hashedBand = 4096
	// gram is the length of the shortest window that hashing finds.
	gram = 16
)

// grams knows which strings of length gram may occur twice in y. One that lies
// in a run and does not is lonely in any band. Collisions only hide windows.
type grams struct {
	// Each word has a bit for "seen" in its low half, and one for "seen twice"
	// in its high half.
	words []uint64
}

func (g *grams) find(s []byte) (word *uint64, bit uint64) {
	hi, lo := bits.Mul64(binary.LittleEndian.Uint64(s)^0x9E3779B97F4A7C15, binary.LittleEndian.Uint64(s[8:])^0xC2B2AE3D27D4EB4F)
	at, rest := bits.Mul64((hi^lo)*0xD6E8FEB86659FD93, uint64(len(g.words)))
	return &g.words[at], 1 << (rest >> 59)
}

func (g *grams) index(y []byte) {
	g.words = resize(g.words, len(y)/6+1)
	clear(g.words)
	for ; len(y) >= gram; y = y[1:] {
		word, bit := g.find(y)
		*word |= bit | *word&bit<<32
	}
}

// lonely returns the length of the shortest prefix of s, or suffix if backward,
// that holds a gram which occurs once; 0 if there is none.
func (g *grams) lonely(s []byte, backward bool) int {
	for n := gram; n <= len(s); n++ {
		at := n - gram
		if backward {
			at = len(s) - n
		}
		if word, bit := g.find(s[at:]); *word>>32&bit == 0 {
			return n
		}
	}
	return 0
}

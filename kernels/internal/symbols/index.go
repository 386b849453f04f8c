package symbols

import (
	"encoding/binary"
	"hash/maphash"
	"math/bits"
	"math/rand/v2"
)

// index finds the code of a symbol. It is a hash table with open addressing, whose
// entries hold a short symbol whole.
type index struct {
	entries []entry // none, or a power of two
	used    []int32
}

type entry struct {
	key
	code uint32 // 0 in a free entry
}

// key is the bytes of a symbol with its length in the last one, or for a longer
// symbol its hash and longKey.
type key struct{ low, high uint64 }

const (
	keyBytes = 16
	longKey  = keyBytes << 56
)

// The seeds keep a crafted text from filling one part of the table. No code depends on them.
var (
	longSeed = maphash.MakeSeed()
	keySeed  = key{rand.Uint64(), rand.Uint64()}
)

// keyMasks keeps the first bytes of a key, by their number.
var keyMasks = func() (masks [keyBytes]key) {
	for n := range masks {
		masks[n] = key{1<<(8*n) - 1, 1<<(8*max(n-8, 0)) - 1}
	}
	return masks
}()

func (k key) hash() int {
	high, low := bits.Mul64(k.low^keySeed.low, k.high^keySeed.high)
	// A second product spreads symbols that differ in one byte, whatever the seed.
	return int((high ^ low) * 0x9E3779B97F4A7C15 >> 33)
}

// codeAt returns the code of the symbol text[:n]. It is faster if more text follows.
func (a *Alphabet) codeAt(text string, n int) uint32 {
	if n == 1 && int(text[0]) < a.fixed {
		return uint32(text[0])
	}
	var k key
	if n >= keyBytes {
		k = key{maphash.String(longSeed, text[:n]), longKey}
	} else {
		b := Bytes(text)
		if len(b) < keyBytes {
			var padded [keyBytes]byte
			copy(padded[:], b)
			b = padded[:]
		}
		k = key{binary.LittleEndian.Uint64(b) & keyMasks[n].low, binary.LittleEndian.Uint64(b[8:])&keyMasks[n].high | uint64(n)<<56}
	}
	x := &a.byName
	if 2*len(x.used) >= len(x.entries) {
		x.grow()
	}
	for at := k.hash(); ; at++ {
		at &= len(x.entries) - 1
		e := &x.entries[at]
		if e.code == 0 {
			*e, x.used = entry{k, a.Add(text[:n])}, append(x.used, int32(at))
			return e.code
		}
		if e.key == k && (n < keyBytes || a.Name(e.code) == text[:n]) {
			return e.code
		}
	}
}

func (x *index) grow() {
	old := x.entries
	x.entries = make([]entry, max(64, 2*len(old)))
	for i, from := range x.used {
		at := old[from].hash() & (len(x.entries) - 1)
		for x.entries[at].code != 0 {
			at = (at + 1) & (len(x.entries) - 1)
		}
		x.entries[at], x.used[i] = old[from], int32(at)
	}
}

func (x *index) reset() {
	// A table that has outgrown the caches would slow the pairs that follow.
	if len(x.entries) > 1<<16 {
		*x = index{}
	}
	for _, at := range x.used {
		x.entries[at].code = 0
	}
	x.used = x.used[:0]
}

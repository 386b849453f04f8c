package sieve

import "encoding/binary"

const (
	// maxScreen is the most edits for which a screen is quicker than a probe.
	maxScreen = 4
	// screenKeys is enough for a probe and that many diagonals on each side.
	screenKeys = 40
)

// planes holds bits 1 and 2 of some keys, one word for each.
type planes [2]uint64

func planesOf(keys *[screenKeys]byte) planes {
	const lowBits, gather = 0x0101010101010101, 0x0102040810204080
	var low, high uint64
	for i := 0; i < screenKeys; i += 8 {
		eight := binary.LittleEndian.Uint64(keys[i:])
		low |= eight >> 1 & lowBits * gather >> 56 << i
		high |= eight >> 2 & lowBits * gather >> 56 << i
	}
	return planes{low, high}
}

// screen reports whether the probe may have a hit that starts near start. It
// compares only two bits of each key, and dismisses most seeds that occur by chance.
//
// A hit with e edits is at most e+1 stretches that match exactly, each on one of
// the 2e+1 diagonals around start, with at most one key of the probe between
// neighbours. So go e+1 times as far as any of those diagonals matches, and one
// key more. If that does not pass the end of the probe, there is no hit. This
// takes e+1 rounds, where bit vectors would take one for each key.
func (p *probe) screen(text []byte, start int) bool {
	edits := int(p.edits)
	first := start - edits
	if edits > maxScreen || first < 0 || first+screenKeys > len(text) {
		return true
	}
	nearby, rows := planesOf((*[screenKeys]byte)(text[first:])), uint64(1)<<len(p.keys)-1
	var all [2*maxScreen + 1]uint64
	equal := all[:2*edits+1]
	for d := range equal {
		equal[d] = rows &^ (nearby[0]>>d ^ uint64(p.planes[0]) | (nearby[1]>>d ^ uint64(p.planes[1])))
	}
	passed := uint64(0) // the rows so far
	for range edits + 1 {
		next := passed
		for _, run := range equal {
			run |= passed
			next |= run ^ (run + 1) // up to and with the first row that differs
		}
		passed = next
	}
	return passed>>len(p.keys) != 0
}

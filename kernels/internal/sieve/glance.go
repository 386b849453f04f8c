package sieve

import "encoding/binary"

const (
	// maxGlance is the most edits for which a glance is quicker than a probe.
	maxGlance = 4
	// glanceKeys is enough for a probe and that many diagonals on each side.
	glanceKeys = 40
)

// planes holds bits 1 and 2 of some keys, one word for each.
type planes [2]uint64

func planesOf(keys *[glanceKeys]byte) planes {
	const lowBits, gather = 0x0101010101010101, 0x0102040810204080
	var low, high uint64
	for i := 0; i < glanceKeys; i += 8 {
		eight := binary.LittleEndian.Uint64(keys[i:])
		low |= eight >> 1 & lowBits * gather >> 56 << i
		high |= eight >> 2 & lowBits * gather >> 56 << i
	}
	return planes{low, high}
}

// glance reports whether the probe can have a hit that stays within its edits of
// the diagonal of start. Such a hit is at most edits+1 exact runs with at most
// one key of the probe between them, so taking the longest run on any diagonal
// each time gets at least as far. That has no chain of dependent steps as long
// as the probe, and dismisses most seeds that occur by chance.
func (p *probe) glance(text []byte, start int) bool {
	edits := int(p.edits)
	first := start - edits
	if edits > maxGlance || first < 0 || first+glanceKeys > len(text) {
		return true
	}
	window, rows := planesOf((*[glanceKeys]byte)(text[first:])), uint64(1)<<len(p.keys)-1
	var all [2*maxGlance + 1]uint64
	equal := all[:2*edits+1]
	for d := range equal {
		equal[d] = rows &^ (window[0]>>d ^ uint64(p.planes[0]) | (window[1]>>d ^ uint64(p.planes[1])))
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

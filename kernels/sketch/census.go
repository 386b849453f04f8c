package sketch

import (
	"cmp"
	"slices"

	"github.com/editbeam/editbeam/kernels/internal/simd"
)

const (
	// A census counts every code below directCodes, and the first maxOthers
	// other codes to appear.
	directCodes = 256
	maxOthers   = 256

	// slotBits keeps the table of the others at most an eighth full.
	slotBits = 11
)

// tally is how often a symbol occurs.
type tally struct {
	code  uint64
	count int
}

// census counts symbols, for the cost of deleting or inserting a whole text,
// which the similarity needs.
type census struct {
	direct [directCodes]int
	slots  [1 << slotBits]tally // open addressing; a count of 0 is empty
	others int
}

func (c *census) add(codes []uint64) {
	var narrow [128]byte
	for ; len(codes) >= len(narrow); codes = codes[len(narrow):] {
		if !simd.Narrow(narrow[:], codes[:len(narrow)]) {
			c.addEach(codes[:len(narrow)])
			continue
		}
		for i := 0; i < len(narrow); i += 8 {
			s := (*[8]byte)(narrow[i:])
			c.direct[s[0]]++
			c.direct[s[1]]++
			c.direct[s[2]]++
			c.direct[s[3]]++
			c.direct[s[4]]++
			c.direct[s[5]]++
			c.direct[s[6]]++
			c.direct[s[7]]++
		}
	}
	c.addEach(codes)
}

func (c *census) addEach(codes []uint64) {
	for _, code := range codes {
		if code < directCodes {
			c.direct[code]++
			continue
		}
		at := code * golden >> (64 - slotBits)
		for c.slots[at].code != code && c.slots[at].count != 0 {
			at = (at + 1) % (1 << slotBits)
		}
		switch slot := &c.slots[at]; {
		case slot.count > 0:
			slot.count++
		case c.others < maxOthers:
			*slot, c.others = tally{code, 1}, c.others+1
		}
	}
}

// tallies returns the counts in the order of their codes.
func (c *census) tallies() []tally {
	var all []tally
	for code, count := range c.direct {
		all = append(all, tally{uint64(code), count})
	}
	all = slices.DeleteFunc(append(all, c.slots[:]...), func(t tally) bool { return t.count == 0 })
	slices.SortFunc(all, func(a, b tally) int { return cmp.Compare(a.code, b.code) })
	return all
}

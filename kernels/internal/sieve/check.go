package sieve

import (
	"math/bits"
	"slices"

	"github.com/editbeam/editbeam/kernels/internal/simd"
)

// matchWord tells, for each key, which of 64 rows of a pattern match it. The
// first word begins with spare rows that match everything, so that the last row
// of every word is bit 63.
type matchWord [simd.ProbeKeys]uint64

// matchWords returns the words of a pattern in the memory of eq.
func matchWords(eq []matchWord, keys []byte) []matchWord {
	eq = append(eq[:0], make([]matchWord, (len(keys)+63)/64)...)
	spare := 64*len(eq) - len(keys)
	for key := range eq[0] {
		eq[0][key] = 1<<spare - 1
	}
	for i, key := range keys {
		eq[(spare+i)/64][key%simd.ProbeKeys] |= 1 << ((spare + i) % 64)
	}
	return eq
}

// matchWordsOf returns the words of a pattern, which are good until the next call.
func (s *Sifter) matchWordsOf(id int32) []matchWord {
	if s.sieve.eq != nil {
		return s.sieve.eq[id]
	}
	if s.eqOf != id {
		s.eq, s.eqOf = matchWords(s.eq, s.sieve.patterns[id].Keys), id
	}
	return s.eq
}

// word is 64 rows of a column of the unit-cost table: those that are one more
// and one less than the row above, and the value of the last.
type word struct {
	plus, minus uint64
	last        int
}

// check visits the ends within marks at which the whole pattern is within its
// edits, by Myers' bit vectors. It computes only the words from the first that
// can still reach an end in time to the last that Ukkonen's cut-off leaves.
func (s *Sifter) check(id int32, marks ends, visit func(ends)) {
	p := &s.sieve.patterns[id]
	m, k := len(p.Keys), p.Edits
	if k == m {
		visit(marks)
		return
	}
	eq := s.matchWordsOf(id)
	spare := 64*len(eq) - m
	words := slices.Grow(s.words[:0], len(eq))[:len(eq)]
	s.words = words
	words[0] = word{plus: ^uint64(0) << spare, last: 64 - spare}
	top, bottom := 0, 0
	var found ends // none while hi is 0
	for at := max(0, marks.lo-m-k); at < marks.hi; at += burst {
		text := s.text[at:min(at+burst, marks.hi)]
		for bottom+1 < len(words) && words[bottom].last < k+burst {
			bottom++
			words[bottom] = word{plus: ^uint64(0), last: words[bottom-1].last + 64}
		}
		if 64*(top+1)-spare <= m-k-(marks.hi-at) {
			if top++; top > bottom {
				break
			}
		}
		// Above a dropped word the row is taken to rise, which can only add to
		// cells that are off every path to a wanted end.
		up, down, value := uint64(min(top, 1))*(1<<len(text)-1), uint64(0), words[len(words)-1].last
		for i := top; i <= bottom; i++ {
			up, down = words[i].advance(&eq[i], text, up, down)
		}
		if bottom+1 == len(words) && value-bits.OnesCount64(down) <= k {
			for j := at + 1; j <= at+len(text); j, up, down = j+1, up>>1, down>>1 {
				if value += int(up&1) - int(down&1); value > k || j < marks.lo {
					continue
				}
				if found.hi == 0 {
					found.lo = j
				} else if !p.near(found, ends{j, j}) {
					visit(found)
					found.lo = j
				}
				found.hi = j
			}
		}
		for bottom > top && words[bottom].last >= k+64 {
			bottom--
		}
	}
	if found.hi > 0 {
		visit(found)
	}
}

// burst is how many columns a word advances at a time, in registers. It must be
// below 64.
const burst = 16

// advance moves a word along a burst of text. Bit j of up or down says that the
// row above the word rises or falls at text[j]; it returns the same of its last row.
func (w *word) advance(match *matchWord, text []byte, up, down uint64) (_, _ uint64) {
	plus, minus := w.plus, w.minus
	for _, key := range text {
		eq := match[key%simd.ProbeKeys]
		across := eq | down&1
		across |= (across&plus + plus) ^ plus
		rise, fall := minus|^(across|plus), plus&across
		// The word's own rises and falls enter at the top as those above it leave.
		rise, up = rise<<1|up&1, up>>1|rise&(1<<63)
		fall, down = fall<<1|down&1, down>>1|fall&(1<<63)
		eq |= minus
		plus, minus = fall|^(eq|rise), rise&eq
	}
	up, down = up>>(64-len(text)), down>>(64-len(text))
	w.plus, w.minus, w.last = plus, minus, w.last+bits.OnesCount64(up)-bits.OnesCount64(down)
	return up, down
}

package sieve

import (
	"slices"

	"github.com/editbeam/editbeam/kernels/internal/simd"
)

// matchWord tells, for each key, which of 64 rows of a pattern match it. The
// first word begins with spare rows that match everything, so that the last row
// of every word is bit 63.
type matchWord [simd.ProbeKeys]uint64

func matchWords(keys []byte) []matchWord {
	eq := make([]matchWord, (len(keys)+63)/64)
	spare := 64*len(eq) - len(keys)
	for key := range eq[0] {
		eq[0][key] = 1<<spare - 1
	}
	for i, key := range keys {
		eq[(spare+i)/64][key%simd.ProbeKeys] |= 1 << ((spare + i) % 64)
	}
	return eq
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
func (s *Sifter) check(p *pattern, marks ends, visit func(ends)) {
	m, k := len(p.Keys), p.Edits
	if k == m {
		visit(marks)
		return
	}
	spare := 64*len(p.eq) - m
	words := slices.Grow(s.words[:0], len(p.eq))[:len(p.eq)]
	s.words = words
	words[0] = word{plus: ^uint64(0) << spare, last: 64 - spare}
	top, bottom := 0, 0
	var found ends // none while hi is 0
	for j := max(0, marks.lo-m-k) + 1; j <= marks.hi; j++ {
		for bottom+1 < len(words) && words[bottom].last <= k {
			bottom++
			words[bottom] = word{plus: ^uint64(0), last: words[bottom-1].last + 64}
		}
		if 64*(top+1)-spare < m-k-(marks.hi-j) {
			if top++; top > bottom {
				break
			}
		}
		// Above a dropped word the row is taken to rise, which can only add to
		// cells that are off every path to a wanted end.
		up, down, key := uint64(min(top, 1)), uint64(0), s.text[j-1]%simd.ProbeKeys
		for i := top; i <= bottom; i++ {
			w, eq := &words[i], p.eq[i][key]
			across := ((eq|down)&w.plus + w.plus) ^ w.plus | eq | down
			rise, fall := w.minus|^(across|w.plus), w.plus&across
			eq |= w.minus
			w.plus, w.minus = fall<<1|down|^(eq|rise<<1|up), (rise<<1|up)&eq
			up, down = rise>>63, fall>>63
			w.last += int(up) - int(down)
		}
		for bottom > top && words[bottom].last >= k+64 {
			bottom--
		}
		if bottom+1 < len(words) || words[bottom].last > k || j < marks.lo {
			continue
		}
		if found.hi > 0 && !p.near(found, ends{j, j}) {
			visit(found)
			found.hi = 0
		}
		if found.hi == 0 {
			found.lo = j
		}
		found.hi = j
	}
	if found.hi > 0 {
		visit(found)
	}
}

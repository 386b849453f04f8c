package search

import (
	"sort"
)

// tape is the part of a long sequence of bytes that is still needed. Its methods
// take positions in the whole sequence.
type tape struct {
	bytes []byte
	base  int // the position of bytes[0]
}

func (t *tape) end() int { return t.base + len(t.bytes) }

func (t *tape) slice(lo, hi int) []byte { return t.bytes[lo-t.base : hi-t.base : len(t.bytes)] }

func (t *tape) from(lo int) []byte { return t.bytes[lo-t.base:] }

// drop forgets what comes before keep, once that is worth moving the rest.
func (t *tape) drop(keep int) {
	if n := keep - t.base; 2*n >= len(t.bytes) {
		t.bytes, t.base = append(t.bytes[:0], t.bytes[n:]...), keep
	}
}

// sourceMap leads from positions in one sequence back to those in the sequence
// that it was made from. Between its links, the two advance in step.
type sourceMap []link

// link says that the items lo to hi were made from the items start to end.
type link struct {
	lo, hi     int
	start, end int
	code       uint32 // of the item, if it is a grapheme, word, line or token
}

// after returns the index of the first link that begins after item i.
func (t sourceMap) after(i int) int {
	return sort.Search(len(t), func(k int) bool { return t[k].lo > i })
}

// source returns the range that item i was made from.
func (t sourceMap) source(i int) (start, end int) {
	if k := t.after(i); k > 0 {
		l := &t[k-1]
		if i < l.hi {
			return l.start, l.end
		}
		i += l.end - l.hi
	}
	return i, i + 1
}

// sources returns the range that the items lo to hi were made from.
func (t sourceMap) sources(lo, hi int) (start, end int) {
	start, _ = t.source(lo)
	_, end = t.source(hi - 1)
	return start, end
}

// drop forgets the links that no item from keep on needs, once that is worth
// moving the rest.
func (t *sourceMap) drop(keep int) {
	if n := t.after(keep) - 1; 2*n >= len(*t) {
		*t = append((*t)[:0], (*t)[n:]...)
	}
}

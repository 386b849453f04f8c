package dyck

import "math/bits"

// frontier is a set of positions that is emptied from left to right while it
// grows to the right. It has a bit for each position and one for each word of
// those, so that crossing from one side of a deep nest to the other is quick.
type frontier struct {
	low, high []uint64
	count     int
}

func newFrontier(n int) frontier {
	return frontier{low: make([]uint64, n>>6+1), high: make([]uint64, n>>12+1)}
}

// add reports whether i is new.
func (f *frontier) add(i int) bool {
	word, bit := &f.low[i>>6], uint64(1)<<(i&63)
	if *word&bit != 0 {
		return false
	}
	*word |= bit
	f.high[i>>12] |= 1 << (i >> 6 & 63)
	f.count++
	return true
}

// take removes the least position, which must exist and be at least from.
func (f *frontier) take(from int) int {
	w := from >> 6
	if f.low[w] == 0 {
		h := w >> 6
		for f.high[h] == 0 {
			h++
		}
		w = h<<6 + bits.TrailingZeros64(f.high[h])
	}
	word := f.low[w]
	if f.low[w] = word & (word - 1); f.low[w] == 0 {
		f.high[w>>6] &^= 1 << (w & 63)
	}
	f.count--
	return w<<6 + bits.TrailingZeros64(word)
}

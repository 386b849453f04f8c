package join

import (
	"math/bits"
	"slices"
)

// A join of many short values mostly waits for memory. So values that are alike are put
// next to each other: then one value's partners are still in the cache for the next.

// likeness orders images by length, and then roughly by their first symbols.
func likeness(image []uint32) uint64 {
	const symbolBits = 5 // tell the letters of most alphabets apart
	key, shift := uint64(min(len(image), 255))<<56, 56
	for _, symbol := range image[:min(len(image), 56/symbolBits)] {
		shift -= symbolBits
		key |= uint64(symbol%(1<<symbolBits)) << shift
	}
	return key
}

// alikeTogether returns the indexes of some likenesses, plus first, in their order. It
// overwrites them.
func alikeTogether(keys []uint64, first int) []uint32 {
	index := uint64(1)<<bits.Len(uint(len(keys))) - 1
	for i, key := range keys {
		keys[i] = key&^index | uint64(i)
	}
	keys = sortBits(keys, bits.Len64(index), 64)
	order := make([]uint32, len(keys))
	for i, key := range keys {
		order[i] = uint32(first) + uint32(key&index)
	}
	return order
}

// sortBits sorts keys by their bits from low up to high, and keeps ties in order. It
// overwrites them.
func sortBits(keys []uint64, low, high int) []uint64 {
	const digitBits = 11 // more places to deal to would not stay in the cache
	other := make([]uint64, len(keys))
	for ; low < high; low += digitBits {
		var starts [1 << digitBits]int
		for _, key := range keys {
			starts[key>>low%(1<<digitBits)]++
		}
		at := 0
		for digit, count := range &starts {
			starts[digit], at = at, at+count
		}
		for _, key := range keys {
			start := &starts[key>>low%(1<<digitBits)]
			other[*start] = key
			*start++
		}
		keys, other = other, keys
	}
	return keys
}

func permuted[T any](items []T, order []uint32) []T {
	out := make([]T, len(order))
	for i, from := range order {
		out[i] = items[from]
	}
	return out
}

// slab is the unused part of memory that many short images share.
type slab []uint32

func (s *slab) clone(image []uint32) []uint32 {
	const size = 64 << 10 // symbols, of which at most a sixteenth are wasted
	if len(image) > size/16 {
		return slices.Clone(image)
	}
	if len(image) > len(*s) {
		*s = make(slab, size)
	}
	n := copy(*s, image)
	image, *s = (*s)[:n:n], (*s)[n:]
	return image
}

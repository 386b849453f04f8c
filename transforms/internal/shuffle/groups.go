package shuffle

import (
	"cmp"
	"iter"
	"math/bits"
	"slices"
)

// Groups brings together the records of a bucket that have the same key.
type Groups struct {
	keys    []uint64
	records []Record

	starts []int32
	sorted []slot
	group  []Record
}

type slot struct {
	key    uint64
	record int32
}

// Add adds a record.
func (g *Groups) Add(key uint64, r Record) {
	g.keys, g.records = append(g.keys, key), append(g.records, r)
}

// Drain yields the records that have one key and are equal by compare, and then
// forgets all. The order of the groups depends only on which records there are;
// that within a group is not set. The caller may reorder a group.
func (g *Groups) Drain(compare func(a, b Record) int) iter.Seq[[]Record] {
	return func(yield func([]Record) bool) {
		defer func() {
			clear(g.records)
			clear(g.group[:cap(g.group)])
			g.keys, g.records = g.keys[:0], g.records[:0]
		}()
		g.sort()
		for i := 0; i < len(g.sorted); {
			g.group = g.group[:0]
			for key := g.sorted[i].key; i < len(g.sorted) && g.sorted[i].key == key; i++ {
				g.group = append(g.group, g.records[g.sorted[i].record])
			}
			for rest := g.group; len(rest) > 0; {
				n := 1
				for n < len(rest) && compare(rest[0], rest[n]) == 0 {
					n++
				}
				if n < len(rest) && len(rest) == len(g.group) && !slices.IsSortedFunc(rest, compare) {
					slices.SortFunc(rest, compare)
					continue
				}
				if !yield(rest[:n]) {
					return
				}
				rest = rest[n:]
			}
		}
	}
}

// sort deals the keys into bins by a hash, and sorts each bin.
func (g *Groups) sort() {
	shift := 64 - max(1, bits.Len(uint(len(g.keys)/4)))
	bin := func(key uint64) uint64 { return (key ^ key>>29) * 0xD6E8FEB86659FD93 >> shift }
	g.starts = append(g.starts[:0], make([]int32, 1<<(64-shift)+1)...)
	g.sorted = slices.Grow(g.sorted[:0], len(g.keys))[:len(g.keys)]
	for _, key := range g.keys {
		g.starts[bin(key)+1]++
	}
	for i := 1; i < len(g.starts); i++ {
		g.starts[i] += g.starts[i-1]
	}
	for i, key := range g.keys {
		at := &g.starts[bin(key)]
		g.sorted[*at] = slot{key, int32(i)}
		*at++
	}
	start := int32(0)
	for _, end := range g.starts[:len(g.starts)-1] {
		if end-start > 1 {
			slices.SortFunc(g.sorted[start:end], func(a, b slot) int { return cmp.Compare(a.key, b.key) })
		}
		start = end
	}
}

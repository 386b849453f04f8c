package sketch

import (
	"github.com/zeebo/xxh3"

	"github.com/editbeam/editbeam/kernels/internal/simd"
)

// listOverhead is about what a list spends on an item's weight and length.
const listOverhead = 10

// bag holds weighted items: the nodes of one level, or spellings. It lists them
// until a table would be smaller, so a text with few distinct items gives them
// all. An item's weight is the sum of those of its occurrences.
type bag struct {
	key   uint64 // of the items' ids
	cells int

	list  []entry
	index map[uint64]int // into list, by id
	room  int            // the bytes that the list may still take

	table *table // takes the place of the list
}

type entry struct {
	item   []byte
	weight uint64
}

func newBag(key uint64, cells int) *bag {
	return &bag{key: key, cells: cells, index: map[uint64]int{}, room: cells * cellBytes}
}

func (b *bag) id(item []byte) uint64 { return xxh3.HashSeed(item, b.key) }

// add counts one occurrence of an item. Occurrences in two texts cancel only
// if their contexts are equal.
func (b *bag) add(id uint64, item []byte, context uint64) {
	weight := mix(id+context)>>32 | 1
	if b.table != nil {
		b.table.add(id, item, weight)
		return
	}
	if at, ok := b.index[id]; ok {
		b.list[at].weight = simd.AddMod(b.list[at].weight, weight)
		return
	}
	b.index[id], b.list = len(b.list), append(b.list, entry{append([]byte{}, item...), weight})
	if b.room -= len(item) + listOverhead; b.room < 0 {
		b.table, b.list, b.index = b.asTable(), nil, nil
	}
}

func (b *bag) asTable() *table {
	if b.table != nil {
		return b.table
	}
	t := &table{cells: make([]cell, b.cells), key: b.key}
	for _, e := range b.list {
		t.add(b.id(e.item), e.item, e.weight)
	}
	return t
}

// reveal returns, by id, the items that two bags list, and those of different
// weights that their tables give up. Each id is computed here from the item, so
// a fault in peeling can lose an item but not falsify one. Either bag may be nil,
// and is used up.
func reveal(left, right *bag) map[uint64][]byte {
	items := map[uint64][]byte{}
	for _, b := range []*bag{left, right} {
		if b != nil {
			for _, e := range b.list {
				items[b.id(e.item)] = e.item
			}
		}
	}
	if left == nil || right == nil || left.table == nil && right.table == nil {
		return items
	}
	difference := left.asTable()
	for i, c := range right.asTable().cells {
		subtract(&difference.cells[i], &c)
	}
	difference.peel(func(item []byte) { items[left.id(item)] = item })
	return items
}

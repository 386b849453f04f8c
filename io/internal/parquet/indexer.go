package parquet

import (
	"bytes"
	"encoding/binary"

	"github.com/editbeam/editbeam/schemas"
)

const (
	// A written dictionary is for columns of few short values, such as statuses
	// and distances, so that an index takes a byte.
	maxEntries   = 256
	maxEntrySize = 64
	slotBits     = 11
)

// indexer builds the dictionary of one column chunk.
type indexer struct {
	entries schemas.Column
	count   int
	full    bool // once set, the rest of the chunk is plain
	used    bool // whether a page refers to the entries

	// slots is a hash table of 1 + the index of an entry, whose key is in keys.
	slots   [1 << slotBits]uint16
	keys    [maxEntries]uint64
	indexes []uint8
}

func (x *indexer) reset() {
	x.entries.Reset()
	x.count, x.full, x.used = 0, false, false
	clear(x.slots[:])
}

func slotOf(key uint64) uint64 { return (key ^ key>>32) * 0x9e3779b97f4a7c15 >> (64 - slotBits) }

// index sets x.indexes for the values of a column, or reports that they do not
// fit in the dictionary.
func (x *indexer) index(leaf schemas.Leaf, c *schemas.Column) bool {
	switch {
	case x.full:
	case leaf.Type == schemas.Bytes:
		x.full = !x.indexBytes(c)
	case leaf.Width() == 8:
		x.full = !x.indexWords(c.Data)
	default:
		x.full = true
	}
	ok := !x.full && len(x.indexes) > 0
	x.used = x.used || ok
	return ok
}

func (x *indexer) indexWords(data []byte) bool {
	x.indexes = resize(x.indexes, len(data)/8)
	for i := x.knownWords(data, 0); i < len(x.indexes); i = x.knownWords(data, i+1) {
		key := binary.LittleEndian.Uint64(data[8*i:])
		slot := slotOf(key)
		for x.slots[slot] != 0 && x.keys[uint8(x.slots[slot]-1)] != key {
			slot = (slot + 1) % (1 << slotBits)
		}
		if x.slots[slot] == 0 && !x.add(slot, key, data[8*i:][:8]) {
			return false
		}
		x.indexes[i] = uint8(x.slots[slot] - 1)
	}
	return true
}

// knownWords indexes values from the i'th on, and returns the first that is not
// in the dictionary. It calls nothing, so that its loop stays in registers.
func (x *indexer) knownWords(data []byte, i int) int {
	for indexes := x.indexes; i < len(indexes); i++ {
		entry, found := x.find(binary.LittleEndian.Uint64(data[8*i : 8*i+8]))
		if !found {
			break
		}
		indexes[i] = entry
	}
	return i
}

// knownStrings is knownWords for strings. It stops too at one that is too long
// for its key to hold it.
func (x *indexer) knownStrings(c *schemas.Column, i int) int {
	data, ends, indexes, start := c.Data, c.Ends, x.indexes, 0
	if i > 0 {
		start = int(ends[i-1])
	}
	for ; i < len(ends); i++ {
		size := uint(int(ends[i]) - start)
		if size > 7 || start+8 > len(data) {
			break
		}
		entry, found := x.find(binary.LittleEndian.Uint64(data[start:start+8])&(1<<(8*size)-1) | uint64(size)<<56)
		if !found {
			break
		}
		indexes[i], start = entry, int(ends[i])
	}
	return i
}

// find returns the first entry that has a key.
func (x *indexer) find(key uint64) (entry uint8, found bool) {
	for slot := slotOf(key); x.slots[slot] != 0; slot = (slot + 1) % (1 << slotBits) {
		if entry = uint8(x.slots[slot] - 1); x.keys[entry] == key {
			return entry, true
		}
	}
	return 0, false
}

func (x *indexer) indexBytes(c *schemas.Column) bool {
	x.indexes = resize(x.indexes, len(c.Ends))
	for i := 0; i < len(c.Ends); i++ {
		value := c.Bytes(i)
		start := int(c.Ends[i]) - len(value)
		if len(value) > maxEntrySize {
			return false
		}
		// The key has the length and the first seven bytes.
		key := load(c.Data, start)&(1<<(8*min(len(value), 7))-1) | uint64(len(value))<<56
		slot := slotOf(key)
		for ; x.slots[slot] != 0; slot = (slot + 1) % (1 << slotBits) {
			if entry := int(x.slots[slot] - 1); x.keys[entry] == key && (len(value) <= 7 || bytes.Equal(x.entries.Bytes(entry), value)) {
				break
			}
		}
		if x.slots[slot] == 0 && !x.add(slot, key, value) {
			return false
		}
		x.indexes[i] = uint8(x.slots[slot] - 1)
		if len(value) <= 7 {
			i = x.knownStrings(c, i+1) - 1
		}
	}
	return true
}

func (x *indexer) add(slot, key uint64, value []byte) bool {
	if x.count == maxEntries {
		return false
	}
	x.keys[x.count], x.entries.Data = key, append(x.entries.Data, value...)
	x.entries.End()
	x.count++
	x.slots[slot] = uint16(x.count)
	return true
}

package parquet

import (
	"bytes"
	"encoding/binary"
	"math"
	"math/bits"

	"github.com/parquet-go/parquet-go/format"

	"github.com/editbeam/editbeam/schemas"
)

// maxBound is the longest value that is written as a minimum or a maximum. It
// takes in ids and URLs, and keeps documents out of the footer. A longer bound is
// left out and not cut, since some readers take a bound for a value.
const maxBound = 1024

const signBit = 1 << 63

// bounds finds the least and the greatest value of one column chunk, in the
// order that Parquet defines for its type.
type bounds struct {
	any bool

	// low and high are the keys of numbers: see [numberKeys].
	low, high uint64

	// least and most are strings of bytes, cut after maxBound+1.
	least, most []byte
}

// add takes in the values of a column.
func (b *bounds) add(leaf schemas.Leaf, c *schemas.Column) {
	if len(c.Data) == 0 && len(c.Ends) == 0 || !ordered(leaf) {
		return
	}
	switch width := leaf.Width(); leaf.Type {
	case schemas.Bytes:
		b.addStrings(c)
	case schemas.FixedBytes:
		for at := 0; at < len(c.Data); at += width {
			b.addString(c.Data[at : at+width])
		}
	case schemas.Boolean:
		for value := range byte(2) {
			if bytes.IndexByte(c.Data, value) >= 0 {
				b.addString([]byte{value})
			}
		}
	default:
		b.addNumbers(keysOf(leaf), c.Data, width)
	}
}

// ordered reports whether a leaf's values compare as numbers of their physical
// type do, or as strings of bytes.
func ordered(leaf schemas.Leaf) bool {
	switch leaf.Logical.Kind {
	case schemas.Decimal:
		return leaf.Type == schemas.Int32 || leaf.Type == schemas.Int64
	case schemas.Float16, schemas.Interval, schemas.Null, Foreign:
		return false
	}
	return leaf.Type != schemas.Int96
}

func (b *bounds) addString(value []byte) {
	value = value[:min(len(value), maxBound+1)]
	if !b.any || bytes.Compare(value, b.least) < 0 {
		b.least = append(b.least[:0], value...)
	}
	if !b.any || bytes.Compare(value, b.most) > 0 {
		b.most = append(b.most[:0], value...)
	}
	b.any = true
}

func (b *bounds) addStrings(c *schemas.Column) {
	b.addString(c.Bytes(len(c.Ends) - 1)) // so that rising ids do not each set a new maximum
	g := b.gap()
	for i := g.skip(c, 0); i < len(c.Ends); i = g.skip(c, i+1) {
		if value := c.Bytes(i); bytes.Compare(value, b.least) < 0 || bytes.Compare(value, b.most) > 0 {
			b.addString(value)
			g = b.gap()
		}
	}
}

// gap finds the strings that are plainly between two bounds: they start as both
// bounds do, and their next eight bytes lie strictly between those of the bounds.
type gap struct {
	shared    []byte
	low, high uint64
}

func (b *bounds) gap() gap {
	n := 0
	for n < min(len(b.least), len(b.most)) && b.least[n] == b.most[n] {
		n++
	}
	return gap{b.least[:n], leadingBytes(load(b.least, n), len(b.least)-n), leadingBytes(load(b.most, n), len(b.most)-n)}
}

// skip returns the first value from the i'th on that is not plainly in the gap.
// It calls nothing, so that its loop stays in registers.
func (g gap) skip(c *schemas.Column, i int) int {
	le, data, ends, shared := binary.LittleEndian, c.Data, c.Ends, g.shared
	whole := len(shared) &^ 7 // the shared bytes that fill words; tail has the others
	tail, tailMask := load(shared, whole), uint64(1)<<(8*(len(shared)&7))-1
	at := 0
	if i > 0 {
		at = int(ends[i-1])
	}
	for ; i < len(ends); i++ {
		next, end := at+len(shared), int(ends[i])
		if next >= end || next+8 > len(data) {
			break
		}
		differ := le.Uint64(data[at+whole:])&tailMask ^ tail
		for j := 0; j < whole; j += 8 {
			differ |= le.Uint64(data[at+j:at+j+8]) ^ le.Uint64(shared[j:j+8])
		}
		if key := leadingBytes(le.Uint64(data[next:]), end-next); differ != 0 || key <= g.low || key >= g.high {
			break
		}
		at = end
	}
	return i
}

// leadingBytes turns the first n bytes of a loaded word into a number that
// compares as they do.
func leadingBytes(word uint64, n int) uint64 {
	return bits.ReverseBytes64(word) &^ (math.MaxUint64 >> (8 * uint(min(n, 8))))
}

// numberKeys turns numbers into keys that compare as unsigned integers. A number
// stands in the high bytes of a word. Then flip is applied to all, and negative
// too to those whose sign is set, since larger bits make such a float smaller.
type numberKeys struct{ flip, negative uint64 }

func keysOf(leaf schemas.Leaf) numberKeys {
	switch {
	case leaf.Type == schemas.Float || leaf.Type == schemas.Double:
		return numberKeys{signBit, signBit - 1}
	case leaf.Logical.Unsigned:
		return numberKeys{}
	}
	return numberKeys{flip: signBit}
}

func (k numberKeys) key(word uint64) uint64 {
	return word ^ k.flip ^ uint64(int64(word)>>63)&k.negative
}

func (k numberKeys) word(key uint64) uint64 {
	word := key ^ k.flip
	return word ^ uint64(int64(word)>>63)&k.negative
}

func (b *bounds) addNumbers(k numberKeys, data []byte, width int) {
	if !b.any {
		b.any, b.low, b.high = true, math.MaxUint64, 0
	}
	low, high := b.low, b.high
	for at := 0; width == 8 && at+8 <= len(data); at += 8 {
		key := k.key(binary.LittleEndian.Uint64(data[at : at+8]))
		low, high = min(low, key), max(high, key)
	}
	for at := 0; width == 4 && at+4 <= len(data); at += 4 {
		key := k.key(uint64(binary.LittleEndian.Uint32(data[at:at+4])) << 32)
		low, high = min(low, key), max(high, key)
	}
	b.low, b.high = low, high
}

// statistics returns the bounds as a footer holds them, if it can.
func (b *bounds) statistics(leaf schemas.Leaf) (s format.Statistics) {
	switch {
	case !b.any || max(len(b.least), len(b.most)) > maxBound:
		return s
	case leaf.Type == schemas.Bytes || leaf.Type == schemas.FixedBytes || leaf.Type == schemas.Boolean:
		// An empty bound must not be nil, which would leave it out.
		return format.Statistics{MinValue: append([]byte{}, b.least...), MaxValue: append([]byte{}, b.most...)}
	}
	k, width := keysOf(leaf), leaf.Width()
	low, high := k.word(b.low), k.word(b.high)
	if leaf.Type == schemas.Float || leaf.Type == schemas.Double {
		infinity := math.Float64bits(math.Inf(1))
		if width == 4 {
			infinity = uint64(math.Float32bits(float32(math.Inf(1)))) << 32
		}
		// Engines differ on where NaN sorts, so any bounds could hide it from one.
		if max(low&^signBit, high&^signBit) > infinity {
			return s
		}
		// The format asks for -0 as a minimum and +0 as a maximum.
		if low == 0 {
			low = signBit
		}
		if high == signBit {
			high = 0
		}
	}
	s.MinValue = binary.LittleEndian.AppendUint64(nil, low)[8-width:]
	s.MaxValue = binary.LittleEndian.AppendUint64(nil, high)[8-width:]
	return s
}

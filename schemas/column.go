package schemas

import (
	"encoding/binary"
	"math"
)

// Column holds the values of one [Leaf] for a run of rows. The zero Column is
// empty and ready to use.
type Column struct {
	// Data holds the values that are not null, end to end. Numbers are little
	// endian, and a Boolean takes one byte.
	Data []byte

	// Ends holds the offset in Data at which each value of a Bytes leaf ends.
	Ends []uint32

	// Def and Rep are Parquet's definition and repetition levels, one for each
	// value or null. Each is empty if the leaf's greatest such level is 0.
	Def, Rep []uint8
}

// Bytes returns value i of a Bytes leaf, not counting nulls.
func (c *Column) Bytes(i int) []byte {
	var start uint32
	if i > 0 {
		start = c.Ends[i-1]
	}
	return c.Data[start:c.Ends[i]]
}

// End closes the Bytes value that was appended to Data.
func (c *Column) End() { c.Ends = append(c.Ends, uint32(len(c.Data))) }

// AppendString adds a Bytes value. The caller adds its levels.
func (c *Column) AppendString(s string) {
	c.Data = append(c.Data, s...)
	c.End()
}

// AppendInt64 adds an Int64 value. The caller adds its levels.
func (c *Column) AppendInt64(v int64) {
	c.Data = binary.LittleEndian.AppendUint64(c.Data, uint64(v))
}

// AppendDouble adds a Double value. The caller adds its levels.
func (c *Column) AppendDouble(v float64) {
	c.Data = binary.LittleEndian.AppendUint64(c.Data, math.Float64bits(v))
}

// Append adds all rows of src.
func (c *Column) Append(src *Column) {
	base, n := uint32(len(c.Data)), len(c.Ends)
	c.Data = append(c.Data, src.Data...)
	c.Ends = append(c.Ends, src.Ends...)
	c.Def = append(c.Def, src.Def...)
	c.Rep = append(c.Rep, src.Rep...)
	if base > 0 {
		added := c.Ends[n:]
		for i := range added {
			added[i] += base
		}
	}
}

// Reset empties the column and keeps its memory.
func (c *Column) Reset() {
	c.Data, c.Ends, c.Def, c.Rep = c.Data[:0], c.Ends[:0], c.Def[:0], c.Rep[:0]
}

// Size returns the bytes in use.
func (c *Column) Size() int {
	return len(c.Data) + 4*len(c.Ends) + len(c.Def) + len(c.Rep)
}

// Values holds what a job works on, such as the left sides of pairs or their
// kernels: one byte string for each row. That of a bad row means nothing.
type Values struct {
	Column

	// Lists tells for each row whether its value is a list of ready-made
	// symbols rather than a text. It is empty if none is.
	Lists []bool
}

// IsList reports whether a row's value is a list of symbols.
func (v *Values) IsList(row int) bool { return len(v.Lists) > 0 && v.Lists[row] }

// AppendSymbol adds a symbol to the list that [Column.End] will close.
func (v *Values) AppendSymbol(symbol []byte) {
	v.Data = append(binary.AppendUvarint(v.Data, uint64(len(symbol))), symbol...)
}

// Symbols appends the symbols of a row's list to dst. They alias v.
func (v *Values) Symbols(dst [][]byte, row int) [][]byte {
	for list := v.Bytes(row); len(list) > 0; {
		length, n := binary.Uvarint(list)
		end := n + int(length)
		dst, list = append(dst, list[n:end]), list[end:]
	}
	return dst
}

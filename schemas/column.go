package schemas

import (
	"encoding/binary"
	"fmt"
	"math"
	"unicode/utf8"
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

// AppendText adds a Bytes value of a string column, with each byte that is not
// valid UTF-8 as \xNN: readers refuse a whole file for one such byte. The caller
// adds its levels.
func (c *Column) AppendText(s string) {
	if utf8.ValidString(s) {
		c.Data = append(c.Data, s...)
	} else {
		c.Data = AppendValid(c.Data, []byte(s))
	}
	c.End()
}

// AppendValid appends text with each byte that is not valid UTF-8 as \xNN.
//
// Deprecated: exported only for the batch transforms.
func AppendValid(dst, text []byte) []byte {
	if utf8.Valid(text) {
		return append(dst, text...)
	}
	for len(text) > 0 {
		r, n := utf8.DecodeRune(text)
		if r == utf8.RuneError && n == 1 {
			dst = fmt.Appendf(dst, `\x%02x`, text[0])
		} else {
			dst = append(dst, text[:n]...)
		}
		text = text[n:]
	}
	return dst
}

// PutNull adds a null to an Optional column at the top of a schema.
func (c *Column) PutNull() { c.Def = append(c.Def, 0) }

// Put marks the value that is appended to an Optional column at the top of a
// schema as present, and returns c: c.Put().AppendDouble(1).
func (c *Column) Put() *Column {
	c.Def = append(c.Def, 1)
	return c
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

// Shape is what it takes to find the rows in a column.
//
// Deprecated: exported only for the batch transforms.
type Shape struct {
	Width          int // as [Field.Width]
	MaxDef, MaxRep uint8
}

// Cursor copies single rows of a column of any shape. It is quickest when the
// rows are asked for in order. The zero Cursor stands at the first row.
//
// Deprecated: exported only for the batch transforms.
type Cursor struct{ row, level, value int }

// Copy appends a row of src to dst.
func (k *Cursor) Copy(dst, src *Column, shape Shape, row int) {
	if row < k.row {
		*k = Cursor{}
	}
	end := k.next(src, shape)
	for ; k.row < row; end = k.next(src, shape) {
		*k = end
	}
	if shape.MaxDef > 0 {
		dst.Def = append(dst.Def, src.Def[k.level:end.level]...)
	}
	if shape.MaxRep > 0 {
		dst.Rep = append(dst.Rep, src.Rep[k.level:end.level]...)
	}
	dst.Data = append(dst.Data, src.Data[k.value*shape.Width:end.value*shape.Width]...)
	for i := k.value; i < end.value && shape.Width == 0; i++ {
		dst.Data = append(dst.Data, src.Bytes(i)...)
		dst.End()
	}
}

func (k Cursor) next(c *Column, shape Shape) Cursor {
	for k.row++; ; {
		if shape.MaxDef == 0 || c.Def[k.level] == shape.MaxDef {
			k.value++
		}
		if k.level++; k.level >= len(c.Rep) || c.Rep[k.level] == 0 {
			return k
		}
	}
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

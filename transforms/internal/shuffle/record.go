package shuffle

import (
	"encoding/binary"

	"github.com/editbeam/editbeam/schemas"
)

// Record is fields end to end. Its methods take them off in turn. Records live
// only as long as the job that wrote them, so they have no version.
type Record []byte

// AppendField appends a field of bytes.
func AppendField(dst, field []byte) []byte {
	return append(binary.AppendUvarint(dst, uint64(len(field))), field...)
}

// Field takes what [AppendField] wrote.
func (r *Record) Field() []byte {
	rest := *r
	n := uint64(rest[0])
	if rest = rest[1:]; n >= 0x80 {
		n = r.Uint()
		rest = *r
	}
	*r = rest[n:]
	return rest[:n:n]
}

// Uint takes what [binary.AppendUvarint] wrote.
func (r *Record) Uint() (v uint64) {
	for i, c := range *r {
		if v |= uint64(c&0x7F) << (7 * i & 63); c < 0x80 {
			*r = (*r)[i+1:]
			break
		}
	}
	return v
}

// Word takes eight bytes, little endian.
func (r *Record) Word() uint64 {
	v := binary.LittleEndian.Uint64(*r)
	*r = (*r)[8:]
	return v
}

// Byte takes one byte.
func (r *Record) Byte() byte {
	v := (*r)[0]
	*r = (*r)[1:]
	return v
}

// Cells copies single rows of columns of any type into records.
type Cells struct {
	cursors []schemas.Cursor
	one     schemas.Column
}

// Start must be called for each new set of columns.
func (c *Cells) Start() { clear(c.cursors) }

// Append appends a row of some columns.
func (c *Cells) Append(dst []byte, columns []schemas.Column, shapes []schemas.Shape, row int) []byte {
	if len(c.cursors) != len(shapes) {
		c.cursors = make([]schemas.Cursor, len(shapes))
	}
	for i, shape := range shapes {
		c.one.Reset()
		c.cursors[i].Copy(&c.one, &columns[i], shape, row)
		dst = AppendField(AppendField(AppendField(dst, c.one.Def), c.one.Rep), c.one.Data)
		dst = binary.AppendUvarint(dst, uint64(len(c.one.Ends)))
		for _, end := range c.one.Ends {
			dst = binary.AppendUvarint(dst, uint64(end))
		}
	}
	return dst
}

// AddCells adds what [Cells.Append] wrote to the first columns, and returns the others.
func AddCells(columns []schemas.Column, cells Record) []schemas.Column {
	for ; len(cells) > 0; columns = columns[1:] {
		cells.AddCell(&columns[0])
	}
	return columns
}

// AddCell takes what [Cells.Append] wrote of one column, and adds it to c.
func (r *Record) AddCell(c *schemas.Column) {
	start := uint32(len(c.Data))
	c.Def = append(c.Def, r.Field()...)
	c.Rep = append(c.Rep, r.Field()...)
	c.Data = append(c.Data, r.Field()...)
	for range r.Uint() {
		c.Ends = append(c.Ends, start+uint32(r.Uint()))
	}
}

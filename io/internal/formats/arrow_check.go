package formats

import (
	"encoding/binary"
	"fmt"
)

// The Arrow library allocates for as many fields, keys or buffers as a file's
// metadata claims, and running out of memory cannot be recovered from. So those
// counts are first checked against the bytes that must back them.

// checkArrow checks the footer of a file, and the messages of a file or a stream.
// It panics on damage, for [guard] to report; what is merely cut short, it leaves
// to the library.
func checkArrow(f *File) {
	read := func(at, n int64) []byte {
		if at < 0 || n < 0 || n > min(maxArrowMetadata, f.Size()-at) {
			return nil
		}
		data := make([]byte, n)
		if _, err := f.ReadAt(data, at); err != nil {
			return nil
		}
		return data
	}
	word := func(at int64) int64 {
		if data := read(at, 4); data != nil {
			return int64(int32(binary.LittleEndian.Uint32(data)))
		}
		return 0
	}
	at := int64(0)
	if string(read(0, int64(len(arrowMagic)))) == arrowMagic {
		end := f.Size() - int64(len(arrowMagic)) - 4
		if data := read(end-word(end), word(end)); len(data) > 0 {
			footer := &flatBuffer{data: data}
			footer.checkSchema(footer.table(footer.word(0), 1))
			footer.vector(footer.word(0), 4) // custom_metadata
		}
		if at = 8; word(at) != -1 { // some writers leave out the marks between a file's messages
			return
		}
	}
	for {
		if word(at) == -1 {
			at += 4
		}
		data := read(at+4, word(at))
		if len(data) == 0 {
			return
		}
		at += 4 + int64(len(data)) + (&flatBuffer{data: data}).checkMessage()
	}
}

// flatBuffer is Arrow metadata. A table is its position, or 0 if it is absent, and
// its slots are numbered as in Arrow's Schema.fbs and Message.fbs.
type flatBuffer struct {
	data  []byte
	items int // in the vectors so far
}

func (b *flatBuffer) word(at int) int { return int(binary.LittleEndian.Uint32(b.data[at:])) }

// slot returns the position of a table's member, or 0.
func (b *flatBuffer) slot(table, slot int) int {
	if table == 0 {
		return 0
	}
	layout := b.data[table-int(int32(b.word(table))):]
	if at := 4 + 2*slot; at < int(binary.LittleEndian.Uint16(layout)) && binary.LittleEndian.Uint16(layout[at:]) != 0 {
		return table + int(binary.LittleEndian.Uint16(layout[at:]))
	}
	return 0
}

func (b *flatBuffer) table(table, slot int) int {
	if at := b.slot(table, slot); at != 0 {
		return at + b.word(at)
	}
	return 0
}

// vector returns the position of the first item of a vector, and their number.
func (b *flatBuffer) vector(table, slot int) (first, n int) {
	at := b.table(table, slot)
	if at == 0 {
		return 0, 0
	}
	if b.items += b.word(at); b.items > len(b.data) {
		panic("its metadata counts more items than it holds")
	}
	return at + 4, b.word(at)
}

// checkMessage returns the length of the body that follows the message.
func (b *flatBuffer) checkMessage() (body int64) {
	const schema, dictionary = 1, 2
	message := b.word(0)
	b.vector(message, 4) // custom_metadata
	header := b.table(message, 2)
	switch b.data[b.slot(message, 1)] {
	case schema:
		b.checkSchema(header)
	case dictionary:
		header = b.table(header, 1)
		fallthrough
	default:
		_, buffers := b.vector(header, 2)
		first, n := b.vector(header, 4) // variadicBufferCounts
		for i := range n {
			if binary.LittleEndian.Uint64(b.data[first+8*i:]) > uint64(buffers) {
				panic("a column counts more buffers than its batch has")
			}
		}
	}
	if at := b.slot(message, 3); at != 0 {
		body = int64(min(binary.LittleEndian.Uint64(b.data[at:]), 1<<60))
	}
	return body
}

func (b *flatBuffer) checkSchema(schema int) { b.checkFields(schema, 1, 0) }

// checkFields checks the fields in a slot of a schema or of a field, and the
// custom_metadata in the next slot.
func (b *flatBuffer) checkFields(parent, slot, depth int) {
	const deepest, union = 100, 14
	if depth > deepest {
		panic(fmt.Sprintf("its types nest past the limit of %d levels", deepest))
	}
	b.vector(parent, slot+1)
	first, n := b.vector(parent, slot)
	for at := first; at < first+4*n; at += 4 {
		field := at + b.word(at)
		if kind := b.slot(field, 2); kind != 0 && b.data[kind] == union {
			b.vector(b.table(field, 3), 1) // typeIds
		}
		b.checkFields(field, 5, depth+1)
	}
}

// Package varint writes and reads the unsigned varints of which editbeam's
// binary formats are made.
package varint

import "encoding/binary"

// Append appends numbers that are 0 or more.
func Append(dst []byte, values ...int) []byte {
	for _, v := range values {
		dst = binary.AppendUvarint(dst, uint64(v))
	}
	return dst
}

// Reader decodes bytes that may be damaged. The first fault empties it, and from
// then on each method returns the least value that it may. A caller can thus
// read a whole format, and ask [Reader.OK] or [Reader.Done] once at the end.
type Reader struct {
	rest   []byte
	failed bool
}

// NewReader reads data. The slices that it returns share that memory.
func NewReader(data []byte) Reader { return Reader{rest: data} }

// OK reports whether there has been no fault.
func (r *Reader) OK() bool { return !r.failed }

// Done reports whether everything was read, without a fault.
func (r *Reader) Done() bool { return !r.failed && len(r.rest) == 0 }

// Rest returns the bytes that are still to be read.
func (r *Reader) Rest() []byte { return r.rest }

// Len returns their number.
func (r *Reader) Len() int { return len(r.rest) }

// Check records a fault unless good is set, and returns [Reader.OK].
func (r *Reader) Check(good bool) bool {
	if !good {
		r.rest, r.failed = nil, true
	}
	return !r.failed
}

// Uint64 reads any number.
func (r *Reader) Uint64() uint64 {
	v, n := binary.Uvarint(r.rest)
	if !r.Check(n > 0) {
		return 0
	}
	r.rest = r.rest[n:]
	return v
}

// Between reads a number from least, which must not be negative, to most.
func (r *Reader) Between(least, most int) int {
	// Most numbers take one byte.
	if len(r.rest) > 0 {
		if v := int(r.rest[0]); v < 0x80 && least <= v && v <= most {
			r.rest = r.rest[1:]
			return v
		}
	}
	v, n := binary.Uvarint(r.rest)
	if !r.Check(n > 0 && least <= int(v) && int(v) <= most) {
		return least
	}
	r.rest = r.rest[n:]
	return int(v)
}

// Int reads a number from 0 to most.
func (r *Reader) Int(most int) int { return r.Between(0, most) }

// Count reads a number of things that each take a byte or more. A damaged count
// thus cannot ask for much more memory than the data has.
func (r *Reader) Count() int { return r.Between(0, len(r.rest)) }

// Bytes reads n bytes, or returns nil.
func (r *Reader) Bytes(n int) []byte {
	if !r.Check(uint(n) <= uint(len(r.rest))) {
		return nil
	}
	b := r.rest[:n:n]
	r.rest = r.rest[n:]
	return b
}

// Byte reads one byte.
func (r *Reader) Byte() byte {
	if b := r.Bytes(1); b != nil {
		return b[0]
	}
	return 0
}

// Fixed64 reads a number of eight bytes, the lowest first.
func (r *Reader) Fixed64() uint64 {
	if len(r.rest) < 8 {
		r.rest, r.failed = nil, true
		return 0
	}
	v := binary.LittleEndian.Uint64(r.rest)
	r.rest = r.rest[8:]
	return v
}

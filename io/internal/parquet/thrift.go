package parquet

import (
	"encoding/binary"
	"errors"
	"io"

	"github.com/parquet-go/parquet-go/encoding/thrift"
)

// maxThriftDepth is several times the nesting of Parquet's own structures.
const maxThriftDepth = 32

var errThrift = errors.New("malformed metadata")

// unmarshal decodes the Thrift structure at the start of b and returns its
// length. It walks the bytes first, because the decoder allocates whatever a
// list claims to need.
func unmarshal(b []byte, v any) (int, error) {
	w := thriftWalker{rest: b}
	if w.skip(thriftStruct, 0); w.err != nil {
		return 0, w.err
	}
	n := len(b) - len(w.rest)
	return n, thrift.Unmarshal(new(thrift.CompactProtocol), b[:n], v)
}

func marshal(v any) ([]byte, error) { return thrift.Marshal(new(thrift.CompactProtocol), v) }

// The types of Thrift's compact protocol that Parquet uses.
const (
	thriftTrue = iota + 1
	thriftFalse
	thriftByte
	thriftI16
	thriftI32
	thriftI64
	thriftDouble
	thriftBinary
	thriftList
	thriftSet
	_
	thriftStruct
)

type thriftWalker struct {
	rest []byte
	err  error
}

func (w *thriftWalker) fail(err error) {
	if w.err == nil {
		w.err = err
	}
	w.rest = nil
}

// advance passes over n bytes and returns the first.
func (w *thriftWalker) advance(n uint64) (first byte) {
	if n > uint64(len(w.rest)) {
		w.fail(io.ErrUnexpectedEOF)
	} else if n > 0 {
		first, w.rest = w.rest[0], w.rest[n:]
	}
	return first
}

func (w *thriftWalker) varint() uint64 {
	v, n := binary.Uvarint(w.rest)
	if n <= 0 {
		w.fail(io.ErrUnexpectedEOF)
		return 0
	}
	w.rest = w.rest[n:]
	return v
}

func (w *thriftWalker) skip(kind byte, depth int) {
	if depth > maxThriftDepth {
		w.fail(errThrift)
		return
	}
	switch kind {
	case thriftTrue, thriftFalse, thriftByte:
		w.advance(1)
	case thriftI16, thriftI32, thriftI64:
		w.varint()
	case thriftDouble:
		w.advance(8)
	case thriftBinary:
		w.advance(w.varint())
	case thriftList, thriftSet:
		head := w.advance(1)
		n := uint64(head >> 4)
		if n == 15 {
			n = w.varint()
		}
		for ; n > 0 && w.err == nil; n-- {
			w.skip(head&15, depth+1)
		}
	case thriftStruct:
		for head := w.advance(1); head != 0; head = w.advance(1) {
			if head>>4 == 0 {
				w.varint()
			}
			// A Boolean field has its value in its head.
			if kind := head & 15; kind != thriftTrue && kind != thriftFalse {
				w.skip(kind, depth+1)
			}
		}
	default:
		w.fail(errThrift)
	}
}

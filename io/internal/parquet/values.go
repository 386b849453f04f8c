package parquet

import (
	"encoding/binary"
	"fmt"
	"slices"

	"github.com/parquet-go/parquet-go/format"

	"github.com/editbeam/editbeam/schemas"
)

// maxLengths bounds the values of a page whose lengths all come before its
// data. Writers end a page at some ten thousand values, or a row group.
const maxLengths = 1 << 25

var errValueLimit = fmt.Errorf("a value is past the limit of %d MiB", MaxValue>>20)

// values decodes the values of one data page after another.
type values struct {
	body
	leaf schemas.Leaf
	dict dictionary

	// decode appends up to n values to dst, and returns how many. It stops
	// early only once dst.Data has reached limit. It fails through body.err.
	decode func(dst *schemas.Column, n, limit int) int

	held              []byte // the page's values, for encodings that are not streamed
	at                int    // values decoded so far
	runs              runs
	indexes           []uint32
	indexMem          [512]uint32
	deltas            deltas
	prefixes, lengths []int32
	previous          []byte
}

// start picks the decoder for the rest of the open page. It runs when the first
// value is needed, since a page of nulls may have no more bytes.
func (v *values) start() {
	v.at = 0
	kind, encoding := v.leaf.Type, v.page.encoding
	switch {
	case v.page.usesDictionary():
		v.hold()
		if len(v.held) == 0 || v.held[0] > 32 {
			v.reject(errRuns)
			return
		}
		v.runs, v.indexes, v.decode = runs{data: v.held[1:], width: int(v.held[0])}, nil, v.fromDictionary
		if err := v.dict.load(); err != nil {
			v.reject(err)
		}
	case kind == schemas.Boolean && encoding == format.Plain:
		v.hold()
		v.runs, v.decode = runs{packed: v.held, left: 8 * len(v.held), width: 1}, v.booleans
	case kind == schemas.Boolean && encoding == format.RLE:
		v.length()
		v.hold()
		v.runs, v.decode = runs{data: v.held, width: 1}, v.booleans
	case kind == schemas.Bytes && encoding == format.Plain:
		v.decode = v.plainBytes
	case encoding == format.Plain:
		v.decode = v.plainFixed
	case encoding == format.DeltaBinaryPacked && (kind == schemas.Int32 || kind == schemas.Int64):
		v.deltas.open(&v.body, v.page.count)
		v.decode = v.deltaInts
	case encoding == format.DeltaLengthByteArray && kind == schemas.Bytes,
		encoding == format.DeltaByteArray && (kind == schemas.Bytes || kind == schemas.FixedBytes):
		v.prefixes, v.previous = v.prefixes[:0], v.previous[:0]
		if encoding == format.DeltaByteArray {
			v.prefixes = v.deltas.all(v.prefixes, &v.body, min(v.page.count, maxLengths))
		}
		v.lengths, v.decode = v.deltas.all(v.lengths[:0], &v.body, min(v.page.count, maxLengths)), v.deltaBytes
	case encoding == format.ByteStreamSplit && v.leaf.Width() > 0:
		v.hold()
		v.decode = v.byteStreams
	default:
		v.reject(fmt.Errorf("encoding number %d is not supported for this type", encoding))
	}
}

func (v *values) hold() { v.held = v.appendTo(v.held[:0], v.remaining()) }

// fitting returns how many of n values of a fixed width bring dst to limit.
func (v *values) fitting(dst *schemas.Column, n, limit int) int {
	return min(n, max(0, limit-len(dst.Data))/v.leaf.Width()+1)
}

func (v *values) plainFixed(dst *schemas.Column, n, limit int) int {
	n = v.fitting(dst, n, limit)
	dst.Data = v.appendTo(dst.Data, n*v.leaf.Width())
	return n
}

func (v *values) plainBytes(dst *schemas.Column, n, limit int) int {
	return readPlainBytes(&v.body, dst, n, limit)
}

func readPlainBytes(b *body, dst *schemas.Column, n, limit int) int {
	data, ends, buf := dst.Data, dst.Ends, b.buf
	i := 0
	for ; i < n && (i == 0 || len(data) < limit); i++ {
		// A short value is moved as one word of 32 bytes, without a call.
		if at := len(data); len(buf) >= 36 && cap(data)-at >= 32 {
			if size := int(binary.LittleEndian.Uint32(buf)); size <= 32 {
				move32(data[at:at+32], buf[4:])
				data, buf = data[:at+size], buf[4+size:]
				ends = append(ends, uint32(len(data)))
				continue
			}
		}
		b.buf = buf
		size := b.length()
		if size > MaxValue && size <= b.remaining() {
			b.reject(errValueLimit)
		}
		if data = b.appendTo(data, size); b.err != nil {
			return i
		}
		ends, buf = append(ends, uint32(len(data))), b.buf
	}
	dst.Data, dst.Ends, b.buf = data, ends, buf
	return i
}

// move32 copies 32 bytes in two moves that the compiler inlines.
func move32(dst, src []byte) {
	d, s := (*[32]byte)(dst), (*[32]byte)(src)
	*(*[16]byte)(d[:16]) = [16]byte(s[:16])
	*(*[16]byte)(d[16:]) = [16]byte(s[16:])
}

func (v *values) booleans(dst *schemas.Column, n, _ int) int {
	at := len(dst.Data)
	dst.Data = slices.Grow(dst.Data, n)[:at+n]
	if err := readRuns(&v.runs, dst.Data[at:], 1); err != nil {
		v.reject(err)
	}
	return n
}

func (v *values) deltaInts(dst *schemas.Column, n, _ int) int {
	width := v.leaf.Width()
	for range n {
		dst.Data = binary.LittleEndian.AppendUint64(dst.Data, uint64(v.deltas.next(&v.body)))[:len(dst.Data)+width]
	}
	return n
}

func (v *values) deltaBytes(dst *schemas.Column, n, limit int) int {
	shares := v.page.encoding == format.DeltaByteArray
	if v.at+n > len(v.lengths) || shares && len(v.prefixes) != len(v.lengths) {
		v.reject(errShortPage)
	}
	previous, i := v.previous, 0
	for ; i < n && (i == 0 || len(dst.Data) < limit) && v.err == nil; i++ {
		start, prefix, length := len(dst.Data), 0, int(v.lengths[v.at+i])
		if shares {
			prefix = int(v.prefixes[v.at+i])
		}
		switch {
		case prefix < 0 || prefix > len(previous) || v.leaf.Length > 0 && prefix+length != v.leaf.Length:
			v.reject(errDeltas)
		case prefix+length > MaxValue:
			v.reject(errValueLimit)
		default:
			dst.Data = v.appendTo(append(dst.Data, previous[:prefix]...), length)
		}
		if previous = dst.Data[start:]; v.leaf.Type == schemas.Bytes {
			dst.End()
		}
	}
	if v.at += i; shares {
		v.previous = append(v.previous[:0], previous...)
	}
	return i
}

func (v *values) byteStreams(dst *schemas.Column, n, limit int) int {
	n = v.fitting(dst, n, limit)
	width := v.leaf.Width()
	count := len(v.held) / width
	if v.at+n > count {
		v.reject(errShortPage)
		return 0
	}
	for range n {
		for stream := range width {
			dst.Data = append(dst.Data, v.held[stream*count+v.at])
		}
		v.at++
	}
	return n
}

func (v *values) fromDictionary(dst *schemas.Column, n, limit int) int {
	if len(v.indexes) == 0 {
		v.indexes = v.indexMem[:min(n, len(v.indexMem))]
		if err := readRuns(&v.runs, v.indexes, uint32(v.dict.page.count-1)); err != nil || v.dict.page.count == 0 {
			v.reject(errRuns)
			return 0
		}
	}
	got, err := v.dict.appendEntries(dst, v.indexes[:min(n, len(v.indexes))], limit)
	if v.indexes = v.indexes[got:]; err != nil {
		v.reject(err)
	} else if got < n && len(dst.Data) < limit {
		got += v.fromDictionary(dst, n-got, limit)
	}
	return got
}

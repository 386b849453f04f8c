package parquet

import (
	"bytes"
	"encoding/binary"
	"math/bits"
)

var errRuns = corrupt("a page has malformed levels or dictionary indexes")

// runs decodes Parquet's hybrid of run lengths and bit packing, as much at a
// time as is asked for: a few bytes can stand for billions of values.
type runs struct {
	data   []byte
	width  int    // bits of a value, at most 32
	left   int    // values of the current run
	value  uint32 // of a repeated run
	packed []byte // of a packed run, else nil
	bit    int    // in packed
}

func (r *runs) nextRun() error {
	head, n := binary.Uvarint(r.data)
	if n <= 0 || head>>1 > 1<<31 {
		return errRuns
	}
	r.data, r.left, r.packed, r.value = r.data[n:], int(head>>1), nil, 0
	size := (r.width + 7) / 8
	if head&1 == 1 {
		size, r.left = r.left*r.width, r.left*8
		if size > len(r.data) { // some writers leave out the padding
			size, r.left = len(r.data), len(r.data)*8/r.width
		}
		if size > 0 {
			r.packed, r.bit = r.data, 0
		}
	} else {
		if size > len(r.data) {
			return errRuns
		}
		for i := range size {
			r.value |= uint32(r.data[i]) << (8 * i)
		}
	}
	r.data = r.data[size:]
	return nil
}

// readRuns fills dst with values, none of which may exceed most.
func readRuns[T uint8 | uint32](r *runs, dst []T, most uint32) error {
	for len(dst) > 0 {
		if r.left == 0 {
			if err := r.nextRun(); err != nil {
				return err
			}
			continue
		}
		part := dst[:min(len(dst), r.left)]
		greatest := r.value
		if r.packed == nil {
			part[0] = T(r.value)
			for n := 1; n < len(part); n *= 2 {
				copy(part[n:], part[:n])
			}
		} else {
			packed, bit, width, mask := r.packed, r.bit, r.width, uint32(1<<r.width-1)
			for i := range part {
				v := uint32(load(packed, bit>>3)>>(bit&7)) & mask
				part[i], greatest, bit = T(v), max(greatest, v), bit+width
			}
			r.bit = bit
		}
		if greatest > most {
			return errRuns
		}
		dst, r.left = dst[len(part):], r.left-len(part)
	}
	return nil
}

// load returns the eight bytes at b[i:], with zeros for those past the end.
func load(b []byte, i int) uint64 {
	if i+8 <= len(b) {
		return binary.LittleEndian.Uint64(b[i:])
	}
	var tail [8]byte
	copy(tail[:], b[i:])
	return binary.LittleEndian.Uint64(tail[:])
}

// appendLevels encodes levels of at most most, behind their length.
func appendLevels(dst, levels []uint8, most uint8) []byte {
	start := len(dst)
	dst = appendRun(append(dst, 0, 0, 0, 0), levels, bits.Len8(most))
	binary.LittleEndian.PutUint32(dst[start:], uint32(len(dst)-start-4))
	return dst
}

// appendRun encodes values of width bits as one run: repeated if they are all
// equal, else packed, which the page's codec then shrinks.
func appendRun(dst, values []uint8, width int) []byte {
	if bytes.Count(values, values[:1]) == len(values) {
		return append(binary.AppendUvarint(dst, uint64(len(values))<<1), values[0])
	}
	return appendPacked(binary.AppendUvarint(dst, uint64(len(values)+7)/8<<1|1), values, width)
}

// appendPacked packs values of width bits, padded to a multiple of eight values.
func appendPacked(dst, values []uint8, width int) []byte {
	for i := 0; i < len(values); i += 8 {
		// Neighbours close up: bytes in pairs, then the pairs, then the halves.
		w := load(values, i)
		w = w&0x00ff00ff00ff00ff | w>>8&0x00ff00ff00ff00ff<<(width&63)
		w = w&0x0000ffff0000ffff | w>>16&0x0000ffff0000ffff<<(2*width&63)
		w = w&0xffffffff | w>>32<<(4*width&63)
		dst = binary.LittleEndian.AppendUint64(dst, w)[:len(dst)+width]
	}
	return dst
}

// deltas decodes the DELTA_BINARY_PACKED encoding, one value at a time.
type deltas struct {
	left      int // values still to come
	last      int64
	started   bool
	miniSize  int // values of a miniblock
	minis     int // miniblocks of a block
	least     int64
	widths    []byte // of the block's miniblocks
	mini      int    // the next miniblock
	packed    []byte // the current miniblock
	width     int
	remaining int // values of the current miniblock
}

var errDeltas = corrupt("a page has malformed deltas")

func zigzag(u uint64) int64 { return int64(u>>1) ^ -int64(u&1) }

// open reads the header of at most most values.
func (d *deltas) open(b *body, most int) {
	const maxBlock = 1 << 20 // writers use 128 to 2,048 values
	block, minis, count, first := b.uvarint(), b.uvarint(), b.uvarint(), b.uvarint()
	*d = deltas{widths: d.widths[:0], packed: d.packed}
	if minis == 0 || block == 0 || block > maxBlock || minis > block || block%(minis*8) != 0 || count > uint64(most) {
		b.reject(errDeltas)
		return
	}
	d.left, d.last, d.miniSize, d.minis = int(count), zigzag(first), int(block/minis), int(minis)
}

func (d *deltas) next(b *body) int64 {
	if d.left == 0 {
		b.reject(errShortPage)
		return 0
	}
	if d.left--; !d.started {
		d.started = true
		return d.last
	}
	if d.remaining == 0 && !d.nextMiniblock(b) {
		d.left = 0
		return 0
	}
	bit := (d.miniSize - d.remaining) * d.width
	d.remaining--
	v := load(d.packed, bit>>3) >> (bit & 7)
	if bit&7+d.width > 64 {
		v |= uint64(d.packed[bit>>3+8]) << (64 - bit&7)
	}
	d.last += d.least + int64(v&(1<<d.width-1))
	return d.last
}

func (d *deltas) nextMiniblock(b *body) bool {
	if d.mini == len(d.widths) {
		d.least, d.mini = zigzag(b.uvarint()), 0
		if d.widths = b.appendTo(d.widths[:0], d.minis); b.err != nil {
			return false
		}
	}
	if d.width = int(d.widths[d.mini]); d.width > 64 {
		b.reject(errDeltas)
	}
	d.packed = append(b.appendTo(d.packed[:0], d.miniSize*d.width/8), 0, 0, 0, 0, 0, 0, 0, 0)
	d.mini, d.remaining = d.mini+1, d.miniSize
	return b.err == nil
}

// all decodes a whole sequence of at most most lengths.
func (d *deltas) all(dst []int32, b *body, most int) []int32 {
	for d.open(b, most); d.left > 0; {
		dst = append(dst, int32(d.next(b)))
	}
	return dst
}

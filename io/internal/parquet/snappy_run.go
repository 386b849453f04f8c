package parquet

import "encoding/binary"

// snappyRunGo decodes the common elements of in to out[at:] until it reaches end,
// nears the end of in, or meets an element that takes care: a long literal, a
// four-byte offset, or a copy that overlaps itself or starts before out. It
// returns the new at and the bytes of in that it used. out must have
// snappySlack bytes past end.
func snappyRunGo(out, in []byte, at, end int) (int, int) {
	used := 0
	for at < end && used < len(in)-snappySlack {
		head := int(binary.LittleEndian.Uint32(in[used:]))
		length, offset, size := head>>2&63+1, head>>8&0xffff, 3
		switch head & 3 {
		case 0:
			if length > 60 {
				return at, used
			}
			*(*[64]byte)(out[at:]) = [64]byte(in[used+1:])
			at, used = at+length, used+1+length
			continue
		case 1:
			length, offset, size = head>>2&7+4, head&0xe0<<3|offset&0xff, 2
		case 3:
			return at, used
		}
		if offset < length || offset > at {
			return at, used
		}
		if length <= 16 {
			*(*[16]byte)(out[at:]) = [16]byte(out[at-offset:])
		} else {
			copy(out[at:at+length], out[at-offset:])
		}
		at, used = at+length, used+size
	}
	return at, used
}

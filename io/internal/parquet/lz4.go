package parquet

import (
	"bufio"
	"encoding/binary"
	"errors"
	"io"
)

// lz4Reader decompresses LZ4 blocks a window at a time: one bare block, or
// several, each behind Hadoop's header of two lengths.
type lz4Reader struct {
	r      *bufio.Reader
	hadoop bool
	block  int // bytes that a Hadoop block has yet to yield
	out    []byte

	// The sequence that has been begun: literals, then a match whose length
	// starts at token, and which is still to be read if pending.
	literal, match, offset, token int
	pending                       bool
}

// isHadoop reports whether data is Hadoop's framing of size bytes. Writers have
// used the one codec number both for that and for a bare block.
func isHadoop(data *io.SectionReader, size int) bool {
	var at int64
	for head := make([]byte, 8); size > 0; {
		if _, err := data.ReadAt(head, at); err != nil {
			return false
		}
		size -= int(binary.BigEndian.Uint32(head))
		at += 8 + int64(binary.BigEndian.Uint32(head[4:]))
	}
	return size == 0 && at == data.Size()
}

func (z *lz4Reader) reset(r *bufio.Reader, hadoop bool) {
	*z = lz4Reader{r: r, hadoop: hadoop, out: z.out[:0]}
}

// next returns the next bytes, which are valid until the next call.
func (z *lz4Reader) next() ([]byte, error) {
	past := z.out[max(0, len(z.out)-history):]
	out := resize(z.out, len(past)+window)
	start := copy(out, past)
	at := start
	for at < len(out) {
		var n int
		var err error
		switch {
		case z.literal > 0:
			n, err = z.r.Read(out[at:min(len(out), at+z.literal)])
			z.literal -= n
		case z.match > 0:
			if z.offset == 0 || z.offset > at {
				return nil, errors.New("a match starts before the data")
			}
			n = min(z.match, len(out)-at)
			repeat(out, at, z.offset, n)
			z.match -= n
		default:
			err = z.head()
		}
		at, z.block = at+n, z.block-n
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, err
		}
	}
	z.out = out[:at]
	return out[start:at], nil
}

// head reads what announces the next literals or match.
func (z *lz4Reader) head() error {
	if z.hadoop && z.block <= 0 {
		head, err := z.r.Peek(8)
		if err != nil {
			return err
		}
		z.block, z.pending = int(binary.BigEndian.Uint32(head)), false
		if _, err := z.r.Discard(8); err != nil {
			return err
		}
	}
	first, err := z.r.ReadByte()
	if err != nil {
		return err
	}
	if z.pending = !z.pending; z.pending {
		z.token = int(first & 15)
		z.literal, err = z.length(int(first >> 4))
		return err
	}
	second, err := z.r.ReadByte()
	if err != nil {
		return err
	}
	z.offset = int(first) | int(second)<<8
	z.match, err = z.length(z.token)
	z.match += 4
	return err
}

func (z *lz4Reader) length(n int) (int, error) {
	for more := n == 15; more; {
		b, err := z.r.ReadByte()
		if err != nil {
			return 0, err
		}
		n, more = n+int(b), b == 255
	}
	return n, nil
}

package parquet

import (
	"encoding/binary"
	"errors"
	"io"

	"github.com/klauspost/compress/snappy"
)

// history is how far back a copy reaches in LZ4, and in Snappy as its reference
// encoder writes it.
const history = 64 << 10

var errSnappy = errors.New("malformed data")

// snappyReader decompresses a Snappy block a window at a time, which no library
// does: their streams are sequences of small blocks, and a page is one block.
type snappyReader struct {
	r       io.Reader
	whole   *io.SectionReader // the same bytes as r, from the start
	size    int               // decompressed
	done    int               // bytes returned so far
	literal int               // bytes left of a literal that has been begun

	inMem []byte
	in    []byte // read and not yet decoded
	eof   bool
	out   []byte // history, then the window
}

// snappySlack is the most that an element other than a long literal takes or
// yields, with room for snappyRun to read and write past its end.
const snappySlack = 160

func (s *snappyReader) reset(r io.Reader, whole *io.SectionReader, size int) error {
	*s = snappyReader{r: r, whole: whole, size: size, inMem: resize(s.inMem, min(int(whole.Size()), window)+snappySlack), out: s.out[:0]}
	if err := s.refill(); err != nil {
		return err
	}
	stated, n := binary.Uvarint(s.in)
	if n <= 0 || stated != uint64(size) || int64(size) > 32*whole.Size() {
		return errSnappy
	}
	s.in = s.in[n:]
	return nil
}

func (s *snappyReader) refill() error {
	kept := copy(s.inMem, s.in)
	n, err := io.ReadFull(s.r, s.inMem[kept:])
	s.in = s.inMem[:kept+n]
	if s.eof = errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF); s.eof {
		return nil
	}
	return err
}

// next returns the next bytes, which are valid until the next call.
func (s *snappyReader) next() ([]byte, error) {
	want := min(window, s.size-s.done)
	past := s.out[max(0, len(s.out)-history):]
	out := resize(s.out, len(past)+want+snappySlack)
	start := copy(out, past)
	at, end := start, start+want
	for at < end {
		if len(s.in) < snappySlack && !s.eof {
			if err := s.refill(); err != nil {
				return nil, err
			}
		}
		if len(s.in) == 0 {
			return nil, io.ErrUnexpectedEOF
		}
		if s.literal > 0 {
			n := copy(out[at:end], s.in[:min(s.literal, len(s.in))])
			at, s.in, s.literal = at+n, s.in[n:], s.literal-n
			continue
		}
		if len(s.in) > snappySlack {
			var used int
			at, used = snappyRun(out, s.in, at, end)
			if s.in = s.in[used:]; at >= end {
				break
			}
		}
		length, offset, err := s.element()
		switch {
		case err != nil:
			return nil, err
		case offset == 0:
			s.literal = length
		case offset > at:
			return s.rest()
		default:
			at = repeat(out, at, offset, length)
		}
	}
	s.out = out[:at]
	if s.done += at - start; s.done >= s.size && (s.literal > 0 || len(s.in) > 0) {
		return nil, errSnappy
	}
	return out[start:at], nil
}

// element takes the head of one element. The offset of a literal is 0.
func (s *snappyReader) element() (length, offset int, err error) {
	tag := int(s.in[0])
	length = tag>>2 + 1
	extra := [4]int{max(0, length-60), 1, 2, 4}[tag&3]
	if len(s.in) <= extra {
		return 0, 0, io.ErrUnexpectedEOF
	}
	for i := extra; i > 0; i-- {
		offset = offset<<8 | int(s.in[i])
	}
	s.in = s.in[1+extra:]
	switch tag & 3 {
	case 0:
		if extra > 0 {
			length = offset + 1
		}
		return length, 0, nil
	case 1:
		length, offset = tag>>2&7+4, tag>>5<<8|offset
	}
	if offset == 0 {
		return 0, 0, errSnappy
	}
	return length, offset, nil
}

// rest decodes the block whole and returns what is still due. The format allows
// copies from any distance, and some encoders in Go make use of that.
func (s *snappyReader) rest() ([]byte, error) {
	block := make([]byte, s.whole.Size())
	if _, err := s.whole.ReadAt(block, 0); err != nil {
		return nil, err
	}
	out, err := snappy.Decode(nil, block)
	if err != nil {
		return nil, errSnappy
	}
	return out[s.done:], nil
}

// repeat writes at out[at:] the length bytes that start offset bytes earlier,
// which they may overlap, and returns where they end.
func repeat(out []byte, at, offset, length int) int {
	from, end := at-offset, at+length
	for at < end {
		at += copy(out[at:end], out[from:at])
	}
	return end
}

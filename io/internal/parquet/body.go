package parquet

import (
	"bufio"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"
	"slices"

	"github.com/andybalholm/brotli"
	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/parquet-go/parquet-go/format"
)

// window is how much of a page is decompressed at a time: little enough to stay
// in a core's cache, whatever the size of the page.
const window = 128 << 10

var errShortPage = corrupt("a page ends before its values do")

// stored reads the bytes of a page as the file has them, and sums them.
type stored struct {
	io.SectionReader
	summing bool
	sum     uint32
}

// readError is a failure of the store, which says nothing about the file.
type readError struct{ error }

func (e readError) Unwrap() error { return e.error }

func (s *stored) Read(b []byte) (int, error) {
	n, err := s.SectionReader.Read(b)
	if s.summing {
		s.sum = crc32.Update(s.sum, crc32.IEEETable, b[:n])
	}
	if err != nil && !errors.Is(err, io.EOF) {
		err = readError{err}
	}
	return n, err
}

// body streams the decompressed bytes of one page after another. After the
// first failure it yields nothing, and err has the cause.
type body struct {
	buf []byte // decompressed and not yet taken
	err error

	page   page
	stored stored
	left   int // bytes of the page still to decompress
	more   func() ([]byte, error)

	ahead    ahead
	mem      []byte
	joined   []byte
	buffered *bufio.Reader
	snappy   snappyReader
	lz4      lz4Reader
	zstd     *zstd.Decoder
	gzip     gzip.Reader
}

// open starts on a page. It reads the levels of a version 2 page into levels.
func (b *body) open(p page, levels []byte) []byte {
	b.ahead.stop()
	b.page, b.buf, b.err = p, nil, nil
	b.stored = stored{SectionReader: *io.NewSectionReader(p.r, p.at, int64(p.stored)), summing: p.crc != 0}
	levels = resize(levels, p.repBytes+p.defBytes)
	if _, err := io.ReadFull(&b.stored, levels); err != nil {
		b.fail(err)
	}
	if b.left = p.size - len(levels); b.left > 0 {
		b.fail(b.decompress(int64(len(levels))))
	}
	return levels
}

// decompress sets b.more for the data that starts at an offset in the page.
func (b *body) decompress(offset int64) (err error) {
	p := &b.page
	data := io.NewSectionReader(p.r, p.at+offset, int64(p.stored)-offset)
	var r io.Reader = &b.stored
	switch p.codec {
	case format.Uncompressed:
	case format.Snappy:
		b.more = b.snappy.next
		return b.snappy.reset(r, data, b.left)
	case format.Lz4, format.Lz4Raw:
		b.more = b.lz4.next
		b.lz4.reset(b.buffer(), p.codec == format.Lz4 && isHadoop(data, b.left))
		return nil
	case format.Gzip:
		r, err = &b.gzip, b.gzip.Reset(b.buffer())
	case format.Brotli:
		r = brotli.NewReader(r)
	default:
		if b.zstd == nil {
			// With a concurrency of 1 the decoder starts no goroutine, and needs no Close.
			if b.zstd, err = zstd.NewReader(nil, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(128<<20)); err != nil {
				return err
			}
		}
		r, err = b.zstd, b.zstd.Reset(b.buffer())
	}
	left := b.left
	b.more = func() ([]byte, error) {
		b.mem = resize(b.mem, min(left, window))
		_, err := io.ReadFull(r, b.mem)
		if left -= len(b.mem); err == nil && left == 0 && p.codec != format.Uncompressed {
			_, err = io.CopyN(io.Discard, r, 1) // makes the codec check its own sum
			if errors.Is(err, io.EOF) {
				err = nil
			}
		}
		return b.mem, err
	}
	return err
}

func (b *body) buffer() *bufio.Reader {
	if b.buffered == nil {
		b.buffered = bufio.NewReaderSize(nil, 64<<10)
	}
	b.buffered.Reset(&b.stored)
	return b.buffered
}

func (b *body) fail(err error) {
	if cause, ok := errors.AsType[readError](err); ok {
		b.reject(cause.error)
	} else if err != nil {
		b.reject(corrupt("a page cannot be read as %v: %w", b.page.codec, err))
	}
}

// reject records that the page's content breaks the format.
func (b *body) reject(err error) {
	if b.err == nil {
		b.buf, b.left, b.err = nil, 0, err
	}
}

// remaining returns the bytes of the page that have not been taken.
func (b *body) remaining() int { return len(b.buf) + b.left }

// fill replaces an empty b.buf with the next bytes.
func (b *body) fill() bool {
	if b.left == 0 {
		b.reject(errShortPage)
		return false
	}
	if b.left >= aheadBytes && b.page.codec != format.Uncompressed && b.ahead.quit == nil && coreIsFree() {
		b.ahead.start(b.more, b.left)
		b.more = b.ahead.next
	}
	buf, err := b.more()
	if err == nil && (len(buf) == 0 || len(buf) > b.left) {
		err = errors.New("its size is not the one stated")
	}
	if err != nil {
		b.fail(err)
		return false
	}
	b.buf, b.left = buf, b.left-len(buf)
	return true
}

// appendTo takes n bytes and appends them to dst.
func (b *body) appendTo(dst []byte, n int) []byte {
	if n < 0 || n > b.remaining() {
		b.reject(errShortPage)
		return dst
	}
	// A damaged length is believed only as far as real bytes back it up.
	dst = slices.Grow(dst, min(n, 32*b.page.stored))
	for n > len(b.buf) {
		dst, n = append(dst, b.buf...), n-len(b.buf)
		if !b.fill() {
			return dst
		}
	}
	dst, b.buf = append(dst, b.buf[:n]...), b.buf[n:]
	return dst
}

// take returns the next n bytes, valid until the next call, or nil on failure.
func (b *body) take(n int) []byte {
	if n >= 0 && n <= len(b.buf) {
		taken := b.buf[:n]
		b.buf = b.buf[n:]
		return taken
	}
	if b.joined = b.appendTo(b.joined[:0], n); b.err != nil {
		return nil
	}
	return b.joined
}

func (b *body) skip(n int) {
	for n > len(b.buf) {
		if n -= len(b.buf); !b.fill() {
			return
		}
	}
	b.buf = b.buf[n:]
}

// length takes a length of four bytes.
func (b *body) length() int {
	if s := b.take(4); s != nil {
		return int(binary.LittleEndian.Uint32(s))
	}
	return 0
}

// ReadByte lets package binary read varints.
func (b *body) ReadByte() (byte, error) {
	if s := b.take(1); s != nil {
		return s[0], nil
	}
	return 0, b.err
}

func (b *body) uvarint() uint64 {
	v, err := binary.ReadUvarint(b)
	if err != nil {
		b.reject(corrupt("a page holds a malformed number"))
	}
	return v
}

// finish ends the reading of a page, and checks its checksum if it has one.
func (b *body) finish() error {
	b.ahead.stop()
	if b.err == nil && b.stored.summing {
		if _, err := io.Copy(io.Discard, &b.stored); err != nil {
			return err
		}
		b.stored.summing = false
		if b.stored.sum != b.page.crc {
			b.reject(corrupt("a page does not match its checksum"))
		}
	}
	return b.err
}

package textfile

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"
)

// maxWindow bounds what a decompressor remembers, and so its memory. It is that
// of zstd --long, and twice that of xz -9.
const maxWindow = 128 << 20

type packing struct {
	name       string
	extensions []string
	starts     func(head string) bool
	open       func(*bufio.Reader) (io.Reader, error)
}

var packings = []packing{
	{"gzip", []string{".gz"}, func(head string) bool { return strings.HasPrefix(head, "\x1f\x8b") },
		func(r *bufio.Reader) (io.Reader, error) { return gzip.NewReader(r) }},
	// pzstd starts with a frame that is to be skipped.
	{"zstd", []string{".zst", ".zstd"}, func(head string) bool {
		return strings.HasPrefix(head, "\x28\xb5\x2f\xfd") || strings.HasPrefix(head, "\x50\x2a\x4d\x18")
	}, func(r *bufio.Reader) (io.Reader, error) {
		// With one goroutine it starts none, and needs no Close.
		return zstd.NewReader(r, zstd.WithDecoderConcurrency(1), zstd.WithDecoderLowmem(true), zstd.WithDecoderMaxWindow(maxWindow))
	}},
	// Text could start with "BZh9", but not with the mark of a block or of the end after it.
	{"bzip2", []string{".bz2"}, func(head string) bool {
		return len(head) >= 8 && head[:3] == "BZh" && (head[4:8] == "1AY&" || head[4:8] == "\x17\x72\x45\x38")
	}, func(r *bufio.Reader) (io.Reader, error) { return bzip2.NewReader(r), nil }},
	{"xz", []string{".xz"}, func(head string) bool { return strings.HasPrefix(head, "\xfd7zXZ\x00") },
		func(r *bufio.Reader) (io.Reader, error) {
			return xz.ReaderConfig{DictCap: maxWindow}.NewReader(bufio.NewReader(&xzEnd{r: r}))
		}},
}

func packingOf(head []byte) packing {
	for _, p := range packings {
		if p.starts(string(head)) {
			return p
		}
	}
	return packing{}
}

// Packing names the compression of a file from its first 8 bytes, or returns "".
func Packing(head []byte) string { return packingOf(head).name }

// Unpacked returns a path without the extension of a compressed file.
func Unpacked(path string) string {
	extension := filepath.Ext(path)
	for _, p := range packings {
		if slices.Contains(p.extensions, strings.ToLower(extension)) {
			return strings.TrimSuffix(path, extension)
		}
	}
	return path
}

// Unpack returns r decompressed, if its first bytes are those of gzip, zstd,
// bzip2 or xz, and else as it is.
func Unpack(r io.Reader) (io.Reader, error) {
	buffered := bufio.NewReader(r)
	head, err := buffered.Peek(8)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	p := packingOf(head)
	if p.open == nil {
		return buffered, nil
	}
	u := unpacker{name: p.name}
	if u.r, err = p.open(buffered); errors.Is(err, io.EOF) {
		err = io.ErrUnexpectedEOF
	}
	return u, u.explain(err)
}

type unpacker struct {
	name string
	r    io.Reader
}

func (u unpacker) Read(p []byte) (int, error) {
	n, err := u.r.Read(p)
	return n, u.explain(err)
}

func (u unpacker) explain(err error) error {
	switch {
	case errors.Is(err, io.ErrUnexpectedEOF):
		return fmt.Errorf("truncated %s file", u.name)
	case errors.Is(err, zstd.ErrWindowSizeExceeded), errors.Is(err, zstd.ErrDecoderSizeExceeded):
		return fmt.Errorf("its zstd window is past the limit of %d MiB; unpack it", maxWindow>>20)
	}
	return err
}

// xzEnd fails unless a file ends as xz does: with "YZ", and perhaps zeros. The
// library takes a file that is cut between two blocks for a whole one.
type xzEnd struct {
	r    io.Reader
	last [2]byte // that are not zero
}

func (x *xzEnd) Read(p []byte) (int, error) {
	n, err := x.r.Read(p)
	filled := bytes.TrimRight(p[:n], "\x00")
	for _, c := range filled[max(0, len(filled)-len(x.last)):] {
		x.last = [2]byte{x.last[1], c}
	}
	if errors.Is(err, io.EOF) && string(x.last[:]) != "YZ" {
		err = errors.New("truncated xz file")
	}
	return n, err
}

// Extension returns the extension of a path in lower case, looking past that of
// a compressed file.
func Extension(path string) string { return strings.ToLower(filepath.Ext(Unpacked(path))) }

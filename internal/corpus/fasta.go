package corpus

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
)

// maxHeader is the longest header line. NCBI's merged ones reach a few hundred
// kilobytes.
const maxHeader = 1 << 20

// ErrNotFASTA is the error for a file that has a sequence before any header.
var ErrNotFASTA = errors.New(`this is not FASTA: it does not start with a ">" line`)

var errLongHeader = fmt.Errorf("a FASTA header is past the limit of %d MiB", maxHeader>>20)

// fasta reads the records of a FASTA file. As an [io.Reader] it gives the
// sequence of the current record, without white space or ";" comment lines.
type fasta struct {
	r       *bufio.Reader
	lineEnd byte
	offset  int64 // in the file, of the next byte of r
	midLine bool
}

// buffered returns the next bytes, of which there are some unless err is set.
func (f *fasta) buffered() ([]byte, error) {
	if _, err := f.r.Peek(1); err != nil {
		return nil, err
	}
	return f.r.Peek(f.r.Buffered())
}

func (f *fasta) discard(n int) {
	_, _ = f.r.Discard(n) // they are buffered
	f.offset += int64(n)
}

// line reads the rest of a line.
func (f *fasta) line() (line []byte, err error) {
	for {
		data, err := f.buffered()
		if err == io.EOF { //nolint:errorlint // a wrapped EOF is a failure
			return line, nil
		} else if err != nil {
			return nil, err
		}
		end := bytes.IndexByte(data, f.lineEnd)
		if end >= 0 {
			data = data[:end+1]
		}
		if line = append(line, data...); len(line) > maxHeader {
			return nil, errLongHeader
		}
		if f.discard(len(data)); end >= 0 {
			return line, nil
		}
	}
}

// header reads the header at which Read has stopped, and returns its first word.
func (f *fasta) header() (string, error) {
	line, err := f.line()
	for word := range bytes.FieldsSeq(line[min(1, len(line)):]) {
		return string(word), nil
	}
	return "", err
}

// Read gives io.EOF at the next header, and at the end of the file.
func (f *fasta) Read(p []byte) (n int, err error) {
	for n == 0 && err == nil && len(p) > 0 {
		var data []byte
		switch data, err = f.buffered(); {
		case err != nil:
		case !f.midLine && data[0] == '>':
			err = io.EOF
		case !f.midLine && data[0] == ';':
			_, err = f.line()
		default:
			n = f.copyLines(p, data[:min(len(data), len(p))])
		}
	}
	return n, err
}

// copyLines copies lines of sequence from data up to the first of another kind.
func (f *fasta) copyLines(p, data []byte) (n int) {
	rest := data
	for len(rest) > 0 && (f.midLine || rest[0] != '>' && rest[0] != ';') {
		end := bytes.IndexByte(rest, f.lineEnd)
		if f.midLine = end < 0; f.midLine {
			n, rest = n+copy(p[n:], rest), nil
			break
		}
		if n += copy(p[n:], rest[:end]); end > 0 && rest[end-1] == '\r' {
			n--
		}
		rest = rest[end+1:]
	}
	f.discard(len(data) - len(rest))
	for _, blank := range []byte(" \t\r\n") {
		if bytes.IndexByte(p[:n], blank) >= 0 {
			n = len(slices.DeleteFunc(p[:n], func(c byte) bool { return c == blank }))
		}
	}
	return n
}

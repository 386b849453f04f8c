package formats

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"sync"

	"github.com/editbeam/editbeam/internal/textfile"
	"github.com/editbeam/editbeam/io/internal/parquet"
	"github.com/editbeam/editbeam/schemas"
)

const (
	// maxRecord bounds a row of a text file as a Parquet value is bounded.
	maxRecord = parquet.MaxValue

	// sampleBytes is where the header of a CSV file must end.
	sampleBytes = 1 << 20
)

// textFile cuts a text file into chunks of whole records.
type textFile struct {
	stored  *io.SectionReader
	r       io.Reader // unpacked and in UTF-8
	pending []byte    // read and not yet in a chunk
	eof     bool
	lineEnd byte
	size    int // of a chunk, unless one record is longer
}

// openText opens a file and reads its start into pending.
func openText(f *File, chunkSize int) (*textFile, error) {
	stored := io.NewSectionReader(f, 0, f.Size())
	r, err := f.text(stored)
	if err != nil {
		return nil, err
	}
	return newTextFile(stored, r, chunkSize, 0)
}

// newTextFile reads the start of r, which is the text of stored. If lineEnd is 0,
// that start tells it.
func newTextFile(stored *io.SectionReader, r io.Reader, chunkSize int, lineEnd byte) (t *textFile, err error) {
	t = &textFile{stored: stored, r: r, size: chunkSize}
	t.pending, err = t.fill(nil, int(min(sampleBytes, 4096+stored.Size())))
	if err == nil && !t.eof { // it is packed, or grows as it is decoded
		t.pending, err = t.fill(t.pending, sampleBytes)
	}
	t.lineEnd = cmp.Or(lineEnd, textfile.LineEnd(t.pending))
	return t, err
}

// offset returns how much of the stored file has been read.
func (t *textFile) offset() int64 {
	offset, _ := t.stored.Seek(0, io.SeekCurrent) // cannot fail
	return offset
}

func (t *textFile) wholeLines(text []byte) int { return bytes.LastIndexByte(text, t.lineEnd) + 1 }

// fill reads until buf has size bytes or the file ends.
func (t *textFile) fill(buf []byte, size int) ([]byte, error) {
	buf = slices.Grow(buf, max(0, size-len(buf)))
	for len(buf) < size && !t.eof {
		n, err := t.r.Read(buf[len(buf):size])
		buf = buf[:len(buf)+n]
		if t.eof = errors.Is(err, io.EOF); err != nil && !t.eof {
			return buf, err
		}
	}
	return buf, nil
}

func (t *textFile) empty() bool { return t.eof && len(bytes.TrimSpace(t.pending)) == 0 }

// chunk returns the next records, in buf's memory, and whether they are the
// last. whole gives the length of the complete records in a text.
func (t *textFile) chunk(buf []byte, whole func([]byte) int) (_ []byte, last bool, err error) {
	buf = buf[:0]
	for size := t.size; ; size += size / 2 {
		if len(buf) == 0 && len(t.pending) > size {
			if n := whole(t.pending[:size]); n > 0 {
				buf, t.pending = append(buf, t.pending[:n]...), t.pending[n:]
				return buf, false, nil
			}
		}
		n := min(len(t.pending), size-len(buf))
		buf, t.pending = append(buf, t.pending[:n]...), t.pending[n:]
		if buf, err = t.fill(buf, size); err != nil || t.eof && len(t.pending) == 0 {
			return buf, true, err
		}
		if n := whole(buf); n > 0 {
			if len(buf) > 2*BatchBytes { // one long record, then maybe very many short ones
				n = shortestWhole(buf[:n], size*2/3, whole)
			}
			t.pending = slices.Insert(t.pending, 0, buf[n:]...)
			return buf[:n], false, nil
		}
		if len(buf) >= maxRecord {
			return buf, true, fmt.Errorf("a row is past the limit of %d MiB, or a quote is never closed", maxRecord>>20)
		}
	}
}

// shortestWhole returns the length of the complete records in a start of text
// that is not much longer than it takes to hold one. text[:short] holds none.
func shortestWhole(text []byte, short int, whole func([]byte) int) int {
	long := len(text)
	for long-short > 8*BatchBytes {
		middle := (short + long) / 2
		if n := whole(text[:middle]); n > 0 {
			long = n
		} else {
			short = middle
		}
	}
	return long
}

// syntax is a text format.
type syntax interface {
	// whole returns the length of the complete records at the start of text.
	whole(text []byte) int

	// parse adds the records of text to b, with their lines counted from 0, and
	// returns its first remark. It may run in several goroutines at once.
	parse(b *schemas.Batch, text []byte) remark
}

// remark tells of a line that was read, but perhaps not as it was meant. The
// first of each file becomes a note. The zero remark is none.
type remark struct {
	line int64
	text string
}

// position counts what comes before a chunk.
type position struct {
	rows, lines int64
	remarked    bool
}

// textSource reads a text file in turns, and parses it in parallel.
type textSource struct {
	syntax syntax
	kept   []schemas.Field
	closer io.Closer // or nil

	mu     sync.Mutex
	text   *textFile
	seq    int
	offset int64         // in the file as stored
	before chan position // yields once all chunks so far are parsed
	err    error         // for every later call
}

type textScratch struct {
	chunk  []byte
	column schemas.Column
}

var textScratches = sync.Pool{New: func() any { return new(textScratch) }}

func newTextSource(text *textFile, syntax syntax, kept []schemas.Field, start position) *textSource {
	s := &textSource{text: text, syntax: syntax, kept: kept, before: make(chan position, 1)}
	s.before <- start
	return s
}

func (s *textSource) Close() error {
	if s.closer == nil {
		return nil
	}
	return s.closer.Close()
}

func (s *textSource) Next(b *schemas.Batch) error {
	scratch := textScratches.Get().(*textScratch)
	defer textScratches.Put(scratch)
	after := make(chan position, 1)
	defer close(after) // so that a panic here does not leave the next chunk waiting
	before, err := s.take(b, scratch, after)
	if err != nil {
		return err
	}
	first := s.syntax.parse(b, scratch.chunk)
	lines := bytes.Count(scratch.chunk, []byte{s.text.lineEnd})
	at := <-before
	after <- position{at.rows + int64(b.Rows), at.lines + int64(lines), at.remarked || first.text != ""}
	if first.text != "" && !at.remarked {
		b.Counts.AddNotes(fmt.Sprintf("%s: line %d: %s", b.File, at.lines+first.line+1, first.text))
	}

	b.FirstRow = at.rows
	for i := range b.Lines {
		b.Lines[i] += at.lines + 1
	}
	for i := range b.Values {
		if len(b.Values[i].Lists) > 0 {
			padLists(&b.Values[i], b.Rows)
		}
	}
	finishIDs(b, &scratch.column)
	for i, field := range s.kept {
		if field.Type == schemas.Bytes && makeValid(&b.Columns[1+i], &scratch.column) {
			noteKeptBytes(b, field.Name)
		}
	}
	return nil
}

// take is the part of next that goroutines must take in turn.
func (s *textSource) take(b *schemas.Batch, scratch *textScratch, after chan position) (before chan position, err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.err != nil {
		return nil, s.err
	}
	if scratch.chunk, b.Last, s.err = s.text.chunk(scratch.chunk, s.syntax.whole); s.err != nil {
		return nil, s.err
	}
	if b.Last {
		s.err = io.EOF
	}
	offset := s.text.offset()
	b.Seq, b.FileBytes, before = s.seq, offset-s.offset, s.before
	s.seq, s.offset, s.before = s.seq+1, offset, after
	return before, nil
}

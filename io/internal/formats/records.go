package formats

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"io"
	"sync"

	"github.com/editbeam/editbeam/schemas"
)

// The formats of documents give these columns.
var documentColumns = []string{"id", "text"}

// record is one document. Its memory is reused for the next.
type record struct {
	id, text []byte // a record without an id is named as any row is
	line     int64  // on which it starts
	fault    string
}

// scanner reads the next record, and reports whether there was one.
type scanner func(lines *lineReader, r *record) bool

// registerDocuments registers a format whose records are read in turn, by the
// scanner that it makes for each file.
func registerDocuments(format Format, newScanner func(*File) scanner) {
	format.Choice, format.Documents = true, true
	if format.Survey == nil {
		format.Survey = func(_ context.Context, f *File) (Survey, error) { return surveyDocuments(f, format.Name) }
	}
	format.Open = func(f *File, _ Part, _ []schemas.Field, batchBytes int) (Source, error) {
		fields, err := f.findAll(documentColumns)
		if err != nil {
			return nil, err
		}
		text, err := openText(f, BatchBytes)
		return &recordSource{lines: lineReader{text: text}, scan: newScanner(f), fields: fields, columns: f.Columns, size: batchBytes}, err
	}
	register(format)
}

func surveyDocuments(f *File, format string) (Survey, error) {
	if _, err := f.findAll(documentColumns); err != nil {
		return Survey{}, fmt.Errorf("read as %s, it has %w", format, err)
	}
	return Survey{Format: format, Kept: f.keptAsText()}, nil
}

// lineReader gives the lines of a text, without their ends.
type lineReader struct {
	text        *textFile
	chunk, rest []byte
	last        bool
	number      int64 // of the line that was taken last
	err         error
}

// peek returns the next line, which is valid until the call after the next take.
func (l *lineReader) peek() ([]byte, bool) {
	for len(l.rest) == 0 {
		if l.last || l.err != nil {
			return nil, false
		}
		l.chunk, l.last, l.err = l.text.chunk(l.chunk, l.text.wholeLines)
		l.rest = l.chunk
	}
	if i := bytes.IndexByte(l.rest, l.text.lineEnd); i >= 0 {
		return l.rest[:i], true
	}
	return l.rest, true
}

// take is peek, and passes over the line.
func (l *lineReader) take() ([]byte, bool) {
	line, ok := l.peek()
	if ok {
		l.rest, l.number = l.rest[min(len(line)+1, len(l.rest)):], l.number+1
	}
	// Files that were joined keep their byte-order marks.
	return bytes.TrimPrefix(bytes.TrimSuffix(line, []byte("\r")), []byte("\ufeff")), ok
}

// takeFilled returns the next line that is not blank, trimmed.
func (l *lineReader) takeFilled() ([]byte, bool) {
	for {
		line, ok := l.take()
		if line = bytes.Trim(line, blanks); !ok || len(line) > 0 {
			return line, ok
		}
	}
}

// grow appends to a document, within the limit of a row.
func (l *lineReader) grow(text, more []byte) []byte {
	if len(text)+len(more) > maxRecord {
		l.err, l.rest = fmt.Errorf("a document is past the limit of %d MiB", maxRecord>>20), nil
		return text
	}
	return append(text, more...)
}

const blanks = " \t\r\n"

// cutWord splits a trimmed line after its first word.
func cutWord(line []byte) (word, rest []byte) {
	if i := bytes.IndexAny(line, blanks); i >= 0 {
		return line[:i], bytes.TrimLeft(line[i:], blanks)
	}
	return line, nil
}

type recordSource struct {
	fields  []int // for each wanted column, its place in documentColumns
	columns Columns
	size    int // of a batch

	mu           sync.Mutex
	lines        lineReader
	scan         scanner
	record       record
	spare        schemas.Column
	seq          int
	rows, offset int64
	ended        bool
}

func (s *recordSource) Close() error { return nil }

func (s *recordSource) Next(b *schemas.Batch) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.ended {
		return cmp.Or(s.lines.err, io.EOF)
	}
	r := &s.record
	for size := 0; size < s.size && b.Rows < batchRows; size += len(r.id) + len(r.text) {
		*r = record{id: r.id[:0], text: r.text[:0]}
		if s.ended = !s.scan(&s.lines, r) || s.lines.err != nil; s.ended {
			break
		}
		s.add(b, r)
	}
	if s.lines.err != nil {
		return s.lines.err
	}
	offset := s.lines.text.offset()
	b.FirstRow, b.Seq, b.Last, b.FileBytes = s.rows, s.seq, s.ended, offset-s.offset
	s.rows, s.seq, s.offset = s.rows+int64(b.Rows), s.seq+1, offset
	finishIDs(b, &s.spare)
	for i, name := range s.columns.Keep {
		if makeValid(&b.Columns[1+i], &s.spare) {
			noteKeptBytes(b, name)
		}
	}
	return nil
}

func (s *recordSource) add(b *schemas.Batch, r *record) {
	if r.fault != "" {
		fault(b, b.Rows, "%s", r.fault)
	}
	for i, field := range s.fields {
		value := r.text
		if field == 0 {
			value = r.id
		}
		var c *schemas.Column
		if i < len(b.Values) {
			c = &b.Values[i].Column
		} else if c = &b.Columns[i-len(b.Values)]; field == 0 && len(value) == 0 {
			c.PutNull()
			continue
		} else {
			c.Put()
		}
		c.Data = append(c.Data, value...)
		c.End()
	}
	b.Rows, b.Lines = b.Rows+1, append(b.Lines, r.line)
}

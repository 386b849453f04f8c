package corpus

import (
	"bufio"
	"fmt"
	"io"
	"math"

	"github.com/editbeam/editbeam/internal/textfile"
)

// Part is a stretch of a file that one worker searches.
type Part struct {
	Format Format

	// Raw leaves a text file's bytes as they are: no byte-order mark is dropped
	// and no UTF-16 decoded.
	Raw bool

	// LineEnd is the byte that ends the lines of FASTA.
	LineEnd byte

	// The part runs from Start to End. One that starts at offset 0 is unpacked
	// and decoded as need be; the others are of files that need neither.
	Start, End Cut
}

// Cut is a place in a file.
type Cut struct {
	// Offset counts the bytes before the cut, less any byte-order mark.
	Offset int64
	Mark   int64 `json:",omitempty"` // the length of that mark

	// Within is set if the cut is inside a document. The other fields then
	// describe it, and what comes before the cut.
	Within         bool   `json:",omitempty"`
	Header         int64  `json:",omitempty"` // the offset at which it starts
	ID             []byte `json:",omitempty"`
	Symbols, Bytes int64  `json:",omitempty"`
	MidLine        bool   `json:",omitempty"`
}

// Document is a document, or its share of a part.
type Document struct {
	// Reader gives the text from the start of the share to the end of the whole
	// document.
	io.Reader

	// ID is the first word of a FASTA header; it is "" for a text file.
	ID string

	// The share holds the symbols from From up to To, and Bytes come before it.
	// To is [math.MaxInt64] in the share that ends the document.
	From, To, Bytes int64

	header int64
}

// Last reports whether the share ends its document.
func (d *Document) Last() bool { return d.To == math.MaxInt64 }

// Whole returns the part that is all of a file.
func Whole(file *io.SectionReader, format Format, raw bool) (Part, error) {
	p := Part{Format: format, Raw: raw && format == Text, End: Cut{Offset: math.MaxInt64}}
	if format != FASTA {
		return p, nil
	}
	sample, err := sampleOf(file)
	p.LineEnd = textfile.LineEnd(sample)
	return p, err
}

// Each calls use for each document of the part, which use need not read to its end.
func (p Part) Each(file *io.SectionReader, use func(*Document) error) (err error) {
	var r io.Reader = io.NewSectionReader(file, p.Start.Mark+p.Start.Offset, math.MaxInt64/2)
	if p.Start.Offset == 0 {
		if r, err = unpack(file, !p.Raw); err != nil {
			return err
		}
	}
	share := func(r io.Reader, c Cut) *Document {
		d := &Document{r, string(c.ID), c.Symbols, math.MaxInt64, c.Bytes, c.Header}
		if p.End.Within && p.End.Header == c.Header {
			d.To = p.End.Symbols
		}
		return d
	}
	if p.Format == Text {
		return use(share(r, p.Start))
	}

	f := &fasta{bufio.NewReaderSize(r, int(min(bufferBytes, 16*file.Size()))), p.LineEnd, p.Start.Offset, p.Start.MidLine}
	at := p.Start
	if !at.Within {
		if n, err := f.Read(make([]byte, 1)); n > 0 {
			return ErrNotFASTA
		} else if err != io.EOF { //nolint:errorlint // a wrapped EOF is a failure
			return err
		}
	}
	for ; ; at = (Cut{}) {
		if !at.Within {
			if _, err := f.buffered(); err == io.EOF || f.offset >= p.End.Offset { //nolint:errorlint // as above
				return nil
			}
			at.Header = f.offset
			id, err := f.header()
			if err != nil {
				return err
			}
			if at.ID = []byte(id); id == "" {
				at.ID = fmt.Appendf(nil, "@%d", at.Header)
			}
		}
		d := share(f, at)
		if err := use(d); err != nil || !d.Last() {
			return err
		}
		if _, err := io.Copy(io.Discard, f); err != nil {
			return err
		}
	}
}

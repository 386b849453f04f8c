package corpus

import (
	"bytes"
	"context"
	"errors"
	"io"
	"runtime"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/editbeam/editbeam/internal/textfile"
)

// lookAhead is how far past its ideal place a cut is looked for.
const lookAhead = 1 << 20

// Symbols is what [Part.Divide] must know of the symbols of a text.
type Symbols struct {
	// Cut returns a place in text at which a symbol starts, or -1.
	Cut func(text []byte) int

	// NewCounter returns a Counter for one goroutine.
	NewCounter func() Counter
}

// Counter returns the number of symbols in a text.
type Counter func(text io.Reader) (int64, error)

// Divide cuts a whole file into parts of about size bytes, unless it is packed or
// not in UTF-8. FASTA is cut between records where it can be. A match's position
// counts the symbols before it, so Divide reads each stretch that ends inside a
// document, on all cores.
func (p Part) Divide(ctx context.Context, file *io.SectionReader, size int64, s Symbols) ([]Part, error) {
	mark, ok := p.markLength(file)
	if !ok || file.Size() < size+size/2 {
		return []Part{p}, nil
	}
	text := io.NewSectionReader(file, mark, file.Size()-mark)
	cuts, buffer := []Cut{{}}, make([]byte, min(maxHeader+lookAhead, text.Size()))
	for ideal := size; ideal < text.Size()-size/2; ideal += size {
		back := min(ideal, maxHeader)
		if p.Format == Text {
			back = 0
		}
		around := buffer[:back+min(lookAhead, size/2+2, text.Size()-ideal)]
		if _, err := text.ReadAt(around, ideal-back); err != nil {
			return nil, err
		}
		if c, ok := p.findCut(around, int(back), ideal, s); ok && c.Offset > cuts[len(cuts)-1].Offset {
			c.Mark = mark
			cuts = append(cuts, c)
		}
	}

	tails := make([]tail, len(cuts))
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(runtime.GOMAXPROCS(0))
	counters := sync.Pool{New: func() any { return s.NewCounter() }}
	for i := 1; i < len(cuts); i++ {
		if cuts[i].Within {
			group.Go(func() error {
				stretch, count := p, counters.Get().(Counter)
				defer counters.Put(count)
				stretch.Start = cuts[i-1]
				return tails[i].measure(ctx, stretch, io.NewSectionReader(file, 0, mark+cuts[i].Offset), count)
			})
		}
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}

	var parts []Part
	var open tail // all of the document at the cut, so far
	last := p.End
	for i := 1; i < len(cuts); i++ {
		if t := tails[i]; t.continues {
			open.symbols, open.bytes, open.bad = open.symbols+t.symbols, open.bytes+t.bytes, open.bad || t.bad
		} else {
			open = t
		}
		// The part that meets a document's fault must be the one that ends it.
		if c := cuts[i]; !open.bad {
			c.Header, c.ID, c.Symbols, c.Bytes = open.header, []byte(open.id), open.symbols, open.bytes
			p.End = c
			parts, p.Start = append(parts, p), c
		}
	}
	p.End = last
	return append(parts, p), nil
}

// markLength returns the length of the file's byte-order mark, and whether what
// follows it is read as it is stored.
func (p Part) markLength(file *io.SectionReader) (int64, bool) {
	head := make([]byte, 16)
	if !readAt(file, head, 0) || textfile.Packing(head) != "" {
		return 0, false
	}
	if p.Raw {
		return 0, true
	}
	r, _ := textfile.Decode(bytes.NewReader(head)) // memory cannot fail
	decoded, _ := io.ReadAll(r)
	return int64(len(head) - len(decoded)), bytes.HasSuffix(head, decoded) && len(decoded) >= 10
}

// findCut looks for a cut in around[back:], which starts at offset in the text.
func (p Part) findCut(around []byte, back int, offset int64, s Symbols) (Cut, bool) {
	window := around[back:]
	if p.Format == Text {
		at := s.Cut(window)
		return Cut{Offset: offset + int64(at), Within: true}, at >= 0
	}
	if at := bytes.Index(window, []byte{p.LineEnd, '>'}); at >= 0 {
		return Cut{Offset: offset + int64(at) + 1}, true
	}
	// The line that the window starts in may be a header, unless it is too long.
	first, whole := around[bytes.LastIndexByte(around[:back], p.LineEnd)+1], false
	for line := range bytes.SplitSeq(window, []byte{p.LineEnd}) {
		if whole && len(line) > 0 {
			first = line[0]
		}
		// White space is dropped, so it cannot vouch for a cut.
		word, _, _ := bytes.Cut(line, []byte(" "))
		if at := s.Cut(word); at >= 0 && first != '>' && first != ';' && word[at-1] != '\n' {
			return Cut{Offset: offset + int64(at), Within: true, MidLine: true}, true
		}
		whole, offset = true, offset+int64(len(line))+1
	}
	return Cut{}, false
}

// tail describes the last document of a stretch, as far as the stretch holds it.
type tail struct {
	continues      bool // it began before the stretch
	header         int64
	id             string
	symbols, bytes int64
	bad            bool
}

// measure reads a stretch whose file has been cut short at its end.
func (t *tail) measure(ctx context.Context, stretch Part, file *io.SectionReader, count Counter) error {
	continues := stretch.Start.Within
	return stretch.Each(file, func(d *Document) error {
		meter := &Meter{Context: ctx, Reader: d}
		symbols, err := count(meter)
		*t, continues = tail{continues, d.header, d.ID, symbols, meter.Bytes, err != nil}, false
		return meter.Err
	})
}

// Meter counts what is read, stops when its context does, and keeps the error
// of a read that failed. That tells a fault of the file from one of the text.
type Meter struct {
	Context context.Context
	Reader  io.Reader

	Bytes int64
	Err   error
}

func (m *Meter) Read(p []byte) (n int, err error) {
	if err = m.Context.Err(); err == nil {
		n, err = m.Reader.Read(p)
	}
	if m.Bytes += int64(n); err != nil && !errors.Is(err, io.EOF) {
		m.Err = err
	}
	return n, err
}

package formats

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"io"
	"runtime"

	"golang.org/x/sync/errgroup"

	"github.com/editbeam/editbeam/internal/textfile"
)

// divideJSONL cuts a file between lines, unless it is packed or not in UTF-8.
// Rows without ids, and bad rows, are named by their numbers, so it reads the
// whole file, on all cores, to count those before each cut.
func divideJSONL(ctx context.Context, f *File, size int64) ([]Part, error) {
	sample, err := f.Sample()
	if err != nil {
		return nil, err
	}
	head := make([]byte, min(magicBytes, f.Size()))
	if _, err := f.ReadAt(head, 0); err != nil {
		return nil, err
	}
	if f.Encoding != "" || !bytes.HasPrefix(sample, bytes.TrimPrefix(head, []byte("\ufeff"))) || textfile.LineEnd(sample) != '\n' {
		return nil, nil
	}
	// Stretch i has the lines that start from i*size up to (i+1)*size.
	stretches := make([]Part, (f.Size()+size-1)/size)
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i := range stretches {
		group.Go(func() error { return stretches[i].count(ctx, f, int64(i)*size, int64(i+1)*size) })
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	var parts []Part
	var rows, lines int64
	for _, s := range stretches {
		if s.Bytes > 0 {
			parts = append(parts, Part{First: rows, End: rows + s.End, Offset: s.Offset, Bytes: s.Bytes, Lines: lines})
			rows, lines = rows+s.End, lines+s.Lines
		}
	}
	return parts, nil
}

// count finds the lines that start from offset from up to to. It sets End to their
// rows, and Lines to their number.
func (p *Part) count(ctx context.Context, f *File, from, to int64) error {
	at := max(0, from-1) // the byte before tells whether a line starts at from
	r := bufio.NewReaderSize(io.NewSectionReader(f.Section(at, f.Size()), at, f.Size()-at), int(min(BatchBytes, to-from+magicBytes)))
	begun, within, filled := from == 0, false, false
	for p.Offset = at; at < to || within; {
		piece, err := r.ReadSlice('\n')
		ended := !errors.Is(err, bufio.ErrBufferFull)
		if err != nil && ended && !errors.Is(err, io.EOF) {
			return err
		} else if len(piece) == 0 && !within {
			break
		}
		if at += int64(len(piece)); !begun {
			begun, p.Offset = ended, at
			continue
		}
		if !within {
			piece = bytes.TrimPrefix(piece, []byte("\ufeff"))
		}
		filled = filled || len(piece) > 0 && piece[0] == '{' || len(bytes.TrimLeft(piece, blanks)) > 0
		if within = !ended; ended {
			if p.Lines++; filled {
				p.End++
			}
			filled = false
		}
	}
	p.Bytes = at - p.Offset
	return ctx.Err()
}

package tables

import (
	"context"
	"errors"
	"fmt"
	"io"
	"sync/atomic"

	"github.com/editbeam/editbeam/io/internal/formats"
	"github.com/editbeam/editbeam/io/storage"
	"github.com/editbeam/editbeam/schemas"
)

// A small input is cut into finer batches, since a few kilobytes can be hours of work.
const (
	minBatchBytes    = 2 << 10
	batchesPerWorker = 32
)

// Reader reads the batches of one split. Several goroutines may call Next at
// once; each gets other batches.
type Reader struct {
	split  Split
	values int
	kept   []schemas.Shape
	file   *storage.File
	source formats.Source

	// fit is nil if the file has the wanted columns, in the wanted types.
	fit *fitter
}

// Open starts reading a split of a plan with that layout.
func Open(ctx context.Context, split Split, layout Layout) (*Reader, error) {
	r := &Reader{split: split, values: len(layout.Columns.Values)}
	if split.Task != nil {
		r.values, r.source = r.values+1, &taskSource{split: split}
		return r, nil
	}
	for _, leaf := range schemas.Leaves(layout.Kept) {
		r.kept = append(r.kept, leaf.Shape())
	}
	f, err := storage.Open(ctx, split.File)
	if err != nil {
		return nil, err
	}
	r.file = f
	file, kept := layout.Columns.file(split.File, f, layout.Alone), layout.Kept
	file.Unread = split.Unread
	if split.Fit != nil {
		r.fit = newFitter(split.Fit, layout)
		file.Columns, kept = r.fit.stored(file.Columns), split.Fit.Kept
	}
	if format := formats.Named(split.Format); format == nil || format.Open == nil {
		err = fmt.Errorf("the format %q is not known", split.Format)
	} else {
		r.source, err = format.Open(file, formats.Part{First: split.First, End: split.End, Bytes: split.Bytes, Offset: split.Offset, Lines: split.Lines}, kept, layout.BatchBytes)
	}
	if err != nil {
		return nil, errors.Join(fmt.Errorf("%s: %w", split.File.Path, err), f.Close())
	}
	return r, nil
}

// Next fills b, whose memory it reuses, with the next rows. It returns io.EOF
// once a batch has been marked Last; that one may have no rows.
//
// b.Values has the layout's values, and b.Columns the id and then the leaves of
// the kept columns. A row that cannot be read is listed in b.Faults, and
// b.Counts.Notes tells of rows that were read, but perhaps not as they were meant.
func (r *Reader) Next(b *schemas.Batch) error {
	if b.Reset(r.values, 1+len(r.kept)); r.fit != nil {
		b.Resize(r.fit.storedValues, 1+r.fit.storedLeaves)
	}
	b.File, b.Split, b.Kept = r.split.File.Path, r.split.Index, r.kept
	if err := r.source.Next(b); err == io.EOF { //nolint:errorlint // a wrapped EOF means a truncated file
		return io.EOF
	} else if err != nil {
		return fmt.Errorf("%s: %w", r.split.File.Path, err)
	}
	if r.fit != nil {
		if err := r.fit.apply(b); err != nil {
			return fmt.Errorf("%s: %w", r.split.File.Path, err)
		}
	}
	for i := range b.Values {
		b.ValueBytes += int64(len(b.Values[i].Data))
	}
	b.ReadRows = int64(b.Rows)
	b.SortFaults()
	return nil
}

// Parallel reports whether calls of Next at once get the split read sooner.
func (s Split) Parallel() bool {
	format := formats.Named(s.Format)
	return format != nil && format.Parallel
}

// Documents reports whether the rows are documents, with the columns id and text,
// and not those of a table.
//
// Deprecated: exported only for package pipelines.
func (s Split) Documents() bool {
	format := formats.Named(s.Format)
	return format != nil && format.Documents
}

// Close releases the file. No call of Next may be under way.
func (r *Reader) Close() error {
	if r.file == nil {
		return nil
	}
	return errors.Join(r.source.Close(), r.file.Close())
}

// taskSource gives the one row of a split that has a Task.
type taskSource struct {
	split Split
	given atomic.Bool
}

func (s *taskSource) Close() error { return nil }

func (s *taskSource) Next(b *schemas.Batch) error {
	if s.given.Swap(true) {
		return io.EOF
	}
	b.Rows, b.Last, b.FileBytes, b.ValueBytes = 1, true, s.split.Bytes, s.split.Bytes
	b.Columns[0].AppendText(b.File)
	task := &b.Values[len(b.Values)-1]
	task.Data = append(task.Data, s.split.Task...)
	for i := range b.Values {
		b.Values[i].End()
	}
	return nil
}

package tables

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strconv"
	"sync/atomic"
	"unicode/utf8"

	"github.com/editbeam/editbeam/io/storage"
	"github.com/editbeam/editbeam/schemas"
)

// A batch is small enough to stay in a core's cache from stage to stage, and
// large enough that Beam's cost for each element vanishes.
const (
	batchBytes = 256 << 10
	batchRows  = 8192

	// A small input is cut finer, since a few kilobytes can be hours of work.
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
	source source
}

// source is the part of a Reader that depends on the format.
type source interface {
	// next fills an empty batch, or returns io.EOF after the last one.
	next(b *schemas.Batch) error
	close() error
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
	if split.Format == formatParquet {
		r.source, err = newParquetSource(f, split, layout)
	} else {
		r.source, err = newTextSource(f, split, layout)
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
	b.Reset(r.values, 1+len(r.kept))
	b.File, b.Split, b.Kept = r.split.File.Path, r.split.Index, r.kept
	if err := r.source.next(b); err == io.EOF { //nolint:errorlint // a wrapped EOF means a truncated file
		return io.EOF
	} else if err != nil {
		return fmt.Errorf("%s: %w", r.split.File.Path, err)
	}
	for i := range b.Values {
		b.ValueBytes += int64(len(b.Values[i].Data))
	}
	b.ReadRows = int64(b.Rows)
	b.SortFaults()
	return nil
}

// Parallel reports whether calls of Next at once get the split read sooner.
func (s Split) Parallel() bool { return s.Format == formatJSONL || s.Format == formatCSV }

// Close releases the file. No call of Next may be under way.
func (r *Reader) Close() error {
	if r.file == nil {
		return nil
	}
	return errors.Join(r.source.close(), r.file.Close())
}

// taskSource gives the one row of a split that has a Task.
type taskSource struct {
	split Split
	given atomic.Bool
}

func (s *taskSource) close() error { return nil }

func (s *taskSource) next(b *schemas.Batch) error {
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

func fault(b *schemas.Batch, row int, format string, args ...any) {
	b.Faults = append(b.Faults, schemas.Fault{Row: row, Cause: fmt.Sprintf(format, args...)})
}

// markList records that a row's value is a list. The batch's owner pads Lists to
// all its rows.
func markList(v *schemas.Values, row int) {
	padLists(v, row)
	v.Lists = append(v.Lists, true)
}

func padLists(v *schemas.Values, rows int) {
	v.Lists = append(v.Lists, make([]bool, rows-len(v.Lists))...)
}

// finishIDs turns the first column of b, a string column that may have nulls and
// invalid UTF-8, into one that has neither. It uses scratch.
func finishIDs(b *schemas.Batch, scratch *schemas.Column) {
	ids := &b.Columns[0]
	if makeValid(ids, scratch) {
		noteBytes(b, "the ids")
	}
	if len(ids.Ends) < b.Rows {
		scratch.Reset()
		prefix := append(schemas.AppendValid(nil, []byte(b.File)), ':')
		for row, given := 0, 0; row < b.Rows; row++ {
			if len(ids.Def) > 0 && ids.Def[row] > 0 {
				scratch.Data = append(scratch.Data, ids.Bytes(given)...)
				given++
			} else {
				scratch.Data = strconv.AppendInt(append(scratch.Data, prefix...), b.FirstRow+int64(row)+1, 10)
			}
			scratch.End()
		}
		*ids, *scratch = *scratch, *ids
	}
	ids.Def = ids.Def[:0]
}

// makeValid writes the bytes of c that are not UTF-8 as \xNN, since readers
// refuse a whole Parquet file for one bad string. It uses scratch, and reports
// whether there were any.
func makeValid(c, scratch *schemas.Column) bool {
	valid := utf8.Valid(c.Data)
	for _, end := range c.Ends {
		if int(end) < len(c.Data) && !utf8.RuneStart(c.Data[end]) {
			valid = false
		}
	}
	if valid {
		return false
	}
	scratch.Reset()
	for i := range c.Ends {
		scratch.Data = schemas.AppendValid(scratch.Data, c.Bytes(i))
		scratch.End()
	}
	c.Data, scratch.Data, c.Ends, scratch.Ends = scratch.Data, c.Data, scratch.Ends, c.Ends
	return true
}

// noteBytes tells that some text was not UTF-8. The note names no row, so that
// the summary has it once for each file.
func noteBytes(b *schemas.Batch, what string) {
	b.Counts.AddNotes(fmt.Sprintf(`%s: %s are not all UTF-8, and their other bytes are written as escapes such as \xe9; if they are in a code page such as Windows-1252, save the file as UTF-8`, b.File, what))
}

func noteKeptBytes(b *schemas.Batch, column string) {
	noteBytes(b, fmt.Sprintf("the values of column %q", column))
}

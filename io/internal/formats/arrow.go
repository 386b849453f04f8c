package formats

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/apache/arrow-go/v18/arrow/ipc"
	"github.com/apache/arrow-go/v18/arrow/memory"

	"github.com/editbeam/editbeam/schemas"
)

// Arrow's arrays are laid out as Parquet's columns, and then read as those are.
func init() {
	register(Format{
		Name: "arrow", Magic: hasMagic(arrowMagic+"\x00\x00", "\xff\xff\xff\xff"), Extensions: []string{".arrow", ".arrows", ".feather", ".ipc"}, Binary: true,
		Survey: surveyArrow, Open: readArrow,
	})
}

const (
	arrowMagic = "ARROW1"

	// A record batch is held whole. Its metadata has room for 100,000 columns.
	maxRecordBatch   = 1 << 30
	maxArrowMetadata = 16 << 20
)

// arrowFile reads the record batches of a file or a stream.
type arrowFile struct {
	*selection
	stored  *countingReader
	next    func() (arrow.RecordBatch, error)
	release func()

	paths    [][]int // for each leaf of the schema, the children that lead to it
	batch    arrow.RecordBatch
	row      int   // the next of batch
	reported int64 // bytes of the file
}

func surveyArrow(_ context.Context, f *File) (_ Survey, err error) {
	defer guard(&err, "Arrow file")
	checkArrow(f)
	a, err := openArrow(f)
	if err != nil {
		return Survey{}, err
	}
	return Survey{Kept: a.kept}, a.Close()
}

func readArrow(f *File, _ Part, kept []schemas.Field, batchBytes int) (Source, error) {
	a, err := openArrow(f)
	if err != nil {
		return nil, err
	}
	return newColumnSource(a.selection, kept, 0, batchBytes, func() leafReader { return a })
}

func openArrow(f *File) (a *arrowFile, err error) {
	defer guard(&err, "Arrow file")
	a = &arrowFile{stored: &countingReader{SectionReader: io.NewSectionReader(f, 0, f.Size())}}
	head := make([]byte, len(arrowMagic))
	if _, err := f.ReadAt(head, 0); err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	options := []ipc.Option{
		ipc.WithAllocator(boundedAllocator{memory.NewGoAllocator()}),
		ipc.WithMetadataSizeLimit(min(maxArrowMetadata, f.Size()+1)), ipc.WithBodySizeLimit(min(maxRecordBatch, f.Size()+1)),
	}
	var schema *arrow.Schema
	if string(head) == arrowMagic {
		r, err := ipc.NewFileReader(a.stored, options...)
		if err != nil {
			return nil, fmt.Errorf("truncated or corrupt Arrow file: %w", err)
		}
		schema, a.next, a.release = r.Schema(), r.Read, func() { _ = r.Close() } // it only frees memory
	} else {
		r, err := ipc.NewReader(a.stored, options...)
		if err != nil {
			return nil, fmt.Errorf("truncated or corrupt Arrow stream: %w", err)
		}
		schema, a.next, a.release = r.Schema(), r.Read, r.Release
	}
	var fields []schemas.Field
	for i, field := range schema.Fields() {
		fields = append(fields, a.convert(field.Name, field.Type, []int{i}))
	}
	pandas, _ := schema.Metadata().GetValue("pandas")
	f.addRangeIndex(pandas, -1)
	a.selection, err = selectColumns(f, fields)
	return a, err
}

func (a *arrowFile) Close() error {
	if a.release != nil {
		a.release()
	}
	a.release = nil
	return nil
}

func (a *arrowFile) read(b *schemas.Batch, raw []schemas.Column, size int) (err error) {
	defer guard(&err, "Arrow file")
	for i := range raw {
		raw[i].Reset()
	}
	for filled := 0; filled < size && b.Rows < batchRows; {
		if a.batch == nil || a.row >= int(a.batch.NumRows()) {
			a.row = 0
			if a.batch, err = a.next(); err == io.EOF { //nolint:errorlint // a wrapped EOF means a truncated file
				b.Last = true
				break
			} else if err != nil {
				return fmt.Errorf("an Arrow record batch is truncated, corrupt or past the limit of %d MiB: %v", maxRecordBatch>>20, err) //nolint:errorlint // an EOF must not pass for the end
			}
			continue
		}
		filled = 0
		for i, leaf := range a.leaves {
			path := a.paths[leaf]
			shred(&raw[i], a.all[leaf], a.batch.Column(path[0]), a.row, path[1:], levels{})
			filled += raw[i].Size()
		}
		a.row, b.Rows = a.row+1, b.Rows+1
	}
	b.FileBytes, a.reported = a.stored.bytes-a.reported, a.stored.bytes
	return nil
}

// boundedAllocator refuses the sizes that a damaged file may ask for. The library
// turns its panic into an error.
type boundedAllocator struct{ memory.Allocator }

func (b boundedAllocator) Allocate(size int) []byte { return b.Allocator.Allocate(bounded(size)) }

func (b boundedAllocator) Reallocate(size int, old []byte) []byte {
	return b.Allocator.Reallocate(bounded(size), old)
}

func bounded(size int) int {
	if size > maxRecordBatch {
		panic(fmt.Sprintf("a buffer of %d bytes", size))
	}
	return size
}

// countingReader counts the bytes that are read, to show progress.
type countingReader struct {
	*io.SectionReader
	bytes int64
}

func (r *countingReader) Read(p []byte) (int, error) { return r.count(r.SectionReader.Read(p)) }

func (r *countingReader) ReadAt(p []byte, at int64) (int, error) {
	return r.count(r.SectionReader.ReadAt(p, at))
}

func (r *countingReader) count(n int, err error) (int, error) {
	r.bytes = min(r.bytes+int64(n), r.Size())
	return n, err
}

// Package parquet moves columns between Parquet files and [schemas.Column].
//
// It takes the format's structures and their Thrift coding from parquet-go, and
// codes pages itself, because parquet-go holds a whole page in memory and pyarrow
// puts 1,024 values in a page however long they are. docs/architecture.md has
// the measurements.
package parquet

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"github.com/parquet-go/parquet-go/format"

	"github.com/editbeam/editbeam/schemas"
)

// Magic starts and ends every Parquet file.
const Magic = "PAR1"

const (
	// MaxValue bounds one row of one column, so that offsets fit 32 bits.
	MaxValue = 1 << 30

	// maxFooter has room for about a million column chunks.
	maxFooter = 256 << 20
)

// Remote is a file for which each read may be a request to a server.
type Remote interface {
	IsRemote() bool

	// Section returns a reader, with the offsets of the file, that reads ahead
	// up to end.
	Section(start, end int64) io.ReaderAt
}

// File is an open Parquet file.
type File struct {
	Schema []schemas.Field
	Leaves []schemas.Leaf
	Rows   int64

	r    io.ReaderAt
	size int64
	meta format.FileMetaData
}

// corrupt describes a file that breaks the format.
func corrupt(format string, args ...any) error {
	return fmt.Errorf("corrupt Parquet file: "+format, args...)
}

// guard turns a panic into an error. The decoders check what they read; this is
// the second line of defence.
func guard(err *error) {
	if p := recover(); p != nil {
		*err = corrupt("%v", p)
	}
}

// Open reads and checks the footer.
func Open(r io.ReaderAt, size int64) (_ *File, err error) {
	defer guard(&err)
	var tail [8]byte
	if size < int64(len(Magic)+len(tail)) {
		return nil, errors.New("truncated Parquet file: too short for a footer")
	}
	if _, err := r.ReadAt(tail[:], size-8); err != nil {
		return nil, err
	}
	switch string(tail[4:]) {
	case Magic:
	case "PARE":
		return nil, errors.New("encrypted Parquet files are not supported")
	default:
		return nil, errors.New("truncated, or not a Parquet file: it does not end with " + Magic)
	}
	n := int64(binary.LittleEndian.Uint32(tail[:]))
	if n > size-12 {
		return nil, corrupt("the footer is longer than the file")
	}
	if n > maxFooter {
		return nil, fmt.Errorf("the footer is past the limit of %d MiB", maxFooter>>20)
	}
	footer := make([]byte, n)
	if _, err := r.ReadAt(footer, size-8-n); err != nil {
		return nil, err
	}
	f := &File{r: r, size: size}
	if _, err := unmarshal(footer, &f.meta); err != nil {
		return nil, corrupt("footer: %w", err)
	}
	if f.Schema, err = importSchema(f.meta.Schema); err != nil {
		return nil, err
	}
	f.Leaves = schemas.Leaves(f.Schema)
	for i, group := range f.meta.RowGroups {
		if group.NumRows < 0 || group.NumRows > 1<<48 || len(group.Columns) != len(f.Leaves) {
			return nil, corrupt("row group %d does not fit the schema", i+1)
		}
		f.Rows += group.NumRows
	}
	// Some old writers leave the total at 0.
	if f.meta.NumRows != f.Rows && f.meta.NumRows != 0 {
		return nil, corrupt("the footer counts %d rows and the row groups %d", f.meta.NumRows, f.Rows)
	}
	return f, nil
}

// Metadata returns the value of a key of the footer, or "".
func (f *File) Metadata(key string) string {
	for _, kv := range f.meta.KeyValueMetadata {
		if kv.Key == key {
			return kv.Value
		}
	}
	return ""
}

// chunk returns the pages of one leaf in one row group.
func (f *File) chunk(group, leaf int) (pages, error) {
	c := &f.meta.RowGroups[group].Columns[leaf]
	m := &c.MetaData
	switch {
	case c.FilePath != "":
		return pages{}, errors.New("columns stored in other files are not supported")
	case len(c.EncryptedColumnMetadata) > 0:
		return pages{}, errors.New("encrypted columns are not supported")
	case m.Codec == format.LZO:
		return pages{}, errors.New("the LZO codec is not supported; rewrite the file with Snappy or Zstandard")
	case m.Codec < 0 || m.Codec > format.Lz4Raw:
		return pages{}, fmt.Errorf("codec number %d is not supported", m.Codec)
	case schemas.Type(m.Type) != f.Leaves[leaf].Type:
		return pages{}, corrupt("a column's type differs from the schema's")
	}
	start := m.DataPageOffset
	if d := m.DictionaryPageOffset; d > 0 && (d < start || start == 0) {
		start = d
	}
	if start < int64(len(Magic)) || m.TotalCompressedSize < 0 || m.TotalCompressedSize > f.size-start {
		return pages{}, corrupt("a column lies outside the file")
	}
	end := start + m.TotalCompressedSize
	return pages{file: f, r: f.section(start, end), codec: m.Codec, at: start, end: end}, nil
}

// section returns a reader for going through a range of the file in order.
func (f *File) section(start, end int64) io.ReaderAt {
	if f.isRemote() {
		return f.r.(Remote).Section(start, end)
	}
	return f.r
}

func (f *File) isRemote() bool {
	remote, ok := f.r.(Remote)
	return ok && remote.IsRemote()
}

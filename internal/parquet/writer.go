package parquet

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"io"
	"slices"
	"strconv"

	"github.com/klauspost/compress/s2"
	"github.com/parquet-go/parquet-go/format"

	"github.com/editbeam/editbeam/schemas"
)

const (
	// pageBytes is the size at which a column's rows become a page.
	pageBytes = 48 << 10

	// A row group is held in memory, compressed, until it has groupBytes or
	// groupRows.
	groupBytes = 16 << 20
	groupRows  = 1 << 20
)

// Writer writes a file that any reader takes: version 1 pages in the PLAIN
// encoding, with Snappy and checksums.
type Writer struct {
	w       io.Writer
	written int64
	meta    format.FileMetaData
	chunks  []chunkWriter
	rows    int64 // of the open row group

	plain, packed []byte
}

// chunkWriter holds one leaf of the open row group.
type chunkWriter struct {
	leaf                schemas.Leaf
	pending             schemas.Column // rows that are not yet in a page
	pages               []byte
	count, nulls, plain int64
}

// NewWriter returns a writer of rows of a schema.
func NewWriter(w io.Writer, schema []schemas.Field) *Writer {
	root := format.SchemaElement{Name: "schema", NumChildren: some(int32(len(schema)))}
	pw := &Writer{w: w, meta: format.FileMetaData{
		Version:          1,
		Schema:           exportFields([]format.SchemaElement{root}, schema),
		RowGroups:        []format.RowGroup{},
		KeyValueMetadata: []format.KeyValue{{Key: schemas.ResultVersionKey, Value: strconv.Itoa(schemas.ResultVersion)}},
		CreatedBy:        "editbeam",
	}}
	for _, leaf := range schemas.Leaves(schema) {
		pw.chunks = append(pw.chunks, chunkWriter{leaf: leaf})
	}
	return pw
}

// Write adds rows, given as one column for each leaf.
func (w *Writer) Write(columns []schemas.Column, rows int) error {
	held := 0
	for i := range w.chunks {
		c, column := &w.chunks[i], &columns[i]
		if c.pending.Size() > 0 || column.Size() < pageBytes {
			c.pending.Append(column)
			column = &c.pending
		}
		if column.Size() >= pageBytes {
			if err := w.page(c, column); err != nil {
				return err
			}
		}
		held += len(c.pages)
	}
	if w.rows += int64(rows); held >= groupBytes || w.rows >= groupRows {
		return w.endGroup()
	}
	return nil
}

// page encodes a column that is not empty, and empties c.pending.
func (w *Writer) page(c *chunkWriter, column *schemas.Column) error {
	plain := w.plain[:0]
	if c.leaf.MaxRep > 0 {
		plain = appendLevels(plain, column.Rep, c.leaf.MaxRep)
	}
	if c.leaf.MaxDef > 0 {
		plain = appendLevels(plain, column.Def, c.leaf.MaxDef)
	}
	count := len(column.Ends)
	switch c.leaf.Type {
	case schemas.Bytes:
		plain = appendPlainBytes(plain, column)
	case schemas.Boolean:
		plain, count = appendPacked(plain, column.Data, 1), len(column.Data)
	default:
		plain, count = append(plain, column.Data...), len(column.Data)/c.leaf.Width()
	}
	nulls := len(column.Def) - bytes.Count(column.Def, []byte{c.leaf.MaxDef})
	w.plain, w.packed = plain, s2.EncodeSnappy(w.packed[:cap(w.packed)], plain)
	header, err := marshal(&format.PageHeader{
		Type:                 format.DataPage,
		UncompressedPageSize: int32(len(plain)),
		CompressedPageSize:   int32(len(w.packed)),
		CRC:                  int32(crc32.ChecksumIEEE(w.packed)),
		DataPageHeader: some(format.DataPageHeader{
			NumValues:               int32(count + nulls),
			Encoding:                format.Plain,
			DefinitionLevelEncoding: format.RLE,
			RepetitionLevelEncoding: format.RLE,
			Statistics:              format.Statistics{NullCount: int64(nulls)},
		}),
	})
	c.pages = append(append(c.pages, header...), w.packed...)
	c.count, c.nulls, c.plain = c.count+int64(count+nulls), c.nulls+int64(nulls), c.plain+int64(len(header)+len(plain))
	c.pending.Reset()
	return err
}

func appendPlainBytes(dst []byte, c *schemas.Column) []byte {
	at, size := len(dst), len(c.Data)+4*len(c.Ends)
	dst = slices.Grow(dst, size+32)[:at+size+32]
	data, start := c.Data, 0
	for _, end := range c.Ends {
		n := int(end) - start
		binary.LittleEndian.PutUint32(dst[at:], uint32(n))
		if n <= 32 && start+32 <= len(data) {
			move32(dst[at+4:], data[start:])
		} else {
			copy(dst[at+4:], data[start:end])
		}
		at, start = at+4+n, int(end)
	}
	return dst[:at]
}

func (w *Writer) write(b []byte) error {
	n, err := w.w.Write(b)
	w.written += int64(n)
	return err
}

func (w *Writer) endGroup() error {
	if w.written == 0 {
		if err := w.write([]byte(Magic)); err != nil {
			return err
		}
	}
	if w.rows == 0 {
		return nil
	}
	group := format.RowGroup{NumRows: w.rows, FileOffset: w.written, Ordinal: int16(len(w.meta.RowGroups))}
	for i := range w.chunks {
		c := &w.chunks[i]
		if c.pending.Size() > 0 {
			if err := w.page(c, &c.pending); err != nil {
				return err
			}
		}
		group.Columns = append(group.Columns, format.ColumnChunk{MetaData: format.ColumnMetaData{
			Type:                  format.Type(c.leaf.Type),
			Encoding:              []format.Encoding{format.Plain, format.RLE},
			PathInSchema:          c.leaf.Path,
			Codec:                 format.Snappy,
			NumValues:             c.count,
			TotalUncompressedSize: c.plain,
			TotalCompressedSize:   int64(len(c.pages)),
			DataPageOffset:        w.written,
			Statistics:            format.Statistics{NullCount: c.nulls},
		}})
		group.TotalByteSize += c.plain
		group.TotalCompressedSize += int64(len(c.pages))
		if err := w.write(c.pages); err != nil {
			return err
		}
		c.pages, c.count, c.nulls, c.plain = c.pages[:0], 0, 0, 0
	}
	w.meta.RowGroups = append(w.meta.RowGroups, group)
	w.meta.NumRows, w.rows = w.meta.NumRows+w.rows, 0
	return nil
}

// Close writes the last rows and the footer, and returns the size of the file.
func (w *Writer) Close() (int64, error) {
	if err := w.endGroup(); err != nil {
		return 0, err
	}
	footer, err := marshal(&w.meta)
	if err != nil {
		return 0, err
	}
	err = w.write(append(binary.LittleEndian.AppendUint32(footer, uint32(len(footer))), Magic...))
	return w.written, err
}

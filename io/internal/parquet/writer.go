package parquet

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"io"
	"math"
	"math/bits"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/klauspost/compress/s2"
	"github.com/parquet-go/parquet-go/format"

	"github.com/editbeam/editbeam/internal/release"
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

// Writer writes a file that any reader takes: version 1 pages, plain or with a
// small dictionary, with Snappy and checksums. Each column chunk has its least
// and greatest value, by which readers skip row groups.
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
	dictionary          indexer
	bounds              bounds
	count, nulls, plain int64
}

// createdBy has the form that the format prescribes. Java's reader distrusts the
// statistics of strings in a file whose writer it cannot parse.
var createdBy = sync.OnceValue(func() string {
	return fmt.Sprintf("editbeam version %s (build %s)", strings.Trim(release.Version(), "v()"), strings.Fields(runtime.Version())[0])
})

// NewWriter returns a writer of rows of a schema.
func NewWriter(w io.Writer, schema []schemas.Field) *Writer {
	root := format.SchemaElement{Name: "schema", NumChildren: some(int32(len(schema)))}
	pw := &Writer{w: w, meta: format.FileMetaData{
		Version:          1,
		Schema:           exportFields([]format.SchemaElement{root}, schema),
		RowGroups:        []format.RowGroup{},
		KeyValueMetadata: []format.KeyValue{{Key: schemas.ResultVersionKey, Value: strconv.Itoa(schemas.ResultVersion)}},
		CreatedBy:        createdBy(),
	}}
	for _, leaf := range schemas.Leaves(schema) {
		pw.chunks = append(pw.chunks, chunkWriter{leaf: leaf})
		pw.meta.ColumnOrders = append(pw.meta.ColumnOrders, format.ColumnOrder{Value: &format.TypeDefinedOrder{}})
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
func (w *Writer) page(c *chunkWriter, column *schemas.Column) (err error) {
	plain := w.plain[:0]
	if c.leaf.MaxRep > 0 {
		plain = appendLevels(plain, column.Rep, c.leaf.MaxRep)
	}
	if c.leaf.MaxDef > 0 {
		plain = appendLevels(plain, column.Def, c.leaf.MaxDef)
	}
	count, encoding := len(column.Ends), format.Plain
	if c.leaf.Type != schemas.Bytes {
		count = len(column.Data) / c.leaf.Width()
	}
	switch {
	case c.dictionary.index(c.leaf, column):
		width := max(1, bits.Len(uint(c.dictionary.count-1)))
		plain, encoding = appendRun(append(plain, byte(width)), c.dictionary.indexes, width), format.RLEDictionary
	case c.leaf.Type == schemas.Boolean:
		plain = appendPacked(plain, column.Data, 1)
	default:
		plain = appendPlain(plain, c.leaf, column)
	}
	if encoding == format.Plain { // the dictionary is taken in at the end of the chunk
		c.bounds.add(c.leaf, column)
	}
	nulls := len(column.Def) - bytes.Count(column.Def, []byte{c.leaf.MaxDef})
	c.count, c.nulls = c.count+int64(count+nulls), c.nulls+int64(nulls)
	c.pending.Reset()
	c.pages, err = w.appendPage(c.pages, c, plain, format.PageHeader{
		Type: format.DataPage,
		DataPageHeader: some(format.DataPageHeader{
			NumValues:               int32(count + nulls),
			Encoding:                encoding,
			DefinitionLevelEncoding: format.RLE,
			RepetitionLevelEncoding: format.RLE,
			Statistics:              format.Statistics{NullCount: int64(nulls)},
		}),
	})
	return err
}

// appendPage compresses a page, and appends it behind its header.
func (w *Writer) appendPage(dst []byte, c *chunkWriter, plain []byte, h format.PageHeader) ([]byte, error) {
	if s2.MaxEncodedLen(len(plain)) > math.MaxInt32 {
		return dst, errValueLimit
	}
	w.plain, w.packed = plain, s2.EncodeSnappy(w.packed[:cap(w.packed)], plain)
	h.UncompressedPageSize, h.CompressedPageSize, h.CRC = int32(len(plain)), int32(len(w.packed)), int32(crc32.ChecksumIEEE(w.packed))
	header, err := marshal(&h)
	c.plain += int64(len(header) + len(plain))
	if size := len(header) + len(w.packed); cap(dst)-len(dst) < size {
		dst = slices.Grow(dst, size+len(dst)) // append grows large slices by a quarter only
	}
	return append(append(dst, header...), w.packed...), err
}

func appendPlain(dst []byte, leaf schemas.Leaf, c *schemas.Column) []byte {
	if leaf.Type != schemas.Bytes {
		return append(dst, c.Data...)
	}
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
		meta, err := w.endChunk(&w.chunks[i])
		if err != nil {
			return err
		}
		group.Columns = append(group.Columns, format.ColumnChunk{MetaData: meta})
		group.TotalByteSize += meta.TotalUncompressedSize
		group.TotalCompressedSize += meta.TotalCompressedSize
	}
	w.meta.RowGroups = append(w.meta.RowGroups, group)
	w.meta.NumRows, w.rows = w.meta.NumRows+w.rows, 0
	return nil
}

func (w *Writer) endChunk(c *chunkWriter) (meta format.ColumnMetaData, err error) {
	if c.pending.Size() > 0 {
		if err := w.page(c, &c.pending); err != nil {
			return meta, err
		}
	}
	if c.dictionary.used {
		c.bounds.add(c.leaf, &c.dictionary.entries)
	}
	meta = format.ColumnMetaData{
		Type:         format.Type(c.leaf.Type),
		Encoding:     []format.Encoding{format.Plain, format.RLE},
		PathInSchema: c.leaf.Path,
		Codec:        format.Snappy,
		NumValues:    c.count,
		Statistics:   c.bounds.statistics(c.leaf),
	}
	meta.Statistics.NullCount, c.bounds = c.nulls, bounds{}
	var dictionary []byte
	if d := &c.dictionary; d.used {
		meta.Encoding, meta.DictionaryPageOffset = append(meta.Encoding, format.RLEDictionary), w.written
		dictionary, err = w.appendPage(nil, c, appendPlain(w.plain[:0], c.leaf, &d.entries), format.PageHeader{
			Type:                 format.DictionaryPage,
			DictionaryPageHeader: some(format.DictionaryPageHeader{NumValues: int32(d.count), Encoding: format.Plain}),
		})
	}
	meta.DataPageOffset = w.written + int64(len(dictionary))
	meta.TotalUncompressedSize, meta.TotalCompressedSize = c.plain, int64(len(dictionary)+len(c.pages))
	for _, data := range [][]byte{dictionary, c.pages} {
		if err == nil && len(data) > 0 {
			err = w.write(data)
		}
	}
	c.pages, c.count, c.nulls, c.plain = c.pages[:0], 0, 0, 0
	c.dictionary.reset()
	return meta, err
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

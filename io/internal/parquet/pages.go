package parquet

import (
	"errors"
	"io"

	"github.com/parquet-go/parquet-go/format"
)

// maxPageHeader has room for statistics that hold two long values.
const maxPageHeader = 64 << 20

// pages walks the page headers of a column chunk.
type pages struct {
	file    *File
	r       io.ReaderAt
	codec   format.CompressionCodec
	at, end int64
	buf     []byte
}

// page is a dictionary or data page that has not been read yet.
type page struct {
	r                  io.ReaderAt
	at                 int64 // of the body
	stored, size       int   // of the body, before and after decompression
	codec              format.CompressionCodec
	crc                uint32 // 0 if there is none
	kind               format.PageType
	encoding           format.Encoding
	count              int  // values, nulls included
	repBytes, defBytes int  // of a version 2 page, whose levels are not compressed
	oldRep, oldDef     bool // whether levels have the deprecated BIT_PACKED encoding
}

func (p *page) usesDictionary() bool {
	return p.encoding == format.PlainDictionary || p.encoding == format.RLEDictionary //nolint:staticcheck // old files have it
}

// next returns the next page, or io.EOF.
func (c *pages) next() (page, error) {
	for c.at < c.end {
		h, err := c.header()
		if err != nil {
			return page{}, err
		}
		p := page{
			r: c.r, at: c.at, stored: int(h.CompressedPageSize), size: int(h.UncompressedPageSize),
			codec: c.codec, crc: uint32(h.CRC), kind: h.Type,
		}
		if p.stored < 0 || p.size < 0 || int64(p.stored) > c.end-c.at {
			return page{}, corrupt("a page lies outside its column")
		}
		c.at += int64(p.stored)
		switch v1, v2, dict := &h.DataPageHeader, &h.DataPageHeaderV2, &h.DictionaryPageHeader; {
		case h.Type == format.DataPage && v1.Valid:
			p.count, p.encoding = int(v1.V.NumValues), v1.V.Encoding
			p.oldRep, p.oldDef = v1.V.RepetitionLevelEncoding != format.RLE, v1.V.DefinitionLevelEncoding != format.RLE
		case h.Type == format.DataPageV2 && v2.Valid:
			p.count, p.encoding = int(v2.V.NumValues), v2.V.Encoding
			p.repBytes, p.defBytes = int(v2.V.RepetitionLevelsByteLength), int(v2.V.DefinitionLevelsByteLength)
			if v2.V.IsCompressed.Valid && !v2.V.IsCompressed.V {
				p.codec = format.Uncompressed
			}
		case h.Type == format.DictionaryPage && dict.Valid:
			if p.count = int(dict.V.NumValues); p.size > maxHeldDictionary {
				p.r = c.file.section(p.at, c.at) // it is read in turns with the data pages
			}
		case h.Type == format.IndexPage:
			continue
		default:
			return page{}, corrupt("a page is of no known kind")
		}
		if p.count < 0 || p.repBytes < 0 || p.defBytes < 0 || p.repBytes+p.defBytes > min(p.stored, p.size) {
			return page{}, corrupt("a page header has impossible sizes")
		}
		return p, nil
	}
	return page{}, io.EOF
}

// header reads a page header, whose length is only known once it is parsed.
func (c *pages) header() (*format.PageHeader, error) {
	for want := int64(512); ; want *= 8 {
		c.buf = resize(c.buf, int(min(want, c.end-c.at)))
		if _, err := c.r.ReadAt(c.buf, c.at); err != nil {
			return nil, err
		}
		h := new(format.PageHeader)
		n, err := unmarshal(c.buf, h)
		if err == nil {
			c.at += int64(n)
			return h, nil
		}
		if !errors.Is(err, io.ErrUnexpectedEOF) || want >= min(c.end-c.at, maxPageHeader) {
			return nil, corrupt("page header: %w", err)
		}
	}
}

// resize returns a slice of length n with any content, in b's memory if it fits.
func resize[T any](b []T, n int) []T {
	if n <= cap(b) {
		return b[:n]
	}
	return make([]T, n, n+n/8)
}

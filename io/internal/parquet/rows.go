package parquet

import (
	"bytes"
	"errors"
	"fmt"
	"strings"

	"github.com/editbeam/editbeam/schemas"
)

// Reader reads some leaves of a range of rows, in step.
type Reader struct {
	leaves []*leafReader
	first  int64 // rows to pass over before the first read
	left   int64

	// Each leaf is read until it has enough bytes, so one may get further than
	// the next. ahead keeps the surplus rows for the next call.
	ahead     []schemas.Column
	aheadRows []int
	lastRows  int
}

// NewReader returns a reader of the rows from first up to end.
func (f *File) NewReader(leaves []int, first, end int64) *Reader {
	r := &Reader{first: first, left: end - first, ahead: make([]schemas.Column, len(leaves)), aheadRows: make([]int, len(leaves))}
	r.leaves = make([]*leafReader, len(leaves))
	for i, index := range leaves {
		r.leaves[i] = newLeafReader(f, index)
	}
	openReaders.Add(1)
	return r
}

// Left returns the rows that have not been read.
func (r *Reader) Left() int64 { return r.left }

// Read fills one column for each leaf with the next rows, and returns how many:
// at most maxRows, and at least one unless none is left. Without its last row,
// the first column is under maxBytes and the others under twice that.
func (r *Reader) Read(dst []schemas.Column, maxRows, maxBytes int) (rows int, err error) {
	defer guard(&err)
	if rows = int(min(int64(maxRows), r.left)); r.lastRows > 0 {
		rows = min(rows, 2*r.lastRows+8) // keeps the surplus small
	}
	for i, leaf := range r.leaves {
		if dst[i].Reset(); rows == 0 {
			continue
		}
		if r.first > 0 {
			if err := leaf.seek(r.first); err != nil {
				return 0, leaf.blame(err)
			}
		}
		if r.aheadRows[i] > 0 {
			dst[i].Append(&r.ahead[i])
		}
		if limit := maxBytes * min(i+1, 2); r.aheadRows[i] < rows && len(dst[i].Data) < limit {
			n, err := leaf.read(&dst[i], rows-r.aheadRows[i], limit)
			if err != nil {
				return 0, leaf.blame(err)
			}
			r.aheadRows[i] += n
		}
		rows = min(rows, r.aheadRows[i])
	}
	for i, leaf := range r.leaves {
		if r.aheadRows[i] -= rows; r.aheadRows[i] > 0 {
			cut(leaf.leaf, &dst[i], &r.ahead[i], rows)
		}
	}
	r.first, r.left, r.lastRows = 0, r.left-int64(rows), rows
	return rows, nil
}

func (r *leafReader) blame(err error) error {
	return fmt.Errorf("column %q, row group %d: %w", strings.Join(r.leaf.Path, "."), r.group, err)
}

// cut leaves the first rows in c and puts the others in rest.
func cut(leaf schemas.Leaf, c, rest *schemas.Column, rows int) {
	rest.Reset()
	levels := rows
	if leaf.MaxRep > 0 {
		for levels = 0; rows > 0 || c.Rep[levels] != 0; levels++ {
			if c.Rep[levels] == 0 {
				rows--
			}
		}
		c.Rep, rest.Rep = c.Rep[:levels], append(rest.Rep, c.Rep[levels:]...)
	}
	values := levels
	if leaf.MaxDef > 0 {
		values = bytes.Count(c.Def[:levels], []byte{leaf.MaxDef})
		c.Def, rest.Def = c.Def[:levels], append(rest.Def, c.Def[levels:]...)
	}
	size := values * leaf.Width()
	if leaf.Type == schemas.Bytes {
		if values > 0 {
			size = int(c.Ends[values-1])
		}
		for _, end := range c.Ends[values:] {
			rest.Ends = append(rest.Ends, end-uint32(size))
		}
		c.Ends = c.Ends[:values]
	}
	c.Data, rest.Data = c.Data[:size], append(rest.Data, c.Data[size:]...)
}

// Close checks the sums of the pages that were read in part, and removes
// temporary files.
func (r *Reader) Close() error {
	var errs []error
	for _, leaf := range r.leaves {
		if err := errors.Join(leaf.finish(), leaf.dict.close()); err != nil {
			errs = append(errs, leaf.blame(err))
		}
	}
	if r.leaves != nil {
		r.leaves = nil
		openReaders.Add(-1)
	}
	return errors.Join(errs...)
}

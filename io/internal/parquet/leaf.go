package parquet

import (
	"bytes"
	"errors"
	"io"
	"math"
	"math/bits"

	"github.com/parquet-go/parquet-go/format"

	"github.com/editbeam/editbeam/schemas"
)

// levelBlock is how many levels are decoded at a time.
const levelBlock = 4096

var errRowCount = corrupt("a column does not have the rows that its row group states")

// leafReader reads the rows of one leaf, a row group after another.
type leafReader struct {
	file  *File
	index int   // of the leaf
	group int   // the next row group
	rows  int64 // left in the open row group
	pages pages

	values
	undecoded        int // levels of the open page not yet in def and rep
	defRuns, repRuns runs
	def, rep         []uint8 // decoded and not yet read; def is zeros for a required leaf
	defMem, repMem   [levelBlock]uint8
	levels           []byte
}

func newLeafReader(f *File, index int) *leafReader {
	r := &leafReader{file: f, index: index}
	r.leaf, r.dict.leaf = f.Leaves[index], f.Leaves[index]
	return r
}

// seek passes over the first rows of the file, by headers alone where it can.
func (r *leafReader) seek(rows int64) error {
	groups := r.file.meta.RowGroups
	for ; r.group < len(groups) && rows >= groups[r.group].NumRows; r.group++ {
		rows -= groups[r.group].NumRows
	}
	if rows == 0 {
		return nil
	}
	if err := r.nextGroup(); err != nil {
		return err
	}
	for r.leaf.MaxRep == 0 && rows > 0 {
		p, err := r.nextPage()
		if err != nil {
			return orRowCount(err)
		}
		if int64(p.count) > rows {
			if err := r.openPage(p); err != nil {
				return err
			}
			break
		}
		rows, r.rows = rows-int64(p.count), r.rows-int64(p.count)
	}
	for scratch := new(schemas.Column); rows > 0; scratch.Reset() {
		n, err := r.read(scratch, int(min(rows, levelBlock)), window)
		if err != nil {
			return err
		}
		rows -= int64(n)
	}
	return nil
}

func orRowCount(err error) error {
	if err == io.EOF { //nolint:errorlint // a wrapped EOF is a fault with its own message
		return errRowCount
	}
	return err
}

func (r *leafReader) nextGroup() (err error) {
	for r.rows == 0 {
		r.rows = r.file.meta.RowGroups[r.group].NumRows
		r.group++
	}
	r.pages, err = r.file.chunk(r.group-1, r.index)
	return err
}

// endGroup checks that the column ends with its row group.
func (r *leafReader) endGroup() error {
	if err := r.fillLevels(); err == nil {
		return errRowCount
	} else if err != io.EOF { //nolint:errorlint // as in orRowCount
		return err
	}
	return r.dict.close()
}

// nextPage returns the next data page that has values, or io.EOF.
func (r *leafReader) nextPage() (page, error) {
	for {
		p, err := r.pages.next()
		switch {
		case err != nil:
			return p, err
		case p.kind == format.DictionaryPage && r.dict.exists:
			return p, corrupt("a column has two dictionaries")
		case p.kind == format.DictionaryPage:
			r.dict.page, r.dict.exists = p, true
		case p.count > 0:
			return p, nil
		}
	}
}

func (r *leafReader) openPage(p page) error {
	hasRep, hasDef := r.leaf.MaxRep > 0, r.leaf.MaxDef > 0
	if hasRep && p.oldRep || hasDef && p.oldDef {
		return errors.New("levels in the deprecated BIT_PACKED encoding are not supported")
	}
	r.levels = r.open(p, r.levels)
	repBytes := p.repBytes
	if p.kind == format.DataPage {
		if hasRep {
			r.levels = r.appendTo(r.levels, r.length())
			repBytes = len(r.levels)
		}
		if hasDef {
			r.levels = r.appendTo(r.levels, r.length())
		}
	}
	r.repRuns = runs{data: r.levels[:repBytes], width: bits.Len8(r.leaf.MaxRep)}
	r.defRuns = runs{data: r.levels[repBytes:], width: bits.Len8(r.leaf.MaxDef)}
	r.undecoded, r.decode = p.count, nil
	return r.err
}

// fillLevels makes sure that r.def is not empty, or returns io.EOF at the end of
// the row group.
func (r *leafReader) fillLevels() error {
	if len(r.def) > 0 {
		return nil
	}
	if r.undecoded == 0 {
		if err := r.finish(); err != nil {
			return err
		}
		p, err := r.nextPage()
		if err != nil {
			return err
		}
		if err := r.openPage(p); err != nil {
			return err
		}
	}
	n := min(r.undecoded, levelBlock)
	r.undecoded, r.def, r.rep = r.undecoded-n, r.defMem[:n], r.repMem[:n]
	if r.leaf.MaxRep > 0 {
		if err := readRuns(&r.repRuns, r.rep, uint32(r.leaf.MaxRep)); err != nil {
			return err
		}
	}
	if r.leaf.MaxDef > 0 {
		return readRuns(&r.defRuns, r.def, uint32(r.leaf.MaxDef))
	}
	return nil
}

// read appends up to rows rows to dst, and returns how many: at least one. It
// stops early once dst has limit bytes. The file must have that many rows left.
func (r *leafReader) read(dst *schemas.Column, rows, limit int) (done int, err error) {
	for done < rows && (done == 0 || len(dst.Data)+len(dst.Rep) < limit) {
		if r.rows == 0 {
			if err := r.nextGroup(); err != nil {
				return 0, err
			}
		}
		if err := r.fillLevels(); err != nil {
			return 0, orRowCount(err)
		}
		n := 1
		if r.leaf.MaxRep > 0 {
			err = r.readRepeated(dst)
		} else {
			n, err = r.move(dst, int(min(int64(rows-done), int64(len(r.def)), r.rows)), limit)
		}
		if done, r.rows = done+n, r.rows-int64(n); err == nil && r.rows == 0 {
			err = r.endGroup()
		}
		if err != nil {
			return 0, err
		}
	}
	return done, nil
}

// readRepeated appends one row, which may go on over several pages.
func (r *leafReader) readRepeated(dst *schemas.Column) error {
	if r.rep[0] != 0 {
		return corrupt("a list starts in its middle")
	}
	for first, start := 1, dst.Size(); first == 1 || r.rep[0] != 0; first = 0 {
		n := len(r.rep)
		if i := bytes.IndexByte(r.rep[first:], 0); i >= 0 {
			n = first + i
		}
		if _, err := r.move(dst, n, min(math.MaxInt32, len(dst.Data)+MaxValue)); err != nil {
			return err
		}
		if dst.Size()-start >= MaxValue {
			return errValueLimit
		}
		if err := r.fillLevels(); err == io.EOF { //nolint:errorlint // as in orRowCount
			return nil
		} else if err != nil {
			return err
		}
	}
	return nil
}

// move appends up to n of the decoded levels with their values, and returns how
// many. It stops early once dst.Data has reached limit.
func (r *leafReader) move(dst *schemas.Column, n, limit int) (int, error) {
	present := r.leaf.MaxDef
	if want := bytes.Count(r.def[:n], []byte{present}); want > 0 {
		if r.decode == nil {
			if r.start(); r.err != nil {
				return 0, r.err
			}
		}
		got := r.decode(dst, want, limit)
		if r.err != nil {
			return 0, r.err
		}
		if got < want {
			for n = 0; got > 0; n++ {
				if r.def[n] == present {
					got--
				}
			}
		}
	}
	if r.leaf.MaxDef > 0 {
		dst.Def = append(dst.Def, r.def[:n]...)
	}
	if r.leaf.MaxRep > 0 {
		dst.Rep = append(dst.Rep, r.rep[:n]...)
	}
	r.def, r.rep = r.def[n:], r.rep[n:]
	return n, nil
}

package transforms

import (
	"errors"
	"unsafe"

	"github.com/editbeam/editbeam/io/syntax"
	"github.com/editbeam/editbeam/schemas"
)

// rowValue is a document or one side of a pair, from a struct or from a batch.
// It points into the element that it came from, and so must not be written to.
type rowValue struct {
	text []byte

	// If isList is set, the value is the ready-made symbols, and text means nothing.
	isList  bool
	symbols [][]byte
}

// load points v at a row of a batch.
func (v *rowValue) load(values *schemas.Values, row int) {
	v.text, v.isList = values.Bytes(row), values.IsList(row)
	if v.isList {
		v.symbols = values.Symbols(v.symbols[:0], row)
	}
}

// pairRow is a pair, from a struct or from a batch.
type pairRow struct {
	sides [2]rowValue
	as    syntax.Syntax // empty unless the sides are trees
}

var errMixedPair = errors.New("one side is a list and the other a text")

// load points p at the first two values of a row, and sets their syntax.
func (p *pairRow) load(d *Documents, in *schemas.Batch, row int) (err error) {
	p.sides[0].load(&in.Values[0], row)
	p.sides[1].load(&in.Values[1], row)
	if d.As != "" || d.AsColumn != "" {
		p.as, err = d.syntaxOf(in, row)
	}
	return err
}

// setTexts points p at two strings, and leaves the syntax as it is.
func (p *pairRow) setTexts(left, right string) {
	p.sides[0].text, p.sides[1].text = bytesOf(left), bytesOf(right)
}

// borrow views bytes as a string, which must not outlive them.
func borrow(b []byte) string { return unsafe.String(unsafe.SliceData(b), len(b)) }

// bytesOf views a string as bytes, which must not be written to.
func bytesOf(s string) []byte { return unsafe.Slice(unsafe.StringData(s), len(s)) }

package text

import (
	"fmt"

	"github.com/editbeam/editbeam/internal/varint"
	"github.com/editbeam/editbeam/kernels/internal/align"
)

// To align left with a part of right, stage one first finds that part. The pair
// of left and the part then goes through both stages like any other.

// tagPart starts the kernel of such a pair. Where the part starts and the size of
// right follow, and then the kernel of left and the part.
const tagPart = 5

// part is where in right the pair at hand lies. It is zero for a whole text.
type part struct {
	start, rightSize int
	beyond           bool // no part is within the bound
}

func (p Part) free() (align.Free, error) {
	switch p {
	case "", Whole, Prefix, Suffix, Infix:
		return align.Free{Start: p == Suffix || p == Infix, End: p == Prefix || p == Infix}, nil
	}
	return align.Free{}, fmt.Errorf("unknown part %q to align with; the parts are whole, prefix, suffix and infix", string(p))
}

func (e *engine) partial() bool { return e.free != align.Free{} }

// locate narrows the loaded pair's right side to the part that left is nearest to.
func locate[S align.Symbol](e *engine, c *coded[S]) error {
	a := &e.aligner
	a.Begin()
	start, end, ok, err := align.Locate(a, e.mirrored, c.x, c.y, e.free, e.bounds.Of(align.Scale(a, c.x, nil)))
	e.part, c.y = part{start: start, rightSize: len(c.y), beyond: !ok}, c.y[start:end]
	return explain(err)
}

func (e *engine) appendPart(dst []byte) []byte {
	if !e.partial() {
		return dst
	}
	return varint.Append(append(dst, tagPart), e.part.start, e.part.rightSize)
}

// readPart returns the rest of a kernel that starts with tagPart, or nil if it is corrupt.
func readPart(kernel []byte) (p part, rest []byte) {
	r := varint.NewReader(kernel[1:])
	if p.start, p.rightSize = r.Int(maxLength), r.Int(maxLength); !r.OK() {
		return p, nil
	}
	return p, r.Rest()
}

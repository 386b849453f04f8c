package text

import (
	"github.com/editbeam/editbeam/internal/varint"
	"github.com/editbeam/editbeam/kernels/internal/weights"
)

// Sizes returns the symbols of each side of the pair that a kernel of this
// reducer was made from, and how many of both it holds. It holds none if the
// pair is beyond the reducer's edits.
func (r *Reducer) Sizes(kernel []byte) (left, right, held int, beyond bool) {
	if len(kernel) == 0 {
		return 0, 0, 0, false
	}
	e, err := r.s.engine(kernel[0] == tagStoredTokens)
	if err != nil {
		return 0, 0, 0, false
	}
	in := varint.NewReader(kernel[1:])
	e.n, e.m = in.Int(maxLength), in.Int(maxLength)
	in.Int(weights.MaxStoredEdits)
	in.Int(weights.MaxStoredEdits + 1)
	if in.Int(1) == 0 {
		return e.n, e.m, 0, true
	}
	e.readPieces(&in)
	for _, p := range e.Pieces {
		held += p.X1 - p.X0 + p.Y1 - p.Y0
		for _, skip := range p.Skips {
			held -= 2 * skip.N
		}
	}
	return e.n, e.m, held, false
}

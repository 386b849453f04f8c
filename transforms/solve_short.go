package transforms

import (
	"github.com/editbeam/editbeam/kernels"
	"github.com/editbeam/editbeam/kernels/text"
	"github.com/editbeam/editbeam/schemas"
)

// shortRows is how many rows are looked at together: enough to fill the lanes with
// pairs of like length, and few enough that their results stay in the cache.
const shortRows = 1024

// shortSolver solves the short pairs of texts in a batch many at a time, ahead of
// the loop that takes its rows in order.
type shortSolver struct {
	texts   *text.Batch // nil for stored kernels, of which none is short
	made    [shortRows][]byte
	results [shortRows]kernels.Result
	solved  [shortRows]bool
}

// result returns the result of a row, or nil if the row must be solved on its own.
// It must be called for each row of a batch of [Kernelize], in order.
func (s *shortSolver) result(in *schemas.Batch, row int) *kernels.Result {
	if s.texts != nil && row%shortRows == 0 {
		n := min(shortRows, in.Rows-row)
		for k := range n {
			if isTree := len(in.Values) > 1 && len(in.Values[1].Bytes(row+k)) > 0; !isTree {
				s.made[k] = in.Values[0].Bytes(row + k)
			}
		}
		s.texts.SolveShort(s.results[:n], s.solved[:n], s.made[:n])
		clear(s.made[:n])
	}
	if !s.solved[row%shortRows] {
		return nil
	}
	return &s.results[row%shortRows]
}

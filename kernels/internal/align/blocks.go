package align

import "slices"

// joinBlocks moves a block of insertions forward, and one of deletions back,
// wherever that joins it to the next block of its kind. The same symbols are
// edited, so the cost stays, and an inserted sentence is no longer split by
// letters that happen to match.
func joinBlocks[S Symbol](x, y []S, steps []Step) {
	for first := 0; first < len(steps); {
		end := first + 1
		if at := steps[first]; at.Op == Insert {
			for ; end < len(steps) && steps[end].Op == Insert; end++ {
				matches := steps[end].X - at.X
				if !slices.Equal(x[at.X:][:matches], y[at.Y:][:matches]) {
					break
				}
				at.X, at.Y = at.X+matches, at.Y+matches
			}
			for k := first; k < end; k++ {
				steps[k].X, steps[k].Y = at.X, at.Y+k-first
			}
		}
		first = end
	}
	for last := len(steps) - 1; last >= 0; {
		before := last - 1
		if at := steps[last]; at.Op == Delete {
			for ; before >= 0 && steps[before].Op == Delete; before-- {
				matches := at.Y - steps[before].Y
				if !slices.Equal(x[at.X+1-matches:at.X+1], y[at.Y-matches:at.Y]) {
					break
				}
				at.X, at.Y = at.X-matches, at.Y-matches
			}
			for k := last; k > before; k-- {
				steps[k].X, steps[k].Y = at.X-(last-k), at.Y
			}
		}
		last = before
	}
}

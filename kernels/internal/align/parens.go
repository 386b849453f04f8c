package align

// The tree kernel writes forests as strings of parentheses, and builds on the
// guide and the lonely windows of those strings.

// Run is a stretch where x[X:X+N] equals y[Y:Y+N].
type Run struct{ X, Y, N int }

// Guide appends to runs a good alignment of x and y, from the first cell to
// the last, and returns their unit-cost distance. If that is more than k, the
// distance is Inf and there is no guide. The aligner must have unit costs.
func Guide(a *Aligner, runs []Run, x, y []byte, k int) (_ []Run, distance int64, err error) {
	k = min(k, max(len(x), len(y)))
	switch edits, end := fewestEdits(a, x, y, k, guidePatience); end {
	case exceeded:
		return runs, Inf, nil
	case arrived:
		distance = int64(edits)
		traceGuide(a, len(x), len(y))
	default:
		if distance, err = Distance(a, x, y, int64(k)); err != nil || distance == Inf {
			return runs, Inf, err
		}
		greedyGuide(a, x, y)
	}
	for _, r := range a.runs {
		runs = append(runs, Run{r.x, r.y, r.n})
	}
	return runs, distance, nil
}

// Windows finds the lonely windows of one pair. It is valid until its aligner
// is used for anything else.
type Windows struct{ w windows }

// NewWindows prepares to find windows for the band of diagonals lo to hi.
func NewWindows(a *Aligner, x, y []byte, lo, hi int) Windows {
	a.cutter.x, a.cutter.y = x, y
	return Windows{windows{a: a, lo: lo, hi: hi}}
}

// Lonely returns the length of a short prefix of x[from:to], or suffix if
// backward, that matches y on no diagonal of the band but own; 0 if it finds none.
func (w *Windows) Lonely(from, to, own int, backward bool) int {
	return w.w.lonely(from, to, own, backward)
}

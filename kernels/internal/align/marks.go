package align

// part is a stretch of the guide and the piece of the pair that it crosses,
// which stage one may yet cut.
type part[S Symbol] struct {
	Piece
	x, y   []S // the whole pair
	runs   []run
	guide  int64 // what the runs' gaps cost in all
	lo, hi int   // the band of diagonals, counted from the piece's first cell
	// freeEnds says that an alignment may start and end in other columns than the
	// guide. Another place may then tie with it, so its ends count as edits.
	freeEnds bool
}

func (p *part[S]) rows() int    { return p.X1 - p.X0 }
func (p *part[S]) columns() int { return p.Y1 - p.Y0 }
func (p *part[S]) band() int    { return p.hi - p.lo + 1 }

// fine is how many times finer than a tick the proofs for noisy pairs count.
// Each edit of the guide costs one such part more, so a detour that merely ties
// with the guide seems cheaper than it, and no cheapest alignment is lost.
const fine = 64

// mark describes the guide at a row where one window ends and the next begins.
// Columns and diagonals count from the piece's first cell.
type mark struct {
	first, last   int32 // the guide's columns in this row
	lo, hi        int32 // its diagonals from this row to that of the next mark
	before, after int64 // what it has paid at those two columns, in fine ticks
}

// markGuide returns a mark for every height-th row of the part, and one for the
// last row. They are valid until the next call.
func markGuide[S Symbol](a *Aligner, p *part[S], height int) []mark {
	n := p.rows()
	a.cutter.marks = resize(a.cutter.marks, (n+height-1)/height+1)
	marks := a.cutter.marks
	k, marked := 0, 0 // the latest mark, and its row
	i, j, paid := 0, p.runs[0].y-p.Y0, int64(0)
	marks[0] = mark{first: int32(j), last: int32(j), lo: int32(j), hi: int32(j)}
	if p.freeEnds {
		paid++
	}
	// move takes the guide along a run, or through one edit.
	move := func(down, right int) {
		i, j = i+down, j+right
		d := int32(j - i)
		for marked < n && min(marked+height, n) <= i {
			marks[k].lo, marks[k].hi = min(marks[k].lo, d), max(marks[k].hi, d)
			k, marked = k+1, min(marked+height, n)
			column := int32(marked) + d
			marks[k] = mark{first: column, last: column, lo: d, hi: d, before: paid, after: paid}
		}
		marks[k].lo, marks[k].hi = min(marks[k].lo, d), max(marks[k].hi, d)
		if i == marked && k > 0 {
			marks[k-1].hi = max(marks[k-1].hi, d)
		}
		if i == marked {
			marks[k].last, marks[k].after = int32(j), paid
		}
	}
	x, y := p.x[p.X0:p.X1], p.y[p.Y0:p.Y1]
	for _, r := range p.runs {
		for toX, toY, opened := r.x-p.X0, r.y-p.Y0, false; i < toX || j < toY; {
			down, right, cost := gapStep(a, x[i:toX], y[j:toY], &opened)
			if cost > 0 {
				paid += cost*fine + 1
			}
			move(down, right)
		}
		move(r.n, r.n)
	}
	if p.freeEnds {
		marks[k].after++
	}
	return marks
}

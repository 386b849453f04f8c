package ted

import "slices"

// maxBlock is the most cells of the table of suffixes that are kept at once. A
// larger table is kept as the last row of each block, and worked out again a
// block at a time.
const maxBlock = 1 << 24

// suffixes holds the string distances of the labels from each cell to the end.
// A cell is left out if it cannot lie on an alignment within the bound.
type suffixes[C cost] struct {
	spans  []span // by row
	values []C    // of the loaded block
	blocks []block[C]
	loaded int
	origin origin[C]
}

// origin narrows a block that is worked out a second time. By then the corridor
// has reached the row above the block, so the alignments that still matter are
// known to enter it on the diagonals lo to hi, having spent at least cost.
type origin[C cost] struct {
	lo, hi int
	cost   C
}

// span says that the cells lo to hi of a row are kept from an offset on.
type span struct{ lo, hi, at int32 }

// block is the rows from top down to the top of the next block.
type block[C cost] struct {
	top  int
	span span // of the top row
	seed []C  // its cells
}

// sweepBack fills the table from its last row to its first, and returns the
// string distance, or t.over.
func (t *table[C]) sweepBack() C {
	n, m := len(t.x.Symbols), len(t.y.Symbols)
	t.spans, t.blocks, t.origin = resize(t.spans, n+1), t.blocks[:0], origin[C]{}
	if t.gap(m-n) >= t.over {
		return t.over
	}
	// Rows are kept from right to left, the order in which they are worked out.
	t.values = append(t.values[:0], 0)
	t.spans[n] = span{lo: int32(t.growLeft(n, m)), hi: int32(m)}
	most := maxBlock
	if t.s.BlockCells > 0 {
		most = t.s.BlockCells
	}
	for i := n; ; i-- {
		if i == n || len(t.values) > most && i > 0 {
			t.blocks = append(t.blocks, block[C]{i, span{lo: t.spans[i].lo, hi: t.spans[i].hi}, slices.Clone(t.suffixRow(i))})
			t.enter(len(t.blocks) - 1)
		}
		if i == 0 {
			break
		}
		if !t.stepBack(i-1) || t.s.steps < 0 {
			return t.over
		}
	}
	if first := t.spans[0]; first.lo == 0 {
		return t.suffixRow(0)[first.hi]
	}
	return t.over
}

// suffixRow returns row i, which must be loaded. Cell j is at index hi-j.
func (t *table[C]) suffixRow(i int) []C {
	s := t.spans[i]
	n := s.hi - s.lo + 1
	return slices.Clip(t.values)[s.at:][:n:n]
}

// load makes sure that the cells of row i that the corridor can reach from the
// row above are loaded. The corridor asks for the rows in order.
func (t *table[C]) load(i int, above row) {
	b := t.loaded
	switch {
	case i == 0 && b == len(t.blocks)-1:
		return // the first block is as sweepBack left it
	case i == 0:
		b, t.origin = len(t.blocks)-1, origin[C]{}
	case i > t.blocks[b].top:
		b, t.origin = b-1, origin[C]{lo: int(above.lo) - (i - 1), hi: int(above.hi) - (i - 1), cost: t.over}
		for _, c := range t.cells[above.zero+above.lo:] {
			t.origin.cost = min(t.origin.cost, c.before)
		}
		t.origin.cost += t.over - 1 - t.limit
	default:
		return
	}
	t.s.Taken.Recompute++
	t.enter(b)
	for row := t.blocks[b].top - 1; row >= i; row-- {
		t.stepBack(row)
	}
}

// enter loads the top row of a block.
func (t *table[C]) enter(b int) {
	block := t.blocks[b]
	t.loaded, t.values, t.spans[block.top] = b, append(t.values[:0], block.seed...), block.span
}

// dead reports whether cell (i, j), with its distance c to the end, is on no
// alignment of interest.
func (t *table[C]) dead(i, j int, c C) bool {
	o := t.origin
	return c+o.cost+t.gap(j-i-min(max(j-i, o.lo), o.hi)) >= t.over
}

// growLeft extends row i, whose last value is that of cell j, by insertions
// while they stay within the bound. It returns the row's first column.
func (t *table[C]) growLeft(i, j int) int {
	for c := t.values[len(t.values)-1]; j > 0; j-- {
		if c += t.ins[j-1]; t.dead(i, j-1, c) {
			break
		}
		t.values = append(t.values, c)
	}
	return j
}

// stepBack works out row i from the row below, and reports whether any cell of
// it is left.
func (t *table[C]) stepBack(i int) bool {
	lo, hi := int(t.spans[i+1].lo), int(t.spans[i+1].hi)
	at, width := len(t.values), hi-lo+1
	t.values = append(t.values, t.suffixRow(i+1)...)
	row := t.values[at:]
	t.s.steps -= int64(width) + 4

	del, symbol, subs, over := t.del[i], t.x.Symbols[i], t.substitutions(i), t.over
	diagonal := row[0]
	right := min(diagonal+del, over)
	row[0] = right
	symbols, ins := t.y.Symbols[lo:hi], t.ins[lo:hi]
	if subs == nil {
		// Two labels are priced only if mapping them could be the cheapest way on.
		for k, j := 1, len(symbols)-1; j >= 0; k, j = k+1, j-1 {
			below := row[k]
			if right = min(below+del, over, right+ins[j]); symbols[j] == symbol {
				right = min(right, diagonal)
			} else if diagonal < right {
				right = min(right, diagonal+t.ask(i, lo+j, right-diagonal))
			}
			row[k], diagonal = right, below
		}
	} else {
		numbers := t.numberY[lo:hi]
		for k, j := 1, len(symbols)-1; j >= 0; k, j = k+1, j-1 {
			sub, below := subs[numbers[j]], row[k]
			if symbols[j] == symbol {
				sub = 0
			}
			right = min(diagonal+sub, below+del, over, right+ins[j])
			row[k], diagonal = right, below
		}
	}
	if lo > 0 {
		lo--
		t.values = append(t.values, min(diagonal+t.relabelBelow(subs, i, lo, over-diagonal), right+t.ins[lo], over))
		lo = t.growLeft(i, lo)
	}

	for ; t.dead(i, lo, t.values[len(t.values)-1]); lo++ {
		if t.values = t.values[:len(t.values)-1]; lo == hi {
			return false
		}
	}
	for ; t.dead(i, hi, t.values[at]); hi-- {
		at++
	}
	t.spans[i] = span{int32(lo), int32(hi), int32(at)}
	return true
}

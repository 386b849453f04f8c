package ted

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
}

// span says that the cells lo to hi of a row are kept from an offset on.
type span struct{ lo, hi, at int32 }

// block is the rows from top down to the top of the next block.
type block[C cost] struct {
	top  int
	seed []C // the cells of the top row
}

// sweepBack fills the table from its last row to its first, and returns the
// string distance, or t.over.
func (t *table[C]) sweepBack() C {
	n, m := len(t.x.Symbols), len(t.y.Symbols)
	t.spans, t.blocks = resize(t.spans, n+1), t.blocks[:0]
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
			seed := append([]C(nil), t.suffixRow(i)...)
			t.loaded, t.blocks = len(t.blocks), append(t.blocks, block[C]{i, seed})
			t.values, t.spans[i].at = append(t.values[:0], seed...), 0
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
	return t.values[s.at:][:s.hi-s.lo+1]
}

// load makes sure that row i is loaded.
func (t *table[C]) load(i int) {
	b := t.loaded
	for b+1 < len(t.blocks) && i <= t.blocks[b+1].top {
		b++
	}
	for i > t.blocks[b].top {
		b--
	}
	if b == t.loaded {
		return
	}
	t.s.Taken.Recompute++
	top, bottom := t.blocks[b].top, 0
	if b+1 < len(t.blocks) {
		bottom = t.blocks[b+1].top + 1
	}
	t.loaded, t.values = b, append(t.values[:0], t.blocks[b].seed...)
	for i := top - 1; i >= bottom; i-- {
		t.stepBack(i)
	}
}

// growLeft extends row i, whose last value is that of cell j, by insertions
// while they stay within the bound. It returns the row's first column.
func (t *table[C]) growLeft(i, j int) int {
	for c := t.values[len(t.values)-1]; j > 0; j-- {
		if c += t.ins[j-1]; c+t.gap(j-1-i) >= t.over {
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
	symbols, numbers, ins := t.y.Symbols[lo:hi], t.numberY[lo:hi], t.ins[lo:hi]
	for k, j := 1, len(symbols)-1; j >= 0; k, j = k+1, j-1 {
		sub, below := subs[numbers[j]], row[k]
		if symbols[j] == symbol {
			sub = 0
		}
		right = min(diagonal+sub, below+del, over, right+ins[j])
		row[k], diagonal = right, below
	}
	if lo > 0 {
		lo--
		t.values = append(t.values, min(diagonal+t.relabel(subs, i, lo), right+t.ins[lo], over))
		lo = t.growLeft(i, lo)
	}

	for ; t.values[len(t.values)-1]+t.gap(lo-i) >= over; lo++ {
		if t.values = t.values[:len(t.values)-1]; lo == hi {
			return false
		}
	}
	for ; t.values[at]+t.gap(hi-i) >= over; hi-- {
		at++
	}
	t.spans[i] = span{int32(lo), int32(hi), int32(at)}
	return true
}

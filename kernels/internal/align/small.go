package align

// smallMemory is the working memory of a plain table.
type smallMemory struct {
	cells   []int64
	columns []smallColumn
	subs    []int64 // of one row, by column, for costs without a dense table
}

// smallColumn is what each row needs of a symbol of y.
type smallColumn struct {
	symbol uint32
	sub    int32 // where its substitution is among those of a row
	ins    int64
}

// isSmall reports whether a plain table beats setting up a band.
func isSmall(n, m int) bool {
	return n <= 1 || m <= 1 || n*m <= 400
}

// smallTable returns the distance from a plain table, or Inf past bound.
func smallTable[S Symbol](a *Aligner, x, y []S, bound int64) int64 {
	// One typing error leaves no more than these once the common ends are dropped.
	switch c, n, m := a.Costs, len(x), len(y); {
	case c.flatScale && min(n, m) == 0:
		return within(c.shift(m-n), bound)
	case n == 1 && m == 1 && x[0] != y[0]:
		from, to := a.Class[x[0]], a.Class[y[0]]
		return within(min(c.substitute(from, to), c.del[from]+c.ins[to]), bound)
	}
	return within(fillTable(a, x, y, bound, 0)[len(y)], bound)
}

// smallScript is smallTable that also traces the script.
func smallScript[S Symbol](a *Aligner, x, y []S, bound int64) (int64, error) {
	stride := len(y) + 1
	table := fillTable(a, x, y, bound, stride)
	at := cell{i: len(x), j: len(y), cost: table[len(table)-1]}
	distance := within(at.cost, bound)
	if distance == Inf {
		return Inf, nil
	}
	return distance, walkBack(a, x, y, &at, 0, func(i, j int, _ bool) int64 { return table[i*stride+j] })
}

// fillTable fills the plain table, in which no cell exceeds bound+1. Row i
// starts at i*stride: a stride of 0 keeps the last row only, and fills only the
// diagonals that the bound allows.
func fillTable[S Symbol](a *Aligner, x, y []S, bound int64, stride int) []int64 {
	a.Taken.Small++
	c, class, over, t := a.Costs, a.Class, bound+1, &a.small
	t.cells, t.columns = resize(t.cells, len(x)*stride+len(y)+1), resize(t.columns, len(y))
	above := t.cells[:len(y)+1]
	above[0] = 0
	for j, to := range y {
		t.columns[j] = smallColumn{uint32(to), class[to], c.ins[class[to]]}
		above[j+1] = min(above[j]+t.columns[j].ins, over)
	}
	// A script reads the cells next to its own, and a tiny table has none to spare.
	lo, hi := -len(x), len(y)
	if stride == 0 && !isTiny(len(x), len(y)) {
		lo, hi = c.diagonals(len(x), len(y), bound)
	}
	for i, from := range x {
		var subs []int64
		if c.dense != nil {
			subs = c.dense[int(class[from])*len(c.del):]
		} else {
			t.subs = resize(t.subs, len(y))
			for j, to := range y {
				t.subs[j], t.columns[j].sub = c.substitute(class[from], class[to]), int32(j)
			}
			subs = t.subs
		}
		row := t.cells[(i+1)*stride:][:len(y)+1]
		first, last := max(0, i+lo), min(len(y), i+1+hi)
		if last > i+hi {
			above[last] = over // outside the band, so it was never filled
		}
		fillSmallRow(row[first:], above[first:], t.columns[first:last], subs, uint32(from), c.del[class[from]], over)
		above = row
	}
	return t.cells
}

// fillSmallRow fills row, which may be the memory of the row above. It is a function
// of its own so that the loop's variables all stay in registers.
func fillSmallRow(row, above []int64, columns []smallColumn, subs []int64, from uint32, del, over int64) {
	diagonal := above[0]
	left := min(diagonal+del, over)
	row[0] = left
	row, above = row[1:][:len(columns)], above[1:][:len(columns)]
	for j := range columns {
		to, up := &columns[j], above[j]
		sub := subs[to.sub]
		if from == to.symbol {
			sub = 0
		}
		left = min(diagonal+sub, up+del, over, left+to.ins)
		row[j], diagonal = left, up
	}
}

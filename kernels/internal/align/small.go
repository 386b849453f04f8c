package align

// isSmall reports whether a plain table beats setting up a band.
func isSmall(n, m int) bool {
	return n <= 1 || m <= 1 || n*m <= 400
}

// smallTable returns the distance from a plain table, or Inf past bound.
func smallTable[S Symbol](a *Aligner, x, y []S, bound int64) int64 {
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
// starts at i*stride: a stride of 0 keeps the last row only.
func fillTable[S Symbol](a *Aligner, x, y []S, bound int64, stride int) []int64 {
	a.Taken.Small++
	c, class, over := a.Costs, a.Class, bound+1
	a.cells = resize(a.cells, len(x)*stride+len(y)+1)
	above := a.cells[:len(y)+1]
	above[0] = 0
	for j, to := range y {
		above[j+1] = min(above[j]+c.ins[class[to]], over)
	}
	for i, from := range x {
		row := a.cells[(i+1)*stride:][:len(y)+1]
		fromClass := class[from]
		del := c.del[fromClass]
		diagonal := above[0]
		left := min(diagonal+del, over)
		row[0] = left
		for j, to := range y {
			toClass, up := class[to], above[j+1]
			sub := c.substitute(fromClass, toClass)
			if from == to {
				sub = 0
			}
			left = min(diagonal+sub, up+del, over, left+c.ins[toClass])
			row[j+1], diagonal = left, up
		}
		above = row
	}
	return a.cells
}

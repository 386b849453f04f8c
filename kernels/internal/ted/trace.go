package ted

import "slices"

// forests is two forests between the cell (i, j) and the cell (lastI, lastJ).
type forests[C cost] struct {
	i, j, lastI, lastJ int
	start              C // the cost at which the first cell is reached, at least
}

// trace appends the edits of a cheapest mapping, in no particular order.
func (t *table[C]) trace(edits []Edit, distance C) []Edit {
	free := t.s.Costs.MinEdit == 0
	t.limit = distance
	todo := []forests[C]{{lastI: len(t.x.Symbols), lastJ: len(t.y.Symbols)}}
	for len(todo) > 0 {
		f := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		t.visited = t.visited[:0]
		t.walk(f.i, f.j, f.lastI, f.lastJ, f.start, true)
		t.reverse(f)
		for i, j := f.i, f.j; i < f.lastI || j < f.lastJ; {
			here := t.at(i, j)
			switch mapped, deleted, _ := t.ways(f, i, j); here.reached {
			case mapped:
				relabel := t.relabel(t.substitutions(i), i, j)
				if t.x.Symbols[i] != t.y.Symbols[j] {
					edits = append(edits, Edit{int32(i), int32(j)})
				}
				inner := forests[C]{i + 1, j + 1, i + int(t.x.Sizes[i]), j + int(t.y.Sizes[j]), t.at(i+1, j+1).before}
				if free || here.subtrees > relabel {
					todo = append(todo, inner)
				}
				i, j = inner.lastI, inner.lastJ
			case deleted:
				edits, i = append(edits, Edit{int32(i), -1}), i+1
			default:
				edits, j = append(edits, Edit{-1, int32(j)}), j+1
			}
		}
		for _, i := range t.visited {
			r := &t.rows[i]
			for j := r.first; j <= r.last; j++ {
				t.cells[r.zero+j].reached = t.over
			}
			r.first, r.last = noColumn, -1
		}
	}
	return edits
}

// reverse gives each cell that a kept walk reached its cost to the last cell.
func (t *table[C]) reverse(f forests[C]) {
	for _, i := range slices.Backward(t.visited) {
		r := t.rows[i]
		for j := r.last; j >= r.first; j-- {
			if here := &t.cells[r.zero+j]; int(i) == f.lastI && int(j) == f.lastJ {
				here.reached = 0
			} else if here.reached < t.over {
				mapped, deleted, inserted := t.ways(f, int(i), int(j))
				here.reached = min(mapped, deleted, inserted)
			}
		}
	}
}

// ways returns the cost to the last cell by each of the steps from cell (i, j),
// once the cells after it are reversed.
func (t *table[C]) ways(f forests[C], i, j int) (mapped, deleted, inserted C) {
	via := func(step C, i, j int) C {
		if there := t.at(i, j); there != nil {
			return min(step+there.reached, t.over)
		}
		return t.over
	}
	mapped, deleted, inserted = t.over, t.over, t.over
	if i < f.lastI {
		deleted = via(t.del[i], i+1, j)
	}
	if j < f.lastJ {
		inserted = via(t.ins[j], i, j+1)
	}
	if i < f.lastI && j < f.lastJ {
		mapped = via(t.at(i, j).subtrees, i+int(t.x.Sizes[i]), j+int(t.y.Sizes[j]))
	}
	return mapped, deleted, inserted
}

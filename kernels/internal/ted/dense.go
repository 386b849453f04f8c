package ted

import "github.com/editbeam/editbeam/kernels/internal/nodecost"

// maxDense is the most cells that the plain tables may take, at 4 or 8 bytes
// each: enough for two unrelated trees of 11,000 nodes.
const maxDense = 1 << 27

// dense is Zhang and Shasha's algorithm, mirrored so that it runs in preorder.
// It takes over from the corridor for trees so different that the corridor is
// most of the table.
type dense[C cost] struct {
	*table[C]
	subtrees []C // by i*len(y)+j, as in a cell of the corridor
	columns  []column[C]
	spare    [][]C
}

// column is a node of y within a suffix of some forest, or the end of that
// forest. Each forest's columns run backwards, so one row holds them all.
type column[C cost] struct {
	node int32 // -1 at the end of the forest
	skip int32 // the column after the node's subtree
	ins  C
	last bool // the node's subtree ends the forest
}

// keyForests yields, the last first, the ranges that a side's subtrees are
// suffixes of: for each place where subtrees end, the largest of them. That at
// the end of the side is all of it.
func keyForests(sizes []int32, yield func(from, to int)) {
	seen := make([]bool, len(sizes)+1)
	seen[len(sizes)] = true
	var roots []int32
	for v, size := range sizes {
		if end := v + int(size); !seen[end] {
			seen[end], roots = true, append(roots, int32(v))
		}
	}
	for k := len(roots) - 1; k >= 0; k-- {
		yield(int(roots[k]), int(roots[k]+sizes[roots[k]]))
	}
	yield(0, len(sizes))
}

// denseSteps returns the work of the plain tables, or Inf if they are too large.
func denseSteps(x, y Coded) int64 {
	if len(x.Sizes)*len(y.Sizes) > maxDense {
		return Inf
	}
	var rows, columns, depth int64
	keyForests(x.Sizes, func(from, to int) { rows += int64(to-from) + 1 })
	keyForests(y.Sizes, func(from, to int) { columns += int64(to-from) + 1 })
	var ends []int32
	for v, size := range x.Sizes {
		for len(ends) > 0 && int(ends[len(ends)-1]) <= v {
			ends = ends[:len(ends)-1]
		}
		if end := int32(v) + size; len(ends) == 0 || ends[len(ends)-1] != end {
			ends, depth = append(ends, end), max(depth, int64(len(ends))+1)
		}
	}
	if (depth+6)*columns > maxDense/4 {
		return Inf
	}
	return times(int(rows), columns) / 2 // its cells are quicker than those of a corridor
}

// solveDense is [Solver.Solve] by the plain tables.
func (t *table[C]) solveDense(s *Solver, x, y Coded, tariffs []nodecost.Tariff, bound int64, script *[]Edit) int64 {
	t.start(s, x, y, tariffs, bound)
	d := dense[C]{table: t, subtrees: make([]C, len(x.Sizes)*len(y.Sizes))}
	keyForests(y.Sizes, d.addColumns)
	var distance C
	keyForests(x.Sizes, func(from, to int) { distance = d.sweep(from, to, nil) })
	if distance == t.over {
		return Inf
	}
	if script != nil {
		*script = d.trace(*script)
	}
	return int64(distance)
}

func (d *dense[C]) addColumns(from, to int) {
	end := len(d.columns)
	d.columns = append(d.columns, column[C]{node: -1})
	for j := to - 1; j >= from; j-- {
		after := j + int(d.y.Sizes[j])
		d.columns = append(d.columns, column[C]{int32(j), int32(end + to - after), d.ins[j], after == to})
	}
}

func (d *dense[C]) newRow() []C {
	if n := len(d.spare) - 1; n >= 0 {
		row := d.spare[n]
		d.spare = d.spare[:n]
		return resize(row, len(d.columns))
	}
	return make([]C, len(d.columns))
}

// choice is the first step of a cheapest way from a cell.
type choice uint8

const (
	mapping choice = iota
	deleting
	inserting
)

// sweep finds the distances from the suffixes of the nodes from to to of x to
// those that the columns stand for, and returns the last. If choices is not
// nil, it gets a row for each node.
func (d *dense[C]) sweep(from, to int, choices []choice) C {
	type saved struct {
		at  int
		row []C
	}
	over, columns, m := d.over, d.columns, len(d.y.Sizes)
	below := d.newRow()
	for k, c := range columns {
		if below[k] = 0; c.node >= 0 {
			below[k] = min(below[k-1]+c.ins, over)
		}
	}
	var ends []saved // the rows after the subtrees that hold the node at hand
	for i := to - 1; i >= from; i-- {
		end := i + int(d.x.Sizes[i])
		for n := len(ends) - 1; n >= 0 && ends[n].at < end; n-- {
			d.spare, ends = append(d.spare, ends[n].row), ends[:n]
		}
		if end == i+1 {
			ends = append(ends, saved{end, below})
		}
		row, after, subtrees := d.newRow()[:len(columns)], ends[len(ends)-1].row, d.subtrees[i*m:][:m]
		del, subs, last, right := d.del[i], d.substitutions(i), end == to, over
		for k, c := range columns {
			deleted := below[k] + del
			if c.node < 0 {
				right = min(deleted, over)
				row[k] = right
				continue
			}
			if last && c.last {
				subtrees[c.node] = min(below[k-1]+d.relabel(subs, i, int(c.node)), over)
			}
			mapped := subtrees[c.node] + after[c.skip]
			right = min(mapped, deleted, over, right+c.ins)
			if row[k] = right; choices != nil && mapped != right {
				if choices[(i-from)*len(columns)+k] = deleting; deleted != right {
					choices[(i-from)*len(columns)+k] = inserting
				}
			}
		}
		if end != i+1 {
			d.spare = append(d.spare, below)
		}
		below = row
	}
	for _, s := range ends {
		d.spare = append(d.spare, s.row)
	}
	d.spare = append(d.spare, below)
	return below[len(columns)-1]
}

// trace appends the same edits as the corridor's would.
func (d *dense[C]) trace(edits []Edit) []Edit {
	var choices []choice
	free, m := d.s.Costs.MinEdit == 0, len(d.y.Sizes)
	for todo := []forests[C]{{lastI: len(d.x.Sizes), lastJ: m}}; len(todo) > 0; {
		f := todo[len(todo)-1]
		todo, d.columns = todo[:len(todo)-1], d.columns[:0]
		d.addColumns(f.j, f.lastJ)
		choices = filled(choices, (f.lastI-f.i)*len(d.columns), mapping)
		d.sweep(f.i, f.lastI, choices)
		for i, j := f.i, f.j; i < f.lastI || j < f.lastJ; {
			switch at := (i-f.i)*len(d.columns) + f.lastJ - j; {
			case i == f.lastI || j < f.lastJ && choices[at] == inserting:
				edits, j = append(edits, Edit{-1, int32(j)}), j+1
			case j == f.lastJ || choices[at] == deleting:
				edits, i = append(edits, Edit{int32(i), -1}), i+1
			default:
				if d.x.Symbols[i] != d.y.Symbols[j] {
					edits = append(edits, Edit{int32(i), int32(j)})
				}
				inner := forests[C]{i: i + 1, j: j + 1, lastI: i + int(d.x.Sizes[i]), lastJ: j + int(d.y.Sizes[j])}
				if inner.lastI == f.lastI && inner.lastJ == f.lastJ { // these choices hold for it too
					i, j = i+1, j+1
					continue
				}
				if free || d.subtrees[i*m+j] > d.relabel(d.substitutions(i), i, j) {
					todo = append(todo, inner)
				}
				i, j = inner.lastI, inner.lastJ
			}
		}
	}
	return edits
}

package align

import (
	"math"
	"slices"
)

// Op is a kind of edit.
type Op uint8

// The kinds of edit.
const (
	Insert Op = iota
	Delete
	Substitute
	Rewrite // a rule of several symbols, or a swap
)

// Step is an edit that starts at the cell (X, Y).
type Step struct {
	Op   Op
	rule int32 // of a Rewrite: an index of rules.all, or swap
	X, Y int
}

// Extent returns how many symbols of x and of y a step consumes.
func (c *Costs) Extent(s Step) (n, m int) {
	switch {
	case s.Op == Insert:
		return 0, 1
	case s.Op == Delete:
		return 1, 0
	case s.Op == Substitute:
		return 1, 1
	case s.rule == swap:
		return 2, 2
	}
	r := &c.rules.all[s.rule]
	return len(r.From), len(r.To)
}

// Cost returns what a step of a script for x and y costs.
func Cost[S Symbol](a *Aligner, x, y []S, s Step) int64 {
	switch s.Op {
	case Insert:
		return a.Costs.ins[a.Class[y[s.Y]]]
	case Delete:
		return a.Costs.del[a.Class[x[s.X]]]
	case Rewrite:
		if s.rule == swap {
			return a.Costs.rules.transpose
		}
		return a.Costs.rules.all[s.rule].Cost
	}
	return a.Costs.substitute(a.Class[x[s.X]], a.Class[y[s.Y]])
}

// Script appends to steps a cheapest script for a pair whose distance is known.
//
// Of all cheapest alignments it takes the one furthest up and right in the
// grid, and then joins its blocks. That choice depends on the pair and the
// costs alone, so the kernel, the bound and the CPU never change a script.
func Script[S Symbol](a *Aligner, steps []Step, x, y []S, distance int64) ([]Step, error) {
	if a.Costs.rules != nil {
		all, err := ruleScript(a, steps, x, y, distance)
		joinBlocks(x, y, all[len(steps):])
		return all, err
	}
	s := scripter[S]{a: a, x: x, y: y, steps: steps}
	if err := s.solve(0, len(x), 0, len(y), distance); err != nil {
		return steps, err
	}
	joinBlocks(x, y, s.steps[len(steps):])
	return s.steps, nil
}

// scripter is Hirschberg's divide and conquer, which needs linear memory.
type scripter[S Symbol] struct {
	a            *Aligner
	x, y         []S
	backX, backY []S
	above, below []int64
	steps        []Step
}

// solve appends the script of x[x0:x1] and y[y0:y1].
func (s *scripter[S]) solve(x0, x1, y0, y1 int, distance int64) error {
	x, y := s.x[x0:x1], s.y[y0:y1]
	if distance == 0 && !s.a.Costs.Free() {
		return nil
	}
	if isSmall(len(x), len(y)) {
		s.traceTable(x0, x1, y0, y1, distance)
		return nil
	}
	if k := int(distance); s.a.Costs.unit && k*(k-abs(len(y)-len(x))+12) <= min(maxScriptCells, len(x)*(k+300)/4) {
		s.traceWaves(x0, x1, y0, y1, k)
		return nil
	}
	if s.backX == nil {
		s.backX, s.backY = slices.Clone(s.x), slices.Clone(s.y)
		slices.Reverse(s.backX)
		slices.Reverse(s.backY)
		s.above, s.below = make([]int64, 0, 64), make([]int64, 0, 64)
	}
	s.a.Taken.Split++
	half := len(x) / 2
	above, err := sweep(s.a, x, y, half, distance, s.above[:0])
	if err != nil {
		return err
	}
	n, m := len(s.x), len(s.y)
	below, err := sweep(s.a, s.backX[n-x1:n-x0], s.backY[m-y1:m-y0], len(x)-half, distance, s.below[:0])
	if err != nil {
		return err
	}
	s.above, s.below = above.cells, below.cells

	// Some column of the middle row lies on a cheapest alignment: take the last.
	j := min(above.lo+len(above.cells)-1, len(y)-below.lo)
	for above.cells[j-above.lo]+below.cells[len(y)-j-below.lo] != distance {
		j--
	}
	first := above.cells[j-above.lo]
	if err := s.solve(x0, x0+half, y0, y0+j, first); err != nil {
		return err
	}
	return s.solve(x0+half, x1, y0+j, y1, distance-first)
}

// traceTable appends the script of a small part, from its whole table.
func (s *scripter[S]) traceTable(x0, x1, y0, y1 int, distance int64) {
	stride, first := y1-y0+1, len(s.steps)
	table := fillTable(s.a, s.x[x0:x1], s.y[y0:y1], distance, stride)
	cell := func(i, j int) int64 { return table[(i-x0)*stride+j-y0] }
	for i, j := x1, y1; i > x0 || j > y0; {
		leads := func(step Step) bool {
			return step.X >= x0 && step.Y >= y0 && cell(step.X, step.Y)+Cost(s.a, s.x, s.y, step) == cell(i, j)
		}
		step := Step{Op: Delete, X: i - 1, Y: j}
		if !leads(step) {
			step = Step{Op: Substitute, X: i - 1, Y: j - 1}
			if i > x0 && j > y0 && s.x[i-1] == s.y[j-1] {
				if cell(i-1, j-1) == cell(i, j) {
					i, j = i-1, j-1
					continue
				}
				step = Step{Op: Insert, X: i, Y: j - 1}
			} else if !leads(step) {
				step = Step{Op: Insert, X: i, Y: j - 1}
			}
		}
		s.steps = append(s.steps, step)
		i, j = step.X, step.Y
	}
	slices.Reverse(s.steps[first:])
}

// maxScriptCells is about twice the cells that traceWaves may keep.
const maxScriptCells = 16 << 20

// traceWaves appends the same script as traceTable would, for a part at unit
// distance k. Wave e tells which cells of the table are at most e.
func (s *scripter[S]) traceWaves(x0, x1, y0, y1, k int) {
	s.a.Taken.WaveScript++
	x, y, w, first := s.x[x0:x1], s.y[y0:y1], &s.a.waves, len(s.steps)
	s.a.repeats.reset(raw(x), raw(y))
	w.cells = 0
	spread(s.a, x, y, 0, 0, k, patience{maxCells: math.MaxInt, keep: true})
	for i, d := len(x), len(y)-len(x); k > 0; k-- {
		near := w.rows[w.waves[k-1].zero+d:]
		deleted := int(near[1]) + 1 // the last row that a deletion leads to
		if deleted < i {
			i -= commonSuffix(x[max(deleted, 0):i], y[:i+d])
		}
		op := Insert
		switch {
		case i > 0 && deleted >= i:
			op, i, d = Delete, i-1, d+1
		case i > 0 && i+d > 0 && int(near[0]) >= i-1:
			op, i = Substitute, i-1
		default:
			d--
		}
		s.steps = append(s.steps, Step{Op: op, X: x0 + i, Y: y0 + i + d})
	}
	slices.Reverse(s.steps[first:])
}

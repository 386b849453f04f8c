package align

import (
	"math"
	"slices"
)

// ruleTable is the plain table under rules of several symbols, of which it
// keeps the live cells of the latest rows.
type ruleTable struct {
	rows   []liveRow // row i is at i%len(rows)
	active []int32
}

// liveRow holds the cells of one row from column lo. The rest are dead.
type liveRow struct {
	lo    int
	cells []int64
}

func (r *liveRow) at(j int) int64 {
	if k := uint(j - r.lo); k < uint(len(r.cells)) {
		return r.cells[k]
	}
	return Inf
}

func (t *ruleTable) row(i int) *liveRow {
	return &t.rows[i%len(t.rows)]
}

// begin makes room for that many rows, and returns the value of a.steps at
// which to give up.
func (t *ruleTable) begin(a *Aligner, rows, n, m int, bound int64) int64 {
	a.Taken.RuleTable++
	t.rows = resize(t.rows, rows)
	lo, hi := a.Costs.diagonals(n, m, bound)
	return a.floor(float64(n+1) * float64(min(hi-lo, m)+8) * stepsPerRuleCell)
}

const stepsPerRuleCell = 4

// ruleDistance returns the distance, or Inf past bound, and the rows finished.
func ruleDistance[S Symbol](a *Aligner, x, y []S, bound int64) (int64, int, error) {
	t := &a.table
	floor := t.begin(a, a.Costs.rules.maxFrom+1, len(x), len(y), bound)
	for i := 0; i <= len(x); i++ {
		if !fillRow(a, x, y, i, bound) {
			return Inf, i, nil
		}
		if a.steps < floor {
			return Inf, i, ErrWork
		}
	}
	return t.row(len(x)).at(len(y)), len(x), nil
}

// fillRow computes row i. It reports false if no live cell leads there.
func fillRow[S Symbol](a *Aligner, x, y []S, i int, bound int64) bool {
	c, class, t, r := a.Costs, a.Class, &a.table, a.Costs.rules
	lo, last := 0, 0 // no edit from an earlier row ends outside these columns
	above, twoAbove, del := &liveRow{}, &liveRow{}, int64(Inf)
	if i > 0 {
		lo, above, del = math.MaxInt, t.row(i-1), c.del[class[x[i-1]]]
		for k := max(0, i-r.maxFrom); k < i; k++ {
			if before := t.row(k); len(before.cells) > 0 {
				lo, last = min(lo, before.lo), max(last, before.lo+len(before.cells)-1+r.maxTo)
			}
		}
		if lo == math.MaxInt {
			return false
		}
	}
	swaps := swappable(a, x[:i])
	if swaps {
		twoAbove = t.row(i - 2)
	}
	t.active = rulesEnding(a, t.active[:0], x[:i])

	row, home := t.row(i), len(y)-len(x)+i
	row.lo, row.cells = lo, row.cells[:0]
	live, left, j := 0, int64(Inf), lo
	for ; j <= min(last, len(y)); j++ {
		best := min(above.at(j)+del, Inf)
		if j > 0 {
			to := class[y[j-1]]
			best = min(best, left+c.ins[to])
			if diagonal := above.at(j - 1); diagonal < best {
				if x[i-1] != y[j-1] {
					diagonal += c.substitute(class[x[i-1]], to)
				}
				best = min(best, diagonal)
			}
			if swaps && y[j-1] == x[i-2] && j > 1 && y[j-2] == x[i-1] {
				best = min(best, twoAbove.at(j-2)+r.transpose)
			}
		} else if i == 0 {
			best = 0
		}
		for _, k := range t.active {
			if rule := &r.all[k]; endsWith(class, y[:j], rule.To) {
				best = min(best, t.row(i-len(rule.From)).at(j-len(rule.To))+rule.Cost)
			}
		}
		switch left = best; {
		case best+c.shift(home-j) <= bound:
			row.cells = append(row.cells, best)
			live, last = len(row.cells), max(last, j+r.maxTo)
		case live == 0:
			row.lo, left = j+1, Inf
		default:
			row.cells, left = append(row.cells, Inf), Inf
		}
	}
	row.cells = row.cells[:live]
	a.steps -= int64((j - lo + 8) * (stepsPerRuleCell + len(t.active)))
	return true
}

// ruleScript is [Script] under rules. It traces back through the table, one
// segment of rows at a time, each computed again from a checkpoint.
func ruleScript[S Symbol](a *Aligner, steps []Step, x, y []S, distance int64) ([]Step, error) {
	t, depth, first := &a.table, a.Costs.rules.maxFrom, len(steps)
	segment := max(64, depth, int(math.Sqrt(float64(len(x)*depth))))
	floor := t.begin(a, segment+depth, len(x), len(y), distance)
	var saved []liveRow // the depth rows before each segment but the first
	for i := 0; i <= len(x); i++ {
		for k := i - depth; i > 0 && i%segment == 0 && k < i; k++ {
			saved = append(saved, liveRow{t.row(k).lo, slices.Clone(t.row(k).cells)})
		}
		if fillRow(a, x, y, i, distance); a.steps < floor {
			return steps, ErrWork
		}
	}
	for i, j, top := len(x), len(y), len(x)/segment*segment; i > 0 || j > 0; {
		if i < top {
			a.Taken.Checkpoint++
			top -= segment
			for k := 0; top > 0 && k < depth; k++ {
				*t.row(top - depth + k) = saved[(top/segment-1)*depth+k]
			}
			for k := top; k <= i; k++ {
				fillRow(a, x, y, k, distance)
			}
		}
		step, edit := stepInto(a, x, y, i, j)
		if i, j = step.X, step.Y; edit {
			steps = append(steps, step)
		}
	}
	slices.Reverse(steps[first:])
	return steps, nil
}

// stepInto returns the last step of a cheapest way to the cell (i, j), and
// whether it is an edit rather than a match.
func stepInto[S Symbol](a *Aligner, x, y []S, i, j int) (Step, bool) {
	t, r := &a.table, a.Costs.rules
	here := t.row(i).at(j)
	leads := func(s Step) bool {
		return s.X >= 0 && s.Y >= 0 && t.row(s.X).at(s.Y)+Cost(a, x, y, s) == here
	}
	if s := (Step{Op: Delete, X: i - 1, Y: j}); leads(s) {
		return s, true
	}
	if s := (Step{Op: Substitute, X: i - 1, Y: j - 1}); i > 0 && j > 0 && x[i-1] == y[j-1] {
		if t.row(i-1).at(j-1) == here {
			return s, false
		}
	} else if leads(s) {
		return s, true
	}
	if s := (Step{Op: Rewrite, rule: swap, X: i - 2, Y: j - 2}); swappable(a, x[:i]) && j >= 2 && y[j-1] == x[i-2] && y[j-2] == x[i-1] && leads(s) {
		return s, true
	}
	t.active = rulesEnding(a, t.active[:0], x[:i])
	for _, k := range t.active {
		rule := &r.all[k]
		if s := (Step{Op: Rewrite, rule: k, X: i - len(rule.From), Y: j - len(rule.To)}); endsWith(a.Class, y[:j], rule.To) && leads(s) {
			return s, true
		}
	}
	return Step{Op: Insert, X: i, Y: j - 1}, true
}

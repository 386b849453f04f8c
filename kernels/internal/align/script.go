package align

import (
	"math"
	"slices"

	"github.com/editbeam/editbeam/kernels/internal/check"
)

// Trace is [Solve] that also appends a cheapest script to steps, unless the pair
// is beyond the bound.
//
// Of all cheapest alignments it takes the one that walkBack prefers, and then
// joins its blocks. That choice depends on the pair and the costs alone, so the
// kernel, the bound and the CPU never change a script.
func Trace[S Symbol](a *Aligner, steps []Step, x, y []S, bound int64, posts []Post) ([]Step, int64, error) {
	a.traced = a.traced[:0]
	distance, err := solve(a, x, y, bound, posts, true)
	if err != nil || distance == Inf {
		return steps, Inf, err
	}
	slices.Reverse(a.traced)
	if !a.Costs.Affine() { // if it is, blocks that could be joined already are
		joinBlocks(x, y, a.traced)
	}
	sum := int64(0)
	for _, step := range a.traced {
		sum = min(sum+Cost(a, x, y, step), Inf)
	}
	if sum != distance {
		return steps, Inf, check.Failed("a script costs %d ticks, and its distance is %d", sum, distance)
	}
	return append(steps, a.traced...), distance, nil
}

// Script is [Trace] for a pair whose distance is known.
func Script[S Symbol](a *Aligner, steps []Step, x, y []S, distance int64) ([]Step, error) {
	steps, found, err := Trace(a, steps, x, y, distance, nil)
	if err == nil && found != distance {
		err = check.Failed("no cheapest script costs the distance of %d ticks", distance)
	}
	return steps, err
}

// cell is a cell of the table, with the least cost of getting there.
type cell struct {
	i, j int
	cost int64
	// deleting restricts that to the ways that end in a deletion, under affine costs.
	deleting bool
}

// costs gives the least cost of getting to the cell (i, j), by any way or by
// one that ends in a deletion. It is exact if that lies on a cheapest alignment,
// and else perhaps too high.
type costs func(i, j int, deleting bool) int64

func errLostScript(at cell) error {
	return check.Failed("no edit leads to row %d and column %d at their cost", at.i, at.j)
}

// walkBack appends to a.traced the script that ends at the cell at, last step
// first. cost has the rows from top on. The walk ends at the first cell, or where
// the next edit might start above row top.
//
// It prefers a deletion, then a match or a substitution, then a swap, then the
// rules in their order, and last an insertion. Without rules, that gives the
// alignment furthest up and right in the table.
func walkBack[S Symbol](a *Aligner, x, y []S, at *cell, top int, cost costs) error {
	c, class := a.Costs, a.Class
	if top > 0 {
		top += c.depth()
	}
	take := func(s Step, price int64) bool {
		if cost(s.X, s.Y, false)+price != at.cost {
			return false
		}
		a.traced, *at = append(a.traced, s), cell{i: s.X, j: s.Y, cost: at.cost - price}
		return true
	}
	for i, j := at.i, at.j; i >= top && i+j > 0; i, j = at.i, at.j {
		if i > 0 {
			step, price := Step{Op: Delete, X: i - 1, Y: j}, c.del[class[x[i-1]]]
			if c.open > 0 && i > 1 && cost(i-1, j, true)+price == at.cost {
				a.traced, *at = append(a.traced, step), cell{i - 1, j, at.cost - price, true}
				continue
			}
			if step.opens = c.open > 0; take(step, price+c.open) {
				continue
			}
		}
		switch {
		case at.deleting:
			return errLostScript(*at)
		case i > 0 && j > 0 && x[i-1] == y[j-1] && cost(i-1, j-1, false) == at.cost:
			at.i, at.j = i-1, j-1
		case i > 0 && j > 0 && x[i-1] != y[j-1] && take(Step{Op: Substitute, X: i - 1, Y: j - 1}, c.substitute(class[x[i-1]], class[y[j-1]])):
		case j >= 2 && swappable(a, x[:i]) && y[j-1] == x[i-2] && y[j-2] == x[i-1] && take(Step{Op: Rewrite, rule: swap, X: i - 2, Y: j - 2}, c.rules.transpose):
		case c.rules != nil && takeRule(a, x[:i], y[:j], take):
		default: // the shortest run of insertions that leads here
			for {
				if j--; j < 0 {
					return errLostScript(*at)
				}
				step, price := Step{Op: Insert, X: i, Y: j, opens: c.open > 0}, c.ins[class[y[j]]]
				if take(step, price+c.open) {
					break
				}
				step.opens = false
				if a.traced, at.cost = append(a.traced, step), at.cost-price; at.cost < 0 {
					return errLostScript(*at)
				}
			}
		}
	}
	return nil
}

// takeRule offers take each rule that ends both x and y, until it accepts one.
func takeRule[S Symbol](a *Aligner, x, y []S, take func(Step, int64) bool) bool {
	a.table.active = rulesEnding(a, a.table.active[:0], x)
	for _, k := range a.table.active {
		rule := &a.Costs.rules.all[k]
		if endsWith(a.Class, y, rule.To) && take(Step{Op: Rewrite, rule: k, X: len(x) - len(rule.From), Y: len(y) - len(rule.To)}, rule.Cost) {
			return true
		}
	}
	return false
}

// maxScriptCells is about twice the cells that traceWaves may keep.
const maxScriptCells = 16 << 20

// wavesCanTrace reports whether waves are the quickest way to a unit-cost script
// of at most k edits. Bit vectors take about as long for a row as waves for 16
// cells, and for one more cell with each 128 edits.
func wavesCanTrace(n, m int, k int64) bool {
	return k < math.MaxInt32 && int(k)*(int(k)-abs(m-n)+12) <= min(maxScriptCells, n*(int(k)+2048)/64)
}

// traceWaves returns the unit-cost distance, or Inf past bound, and appends the
// script to a.traced as walkBack would. Wave e tells which cells are at most e.
func traceWaves[S Symbol](a *Aligner, x, y []S, bound int) int64 {
	a.Taken.WaveScript++
	w := &a.waves
	a.repeats.reset(raw(x), raw(y))
	w.cells = 0
	edits, end := spread(a, x, y, bound, patience{maxCells: math.MaxInt, keep: true})
	if end != arrived {
		return Inf
	}
	for i, d, k := len(x), len(y)-len(x), edits; k > 0; k-- {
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
		a.traced = append(a.traced, Step{Op: op, X: i, Y: i + d})
	}
	return int64(edits)
}

// Package oracle holds the plain, slow algorithms that the tests trust. They
// share no code with the product, and are no part of its interface.
//
// Deprecated: The package is for editbeam's own tests, and may change with them.
package oracle

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/editbeam/editbeam/kernels"
	"github.com/editbeam/editbeam/kernels/costs"
)

// StringCosts is a cost table in millionths, over symbols.
type StringCosts struct {
	table  *costs.Table
	rules  map[[3]string]int64 // by ruleKey
	blocks [][2][]string       // the rules of several symbols
}

// forbidden is the cost of what cannot be done.
const forbidden = math.MaxInt64 / 4

func toMillionths(cost float64) int64 {
	return int64(min(math.Round(cost*1e6), forbidden))
}

func ruleKey(from, to []string) [3]string {
	return [3]string{strings.Join(from, "\x00"), strings.Join(to, "\x00"), shapes[min(len(from), 2)][min(len(to), 2)]}
}

// shapes tells a side without symbols from one with an empty symbol.
var shapes = [3][3]string{{"00", "01", "0n"}, {"10", "11", "1n"}, {"n0", "n1", "nn"}}

// NewStringCosts reads t, where nil is unit costs. split gives the symbols of
// one string of a rule.
func NewStringCosts(t *costs.Table, split func(string) []string) *StringCosts {
	if t == nil {
		t = costs.Unit()
	}
	c := &StringCosts{table: t, rules: map[[3]string]int64{}}
	symbols := func(side []string) (all []string) {
		for _, s := range side {
			all = append(all, split(s)...)
		}
		return all
	}
	add := func(from, to []string, cost float64) {
		if _, listed := c.rules[ruleKey(from, to)]; !listed {
			c.rules[ruleKey(from, to)] = toMillionths(cost)
			if len(from) > 1 || len(to) > 1 {
				c.blocks = append(c.blocks, [2][]string{from, to})
			}
		}
	}
	for _, r := range t.Rules {
		add(symbols(r.From), symbols(r.To), r.Cost)
	}
	for _, r := range t.Rules {
		if t.Symmetric {
			add(symbols(r.To), symbols(r.From), r.Cost)
		}
	}
	return c
}

// CodePoints splits a text into code points.
func CodePoints(s string) []string { return strings.Split(s, "") }

// edit is the cost of turning from into to in one step.
func (c *StringCosts) edit(from, to []string) int64 {
	if slices.Equal(from, to) {
		return 0
	}
	if cost, ok := c.rules[ruleKey(from, to)]; ok {
		return cost
	}
	switch n, m := len(from), len(to); {
	case n == 0 && m == 1:
		return toMillionths(c.table.Insert)
	case n == 1 && m == 0:
		return toMillionths(c.table.Delete)
	case n == 1 && m == 1:
		return toMillionths(c.table.Substitute)
	case n == 2 && m == 2 && from[0] == to[1] && from[1] == to[0] && c.table.Transpose != nil:
		return toMillionths(*c.table.Transpose)
	}
	return forbidden
}

// Distance fills the whole table. It returns +Inf if there is no alignment.
func (c *StringCosts) Distance(x, y []string) float64 {
	return c.LastRow(x, y, false)[len(y)]
}

// LastRow returns the distance from x to each prefix of y, or with freeStart set, to
// the nearest part of y that ends there. It is Gotoh's algorithm.
func (c *StringCosts) LastRow(x, y []string, freeStart bool) []float64 {
	open := toMillionths(c.table.GapOpen)
	deleting := slices.Repeat([]int64{forbidden}, len(y)+1)
	ins := make([]int64, len(y))
	for j := range y {
		ins[j] = c.edit(nil, y[j:j+1])
	}
	subs := map[string][]int64{}
	d := make([][]int64, len(x)+1)
	for i := range d {
		var del int64
		var sub []int64
		if i > 0 {
			del, sub = c.edit(x[i-1:i], nil), subs[x[i-1]]
			for j := len(sub); j < len(y); j++ {
				sub = append(sub, c.edit(x[i-1:i], y[j:j+1]))
			}
			subs[x[i-1]] = sub
		}
		d[i] = make([]int64, len(y)+1)
		// The rules of several symbols, and the swap, whose left sides end here.
		var fitting [][2][]string
		for _, b := range c.blocks {
			if len(b[0]) <= i && slices.Equal(x[i-len(b[0]):i], b[0]) {
				fitting = append(fitting, b)
			}
		}
		if c.table.Transpose != nil && i > 1 {
			fitting = append(fitting, [2][]string{x[i-2 : i], {x[i-1], x[i-2]}})
		}
		prices := make([]int64, len(fitting))
		for k, b := range fitting {
			prices[k] = c.edit(b[0], b[1])
		}
		inserting := int64(forbidden)
		for j := range d[i] {
			if i > 0 {
				deleting[j] = min(min(deleting[j], d[i-1][j]+open)+del, forbidden)
			}
			if j > 0 {
				inserting = min(min(inserting, d[i][j-1]+open)+ins[j-1], forbidden)
			}
			best := min(deleting[j], inserting)
			if i > 0 && j > 0 {
				best = min(best, d[i-1][j-1]+sub[j-1])
			}
			for k, b := range fitting {
				if n, m := len(b[0]), len(b[1]); m <= j && slices.Equal(y[j-m:j], b[1]) {
					best = min(best, d[i-n][j-m]+prices[k])
				}
			}
			if i > 0 || j > 0 && !freeStart {
				d[i][j] = best
			}
		}
	}
	ends := make([]float64, len(y)+1)
	for j, cost := range d[len(x)] {
		ends[j] = fromMillionths(cost)
	}
	return ends
}

func fromMillionths(n int64) float64 {
	if n >= forbidden {
		return math.Inf(1)
	}
	return float64(n) / 1e6
}

// Scale is the cost of deleting x or of inserting y, whichever is more.
func (c *StringCosts) Scale(x, y []string) float64 {
	open := toMillionths(c.table.GapOpen)
	del, ins := open*int64(min(1, len(x))), open*int64(min(1, len(y)))
	for i := range x {
		del = min(del+c.edit(x[i:i+1], nil), forbidden)
	}
	for j := range y {
		ins = min(ins+c.edit(nil, y[j:j+1]), forbidden)
	}
	return fromMillionths(max(del, ins))
}

// Replay checks that edits turn x into y at the costs that they state, and
// returns their sum. split gives the symbols of an edit's From or To.
func (c *StringCosts) Replay(x, y []string, edits []kernels.Edit, split func(string) []string) (float64, error) {
	var out []string
	i, total := 0, int64(0)
	for k, e := range edits {
		var from, to []string
		switch e.Op {
		case kernels.Insert:
			to = []string{e.To}
		case kernels.Delete:
			from = []string{e.From}
		case kernels.Substitute:
			from, to = []string{e.From}, []string{e.To}
		default:
			from, to = split(e.From), split(e.To)
		}
		if e.LeftPos < i || e.LeftPos+len(from) > len(x) || !slices.Equal(x[e.LeftPos:][:len(from)], from) {
			return 0, fmt.Errorf("%+v does not fit left", e)
		}
		if out = append(out, x[i:e.LeftPos]...); len(out) != e.RightPos {
			return 0, fmt.Errorf("%+v is at %d in right", e, len(out))
		}
		cost := c.edit(from, to)
		if goesOn := k > 0 && edits[k-1].Op == e.Op && e.LeftPos == i; !goesOn && (e.Op == kernels.Insert || e.Op == kernels.Delete) {
			cost += toMillionths(c.table.GapOpen)
		}
		if cost != toMillionths(e.Cost) || slices.Equal(from, to) {
			return 0, fmt.Errorf("%+v costs %v", e, fromMillionths(cost))
		}
		out, i, total = append(out, to...), e.LeftPos+len(from), total+toMillionths(e.Cost)
	}
	if !slices.Equal(append(out, x[i:]...), y) {
		return 0, errors.New("the edits do not give right")
	}
	return fromMillionths(total), nil
}

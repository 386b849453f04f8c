package oracle

import (
	"container/heap"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/editbeam/editbeam/kernels"
)

// The cascade oracles take strings whose symbols are single bytes. alphabet
// holds every symbol of the pair and of the rules, and one more.

type move struct {
	from, to string
	cost     int64
}

// moves lists every allowed edit over the alphabet.
func (c *StringCosts) moves(alphabet string) (all []move) {
	add := func(from, to []string) {
		if cost := c.edit(from, to); cost < forbidden && !slices.Equal(from, to) {
			all = append(all, move{strings.Join(from, ""), strings.Join(to, ""), cost})
		}
	}
	for _, a := range CodePoints(alphabet) {
		add([]string{a}, nil)
		add(nil, []string{a})
		for _, b := range CodePoints(alphabet) {
			add([]string{a}, []string{b})
		}
	}
	for _, b := range c.blocks {
		add(b[0], b[1])
	}
	return all
}

type state struct {
	text       string
	fragmented bool
}

type visit struct {
	state
	cost float64
}

type visits []visit

func (v visits) Len() int           { return len(v) }
func (v visits) Less(i, j int) bool { return v[i].cost < v[j].cost }
func (v visits) Swap(i, j int)      { v[i], v[j] = v[j], v[i] }
func (v *visits) Push(x any)        { *v = append(*v, x.(visit)) }
func (v *visits) Pop() (x any)      { x, *v = (*v)[len(*v)-1], (*v)[:len(*v)-1]; return x }

// Cascade is the shortest path from x to y through all strings of up to longest
// symbols, with no consolidation after a fragmentation. It is +Inf if there is none.
func (c *StringCosts) Cascade(x, y, alphabet string, longest int) float64 {
	return c.bestPath(x, y, alphabet, longest, 0, func(sum float64, cost int64) float64 { return sum + float64(cost) }) / 1e6
}

// CascadeProbability is the greatest product along such a path, or 0.
func (c *StringCosts) CascadeProbability(x, y, alphabet string, longest int) float64 {
	return max(0, -c.bestPath(x, y, alphabet, longest, -1, func(product float64, p int64) float64 { return product * float64(p) / 1e6 }))
}

func (c *StringCosts) bestPath(x, y, alphabet string, longest int, start float64, extend func(float64, int64) float64) float64 {
	moves, best := c.moves(alphabet), map[state]float64{{text: x}: start}
	for q := (&visits{{state{text: x}, start}}); q.Len() > 0; {
		at := heap.Pop(q).(visit)
		if at.text == y {
			return at.cost
		}
		for _, m := range moves {
			if at.cost > best[at.state] || at.fragmented && len(m.from) > 1 || len(at.text)-len(m.from)+len(m.to) > longest {
				continue
			}
			for i := 0; i <= len(at.text); i++ {
				if rest, ok := strings.CutPrefix(at.text[i:], m.from); ok {
					next := visit{state{at.text[:i] + m.to + rest, at.fragmented || len(m.to) > 1}, extend(at.cost, m.cost)}
					if known, ok := best[next.state]; !ok || next.cost < known {
						best[next.state] = next.cost
						heap.Push(q, next)
					}
				}
			}
		}
	}
	return math.Inf(1)
}

// CascadeEquations is [StringCosts.Cascade] for longer strings. It repeats the
// paper's equations over all spans until nothing changes, and prunes nothing.
func (c *StringCosts) CascadeEquations(x, y, alphabet string) float64 {
	var merges, splits []move
	for _, m := range c.moves(alphabet) {
		if len(m.to) <= 1 {
			merges = append(merges, m)
		}
		if len(m.from) <= 1 {
			splits = append(splits, move{m.to, m.from, m.cost})
		}
	}
	middles := append(CodePoints(alphabet), "")
	left, right := spans(x, merges), spans(y, splits)
	d := map[[2]int]int64{{}: 0}
	for i := 0; i <= len(x); i++ {
		for j := 0; j <= len(y); j++ {
			if i+j > 0 {
				d[[2]int{i, j}] = forbidden
			}
			for k := 0; k <= i; k++ {
				for l := 0; l <= j; l++ {
					for _, b := range middles {
						d[[2]int{i, j}] = min(d[[2]int{i, j}], d[[2]int{k, l}]+left(k, i, b)+right(l, j, b))
					}
				}
			}
		}
	}
	return fromMillionths(d[[2]int{len(x), len(y)}])
}

// spans returns the least cost of turning s[i:j] into one symbol or none.
func spans(s string, moves []move) func(i, j int, to string) int64 {
	type key struct {
		i, j int
		to   string
	}
	known := map[key]int64{}
	get := func(i, j int, to string) int64 {
		if s[i:j] == to {
			return 0
		} else if cost, ok := known[key{i, j, to}]; ok {
			return cost
		}
		return forbidden
	}
	var word func(i, j int, w string) int64
	word = func(i, j int, w string) int64 {
		best := get(i, j, w)
		for k := i; k <= j && len(w) > 1; k++ {
			best = min(best, get(i, k, w[:1])+word(k, j, w[1:]))
		}
		return best
	}
	for length := 0; length <= len(s); length++ {
		for i, j := 0, length; j <= len(s); i, j = i+1, j+1 {
			for changed := true; changed; {
				changed = false
				lower := func(to string, cost int64) {
					if cost < get(i, j, to) {
						known[key{i, j, to}], changed = cost, true
					}
				}
				for _, m := range moves {
					lower(m.to, word(i, j, m.from)+m.cost)
					for _, kept := range append(CodePoints(m.from), m.to) {
						for k := i; k <= j; k++ {
							lower(kept, min(get(i, k, "")+get(k, j, kept), get(i, k, kept)+get(k, j, "")))
						}
					}
				}
			}
		}
	}
	return get
}

// ReplayCascade checks that edits, applied in order at their RightPos, turn x
// into y at the costs that they state, and that no consolidation takes in what
// a fragmentation has touched. It returns the sum of the costs.
func (c *StringCosts) ReplayCascade(x, y string, edits []kernels.Edit) (float64, error) {
	text, late, total := x, make([]bool, len(x)), int64(0)
	for _, e := range edits {
		at, end := e.RightPos, e.RightPos+len(e.From)
		if end > len(text) || text[at:end] != e.From || e.LeftPos > len(x) {
			return 0, fmt.Errorf("%+v does not fit %q", e, text)
		}
		op := map[[2]int]kernels.Op{{0, 1}: kernels.Insert, {1, 0}: kernels.Delete, {1, 1}: kernels.Substitute}[[2]int{len(e.From), len(e.To)}]
		if op == "" {
			op = kernels.Rewrite
		}
		if cost := c.edit(CodePoints(e.From), CodePoints(e.To)); cost != toMillionths(e.Cost) || e.From == e.To || e.Op != op {
			return 0, fmt.Errorf("%+v is a %s that costs %v", e, op, fromMillionths(cost))
		}
		touched := slices.Contains(late[at:end], true)
		if touched && len(e.From) > 1 {
			return 0, fmt.Errorf("%+v consolidates fragments", e)
		}
		late = slices.Replace(late, at, end, slices.Repeat([]bool{touched || len(e.To) > 1}, len(e.To))...)
		text, total = text[:at]+e.To+text[end:], total+toMillionths(e.Cost)
	}
	if text != y {
		return 0, errors.New("the edits give " + text)
	}
	return fromMillionths(total), nil
}

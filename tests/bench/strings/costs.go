package main

import (
	"slices"

	"github.com/editbeam/editbeam/kernels/costs"
)

// byteCosts gives every edit of every byte a cost from 1 to 4, without symmetry
// or the triangle inequality.
type byteCosts struct {
	del, ins [256]int32
	sub      [256][256]int32
}

// substitution is the same table as in strings_peers.cpp.
func substitution(from, to int) int32 {
	if from == to {
		return 0
	}
	return int32(1 + (from*7+to*13+from/4+to/2)%4)
}

func newByteCosts(uniformGaps bool) *byteCosts {
	c := &byteCosts{}
	for from := range 256 {
		c.del[from], c.ins[from] = int32(1+from/2%4), int32(1+(from/2+from/4+1)%4)
		if uniformGaps {
			c.del[from], c.ins[from] = 2, 2
		}
		for to := range 256 {
			c.sub[from][to] = substitution(from, to)
		}
	}
	return c
}

func (c *byteCosts) table() *costs.Table {
	t := &costs.Table{Insert: float64(c.ins[0]), Delete: float64(c.del[0]), Substitute: 1}
	side := func(b int) []string { return []string{string([]byte{byte(b)})} }
	for from := range 256 {
		t.Rules = append(t.Rules, costs.Rule{From: side(from), Cost: float64(c.del[from])}, costs.Rule{To: side(from), Cost: float64(c.ins[from])})
		for to := range 256 {
			if c.sub[from][to] > 1 {
				t.Rules = append(t.Rules, costs.Rule{From: side(from), To: side(to), Cost: float64(c.sub[from][to])})
			}
		}
	}
	return t
}

// namedCosts returns the table for a name that the scripts use, or that of a file.
func namedCosts(name string) (*costs.Table, error) {
	switch name {
	case "unit":
		return nil, nil
	case "weighted", "uniform-gaps":
		return newByteCosts(name == "uniform-gaps").table(), nil
	case "affine":
		return &costs.Table{Insert: 2, Delete: 2, Substitute: 4, GapOpen: 6}, nil
	case "dear-substitutions":
		return &costs.Table{Insert: 1, Delete: 1, Substitute: 1.5}, nil
	case "ocr-singles":
		t, err := costs.Preset("ocr")
		if err != nil {
			return nil, err
		}
		several := func(side []string) bool { return len(side) > 1 || len(side) == 1 && len([]rune(side[0])) > 1 }
		t.Rules, t.Transpose = slices.DeleteFunc(t.Rules, func(r costs.Rule) bool { return several(r.From) || several(r.To) }), nil
		return t, nil
	}
	if t, err := costs.Preset(name); err == nil {
		return t, nil
	}
	return costs.Load(name)
}

// scalarBand is the yardstick: Ukkonen's banded table, a cell at a time. It
// stops at a row whose cells all exceed the bound.
func (c *byteCosts) scalarBand(x, y string, bound int, row []int32) int {
	n, m, over := len(x), len(y), int32(bound+1)
	shift := max(m-n, n-m)
	if shift > bound {
		return -1
	}
	lo, hi := min(0, m-n)-(bound-shift)/2, max(0, m-n)+(bound-shift)/2
	row[0] = 0
	for j := 1; j <= min(m, hi); j++ {
		row[j] = row[j-1] + c.ins[y[j-1]]
	}
	for i := 1; i <= n; i++ {
		del, sub := c.del[x[i-1]], &c.sub[x[i-1]]
		from, to := max(1, i+lo), min(m, i+hi)
		if i+hi <= m {
			row[to] = over
		}
		diagonal, left := row[from-1], over
		if i+lo <= 0 {
			left = diagonal + del
			row[0] = left
		}
		least := left
		for j := from; j <= to; j++ {
			up := row[j]
			left = min(diagonal+sub[y[j-1]], up+del, left+c.ins[y[j-1]])
			row[j], diagonal, least = left, up, min(least, left)
		}
		if least >= over {
			return -1
		}
	}
	if row[m] >= over {
		return -1
	}
	return int(row[m])
}

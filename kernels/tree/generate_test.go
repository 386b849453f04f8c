package tree

import (
	"slices"

	"github.com/editbeam/editbeam/kernels/costs"
	"github.com/editbeam/editbeam/kernels/forest"
	"github.com/editbeam/editbeam/kernels/internal/hostile"
	"github.com/editbeam/editbeam/tests/oracle"
)

type node = oracle.TreeNode

// generator makes random forests and costs over a few labels.
type generator struct {
	*hostile.Generator
	kinds []forest.Kind
}

func newGenerator(seed uint64) *generator {
	g := &generator{Generator: hostile.New(seed), kinds: []forest.Kind{forest.Plain}}
	if g.IntN(3) == 0 {
		g.kinds = []forest.Kind{forest.Key, forest.String, forest.Number}
	}
	return g
}

func pick[T any](g *generator, all ...T) T { return hostile.Pick(g.Generator, all...) }

func (g *generator) node(children ...*node) *node {
	return &node{Kind: pick(g, g.kinds...), Label: pick(g, g.Letters...), Children: children}
}

func clone(trees []*node) []*node { return oracle.TreeNodes(oracle.FlatForest(trees)) }

// bushy returns a forest of n nodes, of any shape.
func (g *generator) bushy(n int) (trees []*node) {
	for limit := pick(g, 2, 5, n+1, n+1); n > 0; {
		size := 1 + g.IntN(min(n, limit))
		trees, n = append(trees, g.node(g.bushy(size-1)...)), n-size
	}
	return trees
}

// context is the levels of a chain, outermost first.
type context []struct {
	top         *node
	left, right []*node
}

func (g *generator) context(levels, fringe int) context {
	c := make(context, levels)
	onLeft, onRight := g.IntN(fringe+1), g.IntN(fringe+1)
	for i := range c {
		c[i].top, c[i].left, c[i].right = g.node(), g.bushy(g.IntN(onLeft+1)), g.bushy(g.IntN(onRight+1))
	}
	return c
}

func (c context) around(inner []*node) []*node {
	for _, l := range slices.Backward(c) {
		inner = []*node{{Kind: l.top.Kind, Label: l.top.Label, Children: slices.Concat(l.left, inner, l.right)}}
	}
	return inner
}

// shapes make a forest of about n nodes.
var shapes = []struct {
	name string
	make func(g *generator, n int) []*node
}{
	{"bushy", (*generator).bushy},
	{"deep", func(g *generator, n int) []*node { return g.context(n/2, 2).around(g.bushy(g.IntN(4))) }},
	{"row", func(g *generator, n int) []*node {
		period := 1 + g.IntN(3)
		row := slices.Concat(g.bushy(g.IntN(3)), slices.Repeat(g.bushy(period), n/period), g.bushy(g.IntN(3)))
		return g.context(g.IntN(3), 2).around(row)
	}},
	{"chain", func(g *generator, n int) []*node {
		levels := 1 + g.IntN(3)
		return slices.Concat(g.context(g.IntN(3), 2), slices.Repeat(g.context(levels, 1), n/levels)).around(g.bushy(g.IntN(4)))
	}},
	{"list", func(g *generator, n int) []*node { // a chain whose two halves repeat differently, or one not at all
		c, first := slices.Repeat(g.context(1, 0), n/2), g.IntN(2) == 0
		one, other := g.context(pick(g, 1, 2), 1), g.context(pick(g, 3, n+1), 0)
		for i := range c {
			if c[i].left, c[i].right = one[i%len(one)].left, []*node{other[i%len(other)].top}; first {
				c[i].left, c[i].right = c[i].right, c[i].left
			}
		}
		return c.around(nil)
	}},
	{"nested", func(g *generator, n int) (trees []*node) { // large nodes with small siblings, which hops need
		for range 1 + g.IntN(4) {
			trees = append(trees, g.context(1+g.IntN(3), 2).around(g.bushy(n/3))...)
		}
		return g.context(g.IntN(3), 2).around(trees)
	}},
}

// mutate returns a copy of trees after some random edits.
func (g *generator) mutate(trees []*node, edits int) []*node {
	top := &node{Children: clone(trees)}
	for range edits {
		all := []*node{top}
		for i := 0; i < len(all); i++ {
			all = append(all, all[i].Children...)
		}
		parent := pick(g, pick(g, all...), pick(g, all...), pick(g, all[:min(len(all), 4)]...))
		for try := 0; try < 3 && len(parent.Children) == 0; try++ {
			parent = pick(g, all...)
		}
		n := len(parent.Children)
		switch at := g.IntN(n + 1); {
		case at < n && g.IntN(3) == 0:
			parent.Children[at] = g.node(parent.Children[at].Children...)
		case at < n && g.IntN(2) == 0:
			parent.Children = slices.Replace(parent.Children, at, at+1, parent.Children[at].Children...)
		default:
			end := at + pick(g, 0, g.IntN(n-at+1), n-at)
			parent.Children = slices.Replace(parent.Children, at, end, g.node(slices.Clone(parent.Children[at:end])...))
		}
	}
	return top.Children
}

// costs returns a hostile table, with classes if there are several kinds of node.
func (g *generator) costs() *costs.Table {
	t := g.Table(false)
	if len(g.kinds) > 1 {
		cost := func() *float64 { return new(pick(g, t.Insert, t.Delete, t.Substitute)) }
		if g.IntN(2) == 0 {
			other := g.Palette()
			cost = func() *float64 { return new(other()) }
		}
		t.Classes = map[string]costs.Class{"key": {Insert: cost(), Delete: cost()}, "value": {Delete: cost(), Substitute: cost()}}
	}
	return t
}

package tree

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"testing"

	"github.com/editbeam/editbeam/kernels/costs"
	"github.com/editbeam/editbeam/tests/oracle"
)

// When the obvious edit is forbidden, the cheapest mapping passes the change on
// from node to node, and from one end of a large node to the other. Labels are
// distinct, so windows are short and the kernel has no room to spare: without
// hops, or with half the windows, this test fails.
func TestCascadesStayInTheKernel(t *testing.T) {
	taken := tally{}
	for i := range uint64(1500 * *effort) {
		g := newGenerator(*firstSeed + i)
		g.kinds = g.kinds[:1]
		spine := g.context(2+g.IntN(2), 2)
		middle := pick(g, g.bushy(70), g.context(1, 0).around(g.bushy(70)), leaves(g, 50))

		// Each side gets a new leaf or two, at one end of some levels of the spine.
		var sides [2][]*node
		base, atStart := oracle.FlatForest(spine.around(middle)), g.IntN(2) == 0
		for side := range sides {
			top := &node{Children: oracle.TreeNodes(base)}
			levels, next := []*node{top, top.Children[0]}, 0
			number(top.Children, &next)
			for _, l := range spine[:len(spine)-1] {
				levels = append(levels, levels[len(levels)-1].Children[len(l.left)])
			}
			for range pick(g, 0, 1, 1, 1, 2) {
				at, leaf := pick(g, levels...), []*node{{Kind: g.kinds[0], Label: "new"}}
				if atStart {
					at.Children = slices.Concat(leaf, at.Children)
				} else {
					at.Children = slices.Concat(at.Children, leaf)
				}
			}
			sides[side] = top.Children
		}

		table := &costs.Table{Insert: math.Inf(1), Delete: math.Inf(1), Substitute: 1}
		share := pick(g, 0.1, 0.6, 0.6)
		for v := range base.Len() {
			if label := []string{strconv.Itoa(v)}; g.Float64() < share {
				table.Rules = append(table.Rules, costs.Rule{From: label, Cost: 1})
			}
			if label := []string{strconv.Itoa(v)}; g.Float64() < share {
				table.Rules = append(table.Rules, costs.Rule{To: label, Cost: 1})
			}
		}
		c := &trial{g, t, fmt.Sprint("seed ", *firstSeed+i), oracle.FlatForest(sides[0]), oracle.FlatForest(sides[1]), table, taken}
		if want := c.score(Options{Edits: true, NoKernel: true, MaxDistance: new(16.0)}); want.Within {
			if got := c.score(Options{Edits: true, MaxDistance: &want.Distance}); !slices.Equal(got.Edits, want.Edits) || !got.Within {
				c.fail("\n got %+v\nwant %+v", got, want)
			}
		}
	}
	taken.require(t, "Anchor", "Hop")
}

func leaves(g *generator, n int) (all []*node) {
	for range n {
		all = append(all, g.node())
	}
	return all
}

// number labels each node with its number in preorder.
func number(trees []*node, next *int) {
	for _, n := range trees {
		n.Label = strconv.Itoa(*next)
		*next++
		number(n.Children, next)
	}
}

package cascade

import (
	"slices"

	"github.com/editbeam/editbeam/kernels/internal/weights"
)

const inf = weights.Inf

// edge leads to a class or a node.
type edge struct {
	to   int32
	cost int64
}

// singles is the graph of the edits of one symbol. Its vertices are the classes
// and, last, the empty string. Class 0 stands for any symbol that no rule names.
type singles struct {
	empty   int32
	sub     int64
	listed  [][]edge // by vertex; they take the place of sub
	noSpare bool     // the rules name every symbol there is
	chains  []chains // by source, once asked for
}

// chains holds the cheapest chains of single edits from one vertex.
type chains struct {
	cost     []int64
	previous []int32
}

// newSingles makes the graph of s, or that of its edits undone.
func newSingles(s *weights.Strings, backward, noSpare bool) *singles {
	empty := int32(len(s.Del))
	g := &singles{empty: empty, sub: s.Sub, noSpare: noSpare, listed: make([][]edge, empty+1), chains: make([]chains, empty+1)}
	add := func(from, to int32, cost int64) {
		if backward {
			from, to = to, from
		}
		g.listed[from] = append(g.listed[from], edge{to, cost})
	}
	for class := range empty {
		add(class, empty, s.Del[class])
		add(empty, class, s.Ins[class])
	}
	for pair, cost := range s.Subs {
		add(pair[0], pair[1], cost)
	}
	return g
}

// from returns the cost of the cheapest chain from source to each vertex.
func (g *singles) from(source int32) []int64 {
	if g.chains[source].cost == nil {
		g.search(source)
	}
	return g.chains[source].cost
}

// search is Dijkstra's algorithm. Default substitutions make the graph complete,
// but only the first one to reach a class can matter, so the time follows the
// number of listed rules.
func (g *singles) search(source int32) {
	n := len(g.listed)
	c := chains{slices.Repeat([]int64{inf}, n), make([]int32, n)}
	var waiting []int32 // the classes that no default substitution has reached
	for class := range g.empty {
		waiting = append(waiting, class)
	}
	listedBy := slices.Repeat([]int32{-1}, n)
	q := queue{{node: source}}
	c.cost[source] = 0
	for len(q) > 0 {
		at := q.pop()
		if at.cost > c.cost[at.node] {
			continue
		}
		reach := func(to int32, cost int64) {
			if cost += at.cost; cost < c.cost[to] && (to != 0 || !g.noSpare) {
				c.cost[to], c.previous[to] = cost, at.node
				q.push(offer{cost: cost, node: to})
			}
		}
		for _, e := range g.listed[at.node] {
			listedBy[e.to] = at.node
			reach(e.to, e.cost)
		}
		waiting = slices.DeleteFunc(waiting, func(to int32) bool {
			if listedBy[to] == at.node {
				return false
			}
			reach(to, g.sub)
			return true
		})
	}
	g.chains[source] = c
}

// path returns the vertices of the cheapest chain, with both of its ends.
func (g *singles) path(source, target int32) []int32 {
	g.from(source)
	path := []int32{target}
	for target != source {
		target = g.chains[source].previous[target]
		path = append(path, target)
	}
	slices.Reverse(path)
	return path
}

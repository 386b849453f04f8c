package ted

import (
	"github.com/zeebo/xxh3"

	"github.com/editbeam/editbeam/kernels/forest"
)

// Side is some of the nodes of a forest, as a forest of their own in preorder.
type Side struct {
	// Nodes holds their numbers in the whole forest. A negative one is an
	// anchor: a leaf that must be matched to the same number on the other side.
	Nodes []int32
	Sizes []int32
}

// closer is set in the byte of each closing parenthesis.
const closer = 0x80

// parens is a side as a string of parentheses. Each is one byte, with seven
// bits of a hash of the node's label. Labels that these confuse only weaken the
// lower bound and lengthen the windows: whatever is dropped has been compared
// in full.
type parens struct {
	Side
	whole *forest.Forest

	text   []byte
	node   []int32 // by parenthesis
	opens  []int32 // by node
	parent []int32 // by node, -1 for a root; set by link
}

func (p *parens) spell(whole *forest.Forest, side Side, hashMask uint64) {
	n := len(side.Nodes)
	text, node, opens := resize(p.text, 2*n+1), resize(p.node, 2*n), resize(p.opens, n)
	clear(text)
	at := 0
	for v, original := range side.Nodes {
		hash := uint64(original) * 0x9e3779b97f4a7c15 >> 40
		if original >= 0 {
			hash = xxh3.Hash(whole.Label(int(original))) + uint64(whole.Kind(int(original)))*0x2b35
		}
		hash &= hashMask
		end := at + 2*int(side.Sizes[v]) - 1
		text[at], text[end] = byte(hash)&^closer, byte(hash>>8)|closer
		node[at], node[end], opens[v] = int32(v), int32(v), int32(at)
		for at++; text[at] >= closer; {
			at++
		}
	}
	p.Side, p.whole, p.text, p.node, p.opens = side, whole, text[:2*n], node, opens
}

func (p *parens) link() {
	p.parent = resize(p.parent, len(p.Nodes))
	for v := range int32(len(p.Nodes)) {
		up := v - 1
		for up >= 0 && up+p.Sizes[up] <= v {
			up = p.parent[up]
		}
		p.parent[v] = up
	}
}

func (p *parens) open(v int32) int  { return int(p.opens[v]) }
func (p *parens) close(v int32) int { return int(p.opens[v] + 2*p.Sizes[v] - 1) }

// mate returns the other parenthesis of the node that has one at i.
func (p *parens) mate(i int) int {
	return p.open(p.node[i]) + p.close(p.node[i]) - i
}

// step is the change in depth at a parenthesis.
func step(paren byte) int { return 1 - 2*int(paren>>7) }

// match reports whether node v of p and node w of q have the same kind and label.
func match(p *parens, v int32, q *parens, w int32) bool {
	a, b := int(p.Nodes[v]), int(q.Nodes[w])
	if a < 0 || b < 0 {
		return a == b
	}
	return p.whole.Kind(a) == q.whole.Kind(b) && string(p.whole.Label(a)) == string(q.whole.Label(b))
}

// without returns the side less the dropped nodes, whose children move up.
func (s Side) without(dropped []bool) Side {
	before := make([]int32, len(s.Nodes)+1) // the nodes kept before each
	for v, gone := range dropped {
		if before[v+1] = before[v]; !gone {
			before[v+1]++
		}
	}
	n := before[len(s.Nodes)]
	out := Side{make([]int32, 0, n), make([]int32, 0, n)}
	for v, gone := range dropped {
		if !gone {
			out.Nodes, out.Sizes = append(out.Nodes, s.Nodes[v]), append(out.Sizes, before[v+int(s.Sizes[v])]-before[v])
		}
	}
	return out
}

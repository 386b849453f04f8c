package jsonmend

import (
	"slices"
	"strings"

	"github.com/editbeam/editbeam/kernels/internal/jsonscan"
)

// place is an offset at which a token starts.
type place struct {
	at, indent int32 // indent is that of its line
	startsLine bool
}

// node is a place in the graph. Its edges go up to those of the next node.
type node struct {
	place
	firstEdge int32
}

// edge is a token or a stretch.
type edge struct {
	token
	drop int64 // the cost of deleting it
	to   int32 // a node; while the graph is built, that node's offset
}

// graph holds the readings of a value. Its last node is the end of the text.
type graph struct {
	nodes []node
	edges []edge
	style
}

// style is how a document is laid out.
type style struct {
	tokens int32
	step   int32 // by which the indentation first grows, or 0
	// The openers that end their line, and those that have content after them.
	blocks, inline int32
}

func (g *graph) edgesOf(n int) []edge { return g.edges[g.nodes[n].firstEdge:g.nodes[n+1].firstEdge] }

// builder makes a graph from left to right.
type builder struct {
	*lexer
	graph
	cancel   bool // stretches that are in order become one edge
	maxNodes int
	pending  []place // where edges lead that have no node yet, in order
	buffer   []token
	stretcher
}

// build returns the graph of the text from an offset on.
func (l *lexer) build(from int, cancel bool, maxNodes int) (graph, error) {
	b := builder{lexer: l, cancel: cancel, maxNodes: maxNodes}
	lineStart := strings.LastIndexAny(l.text[:from], "\r\n") + 1
	first := place{int32(from), int32(l.spaceEnd(lineStart) - lineStart), l.startsLine(from)}
	for b.pending = append(b.pending, first); int(b.pending[0].at) < len(l.text); {
		p := b.pending[0]
		b.pending = slices.Delete(b.pending, 0, 1)
		if err := b.scan(p); err != nil {
			return graph{}, err
		}
	}
	b.nodes = append(b.nodes, node{b.pending[0], int32(len(b.edges))})
	for n := range len(b.nodes) - 1 {
		for i, e := range b.edgesOf(n) {
			to := n + 1
			if b.nodes[to].at != e.to {
				to, _ = slices.BinarySearchFunc(b.nodes, e.to, func(n node, at int32) int { return int(n.at - at) })
			}
			b.edgesOf(n)[i].to = int32(to)
		}
	}
	if b.step == 0 && first.startsLine {
		b.step = first.indent
	}
	return b.graph, nil
}

// after returns the place that follows a token which starts at p.
func (b *builder) after(p place, end int32) place {
	text, i := b.text, int(end)
	if i < len(text) && text[i] > ' ' {
		return place{end, p.indent, false}
	}
	next := jsonscan.BlankEnd(text, i)
	lineStart := next
	if i < next && text[i] == '\n' && (next-i == 1 || strings.IndexByte(text[i+1:next], '\n') < 0) {
		lineStart = i + 1
	}
	for lineStart > i && !isLineEnd(text[lineStart-1]) {
		lineStart--
	}
	if lineStart == i {
		return place{int32(next), p.indent, false}
	}
	indent := int32(next - lineStart)
	if b.step == 0 && indent > p.indent {
		b.step = indent - p.indent
	}
	return place{int32(next), indent, true}
}

// await notes that an edge leads to p.
func (b *builder) await(p place) {
	if n, found := slices.BinarySearchFunc(b.pending, p, func(a, b place) int { return int(a.at - b.at) }); !found {
		b.pending = slices.Insert(b.pending, n, p)
	}
}

// scan adds the nodes from p on, for as long as there is one way to read the
// text and no other reading joins it.
func (b *builder) scan(p place) error {
	stop := int32(len(b.text))
	if len(b.pending) > 0 {
		stop = b.pending[0].at
	}
	b.restart()
	for b.cancel && p.at < stop {
		b.buffer = b.readings(b.buffer[:0], int(p.at))
		t := &b.buffer[0]
		drop := b.prices.drop(t)
		// In a stretch, the bound counts on each token's cost, and on any further
		// edit adding to it.
		if len(b.buffer) > 1 || t.cost > 0 && t.kind != noise && (t.kind < str || drop < t.cost+b.prices.cheapest) || t.form == cutShort {
			break
		}
		next := b.after(p, t.end)
		b.count(t.kind, next)
		b.shift(p, t, drop)
		if p = next; len(b.levels) > MaxDepth+1 {
			return ErrDeep
		}
		if len(b.nodes)+len(b.entries) > b.maxNodes || b.work < 0 {
			return b.refusal()
		}
	}
	b.entries = append(b.entries, entry{place: p, paid: b.paid, dropped: b.dropped})
	for n, e := range b.entries[:len(b.entries)-1] {
		if next := &b.entries[n+1]; e.kind.isStretch() {
			b.nodes = append(b.nodes, node{e.place, int32(len(b.edges))})
			stretch := token{at: e.at, end: next.at, kind: e.kind, cost: next.paid - e.paid}
			b.edges = append(b.edges, edge{stretch, next.dropped - e.dropped, next.at})
		} else {
			b.addNode(e.place)
		}
	}
	if p.at >= stop {
		b.await(p)
		return nil
	}
	b.tokens++
	for _, e := range b.addNode(p) {
		if e.kind != half && e.kind != lastHalf { // the readings of its key lead there too
			b.await(b.after(p, e.end))
		}
	}
	if len(b.nodes) > b.maxNodes || len(b.edges) > 2*b.maxNodes || b.work < 0 {
		return b.refusal()
	}
	return nil
}

func (b *builder) refusal() error {
	if b.work < 0 {
		return ErrWork
	}
	return ErrManyFaults
}

func (b *builder) count(k kind, next place) {
	b.tokens++
	switch {
	case !k.opens() || int(next.at) == len(b.text):
	case next.startsLine:
		b.blocks++
	case !(punctuation[b.text[next.at]] - 1).closes():
		b.inline++
	}
}

// addNode adds a node with an edge for each reading, and returns those.
func (b *builder) addNode(p place) []edge {
	first := len(b.edges)
	b.nodes = append(b.nodes, node{p, int32(first)})
	b.buffer = b.readings(b.buffer[:0], int(p.at))
	for _, t := range b.buffer {
		b.edges = append(b.edges, edge{t, b.prices.drop(&t), int32(jsonscan.BlankEnd(b.text, int(t.end)))})
	}
	if t, ok := b.halfMember(int(p.at)); ok {
		b.edges = append(b.edges, edge{t, never, int32(jsonscan.BlankEnd(b.text, int(t.end)))})
	}
	return b.edges[first:]
}

package cascade

import "slices"

// consolidation turns several symbols into one, or into none.
type consolidation struct {
	from []int32
	to   int32
	cost int64
}

// ref names a derivation: one of a grammar if it is negative, one of a chart
// from firstRef on, or one of these.
type ref int32

const (
	nothing ref = iota // the empty span, left empty
	leaf               // one symbol, left as it is
	firstRef
)

// derivation says how a span becomes a node of a grammar.
type derivation struct {
	// A head is the rule applied to prefix. For a prefix, rule is noRule: it is
	// a shorter prefix, then the item last, turned into symbol by single edits.
	// If symbol is the empty string, the prefix does not grow.
	prefix, last ref
	rule, symbol int32
}

const noRule = -1

// reached is a node that a span can become.
type reached struct {
	cost int64
	node int32
	ref  ref
}

// node is a head, which is what some rule produces, or a prefix of what some
// rule consumes.
type node struct {
	symbol   int32 // the head, or the last symbol of the prefix
	parent   int32
	children []int32
	rules    []int32 // that consume exactly this prefix
}

// grammar holds the consolidations of one direction.
type grammar struct {
	*singles
	rules []consolidation

	// The heads come first, starting with the empty string; then root, the
	// empty prefix; then the other prefixes.
	nodes  []node
	root   int32
	headOf []int32 // by rule

	// null is the empty span as each node, through insertions. made is the same
	// by vertex of singles: single edits applied to the head in its node field.
	null, made []reached

	leaves      []*leafSpan // by class, once asked for
	derivations []derivation
}

// leafSpan is what a span of one symbol can become.
type leafSpan struct {
	best  []int64   // by node
	found []reached // cheapest first
}

func newGrammar(s *singles, rules []consolidation) *grammar {
	g := &grammar{singles: s, rules: rules, nodes: []node{{symbol: s.empty}}, leaves: make([]*leafSpan, s.empty)}
	for _, r := range rules {
		head := slices.IndexFunc(g.nodes, func(n node) bool { return n.symbol == r.to })
		if head < 0 {
			head, g.nodes = len(g.nodes), append(g.nodes, node{symbol: r.to})
		}
		g.headOf = append(g.headOf, int32(head))
	}
	g.root, g.nodes = int32(len(g.nodes)), append(g.nodes, node{})
	childOf := map[[2]int32]int32{}
	for i, r := range rules {
		at := g.root
		for _, symbol := range r.from {
			child, ok := childOf[[2]int32{at, symbol}]
			if !ok {
				child, g.nodes = int32(len(g.nodes)), append(g.nodes, node{symbol: symbol, parent: at})
				childOf[[2]int32{at, symbol}] = child
				g.nodes[at].children = append(g.nodes[at].children, child)
			}
			at = child
		}
		g.nodes[at].rules = append(g.nodes[at].rules, int32(i))
	}
	return g
}

// solveEmpty fills null and made. A prefix joins two parts that are both being
// solved, so this is Knuth's generalisation of Dijkstra's algorithm: whichever
// part is settled second makes the offer.
func (g *grammar) solveEmpty() {
	g.null = slices.Repeat([]reached{{cost: inf}}, len(g.nodes))
	g.made = slices.Repeat([]reached{{cost: inf}}, int(g.empty)+1)
	record := func(r reached) {
		if g.null[r.node] = r; r.node >= g.root {
			return
		}
		for to, cost := range g.from(g.nodes[r.node].symbol) {
			if cost += r.cost; cost < g.made[to].cost {
				g.made[to] = reached{cost, r.node, r.ref}
			}
		}
	}
	record(reached{node: g.root})
	record(reached{})
	s := g.newSpan()
	g.spread(s, g.empty, 0, nothing)
	g.settle(s, func(o offer) ref {
		r := g.keep(o.how)
		record(reached{o.cost, o.node, r})
		return r
	})
}

// leaf solves the span of one symbol of a class.
func (g *grammar) leaf(class int32) *leafSpan {
	if g.leaves[class] == nil {
		s := g.newSpan()
		l := &leafSpan{best: s.best}
		g.spread(s, class, 0, leaf)
		g.settle(s, func(o offer) ref {
			r := g.keep(o.how)
			l.found = append(l.found, reached{o.cost, o.node, r})
			return r
		})
		g.leaves[class] = l
	}
	return g.leaves[class]
}

func (g *grammar) keep(d derivation) ref {
	g.derivations = append(g.derivations, d)
	return ref(-len(g.derivations))
}

// span holds the equations of one span while they are solved.
type span struct {
	best  []int64 // by node: the least cost so far; an offer must beat it
	bound int64
	queue queue
}

func (g *grammar) newSpan() *span {
	return &span{best: slices.Repeat([]int64{inf}, len(g.nodes)), bound: inf}
}

func (s *span) offer(node int32, cost int64, how derivation) {
	if cost < s.best[node] && cost <= s.bound {
		s.best[node] = cost
		s.queue.push(offer{cost, node, how})
	}
}

// settle solves a span from the offers that its parts have made, cheapest
// first. It calls keep for each node that an offer wins.
func (g *grammar) settle(s *span, keep func(offer) ref) {
	for len(s.queue) > 0 {
		o := s.queue.pop()
		if o.cost > s.best[o.node] {
			continue
		}
		r, n := keep(o), &g.nodes[o.node]
		if o.node < g.root {
			g.spread(s, n.symbol, o.cost, r)
			continue
		}
		for _, child := range n.children {
			symbol := g.nodes[child].symbol
			s.offer(child, o.cost+g.made[symbol].cost, derivation{r, g.made[symbol].ref, noRule, symbol})
		}
		for _, rule := range n.rules {
			s.offer(g.headOf[rule], o.cost+g.rules[rule].cost, derivation{prefix: r, rule: rule})
		}
	}
}

// spread follows from the span's being one symbol. Single edits turn it into
// any head, which a rule then has to beat; and it can end any prefix whose
// start is inserted.
func (g *grammar) spread(s *span, symbol int32, cost int64, item ref) {
	chain := g.from(symbol)
	for head := range g.root {
		s.best[head] = min(s.best[head], cost+chain[g.nodes[head].symbol])
	}
	for prefix := g.root + 1; int(prefix) < len(g.nodes); prefix++ {
		n := &g.nodes[prefix]
		start := &g.null[n.parent]
		s.offer(prefix, cost+chain[n.symbol]+start.cost, derivation{start.ref, item, noRule, n.symbol})
	}
}

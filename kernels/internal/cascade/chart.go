package cascade

import (
	"cmp"
	"slices"
)

// item is a span that becomes one symbol, or the empty string: a symbol left
// as it is, or the result of a rule.
type item struct {
	cost           int64
	length, symbol int32
	ref            ref
}

// chart lists the items of a string that cost at most bound. It leaves out an
// item that is no cheaper than erasing an end of its span and using the rest.
// It depends on the classes of the symbols alone.
type chart struct {
	classes []int32
	bound   int64

	// The items that start at i are items[ends[i+1]:ends[i]], cheapest first.
	items       []item
	ends        []int32
	derivations []derivation
}

func (c *chart) at(i int) []item { return c.items[c.ends[i+1]:c.ends[i]] }

// size is about the chart's memory in bytes.
func (c *chart) size() int {
	return 8*cap(c.classes) + 24*cap(c.items) + 16*cap(c.derivations)
}

// parser builds charts for one grammar, from the last start to the first.
type parser struct {
	*grammar
	chart *chart

	steps, allowed int64 // spent on this chart, and the most that may be

	// row[length*len(nodes)+node] is the least known cost of making that node
	// from the span at hand of that length, erasures at its ends included.
	// below is the same for the next start.
	row, below []int64
	queues     []queue // by length
}

// parse fills c, whose classes and bound are set. It fails past the limits.
func (p *parser) parse(c *chart) error {
	n := len(c.classes)
	c.items, c.derivations = c.items[:0], c.derivations[:0]
	c.ends = slices.Grow(c.ends[:0], n+2)[:n+2]
	c.ends[n], c.ends[n+1] = 0, 0
	p.chart, p.steps, p.row = c, 0, p.row[:0]
	for i := n - 1; i >= 0; i-- {
		c.items = append(c.items, item{length: 1, symbol: c.classes[i], ref: leaf})
		if len(p.rules) > 0 && (!p.parseFrom(i) || exhausted(p.steps, p.allowed, n-i, n)) {
			err := ErrWork
			if p.full() {
				err = ErrMemory
			}
			p.row, p.below, p.queues = nil, nil, nil
			return err
		}
		slices.SortStableFunc(c.items[c.ends[i+1]:], func(a, b item) int { return cmp.Compare(a.cost, b.cost) })
		c.ends[i] = int32(len(c.items))
	}
	return nil
}

// full reports whether the chart at hand has outgrown its memory.
func (p *parser) full() bool { return len(p.row) > maxCells || len(p.chart.derivations) > maxCells }

// parseFrom solves the spans that start at i, shortest first.
func (p *parser) parseFrom(i int) bool {
	c, width := p.chart, len(p.nodes)
	first := p.leaf(c.classes[i])
	p.startRow(first)
	for _, r := range first.found {
		if r.cost <= c.bound {
			p.use(i, 1, r, first.best)
		}
	}
	for length := 2; i+length <= len(c.classes); length++ {
		shorter := slices.Clip(p.row)[(length-1)*width:][:width:width]
		erase := p.leaf(c.classes[i+length-1]).best[0]
		if length*width == len(p.row) && slices.Min(shorter)+erase > c.bound {
			break
		}
		p.lengthen(length)
		best := slices.Clip(p.row)[length*width:][:width:width]
		for node, cost := range shorter {
			best[node] = min(best[node], cost+erase)
		}
		if p.steps += int64(nodeSteps * width); p.steps > p.allowed || p.full() {
			return false
		}
		if len(p.queues[length]) == 0 {
			continue
		}
		s := span{best: best, bound: c.bound, queue: p.queues[length]}
		row := &p.row[0]
		p.settle(&s, func(o offer) ref {
			c.derivations = append(c.derivations, o.how)
			r := firstRef + ref(len(c.derivations)-1)
			p.use(i, length, reached{o.cost, o.node, r}, best)
			return r
		})
		if p.queues[length] = s.queue; row != &p.row[0] { // it moved as it grew
			copy(p.row[length*width:], best)
		}
	}
	return true
}

// startRow moves to the start before, whose symbol is first. Each longer span
// can erase that symbol and be what it was.
func (p *parser) startRow(first *leafSpan) {
	width, erase := len(p.nodes), first.best[0]
	below := p.row
	for len(below) > width && slices.Min(below[len(below)-width:])+erase > p.chart.bound {
		below = below[:len(below)-width]
	}
	size := max(len(below), width) + width
	p.row, p.below = slices.Grow(p.below[:0], size)[:size], below
	copy(p.row[width:], first.best)
	if len(below) > width {
		longer := p.row[2*width:]
		for k, cost := range below[width:] {
			longer[k] = min(cost+erase, inf)
		}
	}
}

// lengthen makes room for the span of this length.
func (p *parser) lengthen(length int) {
	for len(p.row) < (length+1)*len(p.nodes) {
		p.row = append(p.row, inf)
	}
	for len(p.queues) <= length {
		p.queues = append(p.queues, nil)
	}
}

// use records a head as an item. A prefix makes offers to longer spans: each
// item that follows it may be erased, or become its next symbol. best is
// what is known of the span at hand.
func (p *parser) use(i, length int, r reached, best []int64) {
	c, n := p.chart, &p.nodes[r.node]
	if r.node < p.root {
		c.items = append(c.items, item{r.cost, int32(length), n.symbol, r.ref})
		p.steps += int64(nodeSteps * len(p.nodes))
		return
	}
	if p.steps += settleSteps; len(n.children) == 0 {
		return
	}
	for _, next := range c.at(i + length) {
		cost, longer := r.cost+next.cost, length+int(next.length)
		if cost > c.bound {
			break
		}
		p.lengthen(longer)
		p.steps += int64(offerSteps * (len(n.children) + 1))
		s := span{best: p.row[longer*len(p.nodes):], bound: c.bound, queue: p.queues[longer]}
		chain := p.from(next.symbol)
		s.offer(r.node, cost+chain[p.empty], derivation{r.ref, next.ref, noRule, p.empty})
		for _, child := range n.children {
			// Erasing the item may be as cheap. A prefix that can grow makes that
			// offer itself, and one that cannot has no use for it.
			if symbol := p.nodes[child].symbol; r.cost+chain[symbol] < best[child]+chain[p.empty] {
				s.offer(child, cost+chain[symbol], derivation{r.ref, next.ref, noRule, symbol})
			}
		}
		p.queues[longer] = s.queue
	}
}

package cascade

import (
	"fmt"
	"slices"
)

// maxScript limits a script. A table can need exponentially many edits to make
// one symbol out of insertions.
const maxScript = 1_000_000

// ErrScript reports a script past that limit.
var ErrScript = fmt.Errorf("the script has more than %d edits", maxScript)

// Step is one edit of a sequence.
type Step struct {
	// At is where From stands once all earlier steps have been applied. X is
	// where the symbols of x start that the step descends from.
	X, At    int
	From, To []string
	Cost     int64
}

// Names spells the symbols of a script.
type Names struct {
	Code func(uint32) string
	// Class has the symbol of each class; for class 0, any that no rule names.
	Class []string
}

// symbol is a vertex of singles with its spelling, which is nil for the empty
// string.
type symbol struct {
	vertex int32
	name   []string
}

// tracer writes out the derivations of one side.
type tracer struct {
	*grammar
	chart *chart
	names *Names
	codes []uint32
	next  int // the first symbol that is not yet consumed
	steps []Step
}

// Script returns the steps of the pair that [Solver.Distance] has just found to
// be within its bound. They go from left to right, block by block.
func (s *Solver) Script(x, y []uint32, names *Names) ([]Step, error) {
	left := tracer{grammar: s.left.grammar, chart: s.left.last, names: names, codes: x}
	right := tracer{grammar: s.right.grammar, chart: s.right.last, names: names, codes: y}
	for _, b := range s.path(len(x), len(y)) {
		i, j := left.next, right.next
		var l, r ref
		switch {
		case b.left == noItem:
			l, r = left.made[right.chart.items[b.right].symbol].ref, right.chart.items[b.right].ref
		case b.right == noItem:
			l, r = left.chart.items[b.left].ref, right.made[left.chart.items[b.left].symbol].ref
		case left.chart.items[b.left].ref == leaf && right.chart.items[b.right].ref == leaf && x[i] == y[j]:
			left.next, right.next = i+1, j+1
			continue
		default:
			l, r = left.chart.items[b.left].ref, right.chart.items[b.right].ref
		}
		right.steps = right.steps[:0]
		from, to := left.item(l, j), right.item(r, j)
		if from.vertex|to.vertex == 0 {
			left.steps = append(left.steps, Step{i, j, from.name, to.name, left.sub})
		} else {
			left.chain(from, to, i, j)
		}
		for _, undone := range slices.Backward(right.steps) {
			left.steps = append(left.steps, Step{i, undone.At, undone.To, undone.From, undone.Cost})
		}
		if len(left.steps) > maxScript {
			return nil, ErrScript
		}
	}
	return left.steps, nil
}

// path returns the blocks from the first cell to the cell (i, j).
func (s *Solver) path(i, j int) []block {
	var path []block
	for i+j > 0 {
		b := s.product.blocks[s.product.cell(i, j)]
		if path = append(path, b); b.left != noItem {
			i -= int(s.left.last.items[b.left].length)
		}
		if b.right != noItem {
			j -= int(s.right.last.items[b.right].length)
		}
	}
	slices.Reverse(path)
	return path
}

func (t *tracer) derivation(r ref) derivation {
	if r < 0 {
		return t.derivations[-r-1]
	}
	return t.chart.derivations[r-firstRef]
}

func (t *tracer) symbol(vertex int32) symbol {
	if vertex == t.empty {
		return symbol{vertex: vertex}
	}
	return symbol{vertex, t.names.Class[vertex : vertex+1]}
}

// item adds the steps that leave an item's symbol at the given position.
func (t *tracer) item(r ref, at int) symbol {
	switch r {
	case nothing:
		return t.symbol(t.empty)
	case leaf:
		t.next++
		return symbol{t.chart.classes[t.next-1], []string{t.names.Code(t.codes[t.next-1])}}
	}
	d, start := t.derivation(r), t.next
	rule := &t.rules[d.rule]
	from, to := t.prefix(d.prefix, at), t.symbol(rule.to)
	t.steps = append(t.steps, Step{start, at, from, to.name, rule.cost})
	return to
}

// prefix adds the steps that leave a prefix at the given position, and returns it.
func (t *tracer) prefix(r ref, at int) []string {
	if r == nothing || len(t.steps) > maxScript {
		return nil
	}
	d := t.derivation(r)
	before := t.prefix(d.prefix, at)
	start, last := t.next, t.symbol(d.symbol)
	t.chain(t.item(d.last, at+len(before)), last, start, at+len(before))
	return append(before, last.name...)
}

// chain adds the cheapest single edits between two symbols.
func (t *tracer) chain(from, to symbol, x, at int) {
	cost := t.from(from.vertex)
	for _, vertex := range t.path(from.vertex, to.vertex)[1:] {
		next := t.symbol(vertex)
		if vertex == to.vertex {
			next = to
		}
		t.steps = append(t.steps, Step{x, at, from.name, next.name, cost[vertex] - cost[from.vertex]})
		from = next
	}
}

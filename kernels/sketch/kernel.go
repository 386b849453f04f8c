package sketch

import (
	"github.com/editbeam/editbeam/kernels/internal/align"
)

// maxKernel is the most symbols of x that are spelled out for one pair.
const maxKernel = 1 << 24

// piece is a part of the pair to be solved by itself, from the cell (x0, y0).
type piece struct {
	x0, y0 int
	x, y   []uint64
	bound  int64 // the cost of the guide through it
	skips  []skip
}

// skip says that n symbols, whole periods, were left out of both sides of a
// periodic run. They can be put back wherever an alignment matches one period
// within the rows from to to of the piece.
type skip struct{ from, to, n int }

// kernel holds pieces outside which the two texts are equal, so the sum of their
// distances is the cost of some alignment.
type kernel struct {
	pieces []piece
	size   int
	// proved is set if no alignment within the bound costs less than that sum.
	proved bool
}

// gap is the edit of a guide before one of its runs.
type gap struct {
	x, y []uint64 // one symbol or none
	cost int64
}

// price spells out the gap before each run. It fails if a symbol is unknown.
func (p *pair) price(guide []run, t *prices) (gaps []gap, total int64, ok bool) {
	gaps, ok = make([]gap, len(guide)), true
	spell := func(r rope, from, to int) []uint64 {
		if from == to {
			return nil
		}
		code, known := p.symbol(r, from)
		ok = ok && known
		return []uint64{code}
	}
	for i := 1; i < len(guide); i++ {
		before, g := guide[i-1], &gaps[i]
		g.x, g.y = spell(p.x, before.x+before.n, guide[i].x), spell(p.y, before.y+before.n, guide[i].y)
		g.cost = t.editCost(g.x, g.y)
		total = min(total+g.cost, align.Inf)
	}
	return gaps, total, ok
}

// reduce cuts the guide into pieces, by the debts and lonely windows of package
// align, and also wherever the text is unknown. The bound must be at least what
// the lengths alone cost. It fails if the pieces are too long.
func (p *pair) reduce(guide []run, gaps []gap, t *prices, bound int64) (_ kernel, ok bool) {
	lo, hi := t.costs.Band(p.n, p.m, bound)
	forward := ledger{pair: p, lo: lo, hi: hi, worth: t.cheapest, debt: align.NoDebt}
	backward := forward
	backward.pair, backward.lo, backward.hi = p.mirror(), p.m-p.n-hi, p.m-p.n-lo

	heads, tails := make([]int, len(guide)), make([]int, len(guide))
	for i, r := range guide {
		forward.debt = t.costs.Owe(forward.debt, gaps[i].cost, bound)
		heads[i] = forward.pay(r)
	}
	for i := len(guide) - 1; i >= 0; i-- {
		r := guide[i]
		tails[i] = backward.pay(run{p.n - r.x - r.n, p.m - r.y - r.n, r.n})
		backward.debt = t.costs.Owe(backward.debt, gaps[i].cost, bound)
	}
	k := kernel{proved: !forward.unpaid && !backward.unpaid}

	b := builder{ropes: p, edits: int(min(bound/t.cheapest, maxKernel)), room: maxKernel}
	for i, r := range guide {
		b.x, b.y, b.bound = append(b.x, gaps[i].x...), append(b.y, gaps[i].y...), min(b.bound+gaps[i].cost, align.Inf)
		if heads[i]+tails[i] > r.n {
			b.match(r.x, r.n)
			continue
		}
		b.match(r.x, heads[i])
		k.add(b.piece)
		dropped := r.n - tails[i]
		b.piece = piece{x0: r.x + dropped, y0: r.y + dropped}
		b.match(b.x0, tails[i])
	}
	k.add(b.piece)
	return k, b.room >= 0
}

func (k *kernel) add(p piece) {
	if p.bound > 0 {
		k.pieces, k.size = append(k.pieces, p), k.size+len(p.x)+len(p.y)
	}
}

// ledger sweeps along a guide. Each gap is a debt, and each lonely window pays
// off the least that another alignment spends to cross it.
type ledger struct {
	*pair
	lo, hi int   // the band
	worth  int64 // of every window
	debt   int64 // paid when below 0

	// unpaid is set once a debt has run into unknown text. The cut that is made
	// there is not proved.
	unpaid bool
}

// pay returns how many symbols from the start of r the kernel must keep. That
// is more than r has if all of it is known, and was not enough.
func (l *ledger) pay(r run) int {
	if l.debt < 0 {
		return 0
	}
	known, used := l.known(r.x, r.n), 0
	for ; l.debt >= 0; l.debt -= l.worth {
		if used += l.lonely(r.x+used, known-used, r.y-r.x); used <= known {
			continue
		}
		if known == r.n {
			return r.n + 1
		}
		l.debt, l.unpaid = align.NoDebt, true
		return known
	}
	return used
}

// lonely returns the length of the shortest window from x[i] that surely matches
// y on no diagonal of the band but own, or most+1 if that is more than most.
func (l *ledger) lonely(i, most, own int) int {
	longest := 0
	for d := l.lo; d <= l.hi && longest < most; d++ {
		if *l.steps--; *l.steps < 0 {
			return most + 1
		}
		if d != own {
			longest = max(longest, l.extend(i, i+d, most, hopeful))
		}
	}
	return longest + 1
}

// builder spells out a piece.
type builder struct {
	ropes *pair
	piece
	edits int // the most that an alignment within the bound has
	room  int // the symbols that the kernel may still take
}

// match appends n known symbols from x[i] to both sides. Of a long periodic
// stretch it keeps a margin at each end, as wide as two diagonals can differ, and
// between them more periods than edits can touch.
func (b *builder) match(i, n int) {
	at := &b.ropes.px
	for end := i + n; i < end && b.room >= 0; {
		b.ropes.x.find(at, i)
		if at.full == 0 {
			b.room = -1
			return
		}
		pattern, offset := at.segment.pattern, at.offset
		size, q := min(at.segment.size-offset, end-i), len(pattern)
		i += size
		margin := 2 * b.edits
		if n := (size - 2*margin - 2*(b.edits+1)*q) / q * q; n > 0 {
			size -= n
			b.skips = append(b.skips, skip{len(b.x) + margin, len(b.x) + size - margin, n})
		}
		if b.room -= size; b.room < 0 {
			return
		}
		for j := range size {
			code := pattern[(offset+j)%q]
			b.x, b.y = append(b.x, code), append(b.y, code)
		}
	}
}

// restore returns, for each step of a piece's script, how many skipped symbols
// come before it. A skip goes back into the longest match among its rows.
func (p *piece) restore(steps []align.Step) []int {
	skipped := make([]int, len(steps))
	for _, s := range p.skips {
		longest, before, from := 0, 0, s.from
		for i := 0; i <= len(steps); i++ {
			to := s.to
			if i < len(steps) {
				to = min(to, steps[i].X)
			}
			if to-from > longest {
				longest, before = to-from, i
			}
			if i < len(steps) {
				from = max(from, steps[i].X+1)
			}
		}
		for i := before; i < len(steps); i++ {
			skipped[i] += s.n
		}
	}
	return skipped
}

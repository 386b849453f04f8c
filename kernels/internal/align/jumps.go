package align

import (
	"bytes"

	"github.com/editbeam/editbeam/kernels/internal/simd"
)

// jumps lets the weighted band take rules of several symbols. Where a rule fits
// both sides, which is rare, its saving is carried to the cell where it ends.
type jumps struct {
	places  []places // by rule
	scanned int      // places has those that start before this column
	pending []jump
}

// places lists the columns at which a rule's To starts in y.
type places struct {
	all  []int32
	next int // the band has passed those before this one
}

// jump offers a saving to the cell (row, column) and all to its right.
type jump struct {
	row, column int
	lane        uint64
}

func (p *jumps) reset(rules int) {
	p.places, p.scanned, p.pending = resize(p.places, rules), 0, p.pending[:0]
	for k := range p.places {
		p.places[k] = places{all: p.places[k].all[:0]}
	}
}

// takeOff notes the jumps that start in columns lo to hi of row i.
func takeOff[S Symbol, L simd.Lane](a *Aligner, row []L, x, y []S, i, lo, hi int, over int64) {
	c, class, r, p := a.Costs, a.Class, a.Costs.rules, &a.jumps
	for ; p.scanned <= min(hi, len(y)-1); p.scanned++ {
		for _, k := range r.leadingTo[class[y[p.scanned]]] {
			if startsWith(class, y[p.scanned:], r.all[k].To) {
				p.places[k].all = append(p.places[k].all, int32(p.scanned))
			}
		}
	}
	for _, k := range r.startingWith[class[x[i]]] {
		rule, at := &r.all[k], &p.places[k]
		for at.next < len(at.all) && int(at.all[at.next]) < lo {
			at.next++
		}
		if at.next == len(at.all) && len(rule.To) > 0 || !startsWith(class, x[i:], rule.From) {
			continue
		}
		gain := c.spelledOut(rule.From, rule.To, over) - rule.Cost
		if gain <= 0 {
			continue
		}
		for _, j := range at.all[at.next:] {
			if int(j) > hi {
				break
			}
			p.pending = append(p.pending, jump{i + len(rule.From), int(j) + len(rule.To), uint64(row[j]) + uint64(gain)})
		}
		for j := lo; len(rule.To) == 0 && j <= hi; j++ {
			p.pending = append(p.pending, jump{i + len(rule.From), j, uint64(row[j]) + uint64(gain)})
		}
	}

	if i+2 <= len(x) && swappable(a, x[:i+2]) {
		both := [2]int32{class[x[i]], class[x[i+1]]}
		gain := c.spelledOut(both[:], both[:], over) - r.transpose
		swapped, size := [2]S{x[i+1], x[i]}, width[S]()
		for at, near := lo*size, raw(y[:min(len(y), hi+2)]); gain > 0 && at < len(near); at++ {
			found := bytes.Index(near[at:], raw(swapped[:]))
			if found < 0 {
				break
			}
			if at += found; at%size == 0 {
				p.pending = append(p.pending, jump{i + 2, at/size + 2, uint64(row[at/size]) + uint64(gain)})
			}
		}
	}
	a.steps -= int64(8 + 4*len(p.pending))
}

// land takes the jumps that end in row i, of which row[from:] is kept.
func land[L simd.Lane](p *jumps, row []L, i, from int) {
	later := p.pending[:0]
	for _, jump := range p.pending {
		if jump.row > i {
			later = append(later, jump)
			continue
		}
		for j, lane := max(from, jump.column), L(jump.lane); j < len(row) && row[j] < lane; j++ {
			row[j] = lane
		}
	}
	p.pending = later
}

// spelledOut is the cost of deleting from and inserting to, a symbol at a time,
// with each cost capped at over.
func (c *Costs) spelledOut(from, to []int32, over int64) (sum int64) {
	for _, class := range from {
		sum += min(c.del[class], over)
	}
	for _, class := range to {
		sum += min(c.ins[class], over)
	}
	return sum
}

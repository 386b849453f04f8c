package align

import "github.com/editbeam/editbeam/kernels/internal/simd"

// jumps lets the weighted band take rules of several symbols. Where a rule fits
// both sides, which is rare, its saving is carried to the cell where it ends.
type jumps struct {
	places  []places // by rule
	placed  []int32  // the rules that have places
	scanned int      // places has those that start before this column
	pending []jump

	// For swaps, the scanned columns are listed by the hash of the two symbols
	// that start there: latest by hash, and earlier by column. Each entry is a
	// column plus base, which rises past all entries instead of clearing them.
	latest  [1 << pairHashBits]int
	earlier []int
	base    int
}

// pairHashBits leaves few collisions among the pairs of a narrow band.
const pairHashBits = 10

func pairHash[S Symbol](first, second S) uint32 {
	return (uint32(first)*0x9E3779B1 + uint32(second)*0x85EBCA77) >> (32 - pairHashBits)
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

// reset prepares for a band that starts at this column, with these jumps under way.
func (p *jumps) reset(rules, column int, pending []jump) {
	for _, k := range p.placed {
		p.places[k] = places{all: p.places[k].all[:0]}
	}
	if len(p.places) < rules {
		p.places = make([]places, rules)
	}
	p.base += p.scanned + 1
	p.earlier = p.earlier[:0]
	p.placed, p.scanned, p.pending = p.placed[:0], column, append(p.pending[:0], pending...)
}

// takeOff notes the jumps that start in columns lo to hi of row i.
func takeOff[S Symbol, L simd.Lane](a *Aligner, row []L, x, y []S, i, lo, hi int, over int64) {
	c, class, r, p := a.Costs, a.Class, a.Costs.rules, &a.jumps
	for ; p.scanned <= min(hi, len(y)-1); p.scanned++ {
		if r.transpose < Inf {
			list := &p.latest[pairHash(y[p.scanned], y[min(p.scanned+1, len(y)-1)])]
			p.earlier, *list = append(p.earlier, *list), p.base+p.scanned
		}
		for _, k := range r.leadingTo[class[y[p.scanned]]] {
			if startsWith(class, y[p.scanned:], r.all[k].To) {
				if len(p.places[k].all) == 0 {
					p.placed = append(p.placed, k)
				}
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
		if gain+2*min(c.open, over) <= 0 {
			continue
		}
		for _, j := range at.all[at.next:] {
			if int(j) > hi {
				break
			}
			p.pending = append(p.pending, jump{i + len(rule.From), int(j) + len(rule.To), raised(row[j], gain)})
		}
		for j := lo; len(rule.To) == 0 && j <= hi; j++ {
			p.pending = append(p.pending, jump{i + len(rule.From), j, raised(row[j], gain)})
		}
	}

	if r.transpose < Inf && i+2 <= len(x) {
		first := p.scanned - len(p.earlier)
		for j := p.latest[pairHash(x[i+1], x[i])] - p.base; j >= lo; j = p.earlier[j-first] - p.base {
			if j > hi || j+2 > len(y) || y[j] != x[i+1] || y[j+1] != x[i] || !swappable(a, x[:i+2]) {
				continue
			}
			both := [2]int32{class[x[i]], class[x[i+1]]}
			if gain := c.spelledOut(both[:], both[:], over) - r.transpose; gain+2*min(c.open, over) > 0 {
				p.pending = append(p.pending, jump{i + 2, j + 2, raised(row[j], gain)})
			}
		}
	}
	a.steps -= int64(8 + 4*len(p.pending))
}

// raised returns a lane plus a gain. Under affine costs a rule that gains nothing
// may still spare two openings, and the lanes stop at zero.
func raised[L simd.Lane](lane L, gain int64) uint64 {
	if gain < 0 {
		return uint64(lane) - min(uint64(lane), uint64(-gain))
	}
	return uint64(lane) + uint64(gain)
}

// land takes the jumps that end in row i, of which row[from:] is kept. It returns
// the best lane of a run of insertions after one of them.
func land[L simd.Lane](p *jumps, row []L, i, from int, open L) (inserting L) {
	later := p.pending[:0]
	for _, jump := range p.pending {
		if jump.row > i {
			later = append(later, jump)
			continue
		}
		if jump.column >= len(row) {
			continue
		}
		lane := L(jump.lane)
		after := lane - min(lane, open)
		// Past a lane that is as good, the insertions from there are too.
		for j := max(from, jump.column); j < len(row) && row[j] < lane; j++ {
			if row[j] = max(row[j], after); j == jump.column {
				row[j] = lane
			}
		}
		inserting = max(inserting, after)
	}
	p.pending = later
	return inserting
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

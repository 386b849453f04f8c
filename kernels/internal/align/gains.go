package align

import (
	"bytes"
	"math"
	"unsafe"

	"github.com/editbeam/editbeam/kernels/internal/simd"
)

// maxGainBytes limits the memory of gains. Past it, symbols share slots and
// their gains are computed again.
const maxGainBytes = 32 << 20

// gains remembers, for each symbol of x, its gains against the columns that
// the band is passing. A small alphabet thus needs a few look-ups in the cost
// table for each column, rather than one for each cell.
type gains[L simd.Lane] struct {
	slotOf []int32 // by symbol; only valid if the slot names the symbol too
	slots  []slot
	lanes  []L // stride for each slot
	stride int
	most   int // a stride that holds every column
	victim int
}

// slot holds the gains of one symbol against the columns from to to-1.
type slot struct {
	symbol   uint32
	from, to int
}

// gainsAhead is how many columns past the band get their gains at once, so that
// a narrow band does not ask for a few on every row.
const gainsAhead = 128

// reset forgets all gains, and makes room for a band of span columns out of
// most. A slot holds twice the band, so that it seldom has to be moved up.
func (g *gains[L]) reset(symbols, span, most int) {
	g.slotOf = resize(g.slotOf, symbols)
	g.slots, g.lanes, g.victim = g.slots[:0], g.lanes[:0], 0
	g.stride, g.most = min(2*span+2*gainsAhead, most), most
}

// claim returns the slot of a symbol that has none.
func (g *gains[L]) claim(a *Aligner, symbol uint32) int {
	k := len(g.slots)
	if k == 0 || (len(g.lanes)+g.stride)*int(unsafe.Sizeof(L(0))) <= maxGainBytes {
		g.slots, g.lanes = append(g.slots, slot{}), lengthen(g.lanes, g.stride)
	} else {
		a.Taken.Evict++
		k, g.victim = g.victim, (g.victim+1)%k
	}
	g.slots[k], g.slotOf[symbol] = slot{symbol: symbol}, int32(k)
	return k
}

// gainsOf returns what aligning symbol with each of y[from:to] saves over
// deleting the one and inserting the other, with costs capped at over. Under affine
// costs that includes opening both. Columns
// past y gain nothing. from must not fall between calls.
func gainsOf[S Symbol, L simd.Lane](a *Aligner, g *gains[L], symbol S, y []S, from, to int, over int64) []L {
	if g.stride < g.most && 4*(to-from+gainsAhead) > 3*g.stride {
		a.Taken.Outgrow++
		g.reset(len(g.slotOf), to-from, g.most)
	}
	k := int(g.slotOf[symbol])
	if k >= len(g.slots) || g.slots[k].symbol != uint32(symbol) {
		k = g.claim(a, uint32(symbol))
	}
	s, lanes := &g.slots[k], g.lanes[k*g.stride:][:g.stride:g.stride]
	if to > s.to {
		end := to
		if from >= s.to {
			s.from, s.to = from, from
		} else { // a frequent symbol, which is likely to come again soon
			end = min(to+gainsAhead, g.most)
		}
		if end-s.from > len(lanes) {
			copy(lanes, lanes[from-s.from:s.to-s.from])
			s.from = from
		}
		fresh, columns := lanes[s.to-s.from:end-s.from], y[min(s.to, len(y)):min(end, len(y))]
		fillGains(a, fresh[:len(columns)], symbol, columns, over)
		clear(fresh[len(columns):])
		s.to = end
	}
	return lanes[from-s.from : to-s.from]
}

func fillGains[S Symbol, L simd.Lane](a *Aligner, out []L, symbol S, y []S, over int64) {
	c, class := a.Costs, a.Class
	if width[S]() == 1 && unsafe.Sizeof(L(0)) == 2 && c.byteGains() {
		simd.Lookup(unsafe.Slice((*uint16)(unsafe.Pointer(unsafe.SliceData(out))), len(out)), raw(y), a.tables.of(a, byte(symbol)))
		return
	}
	from := class[symbol]
	del := min(c.del[from], over) + 2*min(c.open, over)
	a.steps -= int64(len(y))
	if c.dense == nil {
		a.steps -= 15 * int64(len(y))
		for j, other := range y {
			sub := c.substitute(from, class[other])
			if other == symbol {
				sub = 0
			}
			out[j] = L(max(0, del+min(c.ins[class[other]], over)-sub))
		}
		return
	}
	ins := c.ins
	subs := c.dense[int(from)*len(ins):][:len(ins)]
	for j, other := range y {
		to := class[other]
		sub := subs[to]
		if other == symbol {
			sub = 0
		}
		out[j] = L(max(0, del+min(ins[to], over)-sub))
	}
}

// byteGains reports whether every gain fits a byte, without any cap.
func (c *Costs) byteGains() bool { return c.maxDel+c.maxIns+2*c.open <= math.MaxUint8 }

// gainTables holds each narrow symbol's gains against all others, for as long
// as the costs and the symbols' classes stay the same.
type gainTables struct {
	costs *Costs
	class [256]int32
	known [256]bool
	gains [256][256]byte
}

// refreshTables forgets the gain tables if they no longer hold.
func (a *Aligner) refreshTables() {
	if a.tables == nil {
		a.tables = &gainTables{}
	}
	t, class := a.tables, a.Class[:min(len(a.Class), 256)]
	if t.costs != a.Costs || !bytes.Equal(rawClasses(class), rawClasses(t.class[:len(class)])) {
		t.costs, t.class, t.known = a.Costs, [256]int32{}, [256]bool{}
		copy(t.class[:], class)
	}
}

func rawClasses(class []int32) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(class))), 4*len(class))
}

func (t *gainTables) of(a *Aligner, symbol byte) *[256]byte {
	gains := &t.gains[symbol]
	if !t.known[symbol] {
		a.Taken.Lookup++
		c, from := t.costs, t.class[symbol]
		for other, to := range t.class {
			gains[other] = byte(max(0, c.del[from]+c.ins[to]+2*c.open-c.substitute(from, to)))
		}
		gains[symbol], t.known[symbol] = byte(c.del[from]+c.ins[from]+2*c.open), true
	}
	return gains
}

package near

import "math/bits"

// pieces dismisses a pair of long strings by cutting the longer into pieces that the
// shorter lacks nearby, each of which needs an edit. It takes about a nanosecond a
// symbol, which is far less than verifying a pair at a loose bound.
//
// The pieces have two symbols or four. In text, those of three add little to these.
type pieces struct {
	of    []uint32 // the shorter string, which is cut into at most 64 blocks
	block int

	// By the hash of a gram, these have a bit for each block in which one ends.
	twos  *[1 << twoBits]uint64
	fours *[1 << fourBits]uint64
	mask  uint64 // of the hashes of fours, so that a short string clears less
}

// looseLimit reports whether k edits are so many that a pair with m symbols takes long
// to verify. The lanes are quick for short pairs, and a narrow band is for few edits.
func looseLimit(m, k int) bool { return m > laneLength && 16*k > m }

const twoBits, fourBits = 13, 17 // text has few different grams of two

func twoHash(last4 uint64) uint32  { return uint32(last4) * 0x9E3779B1 >> (32 - twoBits) }
func fourHash(last4 uint64) uint64 { return last4 * base >> (64 - fourBits) }

// forget must be called before the memory of a string is reused.
func (p *pieces) forget() { p.of = nil }

// index prepares for pairs with y, unless that is done.
func (p *pieces) index(y []uint32) {
	if len(p.of) == len(y) && &p.of[0] == &y[0] {
		return
	}
	if p.twos == nil {
		p.twos, p.fours = new([1 << twoBits]uint64), new([1 << fourBits]uint64)
	}
	// A window holds a fraction of y, so only a few in a hundred grams meet by chance.
	p.of, p.block, p.mask = y, len(y)/64+1, 1<<min(bits.Len(uint(len(y)))+1, fourBits)-1
	twos, fours, mask, last4 := p.twos, p.fours, p.mask%(1<<fourBits), uint64(0)
	clear(twos[:])
	clear(fours[:mask+1])
	for bit := uint64(1); len(y) > 0; bit <<= 1 {
		block := y[:min(p.block, len(y))]
		for _, symbol := range block {
			last4 = last4<<16 + uint64(symbol)
			twos[twoHash(last4)] |= bit
			fours[fourHash(last4)&mask] |= bit
		}
		y = y[len(block):]
	}
}

// mayBeWithin reports false only if more than k edits are needed to turn x into y,
// which is no longer. It is quickest if the pairs of one y follow each other.
func (p *pieces) mayBeWithin(x, y []uint32, k int, swaps bool) bool {
	if 2*k >= len(x) || len(y) == 0 {
		return true
	}
	p.index(y)
	// This is as far as insertions and deletions can move a symbol.
	delta := len(x) - len(y)
	back, ahead := (k+delta)/2, (k-delta)/2
	c := cutter{steps: &touching}
	if swaps {
		c.steps = &apart
	}
	for i := 0; i < len(x) && c.count <= k; i += p.block {
		block := x[i:min(i+p.block, len(x))]
		first, last := max(i-back, 0)/p.block, (i+len(block)-1+ahead)/p.block
		c.cut(p, block, (uint64(2)<<last-1)>>first<<first)
	}
	return c.count <= k
}

// cutter ends each piece as early as it can, which makes the most. Whether it can is
// unpredictable, so it is an automaton without branches.
type cutter struct {
	steps *steps
	last4 uint64
	state uint64 // in its low six bits
	count int
}

// steps is indexed by 1 if the last two symbols are lacking, plus 2 if the last four
// are. Shifting an entry right by a state gives the next.
type steps [4]uint64

// A state is 6 times the symbols in the piece so far, up to three, or else pieceEnded,
// which alone is odd.
const pieceEnded = 25

// One swap could spoil two pieces that touch, so then a symbol is left between them.
var touching, apart = newSteps(false), newSteps(true)

func newSteps(gap bool) (s steps) {
	for lacking := range s {
		for symbols := range 4 {
			next := 6 * min(symbols+1, 3)
			if lacking&1 != 0 && symbols >= 1 || lacking&2 != 0 && symbols == 3 {
				next = pieceEnded
			}
			s[lacking] |= uint64(next) << (6 * symbols)
		}
		if !gap {
			s[lacking] |= 6 << pieceEnded
		}
	}
	return s
}

// cut goes on through a block of x. The window has a bit for each block of y that it
// may be aligned with.
func (c *cutter) cut(p *pieces, block []uint32, window uint64) {
	twos, fours, mask, steps := p.twos[:], p.fours[:], p.mask%(1<<fourBits), *c.steps
	last4, state, count := c.last4, c.state, c.count
	for _, symbol := range block {
		last4 = last4<<16 + uint64(symbol)
		state = steps[oneIf(twos[twoHash(last4)]&window == 0)+2*oneIf(fours[fourHash(last4)&mask]&window == 0)] >> (state % 64)
		count += int(state & 1)
	}
	c.last4, c.state, c.count = last4, state, count
}

func oneIf(b bool) int {
	if b {
		return 1
	}
	return 0
}

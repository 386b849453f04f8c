package lanes

import (
	"encoding/binary"
	"math/bits"
	"slices"

	"github.com/editbeam/editbeam/kernels/internal/simd"
	"github.com/editbeam/editbeam/kernels/internal/symbols"
	"github.com/editbeam/editbeam/kernels/internal/ticks"
	"github.com/editbeam/editbeam/kernels/internal/weights"
)

// Pair is one pair of a batch. All costs are in ticks.
type Pair struct {
	LeftSize, RightSize int32
	// Scale is the cost of deleting the left side or inserting the right, whichever is more.
	Scale, Bound int32
	// Distance is exact if it is within Bound, or else is Declined.
	Distance int32

	// The rest is for the pair without its common prefix and suffix.
	x, y uint32 // where its codes start
	n, m int32
	gaps int32 // the cost of deleting and inserting everything
	try  int32 // the bound of the next pass
}

// Declined is the distance of a pair that the caller must solve in another way.
const Declined = -1

// maxScalarCells is the largest table for which gains are looked up a lane at a
// time, or rules are tried without a band. The aligner is faster above it.
const maxScalarCells = 1600

// Pairs collects pairs, and then solves them together.
type Pairs struct {
	// All has an entry for each call of Add since Reset.
	All   []Pair
	Taken *Paths

	costs  *Costs
	bounds weights.Bounds
	coder  coder
	runes  shortRunes
	known  dictionary
	ids    []uint32
	codes  []byte
	clean  []byte

	values          values
	waiting, sorted []int32 // indexes of All
	largest         int     // the most symbols in a side of those
	table           table
	x, y, gains     []simd.Vector
	four            four
}

// NewPairs returns an empty batch.
func NewPairs(c *Costs, split symbols.Splitter, bounds weights.Bounds, taken *Paths) *Pairs {
	p := &Pairs{costs: c, bounds: bounds, coder: newCoder(c, split), Taken: taken}
	if split.Unit > symbols.Byte {
		p.known = dictionary{}
	}
	p.Reset()
	return p
}

// Reset empties the batch.
func (p *Pairs) Reset() {
	p.All, p.waiting, p.largest = p.All[:0], p.waiting[:0], 0
	p.values.reset()
}

// Add appends a pair to All. It is declined if it has more than most bytes.
func (p *Pairs) Add(left, right string, most int) {
	c := p.costs
	p.All = slices.Grow(p.All, 1)[:len(p.All)+1]
	pair := &p.All[len(p.All)-1]
	pair.Distance = Declined
	if len(left)+len(right) > most {
		return
	}
	x, y, ok := p.encode(left, right)
	size := max(len(x), len(y))
	if !ok || size > c.longest {
		return
	}
	deleting, inserting := c.sum(&c.del, x), c.sum(&c.ins, y)
	scale := max(deleting, inserting)
	bound := int(min(p.bounds.Fixed, NoBound))
	if p.bounds.Relative() {
		bound = boundOf(&p.bounds, scale)
	}
	pair.LeftSize, pair.RightSize, pair.Scale, pair.Bound = int32(len(x)), int32(len(y)), int32(scale), int32(bound)
	least, gaps := c.least(len(y)-len(x)), deleting+inserting
	if least > bound {
		pair.Distance = int32(least)
		return
	}
	// Under flat costs, a tiny pair's table takes less time than looking at its ends.
	if c.trims && (!c.flat || c.depth > 1 || size > simd.TransposeStep) {
		head := simd.Prefix(x, y)
		tail := simd.Suffix(x[head:], y[head:])
		x, y = x[head:len(x)-tail], y[head:len(y)-tail]
		gaps -= (head + tail) * int(c.gain[0][0])
	}
	switch n, m := len(x), len(y); {
	case n == 0 || m == 0:
		pair.Distance = int32(gaps)
	case n == 1 && m == 1:
		pair.Distance = int32(gaps - int(c.gain[x[0]][y[0]]))
	case c.depth == 1:
		// The first pass strays 4 diagonals, and one more for each 32 symbols. A short
		// pair takes its whole bound, as a narrower band would save next to nothing.
		if size = max(n, m); size > 24 {
			bound = min(bound, least+(4+size/32)*(c.minDel+c.minIns))
		}
		fallthrough
	case n*m <= maxScalarCells:
		pair.x, pair.y, pair.n, pair.m = p.values.add(x), p.values.add(y), int32(n), int32(m)
		pair.gaps, pair.try = int32(gaps), int32(bound)
		p.waiting, p.largest = append(p.waiting, int32(len(p.All)-1)), max(p.largest, n, m)
	}
}

// boundOf returns the bound of a pair or a value that has this scale.
func boundOf(bounds *weights.Bounds, scale int) int {
	return int(min(bounds.Of(ticks.Of(1, int64(scale))), NoBound))
}

// encode returns the codes of a pair, which are valid until the next call.
func (p *Pairs) encode(left, right string) (x, y []byte, ok bool) {
	k := &p.coder
	if k.split.Cleans() {
		p.clean = p.clean[:0]
		left, right = k.split.Clean(&p.clean, left), k.split.Clean(&p.clean, right)
	}
	if k.split.Unit <= symbols.Byte && symbols.AreASCII(left, right) {
		return symbols.Bytes(left), symbols.Bytes(right), true
	}
	if k.split.Unit == symbols.CodePoint {
		if x, y, ok = p.runes.encode(k, left, right); ok {
			p.Taken.Runes++
			return x, y, true
		}
	}
	clear(p.known)
	k.keep(0)
	if p.ids, ok = k.appendIDs(p.ids[:0], left, p.known, true); !ok {
		return nil, nil, false
	}
	n := len(p.ids)
	if p.ids, ok = k.appendIDs(p.ids, right, p.known, true); !ok {
		return nil, nil, false
	}
	if p.codes, ok = k.appendCodes(p.codes[:0], p.ids); !ok {
		return nil, nil, false
	}
	return p.codes[:n], p.codes[n:], true
}

// Solve sets the distance of each pair. A pair whose first band proves too narrow
// waits for a second pass, which the cost that was found makes wide enough.
func (p *Pairs) Solve() {
	for len(p.waiting) > 0 {
		p.sort()
		p.waiting = p.waiting[:0]
		for rest := p.sorted; len(rest) > 0; {
			group := rest[:min(len(rest), simd.Lanes)]
			p.solveGroup(group)
			rest = rest[len(group):]
		}
	}
}

// sort orders the waiting pairs by size, so that a group needs little padding.
func (p *Pairs) sort() {
	if p.costs.flat && p.largest <= simd.TransposeStep {
		p.sorted, p.waiting = p.waiting, p.sorted
		return
	}
	// Sizes past 32 are told apart only in steps of 8.
	var starts [32 + Longest/8 + 2]int32
	key := func(k int32) int32 {
		size := max(p.All[k].n, p.All[k].m)
		return min(size, 28+size/8)
	}
	for _, k := range p.waiting {
		starts[key(k)+1]++
	}
	for size := 1; size < len(starts); size++ {
		starts[size] += starts[size-1]
	}
	p.sorted = resize(p.sorted, len(p.waiting))
	for _, k := range p.waiting {
		next := &starts[key(k)]
		p.sorted[*next] = k
		*next++
	}
}

var firstRows = []uint8{0, 1, 2, 3}

func (p *Pairs) solveGroup(group []int32) {
	c, t := p.costs, &p.table
	var xs, ys spans
	n, m, first, last, try := 0, 0, Longest, -Longest, 0
	for l, k := range group {
		pair := &p.All[k]
		xs.start[l], xs.end[l], ys.start[l], ys.end[l] = pair.x, pair.x+uint32(pair.n), pair.y, pair.y+uint32(pair.m)
		d := int(pair.m - pair.n)
		n, m, first, last = max(n, int(pair.n)), max(m, int(pair.m)), min(first, d), max(last, d)
		try = max(try, int(pair.try)-c.least(d))
	}
	// try is now the most that a lane may spend beyond its difference in length.
	lo, hi := -n, m
	if both := c.minDel + c.minIns; c.depth == 1 && both > 0 {
		lo, hi = min(first, 0)-try/both, max(last, 0)+try/both
	}
	p.x, p.y = p.values.transpose(p.x, &xs, n), p.values.transpose(p.y, &ys, m)
	p.gains = resize(p.gains, simd.SweepRows*m)

	// Gains are gathered for the lanes that have more than four symbols, if they are small.
	var gathered, declined uint64
	if c.flat {
		p.Taken.Flat++
	} else {
		p.Taken.Four++
		gathered = p.four.choose(c, p.values, &xs, p.x, p.y[:m])
	}
	for rest := gathered; rest != 0; rest &= rest - 1 {
		l := bits.TrailingZeros64(rest)
		if pair := &p.All[group[l]]; pair.n*pair.m > maxScalarCells {
			declined |= 1 << l
		}
	}
	if bits.OnesCount64(declined) == len(group) {
		n = 0
	}

	t.begin(c, m)
	for i := 0; i < n; i += simd.SweepRows {
		from, to := max(0, i+lo), min(m, i+simd.SweepRows+hi)
		if from >= to {
			break
		}
		if c.flat {
			simd.FlatGains(p.gains[from:], m, (*[simd.SweepRows]simd.Vector)(p.x[i:]), p.y[from:to], c.gain[0][0], c.gain[0][1])
		} else {
			simd.TableGains(p.gains[from:], m, (*[simd.SweepRows]simd.Vector)(p.four.x[i:]), p.four.y[from:to], &p.four.gains)
			p.gather(gathered&^declined, &xs, &ys, i, from, to, m)
		}
		if c.depth == 1 {
			simd.Sweep(t.rises, p.gains, m, firstRows, i+lo, i+hi)
			continue
		}
		p.Taken.Rules++
		for r := range min(simd.SweepRows, n-i) {
			t.ruleRow(c, p.gains[r*m:], p.x[:i+r+1], p.y[:m], c.rules)
		}
	}
	t.end()

	for l, k := range group {
		pair := &p.All[k]
		pair.Distance = pair.gaps - int32(t.savings[l])
		if declined>>l&1 != 0 {
			p.Taken.Declined++
			pair.Distance = Declined
		} else if needed := min(pair.Distance, pair.Bound); needed > pair.try {
			p.Taken.Retry++
			pair.try, p.waiting = needed, append(p.waiting, k)
		}
	}
}

// gather looks up the gains of some lanes, for the rows of one step from i on.
func (p *Pairs) gather(lanes uint64, xs, ys *spans, i, from, to, stride int) {
	for ; lanes != 0; lanes &= lanes - 1 {
		p.Taken.Gather++
		l := bits.TrailingZeros64(lanes) % simd.Lanes
		start, y := xs.start[l]+uint32(i), p.values[ys.start[l]:ys.end[l]]
		if start >= xs.end[l] || from >= len(y) {
			continue
		}
		// The padding after x gains nothing.
		x, gain := p.values[start:][:simd.SweepRows], &p.costs.gain
		a, b, c, d := &gain[x[0]], &gain[x[1]], &gain[x[2]], &gain[x[3]]
		y = y[from:min(to, len(y))]
		rowA, rowB := p.gains[from:][:len(y)], p.gains[stride+from:][:len(y)]
		rowC, rowD := p.gains[2*stride+from:][:len(y)], p.gains[3*stride+from:][:len(y)]
		for j, code := range y {
			rowA[j][l], rowB[j][l], rowC[j][l], rowD[j][l] = a[code], b[code], c[code], d[code]
		}
	}
}

// four renumbers a group by four of its symbols, so that one shuffle finds the
// gains of the lanes that have no others. That is all of them for DNA.
type four struct {
	x, y  []simd.Vector
	gains [16]uint8
}

// choose takes the first four symbols that it meets, and returns the lanes that have others.
func (f *four) choose(c *Costs, v values, xs *spans, x, y []simd.Vector) (others uint64) {
	// The shuffle ignores this bit, which marks the four and the padding.
	const known = 0x40
	var asRow, asColumn [256]uint8
	asRow[pad], asColumn[pad] = 0x80|known, 0x80|known
	chosen, blocks := make([]uint8, 0, 4), uint16(1)<<(pad/16)
	for l := 0; l < simd.Lanes && len(chosen) < 4; l++ {
		for _, code := range v[xs.start[l]:min(xs.end[l], xs.start[l]+16)] {
			if k := uint8(len(chosen)); k < 4 && asRow[code] == 0 {
				asRow[code], asColumn[code] = known|k<<2, known|k
				chosen, blocks = append(chosen, code), blocks|1<<(code/16)
			}
		}
	}
	for row, from := range chosen {
		for column, to := range chosen {
			f.gains[4*row+column] = c.gain[from][to]
		}
	}
	f.x, f.y = resize(f.x, len(x)), resize(f.y, len(y))
	simd.Translate(f.x, x, &asRow, blocks)
	simd.Translate(f.y, y, &asColumn, blocks)

	for word := 0; word < simd.Lanes; word += 8 {
		all := ^uint64(0)
		for _, side := range [2][]simd.Vector{f.x, f.y} {
			for j := range side {
				all &= binary.LittleEndian.Uint64(side[j][word:])
			}
		}
		for l := range 8 {
			others |= ^all >> (8 * l) & known / known << (word + l)
		}
	}
	return others
}

package lanes

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/editbeam/editbeam/kernels/internal/simd"
)

// table is the latest rows of 64 tables of savings.
type table struct {
	// rises holds by how much each cell exceeds the one to its left. It is all zero
	// between tables.
	rises []simd.Vector
	// Under rules, cells holds the last depth+1 rows modulo 256, with column 0.
	cells []simd.Vector
	swap  [2]simd.Vector

	savings [simd.Lanes]uint16
}

// begin starts tables of m columns.
func (t *table) begin(c *Costs, m int) {
	t.rises = resize(t.rises, m)
	if c.depth > 1 {
		t.cells = resize(t.cells, (c.depth+1)*(m+1))
		clear(t.cells[:m+1])
	}
}

// end sets the savings to those of the last cell.
func (t *table) end() { simd.Drain(&t.savings, t.rises) }

func (t *table) row(c *Costs, i int) []simd.Vector {
	width := len(t.rises) + 1
	return t.cells[i%(c.depth+1)*width:][:width]
}

// ruleRow fills the row of the last symbol of x, given the gains of its single
// edits, which it changes.
func (t *table) ruleRow(c *Costs, gains, x, y []simd.Vector, rules []rule) {
	i := len(x)
	above := t.row(c, i-1)
	raise := func(from, to []simd.Vector, gain uint8) {
		if a, b := len(from), len(to); a <= i && b <= len(y) {
			simd.RaiseGains(gains[b-1:len(y)], above[b-1:], t.row(c, i-a), x[i-a:], from, y, to, gain)
		}
	}
	if c.swapGain > 0 && i >= 2 {
		t.swap = [2]simd.Vector{x[i-1], x[i-2]}
		raise(x[i-2:], t.swap[:], c.swapGain)
	}
	for k := range rules {
		raise(rules[k].from, rules[k].to, rules[k].gain)
	}
	row := t.row(c, i)
	row[0] = simd.Vector{}
	simd.SweepRow(t.rises, gains, row[1:], above[1:])
}

// values holds the codes of many values, each followed by the padding that
// [simd.Transpose] needs. It starts with an empty value, for idle lanes.
type values []byte

func (v *values) reset() { *v = append((*v)[:0], allPad[:simd.TransposeStep]...) }

// add returns where the codes start.
func (v *values) add(codes []byte) uint32 {
	start, n := len(*v), len(codes)
	*v = slices.Grow(*v, n+simd.TransposeStep)[:start+n+simd.TransposeStep]
	to := (*v)[start:]
	if 8 <= n && n <= 16 { // two words that overlap are quicker than a call
		*(*[8]byte)(to), *(*[8]byte)(to[n-8:]) = [8]byte(codes), [8]byte(codes[n-8:])
	} else {
		copy(to, codes)
	}
	binary.LittleEndian.PutUint64(to[n:], math.MaxUint64)
	binary.LittleEndian.PutUint64(to[n+8:], math.MaxUint64)
	return uint32(start)
}

// spans says which value each lane has.
type spans struct{ start, end [simd.Lanes]uint32 }

// transpose returns the values in lanes, in the memory of out. The longest has n
// symbols, and the length of the result is that rounded up.
func (v values) transpose(out []simd.Vector, s *spans, n int) []simd.Vector {
	out = resize(out, roundUp(n, simd.TransposeStep))
	simd.Transpose(out, v, &s.start, &s.end)
	return out
}

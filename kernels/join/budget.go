package join

import (
	"math"
	"math/bits"
	"slices"

	"github.com/editbeam/editbeam/internal/near"
	"github.com/editbeam/editbeam/kernels/internal/weights"
)

// noBound pays for any number of edits that are not forbidden.
const noBound = weights.Inf - 1

// budget is the most unit edits of some kind that the bound pays for: a fixed
// number, and so many for each tick of a bound that grows with the values.
type budget struct {
	fixed   int
	perTick float64

	perSymbol float64 // of the longer image; +Inf if the bound does not grow
	extra     float64 // whatever its length
}

// allow takes into account an edit that makes n unit edits in an image.
func (b *budget) allow(n int, cost, bound int64) {
	if n == 0 {
		return
	}
	b.perTick = max(b.perTick, float64(n)/float64(cost))
	if cost == 0 || bound == noBound || bound/cost >= near.MaxLength {
		b.fixed = near.MaxLength
		return
	}
	hi, lo := bits.Mul64(uint64(bound), uint64(n))
	most, _ := bits.Div64(hi, lo, uint64(cost))
	b.fixed = max(b.fixed, int(min(most, near.MaxLength)))
}

// grow sets how many ticks each symbol of the longer image may add to the bound,
// and how many it has to start with.
func (b *budget) grow(ticks, start float64) {
	if b.perSymbol = math.Inf(1); !math.IsInf(ticks, 1) && !math.IsInf(b.perTick, 1) {
		perTick := b.perTick * (1 + 1e-12) // rounding must not lose an edit
		b.perSymbol, b.extra = ticks*perTick, start*perTick
	}
}

func (b *budget) at(length int) int {
	if b.perSymbol >= 1 {
		return min(length, b.fixed)
	}
	return min(int(min(b.perSymbol*float64(length)+b.extra, float64(length))), b.fixed)
}

// changes returns how many unit edits an edit makes in an image at most, and by
// how much it may change its length.
func (e edit) changes(codes []uint32) (edits, gaps int) {
	if e.among != nil {
		first := codes[e.among[0]]
		if first == ownCode || slices.ContainsFunc(e.among, func(c int32) bool { return codes[c] != first }) {
			edits = 1
		}
		if slices.ContainsFunc(e.among, func(c int32) bool { return codes[c] == erased }) {
			gaps = edits
		}
		return edits, gaps
	}
	// Each symbol that a rule names has a class of its own. So where the class is
	// not blurred, and its code is 0, its number can stand for the symbol.
	image := func(classes []int32) (s []uint32) {
		for _, c := range classes {
			if codes[c] != erased {
				s = append(s, max(codes[c], uint32(c)))
			}
		}
		return s
	}
	from, to := image(e.from), image(e.to)
	if len(from) == len(to) { // so that a budget without gaps means substitutions alone
		for i := range from {
			if from[i] != to[i] {
				edits++
			}
		}
		return edits, 0
	}
	gaps = max(len(from)-len(to), len(to)-len(from))
	for edits = gaps; !near.Within(from, to, edits, false); {
		edits++
	}
	return edits, gaps
}

// setBudgets works out the limits of f. slack is 1 less the least similarity, or
// +Inf without one.
func (f *Filter) setBudgets(m *model, bound int64, slack float64) {
	width := 1 // symbols of an image for each of a value
	if f.parentheses {
		width = 2
	}
	for _, e := range m.edits {
		if e.cost <= bound {
			edits, gaps := e.changes(f.codes)
			if gaps > 0 {
				edits, gaps = width*edits, width*gaps
			}
			f.edits.allow(edits, e.cost, bound)
			f.gaps.allow(gaps, e.cost, bound)
		}
	}
	// A swap is two substitutions, unless that would allow more edits.
	if m.transpose <= bound {
		if f.swaps = 2/float64(m.transpose) > f.edits.perTick; f.swaps {
			f.edits.allow(1, m.transpose, bound)
		} else {
			f.edits.allow(2, m.transpose, bound)
		}
	}

	// A similarity's bound is slack times the cost of deleting or inserting a value,
	// which opens one gap. The edits above leave that cost out, and so are no dearer
	// than they really are.
	dearest, bounded := int64(0), !math.IsInf(slack, 1)
	for _, c := range m.classes {
		cost := max(m.del[c], m.ins[c])
		if dearest = max(dearest, cost); cost >= weights.Inf || cost > 0 && f.codes[c] == erased {
			bounded = false
		}
	}
	ticks, start := math.Inf(1), 0.0
	if bounded {
		ticks, start = slack*float64(dearest)/float64(width), slack*float64(m.table.GapOpen)
	}
	f.edits.grow(ticks, start)
	f.gaps.grow(ticks, start)
}

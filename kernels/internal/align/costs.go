package align

import (
	"math"
	"math/bits"
	"slices"

	"github.com/editbeam/editbeam/kernels/internal/simd"
	"github.com/editbeam/editbeam/kernels/internal/ticks"
)

const (
	// Inf is the cost of a forbidden edit, and the distance of a pair beyond
	// its bound. A few of it can be added without overflow.
	Inf = 1 << 60
	// MaxBound is the largest bound, and is above every finite cost.
	MaxBound = 1 << 53

	// maxDense is the most classes whose substitutions get a full matrix.
	maxDense = 1024
)

// Costs holds integer costs by class of symbol. It does not change once made.
type Costs struct {
	del, ins    []int64
	sub         int64              // between different symbols, unless listed
	dense       []int64            // by from*classes + to; nil if there are too many classes
	sparse      map[[2]int32]int64 // used instead of dense
	cheapestSub []int64            // the cheapest substitution or swap of a symbol of x
	cheapest    []int64            // the cheapest edit that consumes a symbol of x, rules apart

	// open is paid once for each run of insertions, and once for each run of
	// deletions. The other costs, and the bounds made from them, leave it out.
	open int64

	rules *rules // nil unless some edit spans several symbols

	// A rule counts as many edits as its longer side has symbols, and shares its
	// cost among them.
	minDel, minIns int64 // the least cost of moving one diagonal left, and right
	minEdit        int64
	minBetween     int64 // the cheapest edit that consumes nothing of x
	maxDel, maxIns int64
	// The same without class 0, which holds the symbols that no rule names.
	maxNamedDel, maxNamedIns int64
	maxFinite                int64
	maxSingle                int64 // the dearest edit of one symbol
	minSub                   int64
	// typical is the cost of an ordinary edit: the median deletion, or twice the
	// default substitution if that is less. It guides estimates and rounding.
	typical int64

	flatScale bool // all deletions cost the same, and all insertions
	flatGaps  bool // that, and there are no rules
	unit      bool // every edit costs 1
	standIn   bool // made by AnyCosts
}

// NewCosts makes costs for the classes 0 to len(del)-1. Substituting a symbol
// by a different one costs sub, unless subs lists their classes.
func NewCosts(del, ins []int64, sub int64, subs map[[2]int32]int64) *Costs {
	n := len(del)
	c := &Costs{
		del: del, ins: ins, sub: sub, sparse: subs, cheapest: make([]int64, n), cheapestSub: slices.Repeat([]int64{sub}, n), minSub: sub,
		minDel: slices.Min(del), maxDel: slices.Max(del), minIns: slices.Min(ins), maxIns: slices.Max(ins),
	}
	see := func(cost int64) {
		c.maxSingle = max(c.maxSingle, cost)
		if cost < Inf {
			c.maxFinite = max(c.maxFinite, cost)
		}
	}
	see(sub)
	for class := range n {
		see(del[class])
		see(ins[class])
		c.cheapest[class] = min(del[class], sub)
	}
	if n <= maxDense {
		c.dense, c.sparse = slices.Repeat([]int64{sub}, n*n), nil
	}
	for pair, cost := range subs {
		see(cost)
		c.cheapest[pair[0]], c.minSub = min(c.cheapest[pair[0]], cost), min(c.minSub, cost)
		c.cheapestSub[pair[0]] = min(c.cheapestSub[pair[0]], cost)
		if c.dense != nil {
			c.dense[int(pair[0])*n+int(pair[1])] = cost
		}
	}
	c.minEdit = min(c.minIns, slices.Min(c.cheapest))
	c.minBetween = c.minIns
	c.maxNamedDel, c.maxNamedIns = slices.Max(del[min(1, n-1):]), slices.Max(ins[min(1, n-1):])
	c.typical = max(1, min(slices.Sorted(slices.Values(del))[n/2], 2*sub, c.maxFinite))
	c.flatScale = c.minDel == c.maxDel && c.minIns == c.maxIns
	c.flatGaps = c.flatScale
	c.unit = c.minEdit == 1 && c.maxDel == 1 && c.maxIns == 1 && c.maxFinite == 1 && sub == 1
	for _, cost := range subs {
		c.unit = c.unit && cost == 1
	}
	return c
}

// WithGapOpen makes each run of insertions or deletions dearer by open. It is the
// last change to costs that are not yet in use.
func (c *Costs) WithGapOpen(open int64) *Costs {
	if open > 0 {
		c.open, c.unit, c.maxFinite = open, false, c.maxFinite+open
	}
	return c
}

// Affine reports whether opening a run of insertions or deletions has a cost.
func (c *Costs) Affine() bool { return c.open > 0 }

// WavesSuit reports whether stage two alone is quickest for a short pair.
func (c *Costs) WavesSuit() bool { return c.unit || c.Affine() && c.flatGaps }

// rejoin is what the proofs allow for putting the guide in a detour's place. That
// may split a run of the guide at one end and one of the alignment at the other,
// and a window may have counted half the opening of a run from before the detour.
func (c *Costs) rejoin() int64 { return 3 * c.open }

// opening is what that many insertions or deletions in a row cost to open.
func (c *Costs) opening(n int) int64 {
	if n == 0 {
		return 0
	}
	return c.open
}

// AnyCosts stands for every table whose dearest edit costs at most ratio times
// its cheapest. A kernel made under it, with script set and a bound of k, serves
// all of them for alignments of up to k edits. Every symbol must be of class 0.
func AnyCosts(ratio int64) *Costs {
	c := NewCosts([]int64{ratio}, []int64{ratio}, ratio, nil)
	c.minDel, c.minIns, c.minEdit, c.minBetween, c.cheapest[0] = 1, 1, 1, 1, 1
	c.standIn = true
	return c
}

// Range returns the cheapest edit, and the dearest edit of a single symbol.
func (c *Costs) Range() (cheapest, dearest int64) {
	// A guide may delete and insert instead of substituting.
	return c.minEdit, min(c.maxSingle, c.maxDel+c.maxIns)
}

// Unit reports whether every edit costs 1.
func (c *Costs) Unit() bool { return c.unit }

// Free reports whether some edit costs nothing. No bound then limits the
// number of edits, and there is no kernel.
func (c *Costs) Free() bool { return c.minEdit == 0 }

// Ceiling is at least the cost of any alignment without forbidden edits of
// two strings with this many symbols in all.
func (c *Costs) Ceiling(symbols int) int64 { return times(symbols, c.maxFinite) }

// substitute is the cost between two different symbols of these classes.
func (c *Costs) substitute(from, to int32) int64 {
	if c.dense != nil {
		return c.dense[int(from)*len(c.del)+int(to)]
	}
	if cost, ok := c.sparse[[2]int32{from, to}]; ok {
		return cost
	}
	return c.sub
}

// times is n*cost, or Inf if that is more.
func times(n int, cost int64) int64 {
	hi, lo := bits.Mul64(uint64(n), uint64(cost))
	if hi != 0 || lo > Inf {
		return Inf
	}
	return int64(lo)
}

// shift is the least cost of moving d diagonals to the right.
func (c *Costs) shift(d int) int64 {
	if d >= 0 {
		return times(d, c.minIns)
	}
	return times(-d, c.minDel)
}

// singleShift is shift by edits of one symbol alone.
func (c *Costs) singleShift(d int) int64 {
	if c.rules == nil {
		return c.shift(d)
	}
	return times(max(d, 0), c.rules.singleIns) + times(max(-d, 0), c.rules.singleDel)
}

// Least is what strings of lengths n and m are sure to cost.
func (c *Costs) Least(n, m int) int64 { return c.shift(m - n) }

// leastCost is the least cost of that many unit edits, if they move d diagonals
// to the right.
func (c *Costs) leastCost(d, edits int) int64 {
	if c.rules != nil {
		return max(c.shift(d), times(edits, c.minEdit))
	}
	// The other edits are all substitutions, or there are runs of both kinds.
	others := edits - abs(d)
	return min(c.shift(d)+min(c.opening(d)+times(others, max(c.minSub, c.minEdit)), 2*c.open+times(others, c.minEdit)), Inf)
}

// mostEdits is the most unit edits whose leastCost is within bound.
func (c *Costs) mostEdits(d int, bound int64) int64 {
	if c.rules != nil {
		return bound / c.minEdit
	}
	return int64(abs(d)) + (bound-c.shift(d))/c.minEdit
}

// diagonals returns the band of alignments within bound, for strings of
// lengths n and m. The bound must be at least c.shift(m-n).
func (c *Costs) diagonals(n, m int, bound int64) (lo, hi int) {
	stray := int64(min(n, m))
	if both := c.minIns + c.minDel; both > 0 {
		spare := bound - c.shift(m-n)
		if c.rules == nil { // straying takes a run of each kind
			spare = max(0, spare-2*c.open)
		}
		stray = min(stray, spare/both)
	}
	return min(0, m-n) - int(stray), max(0, m-n) + int(stray)
}

// Scale returns the cost of deleting all of x or of inserting all of y,
// whichever is more.
func Scale[S Symbol](a *Aligner, x, y []S) ticks.Sum {
	c := a.Costs
	deleted, inserted := ticks.Of(len(x), c.maxDel), ticks.Of(len(y), c.maxIns)
	if !c.flatScale {
		deleted, inserted = total(a.Class, c.del, c.maxDel, x), total(a.Class, c.ins, c.maxIns, y)
	}
	if c.open > 0 {
		deleted.Add(1, c.opening(len(x)))
		inserted.Add(1, c.opening(len(y)))
	}
	return ticks.Max(deleted, inserted)
}

func total[S Symbol](class []int32, cost []int64, dearest int64, s []S) ticks.Sum {
	if width[S]() == 1 && dearest <= math.MaxUint8 && len(s) >= 256 {
		var table [256]byte
		for symbol, c := range class[:min(len(class), len(table))] {
			table[symbol] = byte(cost[c])
		}
		return ticks.Of(1, simd.Sum(raw(s), &table))
	}
	if dearest <= 1<<16 { // then no string makes the sum overflow
		sum := int64(0)
		for _, symbol := range s {
			sum += cost[class[symbol]]
		}
		return ticks.Of(1, sum)
	}
	return ticks.Total(class, cost, s)
}

// Package lanes finds the distances of 64 short pairs at once, one in each byte
// of a vector. docs/algorithms/short-values.md has the method and its proofs.
//
// The table of a pair holds savings: the cost of deleting and inserting all
// that comes before a cell, less the cost of the cell. An edit's gain is what it
// saves over deleting and inserting its symbols. Only the differences between
// neighbouring cells are kept, and none exceeds the largest gain, so a byte holds
// them however long the values are. Padding gains nothing, so values of
// different lengths can share a vector.
package lanes

import (
	"math"
	"math/bits"
	"slices"
	"unicode/utf8"

	"github.com/editbeam/editbeam/kernels/internal/simd"
	"github.com/editbeam/editbeam/kernels/internal/weights"
)

const (
	// Longest is the most symbols in a value. Past it, a group's gains outgrow the
	// caches, and stage one can drop most of a similar pair.
	Longest = 1024

	// NoBound is more than any distance in the lanes.
	NoBound = 2 * Longest * math.MaxUint8
)

// A symbol's code is a byte. ASCII stands for itself. The next codes go to the
// other symbols that the costs name, and what is left is given out anew for each
// pair or group.
const (
	// maxNamed leaves 26 codes to give out, and holds both cases of most scripts.
	maxNamed = 100
	// absent is the code of a symbol of x that no lane of y has.
	absent = pad - 1
	pad    = simd.Pad
)

// Costs holds the costs by code, in ticks. It does not change once made.
type Costs struct {
	del, ins [256]uint8
	gain     [256][256]uint8

	rules    []rule
	swapGain uint8 // 0 without transpositions
	depth    int   // the most rows that an edit spans; 1 without rules

	minDel, minIns int // the least cost of moving one diagonal left, and right
	longest        int // the most symbols whose savings fit 16 bits

	flatGaps bool // all deletions cost the same, and all insertions
	flat     bool // and all substitutions too
	trims    bool // a common prefix or suffix can be dropped

	// matchSums is set if only a match gains, as under the preset indel. It has that
	// gain times the number of bits in each index.
	matchSums *[16]uint8

	named     map[string]uint8 // pad for those past maxNamed
	firstFree int              // the first code to give out
}

// rule has each symbol of its sides in all lanes.
type rule struct {
	from, to []simd.Vector
	gain     uint8
}

// NewCosts returns nil for costs that the lanes cannot take: gains that do not
// fit a byte, as with a forbidden insertion or deletion, rules of several symbols
// with an empty side, and transpositions whose gain depends on the symbols.
func NewCosts(s *weights.Strings) *Costs {
	maxDel, maxIns := slices.Max(s.Del), slices.Max(s.Ins)
	if maxDel+maxIns > math.MaxUint8 {
		return nil
	}
	c := &Costs{depth: 1, minDel: int(s.Align().Least(1, 0)), minIns: int(s.Align().Least(0, 1))}
	c.flatGaps = slices.Min(s.Del) == maxDel && slices.Min(s.Ins) == maxIns
	c.flat = c.flatGaps && len(s.Subs) == 0
	c.trims = c.flatGaps && len(s.Rewrites) == 0

	codeOf := c.name(s.ClassOf, len(s.Del))
	c.setGains(s, codeOf)
	largest, span := maxDel+maxIns, 0 // span is the most steps between two cells that a rule compares
	if gain := 2*(maxDel+maxIns) - s.Transpose; gain > 0 {
		if !c.flatGaps || len(s.OwnSwap) > 0 {
			return nil
		}
		c.swapGain, c.depth, largest, span = uint8(gain), 2, max(largest, gain), 2
	}
	for _, r := range s.Rewrites {
		from, deleting := spread(r.From, codeOf, s.Del)
		to, inserting := spread(r.To, codeOf, s.Ins)
		gain := deleting + inserting - r.Cost
		if gain <= 0 {
			continue
		}
		if len(from) == 0 || len(to) == 0 {
			return nil
		}
		c.depth, largest, span = max(c.depth, len(from), 2), max(largest, gain), max(span, len(from)+len(to)-2)
		if !slices.Contains(from, allPad) && !slices.Contains(to, allPad) {
			c.rules = append(c.rules, rule{from, to, uint8(gain)})
		}
	}
	if largest*int64(max(span, 1)) > math.MaxUint8 || len(c.rules) > maxRules {
		return nil
	}
	if match := c.gain[0][0]; c.flat && c.depth == 1 && c.gain[0][1] == 0 && match <= math.MaxUint8/simd.ByteColumns {
		c.matchSums = new([16]uint8)
		for i := range c.matchSums {
			c.matchSums[i] = match * uint8(bits.OnesCount(uint(i)))
		}
	}
	c.longest = min(Longest, math.MaxUint16/int(max(largest, 1)))
	return c
}

// maxRules is the most rules of several symbols. Each is tried in every row.
const maxRules = 256

// name gives codes to the symbols that the costs name, and returns them by class.
func (c *Costs) name(classOf map[string]int32, classes int) []uint8 {
	names, codeOf := make([]string, classes), make([]uint8, classes)
	for name, class := range classOf {
		names[class] = name
	}
	c.named, c.firstFree = map[string]uint8{}, utf8.RuneSelf
	for class := 1; class < classes; class++ {
		switch name := names[class]; {
		case len(name) == 1 && name[0] < utf8.RuneSelf:
			codeOf[class] = name[0]
		case c.firstFree < utf8.RuneSelf+maxNamed:
			codeOf[class], c.named[name] = uint8(c.firstFree), uint8(c.firstFree)
			c.firstFree++
		default:
			codeOf[class], c.named[name] = pad, pad
		}
	}
	return codeOf
}

func (c *Costs) setGains(s *weights.Strings, codeOf []uint8) {
	for code := range pad {
		c.del[code], c.ins[code] = uint8(s.Del[0]), uint8(s.Ins[0])
	}
	for class := 1; class < len(codeOf); class++ {
		if code := codeOf[class]; code != pad {
			c.del[code], c.ins[code] = uint8(s.Del[class]), uint8(s.Ins[class])
		}
	}
	set := func(from, to uint8, cost int64) {
		c.gain[from][to] = uint8(max(0, int64(c.del[from])+int64(c.ins[to])-cost))
	}
	for from := range uint8(pad) {
		for to := range uint8(pad) {
			set(from, to, s.Sub)
		}
		set(from, from, 0)
	}
	for classes, cost := range s.Subs {
		if from, to := codeOf[classes[0]], codeOf[classes[1]]; from != pad && to != pad {
			set(from, to, cost)
		}
	}
}

// everyLane has each code in all lanes.
var everyLane = func() (all [256]simd.Vector) {
	for code := range all {
		for l := range simd.Lanes {
			all[code][l] = uint8(code)
		}
	}
	return all
}()

var allPad = everyLane[pad]

// spread returns one side of a rule in all lanes, and the sum of its gaps.
func spread(classes []int32, codeOf []uint8, gap []int64) (side []simd.Vector, sum int64) {
	for _, class := range classes {
		side, sum = append(side, everyLane[codeOf[class]]), sum+gap[class]
	}
	return side, sum
}

// sum returns the cost of deleting or inserting some codes.
func (c *Costs) sum(gap *[256]uint8, codes []byte) int {
	if c.flatGaps {
		return len(codes) * int(gap[0])
	}
	sum := 0
	for _, code := range codes {
		sum += int(gap[code])
	}
	return sum
}

// least is the least cost of moving d diagonals to the right.
func (c *Costs) least(d int) int { return max(d*c.minIns, -d*c.minDel) }

// band returns the diagonals of the alignments within bound that end on one of
// the diagonals from first to last.
func (c *Costs) band(first, last, bound int) (lo, hi int) {
	both := c.minDel + c.minIns
	if both == 0 {
		return -Longest, Longest
	}
	return min(0, -(bound-first*c.minIns)/both), max(0, (bound+last*c.minDel)/both)
}

// Paths counts the uses of each path, for tests.
type Paths struct {
	Flat, Four, Gather, Rules, Retry, Declined, Runes int // pairs
	Profile, ProfileRules, Bits, Skip, Crowded        int // targets
}

func roundUp(n, step int) int { return (n + step - 1) / step * step }

// resize returns s with length n. What it adds is zero.
func resize[T any](s []T, n int) []T {
	if n <= cap(s) {
		return s[:n]
	}
	return make([]T, n, n+n/4)
}

package align

import "github.com/editbeam/editbeam/kernels/internal/simd"

// Kernel is what stage one leaves of a pair. If the distance is within the
// bound, it is Settled plus the distances of the pieces; if not, that sum is
// beyond the bound too.
type Kernel struct {
	// Settled is Inf if the pair is already known to be beyond the bound.
	Settled int64
	Pieces  []Piece
}

// Piece is the pair x[X0:X1], y[Y0:Y1], less its skips.
type Piece struct {
	X0, X1, Y0, Y1 int
	// Bound is at least the piece's distance, if the pair is within its bound.
	Bound int64
	// Skips are in order, and do not overlap.
	Skips []Skip
	// Posts is the piece's strip, if it has one, and then it has no skips.
	Posts []Post
}

// Skip leaves out x[X:X+N] and y[Y:Y+N], whole periods from the middle of a
// periodic run. Every cheapest script is the same without them, but for the
// positions of the edits after X, which are N less on both sides.
type Skip struct{ X, Y, N, Period int }

// maxUnguided is the longest noisy pair under unit costs that bit vectors solve
// sooner than a guide is found and cut.
const maxUnguided = 1 << 14

// Up to maxTriedGuide symbols, a guide under unit costs is given up once it has taken a
// cell for every tablePerHopCell of the band. That is a third of the time in which bit
// vectors show that unrelated texts are beyond the bound, and a guide is no help with those.
const maxTriedGuide, tablePerHopCell = 1 << 17, 4096

// maxShort is the length up to which a pair with more than about 20 edits has
// nothing to cut, and is solved sooner than a guide is found.
const maxShort = 400

// Kernelize is stage one. With script set, the scripts of the pieces make up
// the script of the pair, and nothing is settled. The result is valid until
// the next call.
func Kernelize[S Symbol](a *Aligner, x, y []S, bound int64, script bool) Kernel {
	c, t := a.Costs, &a.cutter
	t.pieces, t.skips, t.posts, t.script = t.pieces[:0], t.skips[:0], t.posts[:0], script
	least := c.shift(len(y) - len(x))
	if least > bound {
		return Kernel{Settled: Inf}
	}
	if c.rules != nil && tooHeavy(a, x, y, bound) {
		a.Taken.Heavy++
		return Kernel{Settled: Inf}
	}
	whole := Piece{X1: len(x), Y1: len(y), Bound: bound}
	if c.Free() {
		t.pieces = append(t.pieces, whole)
		return Kernel{Pieces: t.pieces}
	}

	// An alignment within the bound has at most k edits.
	k := int(min(c.mostEdits(len(y)-len(x), bound), int64(max(len(x), len(y)))))
	var edits int
	var end ending
	guided := false
	if c.unit && !script {
		left, right, prefix := trim(x, y)
		// For a long pair, a greedy guide and cuts beat more waves than this.
		limit := unitPatience
		limit.maxCells = min(limit.maxCells, guidePatience.maxCells+2*len(left))
		if min(len(left), len(right)) == 0 {
			edits, end = len(left)+len(right), arrived
		} else if edits, end = fewestEdits(a, left, right, k, limit); (end == dense || end == foreseen) && len(left) <= maxTriedGuide && !eager {
			if guided = len(left) > maxUnguided && guideWithin(a, x, y, len(left)*(min(k, len(left))+simd.StripeRows)/tablePerHopCell); !guided {
				a.Taken.Unguided++
				a.dense = [2]int{min(len(left), len(right)), max(len(left), len(right))}
				t.pieces = append(t.pieces, Piece{X0: prefix, X1: prefix + len(left), Y0: prefix, Y1: prefix + len(right), Bound: bound})
				return Kernel{Pieces: t.pieces}
			}
		}
		if end == arrived {
			a.Taken.Settled++
			return Kernel{Settled: int64(edits)}
		}
	} else if max(len(x), len(y)) <= maxShort && !c.standIn && !eager {
		if edits, end = fewestEdits(a, x, y, k, shortPatience); end == tired {
			t.pieces = append(t.pieces, whole)
			return Kernel{Pieces: t.pieces}
		}
	} else if edits, end = fewestEdits(a, x, y, k, guidePatience); c.unit && end == foreseen && len(x) <= maxUnguided && !eager {
		t.pieces = append(t.pieces, whole)
		return Kernel{Pieces: t.pieces}
	}

	switch end {
	case exceeded:
		return Kernel{Settled: Inf}
	case arrived:
		traceGuide(a, len(x), len(y))
	default:
		if !guided {
			greedyGuide(a, x, y)
		}
	}
	if c.Affine() {
		gather(a, x, y)
	}
	guide := price(a, x, y)
	if end == arrived {
		least = c.leastCost(len(y)-len(x), edits)
	}
	if guide == least && !script {
		a.Taken.Settled++
		return Kernel{Settled: within(guide, bound)}
	}
	t.x, t.y = lowBytes(&t.lowX, x), lowBytes(&t.lowY, y)
	if !cut(a, x, y, a.runs, bound, tried{}) {
		return Kernel{Settled: Inf}
	}
	return Kernel{Pieces: t.pieces}
}

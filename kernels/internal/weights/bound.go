package weights

import (
	"fmt"

	"github.com/editbeam/editbeam/kernels/internal/micro"
	"github.com/editbeam/editbeam/kernels/internal/ticks"
)

// maxMillionths is the largest distance that a float64 holds exactly, about 9e9.
const maxMillionths = 1 << 53

// Bounds gives each pair its bound, in ticks.
type Bounds struct {
	// Fixed holds for every pair. It is at most Limit.
	Fixed int64
	// Limit is the largest distance that can be reported. A pair that is beyond
	// a bound of Limit may have a distance all the same.
	Limit int64

	slack int64 // 1 - the least similarity, in millionths
}

// Bounds checks and converts the user's bounds, of which either may be nil.
func (w *Table) Bounds(maxDistance, minSimilarity *float64) (Bounds, error) {
	b := Bounds{Limit: min(maxMillionths/w.grain, maxMillionths/w.parts) * w.parts, slack: micro.One}
	b.Fixed = b.Limit
	if k := maxDistance; k != nil {
		if !(*k >= 0) {
			return b, fmt.Errorf("the maximum distance must be 0 or more, not %v", *k)
		}
		if *k < w.Float(b.Limit) {
			b.Fixed = micro.Round(*k) / w.grain * w.parts
		}
	}
	if s := minSimilarity; s != nil {
		if !(0 <= *s && *s <= 1) {
			return b, fmt.Errorf("the minimum similarity must be from 0 to 1, not %v", *s)
		}
		b.slack -= micro.Round(*s)
	}
	return b, nil
}

// Relative reports whether the bound depends on the pair's scale.
func (b *Bounds) Relative() bool { return b.slack < micro.One }

// Of returns the bound of a pair. Its scale is the cost in ticks of deleting
// the left side or of inserting the right side, whichever is more.
func (b *Bounds) Of(scale ticks.Sum) int64 {
	if !b.Relative() {
		return b.Fixed
	}
	return scale.Share(b.slack, b.Fixed)
}

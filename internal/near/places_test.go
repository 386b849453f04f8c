package near

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// Each pair is tried at exactly its distance, with the edits in runs that move the
// rest as far as they can.
func TestPlacesLoseNoPair(t *testing.T) {
	var p places
	dismissed := 0
	for seed := range uint64(3000) {
		r := rand.New(rand.NewPCG(seed, 7))
		letters, swaps := []uint32{2, 4, 1000}[r.IntN(3)], r.IntN(2) == 0
		some := func(n int) (s []uint32) {
			for range n {
				s = append(s, r.Uint32N(letters))
			}
			return s
		}
		x := some(10 + r.IntN(90))
		y := slices.Clone(x)
		for range r.IntN(6) {
			at, run := r.IntN(len(y)+1), 1+r.IntN(2)*r.IntN(6)
			switch end := min(at+run, len(y)); r.IntN(4) {
			case 0:
				y = slices.Insert(y, at, some(run)...)
			case 1:
				y = slices.Delete(y, at, end)
			case 2:
				copy(y[at:], some(run))
			default:
				slices.Reverse(y[at:min(at+2, len(y))])
			}
		}
		if len(x) < len(y) {
			x, y = y, x
		}
		k, span := 0, placedGram
		for !Within(x, y, k, swaps) {
			k++
		}
		if swaps {
			span++
		}
		if !p.mayBeWithin(x, y, k, span) {
			t.Fatalf("seed %d: %v and %v are lost at %d edits", seed, x, y, k)
		}
		if k > len(x)-len(y) && !p.mayBeWithin(x, y, k-1, span) {
			dismissed++
		}
	}
	if dismissed < 100 {
		t.Errorf("only %d pairs were dismissed one edit short of their distance", dismissed)
	}
}

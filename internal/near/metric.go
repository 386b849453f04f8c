package near

import "slices"

// metric says which unit edits there are. Substitutions always are.
type metric struct {
	swaps bool
	rigid bool // no insertions or deletions; never with swaps
}

func metricOf(l Limits, length int) metric {
	return metric{swaps: l.Swaps(), rigid: !l.Swaps() && l.Gaps(length) == 0}
}

// Within reports whether at most k edits turn x into y. Exchanging two
// neighbours is one edit if swaps is set.
func Within(x, y []uint32, k int, swaps bool) bool { return metric{swaps: swaps}.within(x, y, k) }

func (e metric) within(x, y []uint32, k int) bool {
	if len(x) < len(y) {
		x, y = y, x
	}
	if len(x)-len(y) > k {
		return false
	}
	if len(x) <= k {
		return true
	}
	if e.rigid {
		for i := range y {
			if x[i] != y[i] {
				k--
			}
		}
		return k >= 0
	}
	i := commonPrefix(x, y)
	x, y = x[i:], y[i:]
	switch {
	case len(y) == 0:
		return true
	case k == 0:
		return false
	case k == 1 && len(x) > len(y):
		return slices.Equal(x[1:], y)
	case k > 2:
		return e.withinByWaves(x, y, k)
	case e.within(x[1:], y[1:], k-1) || e.swapped(x, y) && e.within(x[2:], y[2:], k-1):
		return true
	}
	return k > 1 && (e.within(x[1:], y, k-1) || len(x) == len(y) && e.within(x, y[1:], k-1))
}

// swapped reports whether one swap turns the start of x into the start of y.
func (e metric) swapped(x, y []uint32) bool {
	return e.swaps && len(x) > 1 && len(y) > 1 && x[0] == y[1] && x[1] == y[0]
}

// withinByWaves is Landau and Vishkin's algorithm. x is no shorter than y.
func (e metric) withinByWaves(x, y []uint32, k int) bool {
	// far[k+1+d] is the furthest i with x[:i] and y[:i-d] within the edits so far.
	const nowhere = -1 << 30
	var memory [64]int32
	far := resize(memory[:], 2*k+3)
	for d := range far {
		far[d] = nowhere
	}
	far[k+1] = -1
	goal := len(x) - len(y)
	for edits := 0; edits <= k; edits++ {
		first := max(-edits, goal-(k-edits))
		below := far[k+first]
		for d := first; d <= min(edits, goal+k-edits); d++ {
			here := far[k+1+d]
			i := min(int(max(here+1, below+1, far[k+2+d])), len(x), len(y)+d)
			if below = here; i < max(0, d) {
				continue
			}
			if h := int(here); e.swaps && h >= 0 && i < h+2 && e.swapped(x[h:], y[h-d:]) {
				i = h + 2
			}
			i += commonPrefix(x[i:], y[i-d:])
			if d == goal && i == len(x) {
				return true
			}
			far[k+1+d] = int32(i)
		}
	}
	return false
}

func commonPrefix(x, y []uint32) int {
	n := min(len(x), len(y))
	for i := range n {
		if x[i] != y[i] {
			return i
		}
	}
	return n
}

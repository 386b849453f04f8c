package near

import (
	"math"
	"slices"
)

// cut divides strings x of length m into k+1 segments, to find the strings y of
// length n <= m within k edits. The edits must leave some segment whole, so for
// each such pair some probe holds. The pair is reported only under the first
// that does, which is said to own it.
type cut struct {
	metric
	k      int
	bounds []int // segment i is x[bounds[i]:bounds[i+1]]
	probes []probe
}

// probe is a place in y to look for a segment of x. It holds if the segment is
// there, with at most as many edits before it as segments, and the rest after it.
type probe struct {
	segment, shift int
	swap           bool // the segment's last symbol has changed places with the next
}

func (p probe) inPlace() bool { return p.shift == 0 && !p.swap }

func newCut(e metric, bounds []int, n int) *cut {
	k := len(bounds) - 2
	c := &cut{metric: e, k: k, bounds: bounds}
	delta := bounds[k+1] - n
	for i := range k + 1 {
		for shift := -i; shift <= i; shift++ {
			after, end := abs(delta+shift), bounds[i+1]+shift
			if after > k-i || bounds[i]+shift < 0 || end > n || e.rigid && shift != 0 {
				continue
			}
			c.probes = append(c.probes, probe{i, shift, false})
			if e.swaps && after < k-i && end < n {
				c.probes = append(c.probes, probe{i, shift, true})
			}
		}
	}
	return c
}

// evenBounds divides m > k symbols into segments of nearly equal length.
func evenBounds(m, k int) []int {
	bounds := make([]int, k+2)
	for i := range bounds {
		bounds[i] = i * m / (k + 1)
	}
	return bounds
}

// informedBounds divides strings of one length m > k into segments that tell
// them apart equally well, so that what they all share does not fill a segment.
func informedBounds(strings [][]uint32, k int) []int {
	const pairs = 128
	m := len(strings[0])
	bits := make([]float64, m) // of each column
	for pair := range uint64(pairs) {
		x, y := strings[mix(2*pair+1)%uint64(len(strings))], strings[mix(2*pair+2)%uint64(len(strings))]
		for i := range bits {
			if x[i] == y[i] {
				bits[i]++
			}
		}
	}
	left := 0.0
	for i, equal := range bits {
		bits[i] = math.Log2((pairs+1)/(equal+1)) + 0.001
		left += bits[i]
	}
	bounds := make([]int, 1, k+2)
	for end := 0; len(bounds) <= k; bounds = append(bounds, end) {
		later := k + 1 - len(bounds)
		share, got := left/float64(later+1), bits[end]
		for end++; end < m-later && got+bits[end]/2 < share; end++ {
			got += bits[end]
		}
		left -= got
	}
	return append(bounds, m)
}

// hash returns the hash of what a probe finds in s.
func (c *cut) hash(s []uint32, p probe) uint64 {
	start, end := c.bounds[p.segment]+p.shift, c.bounds[p.segment+1]+p.shift
	if p.swap {
		return extend(extend(0, s[start:end-1]), s[end:end+1])
	}
	return extend(0, s[start:end])
}

// rest appends s without what a probe finds. If the probe holds, the rests of x
// and y are within k edits.
func (c *cut) rest(dst, s []uint32, p probe) []uint32 {
	start, end := c.bounds[p.segment]+p.shift, c.bounds[p.segment+1]+p.shift
	if dst = append(dst, s[:start]...); p.swap {
		return append(append(dst, s[end-1]), s[end+1:]...)
	}
	return append(dst, s[end:]...)
}

func (c *cut) holds(x, y []uint32, p probe) bool {
	start, end, after := c.bounds[p.segment], c.bounds[p.segment+1], c.k-p.segment
	restX, restY := x[end:], y[end+p.shift:]
	if p.swap {
		if end--; !c.swapped(x[end:], y[end+p.shift:]) {
			return false
		}
		restX, restY, after = restX[1:], restY[1:], after-1
	}
	return slices.Equal(x[start:end], y[start+p.shift:end+p.shift]) &&
		c.within(x[:start], y[:start+p.shift], p.segment) && c.within(restX, restY, after)
}

// owns reports whether the probe of that number is the first that holds.
func (c *cut) owns(x, y []uint32, number int) bool {
	if !c.holds(x, y, c.probes[number]) {
		return false
	}
	for _, p := range c.probes[:number] {
		if c.holds(x, y, p) {
			return false
		}
	}
	return true
}

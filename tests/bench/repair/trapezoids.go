package main

import "strings"

// dyckBaseline is the O(n + k⁵) algorithm for unit costs from "An Improved
// Algorithm for The k-Dyck Edit Distance Problem", for the distance alone. It
// extends matches directly, which is quicker at these sizes than an index.
type dyckBaseline struct {
	s      []byte // 2*kind, plus one for a closer
	height []int32
	k      int
	near   int          // how far a corner's vicinity reaches
	tall   map[int]quad // by a
}

// quad is a trapezoid: s[a:b] are openers, and s[c:d] closers.
type quad struct{ a, b, c, d int }

// trapezoidDistance returns the distance of a string of ()[]{}, or k+1 if it is more.
func trapezoidDistance(text string, k int) int {
	var syms [256]byte
	for _, c := range []byte("()[]{}") {
		syms[c] = byte(strings.IndexByte("()[]{}", c))
	}
	var s []byte
	for i := range len(text) {
		if x, n := syms[text[i]], len(s); x&1 == 1 && n > 0 && s[n-1] == x-1 {
			s = s[:n-1]
		} else {
			s = append(s, x)
		}
	}
	p := &dyckBaseline{s: s, height: make([]int32, len(s)+1), k: k, near: 2*k + 2, tall: map[int]quad{}}
	var open []int32
	var t quad
	for i, x := range s {
		p.height[i+1] = p.height[i] + 1 - 2*int32(x&1)
		if x&1 == 0 {
			open = append(open, int32(i))
		} else if n := len(open); n > 0 {
			if a := int(open[n-1]); a == t.a-1 && i == t.d {
				t.a, t.d = a, i+1
			} else {
				p.note(t)
				t = quad{a, a + 1, i, i + 1}
			}
			open = open[:n-1]
		}
	}
	p.note(t)
	table := p.cluster(0, len(s))
	return int(table[0][len(table)-1])
}

func (p *dyckBaseline) note(t quad) {
	if t.b-t.a > 2*p.near+2 {
		p.tall[t.a] = t
	}
}

// cluster returns the distances between the positions from one to another,
// leaving out the insides of tall trapezoids.
func (p *dyckBaseline) cluster(from, to int) [][]int16 {
	var at []int
	children := map[int]quad{} // by the index of a
	for i := from; i <= to; i++ {
		at = append(at, i)
		if t, ok := p.tall[i]; ok && t.d <= to {
			children[len(at)-1] = t
			for n := 1; n <= p.near; n++ {
				at = append(at, t.a+n)
			}
			i = t.d - p.near - 1
		}
	}
	over := int16(p.k + 1)
	d, given := make([][]int16, len(at)), make([]int, len(at)) // d[x] is given up to given[x]
	var valleys []int
	for x, i := range at {
		d[x] = make([]int16, len(at))
		for y := x + 1; y < len(at); y++ {
			d[x][y] = over
		}
		for v := max(i-1, 1); v <= min(i+1, len(p.s)-1); v++ {
			if p.s[v-1]&1 == 1 && p.s[v]&1 == 0 {
				valleys = append(valleys, x)
				break
			}
		}
	}
	for first, t := range children {
		p.trapezoid(t, func(i, j, distance int) {
			x, y := first+i-t.a, first+2*p.near+1-(t.d-j)
			d[x][y], given[x] = min(d[x][y], int16(distance)), first+2*p.near+1
		})
	}
	for x := len(at) - 2; x >= 0; x-- {
		row, i := d[x], at[x]
		for y, v := x+1, 0; y < len(at); y++ {
			j := at[y]
			if rise := int(p.height[j] - p.height[i]); rise > 2*p.k || -rise > 2*p.k || y <= given[x] && j-i > y-x {
				continue
			}
			if j-i == 1 {
				row[y] = 1
			}
			if y-x < 2 {
				continue
			}
			best := over
			if at[x+1] == i+1 && at[y-1] == j-1 {
				best = min(best, d[x+1][y-1]+pairCost(p.s[i], p.s[j-1]))
			}
			for _, m := range [...]int{x + 1, min(x+2, y-1), max(y-2, x+1), y - 1} {
				best = min(best, row[m]+d[m][y])
			}
			for v < len(valleys) && valleys[v] <= x {
				v++
			}
			for _, m := range valleys[v:] {
				if m >= y {
					break
				}
				best = min(best, row[m]+d[m][y])
			}
			row[y] = best
		}
	}
	return d
}

func pairCost(x, y byte) int16 {
	switch {
	case x&1 == 0 && y == x+1:
		return 0
	case x&1 == 1 && y&1 == 0:
		return 2
	}
	return 1
}

// trapezoid carries the distances near the inner corners to the outer ones.
func (p *dyckBaseline) trapezoid(t quad, found func(i, j, distance int)) {
	inner := p.cluster(t.b-p.near, t.c+p.near)
	last, height := len(inner)-1, t.b-t.a
	// On diagonal δ, taking n openers means taking n+δ closers.
	const none = -1 << 30
	width := 2*p.near + 1
	before, reach := make([]int, width+4), make([]int, width+4)
	for n := range before {
		before[n], reach[n] = none, none
	}
	for distance := 0; distance <= p.k; distance++ {
		for δ := -p.near; δ <= p.near; δ++ {
			x := δ + p.near + 2
			n := max(before[x]+1, before[x-1], before[x-2], before[x+1]+1, before[x+2]+2)
			if seed := p.near - max(δ, 0); int(inner[p.near-seed][last-p.near+seed+δ]) <= distance {
				n = max(n, seed)
			}
			end := height - max(δ, 0)
			if n < 0 {
				continue
			}
			for n = min(n, end); n < end && p.s[t.b-1-n]+1 == p.s[t.c+n+δ]; {
				n++
			}
			for m := max(before[x]+1, height-p.near-min(δ, 0)); m <= n; m++ {
				found(t.b-m, t.c+m+δ, distance)
			}
			reach[x] = n
		}
		before, reach = reach, before
	}
}

package dyck

import (
	"cmp"
	"slices"
)

// fault is a single at i if j is 0, or else the pair of i and j.
type fault struct{ i, j int32 }

// Solution is a cheapest matching, given by its faults: the other brackets
// balance as they stand.
type Solution struct {
	Cost     int64
	faults   []fault
	unlisted int // the faults that there was no room for
}

// Change is what a solution does to one bracket.
type Change struct {
	At int
	To Sym // None to delete it
	// Alone says that a partner must be inserted for it.
	Alone bool
}

// Changes lists, from left to right, what a solution does to s.
func (c *Costs) Changes(s []Sym, solution Solution) []Change {
	changes := make([]Change, 0, len(solution.faults))
	for _, f := range solution.faults {
		x := s[f.i]
		if f.j == 0 {
			to := c.actual(c.single(x).to, x, x)
			changes = append(changes, Change{int(f.i), to, to != None})
			continue
		}
		y := s[f.j]
		to := c.actual(c.pair(x, y).to, x, y)
		if to != x {
			changes = append(changes, Change{At: int(f.i), To: to})
		}
		if to.Partner() != y {
			changes = append(changes, Change{At: int(f.j), To: to.Partner()})
		}
	}
	slices.SortFunc(changes, func(a, b Change) int { return cmp.Compare(a.At, b.At) })
	return changes
}

// move renumbers the brackets of the faults.
func move(faults []fault, to func(int32) int32) {
	for n, f := range faults {
		if faults[n].i = to(f.i); f.j != 0 {
			faults[n].j = to(f.j)
		}
	}
}

// greedy blames every mismatch on the side that is in excess: on openers, as
// in a text that was cut off or lost closers, or else on closers. It gives up,
// with an infinite cost, once it has spent more than bound. Past maxFaults, it
// only counts them.
func (c *Costs) greedy(s []Sym, blameOpeners bool, bound int64, maxFaults int) Solution {
	var solution Solution
	var open Stack
	last := int32(-1) // a single that the next fault may pair with
	leave := func(i int32) {
		cost := c.single(s[i]).cost
		if last >= 0 {
			first, second := min(i, last), max(i, last)
			if extra := c.pair(s[first], s[second]).cost - c.single(s[last]).cost; extra < cost {
				solution.faults[len(solution.faults)-1] = fault{first, second}
				solution.Cost, last = solution.Cost+extra, -1
				return
			}
		}
		if len(solution.faults) == maxFaults {
			solution.faults, solution.unlisted = solution.faults[:maxFaults-1], solution.unlisted+1
		}
		solution.faults = append(solution.faults, fault{i: i})
		solution.Cost, last = solution.Cost+cost, i
	}
	mismatch := func(j int) {
		wanted := s[j].Partner()
		for blameOpeners && !open.Empty() && s[open.Top()] != wanted && solution.Cost <= bound {
			leave(open.Pop())
		}
		if !open.Empty() && s[open.Top()] == wanted {
			open.Pop()
			last = -1
		} else {
			leave(int32(j))
		}
	}
	for j := 0; j < len(s); {
		end := j + SlopeLength(s[j:])
		if !s[j].Closes() {
			open.PushRange(int32(j), int32(end))
			j, last = end, -1
		}
		for j < end && solution.Cost <= bound {
			if matched := int(open.cancel(s, s[j:end])); matched > 0 {
				j, last = j+matched, -1
			} else {
				mismatch(j)
				j++
			}
		}
		if solution.Cost > bound {
			return Solution{Cost: inf}
		}
	}
	for !open.Empty() {
		if leave(open.Pop()); solution.Cost > bound {
			return Solution{Cost: inf}
		}
	}
	return solution
}

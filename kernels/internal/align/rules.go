package align

import "slices"

// Rule turns several symbols into several others in one edit. It names them by
// class, and each class that it names holds a single symbol.
type Rule struct {
	From, To []int32
	Cost     int64
}

// swap stands for a transposition where a rule's index is expected.
const swap = -1

// rules holds the edits that span several symbols.
type rules struct {
	all       []Rule
	endingIn  [][]int32 // indexes of all, by the last class of From
	inserting []int32   // and those with an empty From
	// These index all by the first class of From, and of To.
	startingWith, leadingTo [][]int32
	leastShare              []int64 // of one symbol of From, by the first class
	transpose               int64
	ownSwap                 map[[2]int32]bool

	maxFrom, maxTo int
	gained, lost   []int64 // see masses

	singleIns, singleDel int64 // minIns and minDel without the rules
}

// WithRewrites adds rules to costs that are not yet in use, and the swapping of
// any two neighbours that ownSwap does not list.
func (c *Costs) WithRewrites(all []Rule, transpose int64, ownSwap map[[2]int32]bool) *Costs {
	if len(all) == 0 && transpose >= Inf {
		return c
	}
	r := &rules{all: all, endingIn: make([][]int32, len(c.del)), transpose: transpose, ownSwap: ownSwap, maxFrom: 2, maxTo: 2}
	r.startingWith, r.leadingTo = make([][]int32, len(c.del)), make([][]int32, len(c.del))
	r.leastShare, r.singleIns, r.singleDel = slices.Repeat([]int64{Inf}, len(c.del)), c.minIns, c.minDel
	c.rules, c.unit, c.flatGaps = r, false, false
	if transpose < Inf {
		c.minEdit, c.maxFinite = min(c.minEdit, transpose/2), max(c.maxFinite, transpose)
		for class, cost := range c.cheapest {
			c.cheapest[class], c.cheapestSub[class] = min(cost, transpose/2), min(c.cheapestSub[class], transpose/2)
		}
	}
	for i, rule := range all {
		n, m := len(rule.From), len(rule.To)
		r.maxFrom, r.maxTo = max(r.maxFrom, n), max(r.maxTo, m)
		c.minEdit, c.maxFinite = min(c.minEdit, rule.Cost/int64(max(n, m))), max(c.maxFinite, rule.Cost)
		if m > n {
			c.minIns = min(c.minIns, rule.Cost/int64(m-n))
		} else if n > m {
			c.minDel = min(c.minDel, rule.Cost/int64(n-m))
		}
		if n == 0 {
			r.inserting, c.minBetween = append(r.inserting, int32(i)), min(c.minBetween, rule.Cost)
			continue
		}
		r.endingIn[rule.From[n-1]] = append(r.endingIn[rule.From[n-1]], int32(i))
		r.startingWith[rule.From[0]] = append(r.startingWith[rule.From[0]], int32(i))
		r.leastShare[rule.From[0]] = min(r.leastShare[rule.From[0]], rule.Cost/int64(n))
		if m > 0 {
			r.leadingTo[rule.To[0]] = append(r.leadingTo[rule.To[0]], int32(i))
		}
	}
	r.gained, r.lost = c.masses(false), c.masses(true)
	return c
}

// Mirrored returns the costs for the same strings read backwards.
func (c *Costs) Mirrored() *Costs {
	if c.rules == nil {
		return c
	}
	all, ownSwap := make([]Rule, len(c.rules.all)), map[[2]int32]bool{}
	for k, rule := range c.rules.all {
		all[k] = Rule{From: reversed(nil, rule.From), To: reversed(nil, rule.To), Cost: rule.Cost}
	}
	for pair := range c.rules.ownSwap {
		ownSwap[[2]int32{pair[1], pair[0]}] = true
	}
	// The rules lower the same bounds again, which leaves them as they are.
	mirror := *c
	mirror.cheapest, mirror.cheapestSub = slices.Clone(c.cheapest), slices.Clone(c.cheapestSub)
	mirror.WithRewrites(all, c.rules.transpose, ownSwap)
	mirror.rules.singleIns, mirror.rules.singleDel = c.rules.singleIns, c.rules.singleDel
	return &mirror
}

// maxDetour is the largest detour for which the band is used under rules.
const maxDetour = 1 << 40

// detour is the most that deleting and inserting can cost in place of one rule,
// with each cost capped at over.
func (c *Costs) detour(over int64) int64 {
	if c.rules == nil {
		return 0
	}
	return min(times(c.rules.maxFrom, min(c.maxDel, over))+times(c.rules.maxTo, min(c.maxIns, over))+2*min(c.open, over), Inf)
}

// depth is the most rows that one edit spans.
func (c *Costs) depth() int {
	if c.rules == nil {
		return 1
	}
	return c.rules.maxFrom
}

// HasRules reports whether some edit spans several symbols.
func (c *Costs) HasRules() bool { return c.rules != nil }

// ruleShare lowers least to what a rule that fits x spends on x[from:to], if it
// shares its cost among the symbols of its From.
func ruleShare[S Symbol](a *Aligner, x []S, from, to int, least int64) int64 {
	r := a.Costs.rules
	for i := max(0, from-r.maxFrom+1); i < to; i++ {
		if r.leastShare[a.Class[x[i]]] >= least {
			continue
		}
		for _, k := range r.startingWith[a.Class[x[i]]] {
			rule := &r.all[k]
			n := len(rule.From)
			if inside := min(to, i+n) - max(from, i); inside > 0 && startsWith(a.Class, x[i:], rule.From) {
				least = min(least, rule.Cost/int64(n)*int64(inside))
			}
		}
	}
	return least
}

// endsWith reports whether the last symbols of s are of these classes.
func endsWith[S Symbol](class []int32, s []S, want []int32) bool {
	return len(s) >= len(want) && startsWith(class, s[len(s)-len(want):], want)
}

func startsWith[S Symbol](class []int32, s []S, want []int32) bool {
	if len(s) < len(want) {
		return false
	}
	for k, symbol := range s[:len(want)] {
		if class[symbol] != want[k] {
			return false
		}
	}
	return true
}

// rulesEnding appends the rules whose From ends x, in a fixed order.
func rulesEnding[S Symbol](a *Aligner, found []int32, x []S) []int32 {
	r := a.Costs.rules
	if r == nil {
		return found
	}
	if len(x) > 0 {
		for _, k := range r.endingIn[a.Class[x[len(x)-1]]] {
			if endsWith(a.Class, x, r.all[k].From) {
				found = append(found, k)
			}
		}
	}
	return append(found, r.inserting...)
}

// swappable reports whether the last two symbols of x may be transposed.
func swappable[S Symbol](a *Aligner, x []S) bool {
	r, n := a.Costs.rules, len(x)
	return r != nil && r.transpose < Inf && n >= 2 && x[n-2] != x[n-1] &&
		(len(r.ownSwap) == 0 || !r.ownSwap[[2]int32{a.Class[x[n-2]], a.Class[x[n-1]]}])
}

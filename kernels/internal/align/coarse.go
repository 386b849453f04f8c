package align

import (
	"math"
	"math/bits"
	"slices"

	"github.com/editbeam/editbeam/kernels/internal/simd"
)

// Windows are appraised under coarse costs, which fit a byte: symbols fall into
// a few groups, costs are rounded down, and rules are taken apart into edits of
// one symbol. No alignment costs more under them than it really does.

const (
	// groups is the number of groups of symbols. The gains of the common ones
	// then stay in the processor's nearest cache.
	groups = 32
	// coarseEdit is the coarse cost of a typical edit. Deleting a whole window at
	// that price just fills a byte.
	coarseEdit = 4
	// dearestCoarse caps the cost of an insertion or a substitution.
	dearestCoarse = 8 * coarseEdit
	// mostClasses is how many classes may occur before their substitutions are
	// no longer looked at one by one.
	mostClasses = 256
)

// coarse holds the coarse costs of one part.
type coarse struct {
	typical int64      // the real cost that coarseEdit stands for
	group   [256]uint8 // by the low byte of a symbol
	used    int        // groups
	ins     int8
	sub     [groups][groups]int8 // by the group in y, then by that in x
	x, y    occurring
}

// occurring tells which classes one side has, and in which groups.
type occurring struct {
	classes []int32
	groups  []uint32 // by class: a bit for each group that holds one of its symbols
}

// round returns the coarse cost of a real one.
func (v *coarse) round(cost int64) int8 {
	return int8(min(cost, dearestCoarse/coarseEdit*v.typical) * coarseEdit / v.typical)
}

// fineTicks returns the real cost that a coarse one is sure to stand for.
func (v *coarse) fineTicks(cost int) int64 {
	return min(times(cost*fine/coarseEdit, v.typical), MaxBound)
}

// coarsen makes the coarse costs of a part, and the offsets of its columns.
func coarsen[S Symbol](a *Aligner, p *part[S]) {
	c, v := a.Costs, &a.appraiser
	y := a.cutter.y[p.Y0:p.Y1]
	v.typical = c.typical
	v.makeGroups(y)
	// Columns past the end, which fill up the last step, only offer more ways across.
	v.offsets = resize(v.offsets, len(y)+2*simd.CrossColumns)
	for j, low := range y {
		v.offsets[j] = uint32(v.group[low]) * windowRows
	}
	clear(v.offsets[len(y):])

	findClasses(a, &v.x, p.x[p.X0:p.X1])
	findClasses(a, &v.y, p.y[p.Y0:p.Y1])
	ins := int64(Inf)
	for _, class := range v.y.classes {
		ins = min(ins, c.ins[class])
	}
	if c.rules != nil {
		for _, k := range c.rules.inserting {
			ins = min(ins, c.rules.all[k].Cost/int64(len(c.rules.all[k].To)))
		}
	}
	v.ins = v.round(ins)
	if c.rules != nil {
		// A gain must be able to make up for the insertions of the longest rule.
		v.ins = int8(min(int(v.ins), (math.MaxInt8-coarseEdit)/c.rules.maxTo))
	}

	listed := max(len(v.x.classes), len(v.y.classes)) <= mostClasses
	for to := range v.sub {
		for from := range v.sub[to] {
			if v.sub[to][from] = dearestCoarse; !listed {
				v.sub[to][from] = v.round(c.minSub)
			}
		}
		v.sub[to][to] = 0
	}
	for k := 0; listed && k < len(v.x.classes); k++ {
		for _, to := range v.y.classes {
			cost := v.round(c.substitute(v.x.classes[k], to))
			for ys := v.y.groups[to]; ys != 0; ys &= ys - 1 {
				for xs := v.x.groups[v.x.classes[k]]; xs != 0; xs &= xs - 1 {
					sub := &v.sub[bits.TrailingZeros32(ys)][bits.TrailingZeros32(xs)]
					*sub = min(*sub, cost)
				}
			}
		}
	}
}

// makeGroups puts each byte, the commonest first, in the group that is rarest so far.
func (v *coarse) makeGroups(s []byte) {
	var counts [256]int
	for _, low := range s {
		counts[low]++
	}
	var order [256]uint8
	for k := range order {
		order[k] = uint8(k)
	}
	slices.SortStableFunc(order[:], func(a, b uint8) int { return counts[b] - counts[a] })
	var sizes [groups]int
	v.used = 1
	for _, low := range order {
		g := slices.Index(sizes[:], slices.Min(sizes[:]))
		v.group[low], sizes[g] = uint8(g), sizes[g]+counts[low]
		if counts[low] > 0 {
			v.used = max(v.used, g+1)
		}
	}
}

func findClasses[S Symbol](a *Aligner, o *occurring, s []S) {
	for _, class := range o.classes {
		o.groups[class] = 0
	}
	if o.classes = o.classes[:0]; len(o.groups) < len(a.Costs.del) {
		o.groups = make([]uint32, len(a.Costs.del))
	}
	for _, symbol := range s {
		class := a.Class[symbol]
		if o.groups[class] == 0 {
			o.classes = append(o.classes, class)
		}
		o.groups[class] |= 1 << a.appraiser.group[byte(symbol)]
	}
}

// fillWindowGains makes the gains of the windows against each group: the coarse
// cost of deleting a row's symbol, less that of aligning it. It returns the cost
// of deleting each window.
func fillWindowGains[S Symbol](a *Aligner, p *part[S], windows []int) (deleted [simd.Windows]int) {
	c, v := a.Costs, &a.appraiser
	var del [windowRows]simd.PerWindow
	var group [windowRows][simd.Windows]uint8
	for w, k := range windows {
		top := p.X0 + k*windowRows
		for i, symbol := range p.x[top : top+windowRows] {
			del[i][w], group[i][w] = min(v.round(c.del[a.Class[symbol]]), coarseEdit), v.group[byte(symbol)]
			v.own[i][w] = math.MinInt8
		}
		if c.rules != nil {
			splitRules(a, p, top, func(i int, cost int8) { del[i][w] = min(del[i][w], cost) }, func(int, uint32, int8) {})
		}
		for i := range del {
			deleted[w] += int(del[i][w])
		}
	}
	v.gains = resize(v.gains, (groups+simd.CrossColumns)*windowRows)
	for g := range v.used {
		gains, sub := v.gains[g*windowRows:][:windowRows], &v.sub[g]
		for i := range gains {
			for w := range gains[i] {
				gains[i][w] = del[i][w] - sub[group[i][w]%groups]
			}
		}
	}
	for w := 0; c.rules != nil && w < len(windows); w++ {
		splitRules(a, p, p.X0+windows[w]*windowRows, func(int, int8) {}, func(i int, to uint32, cost int8) {
			for ; to != 0; to &= to - 1 {
				g := bits.TrailingZeros32(to)
				gain := &v.gains[g*windowRows+i][w]
				if *gain = max(*gain, del[i][w]-cost); g == int(group[i][w]) {
					v.own[i][w] = max(v.own[i][w], del[i][w]-cost)
				}
			}
		})
	}
	return deleted
}

// splitRules takes apart each rule and swap that fits x in the window from row
// top. It calls deleted for a row that the rule drops, and aligned for one that
// it turns into a symbol of some groups. These coarse costs, with those of any
// insertions that follow, add up to no more than the rule's, and no row's is negative.
func splitRules[S Symbol](a *Aligner, p *part[S], top int, deleted func(i int, cost int8), aligned func(i int, groups uint32, cost int8)) {
	v, r := &a.appraiser, a.Costs.rules
	for at := max(p.X0, top-r.maxFrom+1); at < top+windowRows; at++ {
		inside := func(k int) bool { return top <= at+k && at+k < top+windowRows }
		if at+2 <= p.X1 && swappable(a, p.x[:at+2]) {
			cost := v.round(r.transpose)
			for k, share := range [2]int8{cost / 2, cost - cost/2} {
				if inside(k) {
					aligned(at+k-top, 1<<v.group[byte(p.x[at+1-k])], share)
				}
			}
		}
		for _, index := range r.startingWith[a.Class[p.x[at]]] {
			rule := &r.all[index]
			if !startsWith(a.Class, p.x[at:p.X1], rule.From) || slices.ContainsFunc(rule.To, func(class int32) bool { return v.y.groups[class] == 0 }) {
				continue
			}
			// A deletion is offered whatever y holds, so those take the cost first.
			left, n, m := int(v.round(rule.Cost)), len(rule.From), len(rule.To)
			for k := n - 1; k >= 0; k-- {
				share := left / (k + 1)
				if k >= m {
					share = min(left/(k+1-m), coarseEdit)
				}
				switch left -= share; {
				case !inside(k):
				case k >= m:
					deleted(at+k-top, int8(share))
				case k == n-1: // it pays for the insertions of the rest of To
					aligned(at+k-top, v.y.groups[rule.To[k]], int8(share-(m-n)*int(v.ins)))
				default:
					aligned(at+k-top, v.y.groups[rule.To[k]], int8(share))
				}
			}
		}
	}
}

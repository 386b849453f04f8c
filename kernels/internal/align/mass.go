package align

import "slices"

// A rule such as m to rn makes a text longer for less than an insertion, so
// under rules the difference in length says little about the distance. Only a
// few symbols come that cheaply, though. Give each class a mass such that no
// edit adds more mass than it costs: the mass gained is then a lower bound.

// masses returns such masses, or if losing is set, masses that no edit takes
// away more of than it costs. It returns nil if they do not settle quickly.
func (c *Costs) masses(losing bool) []int64 {
	const rounds = 20
	mass := slices.Clone(c.ins)
	if losing {
		mass = slices.Clone(c.del)
	}
	for class := range mass {
		mass[class] = min(mass[class], 1<<20)
	}
	changed := false
	limit := func(from, to []int32, cost int64) {
		if losing {
			from, to = to, from
		}
		excess := -cost
		for _, class := range to {
			excess += mass[class]
		}
		for _, class := range from {
			excess -= mass[class]
		}
		for k := 0; excess > 0 && k < len(to); k++ {
			cut := min(mass[to[k]], (excess-1)/int64(len(to)-k)+1)
			mass[to[k]], excess, changed = mass[to[k]]-cut, excess-cut, true
		}
	}
	for round := 0; round < rounds && c.dense != nil; round++ {
		changed = false
		for _, rule := range c.rules.all {
			limit(rule.From, rule.To, rule.Cost)
		}
		for from := range int32(len(mass)) {
			for to := range int32(len(mass)) {
				limit([]int32{from}, []int32{to}, c.substitute(from, to))
			}
		}
		if !changed {
			return mass
		}
	}
	return nil
}

// tooHeavy reports whether the difference in mass puts a pair beyond the bound.
func tooHeavy[S Symbol](a *Aligner, x, y []S, bound int64) bool {
	mass := a.Costs.rules.gained
	if len(x) > len(y) {
		mass, x, y = a.Costs.rules.lost, y, x
	}
	if mass == nil {
		return false
	}
	most := slices.Max(mass)
	if times(len(y)-len(x), most) <= bound {
		return false
	}
	x, y, _ = trim(x, y)
	affordable := total(a.Class, mass, most, x)
	affordable.Add(1, bound)
	return affordable.Less(total(a.Class, mass, most, y))
}

package nodecost

import "github.com/editbeam/editbeam/kernels/forest"

// maxChained is the most named labels that [Costs.Triangular] tries in the
// middle of a chain of two substitutions. That test is cubic.
const maxChained = 256

// Triangular reports whether no edit is dearer than two that do the same by way
// of another label. A label that a rule names is tried with one kind only.
func (c *Costs) Triangular() bool {
	var all []Tariff
	for kind := range forest.Text + 1 {
		all = append(all, Tariff(kind))
	}
	for name := Tariff(kinds); int(name) < len(c.del) && len(all) < maxChained; name += kinds {
		all = append(all, name)
	}
	undercut := func(from, to Tariff) bool {
		sub := c.Substitute(from, to)
		return sub+c.del[to] < c.del[from] || c.ins[from]+sub < c.ins[to]
	}
	for pair := range c.byNames {
		if undercut(pair[0], pair[1]) {
			return false
		}
	}
	subs := make([][]int64, len(all))
	for i, from := range all {
		for _, to := range all {
			if subs[i] = append(subs[i], min(c.Substitute(from, to), c.del[from]+c.ins[to], Inf)); undercut(from, to) {
				return false
			}
		}
	}
	for i := range all {
		for via, first := range subs[i] {
			for j, second := range subs[via] {
				if first+second < subs[i][j] && (i != j || all[i] < kinds) {
					return false
				}
			}
		}
	}
	return true
}

package align

// Op is a kind of edit.
type Op uint8

// The kinds of edit.
const (
	Insert Op = iota
	Delete
	Substitute
	Rewrite // a rule of several symbols, or a swap
)

// Step is an edit that starts at the cell (X, Y).
type Step struct {
	Op    Op
	opens bool  // it is the first of a run of insertions or of deletions
	rule  int32 // of a Rewrite: an index of rules.all, or swap
	X, Y  int
}

// Extent returns how many symbols of x and of y a step consumes.
func (c *Costs) Extent(s Step) (n, m int) {
	switch {
	case s.Op == Insert:
		return 0, 1
	case s.Op == Delete:
		return 1, 0
	case s.Op == Substitute:
		return 1, 1
	case s.rule == swap:
		return 2, 2
	}
	r := &c.rules.all[s.rule]
	return len(r.From), len(r.To)
}

// Cost returns what a step of a script for x and y costs.
func Cost[S Symbol](a *Aligner, x, y []S, s Step) int64 {
	open := int64(0)
	if s.opens {
		open = a.Costs.open
	}
	switch s.Op {
	case Insert:
		return open + a.Costs.ins[a.Class[y[s.Y]]]
	case Delete:
		return open + a.Costs.del[a.Class[x[s.X]]]
	case Rewrite:
		if s.rule == swap {
			return a.Costs.rules.transpose
		}
		return a.Costs.rules.all[s.rule].Cost
	}
	return a.Costs.substitute(a.Class[x[s.X]], a.Class[y[s.Y]])
}

package align

// This file is for package sketch, which cuts texts that it knows only in part.
// It finds its own guide and windows, and takes the arithmetic from here.

// Band returns the diagonals that alignments within the bound can visit, for
// strings of lengths n and m. The bound must be at least c.Least(n, m).
func (c *Costs) Band(n, m int, bound int64) (lo, hi int) { return c.diagonals(n, m, bound) }

// MostEdits is how many edits such an alignment can have. No edit may be free.
func (c *Costs) MostEdits(n, m int, bound int64) int64 { return c.mostEdits(m-n, bound) }

// LeastWith is [Costs.Least] for strings that are that many edits apart.
func (c *Costs) LeastWith(n, m, edits int) int64 { return c.leastCost(m-n, edits) }

// Substitute is the cost between two different symbols of these classes.
func (c *Costs) Substitute(from, to int32) int64 { return c.substitute(from, to) }

// NoDebt is the debt with which a sweep along a guide starts. Any debt below 0
// has been paid.
const NoDebt = -1

// Owe returns the debt after a gap of that cost. What was overpaid before the
// gap is lost, since a detour may start after those windows. No debt exceeds the
// bound, since no detour can pay more than that.
func (c *Costs) Owe(debt, gap, bound int64) int64 {
	if gap == 0 {
		return debt
	}
	return min(max(debt, c.rejoin())+gap, bound)
}

package dyck

import "github.com/editbeam/editbeam/kernels/internal/weights"

// Sym is a bracket: twice its kind, plus one for a closer.
type Sym uint32

const (
	// None is the missing side of an insertion or a deletion.
	None = ^Sym(0)
	// Spare is the opener of a kind that no rule names and the string lacks.
	Spare = None - 3
)

// Closes reports whether x is a closer.
func (x Sym) Closes() bool { return x&1 == 1 }

// Partner returns the other bracket of x's kind.
func (x Sym) Partner() Sym { return x ^ 1 }

const inf = weights.Inf

// standIns is how many kinds represent all those that no rule names: three
// for the brackets of an exchange, and one that they could be turned into.
const standIns = 4

// Prices are the costs of single edits, in ticks.
type Prices struct {
	// Flip is the cost of turning an opener into a closer or back, and
	// Substitute that of any other substitution.
	Insert, Delete, Substitute, Flip int64

	// Rules overrides those by {from, to}. It names kinds below Kinds only.
	Rules map[[2]Sym]int64
	Kinds int

	// Endless says that there are any number of kinds from Kinds on.
	Endless bool
}

// Edit returns the cost of turning from into to, of which one may be None.
func (p *Prices) Edit(from, to Sym) int64 {
	if cost, ok := p.Rules[[2]Sym{from, to}]; ok {
		return cost
	}
	switch {
	case from == to:
		return 0
	case from == None:
		return p.Insert
	case to == None:
		return p.Delete
	case from.Closes() != to.Closes():
		return p.Flip
	}
	return p.Substitute
}

// Offence ranks edits of equal cost: people expect openers to stay, and closers
// to be inserted or changed rather than removed.
func Offence(from, to Sym) int64 {
	switch {
	case from == to:
		return 0
	case from != None && !from.Closes():
		return 4
	case to == None:
		return 1
	case !to.Closes():
		return 2
	}
	return 0
}

// maxOffence bounds the offence of a solution, for each bracket of the string.
const maxOffence = 6

// choice is the best way to settle a single or a pair. The single, or the first
// of the pair, becomes to.
type choice struct {
	cost, offence int64
	to            Sym
}

func (c *choice) improve(by choice) {
	if by.cost < c.cost || by.cost == c.cost && by.offence < c.offence {
		*c = by
	}
}

// Costs are prices arranged for the algorithms. They do not change once made.
type Costs struct {
	Prices

	// Cancels reports whether some optimal solution pairs all matching
	// neighbours, whatever the string.
	Cancels bool

	named   Sym // brackets below this are their own index in the tables
	size    int
	singles []choice
	pairs   []choice

	// A fault costs at least perFault/2, or that much for each of its brackets
	// if it changes the height, and then at least perHeight/2 for each.
	perFault, perHeight int64
	dearest             int64 // of the faults that are allowed
	turn                int64 // the cheapest pair of a closer and a later opener
	flipsPay            bool  // some pair other than (opener, closer) beats two singles
}

// NewCosts prepares p, in time cubic in p.Kinds.
func NewCosts(p Prices) *Costs {
	c := &Costs{Prices: p, named: Sym(2 * p.Kinds), size: 2 * p.Kinds, perFault: inf, perHeight: inf, turn: inf}
	if p.Endless {
		c.size += 2 * standIns
	}
	n := Sym(c.size)
	change := make([][]int64, n)
	for x := range n {
		change[x] = make([]int64, n)
		for z := range n {
			change[x][z] = p.Edit(x, z)
		}
		best := choice{inf, 0, None}
		best.improve(choice{p.Edit(x, None), Offence(x, None), None})
		for z := range n {
			best.improve(choice{change[x][z] + p.Edit(None, z.Partner()), Offence(x, z) + Offence(None, z.Partner()), z})
		}
		if kept := p.Edit(None, x.Partner()); kept == best.cost && Offence(None, x.Partner()) == best.offence {
			best.to = x
		}
		c.singles = append(c.singles, best)
		c.note(best.cost, 2, true)
	}
	for x := range n {
		for y := range n {
			best := choice{inf, 0, None}
			for z := Sym(0); z < n; z += 2 {
				if cost := change[x][z] + change[y][z+1]; cost <= best.cost {
					best.improve(choice{cost, Offence(x, z) + Offence(y, z+1), z})
				}
			}
			c.pairs = append(c.pairs, best)
			if x.Closes() && !y.Closes() {
				c.turn = min(c.turn, best.cost)
			}
			if x.Closes() || !y.Closes() {
				c.note(best.cost, 1, true)
				c.flipsPay = c.flipsPay || best.cost < min(inf, c.singles[x].cost+c.singles[y].cost)
			} else if y != x.Partner() {
				c.note(best.cost, 2, false)
			}
		}
	}
	c.Cancels = c.exchangesHold()
	return c
}

func (c *Costs) note(cost, halves int64, changesHeight bool) {
	if cost >= inf {
		return
	}
	c.dearest = max(c.dearest, cost)
	c.perFault = min(c.perFault, cost*halves)
	if changesHeight {
		c.perHeight = min(c.perHeight, cost*halves)
	}
}

// exchangesHold checks the three exchanges that justify cancelling: if matching
// neighbours a and b are paired with x and y instead, then pairing x with y
// costs no more. Skewmetrics and flat costs pass, and so do many other tables.
func (c *Costs) exchangesHold() bool {
	n := c.size // and index n stands for no partner
	both := make([][]int64, n+1)
	for x := range both {
		both[x] = make([]int64, n+1)
	}
	for x := range n {
		both[x][n], both[n][x] = c.singles[x].cost, c.singles[x].cost
		for y := range n {
			both[x][y] = min(c.pairs[x*n+y].cost, c.singles[x].cost+c.singles[y].cost)
		}
	}
	for a, b := 0, 1; a < n; a, b = a+2, b+2 {
		for x := range both {
			for y, cost := range both[x] {
				if cost > min(both[x][a]+both[b][y], both[y][a]+both[x][b], both[a][y]+both[b][x]) {
					return false
				}
			}
		}
	}
	return true
}

// index returns the row of x in the tables.
func (c *Costs) index(x Sym) Sym {
	if x < c.named {
		return x
	}
	return c.named | x&1
}

func (c *Costs) single(x Sym) *choice { return &c.singles[c.index(x)] }

func (c *Costs) pair(x, y Sym) *choice {
	j := c.index(y)
	if y >= c.named && x^y > 1 {
		j += 2
	}
	return &c.pairs[int(c.index(x))*c.size+int(j)]
}

// actual turns what a choice for x and y names back into a bracket.
func (c *Costs) actual(to, x, y Sym) Sym {
	switch {
	case to < c.named || to == None:
		return to
	case to&^1 == c.named && x >= c.named:
		return x&^1 | to&1
	case to&^1 == c.named+2 && y >= c.named && x^y > 1:
		return y&^1 | to&1
	}
	return Spare | to&1
}

// count returns how many things of halves/2 each fit into bound, or n if more.
func count(bound, halves int64, n int) int {
	if halves == 0 {
		return n
	}
	return int(min(2*bound/halves, int64(n)))
}

// floor is the least cost of evening out the heights. Closers and openers are
// rounded up apart, unless a fault that has one of each could save the halves.
func (c *Costs) floor(u unmatched) int64 {
	if c.turn <= c.perHeight {
		return (u.total()*c.perHeight + 1) / 2
	}
	return (int64(u.closers)*c.perHeight+1)/2 + (int64(u.openers)*c.perHeight+1)/2
}

// MaxPeaks returns the most peaks that a cancelled string of at most n brackets
// can have within bound. A peak is an opener followed by the wrong closer; one
// of the two is in a fault, and a fault has at most two brackets.
func (c *Costs) MaxPeaks(bound int64, n int) int { return 2 * count(bound, c.perFault, n) }

// Dearest returns the cost of the dearest fault that is allowed.
func (c *Costs) Dearest() int64 { return c.dearest }

// HasFreeFaults reports whether a bound puts no limit on the number of faults.
func (c *Costs) HasFreeFaults() bool { return c.perFault == 0 }

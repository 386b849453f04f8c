package ted

import (
	"math"

	"github.com/editbeam/editbeam/kernels/internal/nodecost"
	"github.com/editbeam/editbeam/kernels/internal/work"
)

// Work is counted in cells, each a few nanoseconds. The count does not depend
// on the CPU, so neither does which pairs are refused.
const (
	// maxSteps is about a quarter of a minute.
	maxSteps = 4e9
	// minCorridorSteps is the least that the corridor gets before the plain
	// tables take over.
	minCorridorSteps = 1 << 16

	// maxCorridor is the most cells that the corridor keeps, at 20 or 40 bytes
	// each, unless the piece is so long that corridorWidth allows more.
	maxCorridor, corridorWidth = 1 << 23, 16
	// keptCells is the most that stay in memory for the next piece.
	keptCells = 1 << 22

	// The first pass allows for this many pairs of an insertion and a deletion.
	// Graded costs start narrower, since their cells take longer and their pieces
	// are whole trees.
	firstDetours, firstGradedDetours = 32, 2
)

// Coded is a side of a piece for stage two.
type Coded struct {
	// Symbols are equal where nodes match, and negative for anchors.
	Symbols []int32
	Sizes   []int32
}

// Edit changes node Left into node Right. One of them is -1 for an insertion
// or a deletion.
type Edit struct{ Left, Right int32 }

// Solver is stage two, with the working memory for one goroutine.
type Solver struct {
	Costs *nodecost.Costs
	// Prices, if set, replaces the tariffs. Costs then gives only the cheapest and
	// the dearest edits, and there must be no anchors.
	Prices nodecost.Prices
	// WorkLimit multiplies the work that one pair may have; 0 stands for 1.
	WorkLimit float64
	// Taken counts the uses of each path, for tests.
	Taken Paths

	// For tests: BlockCells replaces maxBlock if it is not 0, and PreferDense
	// gives the corridor no time.
	BlockCells  int
	PreferDense bool

	steps  int64 // left for this pair
	narrow table[int32]
	wide   table[int64]
}

// Begin gives the next pair a full allowance of work.
func (s *Solver) Begin() { s.steps = work.Allowance(s.WorkLimit, maxSteps) }

// Solve returns the distance from x to y, or Inf if that exceeds bound. tariffs
// holds the tariff of each symbol. If script is not nil, the edits of a cheapest
// mapping are appended to it.
//
// Of all cheapest mappings it takes the one that, in preorder, maps two nodes
// whenever it can, and otherwise deletes before it inserts. That choice depends
// on the pair and the costs alone.
func (s *Solver) Solve(x, y Coded, tariffs []nodecost.Tariff, bound int64, script *[]Edit) (int64, error) {
	bound = min(bound, times(len(x.Sizes)+len(y.Sizes), s.Costs.MaxFinite))
	if shift(s.Costs, len(y.Sizes)-len(x.Sizes)) > bound {
		return Inf, nil
	}
	// If the plain tables fit the allowance, the corridor is tried for half of the
	// time that they would take, so that failing costs little.
	plain, allowance := denseSteps(x, y), s.steps
	if plain <= s.steps {
		allowance = min(allowance, max(plain/2, minCorridorSteps))
	}
	if s.PreferDense {
		allowance = 0
	}
	rest := s.steps - allowance
	s.steps = allowance
	distance, err := s.search(x, y, tariffs, bound, script)
	s.steps += rest
	if cap(s.narrow.cells)+cap(s.narrow.values)+cap(s.wide.cells)+cap(s.wide.values) > keptCells {
		s.narrow, s.wide = table[int32]{}, table[int64]{}
	}
	if err == nil || plain > rest+allowance {
		return distance, err
	}
	s.Taken.Dense++
	if s.steps -= plain; bound < narrowBound {
		return s.narrow.solveDense(s, x, y, tariffs, bound, script), nil
	}
	return s.wide.solveDense(s, x, y, tariffs, bound, script), nil
}

// search is [Solver.Solve] by the corridor.
func (s *Solver) search(x, y Coded, tariffs []nodecost.Tariff, bound int64, script *[]Edit) (int64, error) {
	c := s.Costs
	least := shift(c, len(y.Sizes)-len(x.Sizes))
	// The work follows the distance and not the bound, which is reached in steps.
	tried := int64(-1) // the distance is known to be more
	pace := pace{steps: s.steps}
	detours := firstDetours
	if s.Prices != nil {
		detours = firstGradedDetours
	}
	for slack := times(detours, max(min(c.MinInsert+c.MinDelete, c.MaxFinite), 1)); ; slack = pace.widen(slack, s.steps) {
		reach := bound
		if slack < (bound-least)/2 {
			reach = least + slack
		}
		var distance int64
		var err error
		if reach < narrowBound {
			s.Taken.Narrow++
			distance, err = s.narrow.solve(s, x, y, tariffs, tried, reach, script)
		} else {
			s.Taken.Wide++
			distance, err = s.wide.solve(s, x, y, tariffs, tried, reach, script)
		}
		if err != nil || distance <= reach || reach == bound {
			return distance, err
		}
		tried = reach
	}
}

// pace widens a search so that each pass takes a few times the work of the last.
// Doubling does that under even costs; where some edits are far cheaper than
// others, it would take many passes of much the same work.
type pace struct {
	steps  int64 // left before the pass
	work   int64 // of the pass before
	factor int
}

func (p *pace) widen(slack, steps int64) int64 {
	work := p.steps - steps
	if 2*work >= 3*p.work {
		p.factor = 1
	}
	p.steps, p.work, p.factor = steps, work, min(2*p.factor, 1024)
	return times(p.factor, slack)
}

// cost is an integer that holds eight times the bound.
type cost interface{ int32 | int64 }

// narrowBound is the first bound that needs the wider cost.
const narrowBound = math.MaxInt32 / 8

// table is the working memory for one width of cost.
//
// Cell (i, j) stands before node i of x and node j of y, in preorder. A mapping
// is a path through the cells, and an alignment of the two strings of labels.
type table[C cost] struct {
	s    *Solver
	x, y Coded
	over C // the bound plus 1, at which every cost is capped

	prices[C]
	suffixes[C]
	corridor[C]
}

func (t *table[C]) start(s *Solver, x, y Coded, tariffs []nodecost.Tariff, bound int64) {
	t.s, t.x, t.y, t.over = s, x, y, C(bound+1)
	t.setPrices(tariffs)
}

// solve looks for a distance above tried, and up to bound.
func (t *table[C]) solve(s *Solver, x, y Coded, tariffs []nodecost.Tariff, tried, bound int64, script *[]Edit) (int64, error) {
	t.start(s, x, y, tariffs, bound)
	least := t.sweepBack()
	if s.steps < 0 {
		return Inf, ErrWork
	}
	if least == t.over {
		return Inf, nil
	}
	// The corridor is as wide as the string distance falls short of the limit.
	pace := pace{steps: s.steps}
	for limit := max(least, C(tried+1)); ; {
		if !t.openCorridor(limit) {
			return Inf, ErrWork
		}
		distance := t.fill()
		if s.steps < 0 {
			return Inf, ErrWork
		}
		if distance <= limit {
			if script != nil {
				*script = t.trace(*script, distance)
			}
			return int64(distance), nil
		}
		if limit == C(bound) {
			return Inf, nil
		}
		if s.steps < pace.steps-s.steps { // the next pass would take longer than this one
			return Inf, ErrWork
		}
		s.Taken.Retry++
		slack := max(pace.widen(int64(limit-least), s.steps), int64(t.minInsert+t.minDelete), 1)
		limit = C(min(bound, int64(least)+slack))
	}
}

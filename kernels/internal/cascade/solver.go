package cascade

import (
	"errors"
	"fmt"
	"slices"

	"github.com/editbeam/editbeam/kernels/internal/weights"
	"github.com/editbeam/editbeam/kernels/internal/work"
)

const (
	// maxClasses is the most symbols that a table may name: the chains between
	// all of them take 200 MB.
	maxClasses = 4096
	// maxLeafNodes limits symbols times nodes, since each symbol keeps what it
	// can become.
	maxLeafNodes = 1 << 22

	// maxSteps is the standard allowance for one chart, and for all the products
	// of a pair. A step is about a nanosecond, but the count does not depend on the CPU.
	maxSteps    = 4e9
	nodeSteps   = 3
	offerSteps  = 6
	settleSteps = 60
	// A pass gets only 1/trialShare of the allowance if, at its pace so far, it
	// would take twice the allowance. A hopeless pair is thus refused early.
	trialShare = 20
	// maxCells limits each table and each list of derivations to 256 MB.
	maxCells = 1 << 24

	// MaxBound leaves room to add a few bounds and costs.
	MaxBound = inf / 2

	// keptCharts and keptBytes limit the charts that a side keeps between pairs.
	keptCharts = 256
	keptBytes  = 16 << 20
)

var (
	// ErrWork reports a pair that needs more steps than its allowance.
	ErrWork = errors.New("too much work")
	// ErrMemory reports one whose tables are too large, whatever the allowance.
	ErrMemory = errors.New("too much memory")
)

// Solver compares pairs under one table. It is for one goroutine at a time.
type Solver struct {
	// Class gives the class of each code of the pair at hand.
	Class []int32
	// WorkLimit multiplies the work that one pair may have; 0 stands for 1.
	WorkLimit float64
	// Taken counts the uses of each path, for tests.
	Taken Paths

	left, right  side
	product      product
	shrink, grow int64 // the least cost of making a string shorter, and longer, by one
	cheapest     int64 // of the edits that are not free
	dearest      int64 // of those that are not forbidden
	steps        int64
	allowed      int64
}

// Paths counts the charts that were built, and the left ones that were reused.
type Paths struct{ Parsed, ReusedLeft int }

// side parses the left or the right strings, and keeps recent charts.
type side struct {
	parser
	charts  [keptCharts]chart // by a hash of the classes
	last    *chart
	bytes   int
	classes []int32
}

// Check reports the first rule that is neither a consolidation nor a
// fragmentation.
func Check(t *weights.Table) error {
	const reason = "with such rules the distance is undecidable in general once edits act on each other's results"
	if t.Transpose < inf {
		return fmt.Errorf("transpose turns two symbols into two, which a cascade cannot compute: %s", reason)
	}
	for _, r := range t.Rules {
		if len(r.From) > 1 && len(r.To) > 1 && r.Cost < inf {
			return fmt.Errorf("%v turns several symbols into several (%d into %d), which a cascade cannot compute: %s",
				r.Typed, len(r.From), len(r.To), reason)
		}
	}
	return nil
}

// NewSolver takes a table that has passed [Check]. noSpare says that its rules
// name every symbol there is.
func NewSolver(t *weights.Strings, noSpare bool) (*Solver, error) {
	if named := len(t.ClassOf); named > maxClasses {
		return nil, fmt.Errorf("the rules name %d symbols, and a cascade takes at most %d", named, maxClasses)
	}
	s := &Solver{shrink: slices.Min(t.Del), grow: slices.Min(t.Ins), cheapest: inf}
	see := func(costs ...int64) {
		for _, cost := range costs {
			if 0 < cost && cost < inf {
				s.cheapest, s.dearest = min(s.cheapest, cost), max(s.dearest, cost)
			}
		}
	}
	see(t.Sub)
	see(t.Del...)
	see(t.Ins...)
	for _, cost := range t.Subs {
		see(cost)
	}
	var merges, splits []consolidation
	one := func(side []int32) int32 { return append(slices.Clip(side), int32(len(t.Del)))[0] }
	for _, r := range t.Rewrites {
		see(r.Cost)
		if len(r.From) > 1 {
			merges = append(merges, consolidation{r.From, one(r.To), r.Cost})
			s.shrink = min(s.shrink, r.Cost/int64(len(r.From)-len(r.To)))
		} else {
			splits = append(splits, consolidation{r.To, one(r.From), r.Cost})
			s.grow = min(s.grow, r.Cost/int64(len(r.To)-len(r.From)))
		}
	}
	s.left.grammar = newGrammar(newSingles(t, false, noSpare), merges)
	s.right.grammar = newGrammar(newSingles(t, true, noSpare), splits)
	for _, g := range []*grammar{s.left.grammar, s.right.grammar} {
		if len(g.nodes)*len(t.Del) > maxLeafNodes {
			return nil, fmt.Errorf("the table is too large for a cascade: its %d symbols times the %d distinct prefixes and results of its rules exceed %d",
				len(t.Del), len(g.nodes), maxLeafNodes)
		}
		g.solveEmpty()
	}
	return s, nil
}

// exhausted reports whether to give up a pass that has spent that many steps on
// the first done of its rows.
func exhausted(steps, allowed int64, done, rows int) bool {
	return steps > allowed || steps > allowed/trialShare && steps/int64(done)*int64(rows) > 2*allowed
}

// least is what it is sure to cost to take a length from n to m.
func (s *Solver) least(n, m int) int64 {
	if n > m {
		return times(n-m, s.shrink)
	}
	return times(m-n, s.grow)
}

// times is n*cost, or inf if that is more.
func times(n int, cost int64) int64 {
	if n > 0 && cost > inf/int64(n) {
		return inf
	}
	return int64(n) * cost
}

// Ceiling is the cost of that many of the dearest edit.
func (s *Solver) Ceiling(edits int) int64 { return times(edits, s.dearest) }

// Begin gives the next pair a full allowance of work, and lets go of the
// table of a large one.
func (s *Solver) Begin() {
	s.steps, s.allowed = 0, work.Allowance(s.WorkLimit, maxSteps)
	s.left.allowed, s.right.allowed = s.allowed, s.allowed
	if 16*cap(s.product.cost) > keptBytes {
		s.product = product{}
	}
}

// Distance returns the distance, or more than bound if it is beyond it. The
// bound is at most MaxBound. The work grows faster than the square of a bound,
// so smaller ones are tried first, from a guess that is at most the distance.
func (s *Solver) Distance(x, y []uint32, guess, bound int64) (int64, error) {
	least := s.least(len(x), len(y))
	if least > bound {
		return inf, nil
	}
	for slack := max(4*s.cheapest, guess-least); ; slack *= 2 {
		try := min(least+slack, bound)
		if try >= min(bound/4, s.Ceiling(len(x)+len(y))) { // it would save little
			try = bound
		}
		if d, err := s.within(x, y, try); err != nil || d <= try || try == bound {
			return d, err
		}
	}
}

func (s *Solver) within(x, y []uint32, bound int64) (int64, error) {
	if !s.layOut(len(x), len(y), bound) {
		return inf, ErrMemory
	}
	if err := s.load(&s.left, x, bound); err != nil {
		return inf, err
	}
	if err := s.load(&s.right, y, bound); err != nil {
		return inf, err
	}
	return s.fill(x, y, s.left.last, s.right.last, bound)
}

// load makes d.last a chart of the string that serves the bound.
func (s *Solver) load(d *side, codes []uint32, bound int64) error {
	d.classes = d.classes[:0]
	hash := uint32(len(codes))
	for _, code := range codes {
		d.classes = append(d.classes, s.Class[code])
		hash = (hash + uint32(s.Class[code])) * 0x9E3779B1
	}
	c := &d.charts[hash>>16%keptCharts]
	if d.last = c; c.ends != nil && c.bound >= bound && slices.Equal(c.classes, d.classes) {
		if d == &s.left {
			s.Taken.ReusedLeft++
		}
		return nil
	}
	s.Taken.Parsed++
	d.bytes -= c.size()
	c.classes, c.bound = append(c.classes[:0], d.classes...), bound
	err := d.parse(c)
	if err != nil {
		*c = chart{}
	}
	d.bytes += c.size()
	d.trim()
	return err
}

// trim forgets all charts but the last, if they have grown too large.
func (d *side) trim() {
	if d.last == nil || d.bytes-d.last.size() <= keptBytes {
		return
	}
	last := *d.last
	clear(d.charts[:])
	*d.last, d.bytes = last, last.size()
}

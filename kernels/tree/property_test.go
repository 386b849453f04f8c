package tree

import (
	"errors"
	"flag"
	"fmt"
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/editbeam/editbeam/kernels"
	"github.com/editbeam/editbeam/kernels/costs"
	"github.com/editbeam/editbeam/kernels/forest"
	"github.com/editbeam/editbeam/kernels/internal/micro"
	"github.com/editbeam/editbeam/kernels/internal/ted"
	"github.com/editbeam/editbeam/tests/oracle"
)

var (
	effort    = flag.Int("effort", 1, "multiplies the number of random trials")
	firstSeed = flag.Uint64("seed", 0, "the seed of the first random trial")
)

// tally adds up the paths that scorers took.
type tally map[string]int

func (t tally) add(all ...ted.Paths) {
	for _, paths := range all {
		for field, count := range reflect.ValueOf(paths).Fields() {
			t[field.Name] += int(count.Int())
		}
	}
}

func (t tally) require(test *testing.T, names ...string) {
	test.Helper()
	test.Log(t)
	for _, name := range names {
		if t[name] < 10 {
			test.Errorf("the path %s was taken %d times", name, t[name])
		}
	}
}

// trial is one random pair under one table.
type trial struct {
	*generator
	t           *testing.T
	name        string
	left, right *forest.Forest
	table       *costs.Table
	taken       tally
}

func trials(t *testing.T, count int, size func(*generator) int, run func(*trial)) tally {
	taken := tally{}
	for i := range uint64(count * *effort) {
		seed := *firstSeed + i
		g := newGenerator(seed)
		shape := pick(g, shapes...)
		base := shape.make(g, size(g))
		left, right := g.mutate(base, g.IntN(3)), g.mutate(base, pick(g, 1, 1, 2, 4))
		if f := oracle.FlatForest(left); f.Len() < 40 && g.IntN(4) == 0 {
			right = pick(g, shapes...).make(g, size(g))
		}
		if g.IntN(2) == 0 {
			left, right = right, left
		}
		run(&trial{g, t, fmt.Sprintf("seed %d, %s", seed, shape.name), oracle.FlatForest(left), oracle.FlatForest(right), g.costs(), taken})
	}
	return taken
}

func (c *trial) fail(format string, args ...any) {
	c.t.Helper()
	c.t.Fatalf("%s: %s\nleft  %v\nright %v\ncosts %+v", c.name, fmt.Sprintf(format, args...), c.left, c.right, c.table)
}

func (c *trial) scorer(o Options) *Scorer {
	o.Costs = c.table
	s, err := NewScorer(o)
	if err != nil {
		c.fail("%v", err)
	}
	s.reducer.HashBlind, s.solver.BlockCells = pick[uint64](c.generator, 0, 0, 0, 0xfefe), pick(c.generator, 0, 0, 40)
	s.solver.PreferDense = c.left.Len() < 100 && c.IntN(4) == 0
	return s
}

// mostDistance is the greatest distance that is reported. The tests take a pair
// past it for one that is beyond its bound, and so do their oracles.
const mostDistance = float64(1<<53) / 1e6

// pastLimit reports whether err refuses a distance for its size, which only a
// scorer without a lower bound may do.
func (c *trial) pastLimit(s *Scorer, err error) bool {
	return errors.Is(err, ErrLimit) && strings.Contains(err.Error(), "the distance is more") && s.bounds.Fixed == s.bounds.Limit
}

func (c *trial) score(o Options) Result {
	s := c.scorer(o)
	result, err := s.Score(c.left, c.right)
	if c.pastLimit(s, err) {
		return Result{Result: kernels.Result{LeftSize: c.left.Len(), RightSize: c.right.Len()}}
	} else if err != nil {
		c.fail("%v", err)
	}
	c.taken.add(s.reducer.Taken, s.solver.Taken)
	result.KernelSize = 0
	return result
}

// replay checks that a script gives right, at the costs of the table.
func replay(table *costs.Table, left, right *forest.Forest, result Result) error {
	var script []oracle.TreeEdit
	var sum int64
	var at [2]int
	for i, e := range result.Edits {
		p := result.Places[i]
		step := oracle.TreeEdit{LeftPos: e.LeftPos, RightPos: e.RightPos, Parent: p.Parent, Index: p.Index, Children: p.Children}
		if e.LeftPos < at[0] || e.LeftPos-at[0] != e.RightPos-at[1] {
			return fmt.Errorf("edit %d is out of step: %+v", i, result.Edits)
		}
		at = [2]int{e.LeftPos, e.RightPos}
		var path string
		if e.Op != kernels.Delete {
			step.To, path = &node{Kind: p.ToKind, Label: e.To}, right.Path(e.RightPos)
			at[1]++
		}
		if e.Op != kernels.Insert {
			step.From, path = &node{Kind: p.FromKind, Label: e.From}, left.Path(e.LeftPos)
			at[0]++
		}
		cost := oracle.NodeEditCost(table, step.From, step.To)
		if e.Cost != float64(cost)/1e6 || p.Path != path {
			return fmt.Errorf("%+v at %s should cost %d millionths at %s", e, p.Path, cost, path)
		}
		script, sum = append(script, step), sum+cost
	}
	if float64(sum)/1e6 != result.Distance {
		return fmt.Errorf("the edits cost %d millionths, and the distance is %v", sum, result.Distance)
	}
	return oracle.ReplayTree(left, right, script)
}

// sharpBounds is the distance from which a float64 may stand for two millionths,
// so that no bound can tell them apart.
const sharpBounds = 1 << 33

// justBelow returns a bound that is step less than distance, and not negative.
func justBelow(distance, step float64) float64 {
	return micro.Float(max(0, micro.Round(distance)-micro.Round(step)))
}

// checkAgainst checks that the kernel, the bound and storing change nothing in
// want, which is the result without any of them.
func (c *trial) checkAgainst(want Result) {
	if want.Within {
		if err := replay(c.table, c.left, c.right, want); err != nil {
			c.fail("%v", err)
		}
	}
	if want.Distance >= sharpBounds {
		return
	}
	beyond := Result{Result: kernels.Result{LeftSize: want.LeftSize, RightSize: want.RightSize}}
	below := justBelow(want.Distance, pick(c.generator, 0.000001, 1))
	for _, bound := range []*float64{nil, &want.Distance, &below, new(want.Distance + float64(c.IntN(5)))} {
		expected := want
		if bound != nil && *bound < want.Distance {
			expected = beyond
		}
		o := Options{MaxDistance: bound, Edits: true, NoKernel: c.IntN(8) == 0}
		if got := c.score(o); !reflect.DeepEqual(got, expected) {
			c.fail("with %+v:\n got %+v\nwant %+v", o, got, expected)
		}
		if got, ok := c.scoreStored(o); ok && !reflect.DeepEqual(got, expected) {
			c.fail("stored, with %+v:\n got %+v\nwant %+v", o, got, expected)
		}
		o.Edits, expected.Edits, expected.Places = false, nil, nil
		if got := c.score(o); !reflect.DeepEqual(got, expected) {
			c.fail("with %+v:\n got %+v\nwant %+v", o, got, expected)
		}
	}
}

// scoreStored scores through the smallest stored kernel that serves, or one for any costs.
func (c *trial) scoreStored(o Options) (Result, bool) {
	s := c.scorer(o)
	edits, ratio, err := s.Needs()
	if err != nil {
		return Result{}, false
	}
	r, err := NewReducer(o, edits, pick(c.generator, ratio, 0))
	if err != nil {
		c.fail("%v", err)
	}
	kernel, err := r.Reduce(nil, c.left, c.right)
	if err != nil {
		c.fail("%v", err)
	}
	result, err := s.SolveStored(kernel)
	if err != nil {
		c.fail("%v", err)
	}
	c.taken["Stored"]++
	result.KernelSize = 0
	return result, true
}

func (c *trial) checkAgainstOracle() {
	left, right := oracle.TreeNodes(c.left), oracle.TreeNodes(c.right)
	distance, possible := oracle.ZhangShasha(c.table, left, right)
	possible = possible && float64(distance)/1e6 <= mostDistance
	got := c.score(Options{Edits: true, NoKernel: true})
	if got.Within != possible || possible && got.Distance != float64(distance)/1e6 {
		c.fail("got %v, %v; want %d millionths, %v", got.Distance, got.Within, distance, possible)
	}
	deleted, canDelete := oracle.ZhangShasha(c.table, left, nil)
	inserted, canInsert := oracle.ZhangShasha(c.table, nil, right)
	if want := max(0, 1-float64(distance)/float64(max(deleted, inserted))); possible && canDelete && canInsert && distance > 0 && math.Abs(got.Similarity-want) > 1e-12 {
		c.fail("the similarity is %v, want %v", got.Similarity, want)
	}
	c.checkAgainst(got)
}

func TestSmallForestsAgreeWithZhangShasha(t *testing.T) {
	taken := trials(t, 2000, func(g *generator) int { return g.IntN(30) }, (*trial).checkAgainstOracle)
	taken.require(t, "Slide", "Fit", "Beyond", "Settled", "Weighted", "Anchor", "Narrow", "Wide", "Retry", "Recompute", "Dense", "Stored")
}

func TestLargerForestsAgreeWithZhangShasha(t *testing.T) {
	taken := trials(t, 250, func(g *generator) int { return 40 + g.IntN(40) }, (*trial).checkAgainstOracle)
	taken.require(t, "Horizontal", "Vertical", "Anchor", "Split")
}

// Forests that are too large for the oracle let every reduction fire.
func TestKernelKeepsDistancesAndScripts(t *testing.T) {
	taken := trials(t, 500, func(g *generator) int { return 50 + g.IntN(350) }, func(c *trial) {
		if s := c.scorer(Options{}); s.costs.MinEdit == 0 || s.costs.MaxFinite > 1000*s.costs.MinEdit {
			return // nothing would be shrunk
		}
		if want := c.score(Options{Edits: true, NoKernel: true, MaxDistance: new(12.0)}); want.Within {
			c.checkAgainst(want)
		}
	})
	taken.require(t, "Horizontal", "Vertical", "Anchor", "Hop", "Wall", "Split", "Recut", "Stored")
}

func TestCorruptKernelsDoNotPanic(t *testing.T) {
	refused := 0
	trials(t, 300, func(g *generator) int { return g.IntN(40) }, func(c *trial) {
		c.table = &costs.Table{Insert: 1, Delete: 1, Substitute: 1, Rules: []costs.Rule{{From: []string{"a"}, Cost: 2}}}
		s := c.scorer(Options{Edits: true, MaxDistance: new(6.0)})
		r, _ := NewReducer(Options{}, 6, 0)
		kernel, _ := r.Reduce(nil, c.left, c.right)
		for range 40 {
			broken := append([]byte(nil), kernel[:len(kernel)-c.IntN(2)*c.IntN(len(kernel))]...)
			broken[c.IntN(len(broken))] = byte(pick(c.generator, c.IntN(4), c.IntN(256)))
			if _, err := s.SolveStored(broken); errors.Is(err, errCorrupt) {
				refused++
			}
		}
	})
	if refused < 1000 {
		t.Errorf("only %d were refused", refused)
	}
}

package text

import (
	"errors"
	"flag"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/editbeam/editbeam/kernels"
	"github.com/editbeam/editbeam/kernels/costs"
	"github.com/editbeam/editbeam/kernels/internal/align"
	"github.com/editbeam/editbeam/kernels/internal/hostile"
	"github.com/editbeam/editbeam/kernels/internal/simd"
	"github.com/editbeam/editbeam/kernels/internal/weights"
	"github.com/editbeam/editbeam/tests/oracle"
)

var effort = flag.Float64("effort", 1, "multiplies the number of random pairs")

var firstSeed = flag.Int("seed", 0, "the first seed of the random pairs")

// maxDistance is just below the documented limit of 2^53 millionths.
const maxDistance = 9.007e9

// checker compares every way to score a pair with the full table, and adds up
// the paths that they took.
type checker struct {
	t     *testing.T
	taken map[string]int
}

func newChecker(t *testing.T) *checker {
	t.Cleanup(func() { align.SetEager(false) })
	return &checker{t, map[string]int{}}
}

func (c *checker) count(p align.Paths) {
	v := reflect.ValueOf(p)
	for i := range v.NumField() {
		c.taken[v.Type().Field(i).Name] += int(v.Field(i).Int())
	}
}

func (c *checker) require(paths ...string) {
	c.t.Helper()
	c.t.Log(c.taken)
	for _, path := range paths {
		if c.taken[path] == 0 && !testing.Short() {
			c.t.Errorf("the path %s was never taken: %v", path, c.taken)
		}
	}
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func (c *checker) check(g *hostile.Generator, seed int, table *costs.Table, x, y []string) {
	plain := oracle.NewStringCosts(table, oracle.CodePoints)
	want := plain.Distance(x, y)
	left, right := strings.Join(x, ""), strings.Join(y, "")
	bounds := []*float64{nil, new(float64(g.IntN(40)))}
	if want < maxDistance/4 {
		bounds = append(bounds, &want, new(max(0, want-1e-6)), new(want*hostile.Pick(g, 0.5, 1.5, 4)))
	}

	var script []kernels.Edit
	for _, bound := range bounds {
		o := Options{Costs: table, MaxDistance: bound}
		var how string
		fail := func(format string, args ...any) {
			c.t.Fatalf("seed %d, %s: %s\nleft  %s\nright %s\ncosts %+v", seed, how, fmt.Sprintf(format, args...), left, right, table)
		}
		verify := func(got kernels.Result, err error) {
			// Only a distance past the limit may be refused, or none at all where one could be.
			if errors.Is(err, ErrLimit) && want > maxDistance && (bound == nil || *bound > maxDistance) {
				return
			}
			within := !math.IsInf(want, 1) && (bound == nil || math.Round(want*1e6) <= math.Round(*bound*1e6))
			if err != nil || got.Within != within || within && got.Distance != want || got.LeftSize != len(x) || got.RightSize != len(y) {
				fail("got %+v, %v; want %v", got, err, want)
			}
			if similarity := max(0, 1-want/plain.Scale(x, y)); within && want > 0 && math.Abs(got.Similarity-similarity) > 1e-12 {
				fail("similarity %v, want %v", got.Similarity, similarity)
			}
			if !within || !o.Edits {
				return
			}
			if cost, err := plain.Replay(x, y, got.Edits, oracle.CodePoints); err != nil || cost != want {
				fail("script %v costs %v, %v; want %v", got.Edits, cost, err, want)
			}
			if script == nil {
				script = got.Edits
			} else if !slices.Equal(script, got.Edits) {
				fail("script %v, but earlier %v", got.Edits, script)
			}
		}
		for level := range simd.Levels {
			o.Edits, o.NoKernel = g.IntN(2) == 0, g.IntN(3) == 0
			s := must(NewScorer(o))
			eager := g.IntN(2) == 0
			align.SetEager(eager)
			how = fmt.Sprintf("%v, bound %v, edits %v, no kernel %v, eager %v", level, reflect.Indirect(reflect.ValueOf(bound)), o.Edits, o.NoKernel, eager)
			c.taken["Trials"]++
			direct, err := s.Score(left, right)
			verify(direct, err)
			c.count(s.texts.aligner.Taken)
			switch g.IntN(3) {
			case 0:
				how += ", in two stages"
				staged, err := must(NewScorer(o)).Solve(must(s.Kernelize(nil, []byte(left), []byte(right))))
				if verify(staged, err); err == nil && staged.KernelSize != direct.KernelSize {
					fail("kernel size %d, but %d in one stage", staged.KernelSize, direct.KernelSize)
				}
			case 1:
				if edits, ratio, err := s.Needs(); err == nil {
					how += ", stored"
					c.taken["Stored"]++
					r := must(NewReducer(Options{}, min(edits+hostile.Pick(g, 0, 0, 7), weights.MaxStoredEdits), hostile.Pick(g, ratio, ratio, 0)))
					verify(s.SolveStored(must(r.Reduce(nil, []byte(left), []byte(right)))))
				}
			}
		}
	}
}

// run checks random pairs, which draw makes for each table.
func (c *checker) run(pairs, size int, table func(*hostile.Generator) *costs.Table, draw func(*hostile.Generator, int, *costs.Table) (x, y []string)) {
	if testing.Short() {
		pairs /= 4
	}
	for seed := *firstSeed; seed < *firstSeed+int(float64(pairs)**effort); seed++ {
		g := hostile.New(uint64(seed + size<<32))
		t := table(g)
		x, y := draw(g, size, t)
		c.check(g, seed, t, x, y)
	}
}

var (
	similar, noisy = (*hostile.Generator).Pair, (*hostile.Generator).NoisyPair

	unitCosts = func(*hostile.Generator) *costs.Table { return nil }
	anyCosts  = func(g *hostile.Generator) *costs.Table { return g.Table(false) }
	affine    = func(g *hostile.Generator) *costs.Table { return g.AffineTable(g.IntN(3) == 0) }
	anyRules  = func(g *hostile.Generator) *costs.Table { return g.Table(true) }
)

func TestUnitCosts(t *testing.T) {
	c := newChecker(t)
	c.run(400, 70, unitCosts, similar)
	c.run(300, 400, unitCosts, similar)
	c.run(25, 1800, unitCosts, similar)
	c.require("Word", "Few", "WaveScript", "BitScript", "Wavefront", "Stripes", "Settled", "Cut", "Periodic", "Stored")
}

func TestAnyCosts(t *testing.T) {
	c := newChecker(t)
	c.run(800, 70, anyCosts, similar)
	c.run(600, 400, anyCosts, similar)
	c.run(25, 1800, anyCosts, similar)
	c.require("Small", "Band16", "Band32", "Band64", "Excess", "Block", "Lookup", "Coast", "Rebase", "Refill", "Thin", "Settled", "Greedy", "Cut", "Recut", "Periodic", "Stored")
}

func TestRulesOfSeveralSymbols(t *testing.T) {
	c := newChecker(t)
	c.run(1500, 60, anyRules, similar)
	c.run(300, 300, anyRules, similar)
	c.require("CellTable", "RuleBand", "Coast", "Heavy", "Rebase", "Checkpoint", "Refill", "Thin", "Cut", "Recut", "Periodic", "Stored")
}

func TestAffineGaps(t *testing.T) {
	c := newChecker(t)
	c.run(1200, 60, affine, similar)
	c.run(400, 300, affine, similar)
	c.run(10, 1500, affine, similar)
	c.require("Band16", "Band32", "Band64", "Excess", "CellTable", "RuleBand", "Rebase", "Refill", "Thin", "Settled", "Cut", "Periodic")
}

func TestNoisyPairs(t *testing.T) {
	for name, table := range map[string]func(*hostile.Generator) *costs.Table{"unit": unitCosts, "any": anyCosts, "rules": anyRules, "affine": affine} {
		t.Run(name, func(t *testing.T) {
			c := newChecker(t)
			c.run(150, 150, table, noisy)
			c.run(60, 500, table, noisy)
			c.run(4, 2000, table, noisy)
			c.require("Chain", "ChainCut", "Hit", "Strip", "Greedy")
		})
	}
}

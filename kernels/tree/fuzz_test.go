package tree

import (
	"testing"

	"github.com/editbeam/editbeam/kernels/costs"
	"github.com/editbeam/editbeam/tests/oracle"
)

// A damaged kernel may give an error or any result, but no panic.
func FuzzKernel(f *testing.F) {
	table := &costs.Table{Insert: 1, Delete: 1, Substitute: 1, Rules: []costs.Rule{{From: []string{"a"}, Cost: 2}}}
	scorer, _ := NewScorer(Options{Costs: table, Edits: true, MaxDistance: new(6.0)})
	reducer, _ := NewReducer(Options{}, 6, 0)
	for seed := range uint64(8) {
		g := newGenerator(seed)
		trees := g.bushy(10 * int(seed))
		left, right := oracle.FlatForest(trees), oracle.FlatForest(g.mutate(clone(trees), 2))
		stored, _ := reducer.Reduce(nil, left, right)
		passing, _ := scorer.Kernelize(nil, left, right)
		f.Add(stored)
		f.Add(passing)
	}
	f.Fuzz(func(t *testing.T, kernel []byte) {
		_, _ = scorer.Solve(kernel)
		reducer.Sizes(kernel)
		if got, err := scorer.SolveStored(kernel); err == nil && got.Distance > 6 {
			t.Errorf("got %+v past the bound", got)
		}
	})
}

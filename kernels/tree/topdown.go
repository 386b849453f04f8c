package tree

import (
	"github.com/editbeam/editbeam/kernels"
	"github.com/editbeam/editbeam/kernels/internal/nodecost"
	"github.com/editbeam/editbeam/kernels/internal/ted"
	"github.com/editbeam/editbeam/kernels/internal/topdown"
)

// solveTopDown is [ted.Solver.Solve] for the 1-degree distance.
func (s *Scorer) solveTopDown(x, y ted.Coded, tariffs []nodecost.Tariff, bound int64, script *[]ted.Edit) (int64, error) {
	solver := topdown.Solver{Costs: s.costs, Prices: s.solver.Prices, WorkLimit: s.options.WorkLimit}
	solver.Begin()
	left, right := topdown.Coded(x.Symbols, x.Sizes, tariffs), topdown.Coded(y.Symbols, y.Sizes, tariffs)
	distance, err := solver.Distance(left, right, bound)
	if err != nil || script == nil || distance > bound {
		return distance, err
	}
	for _, step := range solver.Script(left, right, distance) {
		e := ted.Edit{Left: int32(step.X), Right: int32(step.Y)}
		switch step.Op {
		case kernels.Insert:
			e.Left = -1
		case kernels.Delete:
			e.Right = -1
		}
		*script = append(*script, e)
	}
	return distance, nil
}

package weights

import (
	"sync"

	"github.com/editbeam/editbeam/kernels/internal/align"
)

// Strings is a table by class of symbol. Each symbol that a rule names has a
// class of its own, and all others are of class 0.
type Strings struct {
	ClassOf map[string]int32

	// Del and Ins are by class. Substituting a symbol by a different one costs
	// Sub, unless Subs lists their classes.
	Del, Ins []int64
	Sub      int64
	Subs     map[[2]int32]int64

	// Rewrites are the rules of several symbols, without the forbidden ones.
	Rewrites []align.Rule
	// Transpose is the cost of swapping two different neighbours, or Inf. It
	// does not apply to the pairs in OwnSwap, whose swap has a rule.
	Transpose int64
	OwnSwap   map[[2]int32]bool
	// GapOpen is paid once for each run of insertions or of deletions.
	GapOpen int64

	align func() *align.Costs // made on the first call
}

// Strings arranges the table for string algorithms. All callers share the result,
// so it must not be changed.
func (w *Table) Strings() *Strings { return w.strings() }

func (w *Table) newStrings() *Strings {
	s := &Strings{
		ClassOf: map[string]int32{}, Del: []int64{w.Delete}, Ins: []int64{w.Insert},
		Sub: w.Substitute, Subs: map[[2]int32]int64{}, Transpose: w.Transpose, GapOpen: w.GapOpen, OwnSwap: map[[2]int32]bool{},
	}
	s.align = sync.OnceValue(s.newAlign)
	classes := func(side []string) []int32 {
		all := make([]int32, len(side))
		for i, symbol := range side {
			if s.ClassOf[symbol] == 0 {
				s.ClassOf[symbol] = int32(len(s.Del))
				s.Del, s.Ins = append(s.Del, w.Delete), append(s.Ins, w.Insert)
			}
			all[i] = s.ClassOf[symbol]
		}
		return all
	}
	for _, r := range w.Rules {
		switch from, to := classes(r.From), classes(r.To); {
		case !r.Single():
			if len(from) == 2 && len(to) == 2 && from[0] == to[1] && from[1] == to[0] {
				s.OwnSwap[[2]int32(from)] = true
			}
			if r.Cost < Inf {
				s.Rewrites = append(s.Rewrites, align.Rule{From: from, To: to, Cost: r.Cost})
			}
		case len(from) == 0:
			s.Ins[to[0]] = r.Cost
		case len(to) == 0:
			s.Del[from[0]] = r.Cost
		default:
			s.Subs[[2]int32{from[0], to[0]}] = r.Cost
		}
	}
	return s
}

// Align returns the costs as the aligner takes them.
func (s *Strings) Align() *align.Costs { return s.align() }

func (s *Strings) newAlign() *align.Costs {
	return align.NewCosts(s.Del, s.Ins, s.Sub, s.Subs).WithRewrites(s.Rewrites, s.Transpose, s.OwnSwap).WithGapOpen(s.GapOpen)
}

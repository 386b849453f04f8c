// Package weights turns a cost table into integers. Costs are counted in ticks,
// the largest amount of which all of them are multiples, so that tables like
// "every edit costs 0.5" take the unit-cost paths and vector lanes stay narrow.
package weights

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/editbeam/editbeam/kernels/costs"
	"github.com/editbeam/editbeam/kernels/internal/micro"
	"github.com/editbeam/editbeam/kernels/internal/symbols"
)

// Inf is the cost of a forbidden edit. A few of it can be added without overflow.
const Inf = 1 << 60

// Table is a cost table in ticks, for one way of splitting text into symbols.
// It does not change once made.
type Table struct {
	Insert, Delete, Substitute int64
	Transpose                  int64 // Inf if the table has none

	// GapOpen is paid once for each run of insertions or of deletions. It is
	// finite, and 0 unless the table is from [CompileAffine].
	GapOpen int64

	// Rules holds each rule once, with the reverses that Symmetric adds, and
	// without those that change nothing.
	Rules []Rule

	// Classes is set by [CompileTree] only. Defaults are filled in.
	Classes map[string]Class

	// A tick is grain/parts millionths.
	grain, parts int64

	strings func() *Strings // made on the first call
}

// Rule turns the symbols From into the symbols To.
type Rule struct {
	From, To []string
	Cost     int64
	// Typed is the rule as it was written, for messages.
	Typed costs.Rule
}

// Single reports whether r inserts, deletes or substitutes one symbol.
func (r Rule) Single() bool { return len(r.From) <= 1 && len(r.To) <= 1 }

// Class holds the costs of one kind of tree node.
type Class struct {
	Insert, Delete, Substitute int64

	// Graded says that a substitution costs a fraction of Substitute. A tick of
	// such a table is one millionth.
	Graded bool
}

// Compile checks t, where nil means unit costs, and converts it for text. split
// gives the symbols of one side of a rule. It refuses a table with gap_open.
func Compile(t *costs.Table, split func(side []string) []string) (*Table, error) {
	if t != nil && t.GapOpen != 0 {
		return nil, errors.New("gap_open is only for scoring pairs of texts, each symbol edited once; take it out of the cost table for this job")
	}
	return CompileAffine(t, split)
}

// CompileAffine is [Compile] for a caller that charges [Table.GapOpen].
func CompileAffine(t *costs.Table, split func(side []string) []string) (*Table, error) {
	return compileShared(t, split, false)
}

// CompileTree is [Compile] for trees, which have classes too.
func CompileTree(t *costs.Table, split func(side []string) []string) (*Table, error) {
	if t != nil && t.GapOpen != 0 {
		return nil, errors.New("gap_open prices runs of symbols in a text, and does not apply to trees")
	}
	return compileShared(t, split, true)
}

func compile(t *costs.Table, split func(side []string) []string, classes bool) (*Table, error) {
	if t == nil {
		t = costs.Unit()
	} else if err := t.Check(); err != nil {
		return nil, err
	}
	w := &Table{
		Insert: millionths(&t.Insert, 0), Delete: millionths(&t.Delete, 0), Substitute: millionths(&t.Substitute, 0),
		Transpose: millionths(t.Transpose, Inf), GapOpen: millionths(&t.GapOpen, 0),
	}
	w.strings = sync.OnceValue(w.newStrings)
	var err error
	if w.Rules, err = compileRules(t, split); err != nil {
		return nil, err
	}
	if classes {
		w.Classes = map[string]Class{}
		for name, c := range t.Classes {
			w.Classes[name] = Class{millionths(c.Insert, w.Insert), millionths(c.Delete, w.Delete), millionths(c.Substitute, w.Substitute), c.Graded}
			if c.Graded {
				w.grain = 1
			}
		}
	}

	dearest := int64(0)
	w.update(func(cost int64) int64 {
		w.grain, dearest = gcd(w.grain, cost), max(dearest, cost)
		return cost
	})
	if w.grain == 0 {
		w.grain = micro.One
	}
	w.parts = w.fineness(dearest / w.grain)
	w.update(func(cost int64) int64 { return cost / w.grain * w.parts })
	return w, nil
}

func compileRules(t *costs.Table, split func(side []string) []string) ([]Rule, error) {
	rules, listed, named := make([]Rule, 0, len(t.Rules)), make(map[string]int, len(t.Rules)), 0
	var key []byte
	for _, typed := range t.Rules {
		r := Rule{From: split(typed.From), To: split(typed.To), Cost: millionths(&typed.Cost, 0), Typed: typed}
		if named += len(r.From) + len(r.To); named > maxSymbols {
			return nil, errManySymbols
		}
		if slices.Equal(r.From, r.To) {
			continue
		}
		key = symbols.AppendKey(key[:0], r.From, r.To)
		if first, ok := listed[string(key)]; !ok {
			listed[string(key)], rules = len(rules), append(rules, r)
		} else if other := rules[first]; other.Cost != r.Cost {
			return nil, fmt.Errorf("%v costs %v and %v costs %v, but they name the same symbols once case or normal form is ignored",
				typed, typed.Cost, other.Typed, other.Typed.Cost)
		}
	}
	if t.Symmetric {
		rules = slices.Grow(rules, len(rules))
		for _, r := range rules {
			key = symbols.AppendKey(key[:0], r.To, r.From)
			if _, ok := listed[string(key)]; !ok {
				r.From, r.To, r.Typed.From, r.Typed.To = r.To, r.From, r.Typed.To, r.Typed.From
				rules = append(rules, r)
			}
		}
	}
	return rules, nil
}

// fineness returns into how many ticks to split the grain. Bounds share a
// rule's cost out among its symbols in whole ticks, and should lose little.
func (w *Table) fineness(dearest int64) int64 {
	parts := int64(1)
	need := func(cost int64, length int) {
		if n := int64(length); cost < Inf && cost/w.grain%n != 0 {
			parts = max(parts, min(n, (4*n+cost/w.grain-1)/(cost/w.grain)))
		}
	}
	need(w.Transpose, 2)
	for _, r := range w.Rules {
		need(r.Cost, max(len(r.From), len(r.To)))
	}
	// A tick below a millionth would lower the limit on distances.
	return max(1, min(parts, w.grain, maxMillionths/(dearest+1)))
}

// update replaces each finite cost.
func (w *Table) update(f func(cost int64) int64) {
	each := func(all ...*int64) {
		for _, cost := range all {
			if *cost < Inf {
				*cost = f(*cost)
			}
		}
	}
	each(&w.Insert, &w.Delete, &w.Substitute, &w.Transpose, &w.GapOpen)
	for i := range w.Rules {
		each(&w.Rules[i].Cost)
	}
	for name, c := range w.Classes {
		each(&c.Insert, &c.Delete, &c.Substitute)
		w.Classes[name] = c
	}
}

func millionths(cost *float64, otherwise int64) int64 {
	switch {
	case cost == nil:
		return otherwise
	case math.IsInf(*cost, 1):
		return Inf
	}
	return micro.Round(*cost)
}

func gcd(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}

// Float returns the decimal value of a cost or a distance.
func (w *Table) Float(ticks int64) float64 {
	if ticks >= Inf {
		return math.Inf(1)
	}
	if w.parts == 1 {
		return micro.Float(ticks * w.grain)
	}
	return micro.Float(ticks/w.parts*w.grain + ticks%w.parts*w.grain/w.parts)
}

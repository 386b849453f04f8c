// Package nodecost prices the edits of tree nodes, in ticks.
package nodecost

import (
	"bytes"
	"errors"
	"fmt"
	"slices"

	"github.com/editbeam/editbeam/kernels/costs"
	"github.com/editbeam/editbeam/kernels/forest"
	"github.com/editbeam/editbeam/kernels/internal/weights"
)

// Inf is the cost of a forbidden edit. A few of it can be added without overflow.
const Inf = weights.Inf

// Tariff stands for all nodes whose edits cost the same: those of one kind
// whose label no rule names, or those of one kind with one named label.
type Tariff int32

// kinds is a power of two above the number of kinds of node. A tariff is
// n*kinds + kind, where n is 0 for a label that no rule names, and otherwise the
// number, from 1, of the label among those that rules do name.
const kinds = 16

// Costs is a cost table for trees. It does not change once made.
type Costs struct {
	// Ticks converts bounds and distances.
	Ticks *weights.Table

	// MinDelete, MinInsert and MinEdit are the cheapest edits of any node.
	MinDelete, MinInsert, MinEdit int64
	// MaxEdit is the dearest edit, which may be Inf, and MaxFinite the dearest
	// that is allowed.
	MaxEdit, MaxFinite int64

	// GradedClass names a class that is graded, if any is. MinEdit is then 0.
	GradedClass string

	names    map[string]Tariff
	longest  int // of the names
	del, ins []int64
	byKinds  [kinds][kinds]int64
	graded   [kinds][kinds]bool
	byNames  map[[2]Tariff]int64
}

// New checks and converts t, where nil means unit costs. If fold is not nil,
// labels are compared in the form that it gives, and so are those in rules. It
// refuses a graded class.
func New(t *costs.Table, fold func(string) string) (*Costs, error) {
	c, err := NewGraded(t, fold)
	if err == nil && c.GradedClass != "" {
		return nil, fmt.Errorf("%s.graded is only for scoring pairs of trees; take it out of the cost table for this job", c.GradedClass)
	}
	return c, err
}

// NewGraded is [New] for a caller that prices graded classes through [Graded].
func NewGraded(t *costs.Table, fold func(string) string) (*Costs, error) {
	if t != nil && t.Transpose != nil {
		return nil, errors.New("transpose swaps neighbours in a text, and does not apply to trees")
	}
	w, err := weights.CompileTree(t, func(side []string) []string {
		if fold == nil {
			return side
		}
		folded := make([]string, len(side))
		for i, label := range side {
			folded[i] = fold(label)
		}
		return folded
	})
	if err != nil {
		return nil, err
	}
	c := &Costs{Ticks: w, names: map[string]Tariff{}, byNames: map[[2]Tariff]int64{}}
	c.MinDelete, c.MinInsert, c.MinEdit, c.MaxEdit = w.Delete, w.Insert, w.Substitute, w.Substitute
	c.setClasses()
	for _, r := range w.Rules {
		if !r.Single() {
			return nil, fmt.Errorf("%v has several labels on a side, but an edit of a tree changes one node", r.Typed)
		}
		c.setRule(r)
	}
	for tariff := range c.del {
		c.MinDelete, c.MinInsert = min(c.MinDelete, c.del[tariff]), min(c.MinInsert, c.ins[tariff])
		c.see(c.del[tariff])
		c.see(c.ins[tariff])
	}
	return c, nil
}

func (c *Costs) see(cost int64) {
	c.MinEdit, c.MaxEdit = min(c.MinEdit, cost), max(c.MaxEdit, cost)
	if cost < Inf {
		c.MaxFinite = max(c.MaxFinite, cost)
	}
}

func (c *Costs) setClasses() {
	w := c.Ticks
	c.del, c.ins = slices.Repeat([]int64{w.Delete}, kinds), slices.Repeat([]int64{w.Insert}, kinds)
	for from := range forest.Text + 1 {
		class, listed := w.Classes[from.Class()]
		if !listed {
			class = weights.Class{Insert: w.Insert, Delete: w.Delete, Substitute: w.Substitute}
		}
		c.del[from], c.ins[from] = class.Delete, class.Insert
		c.see(class.Substitute)
		if class.Graded {
			c.GradedClass, c.MinEdit = from.Class(), 0
		}
		for to := range forest.Text + 1 {
			if c.byKinds[from][to] = w.Substitute; from.Class() == to.Class() {
				c.byKinds[from][to], c.graded[from][to] = class.Substitute, class.Graded
			}
		}
	}
}

func (c *Costs) setRule(r weights.Rule) {
	fill := func(costs []int64) {
		for kind := range kinds {
			costs[kind] = r.Cost
		}
	}
	switch from, to := c.name(r.From), c.name(r.To); {
	case from == 0:
		fill(c.ins[to:])
	case to == 0:
		fill(c.del[from:])
	default:
		c.byNames[[2]Tariff{from, to}] = r.Cost
		c.see(r.Cost)
	}
}

// name returns the first tariff of the label on one side of a rule, or 0 if
// that side is empty.
func (c *Costs) name(side []string) Tariff {
	if len(side) == 0 {
		return 0
	}
	if c.names[side[0]] == 0 {
		c.names[side[0]], c.longest = Tariff(len(c.del)), max(c.longest, len(side[0]))
		c.del, c.ins = append(c.del, c.del[:kinds]...), append(c.ins, c.ins[:kinds]...)
	}
	return c.names[side[0]]
}

// ByLabel reports whether any rule names a label. If not, the tariff of a node
// is its kind.
func (c *Costs) ByLabel() bool { return len(c.names) > 0 }

// GapLabels returns the labels whose insertion or deletion has a rule.
func (c *Costs) GapLabels() (labels []string) {
	for _, r := range c.Ticks.Rules {
		if len(r.From)+len(r.To) == 1 {
			labels = append(append(labels, r.From...), r.To...)
		}
	}
	return labels
}

// Tariff returns the tariff of a node.
func (c *Costs) Tariff(kind forest.Kind, label []byte) Tariff {
	if len(c.names) == 0 || len(label) > c.longest {
		return Tariff(kind)
	}
	return c.names[string(label)] + Tariff(kind)
}

// Delete returns the cost of deleting a node.
func (c *Costs) Delete(t Tariff) int64 { return c.del[t] }

// Insert returns the cost of inserting a node.
func (c *Costs) Insert(t Tariff) int64 { return c.ins[t] }

// Substitute returns the cost of relabelling a node as one that it does not match.
// In a graded class, that is the most it can cost.
func (c *Costs) Substitute(from, to Tariff) int64 {
	if cost, ok := c.byRule(from, to); ok {
		return cost
	}
	return c.byKinds[from&(kinds-1)][to&(kinds-1)]
}

// byRule returns the cost of a substitution that a rule names.
func (c *Costs) byRule(from, to Tariff) (cost int64, ok bool) {
	if from >= kinds && to >= kinds {
		cost, ok = c.byNames[[2]Tariff{from &^ (kinds - 1), to &^ (kinds - 1)}]
	}
	return cost, ok
}

// Match reports whether node v of f and node w of g have the same kind and label.
func Match(f *forest.Forest, v int, g *forest.Forest, w int) bool {
	return f.Kind(v) == g.Kind(w) && bytes.Equal(f.Label(v), g.Label(w))
}

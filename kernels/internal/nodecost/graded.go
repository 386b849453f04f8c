package nodecost

import (
	"github.com/editbeam/editbeam/kernels/forest"
	"github.com/editbeam/editbeam/kernels/internal/graded"
)

// Prices gives the costs of one pair's nodes by their symbols, for costs that
// depend on the labels themselves. Nodes that match have the same symbol.
type Prices interface {
	Delete(symbol int32) int64
	Insert(symbol int32) int64
	// Relabel returns the cost between two different symbols. If that is at least
	// enough, it may save work and return any number that is.
	Relabel(from, to int32, enough int64) int64
}

// LeastRelabel returns a function that gives a lower bound on turning a label of
// this kind into another label of its class, or the other into it.
func (c *Costs) LeastRelabel(kind forest.Kind) func(label []byte) int64 {
	byRule, byClass := int64(Inf), c.byKinds[kind][kind]
	for _, cost := range c.byNames {
		byRule = min(byRule, cost)
	}
	return func(label []byte) int64 {
		if c.graded[kind][kind] { // the nearest label is one symbol longer
			return min(byRule, byClass/int64(len(label)+1))
		}
		return min(byRule, byClass)
	}
}

// Graded is the [Prices] of a cost table. Use them within Labels.Run.
type Graded struct {
	Costs  *Costs
	Labels graded.Labels

	tariffs []Tariff // by symbol
}

// Reset starts the next pair.
func (g *Graded) Reset() {
	g.Labels.Reset()
	g.tariffs = g.tariffs[:0]
}

// Add describes the next symbol.
func (g *Graded) Add(kind forest.Kind, tariff Tariff, label string) {
	if !g.Costs.graded[kind][kind] {
		label = "" // it is never measured
	}
	g.Labels.AddText(label)
	g.tariffs = append(g.tariffs, tariff)
}

// Delete returns the cost of deleting a node.
func (g *Graded) Delete(symbol int32) int64 { return g.Costs.Delete(g.tariffs[symbol]) }

// Insert returns the cost of inserting a node.
func (g *Graded) Insert(symbol int32) int64 { return g.Costs.Insert(g.tariffs[symbol]) }

// Relabel takes the cost of a rule as it is, and grades that of a class.
func (g *Graded) Relabel(from, to int32, enough int64) int64 {
	c, a, b := g.Costs, g.tariffs[from], g.tariffs[to]
	if cost, ok := c.byRule(a, b); ok {
		return cost
	}
	a, b = a&(kinds-1), b&(kinds-1)
	if c.graded[a][b] {
		return g.Labels.Share(c.byKinds[a][b], from, to, enough)
	}
	return c.byKinds[a][b]
}

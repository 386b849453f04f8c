package align

import "github.com/editbeam/editbeam/kernels/internal/ticks"

// Trims reports whether a pair's distance and scale follow from its lengths and
// from what lies between its common prefix and suffix.
func (c *Costs) Trims() bool { return c.flatGaps && !c.Affine() }

// ScaleByLength is [Scale] for strings of lengths n and m, if [Costs.Trims].
func (c *Costs) ScaleByLength(n, m int) ticks.Sum {
	return ticks.Max(ticks.Of(n, c.maxDel), ticks.Of(m, c.maxIns))
}

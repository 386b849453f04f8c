package search

import (
	"slices"

	"github.com/editbeam/editbeam/kernels"
	"github.com/editbeam/editbeam/kernels/internal/align"
	"github.com/editbeam/editbeam/kernels/internal/check"
	"github.com/editbeam/editbeam/kernels/internal/weights"
)

var ops = [...]kernels.Op{
	align.Insert: kernels.Insert, align.Delete: kernels.Delete, align.Substitute: kernels.Substitute, align.Rewrite: kernels.Rewrite,
}

// edits returns the script from a candidate's pattern to its text. The symbols
// that share one code do no harm, since none of them is in the pattern.
func (m *Matcher) edits(c candidate, offset int) (edits []kernels.Edit, err error) {
	m.load(c.pattern)
	m.pattern = m.pattern[:0]
	for _, row := range m.scratch.rows[1:] {
		m.pattern = append(m.pattern, row.code)
	}
	a, x := &m.aligner, slices.Clip(m.pattern)
	m.text = m.buffer.appendCodes(m.text[:0], c.start, c.end)
	a.Begin()
	if m.steps, err = align.Script(a, m.steps[:0], x, m.text, c.cost); err != nil {
		return nil, err
	}
	var from, to []string
	var total int64
	for _, step := range m.steps {
		left, right := a.Costs.Extent(step)
		from, to = from[:0], to[:0]
		for _, code := range x[step.X:][:left] {
			from = append(from, m.codes.names[code])
		}
		for k := range right {
			to = append(to, m.buffer.name(c.start+step.Y+k))
		}
		cost := align.Cost(a, x, m.text, step)
		total = min(total+cost, weights.Inf)
		edits = append(edits, kernels.Edit{
			Op: ops[step.Op], LeftPos: step.X, RightPos: offset + c.start + step.Y,
			From: m.splitter.Join(from), To: m.splitter.Join(to), Cost: m.weights.Float(cost),
		})
	}
	if total != c.cost {
		return nil, check.Failed("they cost %v, and the distance is %v", m.weights.Float(total), m.weights.Float(c.cost))
	}
	return edits, nil
}

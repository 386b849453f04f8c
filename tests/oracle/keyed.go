package oracle

import (
	"slices"

	"github.com/editbeam/editbeam/kernels/costs"
	"github.com/editbeam/editbeam/kernels/forest"
)

// Keyed returns the keyed distance of two JSON values without repeated keys, by
// plain recursion, or +Inf if the costs forbid every way.
func Keyed(t *costs.Table, x, y *TreeNode) float64 { return fromMillionths(keyed(t, x, y)) }

func keyed(t *costs.Table, x, y *TreeNode) int64 {
	remove := func(n *TreeNode) int64 {
		return wholeTree(n, func(n *TreeNode) int64 { return NodeEditCost(t, n, nil) })
	}
	add := func(n *TreeNode) int64 {
		return wholeTree(n, func(n *TreeNode) int64 { return NodeEditCost(t, nil, n) })
	}
	paired := int64(forbidden)
	switch {
	case x.Kind.Class() == "value" && y.Kind.Class() == "value":
		paired = NodeEditCost(t, x, y)
	case x.Kind == forest.Object && y.Kind == forest.Object:
		paired = 0
		find := func(object, member *TreeNode) int {
			return slices.IndexFunc(object.Children, func(n *TreeNode) bool { return n.Label == member.Label })
		}
		for _, member := range x.Children {
			cost := remove(member)
			if j := find(y, member); j >= 0 {
				cost = keyed(t, member.Children[0], y.Children[j].Children[0])
			}
			paired = min(forbidden, paired+cost)
		}
		for _, member := range y.Children {
			if find(x, member) < 0 {
				paired = min(forbidden, paired+add(member))
			}
		}
	case x.Kind == forest.Array && y.Kind == forest.Array:
		row := []int64{0}
		for j, item := range y.Children {
			row = append(row, min(forbidden, row[j]+add(item)))
		}
		for _, from := range x.Children {
			next := []int64{min(forbidden, row[0]+remove(from))}
			for j, to := range y.Children {
				next = append(next, min(forbidden, row[j]+keyed(t, from, to), row[j+1]+remove(from), next[j]+add(to)))
			}
			row = next
		}
		paired = row[len(y.Children)]
	}
	return min(forbidden, paired, remove(x)+add(y))
}

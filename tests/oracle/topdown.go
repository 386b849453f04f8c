package oracle

import "github.com/editbeam/editbeam/kernels/costs"

// Selkow returns the 1-degree distance by Selkow's recursion, or +Inf if the costs
// forbid every mapping. Two single trees have their roots mapped to each other;
// other forests are compared as the children of two nodes are.
func Selkow(t *costs.Table, left, right []*TreeNode) float64 {
	if len(left) == 1 && len(right) == 1 {
		return fromMillionths(selkowTrees(t, left[0], right[0]))
	}
	return fromMillionths(selkowForests(t, left, right))
}

func selkowTrees(t *costs.Table, x, y *TreeNode) int64 {
	return min(forbidden, NodeEditCost(t, x, y)+selkowForests(t, x.Children, y.Children))
}

func selkowForests(t *costs.Table, x, y []*TreeNode) int64 {
	d := make([][]int64, len(x)+1)
	for i := range d {
		d[i] = make([]int64, len(y)+1)
		for j := range d[i] {
			if i+j > 0 {
				d[i][j] = forbidden
			}
			if i > 0 {
				d[i][j] = min(d[i][j], d[i-1][j]+wholeTree(x[i-1], func(n *TreeNode) int64 { return NodeEditCost(t, n, nil) }))
			}
			if j > 0 {
				d[i][j] = min(d[i][j], d[i][j-1]+wholeTree(y[j-1], func(n *TreeNode) int64 { return NodeEditCost(t, nil, n) }))
			}
			if i > 0 && j > 0 {
				d[i][j] = min(d[i][j], d[i-1][j-1]+selkowTrees(t, x[i-1], y[j-1]))
			}
		}
	}
	return d[len(x)][len(y)]
}

func wholeTree(n *TreeNode, cost func(*TreeNode) int64) int64 {
	sum := cost(n)
	for _, child := range n.Children {
		sum = min(forbidden, sum+wholeTree(child, cost))
	}
	return sum
}

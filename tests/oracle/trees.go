package oracle

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/editbeam/editbeam/kernels/costs"
	"github.com/editbeam/editbeam/kernels/forest"
)

// TreeNode is a node with pointers to its children.
type TreeNode struct {
	Kind     forest.Kind
	Label    string
	Children []*TreeNode
}

// TreeNodes returns the roots of f.
func TreeNodes(f *forest.Forest) []*TreeNode {
	var trees func(from, to int) []*TreeNode
	trees = func(from, to int) (all []*TreeNode) {
		for v := from; v < to; v += f.Size(v) {
			all = append(all, &TreeNode{f.Kind(v), string(f.Label(v)), trees(v+1, v+f.Size(v))})
		}
		return all
	}
	return trees(0, f.Len())
}

// FlatForest is the reverse of [TreeNodes].
func FlatForest(roots []*TreeNode) *forest.Forest {
	f := new(forest.Forest)
	var add func(nodes []*TreeNode)
	add = func(nodes []*TreeNode) {
		for _, n := range nodes {
			f.Open(n.Kind, []byte(n.Label))
			add(n.Children)
			f.Close()
		}
	}
	add(roots)
	return f
}

// NodeEditCost returns in millionths what t, where nil is unit costs, charges
// for turning one node into another. A nil node makes it an insertion or a deletion.
func NodeEditCost(t *costs.Table, from, to *TreeNode) int64 {
	if t == nil {
		t = costs.Unit()
	}
	if from != nil && to != nil && from.Kind == to.Kind && from.Label == to.Label {
		return 0
	}
	is := func(side []string, n *TreeNode) bool {
		return n == nil && len(side) == 0 || n != nil && len(side) == 1 && side[0] == n.Label
	}
	for _, reverse := range []bool{false, true} {
		for _, r := range t.Rules {
			if reverse {
				r.From, r.To = r.To, r.From
			}
			if (!reverse || t.Symmetric) && is(r.From, from) && is(r.To, to) && !slices.Equal(r.From, r.To) {
				return toMillionths(r.Cost)
			}
		}
	}
	cost, byClass := t.Substitute, (*float64)(nil)
	switch {
	case from == nil:
		cost, byClass = t.Insert, t.Classes[to.Kind.Class()].Insert
	case to == nil:
		cost, byClass = t.Delete, t.Classes[from.Kind.Class()].Delete
	case from.Kind.Class() == to.Kind.Class():
		byClass = t.Classes[from.Kind.Class()].Substitute
	}
	if byClass != nil {
		cost = *byClass
	}
	if from != nil && to != nil && from.Kind.Class() == to.Kind.Class() && t.Classes[from.Kind.Class()].Graded {
		x, y := []rune(from.Label), []rune(to.Label)
		share := big.NewRat(toMillionths(cost), int64(max(len(x), len(y), 1)))
		share.Mul(share, big.NewRat(int64(LabelDistance(x, y)), 1)).Add(share, big.NewRat(1, 2))
		return new(big.Int).Quo(share.Num(), share.Denom()).Int64()
	}
	return toMillionths(cost)
}

// LabelDistance returns the Levenshtein distance by the whole table.
func LabelDistance[S comparable](x, y []S) int {
	row := make([]int, len(y)+1)
	for j := range row {
		row[j] = j
	}
	for i := range x {
		diagonal := row[0]
		row[0]++
		for j := range y {
			if x[i] != y[j] {
				diagonal++
			}
			diagonal, row[j+1] = row[j+1], min(diagonal, row[j]+1, row[j+1]+1)
		}
	}
	return row[len(y)]
}

// postorder lists the nodes, the leftmost leaf of each, and the key roots.
func postorder(roots []*TreeNode) (nodes []*TreeNode, leftmost, keyRoots []int) {
	var visit func(n *TreeNode, key bool)
	visit = func(n *TreeNode, key bool) {
		first := len(nodes)
		for i, child := range n.Children {
			visit(child, i > 0)
		}
		if key {
			keyRoots = append(keyRoots, len(nodes))
		}
		nodes, leftmost = append(nodes, n), append(leftmost, first)
	}
	visit(&TreeNode{Children: roots}, true)
	return nodes, leftmost, keyRoots
}

// ZhangShasha returns the tree edit distance in millionths, and whether the
// costs allow any mapping (Zhang and Shasha, 1989).
func ZhangShasha(t *costs.Table, left, right []*TreeNode) (int64, bool) {
	return ZhangShashaBy(func(from, to *TreeNode) int64 { return NodeEditCost(t, from, to) }, left, right)
}

// ZhangShashaBy is [ZhangShasha] under any costs, given as by [NodeEditCost].
func ZhangShashaBy(cost func(from, to *TreeNode) int64, left, right []*TreeNode) (int64, bool) {
	x, leftmostX, keysX := postorder(left)
	y, leftmostY, keysY := postorder(right)
	table := func() [][]int64 {
		rows := make([][]int64, len(x)+1)
		for i := range rows {
			rows[i] = make([]int64, len(y)+1)
		}
		return rows
	}
	del, ins := make([]int64, len(x)), make([]int64, len(y))
	for i := range x {
		del[i] = cost(x[i], nil)
	}
	for j := range y {
		ins[j] = cost(nil, y[j])
	}
	trees, forests := table(), table() // forests[i][j] is for the nodes before i and j
	for _, a := range keysX {
		for _, b := range keysY {
			i0, j0 := leftmostX[a], leftmostY[b]
			forests[i0][j0] = 0
			for j := j0; j <= b; j++ {
				forests[i0][j+1] = min(forests[i0][j]+ins[j], forbidden)
			}
			for i := i0; i <= a; i++ {
				forests[i+1][j0] = min(forests[i][j0]+del[i], forbidden)
				for j := j0; j <= b; j++ {
					best := min(forests[i][j+1]+del[i], forests[i+1][j]+ins[j], forbidden)
					if leftmostX[i] == i0 && leftmostY[j] == j0 {
						best = min(best, forests[i][j]+cost(x[i], y[j]))
						trees[i][j] = best
					} else {
						best = min(best, forests[leftmostX[i]][leftmostY[j]]+trees[i][j])
					}
					forests[i+1][j+1] = best
				}
			}
		}
	}
	// The last table is that of the two added roots; leave them out.
	distance := forests[len(x)-1][len(y)-1]
	return distance, distance < forbidden
}

// TreeEdit is one step of a script. From is nil for an insertion, and To for a
// deletion; their children are not used.
type TreeEdit struct {
	From, To                *TreeNode
	LeftPos, RightPos       int
	Parent, Index, Children int
}

// ReplayTree applies a script to left, and checks that it gives right.
func ReplayTree(left, right *forest.Forest, script []TreeEdit) error {
	top := &TreeNode{Children: TreeNodes(left)}
	nodes := preorder(top)
	deleted := map[*TreeNode]bool{}
	for _, e := range script {
		if e.From == nil {
			continue
		}
		n := nodes[e.LeftPos+1]
		if n.Kind != e.From.Kind || n.Label != e.From.Label || deleted[n] {
			return fmt.Errorf("node %d is %v %q, not %v %q", e.LeftPos, n.Kind, n.Label, e.From.Kind, e.From.Label)
		}
		if deleted[n] = e.To == nil; e.To != nil {
			n.Kind, n.Label = e.To.Kind, e.To.Label
		}
	}
	for _, n := range slices.Backward(nodes) {
		var children []*TreeNode
		for _, child := range n.Children {
			if deleted[child] {
				children = append(children, child.Children...)
			} else {
				children = append(children, child)
			}
		}
		n.Children = children
	}
	for _, e := range script {
		if e.From != nil {
			continue
		}
		parent := preorder(top)[e.Parent+1]
		if e.Index+e.Children > len(parent.Children) {
			return fmt.Errorf("node %d has %d children, too few for %+v", e.Parent, len(parent.Children), e)
		}
		n := &TreeNode{e.To.Kind, e.To.Label, slices.Clone(parent.Children[e.Index:][:e.Children])}
		parent.Children = slices.Replace(parent.Children, e.Index, e.Index+e.Children, n)
		if at := slices.Index(preorder(top), n) - 1; at != e.RightPos {
			return fmt.Errorf("%q was inserted as node %d, not %d", n.Label, at, e.RightPos)
		}
	}
	got := FlatForest(top.Children)
	same := got.String() == right.String()
	for v := 0; same && v < got.Len(); v++ {
		same = got.Kind(v) == right.Kind(v)
	}
	if !same {
		return fmt.Errorf("the script gives %v, not %v", got, right)
	}
	return nil
}

func preorder(top *TreeNode) (all []*TreeNode) {
	var visit func(n *TreeNode)
	visit = func(n *TreeNode) {
		all = append(all, n)
		for _, child := range n.Children {
			visit(child)
		}
	}
	visit(top)
	return all
}

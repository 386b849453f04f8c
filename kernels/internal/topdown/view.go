package topdown

import (
	"github.com/editbeam/editbeam/kernels/forest"
	"github.com/editbeam/editbeam/kernels/internal/nodecost"
	"github.com/editbeam/editbeam/kernels/internal/symbols"
)

// View is a subtree or a whole forest, read only as far as a table needs it. Most
// subtrees of a search are dismissed by their first few nodes.
type View struct {
	forest      *forest.Forest
	first, size int
	costs       *nodecost.Costs
	cleaner     symbols.Splitter
	isTree      bool

	nodes   []node
	ends    []int // of the subtrees that hold the next node
	cleaned []byte
}

type node struct {
	// Two nodes match if these are equal. Those of a forest have a label and their
	// kind as the symbol; those of a kernel have a symbol alone.
	label  string
	symbol int32

	tariff nodecost.Tariff
	depth  int32 // 0 for a root, and -1 for the end of the view
}

// Reset makes v the view of size nodes from first on, which must be whole
// subtrees. Labels are compared as cleaner leaves them.
func (v *View) Reset(f *forest.Forest, first, size int, costs *nodecost.Costs, cleaner symbols.Splitter) {
	*v = View{f, first, size, costs, cleaner, size > 0 && f.Size(first) == size, v.nodes[:0], v.ends[:0], v.cleaned[:0]}
}

// Coded returns the view of a forest whose nodes match where their symbols are
// equal. tariffs holds the tariff of each symbol.
func Coded(symbols, sizes []int32, tariffs []nodecost.Tariff) *View {
	n := len(sizes)
	v := &View{size: n, isTree: n > 0 && int(sizes[0]) == n, nodes: make([]node, 0, n+1)}
	for i, symbol := range symbols {
		v.add(node{symbol: symbol, tariff: tariffs[symbol]}, int(sizes[i]))
	}
	return v
}

// Len returns the number of nodes.
func (v *View) Len() int { return v.size }

// Label returns the label of node i as it is compared, in memory that the view
// or its forest may reuse.
func (v *View) Label(i int) string { return v.node(i).label }

// Tariff returns the tariff of node i.
func (v *View) Tariff(i int) nodecost.Tariff { return v.node(i).tariff }

// Load reads all nodes. From then on, goroutines may share the view.
func (v *View) Load() { v.node(v.size) }

func (v *View) node(i int) *node {
	if i >= len(v.nodes) {
		v.read(i)
	}
	return &v.nodes[i]
}

func (v *View) read(last int) {
	for i := len(v.nodes); i <= last; i++ {
		if i == v.size {
			v.nodes = append(v.nodes, node{depth: -1})
			return
		}
		kind := v.forest.Kind(v.first + i)
		label := v.cleaner.Clean(&v.cleaned, symbols.View(v.forest.Label(v.first+i)))
		v.add(node{label: label, symbol: int32(kind), tariff: v.costs.Tariff(kind, symbols.Bytes(label))}, v.forest.Size(v.first+i))
	}
}

// add appends the next node in preorder, and works out its depth.
func (v *View) add(n node, size int) {
	i := len(v.nodes)
	for len(v.ends) > 0 && v.ends[len(v.ends)-1] == i {
		v.ends = v.ends[:len(v.ends)-1]
	}
	n.depth = int32(len(v.ends))
	v.nodes, v.ends = append(v.nodes, n), append(v.ends, i+size)
}

package join

import (
	"slices"
	"strconv"

	"github.com/editbeam/editbeam/kernels/forest"
	"github.com/editbeam/editbeam/kernels/internal/nodecost"
	"github.com/editbeam/editbeam/kernels/internal/weights"
)

// model lists the edits of a cost table, for texts and trees alike. It speaks of
// classes: sets of symbols that the table does not tell apart.
type model struct {
	table     *weights.Table
	classes   []int32
	del, ins  []int64 // by class
	edits     []edit
	transpose int64
}

// edit turns from into to or, if among is set, any symbol of those classes into
// any other. It costs at least cost.
type edit struct {
	from, to, among []int32
	cost            int64
}

// price is the cost of an edit for each symbol that it changes.
func (e edit) price() float64 { return float64(e.cost) / float64(max(len(e.from), len(e.to), 1)) }

func (m *model) addGapsAndDefault() {
	for _, c := range m.classes {
		m.edits = append(m.edits, edit{from: []int32{c}, cost: m.del[c]}, edit{to: []int32{c}, cost: m.ins[c]})
	}
	m.edits = append(m.edits, edit{among: m.classes, cost: m.table.Substitute})
}

func textModel(table *weights.Table, s *weights.Strings) *model {
	m := &model{table: table, del: s.Del, ins: s.Ins, transpose: s.Transpose}
	for c := range s.Del {
		m.classes = append(m.classes, int32(c))
	}
	m.addGapsAndDefault()
	classes := func(side []string) (all []int32) {
		for _, symbol := range side {
			all = append(all, s.ClassOf[symbol])
		}
		return all
	}
	for _, r := range table.Rules {
		if !r.Single() {
			m.edits = append(m.edits, edit{from: classes(r.From), to: classes(r.To), cost: r.Cost})
		} else if len(r.From) == len(r.To) {
			m.edits = append(m.edits, edit{among: classes(slices.Concat(r.From, r.To)), cost: r.Cost})
		}
	}
	return m
}

// treeModel takes the tariffs of nodes as their classes.
func treeModel(c *nodecost.Costs) *model {
	m := &model{table: c.Ticks, transpose: weights.Inf}
	byName, known := map[string][]int32{}, map[int32]bool{}
	add := func(kind forest.Kind, t nodecost.Tariff) int32 {
		if class := int32(t); !known[class] {
			known[class], m.classes, byName[kind.Class()] = true, append(m.classes, class), append(byName[kind.Class()], class)
		}
		return int32(t)
	}
	for kind := range forest.Text + 1 {
		add(kind, nodecost.Tariff(kind))
	}
	for _, r := range c.Ticks.Rules {
		var among []int32
		for _, label := range slices.Concat(r.From, r.To) {
			for kind := range forest.Text + 1 {
				among = append(among, add(kind, c.Tariff(kind, []byte(label))))
			}
		}
		if len(r.From) == len(r.To) {
			m.edits = append(m.edits, edit{among: among, cost: r.Cost})
		}
	}
	m.del, m.ins = make([]int64, slices.Max(m.classes)+1), make([]int64, slices.Max(m.classes)+1)
	for _, class := range m.classes {
		m.del[class], m.ins[class] = c.Delete(nodecost.Tariff(class)), c.Insert(nodecost.Tariff(class))
	}
	for name, class := range c.Ticks.Classes {
		m.edits = append(m.edits, edit{among: byName[name], cost: class.Substitute})
	}
	m.addGapsAndDefault()
	return m
}

// symmetric reports whether every edit costs as much as its reverse.
func (m *model) symmetric() bool {
	key := func(from, to []string) (k [2]string) {
		for side, symbols := range [2][]string{from, to} {
			for _, s := range symbols {
				k[side] += strconv.Quote(s)
			}
		}
		return k
	}
	costs := make(map[[2]string]int64, len(m.table.Rules))
	for _, r := range m.table.Rules {
		costs[key(r.From, r.To)] = r.Cost
	}
	for k, cost := range costs {
		if reverse, ok := costs[[2]string{k[1], k[0]}]; !ok || reverse != cost {
			return false
		}
	}
	return slices.Equal(m.del, m.ins)
}

// The codes of a class in an image, beside those that several classes share.
const (
	ownCode   = 0 // each of its symbols has a code of its own
	erased    = 1<<32 - 1
	firstCode = 1 << 28 // of those that are shared; own codes are less
)

// blur returns the code of each class, such that no edit of that price or less
// changes an image.
func (m *model) blur(price float64) []uint32 {
	// Sets of classes are merged, and the last stands for no symbol at all.
	nothing := int32(len(m.del))
	parent, touched := make([]int32, nothing+1), make([]bool, nothing+1)
	for c := range parent {
		parent[c] = int32(c)
	}
	find := func(c int32) int32 {
		for parent[c] != c {
			parent[c] = parent[parent[c]]
			c = parent[c]
		}
		return c
	}
	merge := func(a, b int32) {
		touched[a], touched[b] = true, true
		a, b = find(a), find(b)
		parent[min(a, b)] = max(a, b)
	}
	for _, e := range m.edits {
		if e.price() > price {
			continue
		}
		for _, c := range e.among {
			merge(c, e.among[0])
		}
		from, to := trim(e.from, e.to)
		for i, c := range slices.Concat(from, to) {
			if len(from) != len(to) {
				merge(c, nothing)
			} else if i < len(to) {
				merge(c, to[i])
			}
		}
	}
	codes := make([]uint32, nothing)
	for c := range nothing {
		if root := find(c); root == nothing {
			codes[c] = erased
		} else if touched[c] {
			codes[c] = firstCode + uint32(root)
		}
	}
	return codes
}

// trim drops the common prefix and suffix.
func trim(x, y []int32) (_, _ []int32) {
	for len(x) > 0 && len(y) > 0 && x[0] == y[0] {
		x, y = x[1:], y[1:]
	}
	for len(x) > 0 && len(y) > 0 && x[len(x)-1] == y[len(y)-1] {
		x, y = x[:len(x)-1], y[:len(y)-1]
	}
	return x, y
}

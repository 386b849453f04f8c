package tree

import (
	"github.com/editbeam/editbeam/internal/varint"
	"github.com/editbeam/editbeam/kernels/forest"
	"github.com/editbeam/editbeam/kernels/internal/abridge"
)

// site is where a node stands in its forest. A kernel carries the sites of its
// nodes, because stage two no longer has the forests.
type site struct {
	path string
	family
}

// family is a node's parent or -1, its index among its siblings, and the number
// of its children.
type family struct{ parent, index, children int }

// appendSites appends the sites of some nodes, which are in ascending order.
// Each path is written as a change to the one before.
func appendSites(dst []byte, f *forest.Forest, nodes []int, withFamilies bool) []byte {
	var families []family
	if withFamilies {
		families = familiesOf(f, nodes)
	}
	i, last := 0, 0
	for path, shared := range f.FullPaths(nodes) {
		v := nodes[i]
		dst = append(varint.Append(dst, v-last, shared, len(path)-shared), path[shared:]...)
		if withFamilies {
			dst = varint.Append(dst, v-families[i].parent, families[i].index, families[i].children)
		}
		i, last = i+1, v
	}
	return dst
}

func familiesOf(f *forest.Forest, nodes []int) []family {
	type level struct{ parent, end, child, index int }
	families := make([]family, len(nodes))
	levels := []level{{parent: -1, end: f.Len()}}
	for i, v := range nodes {
		for levels[len(levels)-1].end <= v {
			levels = levels[:len(levels)-1]
		}
		for {
			l := &levels[len(levels)-1]
			for l.child+f.Size(l.child) <= v {
				l.child, l.index = l.child+f.Size(l.child), l.index+1
			}
			if l.child == v {
				families[i] = family{parent: l.parent, index: l.index}
				break
			}
			levels = append(levels, level{parent: l.child, end: l.child + f.Size(l.child), child: l.child + 1})
		}
		for child := v + 1; child < v+f.Size(v); child += f.Size(child) {
			families[i].children++
		}
	}
	return families
}

// sites reads what appendSites wrote.
type sites struct {
	varint.Reader
	withFamilies bool
	node         int
	path         []byte
	family
}

// find moves on to node v, which must come after those that were found before.
func (s *sites) find(v int) site {
	for s.OK() {
		s.node += s.Int(forest.MaxNodes)
		s.path = s.path[:s.Int(len(s.path))]
		if s.path = append(s.path, s.Bytes(s.Count())...); s.withFamilies {
			s.family = family{s.node - s.Int(s.node+1), s.Int(forest.MaxNodes), s.Int(forest.MaxNodes)}
		}
		if s.node == v {
			break
		}
	}
	return site{abridge.Path(s.path), s.family}
}

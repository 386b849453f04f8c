package forest

import (
	"bytes"
	"iter"
	"slices"
	"strconv"

	"github.com/editbeam/editbeam/kernels/internal/abridge"
)

// Path returns the way to node v, for a person or a tool to follow.
//
// In JSON it is a JSON Pointer (RFC 6901), which is the same for a key and its
// value. Elsewhere it is an XPath: /a[1]/b[2]/@id, /a[1]/text()[1], or
// /*[1]/*[3] for plain nodes. A name in a namespace is written Q{namespace}name,
// and an attribute shares its path with its value. In a path of more than
// 4,096 bytes, "…" stands for the middle.
func (f *Forest) Path(v int) string {
	return f.Paths([]int{v})[0]
}

// Paths returns the path of each node. If the nodes are in ascending order, it
// takes one pass over the forest in all.
func (f *Forest) Paths(nodes []int) []string {
	paths := make([]string, 0, len(nodes))
	for path := range f.FullPaths(nodes) {
		paths = append(paths, abridge.Path(path))
	}
	return paths
}

// FullPaths is [Forest.Paths] without abridging or copying. It yields each
// path, which is valid until the next, and how many of its first bytes are
// known to be those of the path before.
func (f *Forest) FullPaths(nodes []int) iter.Seq2[[]byte, int] {
	return func(yield func([]byte, int) bool) {
		w := walker{f: f}
		for i, v := range nodes {
			if i == 0 || v < nodes[i-1] {
				w.levels = append(w.levels[:0], level{parent: -1, end: int32(f.Len())})
			}
			if !yield(w.reach(int32(v))) {
				return
			}
		}
	}
}

// walker goes down to one node after another.
type walker struct {
	f      *Forest
	levels []level
	path   []byte
}

// level is a place among the children of a node on the way.
type level struct {
	parent, end int32
	child       int32            // the first child that has not been passed
	passed      int32            // the children before it
	length      int              // of the parent's path
	namesakes   map[string]int32 // the elements among them by label, and the texts under ""
}

func (w *walker) reach(v int32) (path []byte, shared int) {
	f := w.f
	for w.levels[len(w.levels)-1].end <= v {
		w.levels = w.levels[:len(w.levels)-1]
	}
	for shared = w.levels[len(w.levels)-1].length; ; {
		l := &w.levels[len(w.levels)-1]
		for ; l.child+f.sizes[l.child] <= v; l.child += f.sizes[l.child] {
			l.passed++
			if kind := f.kinds[l.child]; kind == Element || kind == Text {
				if l.namesakes == nil {
					l.namesakes = map[string]int32{}
				}
				l.namesakes[string(f.name(l.child))]++
			}
		}
		w.path = f.appendStep(w.path[:l.length], l)
		if l.child == v {
			return w.path, shared
		}
		below := level{parent: l.child, end: l.child + f.sizes[l.child], child: l.child + 1, length: len(w.path)}
		if len(w.levels) == cap(w.levels) {
			w.levels = slices.Grow(w.levels, len(w.levels)) // append would copy a deep path far more often
		}
		w.levels = append(w.levels, below)
	}
}

// name is what XPath counts an element or a text by.
func (f *Forest) name(v int32) []byte {
	if f.kinds[v] == Text {
		return nil
	}
	return f.Label(int(v))
}

func (f *Forest) appendStep(path []byte, l *level) []byte {
	label, index, omitted := f.Label(int(l.child)), l.passed+1, int64(f.Omitted(int(l.child)))
	switch kind := f.kinds[l.child]; {
	case l.parent >= 0 && f.kinds[l.parent] == Array:
		return strconv.AppendInt(append(path, '/'), int64(l.passed)+omitted, 10)
	case kind == Key:
		path = append(path, '/')
		for _, c := range label {
			switch c {
			case '~':
				path = append(path, "~0"...)
			case '/':
				path = append(path, "~1"...)
			default:
				path = append(path, c)
			}
		}
		return path
	case kind == Attribute:
		return appendName(append(path, "/@"...), label)
	case kind == Element:
		path, index = appendName(append(path, '/'), label), l.namesakes[string(label)]+1
	case kind == Text:
		path, index = append(path, "/text()"...), l.namesakes[""]+1
	case kind == Plain:
		path = append(path, "/*"...)
	default:
		return path
	}
	return append(strconv.AppendInt(append(path, '['), int64(index)+omitted, 10), ']')
}

func appendName(path, label []byte) []byte {
	if bytes.HasPrefix(label, []byte("{")) {
		path = append(path, 'Q')
	}
	return append(path, label...)
}

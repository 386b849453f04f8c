// Package forest holds ordered, labelled trees in flat arrays. A node is its
// number in preorder, so no operation recurses on depth.
//
// Package [github.com/editbeam/editbeam/io/syntax] reads forests from JSON,
// XML, HTML and bracket notation.
package forest

import (
	"errors"
	"fmt"
)

// The limits of one forest. They keep positions within 32 bits, and stop a
// small document from expanding, through entities or namespace names, into all
// of memory. Depth has no limit of its own.
const (
	MaxNodes      = 50_000_000
	MaxLabelBytes = 1 << 30
)

// Kind says what a node stood for in its document. Two nodes match when their
// kinds and their labels are equal.
type Kind uint8

// The kinds of node.
const (
	Plain     Kind = iota // of bracket notation
	Object                // labelled {}
	Array                 // labelled []
	Key                   // a member of an object; its only child is the value
	String                // also the value of an attribute
	Number                // labelled by its exact value, as in 1.5 or 1e+40
	Literal               // true, false or null
	Element               // labelled name, or {namespace}name
	Attribute             // labelled like an element; its only child is the value
	Text
)

var kindNames = [...]string{"node", "object", "array", "key", "string", "number", "literal", "element", "attribute", "text"}

// String returns the kind's name in lower case; that of Plain is "node".
func (k Kind) String() string {
	if int(k) >= len(kindNames) {
		return fmt.Sprintf("kind %d", k)
	}
	return kindNames[k]
}

// Class returns the name under which a cost table prices this kind. Strings,
// numbers and literals are all "value"; a Plain node has no class.
func (k Kind) Class() string {
	switch k {
	case Plain:
		return ""
	case String, Number, Literal:
		return "value"
	}
	return k.String()
}

// Forest is a sequence of trees. The zero value is empty, and grows by
// [Forest.Open] and [Forest.Close]. It may be read from many goroutines.
//
// The children of node v are v+1, and after each child c the node c+Size(c),
// up to v+Size(v). The roots follow each other from 0 in the same way.
type Forest struct {
	kinds   []Kind
	sizes   []int32  // while a node is open, the value of open before it
	ends    []uint32 // of each label
	labels  []byte
	omitted []int32 // by node, if the forest was pruned; see [Forest.Omitted]
	open    int32   // the innermost open node plus 1, or 0
	err     error
}

// Len returns the number of nodes.
func (f *Forest) Len() int { return len(f.kinds) }

// Kind returns the kind of node v.
func (f *Forest) Kind(v int) Kind { return f.kinds[v] }

// Size returns the number of nodes in the subtree of v, which must be closed.
func (f *Forest) Size(v int) int { return int(f.sizes[v]) }

// Label returns the label of node v. The caller must not change it.
func (f *Forest) Label(v int) []byte {
	start := uint32(0)
	if v > 0 {
		start = f.ends[v-1]
	}
	return f.labels[start:f.ends[v]:f.ends[v]]
}

// Reset empties the forest and keeps its memory.
func (f *Forest) Reset() {
	*f = Forest{kinds: f.kinds[:0], sizes: f.sizes[:0], ends: f.ends[:0], labels: f.labels[:0], omitted: f.omitted[:0]}
}

// Open adds a node as the last child of the innermost open node, or as the
// last root. It copies the label. A fault is kept for [Forest.Err].
func (f *Forest) Open(kind Kind, label []byte) {
	if f.err != nil || kind > Text || len(f.kinds) == MaxNodes || len(f.labels)+len(label) > MaxLabelBytes {
		f.refuse(kind)
		return
	}
	f.labels = append(f.labels, label...)
	f.kinds = append(f.kinds, kind)
	f.ends = append(f.ends, uint32(len(f.labels)))
	f.sizes = append(f.sizes, f.open)
	f.open = int32(len(f.sizes))
}

func (f *Forest) refuse(kind Kind) {
	switch {
	case f.err != nil:
	case kind > Text:
		f.err = fmt.Errorf("%v is not a kind of node", kind)
	case len(f.kinds) == MaxNodes:
		f.err = fmt.Errorf("a tree can have at most %d million nodes", MaxNodes/1_000_000)
	default:
		f.err = fmt.Errorf("the labels of a tree can take at most %d GiB", MaxLabelBytes>>30)
	}
}

var (
	errNotOpen   = errors.New("a node was closed that was not open")
	errNotClosed = errors.New("a node is still open")
)

// Close ends the innermost open node.
func (f *Forest) Close() {
	if f.open == 0 {
		if f.err == nil {
			f.err = errNotOpen
		}
		return
	}
	v := f.open - 1
	f.open, f.sizes[v] = f.sizes[v], int32(len(f.sizes))-v
}

// Leaf adds a node without children.
func (f *Forest) Leaf(kind Kind, label []byte) {
	f.Open(kind, label)
	f.Close()
}

// Err reports why the forest cannot be used: it grew past a limit, or its
// calls of Open and Close do not pair up.
func (f *Forest) Err() error {
	if f.err == nil && f.open != 0 {
		return errNotClosed
	}
	return f.err
}

// String returns the forest in bracket notation, which leaves out the kinds.
func (f *Forest) String() string {
	if f.Err() != nil {
		return "(" + f.Err().Error() + ")"
	}
	return string(f.appendBrackets(nil, 0, f.Len()))
}

// Subtree returns the subtree of node v in bracket notation.
func (f *Forest) Subtree(v int) string {
	return string(f.appendBrackets(nil, v, v+f.Size(v)))
}

func (f *Forest) appendBrackets(out []byte, from, to int) []byte {
	var ends []int32
	for v := from; v < to; v++ {
		out = append(out, '{')
		for _, c := range f.Label(v) {
			if c == '{' || c == '}' || c == '\\' {
				out = append(out, '\\')
			}
			out = append(out, c)
		}
		for ends = append(ends, int32(v+f.Size(v))); len(ends) > 0 && int(ends[len(ends)-1]) == v+1; {
			out, ends = append(out, '}'), ends[:len(ends)-1]
		}
	}
	return out
}

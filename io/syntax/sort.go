package syntax

import (
	"bytes"
	"slices"

	"github.com/editbeam/editbeam/kernels/forest"
)

// sorter is the working memory for putting the members of objects in order.
type sorter struct {
	written forest.Forest
	todo    []int32 // nodes to copy, the next one last; -1 closes a node
	a, b    []byte
}

// compare orders two labels by code point, or their sort keys if there are any.
func (s *sorter) compare(a, b []byte, sortKey func(dst, label []byte) []byte) int {
	if sortKey == nil {
		return bytes.Compare(a, b)
	}
	s.a, s.b = sortKey(s.a[:0], a), sortKey(s.b[:0], b)
	return bytes.Compare(s.a, s.b)
}

// sortMembers sorts the members of every object of the tree f. Repeated keys
// keep their order. Each node moves once, however deep it lies.
func (s *sorter) sortMembers(f *forest.Forest, sortKey func(dst, label []byte) []byte) {
	s.written, *f = *f, s.written
	f.Reset()
	from := &s.written
	byKey := func(v, w int32) int { return s.compare(from.Label(int(v)), from.Label(int(w)), sortKey) }
	for s.todo = append(s.todo[:0], 0); len(s.todo) > 0; {
		top := len(s.todo) - 1
		v := int(s.todo[top])
		if v < 0 {
			f.Close()
			s.todo = s.todo[:top]
			continue
		}
		f.Open(from.Kind(v), from.Label(v))
		s.todo[top] = -1
		for c, end := v+1, v+from.Size(v); c < end; c += from.Size(c) {
			s.todo = append(s.todo, int32(c))
		}
		if children := s.todo[top+1:]; len(children) > 1 {
			if from.Kind(v) == forest.Object {
				slices.SortStableFunc(children, byKey)
			}
			slices.Reverse(children)
		}
	}
}

// attribute is an attribute of the element at hand.
type attribute struct {
	label, value []byte
	offset       int
}

// addAttributes sorts the attributes and adds them to the open element.
func (p *Parser) addAttributes(f *forest.Forest, attributes []attribute) {
	if len(attributes) > 1 {
		slices.SortStableFunc(attributes, func(a, b attribute) int {
			if c := p.sorter.compare(a.label, b.label, p.SortKey); c != 0 {
				return c
			}
			return bytes.Compare(a.label, b.label)
		})
	}
	for _, a := range attributes {
		f.Open(forest.Attribute, a.label)
		f.Leaf(forest.String, a.value)
		f.Close()
	}
}

// addText adds the text that has gathered between two tags.
func (p *Parser) addText(f *forest.Forest, text []byte, space string) {
	if !p.KeepWhitespace {
		text = bytes.Trim(text, space)
	}
	if len(text) > 0 {
		f.Leaf(forest.Text, text)
	}
}

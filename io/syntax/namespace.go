package syntax

import (
	"bytes"

	"github.com/editbeam/editbeam/kernels/forest"
)

const xmlNamespace = "http://www.w3.org/XML/1998/namespace"

// namespaces holds the prefixes in force. The default namespace has the prefix "".
type namespaces struct {
	bound    map[string]string
	shadowed []binding // what each declaration in force replaced
}

type binding struct{ prefix, namespace string }

func (n *namespaces) bind(prefix, namespace string) {
	if n.bound == nil {
		n.bound = map[string]string{}
	}
	n.shadowed = append(n.shadowed, binding{prefix, n.bound[prefix]})
	n.bound[prefix] = namespace
}

// unbind undoes all but the first keep declarations.
func (n *namespaces) unbind(keep int) {
	for i := len(n.shadowed) - 1; i >= keep; i-- {
		n.bound[n.shadowed[i].prefix] = n.shadowed[i].namespace
	}
	n.shadowed = n.shadowed[:keep]
}

// label returns {namespace}local for a name. A name whose prefix was never
// declared stays as written, as in a fragment cut out of a larger document.
func (r *xmlReader) label(name []byte, useDefault bool) []byte {
	prefix, local, prefixed := bytes.Cut(name, []byte(":"))
	if !prefixed {
		prefix, local = nil, name
	}
	namespace := r.namespaces.bound[string(prefix)]
	if string(prefix) == "xml" {
		namespace = xmlNamespace
	}
	if namespace == "" || len(prefix) == 0 && (prefixed || !useDefault) {
		return name
	}
	start := len(r.values)
	r.values = append(append(append(append(r.values, '{'), namespace...), '}'), local...)
	return r.values[start:]
}

// addElement opens an element with r.attributes, whose labels are still names.
func (r *xmlReader) addElement(name []byte) error {
	kept := r.attributes[:0]
	for _, a := range r.attributes {
		if string(a.label) == "xmlns" || hasPrefix(a.label, 0, "xmlns:") {
			r.namespaces.bind(string(a.label[min(len(a.label), len("xmlns:")):]), string(a.value))
		} else {
			kept = append(kept, a)
		}
	}
	before := r.f.Len()
	r.f.Open(forest.Element, r.label(name, true))
	if r.f.Len() == before { // past a limit: do not go on spelling out namespaces
		return r.f.Err()
	}
	for i := range kept {
		if len(r.values) > forest.MaxLabelBytes {
			return r.fail(kept[i].offset, "the attributes of an element can take at most %d GiB", forest.MaxLabelBytes>>30)
		}
		kept[i].label = r.label(kept[i].label, false)
	}
	r.p.addAttributes(r.f, kept)
	for i := 1; i < len(kept); i++ {
		if bytes.Equal(kept[i-1].label, kept[i].label) {
			return r.fail(kept[i].offset, "the attribute %.80s is repeated", kept[i].label)
		}
	}
	return nil
}

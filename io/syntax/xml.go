package syntax

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/editbeam/editbeam/kernels/forest"
)

// xmlReader reads XML 1.0 with namespaces. It stands in for encoding/xml,
// which expands no declared entities and lets through repeated attributes,
// several roots and text outside the root.
type xmlReader struct {
	p   *Parser
	f   *forest.Forest
	doc []byte

	in      []byte // the document, or the text of the entity being read
	i       int    // the next byte of in
	outer   []expansion
	budget  int // bytes that entities and default attributes may still add
	doctype doctype

	elements   []openElement
	namespaces namespaces
	text       []byte // since the last tag
	attributes []attribute
	values     []byte // the memory of the attributes' values and labels
}

// openElement is an element whose end tag is still to come.
type openElement struct {
	name     []byte
	bindings int // those in force outside it
}

func (r *xmlReader) parse(p *Parser, f *forest.Forest, doc []byte) error {
	*r = xmlReader{
		p: p, f: f, doc: doc, in: doc, i: skipSpace(doc, 0), budget: expansionBudget(len(doc)),
		elements: r.elements[:0], text: r.text[:0], attributes: r.attributes, values: r.values,
	}
	if r.i == len(doc) {
		return nil
	}
	for i, c := range doc {
		if c < ' ' && !isSpace(c) {
			return errorAt(doc, i, "the control character %q is not allowed in XML", c)
		}
	}
	for rooted := false; r.i < len(r.in) || len(r.outer) > 0; {
		var err error
		inside := len(r.elements) > 0
		switch c := peek(r.in, r.i); {
		case r.i == len(r.in):
			err = r.leaveEntity()
		case !inside && isSpace(c):
			r.i++
		case r.at("<!--"):
			_, err = r.until("<!--", "-->")
		case r.at("<?"):
			_, err = r.until("<?", "?>")
		case !inside && rooted:
			err = r.expected("the end of the document after the root element")
		case !inside && r.at("<!DOCTYPE"):
			err = r.readDoctype()
		case !inside && c != '<':
			err = r.expected("the root element")
		case c == '&':
			r.text, err = r.reference(r.text)
		case c != '<':
			err = r.characters()
		case inside && r.at("<![CDATA["):
			var data []byte
			data, err = r.until("<![CDATA[", "]]>")
			r.text = r.appendLines(r.text, data)
		case inside && r.at("</"):
			err = r.endTag()
		default:
			rooted, err = true, r.startTag()
		}
		if err != nil {
			return err
		}
	}
	if n := len(r.elements); n > 0 {
		return r.expected(fmt.Sprintf("</%.80s>", r.elements[n-1].name))
	}
	if f.Len() == 0 && f.Err() == nil {
		return r.expected("the root element")
	}
	return nil
}

func (r *xmlReader) at(prefix string) bool { return hasPrefix(r.in, r.i, prefix) }

// skip passes over prefix if it comes next.
func (r *xmlReader) skip(prefix string) bool {
	found := r.at(prefix)
	if found {
		r.i += len(prefix)
	}
	return found
}

// space passes over white space, and reports whether there was any.
func (r *xmlReader) space() bool {
	start := r.i
	r.i = skipSpace(r.in, r.i)
	return r.i > start
}

// fail returns a fault at an offset of r.in. One inside an entity is placed at
// the reference in the document.
func (r *xmlReader) fail(offset int, format string, args ...any) error {
	if n := len(r.outer); n > 0 {
		return errorAt(r.doc, r.outer[0].start, "in the entity %.80s: %s", r.outer[n-1].entity.name, fmt.Sprintf(format, args...))
	}
	return errorAt(r.doc, offset, format, args...)
}

func (r *xmlReader) expected(wanted string) error {
	found := describe(r.in[r.i:])
	if r.i == len(r.in) && len(r.outer) > 0 {
		found = "its end"
	}
	return r.fail(r.i, "expected %s, found %s", wanted, found)
}

// until returns what lies between opener, which comes next, and closer.
func (r *xmlReader) until(opener, closer string) ([]byte, error) {
	inner, _, found := bytes.Cut(r.in[r.i+len(opener):], []byte(closer))
	if !found {
		return nil, r.fail(r.i, "this %s has no %s", opener, closer)
	}
	r.i += len(opener) + len(inner) + len(closer)
	return inner, nil
}

// inName is true of the bytes of names. Every character past ASCII is allowed.
var inName = func() (in [256]bool) {
	for c := range in {
		lower := c | 0x20
		in[c] = c >= 0x80 || 'a' <= lower && lower <= 'z' || isDigit(byte(c)) || c == '_' || c == ':' || c == '-' || c == '.'
	}
	return in
}()

func (r *xmlReader) name(what string) ([]byte, error) {
	if c := peek(r.in, r.i); !inName[c] || isDigit(c) || c == '-' || c == '.' {
		return nil, r.expected(what)
	}
	start := r.i
	for inName[peek(r.in, r.i)] {
		r.i++
	}
	return r.in[start:r.i], nil
}

func (r *xmlReader) characters() error {
	data := r.in[r.i:]
	for n, c := range data {
		if c == '<' || c == '&' {
			data = data[:n]
			break
		}
	}
	if n := bytes.Index(data, []byte("]]>")); n >= 0 {
		return r.fail(r.i+n, "]]> must be written ]]&gt; in text")
	}
	r.i += len(data)
	r.text = r.appendLines(r.text, data)
	return nil
}

// appendLines appends data with each line end as one line feed. The text of an
// entity has been through this already.
func (r *xmlReader) appendLines(out, data []byte) []byte {
	for len(r.outer) == 0 {
		line, rest, found := bytes.Cut(data, []byte("\r"))
		if !found {
			break
		}
		out, data = append(append(out, line...), '\n'), bytes.TrimPrefix(rest, []byte("\n"))
	}
	return append(out, data...)
}

func (r *xmlReader) flushText() {
	r.p.addText(r.f, r.text, whiteSpace)
	r.text = r.text[:0]
}

func (r *xmlReader) startTag() error {
	start := r.i
	r.i++
	name, err := r.name("the name of an element")
	if err != nil {
		return err
	}
	r.attributes, r.values = r.attributes[:0], r.values[:0]
	for spaced := r.space(); !r.at(">") && !r.at("/>"); spaced = r.space() {
		if !spaced {
			return r.expected("a space, '>' or '/>'")
		}
		a := attribute{offset: r.i}
		if a.label, err = r.name("an attribute, '>' or '/>'"); err != nil {
			return err
		}
		if r.space(); !r.skip("=") {
			return r.expected("'='")
		}
		r.space()
		if a.value, err = r.attributeValue(); err != nil {
			return err
		}
		r.attributes = append(r.attributes, a)
	}
	if err := r.applyAttributeList(name, start); err != nil {
		return err
	}
	r.flushText()
	r.elements = append(r.elements, openElement{name, len(r.namespaces.shadowed)})
	if err := r.addElement(name); err != nil {
		return err
	}
	if r.skip("/") {
		r.closeElement()
	}
	r.i++
	return nil
}

// attributeValue reads a quoted value, and normalises it as section 3.3.3 of
// the standard says.
func (r *xmlReader) attributeValue() ([]byte, error) {
	quote := peek(r.in, r.i)
	if quote != '"' && quote != '\'' {
		return nil, r.expected("a value in quotes")
	}
	r.i++
	for start, depth := len(r.values), len(r.outer); ; {
		var err error
		switch c := peek(r.in, r.i); {
		case r.i == len(r.in) && len(r.outer) > depth:
			err = r.leaveEntity()
		case r.i == len(r.in) || c == '<':
			err = r.expected("the quote that ends a value")
		case c == quote && len(r.outer) == depth:
			r.i++
			return slices.Clip(r.values[start:]), nil
		case c == '&':
			r.values, err = r.reference(r.values)
		case c == '\r' && len(r.outer) == 0 && r.at("\r\n"):
			r.i++
		case c < ' ':
			r.values, r.i = append(r.values, ' '), r.i+1
		default:
			r.values, r.i = append(r.values, c), r.i+1
		}
		if err != nil {
			return nil, err
		}
	}
}

func (r *xmlReader) endTag() error {
	start := r.i
	r.i += len("</")
	name, err := r.name("the name of an element")
	if err != nil {
		return err
	}
	if open := r.elements[len(r.elements)-1].name; !bytes.Equal(name, open) {
		return r.fail(start, "expected </%.80s>, found </%.80s>", open, name)
	}
	if n := len(r.outer); n > 0 && r.outer[n-1].depth == len(r.elements) {
		return r.fail(start, "</%.80s> ends an element that started outside it", name)
	}
	if r.space(); !r.skip(">") {
		return r.expected("'>'")
	}
	r.flushText()
	r.closeElement()
	return nil
}

func (r *xmlReader) closeElement() {
	top := len(r.elements) - 1
	r.namespaces.unbind(r.elements[top].bindings)
	r.elements = r.elements[:top]
	r.f.Close()
}

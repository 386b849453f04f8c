package syntax

import (
	"bytes"
	"slices"
)

// doctype is what a document's own DTD says about its tree. Nothing outside
// the document is ever read.
type doctype struct {
	seen     bool
	partial  bool // there are declarations that were not read
	entities map[string]*entity
	defaults map[string][]attribute // by the name of the element
}

func (r *xmlReader) readDoctype() error {
	if r.doctype.seen {
		return r.fail(r.i, "a document can have only one DOCTYPE")
	}
	r.doctype = doctype{seen: true, entities: map[string]*entity{}, defaults: map[string][]attribute{}}
	r.skip("<!DOCTYPE")
	r.space()
	if _, err := r.name("the name of the root element"); err != nil {
		return err
	}
	r.space()
	r.doctype.partial = r.at("SYSTEM") || r.at("PUBLIC")
	if err := r.skipTo("[>"); err != nil {
		return err
	}
	if r.skip("[") {
		for r.space(); !r.skip("]"); r.space() {
			if err := r.readDeclaration(); err != nil {
				return err
			}
		}
	}
	if r.space(); !r.skip(">") {
		return r.expected("the '>' that ends the DOCTYPE")
	}
	return nil
}

// skipTo moves to the first of the stops that is outside quotes.
func (r *xmlReader) skipTo(stops string) error {
	for {
		n := bytes.IndexAny(r.in[r.i:], stops+`"'`)
		if n < 0 {
			r.i = len(r.in)
			return r.expected("'" + stops[len(stops)-1:] + "'")
		}
		r.i += n
		quote := string(r.in[r.i])
		if quote != `"` && quote != "'" {
			return nil
		}
		if _, err := r.until(quote, quote); err != nil {
			return err
		}
	}
}

func (r *xmlReader) readDeclaration() (err error) {
	end := ">"
	switch {
	case r.at("<!--"):
		_, err = r.until("<!--", "-->")
		return err
	case r.at("<?"):
		_, err = r.until("<?", "?>")
		return err
	case r.at("%"):
		r.doctype.partial, end = true, ";"
	case r.skip("<!ENTITY"):
		err = r.readEntity()
	case r.skip("<!ATTLIST"):
		err = r.readAttributeList()
	case !r.at("<!ELEMENT") && !r.at("<!NOTATION"):
		err = r.expected("a declaration or ']'")
	}
	if err == nil {
		err = r.skipTo(end)
		r.i++
	}
	return err
}

func (r *xmlReader) readEntity() error {
	if r.space(); r.at("%") {
		return nil
	}
	name, err := r.name("the name of an entity")
	if err != nil {
		return err
	}
	r.space()
	quote := peek(r.in, r.i)
	e := &entity{name: string(name), external: quote != '"' && quote != '\''}
	if r.doctype.entities[e.name] == nil {
		r.doctype.entities[e.name] = e
	}
	if e.external {
		return nil
	}
	// Character references are replaced now, and entities when this one is used.
	for r.i++; !r.skip(string(quote)); {
		if r.at("&#") {
			if e.text, err = r.characterReference(e.text); err != nil {
				return err
			}
			continue
		}
		n := bytes.IndexAny(r.in[min(r.i+1, len(r.in)):], string(quote)+"&") + 1
		if n == 0 {
			r.i = len(r.in)
			return r.expected("the quote that ends an entity")
		}
		e.text, r.i = r.appendLines(e.text, r.in[r.i:r.i+n]), r.i+n
	}
	return nil
}

// readAttributeList keeps the default values of an element's attributes.
func (r *xmlReader) readAttributeList() error {
	r.space()
	element, err := r.name("the name of an element")
	if err != nil {
		return err
	}
	for r.space(); !r.at(">") && !r.at("%"); r.space() {
		var a attribute
		if a.label, err = r.name("an attribute or '>'"); err != nil {
			return err
		}
		n := bytes.IndexAny(r.in[r.i:], `#"'>`) // past the type
		r.i += max(n, 0)
		if r.skip("#REQUIRED") || r.skip("#IMPLIED") {
			continue
		}
		r.skip("#FIXED")
		r.space()
		if a.value, err = r.attributeValue(); err != nil {
			return err
		}
		a.value = slices.Clone(a.value)
		r.doctype.defaults[string(element)] = append(r.doctype.defaults[string(element)], a)
	}
	return nil
}

// applyDefaults adds to r.attributes the defaults that the tag at offset leaves out.
func (r *xmlReader) applyDefaults(element []byte, offset int) error {
	defaults := r.doctype.defaults[string(element)]
	if len(defaults) == 0 {
		return nil
	}
	given := make(map[string]bool, len(r.attributes))
	for _, a := range r.attributes {
		given[string(a.label)] = true
	}
	for _, a := range defaults {
		if err := r.spend(len(a.label)+len(a.value)+len(` =""`), offset); err != nil {
			return err
		}
		if !given[string(a.label)] {
			given[string(a.label)], a.offset = true, offset
			r.attributes = append(r.attributes, a)
		}
	}
	return nil
}

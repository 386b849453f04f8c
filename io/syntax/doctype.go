package syntax

import (
	"bytes"
)

// doctype is what a document's own DTD says about its tree. Nothing outside
// the document is ever read.
type doctype struct {
	seen    bool
	partial bool // there are declarations that were not read

	entities   map[string]*entity        // general entities, as in &name;
	parameters map[string]*entity        // parameter entities, as in %name;
	attributes map[string]*attributeList // by the name of the element
}

func (r *xmlReader) readDoctype() error {
	if r.doctype.seen {
		return r.fail(r.i, "a document can have only one DOCTYPE")
	}
	r.doctype = doctype{seen: true, entities: map[string]*entity{}, parameters: map[string]*entity{}, attributes: map[string]*attributeList{}}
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
		if err := r.readDeclarations(); err != nil {
			return err
		}
	}
	if r.space(); !r.skip(">") {
		return r.expected("the '>' that ends the DOCTYPE")
	}
	return nil
}

// readDeclarations reads up to the ']' that ends the document's own DTD.
func (r *xmlReader) readDeclarations() error {
	for r.space(); len(r.outer) > 0 || !r.skip("]"); r.space() {
		var err error
		if len(r.outer) > 0 && r.i == len(r.in) {
			err = r.leaveEntity()
		} else {
			err = r.readDeclaration()
		}
		if err != nil {
			if len(r.outer) == 0 || r.budget < 0 {
				return err
			}
			// The rest of a parameter entity that is not well-formed is passed
			// over, like one that lies outside the document.
			r.i = len(r.in)
		}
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
	switch {
	case r.at("<!--"):
		_, err = r.until("<!--", "-->")
		return err
	case r.at("<?"):
		_, err = r.until("<?", "?>")
		return err
	case r.at("%"):
		// Even if the entity is read, the standard now lets others go undeclared.
		r.doctype.partial = true
		if entered, err := r.enterParameter(); entered || err != nil {
			return err
		}
		return r.skipPast(";")
	case r.skip("<!ENTITY"):
		err = r.readEntity()
	case r.skip("<!ATTLIST"):
		err = r.readAttributeList()
	case !r.at("<!ELEMENT") && !r.at("<!NOTATION"):
		err = r.expected("a declaration or ']'")
	}
	if err != nil {
		return err
	}
	return r.skipPast(">")
}

func (r *xmlReader) skipPast(stop string) error {
	if err := r.skipTo(stop); err != nil {
		return err
	}
	r.i++
	return nil
}

// enterParameter makes the text of a parameter entity the input, if a reference
// to one that can be read comes next.
func (r *xmlReader) enterParameter() (entered bool, err error) {
	start, end := r.i, r.i+len("%")
	for inName[peek(r.in, end)] {
		end++
	}
	e := r.doctype.parameters[string(r.in[start+len("%"):end])]
	if peek(r.in, end) != ';' || e == nil || e.external || e.active {
		return false, nil
	}
	r.i = end + len(";")
	return true, r.enterEntity(e, start)
}

// readEntity reads the declaration of an entity, but for its end.
func (r *xmlReader) readEntity() error {
	if r.space(); !r.skip("%") {
		return r.declare(r.doctype.entities)
	}
	start, depth := r.i, len(r.outer)
	err := r.declare(r.doctype.parameters)
	if err != nil && r.budget >= 0 && len(r.outer) == depth {
		r.i, err = start, nil // one that is not well-formed stays undeclared
	}
	return err
}

// declare adds an entity to those of its kind. The first of one name counts.
func (r *xmlReader) declare(entities map[string]*entity) error {
	r.space()
	name, err := r.name("the name of an entity")
	if err != nil {
		return err
	}
	r.space()
	quote := peek(r.in, r.i)
	e := &entity{name: string(name), external: quote != '"' && quote != '\''}
	if !e.external {
		if e.text, err = r.entityValue(quote); err != nil {
			return err
		}
	}
	if entities[e.name] == nil {
		entities[e.name] = e
	}
	return nil
}

// entityValue reads the quoted text of an entity. Character references are
// replaced now, and general entities when this one is used. Parameter entities
// are replaced only in a declaration that itself comes from one.
func (r *xmlReader) entityValue(quote byte) (text []byte, err error) {
	r.i++
	for depth, stops := len(r.outer), string(quote)+"&%"; err == nil; {
		switch {
		case r.i == len(r.in) && len(r.outer) > depth:
			err = r.leaveEntity()
		case r.i == len(r.in):
			err = r.expected("the quote that ends an entity")
		case r.in[r.i] == quote && len(r.outer) == depth:
			r.i++
			return text, nil
		case r.at("&#"):
			text, err = r.characterReference(text)
		case r.at("%") && depth > 0:
			var entered bool
			if entered, err = r.enterParameter(); !entered {
				text, r.i = append(text, '%'), r.i+1
			}
		default:
			end := len(r.in)
			if n := bytes.IndexAny(r.in[r.i+1:], stops); n >= 0 {
				end = r.i + 1 + n
			}
			text, r.i = r.appendLines(text, r.in[r.i:end]), end
		}
	}
	return nil, err
}

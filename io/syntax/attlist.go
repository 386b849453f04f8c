package syntax

import (
	"bytes"
	"slices"
)

// attributeList is what a DTD says about the attributes of one element.
type attributeList struct {
	// tokens has every declared name. It is true where the type is not CDATA,
	// so that the value is a list of tokens and the spaces in it do not count.
	tokens   map[string]bool
	defaults []attribute
}

// readAttributeList reads an ATTLIST, but for its end. An element may have
// several, and the first declaration of each attribute counts.
func (r *xmlReader) readAttributeList() error {
	r.space()
	element, err := r.name("the name of an element")
	if err != nil {
		return err
	}
	list := r.doctype.attributes[string(element)]
	if list == nil {
		list = &attributeList{tokens: map[string]bool{}}
		r.doctype.attributes[string(element)] = list
	}
	for r.space(); !r.at(">") && !r.at("%"); r.space() {
		var a attribute
		if a.label, err = r.name("an attribute or '>'"); err != nil {
			return err
		}
		r.space()
		tokens := !r.at("CDATA") && !r.at("%") // a type that is not read counts as CDATA
		r.i += max(0, bytes.IndexAny(r.in[r.i:], `#"'>`))
		hasDefault := !r.skip("#REQUIRED") && !r.skip("#IMPLIED")
		if hasDefault {
			r.skip("#FIXED")
			r.space()
			if a.value, err = r.attributeValue(); err != nil {
				return err
			}
		}
		if _, declared := list.tokens[string(a.label)]; declared {
			continue
		}
		list.tokens[string(a.label)] = tokens
		if hasDefault {
			a.value = slices.Clone(a.value)
			if tokens {
				a.value = collapseSpaces(a.value)
			}
			list.defaults = append(list.defaults, a)
		}
	}
	return nil
}

// collapseSpaces trims the spaces of a value and leaves one of each run, in
// place. A tab or line feed that was written as a reference stays.
func collapseSpaces(value []byte) []byte {
	return slices.CompactFunc(bytes.Trim(value, " "), func(a, b byte) bool { return a == ' ' && b == ' ' })
}

// applyAttributeList brings r.attributes, those of the tag at offset, to their
// declared types, and adds the defaults that the tag leaves out.
func (r *xmlReader) applyAttributeList(element []byte, offset int) error {
	list := r.doctype.attributes[string(element)]
	if list == nil {
		return nil
	}
	for i, a := range r.attributes {
		if list.tokens[string(a.label)] {
			r.attributes[i].value = collapseSpaces(a.value)
		}
	}
	if len(list.defaults) == 0 {
		return nil
	}
	given := make(map[string]bool, len(r.attributes))
	for _, a := range r.attributes {
		given[string(a.label)] = true
	}
	for _, a := range list.defaults {
		if err := r.spend(len(a.label)+len(a.value)+len(` =""`), offset); err != nil {
			return err
		}
		if !given[string(a.label)] {
			a.offset = offset
			r.attributes = append(r.attributes, a)
		}
	}
	return nil
}

package syntax

import (
	"bytes"
	"strconv"
	"unicode/utf8"

	"golang.org/x/net/html"
)

// expansionBudget is how many bytes entities and default attributes may add to
// a document of this size. Real documents stay far below it, and a "billion
// laughs" reaches it within a fraction of a second.
func expansionBudget(size int) int {
	return 8<<20 + 10*size
}

// entity is an entity that the document declares.
type entity struct {
	name     string
	text     []byte
	external bool
	active   bool // being expanded
}

// expansion is where to go on once an entity has been read.
type expansion struct {
	entity      *entity
	in          []byte
	start, next int // of the reference
	depth       int // the elements that were open
}

var predefined = map[string]byte{"lt": '<', "gt": '>', "amp": '&', "apos": '\'', "quot": '"'}

// reference reads the reference that comes next. It appends a character to
// out, or makes the text of an entity the input.
func (r *xmlReader) reference(out []byte) ([]byte, error) {
	if r.at("&#") {
		return r.characterReference(out)
	}
	start := r.i
	r.i++
	name, err := r.name("")
	if err != nil || !r.skip(";") {
		return out, r.fail(start, "& must start a reference such as &amp;")
	}
	if c, ok := predefined[string(name)]; ok {
		return append(out, c), nil
	}
	written := r.in[start:r.i]
	switch e := r.doctype.entities[string(name)]; {
	case e == nil && !r.doctype.partial:
		return out, r.fail(start, "the entity %.80s is not declared", name)
	case e == nil:
		// The part of the DTD that is not read is most often that of XHTML.
		// A name that only starts like one of its entities leaves its tail.
		if text := html.UnescapeString(string(written)); text[len(text)-1] != ';' {
			return append(out, text...), nil
		}
		return append(out, written...), nil
	case e.external:
		return append(out, written...), nil
	case e.active:
		return out, r.fail(start, "the entity %.80s refers to itself", name)
	default:
		return out, r.enterEntity(e, start)
	}
}

// enterEntity makes the text of e the input. Its reference lies from start to r.i.
func (r *xmlReader) enterEntity(e *entity, start int) error {
	if err := r.spend(len(e.text), start); err != nil {
		return err
	}
	e.active = true
	r.outer = append(r.outer, expansion{e, r.in, start, r.i, len(r.elements)})
	r.in, r.i = e.text, 0
	return nil
}

func (r *xmlReader) spend(bytes, offset int) error {
	if r.budget -= bytes; r.budget < 0 {
		return r.fail(offset, "entities and default attributes can add at most %d bytes to a document of this size", expansionBudget(len(r.doc)))
	}
	return nil
}

func (r *xmlReader) leaveEntity() error {
	top := r.outer[len(r.outer)-1]
	if len(r.elements) > top.depth {
		return r.fail(r.i, "<%.80s> has no end tag", r.elements[len(r.elements)-1].name)
	}
	top.entity.active = false
	r.in, r.i, r.outer = top.in, top.next, r.outer[:len(r.outer)-1]
	return nil
}

func (r *xmlReader) characterReference(out []byte) ([]byte, error) {
	number, _, found := bytes.Cut(r.in[r.i+len("&#"):], []byte(";"))
	next, base := r.i+len("&#;")+len(number), 10
	if peek(number, 0) == 'x' {
		number, base = number[1:], 16
	}
	code, err := strconv.ParseUint(string(number), base, 21)
	if !found || err != nil || code == 0 || !utf8.ValidRune(rune(code)) {
		return out, r.fail(r.i, "&# must start the number of a character, such as &#233; or &#xE9;")
	}
	r.i = next
	return utf8.AppendRune(out, rune(code)), nil
}

// Package syntax reads JSON, YAML, XML, HTML and bracket notation as trees.
// docs/trees.md says which nodes each syntax gives.
package syntax

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/editbeam/editbeam/internal/cause"
	"github.com/editbeam/editbeam/kernels/forest"
)

// Syntax is a notation for trees. Its value is what users write after --as.
type Syntax string

// The syntaxes.
const (
	JSON    Syntax = "json"
	XML     Syntax = "xml"
	HTML    Syntax = "html"
	Bracket Syntax = "bracket"
	YAML    Syntax = "yaml"
)

// IsJSON reports whether the syntax gives the trees of JSON, as YAML does.
func (s Syntax) IsJSON() bool { return s == JSON || s == YAML }

// Named returns the syntax with this name, in any letter case.
func Named(name string) (Syntax, bool) {
	s := Syntax(strings.ToLower(strings.TrimSpace(name)))
	return s, slices.Contains([]Syntax{JSON, XML, HTML, Bracket, YAML}, s)
}

// Error is a fault at a place in a document.
type Error struct {
	// Line and Column count from 1, the column in code points. The parser of YAML
	// does not always tell them, and they are then 0.
	Line, Column int
	Cause        string
}

func (e *Error) Error() string {
	if e.Line == 0 {
		return e.Cause
	} else if e.Column == 0 {
		return fmt.Sprintf("line %d: %s", e.Line, e.Cause)
	}
	return fmt.Sprintf("line %d, column %d: %s", e.Line, e.Column, e.Cause)
}

// errorAt returns a fault at an offset in doc.
func errorAt(doc []byte, offset int, format string, args ...any) error {
	before := doc[:offset]
	breaks := bytes.Count(before, []byte("\n")) + bytes.Count(before, []byte("\r")) - bytes.Count(before, []byte("\r\n"))
	line := before[bytes.LastIndexAny(before, "\r\n")+1:]
	return &Error{Line: breaks + 1, Column: utf8.RuneCount(line) + 1, Cause: cause.Text(format, args...)}
}

// unexpected returns the fault of not finding what is wanted at an offset.
func unexpected(doc []byte, offset int, wanted string) error {
	return errorAt(doc, offset, "expected %s, found %s", wanted, describe(doc[offset:]))
}

// describe names the first character of rest.
func describe(rest []byte) string {
	if len(rest) == 0 {
		return "the end of the document"
	}
	r, _ := utf8.DecodeRune(rest)
	return fmt.Sprintf("%q", r)
}

// Parser reads documents, and reuses its memory from one to the next. The zero
// value is ready for use by one goroutine.
type Parser struct {
	// KeepOrder leaves the members of JSON objects in the order written.
	KeepOrder bool

	// KeepWhitespace leaves the text of XML and HTML as it is, where it would
	// be trimmed, and dropped if blank.
	KeepWhitespace bool

	// SortKey, if set, gives the form by which keys and attributes are sorted:
	// it appends that form of label to dst. Set it when labels are compared in
	// such a form, for example without their case.
	SortKey func(dst, label []byte) []byte

	// IgnorePaths names subtrees to leave out. For JSON and YAML each is a JSON
	// Pointer, and otherwise a path such as /feed/entry[2]/@id. In both, * is one
	// step and ** any number. Names are compared in the form of SortKey. The nodes
	// that stay keep the paths that they have in the document.
	IgnorePaths []string

	ignorer ignorer
	buffer  []byte
	open    []container
	sorter  sorter
	xml     xmlReader
}

// Parse returns the forest of a document, with the default options.
func Parse(s Syntax, doc []byte) (*forest.Forest, error) {
	f := new(forest.Forest)
	if err := new(Parser).Parse(f, s, doc); err != nil {
		return nil, err
	}
	return f, nil
}

// Parse replaces the nodes of f by those of a document. A document that is
// empty or all white space is an empty forest, except in HTML. A malformed one
// gives an [*Error].
func (p *Parser) Parse(f *forest.Forest, s Syntax, doc []byte) error {
	f.Reset()
	doc, err := toUTF8(s, doc)
	if err != nil {
		return err
	}
	switch s {
	case JSON:
		err = p.parseJSON(f, doc)
	case YAML:
		err = p.parseYAML(f, doc)
	case XML:
		err = p.xml.parse(p, f, doc)
	case HTML:
		err = p.parseHTML(f, doc)
	case Bracket:
		err = p.parseBracket(f, doc)
	default:
		err = fmt.Errorf("unknown syntax %q; the syntaxes are json, yaml, xml, html and bracket", s)
	}
	if err == nil {
		err = f.Err()
	}
	if err == nil && len(p.IgnorePaths) > 0 {
		err = p.ignorer.prune(f, s, p.IgnorePaths, p.SortKey)
	}
	if err != nil {
		f.Reset()
	}
	return err
}

const whiteSpace = " \t\r\n"

func isSpace(c byte) bool {
	return c == ' ' || c == '\n' || c == '\t' || c == '\r'
}

func skipSpace(doc []byte, i int) int {
	for i < len(doc) && doc[i] <= ' ' && isSpace(doc[i]) {
		i++
	}
	return i
}

// peek returns doc[i], or 0 past the end.
func peek(doc []byte, i int) byte {
	if i < len(doc) {
		return doc[i]
	}
	return 0
}

func hasPrefix(doc []byte, i int, prefix string) bool {
	return len(doc)-i >= len(prefix) && string(doc[i:i+len(prefix)]) == prefix
}

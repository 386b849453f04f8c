package brackets

import (
	"strings"

	"github.com/editbeam/editbeam/kernels/internal/dyck"
)

// role is how HTML treats an element's end tag.
type role int8

const (
	required role = iota
	optional
	void
	rawText // no tag counts until the element's own end tag
)

var htmlRoles = func() map[string]role {
	roles := map[string]role{}
	for r, names := range map[role]string{
		optional: "body caption colgroup dd dt head html li optgroup option p rb rp rt rtc tbody td tfoot th thead tr",
		void:     "area base basefont bgsound br col embed frame hr img input keygen link meta param source track wbr",
		rawText:  "iframe noembed noframes plaintext script style textarea title xmp",
	} {
		for name := range strings.FieldsSeq(names) {
			roles[name] = r
		}
	}
	return roles
}()

// lexHTML counts the start tag of an element like <li> as a bracket only if its
// end tag is written. That is known when the end tag or its parent's comes, so
// the tags are listed first and cancelled afterwards.
func (l *lexer) lexHTML(k kinds) {
	type listed struct {
		sym dyck.Sym // None for a start tag whose optional end tag has not come
		at  int32
	}
	type element struct {
		sym   dyck.Sym
		index int32 // in tags
	}
	var tags []listed
	var open []element
	var roles []role // by kind
	var depths []int // by kind, how many are in open

	t, ok := l.nextTag(0, true)
	if ok {
		l.skipProlog(t)
	}
	for ; ok; t, ok = l.nextTag(t.end, true) {
		x := k.opener(t.name)
		for _, name := range k.names[len(roles):] {
			roles, depths = append(roles, htmlRoles[name]), append(depths, 0)
		}
		switch role := roles[x/2]; {
		case t.selfClosed || role == void:
		case t.closes:
			for depths[x/2] > 0 {
				e := open[len(open)-1]
				open = open[:len(open)-1]
				if depths[e.sym/2]--; e.sym == x {
					tags[e.index].sym = x
					break
				}
			}
			tags = append(tags, listed{x.Partner(), int32(t.at)})
		case role == rawText:
			t.end = l.skipRawText(t.end, k.names[x/2])
		default:
			open = append(open, element{x, int32(len(tags))})
			if depths[x/2]++; role == optional {
				x = dyck.None
			}
			tags = append(tags, listed{x, int32(t.at)})
		}
	}
	for _, t := range tags {
		if t.sym != dyck.None && !l.beyond {
			l.add(t.sym, int(t.at))
		}
	}
}

// skipRawText returns the offset after the end tag of a raw-text element.
func (l *lexer) skipRawText(i int, name string) int {
	text := l.text
	for {
		n := strings.Index(text[i:], "</")
		if n < 0 {
			l.cut(InRawText, len(text), len(text), "</"+name+">")
			return len(text)
		}
		at := i + n
		i = nameEnd(text, at+2)
		typed := lowerASCII(text[at+2 : i])
		if typed == name {
			if t := readTag(text, at); t.end > 0 {
				return t.end
			}
		}
		if typed == name || i == len(text) && strings.HasPrefix(name, typed) {
			l.cut(InRawText, at, len(text), "</"+name+">")
			return len(text)
		}
	}
}

func lowerASCII(s string) string {
	var lower []byte
	for i := range len(s) {
		if c := s[i]; 'A' <= c && c <= 'Z' {
			if lower == nil {
				lower = []byte(s)
			}
			lower[i] = c | 0x20
		}
	}
	if lower == nil {
		return s
	}
	return string(lower)
}

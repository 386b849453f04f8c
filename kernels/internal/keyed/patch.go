package keyed

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/editbeam/editbeam/kernels/forest"
)

var pointerEscapes = strings.NewReplacer("~", "~0", "/", "~1")

// AppendOperation appends a change as an operation of a JSON Patch (RFC 6902),
// given that those before it have been applied. The forests have the shapes of
// the loaded ones, and the labels as they were written.
func AppendOperation(dst []byte, c Change, left, right *forest.Forest) []byte {
	var pointer []byte
	for i, at := range c.Route {
		pointer = append(pointer, '/')
		switch isNew := c.Left < 0 && i == len(c.Route)-1; {
		case right.Kind(at.Parent) == forest.Object && isNew:
			pointer = append(pointer, pointerEscapes.Replace(string(right.Label(at.Right)))...)
		case right.Kind(at.Parent) == forest.Object:
			pointer = append(pointer, pointerEscapes.Replace(string(left.Label(at.Left)))...)
		case at.Last:
			pointer = append(pointer, '-')
		default: // the items before it are those of right by now, and those that were left out
			pointer = strconv.AppendInt(pointer, int64(at.Index+left.Omitted(at.Left)), 10)
		}
	}
	op := "replace"
	if c.Left < 0 {
		op = "add"
	} else if c.Right < 0 {
		op = "remove"
	}
	dst = appendQuoted(fmt.Appendf(dst, `{"op":%q,"path":`, op), pointer)
	if value := c.Right; value >= 0 {
		if right.Kind(value) == forest.Key {
			value++
		}
		dst = AppendJSON(append(dst, `,"value":`...), right, value)
	}
	return append(dst, '}')
}

// AppendJSON appends the subtree of node v as JSON without white space. A member
// is written with its key.
func AppendJSON(dst []byte, f *forest.Forest, v int) []byte {
	brackets := "[]"
	switch f.Kind(v) {
	case forest.Key:
		return AppendJSON(append(appendQuoted(dst, f.Label(v)), ':'), f, v+1)
	case forest.String:
		return appendQuoted(dst, f.Label(v))
	case forest.Number, forest.Literal:
		return append(dst, f.Label(v)...)
	case forest.Object:
		brackets = "{}"
	}
	dst = append(dst, brackets[0])
	for child := v + 1; child < v+f.Size(v); child += f.Size(child) {
		if child > v+1 {
			dst = append(dst, ',')
		}
		dst = AppendJSON(dst, f, child)
	}
	return append(dst, brackets[1])
}

// appendQuoted appends a JSON string. encoding/json would lose a lone surrogate,
// which a label holds in the three bytes that UTF-8 would give it.
func appendQuoted(dst, text []byte) []byte {
	dst = append(dst, '"')
	for i := 0; i < len(text); i++ {
		c := text[i]
		switch short := strings.IndexByte("\"\\\n\r\t", c); {
		case short >= 0:
			dst = append(dst, '\\', `"\nrt`[short])
		case c < ' ':
			dst = fmt.Appendf(dst, `\u%04x`, c)
		case c == 0xed && i+2 < len(text) && text[i+1] >= 0xa0:
			dst = fmt.Appendf(dst, `\u%04x`, 0xd000|int(text[i+1]&0x3f)<<6|int(text[i+2]&0x3f))
			i += 2
		case c < 0x7f:
			dst = append(dst, c)
		default:
			r, size := utf8.DecodeRune(text[i:])
			if unicode.In(r, unicode.Cc, unicode.Bidi_Control) { // a terminal would act on it
				dst = fmt.Appendf(dst, `\u%04x`, r)
			} else {
				dst = append(dst, text[i:i+size]...)
			}
			i += size - 1
		}
	}
	return append(dst, '"')
}

package printer

import (
	"bytes"
	"encoding/json"
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/editbeam/editbeam/internal/render"
	"github.com/editbeam/editbeam/schemas"
)

// node is a field with what it takes to put its values together from levels.
type node struct {
	*schemas.Field
	key       []byte // its name as JSON, with the colon
	def, rep  uint8  // the levels at which it is present, and repeats
	leaf, end int    // its leaves
	children  []node
	text      bool
	bare      bool // whether its value is that of its only child, as in a list's wrappers
}

func nodes(fields []schemas.Field, parent node) []node {
	all := make([]node, len(fields))
	for i := range fields {
		f := &fields[i]
		n := node{Field: f, key: append(appendJSONString(nil, []byte(f.Name)), ':'), def: parent.def, rep: parent.rep, leaf: parent.leaf, text: isText(f)}
		if f.Repetition != schemas.Required {
			n.def++
		}
		if f.Repetition == schemas.Repeated {
			n.rep++
		}
		if n.end, n.children = n.leaf+1, nodes(f.Fields, n); len(f.Fields) > 0 {
			n.end = n.children[len(f.Fields)-1].end
		}
		inList := parent.Field != nil && parent.Logical.Kind == schemas.List && f.Name != "array" && !strings.HasSuffix(f.Name, "_tuple")
		n.bare = len(f.Fields) == 1 && (f.Logical.Kind == schemas.List || f.Logical.Kind == schemas.Map || inList)
		all[i], parent.leaf = n, n.end
	}
	return all
}

// cursor walks the columns of a batch, row by row.
type cursor struct {
	columns []schemas.Column
	at      []struct{ level, value int } // for each leaf
}

func newCursor(columns []schemas.Column) *cursor {
	return &cursor{columns, make([]struct{ level, value int }, len(columns))}
}

// absent reports whether n's next value is null or an empty list, and if so
// passes over it. A column that has run out, as in a damaged file, is null.
func (c *cursor) absent(n *node) bool {
	if def, at := c.columns[n.leaf].Def, c.at[n.leaf].level; n.def == 0 || at < len(def) && def[at] >= n.def {
		return false
	}
	for leaf := n.leaf; leaf < n.end; leaf++ {
		c.at[leaf].level++
	}
	return true
}

// take returns the next value of a leaf that is not absent.
func (c *cursor) take(n *node) []byte {
	column, at := &c.columns[n.leaf], &c.at[n.leaf]
	at.level++
	at.value++
	if n.Type == schemas.Bytes {
		return column.Bytes(at.value - 1)
	}
	width := n.Width()
	return column.Data[(at.value-1)*width:][:width]
}

// appendJSON appends n's next value. A map is a list of keys and values.
func (c *cursor) appendJSON(dst []byte, n *node) []byte {
	repeated := n.Repetition == schemas.Repeated
	switch absent := c.absent(n); {
	case absent && repeated:
		return append(dst, "[]"...)
	case absent:
		return append(dst, "null"...)
	case !repeated:
		return c.appendPresent(dst, n)
	}
	for separator := byte('['); ; separator = ',' {
		dst = c.appendPresent(append(dst, separator), n)
		if rep, at := c.columns[n.leaf].Rep, c.at[n.leaf].level; at >= len(rep) || rep[at] < n.rep || c.absent(n) {
			return append(dst, ']')
		}
	}
}

func (c *cursor) appendPresent(dst []byte, n *node) []byte {
	switch {
	case n.bare:
		return c.appendJSON(dst, &n.children[0])
	case len(n.children) > 0:
		return c.appendObject(dst, n.children)
	}
	value := c.take(n)
	if n.text {
		if n.Logical.Kind == schemas.JSON && utf8.Valid(value) {
			if buf := bytes.NewBuffer(dst); json.Compact(buf, value) == nil {
				return buf.Bytes()
			}
		}
		return appendJSONString(dst, value)
	}
	start := len(dst)
	dst = AppendText(dst, n.Field, value)
	switch last := dst[len(dst)-1]; n.Logical.Kind {
	case "", schemas.Integer, schemas.Decimal, schemas.Float16:
		if n.Type != schemas.Int96 && last != 'N' && last != 'f' { // JSON has no NaN or Inf
			return dst
		}
	}
	return appendJSONString(dst[:start], bytes.Clone(dst[start:]))
}

func (c *cursor) appendObject(dst []byte, members []node) []byte {
	separator := byte('{')
	for i := range members {
		dst = c.appendJSON(append(append(dst, separator), members[i].key...), &members[i])
		separator = ','
	}
	return append(dst, '}')
}

var jsonEscapes = [utf8.RuneSelf]byte{'"': '"', '\\': '\\', '\n': 'n', '\r': 'r', '\t': 't'}

func appendJSONString(dst, text []byte) []byte {
	dst = append(dst, '"')
	start := 0
	for i := 0; i < len(text); {
		c := text[i]
		if c >= ' ' && c < 0x7f && jsonEscapes[c] == 0 {
			i++
			continue
		}
		r, n := utf8.DecodeRune(text[i:])
		invalid := r == utf8.RuneError && n == 1
		if c >= utf8.RuneSelf && !invalid && !render.IsUnsafe(r) {
			i += n
			continue
		}
		switch dst = append(dst, text[start:i]...); {
		case invalid:
			dst = fmt.Appendf(dst, `\\x%02x`, c)
		case c < utf8.RuneSelf && jsonEscapes[c] != 0:
			dst = append(dst, '\\', jsonEscapes[c])
		default:
			dst = fmt.Appendf(dst, `\u%04x`, r)
		}
		i += n
		start = i
	}
	return append(append(dst, text[start:]...), '"')
}

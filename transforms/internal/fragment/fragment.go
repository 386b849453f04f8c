// Package fragment reads and writes one subtree in the syntax of its document.
package fragment

import (
	"bytes"
	"encoding/json"
	"errors"
	"html"
	"regexp"
	"slices"
	"strings"

	"github.com/editbeam/editbeam/io/syntax"
	"github.com/editbeam/editbeam/kernels/forest"
)

var pageTag = regexp.MustCompile(`(?i)^\W*<(!doctype|html|head|body)[\s/>]`)

// Parse returns the tree of a fragment. HTML is not wrapped in the html, head and
// body elements that a whole page gets, and may be of any context, like a <td>.
func Parse(p *syntax.Parser, s syntax.Syntax, text []byte) (*forest.Forest, error) {
	root := ""
	if s == syntax.HTML {
		if tag := pageTag.FindSubmatch(text); tag != nil {
			root = strings.ToLower(string(tag[1]))
		} else {
			root, text = "template", slices.Concat([]byte("<template>"), text)
		}
	}
	f := new(forest.Forest)
	if err := p.Parse(f, s, text); err != nil {
		return nil, err
	}
	for v := 0; root != "" && v < f.Len(); v++ {
		if f.Kind(v) == forest.Element && string(f.Label(v)) == root {
			end, part := v+f.Size(v), new(forest.Forest)
			if root == "template" {
				if f.Len() > f.Size(v)+len([]string{"html", "head", "body"}) {
					return nil, errors.New("it has a </template> that ends no <template>")
				}
				v++
			}
			walk(f, v, end, func(v, _ int) { part.Open(f.Kind(v), f.Label(v)) }, func(int) { part.Close() })
			return part, nil
		}
	}
	return f, nil
}

// walk visits the subtrees from node first up to end. The parent of their roots is -1.
func walk(f *forest.Forest, first, end int, enter func(v, parent int), leave func(v int)) {
	open := []int{-1}
	for v := first; v < end; v++ {
		enter(v, open[len(open)-1])
		for open = append(open, v); len(open) > 1; open = open[:len(open)-1] {
			last := open[len(open)-1]
			if last+f.Size(last) > v+1 {
				break
			}
			leave(last)
		}
	}
}

// Format writes the subtree of node v for a person to read. It is written from
// the tree, so members are in the tree's order and white space is gone.
func Format(f *forest.Forest, s syntax.Syntax, v int) string {
	switch s {
	case syntax.JSON, syntax.YAML:
		return formatJSON(f, v)
	case syntax.Bracket:
		return f.Subtree(v)
	}
	return formatTags(f, v, s == syntax.HTML)
}

func formatJSON(f *forest.Forest, root int) string {
	var out bytes.Buffer
	quoter := json.NewEncoder(&out)
	quoter.SetEscapeHTML(false)
	walk(f, root, root+f.Size(root), func(v, parent int) {
		if parent >= 0 && v > parent+1 {
			out.WriteByte(',')
		}
		switch kind := f.Kind(v); kind {
		case forest.Object, forest.Array:
			out.WriteByte(f.Label(v)[0])
		case forest.Key, forest.String:
			_ = quoter.Encode(string(f.Label(v))) // a string cannot fail
			if out.Truncate(out.Len() - 1); kind == forest.Key {
				out.WriteByte(':')
			}
		default:
			out.Write(f.Label(v))
		}
	}, func(v int) {
		if kind := f.Kind(v); kind == forest.Object || kind == forest.Array {
			out.WriteByte(f.Label(v)[1])
		}
	})
	return out.String()
}

var (
	escapeText = strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;")
	voidTags   = strings.Fields("area base br col embed hr img input link meta source track wbr")
)

// formatTags writes XML or HTML. Elements of XML declare their namespace where it
// changes; attributes keep theirs as {namespace}name, having lost the prefix.
func formatTags(f *forest.Forest, root int, isHTML bool) string {
	var out strings.Builder
	name := func(v int) (namespace, local string) {
		if v < 0 {
			return "", ""
		}
		label := string(f.Label(v))
		end := strings.LastIndexByte(label, '}')
		if !strings.HasPrefix(label, "{") || end < 0 {
			return "", label
		}
		return label[1:end], label[end+1:]
	}
	inTag := false
	endTag := func() {
		if inTag {
			out.WriteByte('>')
		}
		inTag = false
	}
	walk(f, root, root+f.Size(root), func(v, parent int) {
		switch label := string(f.Label(v)); f.Kind(v) {
		case forest.Element:
			endTag()
			namespace, local := name(v)
			out.WriteString("<" + local)
			if above, _ := name(parent); above != namespace && !isHTML {
				out.WriteString(` xmlns="` + html.EscapeString(namespace) + `"`)
			}
			inTag = true
		case forest.Attribute:
			out.WriteString(" " + label + "=")
		case forest.Text:
			endTag()
			out.WriteString(escapeText.Replace(label))
		default:
			out.WriteString(`"` + html.EscapeString(label) + `"`)
		}
	}, func(v int) {
		if f.Kind(v) != forest.Element {
			return
		}
		switch _, local := name(v); {
		case inTag && !isHTML:
			out.WriteString("/>")
			inTag = false
		case inTag && slices.Contains(voidTags, local):
			endTag()
		default:
			endTag()
			out.WriteString("</" + local + ">")
		}
	})
	if f.Kind(root) == forest.Attribute {
		return out.String()[1:]
	}
	return out.String()
}

package syntax

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"golang.org/x/net/html"

	"github.com/editbeam/editbeam/kernels/forest"
)

// foreign holds the label prefixes of the namespaces that HTML can embed. Its
// own elements go without one, so that a cost rule can say "b" for <b>.
var foreign = map[string]string{
	"svg":   "{http://www.w3.org/2000/svg}",
	"math":  "{http://www.w3.org/1998/Math/MathML}",
	"xlink": "{http://www.w3.org/1999/xlink}",
	"xml":   "{" + xmlNamespace + "}",
}

// parseHTML builds the tree of the HTML5 parsing algorithm, with scripting
// off, so that the content of <noscript> is markup.
func (p *Parser) parseHTML(f *forest.Forest, doc []byte) error {
	root, err := buildHTML(doc)
	if err != nil {
		return err
	}
	hasForeign := false
	var attributes []attribute
	text := p.buffer[:0]
	flush := func() {
		p.addText(f, text, whiteSpace+"\f")
		text = text[:0]
	}
	for n := root.FirstChild; n != nil; n = n.NextSibling {
		for ; n.Type == html.ElementNode; n = n.FirstChild {
			flush()
			hasForeign = hasForeign || n.Namespace != ""
			f.Open(forest.Element, []byte(foreign[n.Namespace]+n.Data))
			attributes = attributes[:0]
			for _, a := range n.Attr {
				if a.Namespace != "xmlns" && a.Key != "xmlns" && !strings.HasPrefix(a.Key, "xmlns:") {
					attributes = append(attributes, attribute{label: []byte(foreign[a.Namespace] + a.Key), value: []byte(a.Val)})
				}
			}
			p.addAttributes(f, attributes)
			if n.FirstChild == nil {
				f.Close()
				break
			}
		}
		if n.Type == html.TextNode {
			text = append(text, n.Data...)
		}
		for ; n.NextSibling == nil && n.Parent != root; n = n.Parent {
			flush()
			f.Close()
		}
	}
	p.buffer = text
	if hasForeign {
		return checkTemplates(doc)
	}
	return nil
}

func buildHTML(doc []byte) (*html.Node, error) {
	root, err := html.ParseWithOptions(bytes.NewReader(doc), html.ParseOptionEnableScripting(false))
	if err != nil && strings.Contains(err.Error(), "exceeds 512") {
		return nil, errors.New("HTML elements can be nested at most 512 deep")
	}
	return root, err
}

var templateTag = regexp.MustCompile(`<(?i:template)[ \t\r\n\f/>]`)

// markAttribute holds the offset of the tag that a mark stands in front of.
const markAttribute = "editbeam-template-at"

// checkTemplates refuses a document that has HTML's <template> somewhere inside
// SVG or MathML, as in <foreignObject>. Package html ignores all that follows
// such a tag, and leaves no sign of it. So the document is parsed again with a
// mark in front of each <template>, to see where the marks land. A mark is an
// empty <link/>, which neither opens nor closes anything around it.
func checkTemplates(doc []byte) error {
	var marked []byte
	copied := 0
	for _, tag := range templateTag.FindAllIndex(doc, -1) {
		marked = fmt.Appendf(append(marked, doc[copied:tag[0]]...), "<link %s=%d />", markAttribute, tag[0])
		copied = tag[0]
	}
	if marked == nil {
		return nil
	}
	root, err := buildHTML(append(marked, doc[copied:]...))
	if err != nil {
		return err
	}
	for n := range root.Descendants() {
		if n.Namespace != "" || len(n.Attr) != 1 || n.Attr[0].Key != markAttribute {
			continue
		}
		at, err := strconv.Atoi(n.Attr[0].Val)
		if err != nil || at < 0 || at > len(doc) {
			continue // the document's own
		}
		for above := range n.Ancestors() {
			if above.Namespace != "" {
				return errorAt(doc, at, "an HTML <template> inside SVG or MathML cannot be read; remove it, or compare the documents as xml or text")
			}
		}
	}
	return nil
}

package syntax

import (
	"bytes"
	"errors"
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
	root, err := html.ParseWithOptions(bytes.NewReader(doc), html.ParseOptionEnableScripting(false))
	if err != nil {
		if strings.Contains(err.Error(), "exceeds 512") {
			return errors.New("HTML elements can be nested at most 512 deep")
		}
		return err
	}
	var attributes []attribute
	text := p.buffer[:0]
	flush := func() {
		p.addText(f, text, whiteSpace+"\f")
		text = text[:0]
	}
	for n := root.FirstChild; n != nil; n = n.NextSibling {
		for ; n.Type == html.ElementNode; n = n.FirstChild {
			flush()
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
	return nil
}

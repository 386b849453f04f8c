package syntax

import "github.com/editbeam/editbeam/kernels/forest"

// parseBracket reads {label{child}{child}}. A label keeps its white space;
// after a closing bracket, white space means nothing.
func (p *Parser) parseBracket(f *forest.Forest, doc []byte) error {
	depth := 0
	for i := skipSpace(doc, 0); i < len(doc) || depth > 0; {
		switch c := peek(doc, i); {
		case c == '{':
			label := p.buffer[:0]
			for i++; i < len(doc) && doc[i] != '{' && doc[i] != '}'; i++ {
				if next := peek(doc, i+1); doc[i] == '\\' && (next == '{' || next == '}' || next == '\\') {
					i++
				}
				label = append(label, doc[i])
			}
			f.Open(forest.Plain, label)
			p.buffer = label
			depth++
		case depth == 0:
			return unexpected(doc, i, "'{'")
		case c == '}':
			f.Close()
			depth--
			i = skipSpace(doc, i+1)
		default:
			return unexpected(doc, i, "'{' or '}'")
		}
	}
	return nil
}

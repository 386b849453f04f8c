package syntax

import (
	"bytes"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/editbeam/editbeam/kernels/forest"
)

// container is an open array, or an open object.
type container int32

const (
	inArray  container = -2
	inObject container = -1 // before its first key; afterwards, the node of the last key
)

var objectLabel, arrayLabel = []byte("{}"), []byte("[]")

// parseJSON reads RFC 8259.
func (p *Parser) parseJSON(f *forest.Forest, doc []byte) (err error) {
	p.open = p.open[:0]
	i := skipSpace(doc, 0)
	if i == len(doc) {
		return nil
	}
	sorted := true
	for {
		var label []byte
		if n := len(p.open); n > 0 && p.open[n-1] != inArray {
			if peek(doc, i) != '"' {
				return unexpected(doc, i, "a key in double quotes")
			}
			if label, i, err = p.jsonString(doc, i); err != nil {
				return err
			}
			if last := int(p.open[n-1]); sorted && last >= 0 && last < f.Len() {
				sorted = p.SortKey == nil && bytes.Compare(f.Label(last), label) <= 0
			}
			p.open[n-1] = container(f.Len())
			f.Open(forest.Key, label)
			if i = skipSpace(doc, i); peek(doc, i) != ':' {
				return unexpected(doc, i, "':'")
			}
			i = skipSpace(doc, i+1)
		}

		switch c := peek(doc, i); c {
		case '{', '[':
			opened := inArray
			if c == '{' {
				opened = inObject
				f.Open(forest.Object, objectLabel)
			} else {
				f.Open(forest.Array, arrayLabel)
			}
			if i = skipSpace(doc, i+1); peek(doc, i) != c+2 { // the closer is two codes on
				p.open = append(p.open, opened)
				continue
			}
			i++
		case '"':
			label, i, err = p.jsonString(doc, i)
			f.Open(forest.String, label)
		case '-', '0', '1', '2', '3', '4', '5', '6', '7', '8', '9':
			label, i, err = p.jsonNumber(doc, i)
			f.Open(forest.Number, label)
		default:
			n := len("true")
			if hasPrefix(doc, i, "false") {
				n++
			} else if !hasPrefix(doc, i, "true") && !hasPrefix(doc, i, "null") {
				return unexpected(doc, i, "a value")
			}
			f.Open(forest.Literal, doc[i:i+n])
			i += n
		}
		if err == nil {
			i, err = p.endValue(f, doc, i)
		}
		if err != nil {
			return err
		}
		if len(p.open) == 0 {
			break
		}
	}
	if i < len(doc) {
		return unexpected(doc, i, "the end of the document")
	}
	if !sorted && !p.KeepOrder && f.Err() == nil {
		p.sorter.sortMembers(f, p.SortKey)
	}
	return nil
}

// endValue closes the value that ends at i and every container that ends with
// it. It returns where the next member or item starts.
func (p *Parser) endValue(f *forest.Forest, doc []byte, i int) (int, error) {
	for ; ; i++ {
		f.Close()
		i = skipSpace(doc, i)
		n := len(p.open)
		if n == 0 {
			return i, nil
		}
		closer := byte(']')
		if p.open[n-1] != inArray {
			closer = '}'
			f.Close()
		}
		switch peek(doc, i) {
		case ',':
			return skipSpace(doc, i+1), nil
		case closer:
			p.open = p.open[:n-1]
		default:
			return i, unexpected(doc, i, "',' or '"+string(closer)+"'")
		}
	}
}

// plainInString is true of the bytes that stand for themselves.
var plainInString = func() (plain [256]bool) {
	for c := range plain {
		plain[c] = c >= ' ' && c != '"' && c != '\\'
	}
	return plain
}()

// jsonString unescapes the string whose opening quote is at i, and returns the
// offset after it.
func (p *Parser) jsonString(doc []byte, i int) (text []byte, end int, err error) {
	out, escaped := p.buffer[:0], false
	for i++; ; {
		start := i
		for i < len(doc) && plainInString[doc[i]] {
			i++
		}
		switch {
		case i == len(doc):
			return nil, i, unexpected(doc, i, `the '"' that ends a string`)
		case doc[i] == '"' && !escaped:
			return doc[start:i], i + 1, nil
		case doc[i] == '"':
			p.buffer = append(out, doc[start:i]...)
			return p.buffer, i + 1, nil
		case doc[i] != '\\':
			return nil, i, errorAt(doc, i, "%q must be escaped in a string", doc[i])
		}
		out, escaped = append(out, doc[start:i]...), true
		if k := bytes.IndexByte([]byte(`"\/bfnrt`), peek(doc, i+1)); k >= 0 {
			out, i = append(out, "\"\\/\b\f\n\r\t"[k]), i+2
			continue
		}
		r := codeUnit(doc, i)
		if r < 0 {
			return nil, i, errorAt(doc, i, `an escape is one of \" \\ \/ \b \f \n \r \t, or \u and four hexadecimal digits`)
		}
		i += len(`\u0000`)
		if !utf16.IsSurrogate(r) {
			out = utf8.AppendRune(out, r)
		} else if pair := utf16.DecodeRune(r, codeUnit(doc, i)); pair != utf8.RuneError {
			out, i = utf8.AppendRune(out, pair), i+len(`\u0000`)
		} else {
			// Encoded like any code point, lone surrogates stay distinct.
			out = append(out, 0xed, 0x80|byte(r>>6)&0x3f, 0x80|byte(r)&0x3f)
		}
	}
}

// codeUnit returns the value of a \u escape at i, or -1.
func codeUnit(doc []byte, i int) rune {
	if !hasPrefix(doc, i, `\u`) || i+6 > len(doc) {
		return -1
	}
	r := rune(0)
	for _, c := range doc[i+2 : i+6] {
		switch lower := c | 0x20; {
		case isDigit(c):
			r = r<<4 | rune(c-'0')
		case 'a' <= lower && lower <= 'f':
			r = r<<4 | rune(lower-'a'+10)
		default:
			return -1
		}
	}
	return r
}

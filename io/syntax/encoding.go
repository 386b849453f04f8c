package syntax

import (
	"bytes"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/net/html/charset"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// wide lists how documents in UTF-32 and UTF-16 start: with a byte order mark,
// or as XML without one.
var wide = []struct {
	start    string
	encoding encoding.Encoding
}{
	{"\xff\xfe\x00\x00", utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)},
	{"\x00\x00\xfe\xff", utf32.UTF32(utf32.BigEndian, utf32.UseBOM)},
	{"\xff\xfe", unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)},
	{"\xfe\xff", unicode.UTF16(unicode.BigEndian, unicode.UseBOM)},
	{"<\x00?\x00", unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)},
	{"\x00<\x00?", unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)},
}

var declaration = regexp.MustCompile(`^\s*<\?xml\s[^>]*?encoding\s*=\s*["']([^"'>]*)["']`)

// toUTF8 returns doc in UTF-8, without a byte order mark.
//
// A document that is valid UTF-8 is taken as such whatever it declares: text
// columns hold documents that were decoded on their way in, and other
// encodings almost never pass for UTF-8. ISO-2022-JP does, by its escapes.
func toUTF8(s Syntax, doc []byte) ([]byte, error) {
	for _, w := range wide {
		if hasPrefix(doc, 0, w.start) {
			return w.encoding.NewDecoder().Bytes(doc)
		}
	}
	doc, marked := bytes.CutPrefix(doc, []byte("\xef\xbb\xbf"))
	valid := utf8.Valid(doc)
	if valid && (s != XML || bytes.IndexByte(doc, 0x1b) < 0) {
		return doc, nil
	}
	if s == HTML {
		e := unicode.UTF8
		if !marked {
			e, _, _ = charset.DetermineEncoding(doc, "")
		}
		return e.NewDecoder().Bytes(doc)
	}
	if at := declaration.FindSubmatchIndex(doc[:min(len(doc), 1024)]); s == XML && !marked && at != nil {
		if name := string(doc[at[2]:at[3]]); !strings.HasPrefix(strings.ToLower(name), "utf") {
			return decodeAs(doc, name, at[2])
		}
	}
	for i := 0; !valid; {
		r, n := utf8.DecodeRune(doc[i:])
		if r == utf8.RuneError && n == 1 {
			return nil, errorAt(doc, i, "byte 0x%02X is not valid UTF-8", doc[i])
		}
		i += n
	}
	return doc, nil
}

// decodeAs decodes doc from the encoding whose name it declares at offset.
func decodeAs(doc []byte, name string, offset int) ([]byte, error) {
	e, _ := ianaindex.IANA.Encoding(name)
	if e == nil {
		e, _ = charset.Lookup(name)
	}
	if e == nil {
		return nil, errorAt(doc, offset, "unknown encoding %q", name)
	}
	text, err := e.NewDecoder().Bytes(doc)
	if err != nil {
		return nil, err
	}
	if i := bytes.IndexRune(text, utf8.RuneError); i >= 0 {
		return nil, errorAt(text, i, "these bytes are not valid %s", name)
	}
	return text, nil
}

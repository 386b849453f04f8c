// Package textfile reads text files as editors and spreadsheets save them. It
// serves both corpora and cost files, and imports neither Beam nor Parquet.
package textfile

import (
	"bufio"
	"bytes"
	"errors"
	"io"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"
)

// marks lists the byte-order marks, each before any that is a prefix of it.
var marks = []struct {
	mark     string
	encoding encoding.Encoding
}{
	{"\xef\xbb\xbf\xef\xbb\xbf", nil}, // a tool added one to a file that had one
	{"\xef\xbb\xbf", nil},
	{"\xff\xfe\x00\x00", utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)},
	{"\x00\x00\xfe\xff", utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)},
	{"\xff\xfe", unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)},
	{"\xfe\xff", unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)},
}

// Decode returns r without its byte-order mark, and turned into UTF-8 if it is
// UTF-16 or UTF-32. Other bytes pass unchanged, valid or not: a legacy code page
// cannot be told from its bytes.
func Decode(r io.Reader) (io.Reader, error) { return DecodeAs(r, "") }

// DecodeAs is [Decode] for text that is in the [CodePage] with that label, unless
// it shows itself to be Unicode.
func DecodeAs(r io.Reader, label string) (io.Reader, error) {
	page, err := CodePage(label)
	if err != nil {
		return nil, err
	}
	br := bufio.NewReader(r)
	head, err := br.Peek(6)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	var enc encoding.Encoding
	if len(head) >= 4 { // without a mark, two ASCII characters give UTF-16 away
		switch zero := [4]bool{head[0] == 0, head[1] == 0, head[2] == 0, head[3] == 0}; zero {
		case [4]bool{false, true, false, true}:
			enc = unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
		case [4]bool{true, false, true, false}:
			enc = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
		}
	}
	for _, m := range marks {
		if bytes.HasPrefix(head, []byte(m.mark)) {
			enc, page = m.encoding, nil
			_, _ = br.Discard(len(m.mark)) // it has been peeked
			break
		}
	}
	if enc == nil && page != nil {
		return transform.NewReader(br, transform.Chain(page.NewDecoder(), keepInvalid{})), nil
	}
	if enc == nil {
		return br, nil
	}
	return transform.NewReader(br, enc.NewDecoder()), nil
}

// LineEnd returns the byte that ends the lines of a file that starts with
// sample: '\r' if it has no other, else '\n'.
func LineEnd(sample []byte) byte {
	if bytes.IndexByte(sample, '\n') < 0 && bytes.IndexByte(sample, '\r') >= 0 {
		return '\r'
	}
	return '\n'
}

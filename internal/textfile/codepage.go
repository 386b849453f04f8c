package textfile

import (
	"bytes"
	"fmt"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/transform"
)

// CodePage returns the encoding that has a WHATWG label. It is nil for "" and UTF-8.
func CodePage(label string) (encoding.Encoding, error) {
	if label == "" {
		return nil, nil
	}
	enc, err := htmlindex.Get(label)
	if err != nil || enc == encoding.Replacement {
		return nil, fmt.Errorf("%q is not the label of an encoding, such as windows-1252, iso-8859-2, koi8-r, shift_jis or gbk", label)
	}
	if name, _ := htmlindex.Name(enc); name == "utf-8" {
		return nil, nil
	}
	return enc, nil
}

// keepInvalid turns the U+FFFD that a decoder gives for bytes that are not in its
// code page into a byte that is not UTF-8. Such a value is then a bad row, and
// does not equal every other one.
type keepInvalid struct{ transform.NopResetter }

func (keepInvalid) Transform(dst, src []byte, atEOF bool) (nDst, nSrc int, err error) {
	for nSrc < len(src) {
		rest := src[nSrc:]
		switch {
		case nDst == len(dst):
			return nDst, nSrc, transform.ErrShortDst
		case rest[0] == 0xef && len(rest) < 3 && !atEOF:
			return nDst, nSrc, transform.ErrShortSrc
		case rest[0] == 0xef && bytes.HasPrefix(rest, []byte("\ufffd")):
			dst[nDst], nSrc = 0xff, nSrc+3
		default:
			dst[nDst], nSrc = rest[0], nSrc+1
		}
		nDst++
	}
	return nDst, nSrc, nil
}

package formats

import (
	"bytes"
	"encoding/binary"
	"math/bits"
	"unicode/utf16"
	"unicode/utf8"
)

// maxJSONDepth bounds the nesting of a line, as encoding/json bounds it.
const maxJSONDepth = 10000

// jsonScanner checks JSON and finds its values without decoding them.
// encoding/json is not used because it replaces invalid UTF-8, which would change
// distances without a word, and allocates for every value. NaN and the infinities
// are accepted, as Python writes them.
type jsonScanner struct {
	text   []byte
	at     int
	depth  int
	failed bool // at is then where
}

// peek passes over white space and returns the next byte, or 0.
func (s *jsonScanner) peek() byte {
	for ; s.at < len(s.text) && !s.failed; s.at++ {
		if c := s.text[s.at]; c > ' ' || c != ' ' && c != '\t' && c != '\r' && c != '\n' {
			return c
		}
	}
	return 0
}

func (s *jsonScanner) expect(c byte) {
	if s.peek() == c {
		s.at++
	} else {
		s.failed = true
	}
}

// more reports whether the open array or object has another item, and passes the
// bracket or comma before it or the closer after it.
func (s *jsonScanner) more(first bool, closer byte) bool {
	if first {
		s.at++
		if s.depth++; s.depth > maxJSONDepth {
			s.failed = true
		}
	}
	if s.peek() == closer {
		s.at++
		s.depth--
		return false
	}
	if !first {
		s.expect(',')
	}
	return !s.failed
}

// key passes over a member's name and colon, and returns the name decoded.
func (s *jsonScanner) key() []byte {
	if s.peek() != '"' {
		s.failed = true
		return nil
	}
	start := s.at
	escaped := s.skipString()
	name := s.text[start:s.at]
	if s.expect(':'); s.failed {
		return nil
	}
	if escaped {
		return appendUnquoted(nil, name)
	}
	return name[1 : len(name)-1]
}

// value passes over a value and returns it as written.
func (s *jsonScanner) value() []byte {
	c := s.peek()
	start := s.at
	switch c {
	case '"':
		s.skipString()
	case '{':
		for first := true; s.more(first, '}'); first = false {
			s.key()
			s.value()
		}
	case '[':
		for first := true; s.more(first, ']'); first = false {
			s.value()
		}
	case 't':
		s.skipWord("true")
	case 'f':
		s.skipWord("false")
	case 'n':
		s.skipWord("null")
	case 'N':
		s.skipWord("NaN")
	case 'I':
		s.skipWord("Infinity")
	default:
		if c == '-' && bytes.HasPrefix(s.text[s.at:], []byte("-I")) {
			s.skipWord("-Infinity")
		} else {
			s.skipNumber()
		}
	}
	return s.text[start:s.at]
}

func (s *jsonScanner) skipWord(word string) {
	if bytes.HasPrefix(s.text[s.at:], []byte(word)) {
		s.at += len(word)
	} else {
		s.failed = true
	}
}

func (s *jsonScanner) accept(a, b byte) bool {
	ok := s.at < len(s.text) && (s.text[s.at] == a || s.text[s.at] == b)
	if ok {
		s.at++
	}
	return ok
}

func (s *jsonScanner) skipDigits() {
	start := s.at
	for s.at < len(s.text) && s.text[s.at]-'0' < 10 {
		s.at++
	}
	s.failed = s.failed || s.at == start
}

func (s *jsonScanner) skipNumber() {
	if s.failed {
		return
	}
	if s.accept('-', '-'); !s.accept('0', '0') {
		s.skipDigits()
	}
	if !s.failed && s.accept('.', '.') {
		s.skipDigits()
	}
	if !s.failed && s.accept('e', 'E') {
		s.accept('+', '-')
		s.skipDigits()
	}
}

// unescapes maps the letter after a backslash to what it stands for.
var unescapes = [256]byte{'"': '"', '\\': '\\', '/': '/', 'b': '\b', 'f': '\f', 'n': '\n', 'r': '\r', 't': '\t'}

// skipString passes over a string, and reports whether it has escapes.
func (s *jsonScanner) skipString() (escaped bool) {
	const ones, highs = 0x0101010101010101, 0x8080808080808080
	text, at := s.text, s.at+1
	for at < len(text) {
		if at+8 <= len(text) {
			// The lowest high bit marks the first quote, backslash or control.
			w := binary.LittleEndian.Uint64(text[at:])
			special := (((w ^ '"'*ones) - ones) | ((w ^ '\\'*ones) - ones) | (w - ' '*ones)) &^ w & highs
			if special == 0 {
				at += 8
				continue
			}
			at += bits.TrailingZeros64(special) / 8
		}
		switch c := text[at]; {
		case c == '"':
			s.at = at + 1
			return escaped
		case c == '\\' && at+1 < len(text) && unescapes[text[at+1]] != 0:
			at, escaped = at+2, true
		case c == '\\' && codeUnit(text[at:]) >= 0:
			at, escaped = at+6, true
		case c == '\\' || c < ' ':
			s.at, s.failed = at, true
			return false
		default:
			at++
		}
	}
	s.at, s.failed = len(text), true
	return false
}

// codeUnit returns the value of the \uXXXX at the start of b, or -1.
func codeUnit(b []byte) (r rune) {
	if len(b) < 6 || b[0] != '\\' || b[1] != 'u' {
		return -1
	}
	for _, c := range b[2:6] {
		switch {
		case c-'0' < 10:
			r = r<<4 | rune(c-'0')
		case c|0x20-'a' < 6:
			r = r<<4 | rune(c|0x20-'a'+10)
		default:
			return -1
		}
	}
	return r
}

// appendUnquoted decodes a string that has been scanned. Half of a surrogate
// pair becomes three bytes that are not valid UTF-8, as it is not valid text.
func appendUnquoted(dst, quoted []byte) []byte {
	for rest := quoted[1 : len(quoted)-1]; ; {
		i := 0
		if len(rest) == 0 || rest[0] != '\\' {
			if i = bytes.IndexByte(rest, '\\'); i < 0 {
				return append(dst, rest...)
			}
			dst = append(dst, rest[:i]...)
		}
		if c := unescapes[rest[i+1]]; c != 0 {
			dst, rest = append(dst, c), rest[i+2:]
			continue
		}
		r := codeUnit(rest[i:])
		if rest = rest[i+6:]; !utf16.IsSurrogate(r) {
			dst = utf8.AppendRune(dst, r)
		} else if pair := utf16.DecodeRune(r, codeUnit(rest)); pair != utf8.RuneError {
			dst, rest = utf8.AppendRune(dst, pair), rest[6:]
		} else {
			dst = append(dst, 0xed, 0x80|byte(r>>6)&0x3f, 0x80|byte(r)&0x3f)
		}
	}
}

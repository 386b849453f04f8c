package brackets

import "strings"

var codeMarks = [256]bool{'"': true, '\'': true, '`': true, '/': true}

func (l *lexer) lexCode(k *kinds) {
	text := l.text
	lastLineEnd := len(strings.TrimRight(text, "\r\n"))
	noQuoteBefore := 0 // no apostrophe before this has a partner on its line
	for i := 0; i < len(text) && !l.beyond; i++ {
		switch c := text[i]; {
		case !codeMarks[c]:
			if k.byByte[c] != 0 {
				l.addChar(k, i)
			}
		case c == '`':
			i = l.skipTo(i+1, "`", InString) - 1
		case strings.HasPrefix(text[i:], "/*"):
			i = l.skipTo(i+2, "*/", InComment) - 1
		case strings.HasPrefix(text[i:], "//"):
			n := strings.IndexAny(text[i:], "\r\n")
			if n < 0 {
				l.tail = i
				return
			}
			i += n
		case c == '"' || c == '\'' && i >= noQuoteBefore:
			switch end, closed := quotedEnd(text, i); {
			case !closed && end >= lastLineEnd && !startsLifetime(text, i):
				l.cutString(i)
				return
			case closed || c == '"':
				i = end
			default: // a lone apostrophe is an ordinary character
				noQuoteBefore = end
			}
		}
	}
}

// startsLifetime reports whether a quote is that of Rust's &'a or <'a>.
func startsLifetime(text string, quote int) bool {
	return strings.HasSuffix(text[:quote+1], "&'") || strings.HasSuffix(text[:quote+1], "<'")
}

// quotedEnd returns the offset of the closing quote, or else of the line's end.
func quotedEnd(text string, quote int) (end int, closed bool) {
	for i := quote + 1; i < len(text); i++ {
		switch text[i] {
		case text[quote]:
			return i, true
		case '\n', '\r':
			return i, false
		case '\\':
			if i++; strings.HasPrefix(text[i:], "\r\n") {
				i++
			}
		}
	}
	return len(text), false
}

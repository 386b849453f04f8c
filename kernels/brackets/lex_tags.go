package brackets

import "strings"

// tag is a start tag or an end tag.
type tag struct {
	at, end    int // end is 0 if the text ends first
	name       string
	closes     bool
	selfClosed bool
}

func startsName(c byte) bool {
	return 'a' <= c|0x20 && c|0x20 <= 'z' || c == '_' || c == ':' || c >= 0x80
}

func isSpace(c byte) bool { return c == ' ' || c == '\n' || c == '\t' || c == '\r' || c == '\f' }

// startsTag reports whether text[at:] is < or </ and the start of a name.
func startsTag(text string, at int) bool {
	rest, ok := strings.CutPrefix(text[at:], "<")
	rest = strings.TrimPrefix(rest, "/")
	return ok && rest != "" && startsName(rest[0])
}

var endsName = [256]bool{' ': true, '\n': true, '\t': true, '\r': true, '\f': true, '/': true, '>': true, '<': true, '=': true}

func nameEnd(text string, i int) int {
	for i < len(text) && !endsName[text[i]] {
		i++
	}
	return i
}

// readTag reads the tag that starts at an offset. A tag that lacks its > or a
// closing quote ends where the next tag starts, at the latest.
func readTag(text string, at int) tag {
	t, i := tag{at: at, closes: text[at+1] == '/'}, at+1
	if t.closes {
		i++
	}
	t.name = text[i:nameEnd(text, i)]
	for i += len(t.name); i < len(text); i++ {
		switch text[i] {
		case '>':
			t.end, t.selfClosed = i+1, text[i-1] == '/' && !t.closes
			return t
		case '<':
			if startsTag(text, i) {
				t.end = i
				return t
			}
		case '=':
			i = valueEnd(text, i+1) - 1
		}
	}
	return t
}

// valueEnd returns the offset after the quoted value that follows an equals
// sign. If there is none, or it runs into other tags for want of a closing
// quote, it returns i: the rest is then read as if it had no quotes.
func valueEnd(text string, i int) int {
	quote := i
	for quote < len(text) && isSpace(text[quote]) {
		quote++
	}
	if quote == len(text) || text[quote] != '"' && text[quote] != '\'' {
		return i
	}
	value, end := text[quote+1:], len(text)
	if n := strings.IndexByte(value, text[quote]); n >= 0 {
		value, end = value[:n], quote+n+2
		if end == len(text) || isSpace(text[end]) || text[end] == '>' || text[end] == '/' {
			return end
		}
	}
	if _, after, ok := strings.Cut(value, ">"); ok && strings.Contains(after, "<") {
		return i
	}
	return end
}

// nextTag returns the first tag from an offset on, passing over comments and
// their like. It returns false at the end of the text.
func (l *lexer) nextTag(i int, html bool) (tag, bool) {
	text, first := l.text, i
	for {
		n := strings.IndexByte(text[i:], '<')
		if n < 0 {
			return tag{}, false
		}
		at, rest := i+n, text[i+n:]
		switch {
		case startsTag(text, at):
			if t := readTag(text, at); t.end > 0 {
				return t, true
			}
			i = 0
		case html && (strings.HasPrefix(rest, "<!-->") || strings.HasPrefix(rest, "<!--->")):
			i = at + len("<!-->")
		case strings.HasPrefix(rest, "<!--"):
			i = l.skipTo(at+len("<!--"), "-->", InComment)
		case strings.HasPrefix(rest, "<![CDATA["):
			i = l.skipTo(at+len("<![CDATA["), "]]>", InCDATA)
		case strings.HasPrefix(rest, "<?") && !html:
			i = l.skipTo(at+len("<?"), "?>", InInstruction)
		case strings.HasPrefix(rest, "<?") || strings.HasPrefix(rest, "<!"):
			i = declarationEnd(text, at, html)
		case rest == "<" || rest == "</":
			i = 0
		default:
			i = at + 1
		}
		if i == 0 {
			// Not even its name is known to be whole, so the piece of a tag goes, with
			// any that lead up to it. What the tag before has taken in stays.
			l.cut(InTag, first+len(strings.TrimRight(strings.TrimSuffix(text[first:at], "</"), "<")), len(text), "")
			return tag{}, false
		}
	}
}

// declarationEnd returns the offset after a declaration such as <!DOCTYPE, or
// 0 if the text ends first. The declarations in an internal subset follow as
// ones of their own.
func declarationEnd(text string, at int, html bool) int {
	for i := at + 2; i < len(text); i++ {
		switch c := text[i]; {
		case c == '>' || c == '[' && !html && i > at+len("<![CDATA"):
			return i + 1
		case (c == '"' || c == '\'') && !html:
			i += strings.IndexByte(text[i+1:], c) + 1
		}
	}
	return 0
}

// skipProlog moves the head up to the first tag if only markup comes before it:
// nothing may be inserted in front of <?xml or <!DOCTYPE.
func (l *lexer) skipProlog(first tag) {
	if before := strings.TrimSpace(l.text[l.head:first.at]); strings.HasPrefix(before, "<") {
		l.head += strings.LastIndexByte(l.text[l.head:first.at], '>') + 1
	}
}

func (l *lexer) lexXML(k kinds) {
	t, ok := l.nextTag(0, false)
	if ok {
		l.skipProlog(t)
	}
	for ; ok && !l.beyond; t, ok = l.nextTag(t.end, false) {
		if t.selfClosed {
			continue
		}
		if l.last = t.at; l.size == 0 {
			l.first = t.at
		}
		if top := len(l.syms) - 1; !t.closes {
			l.add(k.opener(t.name), t.at)
		} else if top >= 0 && k.names[l.syms[top]/2] == t.name {
			l.add(l.syms[top]|1, t.at)
		} else {
			l.add(k.opener(t.name).Partner(), t.at)
		}
	}
}

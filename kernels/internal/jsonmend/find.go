package jsonmend

import (
	"strings"

	"github.com/editbeam/editbeam/kernels/internal/jsonscan"
)

const fence = "```"

// findValue returns the part of the text from an offset on that is to become
// JSON: the longest value in a code fence, or else the longest of all.
func (l *lexer) findValue(start int) (from, to int, ok bool) {
	text, inFence := l.text, false
	consider := func(at int, fenced bool) int {
		end := l.valueEnd(at, fenced)
		if (fenced || !l.isCitation(at, end)) && (fenced && !inFence || fenced == inFence && end-at > to-from) {
			from, to, inFence = at, end, fenced
		}
		return end
	}
	i := jsonscan.BlankEnd(text, start)
	if i < len(text) && l.startsDocument(i) {
		i = consider(i, false)
	}
	for i < len(text) && l.work >= 0 {
		switch c := text[i]; {
		case c == '`' && strings.HasPrefix(text[i:], fence):
			for i < len(text) && text[i] == '`' {
				i++
			}
			for i < len(text) && (isLetter(text[i]) || isDigit(text[i]) && isLetter(text[i-1])) { // the language
				i++
			}
			if i = jsonscan.BlankEnd(text, i); i < len(text) && l.startsDocument(i) {
				i = consider(i, true)
				// The closing fence opens nothing.
				if next := jsonscan.BlankEnd(text, i); strings.HasPrefix(text[next:], fence) {
					i = next + len(fence)
				}
			}
		case (c == '[' || c == '{') && l.startsContainer(i):
			i = consider(i, false)
		default:
			i++
		}
	}
	return from, to, to > 0
}

// isCitation tells the [1] or [ ] in the middle of a sentence from a value.
func (l *lexer) isCitation(at, end int) bool {
	next := l.spaceEnd(end)
	return strings.Trim(l.text[at:end], "[]{} 0123456789") == "" && next < len(l.text) && !isLineEnd(l.text[next]) && isLetter(l.text[next])
}

// significant returns the first offset from one on that is not in white space
// or a comment.
func (l *lexer) significant(i int) int {
	for i = jsonscan.BlankEnd(l.text, i); i < len(l.text) && l.work >= 0; {
		end, _ := l.commentEnd(i)
		if end == 0 {
			break
		}
		i = jsonscan.BlankEnd(l.text, end)
	}
	return i
}

// endsAt reports whether the text or its fence ends at an offset.
func (l *lexer) endsAt(i int) bool { return i == len(l.text) || strings.HasPrefix(l.text[i:], fence) }

// startsDocument reports whether JSON starts at the start of a text or a fence.
// There it may also be a lone string or literal, or lack its first opener.
func (l *lexer) startsDocument(at int) bool {
	text := l.text
	if at = l.significant(at); l.endsAt(at) {
		return false
	}
	if text[at] == '[' || text[at] == '{' {
		if l.startsContainer(at) {
			return true
		}
		whole := text[at:l.valueEnd(at, false)] // a list of bare words, such as [a, b]
		return strings.Contains(whole, ",") && l.endsAt(l.significant(at+len(whole)))
	}
	end := l.wordEnd(at)
	open := l.openingQuote(at)
	if open > 0 {
		quote := partner(text[at : at+open])
		if end = l.nextQuote(at+open, quote); end < 0 {
			return quote == `"` && !strings.ContainsAny(text[at:], "[{")
		}
		end += len(quote)
	} else if end == at || respell(text[at:end]) == "" {
		return false
	}
	next := l.significant(end)
	return l.endsAt(next) || text[next] == ':' && open > 0 && l.startsValue(l.significant(next+1)) ||
		(text[next] == ',' || text[next] == ']') && l.closesMore(next)
}

// startsValue reports whether a bracket, a quote or a literal is at an offset.
func (l *lexer) startsValue(at int) bool {
	if l.endsAt(at) {
		return false
	}
	end := l.wordEnd(at)
	return l.text[at] == '[' || l.text[at] == '{' || l.openingQuote(at) > 0 || end > at && respell(l.text[at:end]) != ""
}

// startsContainer reports whether the opener at an offset is one of JSON and not
// of prose, by the first thing after it that is not punctuation.
func (l *lexer) startsContainer(at int) bool {
	text, i, inObject := l.text, at, false
	for ; i < len(text) && (strings.IndexByte("[{(,:", text[i]) >= 0); i = l.significant(i + 1) {
		inObject = text[i] == '{' || inObject && text[i] != '['
	}
	l.work -= i - at
	if l.endsAt(i) {
		return l.startsLine(at) || l.before(at) == ':'
	}
	if text[i] == ']' || text[i] == '}' {
		return at == 0 || !isLetter(text[at-1]) // not the type int[]
	}
	if l.openingQuote(i) > 0 || l.orphan(i) > 0 {
		return true
	}
	end := l.wordEnd(i)
	if end == i {
		return l.startsLine(at)
	}
	next := l.spaceEnd(end)
	if respell(text[i:end]) != "" {
		// An index, as in a[0], is no value, and neither is the time in a log.
		return (at == 0 || !isLetter(text[at-1])) && (l.delimited(end) && (inObject || next == len(text) || text[next] != ':') || l.startsValue(next))
	}
	if end == len(text) {
		return l.startsLine(at) && (inObject || startsLiteral(text[i:]))
	}
	next = l.spaceEnd(l.phraseEnd(end))
	return inObject && next < len(text) && text[next] == ':'
}

// closesMore reports whether a closer from an offset on, and before the next
// fence, has no opener there.
func (l *lexer) closesMore(from int) bool {
	depth, i := 0, from
	for ; depth >= 0 && i < len(l.text); i++ {
		switch l.text[i] {
		case '"':
			if end := jsonscan.StringEnd(l.text, i+1); end > 0 && l.delimited(end+1) {
				i = end
			}
		case '[', '{':
			depth++
		case ']', '}':
			depth--
		case '\n':
			if strings.HasPrefix(l.text[i+1:], fence) {
				l.work -= i - from
				return false
			}
		}
	}
	l.work -= i - from
	return depth < 0
}

var matters = [256]bool{'"': true, '\'': true, '[': true, ']': true, '{': true, '}': true, '`': true, '/': true, '#': true}

// valueEnd returns where the value that starts at an offset ends: at a fence,
// at a closer that prose follows, or with the text.
func (l *lexer) valueEnd(at int, fenced bool) int {
	text, depth := l.text, 0
	inString := false // one that is not firm, so that its end is not known
	for i := at; i < len(text) && l.work >= 0; i++ {
		c := text[i]
		if !matters[c] {
			if c == '\n' {
				i = jsonscan.BlankEnd(text, i) - 1
			}
			continue
		}
		switch {
		case c == '"':
			if end := jsonscan.StringEnd(text, i+1); end > 0 && l.delimited(end+1) {
				i, inString = end, false
			} else if end := l.firmEnd(i, 1); end > 0 {
				i, inString = end-1, false
			} else if text[max(i-1, 0)] != '\\' {
				inString = !l.delimited(i+1) || strings.IndexByte("[{,:", l.before(i)) >= 0
			}
		case c == '`':
			if i > at && l.endsAt(i) && (!inString || fenced && l.startsLine(i) && l.nextQuote(i, `"`) < 0) && l.orphan(i) == 0 {
				return at + len(strings.TrimRight(text[at:i], blanks))
			}
		case inString:
		case c == '\'':
			if i == at || !isLetter(text[i-1]) || l.openingQuote(i-1) > 0 {
				i = max(i, l.firmEnd(i, 1)-1)
			}
		case c == '/' || c == '#':
			if l.startsComment(i) && l.orphan(i) == 0 {
				end, _ := l.commentEnd(i)
				i = end - 1
			}
		case c == '[' || c == '{':
			depth++
		default:
			if depth--; l.proseFollows(i+1, depth) {
				return i + 1
			}
		}
	}
	// Spaces at the end may belong to a string that was cut off.
	return at + len(strings.TrimRight(text[at:], "\r\n"))
}

// proseFollows reports whether the value ends after a closer, at this depth.
// In doubt it does not: what is left out here is lost to the repair.
func (l *lexer) proseFollows(end, depth int) bool {
	text := l.text
	i := jsonscan.BlankEnd(text, end)
	separated := i < len(text) && (text[i] == ',' || text[i] == ':')
	if separated && depth > 0 {
		return false
	}
	for i < len(text) && (text[i] == ',' || text[i] == ':') {
		i = jsonscan.BlankEnd(text, i+1)
	}
	if i < len(text) && text[i] == '/' {
		i = l.significant(i)
	}
	if l.endsAt(i) || text[i] == ']' || text[i] == '}' {
		return false
	}
	if text[i] == '[' || text[i] == '{' {
		return depth <= 0 && !l.startsContainer(i) && !l.closesMore(i)
	}
	if open := l.openingQuote(i); open > 0 {
		return depth <= 0 && !separated && l.firmEnd(i, open) == 0 && !l.closesMore(i)
	}
	if depth > 0 {
		next := l.wordEnd(i)
		isKey := next < len(text) && text[next] == ':' && l.startsValue(jsonscan.BlankEnd(text, next+1))
		return next > i && !isKey && !l.startsValue(i) && !l.startsComment(i) && l.orphan(i) == 0 && !l.closesMore(i)
	}
	return depth == 0 && !separated && l.startsLine(i) && !l.startsValue(i) && !l.startsComment(i) || !l.closesMore(i)
}

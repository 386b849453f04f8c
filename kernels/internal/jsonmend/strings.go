package jsonmend

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/editbeam/editbeam/kernels/internal/jsonscan"
)

const (
	// maxInnerQuotes is the most quotes that are escaped in one string.
	maxInnerQuotes = 32
	// endsTried is how many places for a lost closing quote are tried from each
	// end of a line. A key ends at one of the first, and a value at one of the last.
	endsTried = 8
)

// openingQuote returns the length of the quote at an offset, or 0. Python may
// have a letter in front of it.
func (l *lexer) openingQuote(at int) int {
	switch rest := l.text[at:]; {
	case rest[0] == '"' || rest[0] == '\'':
		return 1
	case strings.HasPrefix(rest, "u'") || strings.HasPrefix(rest, "b'"):
		return 2
	case strings.HasPrefix(rest, "“") || strings.HasPrefix(rest, "‘"):
		return len("“")
	}
	return 0
}

// partner returns the closing quote for the opening quote that a text ends in.
func partner(opening string) string {
	switch {
	case strings.HasSuffix(opening, "“"):
		return "”"
	case strings.HasSuffix(opening, "‘"):
		return "’"
	}
	return opening[len(opening)-1:]
}

// nextQuote returns the offset of the first such quote from an offset on, or -1.
// It passes over escapes, and over an apostrophe between two letters.
func (l *lexer) nextQuote(from int, quote string) int {
	text := l.text
	for i := from; i < len(text); i++ {
		switch c := text[i]; {
		case c == '\\':
			i++
		case c != quote[0] || !strings.HasPrefix(text[i:], quote):
		case quote == `"` || quote == "”" || i+len(quote) == len(text) || !isLetter(text[i-1]) || !isLetter(text[i+len(quote)]):
			l.work -= i - from
			return i
		}
	}
	l.work -= len(text) - from
	return -1
}

// firmEnd returns the offset after the string that has a quote of this length
// at an offset, if a delimiter follows it, or else 0. Such a string is firm:
// nothing suggests that a quote is lost, and it is read in no other way.
func (l *lexer) firmEnd(at, open int) int {
	quote := partner(l.text[at : at+open])
	n := l.nextQuote(at+open, quote)
	if end := n + len(quote); n >= 0 && (l.delimited(end) || quote == "'" && l.text[end] == ')') {
		return end
	}
	return 0
}

// orphan returns the offset of the next " on the line if it ends a string whose
// opening quote is lost, or else 0.
func (l *lexer) orphan(at int) int {
	if l.searchedFrom <= at && at < l.searchedTo {
		return l.foundOrphan
	}
	text, i := l.text, jsonscan.PlainEnd(l.text, at)
	for i < len(text) && text[i] != '"' && !isLineEnd(text[i]) {
		if text[i] == '\\' && i+1 < len(text) && !isLineEnd(text[i+1]) {
			i++
		}
		i = jsonscan.PlainEnd(text, i+1)
	}
	l.work -= i - at
	l.searchedFrom, l.searchedTo, l.foundOrphan = at, i, 0
	if i >= len(text) || text[i] != '"' {
		return 0
	}
	// Only punctuation counts here, since telling a comment may take an orphan.
	if next := l.spaceEnd(i + 1); next < len(text) && !delimiters[text[next]] && (next == i+1 || text[next] != '/') {
		return 0
	}
	end := l.nextQuote(i+1, `"`)
	if end < 0 && strings.IndexByte("[{,:", l.before(i)) >= 0 { // it opens a string that was cut off
		return 0
	}
	if next := l.spaceEnd(end + 1); end >= 0 && (next == len(text) || delimiters[text[next]]) {
		return 0
	}
	if quote := l.singleQuoteAround(at, i); quote >= 0 {
		l.searchedFrom, l.searchedTo, l.foundOrphan = at, quote+1, 0
		return 0
	}
	l.searchedFrom, l.searchedTo, l.foundOrphan = at, i, i
	return i
}

// singleQuoteAround returns where a firm string in single quotes starts, from an
// offset on, that holds a later offset; or else -1.
func (l *lexer) singleQuoteAround(from, inside int) int {
	for i := from; i < inside; i++ {
		if l.text[i] == '\'' && strings.IndexByte("[{(,:", l.before(i)) >= 0 && l.work >= 0 && l.firmEnd(i, 1) > inside {
			return i
		}
	}
	return -1
}

// stringReadings reads the string that has a quote of this length at an offset.
// The first reading is the one that takes the quotes as they stand.
func (l *lexer) stringReadings(dst []token, at, open int) []token {
	text, quote := l.text, partner(l.text[at:at+open])
	if end := l.firmEnd(at, open); end > 0 {
		return append(dst, l.requote(at, open, end, len(quote)))
	}
	next := l.nextQuote(at+open, quote)
	limit := next
	if next >= 0 {
		dst = append(dst, l.requote(at, open, next+len(quote), len(quote)))
	} else {
		limit = len(text)
		t := l.requote(at, open, limit, halfEscape(text[at+open:]))
		t.form = cutShort
		dst = append(dst, t)
	}

	// The closing quote is lost.
	var ends []int
	for i := at + open; i < limit; i++ {
		if !delimiters[text[i]] {
			continue
		}
		end := i
		if text[i] == ']' || text[i] == '}' {
			end = at + open + len(strings.TrimRight(text[at+open:i], " \t"))
		}
		if len(ends) == 2*endsTried {
			ends = append(ends[:endsTried], ends[endsTried+1:]...)
		}
		if ends = append(ends, end); isLineEnd(text[i]) {
			break
		}
	}
	for _, end := range ends {
		dst = append(dst, l.requote(at, open, end, 0))
	}

	// Quotes inside are not escaped. They come in pairs, so the string goes no
	// further than an odd one that looks like its end.
	for inner := 1; quote == `"` && next >= 0 && inner <= maxInnerQuotes; inner++ {
		if next = l.nextQuote(next+1, quote); next >= 0 && l.delimited(next+1) {
			if dst = append(dst, l.requote(at, open, next+1, 1)); inner%2 == 0 {
				break
			}
		}
	}

	stray := l.noise(at, at+open)
	if quote == `"` {
		stray.cost = l.prices.remove[str]
	}
	return append(dst, stray)
}

var unfinishedEscape = regexp.MustCompile(`(\\u[dD][89abAB][0-9a-fA-F]{2})?(\\(u[0-9a-fA-F]{0,3})?)?$`)

// halfEscape returns the length of the unfinished escape or surrogate pair that
// the content of a string ends in.
func halfEscape(content string) int {
	const longest = len(`\ud83d\ude0`)
	for n := min(longest, len(content)); n > 0; n-- {
		head, tail := content[:len(content)-n], content[len(content)-n:]
		if tail[0] == '\\' && (len(head)-len(strings.TrimRight(head, `\`)))%2 == 0 && unfinishedEscape.FindString(tail) == tail {
			return n
		}
	}
	return 0
}

// requote returns text[at:end] as a string, with its cost.
func (l *lexer) requote(at, open, end, closing int) token {
	t := token{at: int32(at), end: int32(end), kind: str, form: requoted, open: uint8(open), close: uint8(closing)}
	l.work -= end - at
	l.stringEdits(t, func(e Edit) { t.cost += e.Cost })
	return t
}

// stringEdits gives, in order, the edits that make a string JSON.
func (l *lexer) stringEdits(t token, give func(Edit)) {
	quote := func(at, end int) {
		if at == end {
			give(Edit{at, end, `"`, l.prices.insert[str]})
		} else if l.text[at:end] != `"` {
			give(Edit{at, end, `"`, l.prices.substitute})
		}
	}
	from, to := int(t.at)+int(t.open), int(t.end)-int(t.close)
	quote(int(t.at), from)
	text := l.text[:to]
	for i := jsonscan.PlainEnd(text, from); i < to; i = jsonscan.PlainEnd(text, i) {
		size, escaped := escape(text[i:])
		if escaped != "" {
			give(Edit{i, i + size, escaped, l.prices.substitute})
		}
		i += size
	}
	quote(to, int(t.end))
}

var escapes = map[byte]string{'"': `\"`, '\n': `\n`, '\r': `\r`, '\t': `\t`, '\b': `\b`, '\f': `\f`}

// escape returns the length of the quote, control character or escape that a
// text starts with, and what JSON has in its place, which is "" if it is right.
func escape(text string) (size int, escaped string) {
	hex := func(digits int) (rune, bool) {
		if len(text) < 2+digits {
			return 0, false
		}
		n, err := strconv.ParseUint(text[2:2+digits], 16, 31)
		return rune(n), err == nil
	}
	switch c := text[0]; {
	case strings.HasPrefix(text, "\r\n"):
		return 2, `\r\n`
	case c != '\\' && escapes[c] != "":
		return 1, escapes[c]
	case c != '\\':
		return 1, fmt.Sprintf(`\u%04x`, c)
	case len(text) == 1:
	case strings.IndexByte(`"\/bfnrt`, text[1]) >= 0:
		return 2, ""
	case text[1] == '\'':
		return 2, "'"
	case text[1] == 'u':
		if _, ok := hex(4); ok {
			return 6, ""
		}
	case text[1] == 'x':
		if _, ok := hex(2); ok {
			return 4, `\u00` + text[2:4]
		}
	case text[1] == 'U':
		if r, ok := hex(8); ok && r > 0xFFFF && utf8.ValidRune(r) {
			return 10, string(r)
		}
	}
	return 1, `\\`
}

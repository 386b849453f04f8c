package jsonmend

import (
	"math/big"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/editbeam/editbeam/kernels/internal/jsonscan"
)

// token is one reading of text[at:end].
type token struct {
	cost    int64 // of the edits that make it JSON
	at, end int32
	kind    kind
	form    form
	// For a requoted string, the bytes at each end that are a quote or become one.
	open, close uint8
}

// form says how a token is written.
type form uint8

const (
	proper    form = iota // as JSON has it; or, for noise, anything finished
	respelled             // a literal or punctuation of another language
	requoted              // a string that needs edits
	cutShort              // a string, comment or literal that the text ends in
)

// lexer gives the readings of a text, which ends where the value does.
type lexer struct {
	text   string
	prices *Prices
	work   int // the bytes that may still be looked at more than once

	// From searchedFrom up to searchedTo, [lexer.orphan] is foundOrphan.
	searchedFrom, searchedTo, foundOrphan int
}

// punctuation holds the kind of a byte, plus one. The last four are the tuples
// of Python, and separators that other languages have.
var punctuation = [256]kind{
	'[': openArray + 1, ']': closeArray + 1, '{': openObject + 1, '}': closeObject + 1, ',': comma + 1, ':': colon + 1,
	'(': openArray + 1, ')': closeArray + 1, ';': comma + 1, '=': colon + 1,
}

// readings appends the tokens that can start at an offset, where there is no
// white space. There is at least one. Valid JSON has just one everywhere.
func (l *lexer) readings(dst []token, at int) []token {
	c := l.text[at]
	if c == '"' {
		if end := jsonscan.StringEnd(l.text, at+1); end > 0 && l.delimited(end+1) {
			return append(dst, token{at: int32(at), end: int32(end + 1), kind: str})
		}
		return l.stringReadings(dst, at, 1)
	}
	plain := token{at: int32(at), end: int32(at + 1), kind: punctuation[c] - 1}
	if c == ',' || c == ':' || c == ']' || c == '}' {
		return append(dst, plain)
	}
	orphan := l.orphan(at)
	if orphan > 0 {
		dst = append(dst, l.requote(at, 0, orphan+1, 1))
	}
	switch {
	case c == '[' || c == '{':
		return append(dst, plain)
	case punctuation[c] > 0 && orphan == at+1:
		return dst
	case punctuation[c] > 0:
		plain.form, plain.cost = respelled, l.prices.substitute
		return append(dst, plain)
	}
	if end, finished := l.commentEnd(at); end > 0 {
		t := l.noise(at, end)
		if !finished {
			t.form = cutShort
		}
		return append(dst, t)
	}
	if open := l.openingQuote(at); open > 0 {
		return l.stringReadings(dst, at, open)
	}
	return l.wordReadings(dst, at, orphan)
}

func (l *lexer) noise(at, end int) token {
	return token{at: int32(at), end: int32(end), kind: noise, cost: l.prices.delete}
}

func isLineEnd(c byte) bool { return c == '\n' || c == '\r' }
func isDigit(c byte) bool   { return c-'0' <= 9 }
func isLetter(c byte) bool  { return (c|0x20)-'a' <= 'z'-'a' }

// blanks is the white space of JSON.
const blanks = " \t\r\n"

// spaceEnd returns the offset after the spaces and tabs at an offset.
func (l *lexer) spaceEnd(i int) int {
	for i < len(l.text) && (l.text[i] == ' ' || l.text[i] == '\t') {
		i++
	}
	return i
}

// before returns the last byte in front of an offset that is not blank, or 0.
func (l *lexer) before(at int) byte {
	if rest := strings.TrimRight(l.text[:at], blanks); rest != "" {
		return rest[len(rest)-1]
	}
	return 0
}

var delimiters = [256]bool{',': true, ':': true, ']': true, '}': true, '\n': true, '\r': true}

// delimited reports whether a key or value can end at an offset, by what follows.
func (l *lexer) delimited(at int) bool {
	i := l.spaceEnd(at)
	return i == len(l.text) || delimiters[l.text[i]] || i > at && l.startsComment(i)
}

// startsComment passes over the // of an address and the # of a colour.
func (l *lexer) startsComment(at int) bool {
	switch rest := l.text[at:]; {
	case rest[0] == '#':
		return len(rest) == 1 || rest[1] <= ' ' || l.startsLine(at) && l.orphan(at) == 0
	case strings.HasPrefix(rest, "//"):
		return at < 2 || l.text[at-1] != ':' || !isLetter(l.text[at-2])
	default:
		return strings.HasPrefix(rest, "/*")
	}
}

func (l *lexer) startsLine(at int) bool {
	head := strings.TrimRight(l.text[:at], " \t")
	return head == "" || isLineEnd(head[len(head)-1])
}

// commentEnd returns the offset after the comment at an offset, or 0.
func (l *lexer) commentEnd(at int) (end int, finished bool) {
	if !l.startsComment(at) {
		return 0, false
	}
	end, finished = len(l.text), true
	if rest := l.text[at:]; !strings.HasPrefix(rest, "/*") {
		if n := strings.IndexAny(rest, "\r\n"); n >= 0 {
			end = at + n
		}
	} else if n := strings.Index(rest[2:], "*/"); n >= 0 {
		end = at + n + len("/**/")
	} else {
		finished = false
	}
	l.work -= end - at
	return end, finished
}

// wordEnd returns the offset after the word at an offset, which is the same
// offset if there is none.
func (l *lexer) wordEnd(at int) int {
	i := at
	for i < len(l.text) {
		c, size := rune(l.text[i]), 1
		if c >= utf8.RuneSelf {
			if c, size = utf8.DecodeRuneInString(l.text[i:]); unicode.IsSpace(c) || c == '\uFEFF' || c == '\u200B' || c == '“' {
				break
			}
		} else if c <= ' ' || c == '"' || punctuation[c] > 0 || c == '/' && i > at && l.startsComment(i) {
			break
		}
		i += size
	}
	return i
}

// phraseEnd returns the end of the text without quotes that has its first word
// up to an offset. A colon belongs to it only in an address or a time.
func (l *lexer) phraseEnd(from int) int {
	text, i := l.text, from
	for ; i < len(text); i++ {
		c := text[i]
		if c == ':' && (strings.HasPrefix(text[i:], "://") || i+1 < len(text) && isDigit(text[i-1]) && isDigit(text[i+1])) {
			continue
		}
		if delimiters[c] || c == '[' || c == '{' || c == '"' || text[i-1] <= ' ' && l.startsComment(i) {
			break
		}
	}
	l.work -= i - from
	return from + len(strings.TrimRight(text[from:i], " \t"))
}

// wordReadings reads what has no quotes: as a literal, as a key or a string of
// one word or several, or as noise. What ends at an orphan is only the string
// that the caller has added.
func (l *lexer) wordReadings(dst []token, at, orphan int) []token {
	end := l.wordEnd(at)
	if end == at {
		_, size := utf8.DecodeRuneInString(l.text[at:])
		return append(dst, l.noise(at, at+size))
	}
	if end == orphan {
		return dst
	}
	word, next := l.text[at:end], l.spaceEnd(end)
	switch spelled := respell(word); {
	case spelled != "":
		t := token{at: int32(at), end: int32(end), kind: scalar}
		if spelled != word {
			t.form, t.cost = respelled, l.prices.substitute
		}
		dst = append(dst, t)
		if next == len(l.text) || l.text[next] != ':' {
			// A list of numbers that lacks its commas is not a phrase.
			if second := l.text[next:l.wordEnd(next)]; second == "" || respell(second) != "" {
				return dst
			}
		} else {
			dst = append(dst, l.requote(at, 0, end, 0))
		}
	case end == len(l.text) && startsLiteral(word):
		t := l.noise(at, end)
		t.form = cutShort
		return append(dst, t)
	case strings.IndexFunc(word, isData) < 0:
		dst = append(dst, l.noise(at, end))
	default:
		dst = append(dst, l.requote(at, 0, end, 0))
	}
	if longer := l.phraseEnd(end); longer > end && longer != orphan && strings.IndexFunc(l.text[at:longer], isData) >= 0 {
		dst = append(dst, l.requote(at, 0, longer, 0))
	}
	return dst
}

// isData tells the characters of a bare string from stray punctuation.
func isData(c rune) bool {
	return unicode.IsLetter(c) || unicode.IsNumber(c) || c == '_' || c == '$' || c >= utf8.RuneSelf && unicode.IsSymbol(c)
}

// literals are in lower case. JSON has no place for the last ones, which become
// null as in JavaScript's JSON.stringify.
var literals = map[string]string{
	"true": "true", "false": "false", "null": "null", "none": "null", "undefined": "null",
	"nan": "null", "infinity": "null", "-infinity": "null", "+infinity": "null", "inf": "null", "-inf": "null",
}

var (
	decimal    = regexp.MustCompile(`^(?:\+|(-))?(0|[1-9](?:_?\d)*)?(?:\.(\d(?:_?\d)*)?)?([eE][-+]?\d+)?n?$`)
	otherBase  = regexp.MustCompile(`^[-+]?0[xXoObB][0-9a-fA-F_]{1,64}$`)
	halfNumber = regexp.MustCompile(`^[-+]?(\d+\.?\d*[eE][-+]?)?$`)
)

// respell returns the JSON for a literal of JSON, Python or JavaScript, or "".
// A number with a leading zero is none: it may be a postal code.
func respell(word string) string {
	if jsonscan.ScalarEnd(word, 0) == len(word) {
		return word
	}
	if len(word) <= len("-infinity") {
		if spelled, ok := literals[strings.ToLower(word)]; ok {
			return spelled
		}
	}
	if word[0] > '9' {
		return ""
	}
	if otherBase.MatchString(word) {
		if n, ok := new(big.Int).SetString(word, 0); ok {
			return n.String()
		}
	}
	m := decimal.FindStringSubmatch(word)
	if m == nil || m[2]+m[3] == "" {
		return ""
	}
	sign, whole, fraction, exponent := m[1], m[2], m[3], m[4]
	if whole == "" {
		whole = "0"
	}
	if fraction != "" {
		fraction = "." + fraction
	}
	return strings.ReplaceAll(sign+whole+fraction+exponent, "_", "")
}

// startsLiteral reports whether more letters could make a literal of a word.
func startsLiteral(word string) bool {
	for _, literal := range []string{"true", "false", "null", "True", "False", "None", "undefined", "NaN", "Infinity"} {
		if strings.HasPrefix(literal, word) {
			return true
		}
	}
	return halfNumber.MatchString(word)
}

// halfMember returns the member without a value that starts at an offset, with
// its comma. The first of an object has the comma after it.
func (l *lexer) halfMember(at int) (token, bool) {
	text, i := l.text, at
	if text[at] == ',' {
		i = jsonscan.BlankEnd(text, at+1)
	} else if l.before(at) != '{' {
		return token{}, false
	}
	if i == len(text) {
		return token{}, false
	}
	var buffer [4]token
	keys := l.readings(buffer[:0], i)
	key := keys[0]
	if key.kind != str || len(keys) > 1 && (key.form != cutShort || strings.ContainsAny(text[i:], "]}\r\n")) {
		return token{}, false
	}
	end := int(key.end)
	i = jsonscan.BlankEnd(text, end)
	hasColon := i < len(text) && text[i] == ':'
	if hasColon {
		end, i = i+1, jsonscan.BlankEnd(text, i+1)
		if i < len(text) && l.wordEnd(i) == len(text) && respell(text[i:]) == "" && startsLiteral(text[i:]) {
			end, i = len(text), len(text)
		}
	}
	t := token{at: int32(at), end: int32(end), kind: half, cost: l.prices.delete}
	switch {
	case i == len(text):
		t.kind, t.cost = lastHalf, l.prices.substitute
	case hasColon && text[i] == ',' && text[at] != ',':
		t.end = int32(i + 1)
	case text[i] != '}' && (!hasColon || text[i] != ',' && text[i] != ']'):
		return token{}, false
	}
	return t, true
}

// Package spoil damages valid JSON in the ways that people and language models
// do. Tests and benchmarks use it to see whether a repair gives the value back.
package spoil

import (
	"bytes"
	"encoding/json"
	"math/rand/v2"
	"regexp"
	"strings"
)

// Document is valid JSON, with its tokens.
type Document struct {
	Text   string
	tokens [][]int
}

var tokenPattern = regexp.MustCompile(`"(?:[^"\\]|\\.)*"|[^\s"\[\]{},:]+|\S`)

// Parse finds the tokens of valid JSON.
func Parse(text string) Document {
	return Document{text, tokenPattern.FindAllStringIndex(text, -1)}
}

// Way is one kind of damage.
type Way struct {
	Name string
	// Do damages a document, or returns false if it has no place for that.
	Do func(d Document, r *rand.Rand) (string, bool)
}

// change returns the new text of a token, given the token that follows it. It
// returns the token itself if it does not apply.
type change func(token, next string) string

func (d Document) token(n int) string {
	if n == len(d.tokens) {
		return ""
	}
	return d.Text[d.tokens[n][0]:d.tokens[n][1]]
}

// once changes one token, drawn from those that the change applies to.
func once(c change) func(Document, *rand.Rand) (string, bool) {
	return func(d Document, r *rand.Rand) (string, bool) {
		for _, n := range r.Perm(len(d.tokens)) {
			if to := c(d.token(n), d.token(n+1)); to != d.token(n) {
				return d.Text[:d.tokens[n][0]] + to + d.Text[d.tokens[n][1]:], true
			}
		}
		return "", false
	}
}

// everywhere changes all tokens.
func everywhere(c change) func(Document, *rand.Rand) (string, bool) {
	return func(d Document, _ *rand.Rand) (string, bool) {
		var b strings.Builder
		from := 0
		for n, t := range d.tokens {
			b.WriteString(d.Text[from:t[0]])
			b.WriteString(c(d.token(n), d.token(n+1)))
			from = t[1]
		}
		b.WriteString(d.Text[from:])
		return b.String(), b.String() != d.Text
	}
}

func around(before, after string) func(Document, *rand.Rand) (string, bool) {
	return func(d Document, _ *rand.Rand) (string, bool) { return before + d.Text + after, true }
}

// on applies f to the tokens that start with one of the bytes.
func on(starts string, f func(token string) string) change {
	return func(token, _ string) string {
		if strings.IndexByte(starts, token[0]) < 0 {
			return token
		}
		return f(token)
	}
}

func lose(string) string         { return "" }
func double(token string) string { return token + token }

var (
	pythonEscapes  = strings.NewReplacer(`\\`, `\\`, `\"`, `"`, `'`, `\'`)
	pythonLiterals = strings.NewReplacer("true", "True", "false", "False", "null", "None")
)

func python(token, _ string) string {
	if token[0] == '"' {
		return "'" + pythonEscapes.Replace(token[1:len(token)-1]) + "'"
	}
	return pythonLiterals.Replace(token)
}

var identifier = regexp.MustCompile(`^"[A-Za-z_$][\w$]*"$`)

func bareKey(token, next string) string {
	if next == ":" && identifier.MatchString(token) {
		return token[1 : len(token)-1]
	}
	return token
}

func trailingComma(token, next string) string {
	if (next == "]" || next == "}") && token != "[" && token != "{" {
		return token + ","
	}
	return token
}

// CutOff names the one way after which the value cannot be restored.
const CutOff = "cut off at any byte"

// Ways lists the kinds of damage. Each is done once unless its name says otherwise.
var Ways = []Way{
	{CutOff, func(d Document, r *rand.Rand) (string, bool) {
		return strings.ToValidUTF8(d.Text[:1+r.IntN(len(d.Text)-1)], ""), true
	}},
	{"lost comma", once(on(",", lose))},
	{"doubled comma", once(on(",", double))},
	{"trailing comma", once(trailingComma)},
	{"lost colon", once(on(":", lose))},
	{"doubled colon", once(on(":", double))},
	{"lost opening quote", once(on(`"`, func(t string) string { return t[1:] }))},
	{"lost closing quote", once(on(`"`, func(t string) string { return t[:len(t)-1] }))},
	{"doubled quote", once(on(`"`, func(t string) string { return t + `"` }))},
	{"lost closer", once(on("]}", lose))},
	{"doubled closer", once(on("]}", double))},
	{"lost opener", once(on("[{", lose))},
	{"doubled opener", once(on("[{", double))},
	{"single quotes", once(on(`"`, func(t string) string { return python(t, "") }))},
	{"bare key", once(bareKey)},
	{"Python's literal", once(on("tfn", func(t string) string { return python(t, "") }))},
	{"JavaScript's `undefined`", once(on("n", func(string) string { return "undefined" }))},
	{"block comment", once(on(",[{", func(t string) string { return t + ` /* it's "new", see [1] */` }))},
	{"line comment", once(on(",[{", func(t string) string { return t + " // it's \"new\", see [1]\n" }))},
	{"raw line ends in a string", once(on(`"`, strings.NewReplacer(`\\`, `\\`, `\n`, "\n").Replace))},
	{"code fence", around("```json\n", "\n```\n")},
	{"prose", around("Sure! Here's the \"result\" [1], as JSON:\n\n", "\n\nLet me know if you need {more}, or less.")},
	{"all in Python's quoting", everywhere(python)},
	{"all keys bare", everywhere(bareKey)},
}

// Compact returns valid JSON without white space.
func Compact(text string) string { return reformat(text, json.Compact) }

// Indent returns valid JSON with each value on a line, two spaces deeper.
func Indent(text string) string {
	return reformat(text, func(b *bytes.Buffer, src []byte) error { return json.Indent(b, src, "", "  ") })
}

// reformat returns "" for text that is not JSON.
func reformat(text string, f func(*bytes.Buffer, []byte) error) string {
	var b bytes.Buffer
	if f(&b, []byte(strings.TrimSpace(text))) != nil {
		return ""
	}
	return b.String()
}

package brackets

import (
	"strings"
	"sync"
	"unicode/utf8"

	"github.com/editbeam/editbeam/kernels/internal/dyck"
	"github.com/editbeam/editbeam/kernels/internal/jsonscan"
)

// scan is what a lexer finds in a text.
type scan struct {
	text    string
	size    int        // brackets in all
	offsets []int32    // of those that are not cancelled
	syms    []dyck.Sym // of those; tags are numbered anew for stage two
	beyond  bool       // the lexer stopped at too many peaks

	// ending finishes what the text was cut off in. It comes after all brackets.
	cutOff Unfinished
	ending splice

	// Brackets can be inserted from head to tail of the text with its ending.
	head, tail int

	first, last int     // in XML, the offsets of the outermost brackets
	checkpoints []int32 // in JSON, see lexJSON

	room *stack // where offsets and syms go back to
}

// stack is memory for a scan, kept from one document to the next.
type stack struct {
	offsets []int32
	syms    []dyck.Sym
}

var stacks = sync.Pool{New: func() any { return new(stack) }}

// release ends the use of a scan that came from [Repairer.lex].
func (s *scan) release() {
	*s.room = stack{s.offsets, s.syms}
	stacks.Put(s.room)
}

// lexer cancels brackets as it finds them, so that it holds only the open ones
// and those that it cannot cancel.
type lexer struct {
	scan
	cancel          bool
	peaks, maxPeaks int
}

func (r *Repairer) lex(text string, cancel bool, maxPeaks int) scan {
	room := stacks.Get().(*stack)
	l := lexer{
		scan:   scan{text: text, head: start(text), tail: len(text), offsets: room.offsets[:0], syms: room.syms[:0], room: room},
		cancel: cancel, maxPeaks: maxPeaks,
	}
	switch r.options.Syntax {
	case Plain:
		l.lexPlain(&r.kinds)
	case JSON:
		l.lexJSON(0)
	case Code:
		l.lexCode(&r.kinds)
	case XML:
		l.lexXML(r.kinds.forDocument())
	case HTML:
		l.lexHTML(r.kinds.forDocument())
	}
	return l.scan
}

// add takes the bracket x at an offset.
func (l *lexer) add(x dyck.Sym, at int) {
	l.size++
	if top := len(l.syms) - 1; x.Closes() && top >= 0 && l.cancel {
		if l.syms[top] == x.Partner() {
			l.resize(top)
			return
		}
		// A closer that stays is never cancelled later, so this peak is for good.
		if !l.syms[top].Closes() {
			l.peaks++
			l.beyond = l.peaks > l.maxPeaks
		}
	}
	n := len(l.syms)
	if n == l.capacity() { // append would copy a deep nest five times over
		room := n + min(7*n+16, len(l.text)-at+1)
		l.syms, l.offsets = append(make([]dyck.Sym, 0, room), l.syms...), append(make([]int32, 0, room), l.offsets...)
	}
	l.resize(n + 1)
	l.syms[n], l.offsets[n] = x, int32(at)
}

// capacity is how many brackets fit. A scan of JSON grows the two slices apart.
func (l *lexer) capacity() int { return min(cap(l.syms), cap(l.offsets)) }

// resize sets the number of brackets held. One assignment to both slices would
// store their pointers too, at the price of a write barrier for each bracket.
func (l *lexer) resize(n int) {
	l.syms = l.syms[:n]
	l.offsets = l.offsets[:n]
}

// addChar takes the character at an offset if it is a bracket.
func (l *lexer) addChar(k *kinds, at int) {
	if n := k.byByte[l.text[at]]; n > 0 {
		l.add(dyck.Sym(n-1), at)
	} else if n == mayStart {
		c, _ := utf8.DecodeRuneInString(l.text[at:])
		if x, ok := k.byChar[c]; ok {
			l.add(x, at)
		}
	}
}

func (l *lexer) lexPlain(k *kinds) {
	for i := 0; i < len(l.text) && !l.beyond; i++ {
		if i = l.addEasy(k, i); i < len(l.text) {
			l.addChar(k, i)
		}
	}
}

// addEasy is addChar from an offset on, for as long as no bracket is a peak,
// has several bytes or needs more room. Without cancelling it stops at every
// bracket. It returns where it stopped.
func (l *lexer) addEasy(k *kinds, at int) int {
	text, byByte, n, size := l.text, k.byByte, len(l.syms), l.size
	offsets := l.offsets[:l.capacity()]
	syms := l.syms[:len(offsets)]
	for ; at < len(text); at++ {
		code := byByte[text[at]]
		if code == 0 {
			continue
		}
		if !l.cancel || code == mayStart || n == 0 || n >= len(syms) {
			break
		}
		if x, top := dyck.Sym(code-1), syms[n-1]; x.Closes() && !top.Closes() {
			if top != x.Partner() {
				break
			}
			n--
		} else {
			syms[n], offsets[n] = x, int32(at)
			n++
		}
		size++
	}
	l.resize(n)
	l.size = size
	return at
}

// cut notes that the text ends inside something, which is finished by putting
// to in the place of text[at:end].
func (l *lexer) cut(what Unfinished, at, end int, to string) {
	l.cutOff, l.ending = what, splice{at: at, end: end, to: to}
	l.tail = len(l.text) + len(to) - (end - at)
}

// skipTo returns the offset after the first terminator from an offset on. If
// there is none, the ending supplies as much of it as is missing.
func (l *lexer) skipTo(from int, terminator string, what Unfinished) int {
	rest := l.text[from:]
	if n := strings.Index(rest, terminator); n >= 0 {
		return from + n + len(terminator)
	}
	have := len(terminator) - 1
	for !strings.HasSuffix(rest, terminator[:have]) {
		have--
	}
	l.cut(what, len(l.text), len(l.text), terminator[have:])
	return len(l.text)
}

// cutString ends the string whose quote is at an offset. The closing quote goes
// in front of final line ends, and replaces half an escape or character.
func (l *lexer) cutString(quote int) {
	end := len(strings.TrimRight(l.text, "\r\n"))
	at := quote + 1
	for at < end {
		length := 1
		if l.text[at] == '\\' {
			length = 2
			if rest := l.text[at:end]; strings.HasPrefix(rest, `\u`) && len(rest) < 6 && strings.Trim(rest[2:], jsonscan.HexDigits) == "" {
				length = 6
			}
		} else if !utf8.FullRuneInString(l.text[at:end]) {
			break
		}
		if at+length > end {
			break
		}
		at += length
	}
	l.cut(InString, at, end, l.text[quote:quote+1])
}

// body returns the text with its ending.
func (s *scan) body() string {
	if s.cutOff == "" {
		return s.text
	}
	return apply(s.text, []splice{s.ending})
}

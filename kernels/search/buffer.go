package search

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/editbeam/editbeam/kernels/internal/simd"
	"github.com/editbeam/editbeam/kernels/internal/symbols"
)

// buffer is the part of a text that a matcher still needs, in three forms: as
// written, cleaned, and as one key for each symbol. Plain symbols, which are one
// byte and their own code, pass through in bulk; only the others get links.
type buffer struct {
	splitter symbols.Splitter
	codes    *codebook

	written tape
	checked int      // how much of written is known to be whole code points
	cleaner *cleaner // nil if the text is taken as written

	split int // how much of the clean text has become symbols
	stuck int // how many bytes after it made no symbol at the last try
	keys  tape
	odd   sourceMap // from symbols to the clean text
}

func (buf *buffer) reset() {
	buf.written, buf.keys, buf.odd = tape{bytes: buf.written.bytes[:0]}, tape{bytes: buf.keys.bytes[:0]}, buf.odd[:0]
	buf.checked, buf.split, buf.stuck = 0, 0, 0
	if buf.cleaner != nil {
		buf.cleaner.reset()
	}
}

func (buf *buffer) cleanText() *tape {
	if buf.cleaner != nil {
		return &buf.cleaner.text
	}
	return &buf.written
}

// digest turns the bytes that were added to buf.written into symbols. Unless they
// are the last, it leaves those that the next could still change. At a byte that
// is not UTF-8 the text ends, with an error.
func (buf *buffer) digest(last bool) (err error) {
	fresh := buf.written.from(buf.checked)
	if !last && (buf.splitter.Unit != symbols.Byte || buf.cleaner != nil) {
		fresh = wholeRunes(fresh)
	}
	if buf.splitter.Check(symbols.View(fresh)) != nil {
		fresh, last = validPrefix(fresh), true
		err = &InvalidUTF8Error{int64(buf.checked + len(fresh))}
	}
	buf.checked += len(fresh)

	// Reading one huge word again for every few bytes would take quadratic time.
	const patience = 1 << 16
	if !last && buf.stuck > patience && buf.pending() < buf.stuck+buf.stuck/4 {
		return nil
	}
	var text []byte
	if c := buf.cleaner; c != nil {
		c.clean(buf.written.slice(c.done, buf.checked), last)
		text = c.text.from(buf.split)
	} else {
		text = buf.written.slice(buf.split, buf.checked)
	}
	switch buf.splitter.Unit {
	case symbols.Byte:
		buf.addPlain(symbols.View(text))
	case symbols.CodePoint:
		buf.addRunes(symbols.View(text))
	default:
		buf.addSymbols(symbols.View(text), last)
	}
	buf.stuck = buf.pending()
	return err
}

// pending counts the bytes that have not yet become symbols.
func (buf *buffer) pending() int {
	if c := buf.cleaner; c != nil {
		return buf.checked - c.done + c.text.end() - buf.split
	}
	return buf.checked - buf.split
}

// InvalidUTF8Error reports a text that only the byte unit can read.
type InvalidUTF8Error struct {
	Offset int64 // in bytes, from where reading began
}

func (e *InvalidUTF8Error) Error() string {
	return fmt.Sprintf("%v at byte %d", symbols.ErrInvalidUTF8, e.Offset)
}

func (e *InvalidUTF8Error) Unwrap() error { return symbols.ErrInvalidUTF8 }

// wholeRunes cuts off a code point of which only the first bytes have come.
func wholeRunes(b []byte) []byte {
	for i := len(b) - 1; i >= max(0, len(b)-utf8.UTFMax+1); i-- {
		if utf8.RuneStart(b[i]) && !utf8.FullRune(b[i:]) {
			return b[:i]
		}
	}
	return b
}

func validPrefix(b []byte) []byte {
	for i := 0; ; {
		r, size := utf8.DecodeRune(b[i:])
		if r == utf8.RuneError && size <= 1 {
			return b[:i]
		}
		i += size
	}
}

func (buf *buffer) addPlain(text string) {
	buf.keys.bytes, buf.split = append(buf.keys.bytes, text...), buf.split+len(text)
}

// add adds the symbol from start to end, counted from buf.split, and moves on to next.
func (buf *buffer) add(code uint32, start, end, next int) {
	at := buf.keys.end()
	buf.odd = append(buf.odd, link{at, at + 1, buf.split + start, buf.split + end, code})
	buf.keys.bytes, buf.split = append(buf.keys.bytes, byte(code)), buf.split+next
}

// runeRun is about the most bytes of code points that share a link.
const runeRun = 128

// addRunes adds code points. A run of them has one link, without a code: the few
// that are verified or reported are decoded again.
func (buf *buffer) addRunes(text string) {
	for text != "" {
		n := simd.ASCII(symbols.Bytes(text))
		buf.addPlain(text[:n])
		if n == len(text) {
			return
		}
		text = text[n:]
		first, size := buf.keys.end(), min(len(text), runeRun)
		for size < len(text) && !utf8.RuneStart(text[size]) {
			size++
		}
		keys := buf.keys.bytes
		for _, r := range text[:size] {
			keys = append(keys, byte(buf.codes.runeCode(r)))
		}
		buf.keys.bytes = keys
		buf.odd = append(buf.odd, link{lo: first, hi: buf.keys.end(), start: buf.split, end: buf.split + size})
		buf.split, text = buf.split+size, text[size:]
	}
}

// source returns the range of symbol i in the clean text.
func (buf *buffer) source(i int) (start, end int) {
	k := buf.odd.after(i) - 1
	if buf.splitter.Unit != symbols.CodePoint || k < 0 || i >= buf.odd[k].hi {
		return buf.odd.source(i)
	}
	end = buf.odd[k].start
	for range i + 1 - buf.odd[k].lo {
		_, size := utf8.DecodeRune(buf.cleanText().from(end))
		start, end = end, end+size
	}
	return start, end
}

// addSymbols adds graphemes, words or lines.
func (buf *buffer) addSymbols(text string, last bool) {
	// A line feed ends a symbol of every unit.
	last = last || strings.HasSuffix(text, "\n")
	for text != "" {
		if n := buf.plainGraphemes(text); n > 0 {
			buf.addPlain(text[:n])
			text = text[n:]
			continue
		}
		start, end, next := buf.splitter.Next(text)
		if next == 0 {
			buf.split += len(text)
			return
		}
		if next == len(text) && !last {
			return
		}
		buf.add(buf.codes.code(text[start:end]), start, end, next)
		text = text[next:]
	}
}

// plainGraphemes counts some of the first bytes of text that are a grapheme each.
func (buf *buffer) plainGraphemes(text string) int {
	if buf.splitter.Unit != symbols.Grapheme || text[0] >= utf8.RuneSelf {
		return 0
	}
	const lookAhead = 256 // so that a text of short lines is not read again for each
	n := simd.ASCII(symbols.Bytes(text[:min(len(text), lookAhead)])) - 1
	if cr := strings.IndexByte(text[:n], '\r'); cr >= 0 {
		return cr
	}
	return n
}

// addToken adds a ready-made symbol, and a space after it.
func (buf *buffer) addToken(token string) {
	start := buf.written.end()
	buf.written.bytes = append(append(buf.written.bytes, token...), ' ')
	if c := buf.cleaner; c != nil {
		c.scratch = c.scratch[:0]
		token = buf.splitter.Clean(&c.scratch, token)
		// The link covers the space too. That of an empty token would otherwise be
		// empty, and no position would lead to it.
		c.origin = append(c.origin, link{lo: buf.split, hi: buf.split + len(token) + 1, start: start, end: buf.written.end() - 1})
		c.text.bytes, c.done = append(append(c.text.bytes, token...), ' '), buf.written.end()
	}
	buf.add(buf.codes.code(token), 0, len(token), len(token)+1)
	buf.checked = buf.written.end()
}

// appendCodes appends the codes of the symbols from lo to hi.
func (buf *buffer) appendCodes(codes []uint32, lo, hi int) []uint32 {
	if buf.splitter.Unit == symbols.CodePoint && lo < hi {
		start, _ := buf.source(lo)
		_, end := buf.source(hi - 1)
		for _, r := range symbols.View(buf.cleanText().slice(start, end)) {
			codes = append(codes, buf.codes.runeCode(r))
		}
		return codes
	}
	first := len(codes) - lo
	for _, key := range buf.keys.slice(lo, hi) {
		codes = append(codes, uint32(key))
	}
	for k := buf.odd.after(lo - 1); k < len(buf.odd) && buf.odd[k].lo < hi; k++ {
		codes[first+buf.odd[k].lo] = buf.odd[k].code
	}
	return codes
}

// name returns symbol i in its clean form.
func (buf *buffer) name(i int) string {
	return string(buf.cleanText().slice(buf.source(i)))
}

// excerpt returns the symbols from lo to hi as they were written.
func (buf *buffer) excerpt(lo, hi int) string {
	start, _ := buf.source(lo)
	_, end := buf.source(hi - 1)
	if buf.splitter.Unit == symbols.Whole && buf.cleaner != nil {
		end++ // an empty token is known by its space
	}
	if start == end {
		return ""
	}
	if buf.cleaner != nil {
		start, end = buf.cleaner.origin.sources(start, end)
	}
	return string(buf.written.slice(start, end))
}

// drop forgets the symbols before keep.
func (buf *buffer) drop(keep int) {
	start := buf.split
	if keep < buf.keys.end() {
		start, _ = buf.odd.source(keep)
	}
	buf.keys.drop(keep)
	buf.odd.drop(keep)
	if c := buf.cleaner; c != nil {
		clean := start
		start, _ = c.origin.source(clean)
		c.text.drop(clean)
		c.origin.drop(clean)
	}
	buf.written.drop(min(start, buf.checked))
}

package search

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/editbeam/editbeam/kernels/internal/simd"
	"github.com/editbeam/editbeam/kernels/internal/symbols"
)

// window is the part of a text that a matcher still needs, in three forms: as
// written, cleaned, and as one key for each symbol. Plain symbols, which are one
// byte and their own code, pass through in bulk; only the others get links.
type window struct {
	splitter symbols.Splitter
	codes    *codebook

	written tape
	checked int      // how much of written is known to be whole code points
	cleaner *cleaner // nil if the text is taken as written

	split int // how much of the clean text has become symbols
	stuck int // how many bytes after it made no symbol at the last try
	keys  tape
	odd   trail // from symbols to the clean text
}

func (w *window) reset() {
	w.written, w.keys, w.odd = tape{bytes: w.written.bytes[:0]}, tape{bytes: w.keys.bytes[:0]}, w.odd[:0]
	w.checked, w.split, w.stuck = 0, 0, 0
	if w.cleaner != nil {
		w.cleaner.reset()
	}
}

func (w *window) cleanText() *tape {
	if w.cleaner != nil {
		return &w.cleaner.text
	}
	return &w.written
}

// digest turns the bytes that were added to w.written into symbols. Unless they
// are the last, it leaves those that the next could still change. At a byte that
// is not UTF-8 the text ends, with an error.
func (w *window) digest(last bool) (err error) {
	fresh := w.written.from(w.checked)
	if !last && (w.splitter.Unit != symbols.Byte || w.cleaner != nil) {
		fresh = wholeRunes(fresh)
	}
	if w.splitter.Check(symbols.View(fresh)) != nil {
		fresh, last = validPrefix(fresh), true
		err = &InvalidUTF8Error{int64(w.checked + len(fresh))}
	}
	w.checked += len(fresh)

	// Reading one huge word again for every few bytes would take quadratic time.
	const patience = 1 << 16
	if !last && w.stuck > patience && w.pending() < w.stuck+w.stuck/4 {
		return nil
	}
	var text []byte
	if c := w.cleaner; c != nil {
		c.clean(w.written.slice(c.done, w.checked), last)
		text = c.text.from(w.split)
	} else {
		text = w.written.slice(w.split, w.checked)
	}
	switch w.splitter.Unit {
	case symbols.Byte:
		w.addPlain(symbols.View(text))
	case symbols.CodePoint:
		w.addRunes(symbols.View(text))
	default:
		w.addSymbols(symbols.View(text), last)
	}
	w.stuck = w.pending()
	return err
}

// pending counts the bytes that have not yet become symbols.
func (w *window) pending() int {
	if c := w.cleaner; c != nil {
		return w.checked - c.done + c.text.end() - w.split
	}
	return w.checked - w.split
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

func (w *window) addPlain(text string) {
	w.keys.bytes, w.split = append(w.keys.bytes, text...), w.split+len(text)
}

// add adds the symbol from start to end, counted from w.split, and moves on to next.
func (w *window) add(code uint32, start, end, next int) {
	at := w.keys.end()
	w.odd = append(w.odd, link{at, at + 1, w.split + start, w.split + end, code})
	w.keys.bytes, w.split = append(w.keys.bytes, byte(code)), w.split+next
}

// runeRun is about the most bytes of code points that share a link.
const runeRun = 128

// addRunes adds code points. A run of them has one link, without a code: the few
// that are verified or reported are decoded again.
func (w *window) addRunes(text string) {
	for text != "" {
		n := simd.ASCII(symbols.Bytes(text))
		if w.addPlain(text[:n]); n == len(text) {
			return
		}
		text = text[n:]
		first, size := w.keys.end(), min(len(text), runeRun)
		for size < len(text) && !utf8.RuneStart(text[size]) {
			size++
		}
		keys := w.keys.bytes
		for _, r := range text[:size] {
			keys = append(keys, byte(w.codes.runeCode(r)))
		}
		w.keys.bytes = keys
		w.odd = append(w.odd, link{lo: first, hi: w.keys.end(), start: w.split, end: w.split + size})
		w.split, text = w.split+size, text[size:]
	}
}

// source returns the range of symbol i in the clean text.
func (w *window) source(i int) (start, end int) {
	k := w.odd.after(i) - 1
	if w.splitter.Unit != symbols.CodePoint || k < 0 || i >= w.odd[k].hi {
		return w.odd.source(i)
	}
	end = w.odd[k].start
	for range i + 1 - w.odd[k].lo {
		_, size := utf8.DecodeRune(w.cleanText().from(end))
		start, end = end, end+size
	}
	return start, end
}

// addSymbols adds graphemes, words or lines.
func (w *window) addSymbols(text string, last bool) {
	// A line feed ends a symbol of every unit.
	last = last || strings.HasSuffix(text, "\n")
	for text != "" {
		if n := w.plainGraphemes(text); n > 0 {
			w.addPlain(text[:n])
			text = text[n:]
			continue
		}
		start, end, next := w.splitter.Next(text)
		if next == 0 {
			w.split += len(text)
			return
		}
		if next == len(text) && !last {
			return
		}
		w.add(w.codes.code(text[start:end]), start, end, next)
		text = text[next:]
	}
}

// plainGraphemes counts some of the first bytes of text that are a grapheme each.
func (w *window) plainGraphemes(text string) int {
	if w.splitter.Unit != symbols.Grapheme || text[0] >= utf8.RuneSelf {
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
func (w *window) addToken(token string) {
	start := w.written.end()
	w.written.bytes = append(append(w.written.bytes, token...), ' ')
	if c := w.cleaner; c != nil {
		c.scratch = c.scratch[:0]
		token = w.splitter.Clean(&c.scratch, token)
		// The link takes in the space, since a link to nothing could not be found.
		c.origin = append(c.origin, link{lo: w.split, hi: w.split + len(token) + 1, start: start, end: w.written.end() - 1})
		c.text.bytes, c.done = append(append(c.text.bytes, token...), ' '), w.written.end()
	}
	w.add(w.codes.code(token), 0, len(token), len(token)+1)
	w.checked = w.written.end()
}

// appendCodes appends the codes of the symbols from lo to hi.
func (w *window) appendCodes(codes []uint32, lo, hi int) []uint32 {
	if w.splitter.Unit == symbols.CodePoint && lo < hi {
		start, _ := w.source(lo)
		_, end := w.source(hi - 1)
		for _, r := range symbols.View(w.cleanText().slice(start, end)) {
			codes = append(codes, w.codes.runeCode(r))
		}
		return codes
	}
	first := len(codes) - lo
	for _, key := range w.keys.slice(lo, hi) {
		codes = append(codes, uint32(key))
	}
	for k := w.odd.after(lo - 1); k < len(w.odd) && w.odd[k].lo < hi; k++ {
		codes[first+w.odd[k].lo] = w.odd[k].code
	}
	return codes
}

// name returns symbol i in its clean form.
func (w *window) name(i int) string {
	return string(w.cleanText().slice(w.source(i)))
}

// excerpt returns the symbols from lo to hi as they were written.
func (w *window) excerpt(lo, hi int) string {
	start, _ := w.source(lo)
	_, end := w.source(hi - 1)
	if w.splitter.Unit == symbols.Whole && w.cleaner != nil {
		end++ // an empty token is known by its space
	}
	if start == end {
		return ""
	}
	if w.cleaner != nil {
		start, end = w.cleaner.origin.sources(start, end)
	}
	return string(w.written.slice(start, end))
}

// drop forgets the symbols before keep.
func (w *window) drop(keep int) {
	start := w.split
	if keep < w.keys.end() {
		start, _ = w.odd.source(keep)
	}
	w.keys.drop(keep)
	w.odd.drop(keep)
	if c := w.cleaner; c != nil {
		clean := start
		start, _ = c.origin.source(clean)
		c.text.drop(clean)
		c.origin.drop(clean)
	}
	w.written.drop(min(start, w.checked))
}

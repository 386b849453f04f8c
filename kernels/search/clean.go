package search

import (
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/editbeam/editbeam/kernels/internal/simd"
	"github.com/editbeam/editbeam/kernels/internal/symbols"
)

// cleaner normalises and case-folds a text a stretch at a time, with the same result
// as cleaning it whole, and remembers which bytes each came from.
type cleaner struct {
	splitter  symbols.Splitter
	normalize bool

	text   tape
	origin sourceMap // from text to the bytes as written
	done   int       // how many of those have been cleaned

	known   [1024]cleanRune // a cache, by the low bits of the code point
	scratch []byte
}

type cleanRune struct {
	r     rune
	leads bool // it neither combines nor swaps with what comes before it
	same  bool // cleaning it alone changes nothing
	clean string
}

func (c *cleaner) reset() {
	c.text, c.origin, c.done = tape{bytes: c.text.bytes[:0]}, c.origin[:0], 0
}

// lookUp describes the first code point of s, or its first byte if that is not UTF-8.
func (c *cleaner) lookUp(s string) (_ *cleanRune, size int) {
	r, size := utf8.DecodeRuneInString(s)
	if size == 1 && r == utf8.RuneError {
		r = -rune(s[0])
	}
	known := &c.known[uint(r)%uint(len(c.known))]
	if known.r != r || known.clean == "" {
		written := string(symbols.Bytes(s[:size]))
		clean := c.splitter.Clean(new([]byte), written)
		*known = cleanRune{r, !c.normalize || leads(written) && leads(clean), clean == written, clean}
	}
	return known, size
}

func leads(s string) bool { return norm.NFC.PropertiesString(s).BoundaryBefore() }

// clean takes the bytes from c.done on, which end with a whole code point. Unless
// they are the last, it leaves those that the next could still change.
func (c *cleaner) clean(written []byte, last bool) {
	s := symbols.View(written)
	last = last || !c.normalize || len(s) > 0 && s[len(s)-1] == '\n'
	for s != "" {
		if n := c.plain(s, last); n > 0 {
			c.scratch = c.scratch[:0]
			c.text.bytes = append(c.text.bytes, c.splitter.Clean(&c.scratch, s[:n])...)
			s, c.done = s[n:], c.done+n
			continue
		}
		if n := c.unchanged(s); n > 0 {
			c.text.bytes = append(c.text.bytes, s[:n]...)
			s, c.done = s[n:], c.done+n
			continue
		}
		first, size := c.lookUp(s)
		clean, n := first.clean, size
		for c.normalize && n < len(s) {
			next, size := c.lookUp(s[n:])
			if next.leads {
				break
			}
			n += size
		}
		if n == len(s) && !last {
			return
		}
		if n > size {
			clean = c.splitter.Clean(&c.scratch, s[:n])
		}
		if at := c.text.end(); clean != s[:n] {
			// The link leaves out what stays, so that a space does not join the word after it.
			kept := min(simd.Prefix(symbols.Bytes(clean), written[len(written)-len(s):]), len(clean)-1, n-1)
			for kept > 0 && (!utf8.RuneStart(clean[kept]) || !utf8.RuneStart(s[kept])) {
				kept--
			}
			c.origin = append(c.origin, link{lo: at + kept, hi: at + len(clean), start: c.done + kept, end: c.done + n})
		}
		c.text.bytes = append(c.text.bytes, clean...)
		s, c.done = s[n:], c.done+n
	}
}

// plain returns how much of s is ASCII that no accent can follow.
func (c *cleaner) plain(s string, last bool) int {
	if s[0] >= utf8.RuneSelf {
		return 0
	}
	n := simd.ASCII(symbols.Bytes(s))
	if c.normalize && (n < len(s) || !last) {
		n--
	}
	return n
}

// unchanged returns how much of s is sure to stay as it is. It stops early, so
// that a long stretch of ASCII goes to plain.
func (c *cleaner) unchanged(s string) (n int) {
	for i, r := range s[:min(len(s), runeRun)] {
		known := &c.known[uint(r)%uint(len(c.known))]
		if known.r != r || known.clean == "" {
			known, _ = c.lookUp(s[i:])
		}
		if !known.leads || r == utf8.RuneError { // perhaps a code point cut short
			break
		}
		if n = i; !known.same {
			break
		}
	}
	return n
}

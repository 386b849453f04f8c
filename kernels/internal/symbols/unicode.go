package symbols

import (
	"cmp"
	"errors"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"
)

// The packages of golang.org/x/text depart from Unicode's definitions in two
// ways, each of which would change distances. This file corrects them.

// folder has no state, so goroutines may share it.
var folder = cases.Fold()

// fold is Unicode's full case folding. Cherokee alone folds to its capitals, and
// package cases swaps its two cases instead.
func fold(text string) string {
	text = folder.String(text)
	var folded []byte
	for at := nextSmallCherokee(text, 0); at >= 0; at = nextSmallCherokee(text, at+1) {
		if folded == nil {
			folded = []byte(text)
		}
		r, _ := utf8.DecodeRuneInString(text[at:])
		utf8.EncodeRune(folded[at:], unicode.ToUpper(r)) // both cases take three bytes
	}
	if folded == nil {
		return text
	}
	return View(folded)
}

// nextSmallCherokee returns the offset of the first small Cherokee letter from an
// offset on, or -1.
func nextSmallCherokee(text string, at int) int {
	for ; at < len(text); at++ {
		if c := text[at]; c == 0xE1 || c == 0xEA {
			if r, _ := utf8.DecodeRuneInString(text[at:]); 0x13F8 <= r && r <= 0x13FD || 0xAB70 <= r && r <= 0xABBF {
				return at
			}
		}
	}
	return -1
}

// normalize puts text in NFC or NFKC. Package norm breaks up a run of more than 30
// marks with U+034F, and neither sorts nor composes across that.
func normalize(form norm.Form, text string) string {
	normal := form.String(text)
	if strings.Contains(normal, norm.GraphemeJoiner) &&
		strings.Count(normal, norm.GraphemeJoiner) > strings.Count(text, norm.GraphemeJoiner) {
		return normalizeLongRuns(form, text)
	}
	return normal
}

// classed is a code point with its canonical combining class, which is 0 for a
// starter.
type classed struct {
	r     rune
	class uint8
}

// normalizeLongRuns follows the definition: decompose, sort each run of marks by
// class, and compose. It gives package norm no more than two code points at a time.
func normalizeLongRuns(form norm.Form, text string) string {
	apart := norm.NFD
	if form == norm.NFKC {
		apart = norm.NFKD
	}
	out := make([]byte, 0, len(text))
	var run []classed // a starter, unless the text has had none, and the marks after it
	flush := func() {
		for _, c := range run {
			out = utf8.AppendRune(out, c.r)
		}
		run = run[:0]
	}
	for text != "" {
		r, size := utf8.DecodeRuneInString(text)
		if size == 1 && r == utf8.RuneError {
			run = composeMarks(run)
			flush()
			out, text = append(out, text[0]), text[1:]
			continue
		}
		for _, r := range apart.String(text[:size]) {
			c := classed{r, norm.NFD.PropertiesString(string(r)).CCC()}
			if c.class == 0 {
				// Two starters, such as Hangul jamo, compose if nothing is left between them.
				if run = composeMarks(run); len(run) == 1 && compose(&run[0], r) {
					continue
				}
				flush()
			}
			run = append(run, c)
		}
		text = text[size:]
	}
	run = composeMarks(run)
	flush()
	return View(out)
}

// composeMarks sorts a run, and joins to its starter each mark that it takes,
// unless one of the same class stays between them.
func composeMarks(run []classed) []classed {
	slices.SortStableFunc(run, func(a, b classed) int { return cmp.Compare(a.class, b.class) })
	kept := run[:min(1, len(run))]
	for _, mark := range run[len(kept):] {
		if kept[len(kept)-1].class == mark.class || !compose(&kept[0], mark.r) {
			kept = append(kept, mark)
		}
	}
	return kept
}

// compose reports whether a starter and the next code point make one, and if so
// puts that in the starter's place.
func compose(starter *classed, next rune) bool {
	if starter.class != 0 || next < utf8.RuneSelf {
		return false
	}
	both := norm.NFC.String(string(starter.r) + string(next))
	r, size := utf8.DecodeRuneInString(both)
	if size == len(both) {
		starter.r = r
	}
	return size == len(both)
}

// Vouch ends the counts of a stored kernel that has a symbol which is
// [Splitter.Miscleaned] only in appearance. It is an entry that no other kernel
// has: U+034F, which occurs on neither side.
const Vouch = "\x02" + norm.GraphemeJoiner + "\x00\x00"

// ErrMiscleaned is for a stored kernel or sketch with such a symbol and no such entry.
var ErrMiscleaned = errors.New("it is from a release that did not fold Cherokee, nor normalise more than 30 marks in a row, and may have either; make it again")

// Miscleaned reports whether a stored symbol may come from the uncorrected
// packages, which editbeam used for the first kernels and sketches of version 1.
// Only they leave a small Cherokee letter; U+034F may also have been in the text.
func (s Splitter) Miscleaned(symbol string) bool {
	return s.fold && nextSmallCherokee(symbol, 0) >= 0 || s.normalize && strings.Contains(symbol, norm.GraphemeJoiner)
}

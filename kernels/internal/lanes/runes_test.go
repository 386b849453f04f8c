package lanes

import (
	"math/rand/v2"
	"slices"
	"testing"
	"unicode/utf8"
)

func TestDecodeAgreesWithTheStandardLibrary(t *testing.T) {
	valid := []string{"a", "\x00", "\x7f", "\u0080", "ж", "жжжж", "\u07ff", "\u0800", "中文", "\ud7ff", "\ue000", "\uffff"}
	others := []string{"\x80", "\xc0\x80", "\xc1\xbf", "\xc2", "\xe0\x9f\xbf", "\xe4\xb8", "\xed\xa0\x80", "\xed\xbf\xbf", "\xff", "👍"}
	r := rand.New(rand.NewPCG(1, 1))
	var s shortRunes
	for range 50000 {
		text, valid := "", valid[r.IntN(2)*slices.Index(valid, "\u0800"):] // half have three bytes to each
		for range r.IntN(8) {
			if r.IntN(10) == 0 {
				text += others[r.IntN(len(others))]
			} else {
				text += valid[r.IntN(len(valid))]
			}
		}
		want := []rune(text)
		fits := utf8.ValidString(text) && !slices.ContainsFunc(want, func(r rune) bool { return r >= commonIDs })
		end, ok := s.decode(3, []byte(text))
		if ok != fits || ok && !slices.EqualFunc(s.ids[3:end], want, func(id uint16, r rune) bool { return rune(id) == r }) {
			t.Fatalf("%+q became %x, %v", text, s.ids[3:end], ok)
		}
	}
}

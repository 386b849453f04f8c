package symbols

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/clipperhouse/uax29/v2/graphemes"
)

func TestGraphemesAreThoseOfThePlainSplitter(t *testing.T) {
	parts := []string{"a", "bcd", strings.Repeat("xy ", 20), "\r", "\n", "\r\n", "\u0301", "é", "\u0600", "\u200d", "👩", "🇫", "1\ufe0f\u20e3"}
	r := rand.New(rand.NewPCG(1, 1))
	for range 5000 {
		text := ""
		for range r.IntN(12) {
			text += parts[r.IntN(len(parts))]
		}
		var got, want []string
		for all := graphemes.FromString(text); all.Next(); {
			want = append(want, all.Value())
		}
		a := NewAlphabet(Grapheme, nil)
		narrow, _ := Encode[uint8](Splitter{Unit: Grapheme}, a, nil, text)
		wide, _ := Encode[uint32](Splitter{Unit: Grapheme}, a, nil, text)
		for _, code := range wide {
			got = append(got, a.Name(code))
		}
		if !slices.Equal(got, want) || !slices.EqualFunc(narrow, wide, func(x uint8, y uint32) bool { return uint32(x) == y }) {
			t.Fatalf("%q became %q and %v, want %q", text, got, narrow, want)
		}
	}
}

func TestAreASCIISeesEveryByte(t *testing.T) {
	for n := range 20 {
		plain := string(make([]byte, n))
		if !AreASCII(plain, "word") {
			t.Errorf("%d bytes of ASCII were refused", n)
		}
		for at := range n {
			if other := plain[:at] + "\x80" + plain[at+1:]; AreASCII(other, "word") || AreASCII("word", other) {
				t.Errorf("byte %d of %d was missed", at, n)
			}
		}
	}
}

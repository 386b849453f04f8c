package search

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf8"

	"github.com/editbeam/editbeam/kernels/internal/symbols"
	"github.com/editbeam/editbeam/kernels/text"
)

// awkward holds pieces that combine, reorder, expand or split when put together.
var awkward = []string{
	"a", "b", "A", "e", "ab", " ", " ", "\n", "\r\n", "\r", "\u00a0", "\u0301", "\u0323", "\u0345", "é", "ß", "ﬁ", "İ", "Σ", "ς", "¨",
	"\u1100", "\u1161", "\u11a8", "ㅏ", "ｶ", "ﾞ", "\u0f73", "🇩", "🇪", "👩", "\u200d", "\u0600", "Ꭰ", "ꭰ",
}

var units = []text.Unit{text.CodePoint, text.Byte, text.Grapheme, text.Word, text.Line}

// agreesWithWhole checks a stream, however it is cut, against the plain table over
// the symbols of the whole text.
func agreesWithWhole(t *testing.T, pattern, written string, opts Options) {
	t.Helper()
	s, err := Compile([]string{pattern}, opts)
	if errors.As(err, new(*PatternError)) {
		return
	} else if err != nil {
		t.Fatal(err)
	}
	split := func(text string) []string { return s.splitter.Split(s.splitter.Clean(new([]byte), text)) }
	about := fmt.Sprintf("%+q in %+q with %+v", pattern, written, opts)
	m := s.NewMatcher()
	whole, err := m.Find(written)
	if invalid := s.splitter.Check(written); invalid != nil {
		if _, streamed := scan(m, iotest.OneByteReader(strings.NewReader(written))); fmt.Sprint(err) != invalid.Error() || fmt.Sprint(streamed) != invalid.Error() {
			t.Fatalf("%s: got %v and %v, want %v", about, err, streamed, invalid)
		}
		return
	}

	p := problem{[][]string{split(pattern)}, split(written), opts}
	want := p.expected("")
	for i := range min(len(want), len(whole)) {
		// The text as written must hold the symbols, and perhaps the rest of a
		// character that became several.
		clean := s.splitter.Clean(new([]byte), whole[i].Text)
		if all := strings.Join(p.text, ""); strings.Contains(all, "\u034f") {
			clean = all // normalising puts this after 30 marks, wherever the match starts
		}
		for _, symbol := range p.text[want[i].Start:want[i].End] {
			var found bool
			if _, clean, found = strings.Cut(clean, symbol); !found || !strings.Contains(written, whole[i].Text) {
				t.Fatalf("%s: %+q is not the text of %+v", about, whole[i].Text, want[i])
			}
		}
		if s.splitter.Cleans() || s.splitter.Unit >= symbols.Word {
			want[i].Text = whole[i].Text
		}
	}
	same(t, about, whole, err, want)

	got, err := scan(m, iotest.OneByteReader(strings.NewReader(written)))
	same(t, about, got, err, want)
	for cut := range len(written) {
		got, err = scan(m, io.MultiReader(strings.NewReader(written[:cut]), strings.NewReader(written[cut:])))
		same(t, about, got, err, want)
		got, _, err = inParts(s, m, written, cut)
		same(t, about, got, err, want)
	}
}

func TestEveryUnitAndCleaning(t *testing.T) {
	for seed := range rounds(1500) {
		g := newGenerator(seed)
		g.Letters = nil
		for range 3 + g.IntN(8) {
			g.Letters = append(g.Letters, pick(g, awkward...))
		}
		opts := Options{
			Unit: pick(g, units...), Normalize: pick(g, "", text.NFC, text.NFKC), IgnoreCase: g.IntN(2) == 0,
			MaxDistance: new(float64(g.IntN(2))), AllEnds: g.IntN(2) == 0,
		}
		g.Letters = append(g.Letters, map[text.Unit]string{text.Word: " ", text.Line: "\n", text.Byte: "\xcc"}[opts.Unit])
		pieces := g.Text(30)
		at := g.IntN(20)
		agreesWithWhole(t, strings.Join(pieces[at:at+1+g.IntN(9)], ""), strings.Join(pieces, ""), opts)
	}
}

func FuzzStream(f *testing.F) {
	f.Add("straße", "STRASSE e\u0301\r\nﬁn", uint8(0xFF))
	f.Add("a b", "a  b\n\xff", uint8(3))
	f.Fuzz(func(t *testing.T, pattern, written string, flags uint8) {
		if len(pattern) < 30 && len(written) < 100 {
			agreesWithWhole(t, pattern, written, Options{
				Unit: units[flags&7%5], Normalize: []text.Form{"", text.NFC, text.NFKC}[flags>>3&3%3], IgnoreCase: flags&32 != 0,
				MaxDistance: new(float64(flags >> 6 & 1)), AllEnds: flags&128 != 0,
			})
		}
	})
}

// The cleaner cuts a text before each code point that leads. No such code point
// may change, or be changed by, the kinds of text that others combine with.
func TestCleanerCutsOnlyWhereItIsSafe(t *testing.T) {
	for _, form := range []string{"nfc", "nfkc"} {
		splitter, _ := symbols.NewSplitter("", form, true)
		c := cleaner{splitter: splitter, normalize: true}
		clean := func(s string) string { return splitter.Clean(new([]byte), s) }
		for r := rune(1); r < 0x20000; r++ {
			known, _ := c.lookUp(string(r))
			if !known.leads || !utf8.ValidRune(r) || known.clean == string(r) && r > 0x3400 {
				continue
			}
			for _, before := range []string{"e", "e\u0345", "\u1100", "가", "カ", "\u0b47"} {
				if got, want := clean(before)+known.clean, clean(before+string(r)); got != want {
					t.Fatalf("%s of %+q then %+q is %+q in pieces and %+q whole", form, before, r, got, want)
				}
			}
		}
	}
}

func TestTokensAgreeWithSellers(t *testing.T) {
	for seed := range rounds(300) {
		g := newGenerator(seed)
		g.Letters = []string{"", "a b", "Straße", "x"}
		p := g.problem(6, 40)
		p.opts.Costs, p.opts.IgnoreCase = nil, seed%2 == 0
		s, err := CompileTokens(p.patterns, p.opts)
		if errors.As(err, new(*PatternError)) {
			continue
		}
		m := s.NewMatcher()
		m.block = 1 + g.IntN(60)
		got, err := m.FindTokens(p.text)
		same(t, p, got, err, p.expected(" "))
	}
}

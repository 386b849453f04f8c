package symbols

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/clipperhouse/uax29/v2/graphemes"

	"github.com/editbeam/editbeam/kernels/internal/simd"
)

// plainSplit does not use the splitter.
func plainSplit(unit Unit, text string) (all []string) {
	switch unit {
	case Word:
		return strings.Fields(text)
	case Line:
		for line := range strings.Lines(text) {
			if rest, ended := strings.CutSuffix(line, "\n"); ended {
				line = strings.TrimSuffix(rest, "\r")
			}
			all = append(all, line)
		}
	case Grapheme:
		for clusters := graphemes.FromString(text); clusters.Next(); {
			all = append(all, clusters.Value())
		}
	default:
		return strings.Split(text, "")
	}
	return all
}

var awkward = []string{
	"a", "b", "a\x00", "bcd", "fifteen-letters", "sixteen-letters!", "sixteen-letters?", strings.Repeat("xy ", 20), " ", " ", "\t", "\r", "\n", "\n", "\r\n",
	"\u0085", "\u00a0", "\u1680", "\u2003", "\u2019", "\u205f", "\u3000", "、", "\u0301", "é", "è", "\u0600", "\u200d", "👩", "©", "🇫", "\ufffd",
	"\u1100", "\u1161", "\u11a8", "가", "각", "क", "\u094d", "\u093f",
}

func TestPairsAreSplitAsEachTextIs(t *testing.T) {
	r, resumed := rand.New(rand.NewPCG(1, 1)), 0
	draw := func(n int) (parts []string) {
		for range n {
			parts = append(parts, awkward[r.IntN(len(awkward))])
		}
		return parts
	}
	for trial := range 1200 {
		parts := draw(r.IntN([]int{6, 60, 1000}[trial%3]))
		left := strings.Join(parts, "")
		for range r.IntN(6) {
			at := []int{0, len(parts), r.IntN(len(parts) + 1), r.IntN(len(parts) + 1)}[r.IntN(4)]
			parts = slices.Replace(parts, at, min(len(parts), at+r.IntN(3)), draw(r.IntN(3))...)
		}
		right, s := strings.Join(parts, ""), Splitter{Unit: []Unit{CodePoint, Grapheme, Word, Line}[r.IntN(4)]}
		if at := r.IntN(len(right) + 1); trial%10 == 0 {
			right = right[:at] + "\x80" + right[at:]
		}
		if i, _ := s.nextEqual(left, right, seedBytes); i < len(left) {
			resumed++
		}
		wantX, wantY := plainSplit(s.Unit, left), plainSplit(s.Unit, right)
		for level := range simd.Levels {
			a := NewAlphabet(s.Unit, nil)
			x, y, ok := EncodePair[uint32](s, a, nil, nil, left, right)
			if _, counted := s.Count(right); ok != utf8.ValidString(right) || counted != ok {
				t.Fatalf("%v, unit %d: %q: encoded %v, counted %v", level, s.Unit, right, ok, counted)
			}
			if !ok {
				continue
			}
			named := func(code uint32, symbol string) bool { return a.Name(code) == symbol }
			distinct := len(slices.Compact(slices.Sorted(slices.Values(slices.Concat(x, y)))))
			if !slices.EqualFunc(x, wantX, named) || !slices.EqualFunc(y, wantY, named) ||
				distinct != len(slices.Compact(slices.Sorted(slices.Values(slices.Concat(wantX, wantY))))) {
				t.Fatalf("%v, unit %d: %q and %q became %v and %v", level, s.Unit, left, right, x, y)
			}
			head, tail := s.SharedEnds(left, right)
			for text, want := range map[string][]string{left: wantX, right: wantY} {
				n, cut := 0, []string(nil)
				for _, part := range []string{text[:head], text[head : len(text)-tail], text[len(text)-tail:]} {
					count, _ := s.Count(part)
					n, cut = n+count, append(cut, plainSplit(s.Unit, part)...)
				}
				if n != len(want) || !slices.Equal(cut, want) {
					t.Fatalf("%v, unit %d: %q cut at %d and -%d has %d symbols, want %d", level, s.Unit, text, head, tail, n, len(want))
				}
			}
		}
	}
	if resumed < 100 {
		t.Errorf("an equal stretch was found in only %d pairs", resumed)
	}
}

// Each code point meets a member of each class of Unicode's rules, on both sides.
func TestCodePointsThatStandApart(t *testing.T) {
	for r := range rune(1 << 16) {
		for _, other := range []string{"\n", "가", "각", "©", "क"} {
			for _, text := range []string{string(r) + other, other + string(r)} {
				clusters := graphemes.FromString(text)
				if clusters.Next(); firstGrapheme(text) != clusters.End() {
					t.Fatalf("the first grapheme of %+q has %d bytes, want %d", text, firstGrapheme(text), clusters.End())
				}
			}
		}
	}
}

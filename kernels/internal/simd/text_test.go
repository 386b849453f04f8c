package simd

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"
	"unicode"
	"unicode/utf8"
)

// Every sequence of four bytes from the edges of UTF-8's ranges, at each place
// where a vector or a block ends.
func TestRunesAgreeWithTheStandardLibrary(t *testing.T) {
	edges := []byte{'a', 0x7F, 0x80, 0x8F, 0x90, 0x9F, 0xA0, 0xBF, 0xC0, 0xC1, 0xC2, 0xDF, 0xE0, 0xE1, 0xED, 0xEF, 0xF0, 0xF1, 0xF4, 0xF5, 0xFF}
	places, n := []int{0, 14, 30, 60, 61, 62, 63, 124, 126}, len(edges)
	for level := range Levels {
		s := bytes.Repeat([]byte("a"), 130)
		for k := range n * n * n * n {
			for _, at := range places[:min(len(places), 1+int(level)*len(places))] {
				copy(s[at:], []byte{edges[k%n], edges[k/n%n], edges[k/n/n%n], edges[k/n/n/n]})
				four, text := s[at:at+4], s[:max(128, at+4)]
				if got, valid := Runes(text); valid != utf8.Valid(four) || valid && got != len(text)-4+utf8.RuneCount(four) {
					t.Fatalf("%v: % x at %d: got %d, %v", level, four, at, got, valid)
				}
				copy(four, "aaaa")
			}
		}
	}
}

func TestFindBlanksMissesNoSpace(t *testing.T) {
	var spaces []rune
	for c := range unicode.MaxRune {
		if unicode.IsSpace(c) {
			spaces = append(spaces, c, c-1, c+1)
		}
	}
	r := rand.New(rand.NewPCG(1, 1))
	for range 500 {
		var s []byte
		for range r.IntN(200) {
			s = utf8.AppendRune(s, spaces[r.IntN(len(spaces))])
		}
		var twin []Blanks
		for level := range Levels {
			got := make([]Blanks, (len(s)+63)/64)
			if FindBlanks(got, s); level == Go {
				twin = got
			}
			for i, c := range string(s) {
				ascii, maybe := got[i/64].ASCII>>(i%64)&1 != 0, got[i/64].Maybe>>(i%64)&1 != 0
				if space := unicode.IsSpace(c); ascii != (space && c < utf8.RuneSelf) || space && !ascii && !maybe {
					t.Fatalf("%v: byte %d of %q: ASCII %v, maybe %v", level, i, s, ascii, maybe)
				}
			}
			if !slices.Equal(got, twin) {
				t.Fatalf("%v: %q: got %x, and the twin %x", level, s, got, twin)
			}
		}
	}
}

// Every three bytes from the edges of UTF-8's ranges, at each place of texts of each length.
func TestThreesAgreeWithTheStandardLibrary(t *testing.T) {
	edges := []byte{'a', 0x80, 0x9F, 0xA0, 0xBF, 0xC2, 0xE0, 0xE1, 0xED, 0xEF, 0xF0}
	for level := range Levels {
		for n := FewestThrees; n <= 16; n++ {
			want, out := []rune("一丁七万丈三上下不与丐丑专且丕世")[:n], make([]uint16, n+SpareThrees)
			for k := range n * len(edges) * len(edges) * len(edges) {
				s, at := []byte(string(want)), 3*(k%n)
				for i, rest := 0, k/n; i < 3; i, rest = i+1, rest/len(edges) {
					s[at+i] = edges[rest%len(edges)]
				}
				_, size := utf8.DecodeRune(s[at:])
				same := func(got uint16, r rune) bool { return rune(got) == r }
				if ok := Threes(out, s, n); ok != (size == 3) || ok && !slices.EqualFunc(out[:n], bytes.Runes(s), same) {
					t.Fatalf("%v: % x became %x, %v", level, s, out, ok)
				}
			}
		}
	}
}

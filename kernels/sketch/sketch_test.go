package sketch

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/editbeam/editbeam/kernels/costs"
	"github.com/editbeam/editbeam/kernels/text"
)

// awkward are pieces that join, split or change when text is cleaned or segmented.
var awkward = []string{
	"a", "B", "e", " ", "  ", "\n", "\r\n", "\r", "\u0301", "\u0323", "é", "ß", "İ", "ſ", "ﬁ", "\u0345", "ᾈ", "\u1100", "\u1161",
	"\u11A8", "가", "ｶ", "ﾞ", "\u00A0", "\u2003", "🇩", "🇪", "👩", "\u200D", "\uFFFD", "\x00", "extraordinary", "中",
}

func (g *generator) options() Options {
	return Options{
		MaxEdits: g.IntN(5), Seed: g.Uint64(), Unit: pick(g, storedUnits...),
		Normalize: pick(g, storedForms...), IgnoreCase: g.IntN(2) == 0,
	}
}

// The symbols must be those that text.Distance sees, wherever writes and blocks
// divide the bytes.
func TestStreamSplitsAsTextDoes(t *testing.T) {
	for seed := range uint64(*trials) {
		g := newGenerator(seed)
		o, pieces := g.options(), slices.Clone(awkward)
		if o.Unit == text.Byte {
			pieces = append(pieces, "\x80", "\xE2\x82", "\xFF")
		}
		g.Shuffle(len(pieces), func(i, j int) { pieces[i], pieces[j] = pieces[j], pieces[i] })
		pieces = pieces[:g.between(2, len(pieces))]
		w, err := NewWriter(o)
		if err != nil {
			t.Fatal(err)
		}
		var typed []byte
		for len(typed) < w.texts.wholeBytes+4*streamBlock {
			typed = append(typed, pick(g, pieces...)...)
		}
		d := newDigester(w.texts, false)
		for _, symbol := range w.texts.split.Split(w.texts.split.Clean(new([]byte), string(typed))) {
			d.addSymbol(symbol)
		}
		want := (&stored{shape: w.texts, digest: d.finish()}).append(nil)
		for rest := typed; len(rest) > 0; {
			n, err := w.Write(rest[:min(len(rest), g.between(1, 40_000))])
			if rest = rest[n:]; err != nil {
				t.Fatalf("seed %d: %v", seed, err)
			}
		}
		if got, err := w.Finish(nil); err != nil || !bytes.Equal(got, want) {
			t.Fatalf("seed %d, %+v, pieces %q: the sketch differs, or %v", seed, o, pieces, err)
		}
	}
}

func TestCutsDoNotDependOnBatches(t *testing.T) {
	for seed := range uint64(*trials) {
		g := newGenerator(seed)
		sh, s := tinyShape(g), pick(g, g.random, g.nearlyPeriodic, g.morphic)(5000)
		leaves := func(batch int) (all []string) {
			c := newCutter(sh, batch, newLeafWriter(sh.radius, func(item []byte, _ int) { all = append(all, string(item)) }))
			p := newProfiler(sh)
			for part := range slices.Chunk(s, batch) {
				for i, r := range part {
					c.batch()[i] = uint64(r)
				}
				c.add(len(part), p)
			}
			c.finish()
			return all
		}
		if batch := g.between(1, 500); !slices.Equal(leaves(batch), leaves(len(s))) {
			t.Fatalf("seed %d: batches of %d change the leaves", seed, batch)
		}
	}
}

func TestWordsLinesAndTokens(t *testing.T) {
	undecided, count := 0, 3**trials
	for seed := range uint64(count) {
		g := newGenerator(seed)
		unit := pick(g, text.Word, text.Line, text.Grapheme, "")
		vocabulary := make([]string, g.between(2, 5000))
		for i := range vocabulary {
			if vocabulary[i] = string(g.random(g.between(1, 30))); unit == text.Grapheme {
				vocabulary[i] = pick(g, "a", "ж", "中") + strings.Repeat("\u0301", g.IntN(6))
			}
			vocabulary[i] = strings.NewReplacer(" ", "_", "\n", "_").Replace(vocabulary[i])
		}
		fresh := func(n int) (s []string) {
			for range n {
				s = append(s, pick(g, vocabulary...))
			}
			return s
		}
		o := Options{MaxEdits: 6, Seed: seed, Unit: unit}
		x := fresh(g.between(4000, 30_000))
		y := mutate(g, x, g.IntN(8), fresh)
		q := Query{Edits: true, MaxDistance: new(6.0), Costs: &costs.Table{
			Insert: 1, Delete: 2, Substitute: 2, Rules: []costs.Rule{{From: x[:1], Cost: 1}},
		}}
		scorer, _ := text.NewScorer(text.Options{Unit: unit, Costs: q.Costs, MaxDistance: q.MaxDistance, Edits: true})
		want, _ := scorer.ScoreTokens(x, y)
		w, _ := NewWriter(o)
		sketch := func(s []string) []byte {
			if unit == "" {
				return w.Tokens(nil, s)
			}
			return mustSketch(t, strings.Join(s, map[text.Unit]string{text.Word: " ", text.Line: "\r\n"}[unit]), o)
		}
		if got, err := Compare(sketch(x), sketch(y), q); errors.Is(err, ErrUndecided) {
			t.Logf("seed %d, unit %q: %v", seed, unit, err)
			undecided++
		} else if err != nil || !agrees(got, want) {
			t.Fatalf("seed %d, unit %q:\n got %+v, %v\nwant %+v", seed, unit, got, err, want)
		}
	}
	if undecided > count/50 {
		t.Errorf("%d of %d pairs are undecided", undecided, count)
	}
}

func TestUnspelledLine(t *testing.T) {
	o, lines := Options{MaxEdits: 2, Unit: text.Line}, strings.Repeat("a line\n", 10_000)
	left, right := mustSketch(t, lines, o), mustSketch(t, lines+strings.Repeat("x", maxSpelling+1), o)
	if r, err := Compare(left, right, Query{}); err != nil || r.Distance != 1 {
		t.Errorf("without edits: %+v, %v", r, err)
	}
	if _, err := Compare(left, right, Query{Edits: true}); !errors.Is(err, errUnspelled) {
		t.Errorf("with edits: %v", err)
	}
}

// One text may be its own sketch while the other is not, and a level may be a
// list on one side and a table on the other.
func TestEverySize(t *testing.T) {
	g, o := newGenerator(1), Options{MaxEdits: 1}
	g.letters = []rune("abcdefgh")
	s, whole := string(g.random(30_000)), newShape(settings{Options: o}).wholeBytes
	sizes := []int{0, 1, 2, 100, whole - 1, whole, whole + 1}
	for n := whole; n < len(s); n += 101 {
		sizes = append(sizes, n)
	}
	for _, n := range sizes {
		left, right := mustSketch(t, s[:n], o), mustSketch(t, s[:n+1], o)
		if r, err := Compare(left, right, Query{}); err != nil || r.Distance != 1 || r.LeftSize != n {
			t.Errorf("%d symbols: %+v, %v", n, r, err)
		}
		if len(left) > n+n/4+16 {
			t.Errorf("%d bytes have a sketch of %d", n, len(left))
		}
	}
}

func TestListAgainstTable(t *testing.T) {
	few, many := newBag(1, 12), newBag(1, 12)
	for i := 0; many.table == nil; i++ {
		few.list = slices.Clone(many.list)
		item := fmt.Appendf(nil, "%050d", i)
		many.add(many.id(item), item, 0)
	}
	if got, want := len(reveal(few, many)), len(few.list)+1; got != want {
		t.Errorf("%d items were revealed, not %d", got, want)
	}
}

func TestNoSymbols(t *testing.T) {
	o, blank := Options{MaxEdits: 1, Unit: text.Word}, strings.Repeat(" ", 100_000)
	for right, want := range map[string]float64{"": 0, blank: 0, "word": 1, blank + "word": 1} {
		if r, err := Compare(mustSketch(t, blank, o), mustSketch(t, right, o), Query{Edits: true}); err != nil || !r.Within || r.Distance != want {
			t.Errorf("against %d bytes: %+v, %v", len(right), r, err)
		}
	}
}

func TestSimilarity(t *testing.T) {
	var common []rune
	for r := range rune(maxOthers) {
		common = append(common, 0x4E00+r)
	}
	o, s := Options{MaxEdits: 2}, strings.Repeat(string(common)+"a", 50)+"稀"
	left, right := mustSketch(t, s, o), mustSketch(t, s+"b", o)
	for symbol, known := range map[string]bool{"a": true, "z": true, "一": true, "稀": false} {
		q := Query{Costs: &costs.Table{Insert: 1, Delete: 1, Substitute: 1, Rules: []costs.Rule{{From: []string{symbol}, Cost: 3}}}}
		got, err := Compare(left, right, q)
		if want := expected(t, s, s+"b", o, q); err != nil || !agrees(got, want) || math.IsNaN(got.Similarity) == known {
			t.Errorf("%s: got %+v, %v; want %+v", symbol, got, err, want)
		}
		for _, least := range []float64{0.9999, 0.99999} {
			q.MinSimilarity = &least
			got, err = Compare(left, right, q)
			if known && (err != nil || got.Within != (least == 0.9999)) || !known && !errors.Is(err, ErrUndecided) {
				t.Errorf("%s, at least %v: %+v, %v", symbol, least, got, err)
			}
		}
	}
}

func TestRefusals(t *testing.T) {
	base := Options{MaxEdits: 3}
	left := mustSketch(t, "text", base)
	w, _ := NewWriter(base)
	for want, right := range map[string][]byte{
		"max edits is 3 on the left and 4 on the right": mustSketch(t, "text", Options{MaxEdits: 4}),
		"seed is 0 on the left and 7":                   mustSketch(t, "text", Options{MaxEdits: 3, Seed: 7}),
		"unit is codepoint on the left and word":        mustSketch(t, "text", Options{MaxEdits: 3, Unit: text.Word}),
		"normal form is none on the left and nfc":       mustSketch(t, "text", Options{MaxEdits: 3, Normalize: text.NFC}),
		"ignore case is false":                          mustSketch(t, "text", Options{MaxEdits: 3, IgnoreCase: true}),
		"ready-made symbols is false":                   w.Tokens(nil, []string{"text"}),
		"format version 2":                              slices.Concat([]byte("EBS\x02"), left[4:]),
	} {
		if _, err := Compare(left, right, Query{}); !errors.Is(err, ErrMismatch) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	for want, table := range map[string]*costs.Table{
		"costs 0":   {Insert: 1, Delete: 1},
		"transpose": {Insert: 1, Delete: 1, Substitute: 1, Transpose: new(1.0)},
		`"rn"`:      {Insert: 1, Delete: 1, Substitute: 1, Rules: []costs.Rule{{From: []string{"rn"}, To: []string{"m"}, Cost: 1}}},
	} {
		if _, err := Compare(left, left, Query{Costs: table}); !errors.Is(err, ErrCosts) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	for _, o := range []Options{{MaxEdits: -1}, {MaxEdits: maxMaxEdits + 1}, {Unit: "letter"}, {Normalize: "nfd"}} {
		if _, err := NewWriter(o); err == nil {
			t.Errorf("%+v was accepted", o)
		}
	}
	for _, n := range []int{0, 5, 100_000} {
		_, _ = w.Write([]byte(strings.Repeat("é", n) + "\xC3" + strings.Repeat("x", n)))
		if _, err := w.Finish(nil); !errors.Is(err, text.ErrInvalidUTF8) || !strings.HasSuffix(err.Error(), fmt.Sprintf("byte %d", 2*n)) {
			t.Errorf("after %d letters: %v", n, err)
		}
	}
	if _, err := Of(strings.Repeat("x", maxSymbol+1), Options{Unit: text.Line}); !errors.Is(err, text.ErrLimit) {
		t.Errorf("a huge line: %v", err)
	}
}

// Neither side ever holds a text, and no periodic stretch is spelled out.
func TestMemoryAndSizeDoNotFollowTheText(t *testing.T) {
	const size = 16 << 20
	for name, source := range map[string]func() io.Reader{
		"random":   func() io.Reader { return rand.NewChaCha8([32]byte{}) },
		"periodic": func() io.Reader { return zeros{} },
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		w, _ := NewWriter(Options{MaxEdits: 8, Unit: text.Byte})
		var sketches [2][]byte
		for side, middle := range []string{"", "abc"} {
			r := source()
			_, err := io.Copy(w, io.MultiReader(io.LimitReader(r, size/2), strings.NewReader(middle), io.LimitReader(r, size/2)))
			if sketches[side], _ = w.Finish(nil); err != nil || len(sketches[side]) > 100_000 {
				t.Fatalf("%s: %d bytes, %v", name, len(sketches[side]), err)
			}
		}
		r, err := Compare(sketches[0], sketches[1], Query{Edits: true})
		if err != nil || r.Distance != 3 || r.Edits[0].LeftPos != size/2 {
			t.Errorf("%s: %+v, %v", name, r, err)
		}
		if runtime.ReadMemStats(&after); after.TotalAlloc-before.TotalAlloc > 5<<20 {
			t.Errorf("%s: %d bytes were allocated", name, after.TotalAlloc-before.TotalAlloc)
		}
	}
}

type zeros struct{}

func (zeros) Read(p []byte) (int, error) {
	clear(p)
	return len(p), nil
}

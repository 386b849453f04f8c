package search

import (
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/editbeam/editbeam/kernels/costs"
	"github.com/editbeam/editbeam/kernels/text"
)

func within(k float64) Options { return Options{MaxDistance: &k} }

func matcher(t testing.TB, opts Options, patterns ...string) *Matcher {
	t.Helper()
	s, err := Compile(patterns, opts)
	if err != nil {
		t.Fatal(err)
	}
	return s.NewMatcher()
}

func withRules(rules ...costs.Rule) *costs.Table {
	t := costs.Unit()
	t.Rules = rules
	return t
}

func TestMatches(t *testing.T) {
	ocr := withRules(costs.Rule{From: []string{"m"}, To: []string{"rn"}, Cost: 0.3})
	spaces := withRules(costs.Rule{To: []string{" "}})
	swaps := withRules(costs.Rule{From: []string{"ei"}, To: []string{"ie"}, Cost: 0.75})
	swaps.Transpose = new(0.5)
	for _, c := range []struct {
		pattern, text string
		opts          Options
		want          string
	}{
		{"abc", "abcabcabc", within(1), "0-3 0 abc|3-6 0 abc|6-9 0 abc"},
		{"hello", "hello, hellp, xello", within(1), "0-5 0 hello|7-12 1 hellp|14-19 1 xello"},
		{"aa", "aaaaa", within(0), "0-2 0 aa|2-4 0 aa"},
		{"abc", "xabcx", Options{MaxDistance: new(1.0), AllEnds: true}, "1-3 1 ab|1-4 0 abc|1-5 1 abcx"},
		{"abc", "", within(1), ""},
		{"modem", "a rnodern", Options{MaxDistance: new(0.6), Costs: ocr}, "2-9 0.6 rnodern"},
		{"form", "from", Options{MaxDistance: new(0.5), Costs: swaps}, "0-4 0.5 from"},
		{"vein", "vien", Options{MaxDistance: new(1.0), Costs: swaps}, "0-4 0.75 vien"},
		{"\u1161\u0f73", "\n\u1161\u0f73", Options{MaxDistance: new(0.0), Normalize: text.NFC, Unit: text.Word}, "0-1 0 \u1161\u0f73"},
		{"word", "  w o   rd  ", Options{MaxDistance: new(0.0), Costs: spaces}, "2-10 0 w o   rd"},
		{"strasse", "Die STRAßE da", Options{MaxDistance: new(0.0), IgnoreCase: true}, "4-11 0 STRAßE"},
		{"café", "un cafe\u0301!", Options{MaxDistance: new(0.0), Normalize: text.NFC}, "3-7 0 cafe\u0301"},
		{"to be or", "so, to\tbee  or not", Options{MaxDistance: new(1.0), Unit: text.Word}, "1-4 1 to\tbee  or"},
		{"a\nb", "x\r\na\r\nb\r\n", Options{MaxDistance: new(0.0), Unit: text.Line}, "1-3 0 a\r\nb"},
		{"abcdefghij", "abcdefghXX abcdefgXXX", Options{MinSimilarity: new(0.8)}, "0-10 2 abcdefghXX"},
	} {
		matches, err := matcher(t, c.opts, c.pattern).Find(c.text)
		var got []string
		for _, m := range matches {
			got = append(got, fmt.Sprintf("%d-%d %v %s", m.Start, m.End, m.Distance, m.Text))
		}
		if err != nil || strings.Join(got, "|") != c.want {
			t.Errorf("%q in %q: got %q, %v; want %q", c.pattern, c.text, got, err, c.want)
		}
	}
}

func TestRefusals(t *testing.T) {
	fine := &costs.Table{Insert: 1e9, Delete: 1e9, Substitute: 0.000001}
	for _, c := range []struct {
		patterns []string
		opts     Options
		want     string
	}{
		{nil, within(1), "no patterns"},
		{[]string{"abc", ""}, within(1), "pattern 1: it is empty"},
		{[]string{" \n"}, Options{MaxDistance: new(0.0), Unit: text.Word}, "it is empty"},
		{[]string{"abc"}, within(3), "deleting all of it costs 3, which is within the bound of 3, so everything matches"},
		{[]string{"abc"}, Options{MinSimilarity: new(0.0)}, "everything matches"},
		{[]string{"abc"}, within(math.Inf(1)), "everything"},
		{[]string{"abc"}, Options{}, "needs a maximum distance"},
		{[]string{"abc"}, within(-1), "0 or more"},
		{[]string{"a\xffc"}, within(1), "invalid UTF-8 at byte 1"},
		{[]string{"abc"}, Options{MaxDistance: new(1e6), Costs: fine}, "must be below 68719.476736"},
		{[]string{strings.Repeat("a", 200_000)}, within(100_000), "their product"},
	} {
		if _, err := Compile(c.patterns, c.opts); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}

// Cheap rules count only where the pattern can use them.
func TestCheapRulesKeepTheSieveStrict(t *testing.T) {
	opts := within(1)
	opts.Costs = withRules(costs.Rule{From: []string{"m"}, To: []string{"rn"}, Cost: 0.01}, costs.Rule{From: []string{"0"}, To: []string{"O"}})
	for pattern, want := range map[string]int{"alphabetical": 1, "mathematical": 4, "route 100": 3} {
		m := matcher(t, opts, pattern)
		bounds, _ := opts.bounds(m.weights, 1)
		m.book = newRowbook(m.newRow)
		got, err := (&preparer{compiled: m.compiled}).prepare(&m.patterns[0], m.splitter.All(pattern), bounds)
		if got.Edits != want || err != nil {
			t.Errorf("%q may have %d unit edits, want %d: %v", pattern, got.Edits, want, err)
		}
	}
}

func TestMatchesArriveBeforeTheStreamEnds(t *testing.T) {
	for _, allEnds := range []bool{false, true} {
		r, w := io.Pipe()
		go fmt.Fprint(w, "hay needle hay hay")
		stop := errors.New("seen")
		err := matcher(t, Options{MaxDistance: new(1.0), AllEnds: allEnds}, "needle").Scan(r, func(Match) error { return stop })
		if !errors.Is(err, stop) {
			t.Errorf("got %v", err)
		}
	}
}

func TestFaultsEndTheText(t *testing.T) {
	m, broken := matcher(t, within(0), "ab"), errors.New("cable cut")
	if got, err := scan(m, io.MultiReader(strings.NewReader("xab"), iotest.ErrReader(broken))); len(got) != 1 || !errors.Is(err, broken) {
		t.Errorf("got %v, %v", got, err)
	}
	if got, err := scan(m, strings.NewReader("éab\xffab")); len(got) != 1 || !errors.Is(err, text.ErrInvalidUTF8) || !strings.Contains(err.Error(), "byte 4") {
		t.Errorf("got %v, %v", got, err)
	}
}

// endless repeats a text for ever.
type endless struct {
	text string
	at   int
}

func (e *endless) Read(p []byte) (int, error) {
	n := copy(p, e.text[e.at:])
	e.at = (e.at + n) % len(e.text)
	return n, nil
}

func TestMemoryDoesNotGrowWithTheText(t *testing.T) {
	filler := strings.Repeat("Lorem ipsum dolor sit amet, ÜBER alles.\n", 3000)
	for name, c := range map[string]struct {
		opts          Options
		pattern, text string
	}{
		"sparse":    {within(2), "a needle here", filler + "a nedle here"},
		"periodic":  {within(1), "aaaa", strings.Repeat("a", 1<<17)},
		"words":     {Options{MaxDistance: new(1.0), Unit: text.Word, IgnoreCase: true, Normalize: text.NFKC}, "a needle here", filler + "a nedle here "},
		"free gaps": {Options{MaxDistance: new(0.0), Costs: withRules(costs.Rule{To: []string{" "}})}, "needle", filler + "ne ed le"},
	} {
		m := matcher(t, c.opts, c.pattern)
		held := func(size int64) int64 {
			matches := 0
			if err := m.Scan(io.LimitReader(&endless{text: c.text}, size), func(Match) error { matches++; return nil }); err != nil || matches == 0 {
				t.Fatalf("%s: %d matches, %v", name, matches, err)
			}
			var stats runtime.MemStats
			runtime.GC()
			runtime.ReadMemStats(&stats)
			return int64(stats.HeapAlloc)
		}
		if short, long := held(1<<19), held(1<<22); long > short+1<<18 {
			t.Errorf("%s: %d bytes after a short text and %d after a long one", name, short, long)
		}
		runtime.KeepAlive(m)
	}
}

func TestAnEndlessMatchIsRefused(t *testing.T) {
	m := matcher(t, Options{MaxDistance: new(0.0), Costs: withRules(costs.Rule{To: []string{" "}})}, "ab")
	_, err := scan(m, io.MultiReader(strings.NewReader("a"), &endless{text: strings.Repeat(" ", 1<<16)}))
	if !errors.Is(err, errLongMatch) {
		t.Errorf("got %v", err)
	}
}

func nucleotides(r *rand.Rand, n int) []byte {
	s := make([]byte, n)
	for i := range s {
		s[i] = "ACGT"[r.IntN(4)]
	}
	return s
}

func TestLongPatternAcrossBlocks(t *testing.T) {
	genome := nucleotides(rand.New(rand.NewPCG(1, 2)), 1_000_000)
	pattern := slices.Clone(genome[300_000:500_000])
	for at := 5000; at < len(pattern); at += 10_000 {
		pattern[at] = 'N'
	}
	opts := within(40)
	opts.Edits = true
	got, err := scan(matcher(t, opts, string(pattern)), iotest.HalfReader(&io.LimitedReader{R: &endless{text: string(genome)}, N: 5_000_000}))
	if err != nil || len(got) != 5 {
		t.Fatalf("%d matches, %v", len(got), err)
	}
	for i, m := range got {
		if start := int64(i*1_000_000 + 300_000); m.Start != start || m.End != start+200_000 || m.Distance != 20 || m.Edits[0].RightPos != int(start)+5000 {
			t.Errorf("match %d is from %d to %d at %v", i, m.Start, m.End, m.Distance)
		}
	}
}

func BenchmarkFind(b *testing.B) {
	r := rand.New(rand.NewPCG(1, 2))
	genome := string(nucleotides(r, 3<<20))
	for _, c := range [][3]int{{1, 24, 1}, {1, 24, 2}, {1, 24, 4}, {1, 24, 7}, {1, 100, 5}, {1, 100, 20}, {1, 1000, 50}, {1, 1000, 200}, {1000, 24, 1}, {1000, 24, 2}, {1000, 24, 3}} {
		b.Run(fmt.Sprintf("%dx%d/%d", c[0], c[1], c[2]), func(b *testing.B) {
			var patterns []string
			for range c[0] {
				patterns = append(patterns, genome[r.IntN(len(genome)-c[1]):][:c[1]])
			}
			m := matcher(b, within(float64(c[2])), patterns...)
			b.SetBytes(int64(len(genome)))
			for b.Loop() {
				if found, err := m.Find(genome); err != nil || len(found) < c[0] {
					b.Fatal(len(found), err)
				}
			}
		})
	}
}

package text

import (
	"errors"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/editbeam/editbeam/kernels"
	"github.com/editbeam/editbeam/kernels/costs"
	"github.com/editbeam/editbeam/kernels/internal/hostile"
	"github.com/editbeam/editbeam/tests/oracle"
)

func rule(from, to string, cost float64) costs.Rule {
	side := func(s string) []string { return strings.FieldsFunc(s, func(r rune) bool { return r == '|' }) }
	return costs.Rule{From: side(from), To: side(to), Cost: cost}
}

func withRules(rules ...costs.Rule) *costs.Table {
	return &costs.Table{Insert: 1, Delete: 1, Substitute: 1, Rules: rules}
}

func TestSymbols(t *testing.T) {
	for _, c := range []struct {
		name        string
		options     Options
		left, right string
		distance    float64
		sizes       [2]int
	}{
		{"code points", Options{}, "λόγος", "λογος", 1, [2]int{5, 5}},
		{"bytes", Options{Unit: Byte}, "é\xff", "e\xff", 2, [2]int{3, 2}},
		{"a shared first byte", Options{}, "é", "è", 1, [2]int{1, 1}},
		{"a shared last byte", Options{}, "é", "ĩ", 1, [2]int{1, 1}},
		{"the replacement character is text", Options{}, "\uFFFD", "", 1, [2]int{1, 0}},
		{"flags", Options{Unit: Grapheme}, "🇩🇪🇫🇷", "🇩🇪🇮🇹", 1, [2]int{2, 2}},
		{"a mark after ASCII", Options{Unit: Grapheme}, "cafe\u0301s\r\n", "cafes\n", 2, [2]int{6, 6}},
		{"words", Options{Unit: Word}, " one\u00a0two\tthree\n", "one too  three", 1, [2]int{3, 3}},
		{"a word that grows", Options{Unit: Word}, "a b", "a bb", 1, [2]int{2, 2}},
		{"line ends", Options{Unit: Line}, "a\r\n\r\nb\r\n", "a\n\nb", 0, [2]int{3, 3}},
		{"an empty line", Options{Unit: Line}, "\n", "", 1, [2]int{1, 0}},
		{"nfc", Options{Normalize: NFC}, "e\u0301ﬁ", "éfi", 2, [2]int{2, 3}},
		{"nfkc", Options{Normalize: NFKC}, "e\u0301ﬁ", "éfi", 0, [2]int{3, 3}},
		{"the neighbours of the letters", Options{IgnoreCase: true}, "@AZ[`az{@AZ[", "`az{@AZ[@az[", 4, [2]int{12, 12}},
		{"full case folding", Options{IgnoreCase: true}, "STRASSE ΟΔΟΣ", "straße οδος", 0, [2]int{12, 12}},
		{"folding keeps raw bytes", Options{Unit: Byte, IgnoreCase: true}, "A\xffB\xfe", "a\xfeb\xfe", 1, [2]int{4, 4}},
		{"rules are folded too", Options{IgnoreCase: true, Costs: withRules(rule("O", "0", 0.25))}, "o", "0", 0.25, [2]int{1, 1}},
		{"rules are normalised too", Options{Normalize: NFC, Costs: withRules(rule("e\u0301", "e", 0.25))}, "é", "e", 0.25, [2]int{1, 1}},
		{"a rule names a whole word", Options{Unit: Word, Costs: withRules(rule("um", "", 0.1))}, "um yes", "yes", 0.1, [2]int{2, 1}},
		{"a rule of two words", Options{Unit: Word, Costs: withRules(rule("do|not", "don't", 0.1))}, "I do not", "I don't", 0.1, [2]int{3, 2}},
		{"a rule beats transpose", Options{Costs: &costs.Table{Insert: 9, Delete: 9, Substitute: 9, Transpose: new(1.0), Rules: []costs.Rule{rule("ab", "ba", 5)}}}, "abcd", "badc", 6, [2]int{4, 4}},
	} {
		got, err := Distance(c.left, c.right, c.options)
		if err != nil || !got.Within || got.Distance != c.distance || [2]int{got.LeftSize, got.RightSize} != c.sizes {
			t.Errorf("%s: got %+v, %v; want %v and sizes %v", c.name, got, err, c.distance, c.sizes)
		}
	}
}

// Every way in gives what the full table gives for the same symbols.
func TestLargerUnits(t *testing.T) {
	for seed := range 300 {
		g := hostile.New(uint64(seed))
		table := g.Table(seed%2 == 0)
		x, y := g.Pair(400, table)
		want := oracle.NewStringCosts(table, oracle.CodePoints).Distance(x, y)

		words := *table
		words.Rules = slices.Clone(table.Rules)
		doubled := func(symbols []string) (all []string) {
			for _, s := range oracle.CodePoints(strings.Join(symbols, "")) {
				all = append(all, s+s)
			}
			return all
		}
		for i, r := range words.Rules {
			words.Rules[i].From, words.Rules[i].To = doubled(r.From), doubled(r.To)
		}
		x, y = doubled(x), doubled(y)
		bytesOf := func(tokens []string) (all [][]byte) {
			for _, token := range tokens {
				all = append(all, []byte(token))
			}
			return all
		}
		s := must(NewScorer(Options{Costs: &words, Edits: true}))
		tokens, err := s.ScoreTokens(x, y)
		if errors.Is(err, ErrLimit) && want > maxDistance {
			continue
		}
		if err != nil || tokens.Within && tokens.Distance != want || tokens.Within == math.IsInf(want, 1) {
			t.Fatalf("seed %d: got %+v, want %v", seed, tokens, want)
		}
		others := []kernels.Result{
			must(s.Solve(must(s.KernelizeTokens(nil, bytesOf(x), bytesOf(y))))),
			must(Distance(strings.Join(x, " "), strings.Join(y, "\n "), Options{Costs: &words, Edits: true, Unit: Word})),
			must(Distance(strings.Join(x, "\n"), strings.Join(y, "\n"), Options{Costs: &words, Edits: true, Unit: Line})),
		}
		for k, got := range others {
			for i := range got.Edits {
				e := &got.Edits[i]
				e.From, e.To = strings.ReplaceAll(e.From, "\n", " "), strings.ReplaceAll(e.To, "\n", " ")
			}
			if got.KernelSize = tokens.KernelSize; !reflect.DeepEqual(got, tokens) {
				t.Fatalf("seed %d, way %d: got %+v, want %+v", seed, k, got, tokens)
			}
		}
	}
}

func TestMinSimilarityIsInclusive(t *testing.T) {
	left, right := strings.Repeat("abcdefghij", 70), strings.Repeat("abcdefgXYZ", 70)
	for _, n := range []int{10, 700} {
		for similarity, within := range map[float64]bool{0: true, 0.7: true, 0.700001: false, 1: false} {
			got := must(Distance(left[:n], right[:n], Options{MinSimilarity: &similarity}))
			if got.Within != within || within && got.Similarity != 0.7 {
				t.Errorf("length %d, at least %v: got %+v", n, similarity, got)
			}
		}
	}
	dear := &costs.Table{Insert: 5, Delete: 5, Substitute: 20}
	if got := must(Distance("a", "b", Options{Costs: dear, MinSimilarity: new(0.0)})); !got.Within || got.Distance != 10 || got.Similarity != 0 {
		t.Errorf("a similarity of 0 meets a minimum of 0, but got %+v", got)
	}
}

func TestAnInsertedPhraseStaysWhole(t *testing.T) {
	got := must(Distance("we met at ten", "we met at the station at ten", Options{Edits: true}))
	for _, e := range got.Edits {
		if e.Op != kernels.Insert || e.LeftPos != got.Edits[0].LeftPos {
			t.Fatalf("got %v", got.Edits)
		}
	}
}

func TestBadOptions(t *testing.T) {
	for want, options := range map[string]Options{
		"unknown unit":        {Unit: "letter"},
		"unknown normal form": {Normalize: "nfd"},
		"0 or more, not -1":   {MaxDistance: new(-1.0)},
		"0 or more, not NaN":  {MaxDistance: new(math.NaN())},
		"from 0 to 1":         {MinSimilarity: new(80.0)},
		"negative":            {Costs: &costs.Table{Insert: -1}},
		"the same symbols":    {IgnoreCase: true, Costs: withRules(rule("a", "x", 1), rule("A", "x", 2))},
	} {
		if _, err := NewScorer(options); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestInvalidUTF8(t *testing.T) {
	var many strings.Builder
	for r := range rune(300) {
		many.WriteRune(0x400 + r)
	}
	for _, options := range []Options{{}, {Unit: Grapheme}, {Unit: Word}, {Unit: Line}, {IgnoreCase: true, Normalize: NFKC}} {
		for _, bad := range []string{"\xff", "\xc3", "\xe2\x82", "\xed\xa0\x80", "\xc0\x80", "\xe0\x80\x80", "\x80"} {
			for _, c := range [][3]string{
				{"ab" + bad, "ab", "left: invalid UTF-8 at byte 2"},
				{"ab", "a" + bad + "b", "right: invalid UTF-8 at byte 1"},
				{bad + "a", bad + "b", "left: invalid UTF-8 at byte 0"},
				{"a" + bad, "b" + bad, "left: invalid UTF-8 at byte 1"},
				{many.String(), many.String() + bad, "right: invalid UTF-8 at byte 600"},
			} {
				if _, err := Distance(c[0], c[1], options); !errors.Is(err, ErrInvalidUTF8) || err.Error() != c[2] {
					t.Errorf("%+v, %q: got %v, want %s", options, c[:2], err, c[2])
				}
			}
		}
	}
}

func TestFreeEditsGetANote(t *testing.T) {
	if notes := must(NewScorer(Options{Costs: withRules(rule(" ", "", 0))})).Notes(); len(notes) != 1 {
		t.Errorf("got %q", notes)
	}
	if notes := must(NewScorer(Options{})).Notes(); len(notes) != 0 {
		t.Errorf("got %q", notes)
	}
}

func TestAWarmScorerDoesNotAllocate(t *testing.T) {
	long := strings.Join(hostile.New(1).Random(3000), "")
	for _, table := range []*costs.Table{nil, withRules(rule("a", "e", 0.5), rule("s", "", 0.3)), withRules(rule("rn", "m", 0.5))} {
		for _, unit := range []Unit{CodePoint, Byte, Word} {
			s, kernel := must(NewScorer(Options{Costs: table, Unit: unit})), []byte(nil)
			for _, pair := range [][2]string{{"sepxrate", "separate"}, {"žluťoučký kůň", "zlutoucky kun"}, {"a" + long + "b" + long, long + long + "c"}} {
				left, right := []byte(pair[0]), []byte(pair[1])
				if n := testing.AllocsPerRun(10, func() {
					must(s.Score(pair[0], pair[1]))
					kernel = must(s.Kernelize(kernel[:0], left, right))
					must(s.Solve(kernel))
				}); n > 0 {
					t.Errorf("%.20q by %s under %v: %v allocations", pair, unit, table, n)
				}
			}
		}
	}
}

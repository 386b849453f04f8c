package rules

import (
	"errors"
	"fmt"
	"reflect"
	"strings"
	"testing"

	"github.com/editbeam/editbeam/kernels"
	"github.com/editbeam/editbeam/kernels/costs"
	"github.com/editbeam/editbeam/kernels/internal/check"
	"github.com/editbeam/editbeam/kernels/internal/hostile"
	"github.com/editbeam/editbeam/kernels/text"
)

const (
	runs     = `rules: [{from: tt, to: t, cost: 1}, {from: ttt, to: t, cost: 1}, {from: ii, to: i, cost: 1}]`
	onlyRule = "insert: inf\ndelete: inf\nsubstitute: inf\n"
)

func parse(t *testing.T, file string) *costs.Table {
	t.Helper()
	table, err := costs.Parse("c.yaml", []byte(file))
	if err != nil {
		t.Fatal(err)
	}
	return table
}

func TestDistances(t *testing.T) {
	for _, c := range []struct {
		name, costs, left, right string
		cascade, once            float64
	}{
		{"the paper's example", runs, "tutti", "ti", 2, 3},
		{"and backwards", runs + "\nsymmetric: true", "ti", "tutti", 2, 3},
		{"consolidation, then fragmentation", onlyRule + "rules: [{from: ab, to: c, cost: 1}, {from: c, to: de, cost: 2}]", "ab", "de", 3, never},
		{"not the other way round", onlyRule + "rules: [{from: c, to: ab, cost: 1}, {from: ab, to: d, cost: 2}]", "c", "d", never, never},
		{"a chain through a symbol that no rule names", `rules: [{from: q, to: "", cost: 5}]`, "q", "", 2, 5},
		{"a rule that erases several", `rules: [{from: (), to: "", cost: 0.1}]`, "a((()))", "a", 0.3, 4.1},
		{"a rule fed by insertions", `{insert: 9, substitute: 9, rules: [{from: "", to: a, cost: 1}, {from: aa, to: b, cost: 1}]}`, "", "b", 3, 9},
		{"a forbidden rewrite is no obstacle", `{transpose: inf, rules: [{from: ab, to: cd, cost: inf}]}`, "ab", "cd", 2, 2},
		{"code points", `rules: [{from: éé, to: é, cost: 0.5}]`, "ééé中", "é中", 1, 1.5},
		{"empty values", runs, "", "", 0, 0},
	} {
		for mode, want := range map[Mode]float64{Cascade: c.cascade, Once: c.once} {
			if got := distanceOf(mustScore(t, c.left, c.right, Options{Text: text.Options{Costs: parse(t, c.costs)}, Mode: mode})); got != want {
				t.Errorf("%s, %s: got %v, want %v", c.name, mode, got, want)
			}
		}
	}
}

func TestWordsAndTokens(t *testing.T) {
	table := parse(t, `rules: [{from: [C8, c8], to: c4, cost: 0.25}, {from: [c4, c4], to: c2, cost: 0.25}]`)
	s, err := NewScorer(Options{Text: text.Options{Costs: table, Unit: text.Word, IgnoreCase: true, Edits: true, MinSimilarity: new(0.875)}})
	if err != nil {
		t.Fatal(err)
	}
	want := kernels.Result{Within: true, Distance: 0.5, Similarity: 0.875, LeftSize: 4, RightSize: 2, KernelSize: 6, Edits: []kernels.Edit{
		{Op: kernels.Rewrite, LeftPos: 2, RightPos: 2, From: "c8 c8", To: "c4", Cost: 0.25},
		{Op: kernels.Rewrite, LeftPos: 1, RightPos: 1, From: "c4 c4", To: "c2", Cost: 0.25},
	}}
	if got, err := s.Score("g4 C4 c8  c8", "g4 c2"); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("words gave %+v, %v", got, err)
	}
	if got, err := s.ScoreTokens([]string{"g4", "C4", "c8", "c8"}, []string{"g4", "c2"}); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("tokens gave %+v, %v", got, err)
	}
	if _, err := s.Score("ok", "a\xff"); !errors.Is(err, text.ErrInvalidUTF8) || !strings.HasPrefix(err.Error(), "right") {
		t.Errorf("invalid UTF-8 gave %v", err)
	}
}

func TestNoSpareByte(t *testing.T) {
	table := costs.Unit()
	table.Insert = never
	for b := range 256 {
		table.Rules = append(table.Rules, costs.Rule{From: []string{string([]byte{byte(b)})}, Cost: 5})
	}
	if got := mustScore(t, "q", "", Options{Text: text.Options{Costs: table, Unit: text.Byte}}); got.Distance != 5 {
		t.Errorf("got %v; every byte costs 5 to delete", got.Distance)
	}
}

func TestProbabilitiesAreExact(t *testing.T) {
	table := parse(t, "{insert: 0.1, delete: 0.1, substitute: 0, rules: [{from: ttt, to: t, cost: 0.7}]}")
	for mode, want := range map[Mode]float64{Cascade: 0.07, Once: 0.001} {
		got := mustScore(t, "tutti", "ti", Options{Text: text.Options{Costs: table, MinSimilarity: &want}, Mode: mode, Semiring: Viterbi})
		if !got.Within || got.Distance != want || got.Similarity != want || got.Edits != nil {
			t.Errorf("%s: got %+v, want %v", mode, got, want)
		}
	}
}

func TestRefusedOptions(t *testing.T) {
	many := costs.Unit()
	for i := range 4097 {
		many.Rules = append(many.Rules, costs.Rule{From: []string{string(rune(0x4E00 + i))}, Cost: 2})
	}
	for want, o := range map[string]Options{
		`c.yaml:2: rule "ab" to "cd" turns several symbols into several`: {Text: text.Options{Costs: parse(t, "rules:\n- {from: ab, to: cd, cost: 1}")}},
		`rule "é" to "ee" turns several symbols into several (2 into 2)`: {Text: text.Options{Costs: parse(t, "rules: [{from: é, to: ee, cost: 1}]"), Unit: text.Byte}},
		"transpose turns two symbols into two":                           {Text: text.Options{Costs: parse(t, "transpose: 1")}},
		"at most 4096":                                                   {Text: text.Options{Costs: many}},
		"delete: under the viterbi semiring a cost is a probability":     {Text: text.Options{Costs: parse(t, "delete: 1.5")}, Semiring: Viterbi},
		"needs a cost table":                                             {Semiring: Viterbi},
		"takes no maximum distance":                                      {Text: text.Options{Costs: costs.Unit(), MaxDistance: new(1.0)}, Semiring: Viterbi},
		"unknown semiring":                                               {Semiring: "log"},
		"unknown mode":                                                   {Mode: "twice"},
	} {
		if _, err := NewScorer(o); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestNotes(t *testing.T) {
	for want, o := range map[string]Options{
		"":                     {Text: text.Options{Costs: parse(t, runs)}},
		"some edits cost 0":    {Text: text.Options{Costs: parse(t, "insert: 0")}},
		"probability 1 unless": {Text: text.Options{Costs: parse(t, "insert: 0.5")}, Semiring: Viterbi},
		"any value":            {Semiring: Boolean},
		"no effect":            {Text: text.Options{Costs: parse(t, onlyRule), MaxDistance: new(1.0)}, Semiring: Boolean},
	} {
		s, err := NewScorer(o)
		if err != nil {
			t.Fatal(err)
		}
		if got := strings.Join(s.Notes(), "\n"); !strings.Contains(got, want) || want == "" && got != "" {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestLimits(t *testing.T) {
	// Each letter takes two of the one before, so the last takes 2^25 insertions.
	doubling := onlyRule + `rules: [{from: "", to: a, cost: 1}`
	for c := 'a'; c < 'z'; c++ {
		doubling += fmt.Sprintf(", {from: %c%c, to: %c, cost: 0}", c, c, c+1)
	}
	doubling += "]"
	if got := mustScore(t, "", "z", Options{Text: text.Options{Costs: parse(t, doubling)}}); got.Distance != 1<<25 {
		t.Errorf("got %v, want 2^25", got.Distance)
	}
	g := generator{hostile.New(1)}
	for _, c := range []struct {
		want, left, right string
		o                 Options
	}{
		{"at most 1000000", strings.Repeat("a", maxLength+1), "", Options{}},
		{"too long and too different", g.word("itu", 20_000), g.word("itu", 20_000), Options{Text: text.Options{Costs: parse(t, runs)}}},
		{"more than 1000000 edits", "", "z", Options{Text: text.Options{Costs: parse(t, doubling), Edits: true}}},
		{"scale the costs down", strings.Repeat("a", 10), "", Options{Text: text.Options{Costs: parse(t, "delete: 1e9")}}},
		{"probability is below", strings.Repeat("a", 60), "", Options{Text: text.Options{Costs: parse(t, onlyRule+`rules: [{from: a, to: "", cost: 1e-6}]`)}, Semiring: Viterbi}},
	} {
		if _, err := Distance(c.left, c.right, c.o); !errors.Is(err, text.ErrLimit) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}

func TestAContradictionIsAnError(t *testing.T) {
	cheap, _ := newCascader(text.Options{Costs: parse(t, "{insert: 2, delete: 2, substitute: 1}")})
	dear, _ := newCascader(text.Options{Costs: parse(t, "{insert: 3, delete: 3, substitute: 2}")})
	cheap.texts.solver, dear.texts.solver = dear.texts.solver, cheap.texts.solver
	if got, err := cheap.Score("ab", "ac"); !errors.Is(err, check.ErrFailed) {
		t.Errorf("above the alignment: got %+v, %v", got, err)
	}
	if got, err := dear.Score("ab", "a"); !errors.Is(err, check.ErrFailed) {
		t.Errorf("below the lower bound: got %+v, %v", got, err)
	}
}

func TestLongSimilarPair(t *testing.T) {
	body := generator{hostile.New(2)}.word("abcdefgh", maxLength/2-5)
	got := mustScore(t, body+"tutti"+body, body+"ti"+body, Options{Text: text.Options{Costs: parse(t, runs), Edits: true}})
	if got.Distance != 2 || got.KernelSize > 200 || len(got.Edits) != 2 || got.Edits[1].LeftPos != len(body) {
		t.Errorf("got %+v", got)
	}
}

func TestExplain(t *testing.T) {
	for _, c := range []struct {
		costs   string
		summary string
		chains  []string
	}{
		{"insert: 1", "No chain of edits is cheaper", nil},
		{"substitute: 2", "No chain of edits is cheaper", nil},
		{runs + "\nsymmetric: true", "consolidations come first", nil},
		{"delete: 0", "Some edits cost 0", nil},
		{"transpose: 1", "Only --rules once", nil},
		{"rules: [{from: C4, to: D4, cost: 0.2}]", "lists of tokens, --rules cascade takes it too", nil},
		{"substitute: inf", "Some chains", []string{"substitute costs inf, but this chain costs 2: delete a symbol (1), insert another symbol (1)"}},
		{`rules: [{from: q, to: "", cost: 5}]`, "1 deletion.", []string{
			`c.yaml:1: rule "q" to "" costs 5, but this chain costs 2: "q" to another symbol (1), delete another symbol (1)`}},
		{`rules: [{from: a, to: " ", cost: 0.1}, {from: " ", to: c, cost: 0.2}]`, "2 substitutions.", []string{
			`by default, "a" to "c" costs 1, but this chain costs 0.3: "a" to " " (0.1), " " to "c" (0.2)`}},
		{`rules: [{from: aa, to: a, cost: 0.1}, {from: aaa, to: a, cost: 0.5}]`, "2 consolidations.", []string{
			`c.yaml:1: rule "aaa" to "a" costs 0.5, but this chain costs 0.2: "aa" to "a" (0.1), "aa" to "a" (0.1)`}},
		{"{classes: {key: {}}, rules: [{from: colour, to: color, cost: 0.25}]}", "1 substitution.", nil},
		{"classes: {key: {delete: 3}}", "apply to trees only", []string{
			"in trees, key.delete costs 3, but this chain costs 2: key to a node of another class (1), delete a node of another class (1)"}},
	} {
		got, err := Explain(text.Options{Costs: parse(t, c.costs)})
		if err != nil || !strings.Contains(strings.Join(got.Summary, "\n"), c.summary) || !reflect.DeepEqual(got.Chains, c.chains) {
			t.Errorf("%s: got %q, %v; want %q and %q", c.costs, got, err, c.summary, c.chains)
		}
	}
}

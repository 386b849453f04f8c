package join

import (
	"errors"
	"flag"
	"math"
	"math/big"
	"slices"
	"strings"
	"testing"

	"github.com/editbeam/editbeam/internal/near"
	"github.com/editbeam/editbeam/kernels/costs"
	"github.com/editbeam/editbeam/kernels/forest"
	"github.com/editbeam/editbeam/kernels/internal/hostile"
	"github.com/editbeam/editbeam/kernels/text"
	"github.com/editbeam/editbeam/kernels/tree"
	"github.com/editbeam/editbeam/tests/oracle"
)

var effort = flag.Int("effort", 1, "multiplies the number of random trials")

// newGenerator keeps to few letters, so that rules often apply.
func newGenerator(seed uint64) *hostile.Generator {
	g := hostile.New(seed)
	g.Letters = []string{"a", "b", "é", "語", "c", "d"}[:2+g.IntN(5)]
	return g
}

// someCosts draws a hostile table whose rules list their symbols one by one, so
// that they mean the same under every unit. Half of them have unit defaults,
// beside which cheap rules are worth blurring.
func someCosts(g *hostile.Generator, several bool) *costs.Table {
	return withListedRules(g, g.Table(several))
}

func withListedRules(g *hostile.Generator, t *costs.Table) *costs.Table {
	if g.IntN(2) == 0 {
		t.Insert, t.Delete, t.Substitute = 1, 1, 1
	}
	for i, r := range t.Rules {
		t.Rules[i].From, t.Rules[i].To = oracle.CodePoints(strings.Join(r.From, "")), oracle.CodePoints(strings.Join(r.To, ""))
	}
	return t
}

// someBounds draws bounds that pay for a few edits of the table. They stay below
// the limit on distances, past which a join fails.
func someBounds(g *hostile.Generator, o *text.Options) {
	t := o.Costs
	unit := hostile.Pick(g, 1, t.Insert, t.Delete, t.Substitute)
	if math.IsInf(unit, 1) {
		unit = 1
	}
	kind := g.IntN(5)
	dear := func(cost float64) bool { return cost > 1e6 && !math.IsInf(cost, 1) }
	if kind < 4 || dear(t.Insert) || dear(t.Delete) || dear(t.Substitute) || dear(t.GapOpen) || t.Transpose != nil && dear(*t.Transpose) ||
		slices.ContainsFunc(t.Rules, func(r costs.Rule) bool { return dear(r.Cost) }) {
		o.MaxDistance = new(math.Round(unit*hostile.Pick(g, 0, 0.3, 0.5, 1, 1, 1.5, 2, 2, 3, 5)*1e6) / 1e6)
	}
	if kind > 2 {
		o.MinSimilarity = new(hostile.Pick(g, 0, 0.5, 0.6, 0.75, 0.8, 0.9, 1))
	}
}

// someStrings makes strings, many of which are a few edits or rules from another.
func someStrings(g *hostile.Generator, t *costs.Table, rows, length int) (all [][]string) {
	for len(all) < rows {
		if len(all) == 0 || g.IntN(4) == 0 {
			all = append(all, g.Text(g.IntN(length+1)))
			continue
		}
		s := hostile.Pick(g, all...)
		if len(t.Rules) > 0 && g.IntN(4) == 0 { // a long rule seldom fits by chance
			rule, at := hostile.Pick(g, t.Rules...), g.IntN(len(s)+1)
			all = append(all, slices.Concat(s[:at], rule.From, s[at:]))
			s = slices.Concat(s[:at], rule.To, s[at:])
		}
		s = g.Mutate(s, g.IntN(4), t)
		all = append(all, s[:min(len(s), 2*length+9)])
	}
	return all
}

// isWithin applies the bounds in millionths.
func isWithin(o text.Options, distance, scale float64) bool {
	millionths := func(x float64) int64 { return int64(math.Round(x * 1e6)) }
	if math.IsInf(distance, 1) || o.MaxDistance != nil && distance > *o.MaxDistance {
		return false
	}
	if o.MinSimilarity == nil || *o.MinSimilarity == 0 || math.IsInf(scale, 1) {
		return true
	}
	allowed := new(big.Int).Mul(big.NewInt(millionths(scale)), big.NewInt(1e6-millionths(*o.MinSimilarity)))
	return new(big.Int).Mul(big.NewInt(millionths(distance)), big.NewInt(1e6)).Cmp(allowed) <= 0
}

// checkFilters checks every filter, and not only the sharpest, on the pairs that
// are within the bound. It returns how many of them could have refused a pair.
func checkFilters(t *testing.T, seed uint64, kind Kind, o text.Options, values []Value, pairs []oracle.JoinPair) (bounded int) {
	filters, err := Filters(kind, o)
	if err != nil {
		t.Fatal(err)
	}
	for i, f := range filters {
		images := make([][]uint32, len(values))
		for row, v := range values {
			if images[row], err = f.Image(nil, v); err != nil {
				t.Fatal(err)
			}
		}
		for _, p := range pairs {
			x, y := images[p.Left], images[p.Right]
			m := max(len(x), len(y))
			if !near.Within(x, y, f.Edits(m), f.Swaps()) || m-min(len(x), len(y)) > f.Gaps(m) || f.Gaps(m) > f.Edits(m) {
				t.Fatalf("seed %d: filter %d loses %v and %v under %+v", seed, i, values[p.Left], values[p.Right], o.Costs)
			}
		}
		if i > 0 && f.Edits(8) < 8 {
			bounded++
		}
	}
	return bounded
}

func checkPairs(t *testing.T, seed uint64, got []Pair, err error, want []oracle.JoinPair) {
	t.Helper()
	same := func(p Pair, q oracle.JoinPair) bool {
		return q == oracle.JoinPair{Left: p.Left, Right: p.Right, Distance: p.Distance}
	}
	if err != nil || !slices.EqualFunc(got, want, same) {
		t.Fatalf("seed %d: %v; got %v, want %v", seed, err, got, want)
	}
}

func TestTextsAgreeWithAllPairs(t *testing.T) {
	checkTexts(t, func(g *hostile.Generator) *costs.Table { return someCosts(g, true) })
}

func TestAffineTextsAgreeWithAllPairs(t *testing.T) {
	checkTexts(t, func(g *hostile.Generator) *costs.Table { return withListedRules(g, g.AffineTable(true)) })
}

// Opening a gap raises the scale of a similarity, and so pays for substitutions.
func TestGapOpenWidensASimilarity(t *testing.T) {
	o := text.Options{Costs: &costs.Table{Insert: 1, Delete: 1, Substitute: 1, GapOpen: 11}, MinSimilarity: new(0.8)}
	got, err := Texts(t.Context(), []string{"abcd", "axyz", "wwww"}, nil, o)
	checkPairs(t, 0, got, err, []oracle.JoinPair{{Left: 0, Right: 1, Distance: 3}})
}

func TestOptionsAreHonouredOrRefused(t *testing.T) {
	texts := []string{"abc", "abd"}
	if _, err := Texts(t.Context(), texts, nil, text.Options{MaxDistance: new(1.0), Align: text.Infix}); err == nil || !strings.Contains(err.Error(), "Align") {
		t.Errorf("with Align: %v", err)
	}
	pairs, err := Texts(t.Context(), texts, nil, text.Options{MaxDistance: new(1.0), Align: text.Whole, CIGAR: true})
	if err != nil || len(pairs) != 1 || pairs[0].CIGAR != "2=1X" {
		t.Errorf("with CIGAR: %+v, %v", pairs, err)
	}
	if _, err := Filters(Tree, text.Options{MaxDistance: new(1.0), Clean: &text.Cleaning{Spaces: true}}); err == nil {
		t.Error("trees are cleaned")
	}
}

func checkTexts(t *testing.T, draw func(*hostile.Generator) *costs.Table) {
	blurred, found := 0, 0
	for seed := range uint64(500 * *effort) {
		g := newGenerator(seed)
		o := text.Options{Costs: draw(g), Unit: hostile.Pick(g, text.CodePoint, text.CodePoint, text.Grapheme, text.Word, text.Line)}
		someBounds(g, &o)
		symbols := someStrings(g, o.Costs, 20, hostile.Pick(g, 3, 8, 8, 16))
		var texts []string
		var values []Value
		for _, s := range symbols {
			texts = append(texts, strings.Join(s, map[text.Unit]string{text.Word: "  ", text.Line: "\r\n"}[o.Unit]))
			values = append(values, Value{Text: texts[len(texts)-1], Tokens: s})
		}
		table := oracle.NewStringCosts(o.Costs, oracle.CodePoints)
		distance := func(x, y int) (float64, bool) {
			d := table.Distance(symbols[x], symbols[y])
			return d, isWithin(o, d, table.Scale(symbols[x], symbols[y]))
		}
		want := oracle.SelfJoin(len(texts), distance)
		got, err := Texts(t.Context(), texts, nil, o)
		checkPairs(t, seed, got, err, want)
		blurred, found = blurred+checkFilters(t, seed, hostile.Pick(g, Text, Tokens), o, values, want), found+len(want)

		got, err = joinTexts(t.Context(), texts, nil, o, &near.Brute{Always: true})
		checkPairs(t, seed, got, err, want)

		n := g.IntN(len(texts))
		want = oracle.Join(n, len(texts)-n, func(x, y int) (float64, bool) { return distance(x, n+y) })
		for _, brute := range []*near.Brute{nil, {Always: true}} {
			got, err = joinTexts(t.Context(), texts[:n], texts[n:], o, brute)
			checkPairs(t, seed, got, err, want)
		}
	}
	if blurred < 200 || found < 5000 {
		t.Errorf("only %d filters that blur, and %d pairs", blurred, found)
	}
}

// The scorer stands in for the oracle, which is too slow for long texts.
func TestLongTextsAgreeWithAllPairs(t *testing.T) {
	for seed := range uint64(60 * *effort) {
		g := newGenerator(seed)
		o := text.Options{Costs: someCosts(g, true), Unit: text.CodePoint}
		someBounds(g, &o)
		var texts []string
		for _, s := range someStrings(g, o.Costs, 12, 500) {
			texts = append(texts, strings.Join(s, ""))
		}
		scorer, _ := text.NewScorer(o)
		got, err := Texts(t.Context(), texts, nil, o)
		checkPairs(t, seed, got, err, oracle.SelfJoin(len(texts), func(x, y int) (float64, bool) {
			result, _ := scorer.Score(texts[x], texts[y])
			return result.Distance, result.Within
		}))
	}
}

// someForest gives each symbol a kind and a depth that depend on the symbols
// next to it, so that near strings make near trees.
func someForest(symbols []string, salt int) *forest.Forest {
	f, depth := new(forest.Forest), 0
	for i, s := range symbols {
		code := int(s[0]) + salt
		f.Open([]forest.Kind{forest.Key, forest.String, forest.Number, forest.Plain}[code%4], []byte(s))
		if depth++; i > 0 {
			code += int(symbols[i-1][0])
		}
		for closes := code % 3; closes > 0 && depth > 0; closes, depth = closes-1, depth-1 {
			f.Close()
		}
	}
	for range depth {
		f.Close()
	}
	return f
}

func TestTreesAgreeWithAllPairs(t *testing.T) {
	blurred, found := 0, 0
	for seed := range uint64(400 * *effort) {
		g := newGenerator(seed)
		o := text.Options{Costs: someCosts(g, false)}
		if g.IntN(2) == 0 {
			cost := func() *float64 { return new(hostile.Pick(g, 0, 0.5, 2, math.Inf(1), o.Costs.Delete)) }
			o.Costs.Classes = map[string]costs.Class{"value": {Substitute: cost()}, "key": {Insert: cost(), Delete: cost()}}
		}
		someBounds(g, &o)
		var forests []*forest.Forest
		var values []Value
		for _, s := range someStrings(g, o.Costs, 14, 8) {
			forests = append(forests, someForest(s, g.IntN(8)/7))
			values = append(values, Value{Tree: forests[len(forests)-1]})
		}
		cost := func(x, y *forest.Forest) float64 {
			if d, ok := oracle.ZhangShasha(o.Costs, oracle.TreeNodes(x), oracle.TreeNodes(y)); ok {
				return float64(d) / 1e6
			}
			return math.Inf(1)
		}
		want := oracle.SelfJoin(len(forests), func(x, y int) (float64, bool) {
			d, none := cost(forests[x], forests[y]), new(forest.Forest)
			return d, isWithin(o, d, max(cost(forests[x], none), cost(none, forests[y])))
		})
		got, err := Trees(t.Context(), forests, nil, tree.Options{Costs: o.Costs, MaxDistance: o.MaxDistance, MinSimilarity: o.MinSimilarity})
		checkPairs(t, seed, got, err, want)
		blurred, found = blurred+checkFilters(t, seed, Tree, o, values, want), found+len(want)
	}
	if blurred < 200 || found < 3000 {
		t.Errorf("only %d filters that blur, and %d pairs", blurred, found)
	}
}

func TestCheapEditsAreBlurred(t *testing.T) {
	sample := []Value{{Text: "10 Downing Street"}, {Text: "221B Baker Street"}, {Text: "1600 Pennsylvania Avenue"}}
	for _, rules := range [][]costs.Rule{
		{{From: []string{" "}}, {To: []string{" "}}},
		{{From: []string{"0"}, To: []string{"O"}, Cost: 0.1}},
		{{From: []string{"rn"}, To: []string{"m"}, Cost: 0.2}},
	} {
		table := costs.Unit()
		table.Rules = rules
		filters, err := Filters(Text, text.Options{Costs: table, MaxDistance: new(2.0)})
		if err != nil {
			t.Fatal(err)
		}
		if plain, best := filters[0].Edits(20), filters[Sharpest(filters, sample)].Edits(20); plain != 20 || best != 2 {
			t.Errorf("%v: %d edits without blurring, and %d with", rules, plain, best)
		}
	}
}

// A pair that is near enough, but too far apart for its distance to be exact,
// must not be left out in silence.
func TestADistancePastTheLimitIsAnError(t *testing.T) {
	texts := []string{strings.Repeat("a", 40), strings.Repeat("a", 28)}
	table := &costs.Table{Insert: 1e9, Delete: 1e9, Substitute: 1e9}
	for _, o := range []text.Options{{Costs: table, MinSimilarity: new(0.5)}, {Costs: table, MaxDistance: new(2e10)}} {
		if pairs, err := Texts(t.Context(), texts, nil, o); !errors.Is(err, text.ErrLimit) {
			t.Errorf("got %v, %v", pairs, err)
		}
	}
}

func TestErrors(t *testing.T) {
	if _, err := Texts(t.Context(), []string{"a"}, nil, text.Options{}); !errors.Is(err, ErrNoBound) {
		t.Errorf("without a bound: %v", err)
	}
	_, err := Texts(t.Context(), []string{"a"}, []string{"b", "\xff"}, text.Options{MaxDistance: new(1.0)})
	if !errors.Is(err, text.ErrInvalidUTF8) || !strings.HasPrefix(err.Error(), "right[1]: ") {
		t.Errorf("with a bad text: %v", err)
	}
}

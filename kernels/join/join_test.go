package join

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/editbeam/editbeam/internal/near"
	"github.com/editbeam/editbeam/kernels/costs"
	"github.com/editbeam/editbeam/kernels/forest"
	"github.com/editbeam/editbeam/kernels/text"
	"github.com/editbeam/editbeam/kernels/tree"
	"github.com/editbeam/editbeam/tests/oracle"
)

var letters = []string{"a", "b", "c", "é", "語", "d"}

func pick[T any](r *rand.Rand, from ...T) T { return from[r.IntN(len(from))] }

func someLetters(r *rand.Rand, n, of int) (s []string) {
	for range n {
		s = append(s, letters[r.IntN(of)])
	}
	return s
}

func someCost(r *rand.Rand) float64 {
	return pick(r, 0, 0.1, 0.3, 0.5, 1, 1, 1, 1, 1.5, 2, 3, math.Inf(1))
}

// someCosts makes a table with free, forbidden and asymmetric edits, whose rules
// have up to that many symbols on a side.
func someCosts(r *rand.Rand, longest int) *costs.Table {
	t := costs.Unit()
	if r.IntN(2) == 0 {
		t.Insert, t.Delete, t.Substitute = someCost(r), someCost(r), someCost(r)
	}
	if longest > 1 && r.IntN(3) == 0 {
		t.Transpose = new(someCost(r))
	}
	t.Symmetric = r.IntN(3) == 0
	for range r.IntN(5) {
		side := func() []string { return someLetters(r, r.IntN(pick(r, 1, longest)+1), 5) }
		rule := costs.Rule{From: side(), To: side(), Cost: someCost(r)}
		if t.Rules = append(t.Rules, rule); slices.Equal(rule.From, rule.To) || t.Check() != nil {
			t.Rules = t.Rules[:len(t.Rules)-1]
		}
	}
	return t
}

func someBounds(r *rand.Rand, o *text.Options) {
	kind := r.IntN(5)
	if kind < 4 {
		o.MaxDistance = new(pick(r, 0, 0.3, 0.5, 1, 1, 1.5, 2, 2, 3, 5))
	}
	if kind > 2 {
		o.MinSimilarity = new(pick(r, 0, 0.5, 0.6, 0.75, 0.8, 0.9, 1))
	}
}

// someStrings makes strings, many of which are a few edits or rules from another.
func someStrings(r *rand.Rand, t *costs.Table, rows, length int) (all [][]string) {
	of := 2 + r.IntN(5)
	for len(all) < rows {
		if len(all) == 0 || r.IntN(4) == 0 {
			all = append(all, someLetters(r, r.IntN(length+1), of))
			continue
		}
		s := slices.Clone(all[r.IntN(len(all))])
		for range r.IntN(4) {
			switch at := r.IntN(len(s) + 1); {
			case len(t.Rules) > 0 && r.IntN(3) == 0:
				rule := pick(r, t.Rules...)
				all = append(all, slices.Insert(slices.Clone(s), at, rule.From...))
				s = slices.Insert(s, at, rule.To...)
			case at+1 < len(s) && r.IntN(4) == 0:
				s[at], s[at+1] = s[at+1], s[at]
			default:
				s = slices.Replace(s, at, min(at+r.IntN(2), len(s)), someLetters(r, r.IntN(2), of)...)
			}
		}
		all = append(all, s)
	}
	return all
}

// isWithin applies the bounds in millionths.
func isWithin(o text.Options, distance, scale float64) bool {
	millionths := func(x float64) int64 { return int64(math.Round(x * 1e6)) }
	if math.IsInf(distance, 1) || o.MaxDistance != nil && distance > *o.MaxDistance {
		return false
	}
	return o.MinSimilarity == nil || *o.MinSimilarity == 0 || math.IsInf(scale, 1) ||
		millionths(distance)*1e6 <= millionths(scale)*(1e6-millionths(*o.MinSimilarity))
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
	blurred, found := 0, 0
	for seed := range uint64(500) {
		r := rand.New(rand.NewPCG(seed, 1))
		o := text.Options{Costs: someCosts(r, 3), Unit: pick(r, text.CodePoint, text.CodePoint, text.Grapheme, text.Word, text.Line)}
		someBounds(r, &o)
		symbols := someStrings(r, o.Costs, 20, pick(r, 3, 8, 8, 16))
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
		blurred, found = blurred+checkFilters(t, seed, pick(r, Text, Tokens), o, values, want), found+len(want)

		n := r.IntN(len(texts))
		got, err = Texts(t.Context(), texts[:n], texts[n:], o)
		checkPairs(t, seed, got, err, oracle.Join(n, len(texts)-n, func(x, y int) (float64, bool) { return distance(x, n+y) }))
	}
	if blurred < 200 || found < 5000 {
		t.Errorf("only %d filters that blur, and %d pairs", blurred, found)
	}
}

// The scorer stands in for the oracle, which is too slow for long texts.
func TestLongTextsAgreeWithAllPairs(t *testing.T) {
	for seed := range uint64(60) {
		r := rand.New(rand.NewPCG(seed, 2))
		o := text.Options{Costs: someCosts(r, 3), Unit: text.CodePoint}
		someBounds(r, &o)
		var texts []string
		for _, s := range someStrings(r, o.Costs, 12, 500) {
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
	for seed := range uint64(400) {
		r := rand.New(rand.NewPCG(seed, 3))
		o := text.Options{Costs: someCosts(r, 1)}
		if r.IntN(2) == 0 {
			o.Costs.Classes = map[string]costs.Class{"value": {Substitute: new(someCost(r))}, "key": {Insert: new(someCost(r)), Delete: new(someCost(r))}}
		}
		someBounds(r, &o)
		var forests []*forest.Forest
		var values []Value
		for _, s := range someStrings(r, o.Costs, 14, 8) {
			forests = append(forests, someForest(s, r.IntN(8)/7))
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

func TestErrors(t *testing.T) {
	if _, err := Texts(t.Context(), []string{"a"}, nil, text.Options{}); !errors.Is(err, ErrNoBound) {
		t.Errorf("without a bound: %v", err)
	}
	_, err := Texts(t.Context(), []string{"a"}, []string{"b", "\xff"}, text.Options{MaxDistance: new(1.0)})
	if !errors.Is(err, text.ErrInvalidUTF8) || !strings.HasPrefix(err.Error(), "right[1]: ") {
		t.Errorf("with a bad text: %v", err)
	}
}

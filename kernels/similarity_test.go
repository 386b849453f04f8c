package kernels_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/editbeam/editbeam/io/syntax"
	"github.com/editbeam/editbeam/kernels/costs"
	"github.com/editbeam/editbeam/kernels/forest"
	"github.com/editbeam/editbeam/kernels/join"
	"github.com/editbeam/editbeam/kernels/rules"
	"github.com/editbeam/editbeam/kernels/search"
	"github.com/editbeam/editbeam/kernels/sketch"
	"github.com/editbeam/editbeam/kernels/text"
	"github.com/editbeam/editbeam/kernels/tree"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// star returns a tree whose root is the first letter, and whose leaves are the others.
func star(s string) *forest.Forest {
	return must(syntax.Parse(syntax.Bracket, []byte("{"+s[:1]+"{"+strings.Join(strings.Split(s[1:], ""), "}{")+"}}")))
}

func ofTrees(o text.Options) tree.Options {
	return tree.Options{Costs: o.Costs, MinSimilarity: o.MinSimilarity, MaxDistance: o.MaxDistance}
}

// engines tell whether a pair is within the bounds.
var engines = map[string]func(t *testing.T, x, y string, o text.Options) bool{
	"text": func(_ *testing.T, x, y string, o text.Options) bool { return must(text.Distance(x, y, o)).Within },
	"text in two stages": func(_ *testing.T, x, y string, o text.Options) bool {
		o.Edits = true
		s := must(text.NewScorer(o))
		return must(s.Solve(must(s.Kernelize(nil, []byte(x), []byte(y))))).Within
	},
	"stored text": func(_ *testing.T, x, y string, o text.Options) bool {
		kernel := must(must(text.NewReducer(o, 20, 0)).Reduce(nil, []byte(x), []byte(y)))
		return must(must(text.NewScorer(o)).SolveStored(kernel)).Within
	},
	"cascade": func(_ *testing.T, x, y string, o text.Options) bool {
		return must(rules.Distance(x, y, rules.Options{Text: o})).Within
	},
	"tree": func(_ *testing.T, x, y string, o text.Options) bool {
		return must(tree.Distance(star(x), star(y), ofTrees(o))).Within
	},
	"stored tree": func(_ *testing.T, x, y string, o text.Options) bool {
		kernel := must(must(tree.NewReducer(tree.Options{}, 20, 0)).Reduce(nil, star(x), star(y)))
		return must(must(tree.NewScorer(ofTrees(o))).SolveStored(kernel)).Within
	},
	"join": func(t *testing.T, x, y string, o text.Options) bool {
		return len(must(join.Texts(t.Context(), []string{x}, []string{y}, o))) > 0
	},
	"sketch": func(_ *testing.T, x, y string, o text.Options) bool {
		// Long words make texts too large to be their own sketches.
		of := func(s string) []byte {
			var words strings.Builder
			for _, letter := range s {
				words.WriteString(strings.Repeat(string(letter), 5000) + " ")
			}
			return must(sketch.Of(words.String(), sketch.Options{MaxEdits: 8, Unit: text.Word}))
		}
		return must(sketch.Compare(of(x), of(y), sketch.Query{Costs: o.Costs, MinSimilarity: o.MinSimilarity})).Within
	},
	"tree search": func(_ *testing.T, x, y string, o text.Options) bool {
		s := must(search.CompileTrees([]*forest.Forest{star(x)}, search.Options{Costs: o.Costs, MinSimilarity: o.MinSimilarity}))
		return len(must(s.Find(star(y)))) > 0
	},
}

// Deleting all 25 letters costs about 2.5 × 10¹⁶ millionths, which a float64
// rounds to a multiple of 4. Deleting 5 of them gives a similarity of just 0.8,
// and a substitution in the place of one deletion costs a millionth more.
func TestTheLeastSimilarityIsSharpUnderHugeCosts(t *testing.T) {
	const left, atEdge, pastEdge = "abcdefghijklmnopqrstuvwxy", "abcefgijkmnoqrsuvwxy", "abcefgijkmnoqrs?uvwxy"
	for name, within := range engines {
		t.Run(name, func(t *testing.T) {
			for last := range 8 {
				table := must(costs.Parse("c.yaml", fmt.Appendf(nil,
					"{delete: 999999999.99999%d, insert: 999999999.99999%d, substitute: 999999999.99999%[2]d}", last, last+1)))
				o := text.Options{Costs: table, MinSimilarity: new(0.8), MaxDistance: new(8e9)}
				if at, past := within(t, left, atEdge, o), within(t, left, pastEdge, o); !at || past {
					t.Errorf("where deleting costs %.6f, within is %v at the edge and %v past it", table.Delete, at, past)
				}
			}
		})
	}
}

// A search of text takes no bound that large, so here a cheap letter is a
// millionth of the pattern's cost.
func TestTheLeastSimilarityOfASearchIsSharp(t *testing.T) {
	for last := range 8 {
		dear := 999_999_000_000_000 - 999_999*int64(last) // in millionths
		cheap := 25 * dear / 999_999
		for cost, want := range map[int64]int{cheap: 1, cheap + 1: 0} {
			table := &costs.Table{Insert: 1e9, Delete: float64(dear) / 1e6, Substitute: 1e9}
			table.Rules = []costs.Rule{{From: []string{"-"}, Cost: float64(cost) / 1e6}}
			s := must(search.Compile([]string{"abcdefghijkl-mnopqrstuvwxy"}, search.Options{Costs: table, MinSimilarity: new(0.999999)}))
			if got := must(s.NewMatcher().Find("abcdefghijklmnopqrstuvwxy")); len(got) != want {
				t.Errorf("with costs of %d and %d millionths, got %v", dear, cost, got)
			}
		}
	}
}

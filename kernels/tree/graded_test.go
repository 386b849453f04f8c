package tree

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/editbeam/editbeam/io/syntax"
	"github.com/editbeam/editbeam/kernels/costs"
	"github.com/editbeam/editbeam/kernels/forest"
	"github.com/editbeam/editbeam/kernels/internal/nodecost"
	"github.com/editbeam/editbeam/tests/oracle"
)

// grade makes some classes of a table graded.
func (g *generator) grade(t *costs.Table) {
	cost := g.Palette()
	if t.Classes == nil {
		t.Classes = map[string]costs.Class{}
	}
	for _, name := range pick(g, []string{"value"}, []string{"key"}, []string{"key", "value"}) {
		class := t.Classes[name]
		class.Graded, class.Substitute = true, new(min(cost(), 1e9))
		t.Classes[name] = class
	}
}

// words returns labels of which some are alike, some empty, and some longer than
// a word of bits. Rules name the single letters among them.
func (g *generator) words() []string {
	words := slices.Clone(g.Letters[:min(2, len(g.Letters))])
	for range 3 {
		word := g.Text(pick(g, 0, 3, 7, 7, 63, 90))
		words = append(words, strings.Join(word, ""), strings.Join(g.Mutate(word, 1+g.IntN(3), costs.Unit()), ""))
	}
	return words
}

// gradedTrials gives trials words for labels, and graded costs.
func gradedTrials(t *testing.T, count, size int, run func(*trial)) tally {
	return trials(t, count, func(g *generator) int { return g.IntN(size) }, func(c *trial) {
		words, renamed := c.words(), map[string]node{}
		var rename func(nodes []*node) []*node
		rename = func(nodes []*node) []*node {
			for _, n := range nodes {
				old := fmt.Sprint(n.Kind, n.Label)
				if _, ok := renamed[old]; !ok || c.IntN(8) == 0 {
					renamed[old] = node{Kind: pick(c.generator, forest.Key, forest.String, forest.String, forest.Number), Label: pick(c.generator, words...)}
				}
				n.Kind, n.Label, n.Children = renamed[old].Kind, renamed[old].Label, rename(n.Children)
			}
			return nodes
		}
		c.left, c.right = oracle.FlatForest(rename(oracle.TreeNodes(c.left))), oracle.FlatForest(rename(oracle.TreeNodes(c.right)))
		c.grade(c.table)
		run(c)
	})
}

func TestGradedAgreesWithZhangShasha(t *testing.T) {
	gradedTrials(t, 300, 25, (*trial).checkAgainstOracle).require(t, "Narrow", "Wide", "Retry", "Recompute", "Dense")
}

func TestGradedAgreesWithSelkow(t *testing.T) {
	gradedTrials(t, 200, 25, (*trial).checkAgainstSelkow)
}

func parseJSON(t *testing.T, doc string) *forest.Forest {
	t.Helper()
	f, err := syntax.Parse(syntax.JSON, []byte(doc))
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func gradedValues() *costs.Table {
	t := costs.Unit()
	t.Classes = map[string]costs.Class{"value": {Graded: true}}
	return t
}

func TestGradedTellsATypoFromAnotherValue(t *testing.T) {
	for right, want := range map[string]float64{`{"city":"Zurich"}`: 0.166667, `{"city":"Genf"}`: 1, `{"citi":"Zürich"}`: 1} {
		if got, err := Distance(parseJSON(t, `{"city":"Zürich"}`), parseJSON(t, right), Options{Costs: gradedValues()}); err != nil || got.Distance != want {
			t.Errorf("%s: got %v, %v; want %v", right, got.Distance, err, want)
		}
	}
}

func TestGradedIsRefusedByName(t *testing.T) {
	s, _ := NewScorer(Options{Costs: gradedValues(), MaxDistance: new(3.0)})
	_, _, stored := s.Needs()
	_, others := nodecost.New(gradedValues(), nil)
	for _, err := range []error{stored, others} {
		if err == nil || !strings.Contains(err.Error(), "value.graded") {
			t.Errorf("got %v", err)
		}
	}
}

func TestGradedMeasuresFewLabelsOfSimilarTrees(t *testing.T) {
	const n = 20_000
	var items []string
	for i := range n {
		items = append(items, fmt.Sprintf(`"item %05d"`, i))
	}
	left := parseJSON(t, "["+strings.Join(items, ",")+"]")
	items[n/3] = strings.Replace(items[n/3], "item", "itam", 1)
	right := parseJSON(t, "["+strings.Join(slices.Delete(items, n/2, n/2+1), ",")+"]")
	s, _ := NewScorer(Options{Costs: gradedValues()})
	if got, err := s.Score(left, right); err != nil || math.Abs(got.Distance-1.1) > 1e-9 || s.graded.Labels.Measured > 5*n {
		t.Errorf("got %v, %v after %d measurements", got.Distance, err, s.graded.Labels.Measured)
	}

	long := func(letters string) *forest.Forest { return parseJSON(t, `"`+strings.Repeat(letters, 5000)+`"`) }
	if _, err := Distance(long("ab"), long("cd"), Options{Costs: gradedValues(), WorkLimit: 1e-6}); !errors.Is(err, ErrLimit) {
		t.Errorf("past the work limit: %v", err)
	}
}

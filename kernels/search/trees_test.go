package search

import (
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/editbeam/editbeam/io/syntax"
	"github.com/editbeam/editbeam/kernels"
	"github.com/editbeam/editbeam/kernels/costs"
	"github.com/editbeam/editbeam/kernels/forest"
	"github.com/editbeam/editbeam/tests/oracle"
)

type node = oracle.TreeNode

func brackets(t testing.TB, text string) *forest.Forest {
	t.Helper()
	f, err := syntax.Parse(syntax.Bracket, []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func findTrees(t testing.TB, opts Options, f *forest.Forest, patterns ...*forest.Forest) []TreeMatch {
	t.Helper()
	s, err := CompileTrees(patterns, opts)
	if err != nil {
		t.Fatal(err)
	}
	matches, err := s.Find(f)
	if err != nil {
		t.Fatal(err)
	}
	return matches
}

func TestThePapersExample(t *testing.T) {
	opts := within(2)
	opts.Edits = true
	got := findTrees(t, opts, brackets(t, "{a{a{a{c}}}{a{b}{b{a{c}}}{a{c}}}}"), brackets(t, "{a{b}{b}{a{c}}}"))
	const want = "[{{0 1 4 2 {a{a{c}}} [{delete 1 2 b  1} {delete 2 2 b  1}]} /*[1]/*[1] [/*[1]/*[1] /*[1]/*[2]]} " +
		"{{0 4 11 2 {a{b}{b{a{c}}}{a{c}}} [{insert 3 7  a 1} {insert 3 8  c 1}]} /*[1]/*[2] [/*[1]/*[2]/*[2]/*[1] /*[1]/*[2]/*[2]/*[1]/*[1]]}]"
	if fmt.Sprint(got) != want {
		t.Errorf("got  %v\nwant %s", got, want)
	}
}

// tree is bushy, a chain or a row of leaves, with few labels so that it repeats itself.
func (g *generator) tree(size, labels int) *node {
	var all []*node
	shape := g.IntN(4)
	for i := range size {
		n := &node{Kind: pick(g, forest.Key, forest.Key, forest.Key, forest.String), Label: string(rune('a' + g.IntN(labels)))}
		if i > 0 {
			parent := all[[]int{0, i - 1, g.IntN(i), g.IntN(i)}[shape]]
			parent.Children = append(parent.Children, n)
		}
		all = append(all, n)
	}
	return all[0]
}

func preorder(roots ...*node) (all []*node) {
	for _, n := range roots {
		all = append(append(all, n), preorder(n.Children...)...)
	}
	return all
}

func (g *generator) treeCosts() *costs.Table {
	g.Letters = []string{"a", "b", "c"}
	t := g.Table(false)
	if g.IntN(2) == 0 {
		t.Classes = map[string]costs.Class{"key": {Insert: new(pick(g, 0, 0.5, 3)), Delete: new(pick(g, 0, 2, math.Inf(1))), Substitute: new(0.25)}}
	}
	return t
}

func TestSubtreesAgreeWithSelkowAtEveryNode(t *testing.T) {
	found := 0
	for seed := range rounds(1500) {
		g := newGenerator(seed)
		labels, opts := 1+g.IntN(3), within(float64(g.IntN(9))/2)
		if opts.Edits = true; seed%4 > 0 {
			opts.Costs = g.treeCosts()
		}
		var patterns []*forest.Forest
		roots := []*node{g.tree(1+g.IntN(15), labels), g.tree(1+g.IntN(15), labels)}
		for range 1 + g.IntN(3) {
			patterns = append(patterns, oracle.FlatForest([]*node{g.tree(1+g.IntN(9), labels)}))
			host := pick(g, preorder(roots...)...)
			host.Children = append(host.Children, oracle.TreeNodes(patterns[len(patterns)-1])...)
		}
		for range g.IntN(5) {
			n := pick(g, preorder(roots...)...)
			at := g.IntN(len(n.Children) + 1)
			n.Children = slices.Replace(n.Children, at, min(len(n.Children), at+g.IntN(2)), g.tree(1+g.IntN(2), labels))
		}
		f := oracle.FlatForest(roots)
		about := fmt.Sprintf("seed %d: %v in %v within %v under %+v", seed, patterns, f, *opts.MaxDistance, opts.Costs)

		var want, got []string
		matching := make([]int, len(patterns))
		for v, n := range preorder(roots...) {
			for id, p := range patterns {
				if d := oracle.Selkow(opts.Costs, oracle.TreeNodes(p), []*node{n}); d <= *opts.MaxDistance {
					want, matching[id] = append(want, fmt.Sprint(id, v, v+f.Size(v), d, f.Subtree(v), f.Path(v))), matching[id]+1
				}
			}
		}
		s, err := CompileTrees(patterns, opts)
		if refused := new(PatternError); errors.As(err, &refused) && matching[refused.Pattern] == f.Len() {
			continue
		} else if err != nil {
			t.Fatalf("%s: %v", about, err)
		}
		matches, err := s.Find(f)
		for _, m := range matches {
			got = append(got, fmt.Sprint(m.Pattern, m.Start, m.End, m.Distance, m.Text, m.Path))
			if err := checkTreeEdits(opts.Costs, patterns[m.Pattern], f, m); err != nil {
				t.Fatalf("%s: %+v: %v", about, m, err)
			}
		}
		if found += len(got); err != nil || !slices.Equal(got, want) {
			t.Fatalf("%s:\ngot  %q, %v\nwant %q", about, got, err, want)
		}
	}
	if found < 1000 {
		t.Errorf("only %d matches", found)
	}
}

// checkTreeEdits relabels the pattern, and prunes the deleted subtrees from it and
// the inserted ones from the match. The same tree must be left, at the stated cost.
func checkTreeEdits(table *costs.Table, pattern, f *forest.Forest, m TreeMatch) error {
	left, right := preorder(oracle.TreeNodes(pattern)...), preorder(oracle.TreeNodes(f)...)
	gone, total := map[*node]bool{}, int64(0)
	for i, e := range m.Edits {
		var from, to *node
		path := ""
		if e.Op != kernels.Insert {
			from, path = left[e.LeftPos], pattern.Path(e.LeftPos)
			gone[from] = e.Op == kernels.Delete
		}
		if e.Op != kernels.Delete {
			to, path = right[e.RightPos], f.Path(e.RightPos)
			gone[to] = e.Op == kernels.Insert
		}
		cost := oracle.NodeEditCost(table, from, to)
		if total += cost; float64(cost)/1e6 != e.Cost || path != m.EditPaths[i] || from != nil && from.Label != e.From || to != nil && to.Label != e.To {
			return fmt.Errorf("edit %d is misdescribed", i)
		}
		if e.Op == kernels.Substitute {
			from.Kind, from.Label = to.Kind, to.Label
		}
	}
	var pruned func(n *node) string
	pruned = func(n *node) (text string) {
		for _, child := range n.Children {
			text += pruned(child)
		}
		if gone[n] && text == "" {
			return ""
		}
		return fmt.Sprint("{", gone[n], n.Kind, n.Label, text, "}")
	}
	if x, y := pruned(left[0]), pruned(right[m.Start]); x != y || strings.Contains(x, "true") || float64(total)/1e6 != m.Distance {
		return fmt.Errorf("the edits cost %d millionths and leave %s and %s", total, x, y)
	}
	return nil
}

func TestTreeRefusals(t *testing.T) {
	free := within(2)
	free.Costs = &costs.Table{Delete: 1, Substitute: 1}
	for _, c := range []struct {
		pattern string
		opts    Options
		want    string
	}{
		{" ", within(1), "it is empty"},
		{"{a}{b}", within(1), "several trees"},
		{"{a{b}}", free, "everything matches"},
		{"{a}", within(math.Inf(1)), "everything matches"},
	} {
		if _, err := CompileTrees([]*forest.Forest{brackets(t, c.pattern)}, c.opts); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q: got %v, want %q", c.pattern, err, c.want)
		}
	}
}

func TestTreeLabelsAreFolded(t *testing.T) {
	got := findTrees(t, Options{MaxDistance: new(0.0), IgnoreCase: true}, brackets(t, "{x{STRASSE{A}}}"), brackets(t, "{Straße{a}}"))
	if len(got) != 1 || got[0].Text != "{STRASSE{A}}" {
		t.Errorf("got %v", got)
	}
}

func TestTreeMemoryDoesNotGrowWithTheForest(t *testing.T) {
	const n = 500_000
	pattern := brackets(t, "{a{b}{c}{d}{e}}")
	for name, text := range map[string]string{"chain": strings.Repeat("{x", n) + strings.Repeat("}", n), "rows": "{r" + strings.Repeat("{a{x}{x}{x}{e}}", n/5) + "}"} {
		f := brackets(t, text)
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		matches := findTrees(t, within(2), f, pattern)
		if runtime.ReadMemStats(&after); len(matches) > 0 || after.TotalAlloc-before.TotalAlloc > 1<<16 {
			t.Errorf("%s: %d matches, and %d bytes allocated", name, len(matches), after.TotalAlloc-before.TotalAlloc)
		}
	}
}

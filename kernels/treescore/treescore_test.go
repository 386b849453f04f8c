package treescore_test

import (
	"compress/gzip"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/editbeam/editbeam/kernels/costs"
	"github.com/editbeam/editbeam/kernels/forest"
	"github.com/editbeam/editbeam/kernels/internal/hostile"
	"github.com/editbeam/editbeam/kernels/tree"
	"github.com/editbeam/editbeam/kernels/treescore"
	"github.com/editbeam/editbeam/tests/oracle"
)

func Example() {
	s, _ := treescore.New(treescore.TEDS, 0)
	r, _ := s.Score("<table><tr><td>year</td><td>2019</td></tr></table>", "<table><tr><td>year</td><td>2018</td></tr></table>")
	fmt.Printf("%.2f of %d elements: %.4f\n", r.Distance, r.ReferenceSize, r.Value)
	// Output: 0.25 of 3 elements: 0.9167
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

var scorers = map[treescore.Metric]*treescore.Scorer{
	treescore.TEDS:          must(treescore.New(treescore.TEDS, 0)),
	treescore.TEDSStructure: must(treescore.New(treescore.TEDSStructure, 0)),
	treescore.NTED:          must(treescore.New(treescore.NTED, 0)),
}

func expect(t *testing.T, metric treescore.Metric, reference, hypothesis string, want float64) {
	t.Helper()
	if got, err := scorers[metric].Score(reference, hypothesis); err != nil || got.Unparsed != nil || !(math.Abs(got.Value-want) < 1e-8) {
		t.Fatalf("%s: got %+v, %v; want %v\n%s\n%s", metric, got, err, want, reference, hypothesis)
	}
}

func TestPublishedTables(t *testing.T) {
	dir := os.Getenv("EDITBEAM_TESTDATA")
	if dir == "" {
		t.Skip("EDITBEAM_TESTDATA is not set")
	}
	file := must(os.Open(filepath.Join(dir, "data", "tables.jsonl.gz")))
	defer file.Close()
	rows := 0
	for in := json.NewDecoder(must(gzip.NewReader(file))); in.More(); rows++ {
		var row struct {
			Left, Right string
			TEDS        float64
			Structure   float64 `json:"teds_structure"`
		}
		if err := in.Decode(&row); err != nil {
			t.Fatal(err)
		}
		expect(t, treescore.TEDS, row.Left, row.Right, row.TEDS)
		expect(t, treescore.TEDSStructure, row.Left, row.Right, row.Structure)
	}
	if rows != 20 {
		t.Errorf("%d rows", rows)
	}
}

type node = oracle.TreeNode

// table is a generated table: its HTML, its tree, and the elements below it.
// The label of a cell is its spans and then its symbols, with | between them.
type table struct {
	html     strings.Builder
	elements int
}

// element draws from g, so that equal seeds give equal tables, and from noise
// for the differences between them.
func (b *table) element(g, noise *hostile.Generator, tag string, depth int) *node {
	n := &node{Label: tag}
	if tag == "td" {
		span := hostile.Pick(g, "", "", "", " colspan=2", " rowspan=2")
		if noise.IntN(8) == 0 {
			span = ""
		}
		symbols := noise.Mutate(g.Text(hostile.Pick(g, 0, 2, 6, 6, 70)), noise.IntN(3), costs.Unit())
		if at := g.IntN(4); at < len(symbols) && noise.IntN(3) == 0 {
			symbols, b.elements = append(slices.Insert(symbols, at, "<b>"), "</b>"), b.elements+1
		}
		fmt.Fprintf(&b.html, "<td%s>%s</td>", span, strings.Join(symbols, ""))
		n.Kind, n.Label = forest.Text, strings.Join(append([]string{span}, symbols...), "|")
		return n
	}
	fmt.Fprintf(&b.html, "<%s>ignored", tag)
	for range g.IntN(5) {
		below := [][]string{{"thead", "tbody"}, {"tr"}, {"td", "td", "td", "th"}, nil}[depth]
		if below == nil {
			break
		}
		child, seed := hostile.Pick(g, below...), hostile.New(g.Uint64())
		if noise.IntN(10) > 0 {
			b.elements++
			n.Children = append(n.Children, b.element(seed, noise, child, depth+1))
		}
	}
	fmt.Fprintf(&b.html, "</%s>", tag)
	return n
}

func TestTablesAgreeWithZhangShasha(t *testing.T) {
	const one = 1e12
	for seed := range uint64(200) {
		var left, right table
		x := left.element(hostile.New(seed), hostile.New(seed+1000), "table", 0)
		y := right.element(hostile.New(seed+seed%5/4), hostile.New(seed+2000), "table", 0)
		for _, metric := range []treescore.Metric{treescore.TEDS, treescore.TEDSStructure} {
			distance, _ := oracle.ZhangShashaBy(func(from, to *node) int64 {
				if from == nil || to == nil {
					return one
				}
				a, b := strings.Split(from.Label, "|"), strings.Split(to.Label, "|")
				if from.Kind != to.Kind || a[0] != b[0] {
					return one
				} else if metric == treescore.TEDSStructure {
					return 0
				}
				return one * int64(oracle.LabelDistance(a[1:], b[1:])) / int64(max(len(a)-1, len(b)-1, 1))
			}, []*node{x}, []*node{y})
			expect(t, metric, left.html.String(), right.html.String(), 1-float64(distance)/one/float64(max(left.elements, right.elements, 1)))
		}
	}
}

func randomJSON(g, noise *hostile.Generator, depth int) any {
	switch kind := g.IntN(3 + 2*depth); {
	case kind == 0 || noise.IntN(20) == 0:
		return hostile.Pick[any](noise, nil, false, true, 0, 12, " ", "")
	case kind < 3:
		return strings.Join(noise.Mutate(g.Text(hostile.Pick(g, 1, 5, 5, 80)), noise.IntN(2), costs.Unit()), "") + hostile.Pick(g, "", " ")
	case kind%2 == 0:
		items := make([]any, g.IntN(4))
		for i := range items {
			items[i] = randomJSON(hostile.New(g.Uint64()), noise, depth-1)
		}
		return items
	}
	members := map[string]any{}
	for range g.IntN(5) {
		members[hostile.Pick(g, "b", "é", "aa", "ab", "c")] = randomJSON(hostile.New(g.Uint64()), noise, depth-1)
	}
	return members
}

func memberNodes(members map[string]any) (nodes []*node) {
	keys := slices.Sorted(maps.Keys(members))
	slices.SortStableFunc(keys, func(a, b string) int { return len([]rune(a)) - len([]rune(b)) })
	for _, key := range keys {
		if children := valueNodes(members[key]); children != nil {
			nodes = append(nodes, &node{Label: key, Children: children})
		}
	}
	return nodes
}

func valueNodes(value any) (nodes []*node) {
	leaf := func(value any) *node {
		return &node{Kind: forest.Text, Label: strings.TrimSpace(fmt.Sprint(value))}
	}
	switch v := value.(type) {
	case map[string]any:
		if children := memberNodes(v); children != nil {
			return []*node{{Label: "<subtree>", Children: children}}
		}
	case []any:
		objects := 0
		for _, item := range v {
			switch item.(type) {
			case map[string]any:
				objects++
			case string, int:
				if leaf(item).Label != "" {
					nodes = append(nodes, leaf(item))
				}
			}
		}
		for i := 0; objects == len(v) && i < len(v); i++ {
			nodes = append(nodes, valueNodes(v[i])...)
		}
	default:
		if v == true {
			return []*node{leaf("True")}
		} else if v != nil && v != false && v != 0 && v != "" {
			return []*node{leaf(v)}
		}
	}
	return nodes
}

func fieldCost(from, to *node) int64 {
	length := func(n *node) (size int64, leaf bool) {
		if n == nil || n.Kind != forest.Text {
			return 0, false
		}
		return int64(len([]rune(n.Label))), true
	}
	a, leafA := length(from)
	b, leafB := length(to)
	switch {
	case leafA && leafB:
		return int64(oracle.LabelDistance([]rune(from.Label), []rune(to.Label)))
	case (leafA || leafB) && (from == nil || to == nil):
		return a + b
	case !leafA && !leafB && from != nil && to != nil && from.Label == to.Label:
		return 0
	}
	return 1 + a + b
}

func TestFieldsAgreeWithZhangShasha(t *testing.T) {
	root := func(value any) []*node {
		if members, ok := value.(map[string]any); ok {
			return []*node{{Label: "<root>", Children: memberNodes(members)}}
		}
		return []*node{{Label: "<root>", Children: valueNodes(value)}}
	}
	between := 0
	for seed := range uint64(1500) {
		x, y := randomJSON(hostile.New(seed), hostile.New(seed+5000), 4), randomJSON(hostile.New(seed+seed%5/4), hostile.New(seed+9000), 4)
		distance, _ := oracle.ZhangShashaBy(fieldCost, root(y), root(x))
		whole, _ := oracle.ZhangShashaBy(fieldCost, root(nil), root(x))
		want := max(0, 1-float64(distance)/float64(max(whole, 1)))
		if 0 < want && want < 1 {
			between++
		}
		expect(t, treescore.NTED, string(must(json.Marshal(x))), string(must(json.Marshal(y))), want)
	}
	if between < 200 {
		t.Errorf("only %d scores are between 0 and 1", between)
	}
}

func TestEqualSpellings(t *testing.T) {
	for _, c := range [][2]string{
		{"<tr><td>a</td><td>b</td></tr><tr><td>c</td></tr>", "<TR><td>a<td COLSPAN=' 1'>b<tr><td rowspan=x>c"},
		{"<tr><td><b>a</b></td><td>&lt;b</td></tr>", "<tr><td><b>a</td>stray<!-- x --><td>&#60;</i>b</tr></table><table><tr>"},
		{"<tr><td>a<br/>b</td><td></td><th>x</th></tr>", "<tr><td>a<br>b</td><td/><th colspan=2>y</th></tr>"},
	} {
		expect(t, treescore.TEDS, "<html><body><table>"+c[0]+"</table></body></html>", "```html\n<table>"+c[1], 1)
	}
	expect(t, treescore.NTED, `{"a":["1.0","100000.0","1e+16","1e-05","0","12.5"],"b":"True"}`,
		"\ufeff"+`{"b":true,"z":0.0,"a":[1.00,1e5,1e16,0.00001,-0,12.50,true,null,{"x":1}]}`, 1)
}

func TestBadDocuments(t *testing.T) {
	const table, object = "<table><tr></table>", `{"a":1}`
	for _, c := range []struct {
		metric    treescore.Metric
		good, bad string
		cause     string
	}{
		{treescore.TEDS, table, "<p>none", "no <table>"},
		{treescore.TEDS, table, "<table>\xff", "UTF-8"},
		{treescore.TEDS, table, "<table>" + strings.Repeat("<div>", 2000), "1000 deep"},
		{treescore.NTED, object, "", "empty"},
		{treescore.NTED, object, `{"a":`, "not JSON"},
		{treescore.NTED, object, `{"a":1}}`, "more follows"},
		{treescore.NTED, object, strings.Repeat("[", 2000), "1000 deep"},
		{treescore.NTED, object, "[" + strings.Repeat("1,", 1_000_000), "1000000 nodes"},
	} {
		r, err := scorers[c.metric].Score(c.good, c.bad)
		if err != nil || r.Value != 0 || r.Unparsed == nil || !strings.Contains(r.Unparsed.Error(), c.cause) {
			t.Errorf("%s in the hypothesis: %+v, %v", c.cause, r, err)
		}
		r, err = scorers[c.metric].Score(c.bad, c.good)
		if noTable := c.cause == "no <table>"; r.Value != 0 || r.NoTable != noTable || errors.Is(err, treescore.ErrReference) == noTable {
			t.Errorf("%s in the reference: %+v, %v", c.cause, r, err)
		}
	}
	row := func(cell string) string { return "<table>" + strings.Repeat("<td>"+cell, 100) }
	if _, err := must(treescore.New(treescore.TEDS, 1e-8)).Score(row("a"), row("b")); !errors.Is(err, tree.ErrLimit) {
		t.Errorf("past the work limit: %v", err)
	}
}

func FuzzScore(f *testing.F) {
	f.Add("<table><tr><td>a<b>c<td><table><td>x</table>y", "<table><thead><tr><th>a<tbody><td colspan=2>")
	f.Add(`{"a":[{"b":1}],"c":" "}`, `[1,"x",{}]`)
	f.Fuzz(func(t *testing.T, a, b string) {
		for metric, s := range scorers {
			there, err := s.Score(a, b)
			if err != nil || there.Unparsed != nil || there.NoTable {
				continue
			}
			if back := must(s.Score(b, a)); back.Distance != there.Distance || there.Value > 1 {
				t.Errorf("%s: %+v, and back %+v", metric, there, back)
			}
			expect(t, metric, a, a, 1)
		}
	})
}

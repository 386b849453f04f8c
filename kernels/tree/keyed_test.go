package tree

import (
	"compress/gzip"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	jsonpatch "github.com/evanphx/json-patch/v5"

	"github.com/editbeam/editbeam/io/syntax"
	"github.com/editbeam/editbeam/kernels"
	"github.com/editbeam/editbeam/kernels/forest"
	"github.com/editbeam/editbeam/kernels/internal/micro"
	"github.com/editbeam/editbeam/tests/oracle"
)

// value returns a JSON value. Arrays are often periodic.
func (g *generator) value(words []string, depth int) any {
	switch kind := g.IntN(2 + 2*depth); {
	case kind == 0:
		return pick[any](g, 1.0, "1", 2.5, nil, true)
	case kind == 1:
		return pick(g, words...)
	case kind%2 == 0:
		items := make([]any, g.IntN(pick(g, 3, 6, 14/depth)))
		for i, period := 0, pick(g, 1, 2, 99); i < len(items); i++ {
			if i >= period {
				items[i] = items[i-period]
			} else {
				items[i] = g.value(words, depth-1)
			}
		}
		return items
	}
	members := map[string]any{}
	for range g.IntN(4) {
		members[pick(g, g.Letters[0], "k", "a/~\"\n", "0")] = g.value(words, depth-1)
	}
	return members
}

// drift returns a copy of a value in which about one part in rate has changed.
func (g *generator) drift(value any, words []string, rate int) any {
	if g.IntN(rate) == 0 {
		return g.value(words, g.IntN(2))
	}
	switch v := value.(type) {
	case []any:
		items := []any{}
		for _, item := range v {
			for range pick(g, append(slices.Repeat([]int{1}, rate), 0, 2)...) {
				items = append(items, g.drift(item, words, rate))
			}
		}
		return items
	case map[string]any:
		members := map[string]any{}
		for _, key := range slices.Sorted(maps.Keys(v)) {
			if g.IntN(rate) > 0 {
				members[key] = g.drift(v[key], words, rate)
			}
		}
		return members
	}
	return value
}

// checkPatch applies a patch with an outside library. That has no scalars at the
// root, so the documents and the paths are put inside an array.
func checkPatch(left, right, patch string) error {
	var operations []map[string]json.RawMessage
	if err := json.Unmarshal([]byte(patch), &operations); err != nil {
		return err
	}
	for _, o := range operations {
		o["path"] = append([]byte(`"/0`), o["path"][1:]...)
	}
	inner, _ := json.Marshal(operations)
	decoded, err := jsonpatch.DecodePatch(inner)
	if err != nil {
		return err
	}
	patched, err := decoded.Apply([]byte("[" + left + "]"))
	var got, want any
	if err = errors.Join(err, json.Unmarshal(patched, &got), json.Unmarshal([]byte("["+right+"]"), &want)); err == nil && !reflect.DeepEqual(got, want) {
		err = fmt.Errorf("the patch %.500s gives %.500s", patch, patched)
	}
	return err
}

// checkSubtreeEdits checks that the nodes between the edits match, and that the
// edits have their paths and add up.
func checkSubtreeEdits(left, right *forest.Forest, r Result) error {
	var v, w int
	var sum int64
	matchUpTo := func(leftPos, rightPos int) bool {
		for ; v < leftPos && w < rightPos && labelOf(left, v) == labelOf(right, w); v++ {
			w++
		}
		return v == leftPos && w == rightPos
	}
	for i, e := range r.Edits {
		p, f, at := r.Places[i], left, e.LeftPos
		if e.Op == kernels.Insert {
			f, at = right, e.RightPos
		}
		if !matchUpTo(e.LeftPos, e.RightPos) || p.Path != f.Path(at) || e.Op == kernels.Insert && at > 0 && familiesOf(f, []int{at})[0].parent != p.Parent {
			return fmt.Errorf("%+v at %+v is out of place", e, p)
		}
		if sum += micro.Round(e.Cost); e.Op != kernels.Insert {
			v += left.Size(v)
		}
		if e.Op != kernels.Delete {
			w += right.Size(w)
		}
	}
	if !matchUpTo(left.Len(), right.Len()) || micro.Float(sum) != r.Distance {
		return fmt.Errorf("the edits %+v leave a difference, or do not cost %v", r.Edits, r.Distance)
	}
	return nil
}

func TestKeyedAgreesWithRecursion(t *testing.T) {
	taken := tally{}
	for i := range uint64(1500 * *effort) {
		g := newGenerator(*firstSeed + i)
		g.kinds = []forest.Kind{forest.Key, forest.String}
		words, table := g.Letters, g.costs()
		if g.IntN(4) == 0 {
			words = append(g.words()[:2], "abc", "abd", "")
			g.grade(table)
		}
		base := g.value(words, 1+g.IntN(3))
		var docs [2]string
		for side := range docs {
			doc, _ := json.Marshal(g.drift(base, words, pick(g, 4, 12, 40)))
			docs[side] = string(doc)
		}
		c := &trial{g, t, fmt.Sprint("seed ", *firstSeed+i), parseJSON(t, docs[0]), parseJSON(t, docs[1]), table, taken}
		want := oracle.Keyed(table, oracle.TreeNodes(c.left)[0], oracle.TreeNodes(c.right)[0])
		s := c.scorer(Options{Keyed: true, Edits: true, Patch: true})
		s.keyed.FirstTrail = pick(g, 0, 2)
		var got Result
		kernel, err := s.Kernelize(nil, c.left, c.right)
		if err == nil {
			got, err = s.Solve(kernel)
		}
		if err != nil && !c.pastLimit(s, err) || got.Within == (want > mostDistance) || got.Within && got.Distance != want {
			c.fail("got %+v, %v; want %v", got, err, want)
		}
		for field, count := range reflect.ValueOf(s.keyed.Taken).Fields() {
			taken[field.Name] += int(count.Int())
		}
		if !got.Within || want >= sharpBounds {
			continue
		}
		if err := errors.Join(checkPatch(docs[0], docs[1], got.Patch), checkSubtreeEdits(c.left, c.right, got)); err != nil {
			c.fail("%v", err)
		}
		if bounded := c.score(Options{Keyed: true, Edits: true, Patch: true, MaxDistance: &want}); !reflect.DeepEqual(bounded, got) {
			c.fail("at the bound:\n got %+v\nwant %+v", bounded, got)
		}
		if want > 0 && c.score(Options{Keyed: true, MaxDistance: new(justBelow(want, 1e-6))}).Within {
			c.fail("the bound is not sharp at %v", want)
		}
	}
	taken.require(t, "Floor", "Known", "Trim", "Widen", "Compact")
}

func TestKeyedPatches(t *testing.T) {
	for _, c := range []struct{ left, right, ignore, patch string }{
		{`{"a":1,"b":2}`, `{"b":1,"c":2}`, "/z", `[{"op":"remove","path":"/a"},{"op":"replace","path":"/b","value":1},{"op":"add","path":"/c","value":2}]`},
		{`{"a":1,"a":2}`, `{"a":2}`, "/z", `[]`},
		{``, `{"":"\ud800"}`, "/z", `[{"op":"add","path":"","value":{"":"\ud800"}}]`},
		{`[1]`, ``, "/z", `[{"op":"remove","path":""}]`},
		{`[7,"a","b"]`, `[8,"c","a","B","d"]`, "/0", `[{"op":"add","path":"/1","value":"c"},{"op":"add","path":"/-","value":"d"}]`},
		{`{"K":{"t":1,"v":1}}`, `{"k":{"T":2,"v":"X"}}`, "/**/t", `[{"op":"replace","path":"/K/v","value":"X"}]`},
	} {
		s, _ := NewScorer(Options{Keyed: true, Patch: true, IgnoreCase: true})
		p := syntax.Parser{IgnorePaths: []string{c.ignore}, SortKey: s.Fold}
		var left, right forest.Forest
		err := errors.Join(p.Parse(&left, syntax.JSON, []byte(c.left)), p.Parse(&right, syntax.JSON, []byte(c.right)))
		if got, scoreErr := s.Score(&left, &right); err != nil || scoreErr != nil || got.Patch != c.patch {
			t.Errorf("%s to %s: got %s, %v, %v; want %s", c.left, c.right, got.Patch, err, scoreErr, c.patch)
		}
	}
}

// A work limit of 20 steps for each node shows that the time is near-linear.
func TestKeyedIsQuickOnSimilarDocuments(t *testing.T) {
	const n = 20_000
	array := func(item func(i int) string) string {
		var items []string
		for i := range n {
			if text := item(i); text != "" {
				items = append(items, text)
			}
		}
		return "[" + strings.Join(items, ",") + "]"
	}
	records := func(time, from, to int) string {
		return array(func(i int) string {
			if from <= i && i < to {
				return ""
			}
			return fmt.Sprintf(`{"id":%d,"time":%d,"tags":["a","b"]}`, i, time+i)
		})
	}
	periodic := func(odd int) string {
		return array(func(i int) string { return fmt.Sprint(i % 2 * min(1, (i+odd)%5000)) })
	}
	deep := func(leaf string) string { return strings.Repeat(`[0,{"k":`, 4000) + leaf + strings.Repeat("}]", 4000) }
	for name, c := range map[string]struct {
		left, right string
		distance    float64
	}{
		"every record changes":       {records(0, 0, 0), records(n, 0, 0), n},
		"a block and another record": {records(0, 5, 6), records(0, 9000, 14000), 5001 * 9},
		"periodic":                   {periodic(0), periodic(1), 4},
		"deep":                       {deep("1"), deep("[2,3]"), 4},
	} {
		left, right := parseJSON(t, c.left), parseJSON(t, c.right)
		got, err := Distance(left, right, Options{Keyed: true, Patch: true, WorkLimit: 20 * float64(left.Len()) / 2e9})
		if err != nil || got.Distance != c.distance {
			t.Errorf("%s: got %v, %v; want %v", name, got.Distance, err, c.distance)
		}
	}
}

func TestKeyedRefusals(t *testing.T) {
	one, unsorted := parseJSON(t, "[1,2,3]"), new(forest.Forest)
	_ = (&syntax.Parser{KeepOrder: true}).Parse(unsorted, syntax.JSON, []byte(`{"b":1,"a":2}`))
	xml, _ := syntax.Parse(syntax.XML, []byte("<a/>"))
	for cause, f := range map[string]*forest.Forest{
		"JSON and YAML": xml, "sorted by key": unsorted, "--work-limit": parseJSON(t, "[3,2,1,0]"),
		"10000 deep": parseJSON(t, strings.Repeat("[", 10_001)+strings.Repeat("]", 10_001)),
	} {
		if _, err := Distance(one, f, Options{Keyed: true, WorkLimit: math.SmallestNonzeroFloat64}); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("got %v, want %s", err, cause)
		}
	}
}

func TestPatchesOfRealRevisionsApply(t *testing.T) {
	dir := os.Getenv("EDITBEAM_TESTDATA")
	if dir == "" {
		t.Skip("EDITBEAM_TESTDATA is not set")
	}
	file, err := os.Open(filepath.Join(dir, "data", "revisions-json.jsonl.gz"))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	unpacked, err := gzip.NewReader(file)
	if err != nil {
		t.Fatal(err)
	}
	s, _ := NewScorer(Options{Keyed: true, Patch: true})
	rows := 0
	for in := json.NewDecoder(unpacked); in.More(); rows++ {
		var row struct{ ID, Left, Right string }
		if err := in.Decode(&row); err != nil {
			t.Fatal(err)
		}
		got, err := s.Score(parseJSON(t, row.Left), parseJSON(t, row.Right))
		if err = errors.Join(err, checkPatch(row.Left, row.Right, got.Patch)); err != nil {
			t.Errorf("%s: %v", row.ID, err)
		}
	}
	if rows != 193 {
		t.Errorf("%d rows", rows)
	}
}

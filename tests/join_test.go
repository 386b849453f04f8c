package tests

import (
	"bufio"
	"compress/gzip"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/editbeam/editbeam/internal/e2e"
	"github.com/editbeam/editbeam/io/syntax"
	"github.com/editbeam/editbeam/kernels/costs"
	"github.com/editbeam/editbeam/kernels/forest"
	"github.com/editbeam/editbeam/kernels/text"
	"github.com/editbeam/editbeam/kernels/tree"
	"github.com/editbeam/editbeam/schemas"
	"github.com/editbeam/editbeam/tests/oracle"
)

// joinFile writes texts whose ids are their indexes, in blocks of every third.
func joinFile(t *testing.T, texts []string) string {
	rows := make([]e2e.Row, len(texts))
	for i, s := range texts {
		rows[i] = e2e.Row{"id": i, "text": s, "block": i % 3}
	}
	return e2e.JSONL(t, rows...)
}

func joinPairs(t *testing.T, r e2e.Result) (pairs []oracle.JoinPair) {
	for _, row := range r.Rows(t) {
		left, _ := strconv.Atoi(row["left_id"].(string))
		right, _ := strconv.Atoi(row["right_id"].(string))
		pairs = append(pairs, oracle.JoinPair{Left: left, Right: right, Distance: row["distance"].(float64)})
	}
	return pairs
}

func sameJoin(t *testing.T, name string, got, want []oracle.JoinPair) {
	t.Helper()
	for i := range max(len(got), len(want)) {
		if i >= min(len(got), len(want)) || got[i] != want[i] {
			t.Fatalf("%s: %d pairs for %d; from number %d on, got %v, want %v", name, len(got), len(want), i, got[i:min(i+3, len(got))], want[i:min(i+3, len(want))])
		}
	}
}

func joinManifest(t *testing.T, dir string) (m schemas.Manifest) {
	data, err := os.ReadFile(filepath.Join(dir, schemas.ManifestName))
	if err != nil || json.Unmarshal(data, &m) != nil {
		t.Fatal(err)
	}
	return m
}

// joinCorpus has empty texts, duplicates, and families at lengths that take each
// route, and that are on both sides of the length at which values are shelved.
func joinCorpus(r *rand.Rand, rows int) []string {
	letters := []rune("abcrnmé")
	texts := []string{"", ""}
	for len(texts) < rows {
		s := []rune(texts[r.IntN(len(texts))])
		if r.IntN(6) == 0 {
			s = make([]rune, []int{2, 6, 9, 40, 223, 257, 400}[r.IntN(7)])
			for i := range s {
				s[i] = letters[r.IntN(len(letters))]
			}
		}
		for range r.IntN(3) {
			at := r.IntN(len(s) + 1)
			s = slices.Replace(s, at, min(at+r.IntN(2), len(s)), letters[r.IntN(len(letters)):][:r.IntN(2)]...)
		}
		texts = append(texts, string(s))
	}
	return append(texts, slices.Repeat(texts[len(texts)-1:], 70)...) // more holders than a record carries
}

var joinCosts = []string{
	"insert: 1",
	"{insert: 0.7, delete: 1.2, rules: [{from: a, to: b, cost: 0.1}, {from: c, to: '', cost: 0}]}",
	"{transpose: 0.8, rules: [{from: rn, to: m, cost: 0.3}]}",
	"{insert: inf, delete: 0.5, substitute: 2}",
	"{gap_open: 1.5, insert: 0.5, delete: 0.5}",
}

func TestJoinAgreesWithAllPairs(t *testing.T) {
	for seed, bound := range []string{"--max-distance=2", "--max-distance=1.5", "--max-distance=2", "--max-distance=3", "--min-similarity=0.8", "--min-similarity=0.98"} {
		r := rand.New(rand.NewPCG(uint64(seed), 8))
		texts, yaml := joinCorpus(r, 200), joinCosts[seed%len(joinCosts)]
		costsFile := e2e.File(t, "costs.yaml", yaml)
		table, err := costs.Load(costsFile)
		if err != nil {
			t.Fatal(err)
		}
		o := text.Options{Costs: table}
		if n, _ := strconv.ParseFloat(bound[strings.Index(bound, "=")+1:], 64); strings.HasPrefix(bound, "--max") {
			o.MaxDistance = &n
		} else {
			o.MinSimilarity = &n
		}
		scorer, _ := text.NewScorer(o)
		directed := oracle.Join(len(texts), len(texts), func(x, y int) (float64, bool) {
			result, _ := scorer.Score(texts[x], texts[y])
			return result.Distance, result.Within && x != y
		})
		known := map[[2]int]float64{}
		for _, p := range directed {
			known[[2]int{p.Left, p.Right}] = p.Distance
		}
		distance := func(x, y int) (float64, bool) {
			d, within := known[[2]int{x, y}]
			return d, within
		}
		check := func(want []oracle.JoinPair, args ...string) {
			t.Helper()
			got := e2e.OK(t, append([]string{"join", bound, "--costs", costsFile}, args...)...)
			sameJoin(t, fmt.Sprint(bound, yaml, args), joinPairs(t, got), want)
		}

		all, self := joinFile(t, texts), oracle.SelfJoin(len(texts), distance)
		check(self, "-i", all, "--edits="+strconv.FormatBool(seed == 0))
		check(oracle.BestPairs(directed, 1+seed), "-i", all, "--best", strconv.Itoa(1+seed))
		check(slices.DeleteFunc(slices.Clone(self), func(p oracle.JoinPair) bool { return p.Left%3 != p.Right%3 }), "-i", all, "--block-column", "block")
		left, right := joinFile(t, texts[:90]), joinFile(t, texts[90:])
		across := oracle.Join(90, len(texts)-90, func(x, y int) (float64, bool) { return distance(x, 90+y) })
		check(across, "-i", left, "--against", right)
		check(oracle.BestPairs(across, 2), "-i", left, "--against", right, "--best", "2")

		out := e2e.Folder(t)
		e2e.OK(t, "join", bound, "--costs", costsFile, "-i", all, "--clusters", "-o", out)
		rows, first, sizes := e2e.OK(t, "show", out, "--clusters").Rows(t), oracle.Components(len(texts), self), map[int]float64{}
		for _, root := range first {
			sizes[root]++
		}
		var want, survivors []e2e.Row
		var kept []int
		for i, root := range first {
			want = append(want, e2e.Row{"id": strconv.Itoa(i), "cluster_id": strconv.Itoa(root), "cluster_size": sizes[root], "duplicate_of": nil})
			isNear := func(j int) bool {
				_, there := distance(i, j)
				_, back := distance(j, i)
				return there || back
			}
			if at := slices.IndexFunc(kept, isNear); at >= 0 {
				want[i]["duplicate_of"] = strconv.Itoa(kept[at])
			} else {
				kept, survivors = append(kept, i), append(survivors, e2e.Row{"id": strconv.Itoa(i), "text": texts[i]})
			}
		}
		if m := joinManifest(t, out); !reflect.DeepEqual(rows, want) || int(m.Rows) != len(self) || int(m.Counters["clusters"]) != len(sizes) {
			t.Errorf("%s %s: wrong clusters; %+v", bound, yaml, m.Counts)
		}
		if got := e2e.OK(t, "join", bound, "--costs", costsFile, "-i", all, "--deduplicate", "--keep=text").Rows(t); !reflect.DeepEqual(got, survivors) {
			t.Errorf("%s %s: %d rows survive, not %d", bound, yaml, len(got), len(survivors))
		}
	}
}

func TestJoinColumns(t *testing.T) {
	left := e2e.File(t, "left.csv", "id,name,city\na,Katherine,Leeds\nb,Amadou,Lyon\n")
	right := e2e.JSONL(t, e2e.Row{"key": 7, "title": "CATHERINE", "city": []string{"Bath", "York"}})
	rows := e2e.OK(t, "join", "-i", left, "--text-column", "name", "--against", right, "--against-text-column", "title",
		"--against-id-column", "key", "--max-distance", "1", "--ignore-case", "--keep", "city", "--edits").Rows(t)
	want := []e2e.Row{{
		"left_id": "a", "right_id": "7", "distance": 1.0, "similarity": 8.0 / 9, "left_city": "Leeds", "right_city": []any{"Bath", "York"},
		"edits": []any{e2e.Row{"op": "substitute", "left_pos": 0.0, "right_pos": 0.0, "from": "k", "to": "c", "cost": 1.0}},
	}}
	if !reflect.DeepEqual(rows, want) {
		t.Errorf("got %v", rows)
	}

	// Each script goes from its own left row, though duplicates are verified once.
	var ops []any
	for _, row := range e2e.OK(t, "join", "-i", joinFile(t, []string{"ab", "abc", "ab"}), "--max-distance", "1", "--edits").Rows(t) {
		for _, edit := range row["edits"].([]any) {
			ops = append(ops, row["left_id"], edit.(e2e.Row)["op"])
		}
	}
	if want := []any{"0", "insert", "1", "delete"}; !slices.Equal(ops, want) {
		t.Errorf("got %v", ops)
	}
}

func TestJoinUnitsAndTrees(t *testing.T) {
	for _, c := range []struct {
		args   []string
		values []any // the first two are one edit apart, and the third is far
	}{
		{[]string{"--unit", "word"}, []any{"the quick brown fox", " the  slow brown fox", "the quickbrown fix"}},
		{[]string{"--unit", "line"}, []any{"one\ntwo\nthree\n", "one\r\n2 and more\r\nthree", "one two three"}},
		{[]string{"--unit", "grapheme"}, []any{"a👩‍👩‍👧b", "axb", "xyz"}},
		{[]string{"--unit", "byte"}, []any{"café", "cafè", "cafe"}},
		{[]string{"--normalize", "nfc"}, []any{"re\u0301sume\u0301", "résumés", "rsum"}},
		{nil, []any{[]int{1, 20, 300}, []int{1, 300}, []int{12, 0, 30, 0}}},
		{[]string{"--as", "json"}, []any{`{"a":[1,2],"b":1.0}`, `{"b": 1, "a": [1, 3]}`, `{"c":{"d":[1,2]}}`}},
		{[]string{"--as", "xml"}, []any{`<a x="1"><b/></a>`, `<a x='1'> <b>hi</b></a>`, `<c/>`}},
		{[]string{"--as", "html"}, []any{`<p>one<p>two`, `<p>one</p><p>2</p>`, `<ul><li>one</ul>`}},
		{[]string{"--as", "bracket"}, []any{`{a{a}{a}{a}{a}}`, `{a{a{a}{a}}{a}{a}}`, `{a{a{a{a{a}}}}}`}},
	} {
		var rows []e2e.Row
		for i, v := range c.values {
			rows = append(rows, e2e.Row{"id": i, "text": v})
		}
		got := e2e.OK(t, append([]string{"join", "-i", e2e.JSONL(t, rows...), "--max-distance", "1"}, c.args...)...)
		sameJoin(t, fmt.Sprint(c.args), joinPairs(t, got), []oracle.JoinPair{{Left: 0, Right: 1, Distance: 1}})
	}

	mixed := e2e.File(t, "mixed.csv", "id,text,kind\n0,[1],json\n1,[1],text\n2,[ 2 ],json\n3,[12],\n")
	got := e2e.OK(t, "join", "-i", mixed, "--as-column", "kind", "--max-distance", "1").Expect(t, 0, "texts and trees, which are never compared")
	sameJoin(t, "--as-column", joinPairs(t, got), []oracle.JoinPair{{Left: 0, Right: 2, Distance: 1}, {Left: 1, Right: 3, Distance: 1}})
}

func TestJoinBadInput(t *testing.T) {
	good := joinFile(t, []string{"one", "two"})
	for want, args := range map[string][]string{
		"needs a bound":            nil,
		"--best must be 1 or more": {"--max-distance=1", "--best=0"},
		"needs --output":           {"--max-distance=1", "--clusters"},
		"is for a self-join":       {"--max-distance=1", "--clusters", "--against", good},
		"need --against":           {"--max-distance=1", "--against-id-column=x"},
		`no column "blocks"`:       {"--max-distance=1", "--block-column=blocks"},
		"cannot be kept":           {"--max-distance=1", "--keep=id"},
		"--unit is for texts":      {"--max-distance=1", "--as=json", "--unit=word"},
		"--clean and --replace":    {"--max-distance=1", "--as=json", "--clean=spaces"},
		"--rank needs --best":      {"--max-distance=1", "--rank=similarity"},
		"--clusters needs a bound": {"--best=1", "--clusters", "-o", e2e.Folder(t)},
		"neither --best nor":       {"--max-distance=1", "--deduplicate", "--edits"},
		"--deduplicate is for a":   {"--max-distance=1", "--deduplicate", "--against", good},
	} {
		e2e.Run(t, append([]string{"join", "-i", good}, args...)...).Expect(t, 2, want)
	}

	out := e2e.Folder(t)
	repeated := e2e.File(t, "r.csv", "id,text\nx,one\ny,two\nx,three\n")
	e2e.Run(t, "join", "-i", repeated, "--max-distance=1", "-o", out).Expect(t, 1, `the id "x" is repeated`, "r.csv: row 1", "r.csv: row 3")
	if left, err := os.ReadDir(out); err == nil {
		t.Errorf("a failed join left %v", left)
	}

	bad := e2e.JSONL(t, e2e.Row{"id": 0, "text": "[1]"}, e2e.Row{"id": 1, "text": nil}, e2e.Row{"id": 2, "text": "[1"}, e2e.Row{"id": 3, "text": "[2]"})
	e2e.OK(t, "join", "-i", bad, "--as=json", "--max-distance=1", "-o", out).Expect(t, 0, "2 read, 2 error", "candidates: 1", "1 result")
	sameJoin(t, "bad rows", joinPairs(t, e2e.OK(t, "show", out)), []oracle.JoinPair{{Left: 0, Right: 3, Distance: 1}})
	if rows := e2e.OK(t, "show", out, "--errors").Rows(t); len(rows) != 2 || rows[1]["id"] != "2" || !strings.Contains(rows[1]["error"].(string), "row 3: as json") {
		t.Errorf("got %v", rows)
	}
	e2e.Run(t, "join", "-i", bad, "--as=json", "--max-distance=1", "--max-errors=1").Expect(t, 1, "--max-errors")
	e2e.Run(t, "join", "-i", good, "--as=json", "--max-distance=1").Expect(t, 1, "every row is bad")
	if r := e2e.OK(t, "join", "-i", e2e.File(t, "empty.csv", "id,text\n"), "--max-distance=1"); r.Stdout != "" {
		t.Errorf("no rows gave %q", r.Stdout)
	}
}

func randomWords(r *rand.Rand, n, length int) []string {
	words := make([]string, n)
	for i := range words {
		for range length {
			words[i] += string(rune('a' + r.IntN(26)))
		}
	}
	return words
}

func TestJoinSaysWhenNoFilterHelps(t *testing.T) {
	words := joinFile(t, randomWords(rand.New(rand.NewPCG(1, 1)), 100, 8))
	e2e.OK(t, "join", "-i", words, "--max-distance=8", "-o", e2e.Folder(t)).Expect(t, 0, "no filter helps", "4,950 comparisons", "candidates: 4,950")
	if r := e2e.OK(t, "join", "-i", words, "--max-distance=2"); strings.Contains(r.Stderr, "no filter") {
		t.Error(r.Stderr)
	}
}

// Comparing the copies one by one would take 10^9 comparisons or more.
func TestJoinMassesOfDuplicates(t *testing.T) {
	texts := slices.Concat(slices.Repeat([]string{"", "ab", "duplicate", "duplicitous"}, 15_000), []string{"duplicates"})
	out := e2e.Folder(t)
	e2e.OK(t, "join", "-i", joinFile(t, texts), "--max-distance=2", "--best=2", "--clusters", "-o", out)
	if m := joinManifest(t, out); int(m.Rows) != 2*len(texts) || m.Counters["candidates"] != 6 || m.Counters["clusters"] != 3 {
		t.Errorf("%+v", m.Counts)
	}
}

func TestJoinOnPrism(t *testing.T) {
	args := []string{"join", "-i", joinFile(t, joinCorpus(rand.New(rand.NewPCG(5, 5)), 300)), "--max-distance=2", "--clusters", "-o"}
	direct, prism := e2e.Folder(t), e2e.Folder(t)
	e2e.OK(t, append(args, direct)...)
	e2e.Prism(t, append(args, prism)...).Expect(t, 0)
	for _, table := range []string{"--clusters=false", "--clusters"} {
		if want := e2e.OK(t, "show", direct, table).Stdout; want == "" || e2e.OK(t, "show", prism, table).Stdout != want {
			t.Errorf("%s: the rows differ", table)
		}
	}
}

// joinSides returns both sides of every pair in a file of the public data.
func joinSides(t *testing.T, name string) (sides []string) {
	f, err := os.Open(e2e.Data(t, "data/"+name))
	if err != nil {
		t.Fatal(err)
	}
	defer f.Close()
	unzipped, err := gzip.NewReader(bufio.NewReader(f))
	if err != nil {
		t.Fatal(err)
	}
	for rows := json.NewDecoder(unzipped); rows.More(); {
		var pair struct{ Left, Right string }
		if err := rows.Decode(&pair); err != nil {
			t.Fatal(err)
		}
		sides = append(sides, pair.Left, pair.Right)
	}
	return sides
}

func TestJoinEqualsRapidFuzz(t *testing.T) {
	words := slices.Compact(slices.Sorted(slices.Values(joinSides(t, "typos.jsonl.gz"))))[:20_000]
	file := joinFile(t, words)
	want := e2e.Python(t, `
import json, sys
import numpy
from rapidfuzz.distance import Levenshtein
from rapidfuzz.process import cdist
words = [json.loads(line)["text"] for line in open(sys.argv[1], "rb")]
for first in range(0, len(words), 2000):
    table = cdist(words[first:first + 2000], words[first:], scorer=Levenshtein.distance, score_cutoff=2, dtype=numpy.uint8)
    for i, j in numpy.argwhere(table <= 2).tolist():
        if i < j:
            print(json.dumps({"left_id": str(first + i), "right_id": str(first + j), "distance": int(table[i, j])}))
`, file)
	got := joinPairs(t, e2e.OK(t, "join", "-i", file, "--max-distance=2"))
	sameJoin(t, "words", got, joinPairs(t, want))
	t.Log(len(got), "pairs")
}

// Under unit costs one direction is enough, and a pair whose sizes differ by more
// than the bound is beyond it. All others are scored.
func TestJoinRevisions(t *testing.T) {
	check := func(t *testing.T, documents []string, sizes []int, bound int, distance oracle.JoinDistance, args ...string) {
		want := oracle.SelfJoin(len(documents), func(x, y int) (float64, bool) {
			if x > y || max(sizes[x]-sizes[y], sizes[y]-sizes[x]) > bound {
				return 0, false
			}
			return distance(x, y)
		})
		r := e2e.OK(t, append([]string{"join", "-i", joinFile(t, documents), "--max-distance", strconv.Itoa(bound)}, args...)...)
		sameJoin(t, "revisions", joinPairs(t, r), want)
		t.Log(r.Stderr)
	}
	t.Run("text", func(t *testing.T) {
		documents := joinSides(t, "revisions-text.jsonl.gz")
		var sizes []int
		for _, d := range documents {
			sizes = append(sizes, len([]rune(d)))
		}
		scorer, _ := text.NewScorer(text.Options{MaxDistance: new(100.0)})
		check(t, documents, sizes, 100, func(x, y int) (float64, bool) {
			r, err := scorer.Score(documents[x], documents[y])
			if err != nil {
				t.Fatal(err)
			}
			return r.Distance, r.Within
		})
	})
	t.Run("json", func(t *testing.T) {
		documents := joinSides(t, "revisions-json.jsonl.gz")
		var sizes []int
		var forests []*forest.Forest
		for _, d := range documents {
			f, err := syntax.Parse(syntax.JSON, []byte(d))
			if err != nil {
				t.Fatal(err)
			}
			forests, sizes = append(forests, f), append(sizes, f.Len())
		}
		scorer, _ := tree.NewScorer(tree.Options{MaxDistance: new(20.0)})
		check(t, documents, sizes, 20, func(x, y int) (float64, bool) {
			r, err := scorer.Score(forests[x], forests[y])
			if err != nil {
				t.Fatal(err)
			}
			return r.Distance, r.Within
		}, "--as=json")
	})
}

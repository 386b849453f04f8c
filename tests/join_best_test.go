package tests

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/editbeam/editbeam/internal/e2e"
	"github.com/editbeam/editbeam/kernels/costs"
	"github.com/editbeam/editbeam/kernels/text"
	"github.com/editbeam/editbeam/tests/oracle"
)

func TestJoinBestWithoutABound(t *testing.T) {
	r := rand.New(rand.NewPCG(4, 4))
	texts := joinCorpus(r, 40)[:50]
	for length := range 20 {
		texts = append(texts, randomWords(r, 30, 4+length)...)
	}
	r.Shuffle(len(texts), func(i, j int) { texts[i], texts[j] = texts[j], texts[i] })
	const first = 300
	all, left, right := joinFile(t, texts), joinFile(t, texts[:first]), joinFile(t, texts[first:])
	for rank, yaml := range map[string]string{"distance": "insert: 1", "similarity": "{insert: 1, delete: 2, substitute: 2}"} {
		file := e2e.File(t, "costs.yaml", yaml)
		table, _ := costs.Load(file)
		scorer, _ := text.NewScorer(text.Options{Costs: table})
		best := func(lefts, rights []string, wanted func(x, y int) bool) (pairs []oracle.JoinPair) {
			for x := range lefts {
				var row []oracle.JoinPair
				far := make([]float64, len(rights))
				for y := range rights {
					if wanted(x, y) {
						s, _ := scorer.Score(lefts[x], rights[y])
						if row, far[y] = append(row, oracle.JoinPair{Left: x, Right: y, Distance: s.Distance}), s.Distance; rank == "similarity" {
							far[y] = -s.Similarity
						}
					}
				}
				slices.SortStableFunc(row, func(p, q oracle.JoinPair) int { return cmp.Compare(far[p.Right], far[q.Right]) })
				pairs = append(pairs, row[:2]...)
			}
			return pairs
		}
		check := func(want []oracle.JoinPair, args ...string) e2e.Result {
			got := e2e.OK(t, append([]string{"join", "--best=2", "--rank", rank, "--costs", file}, args...)...)
			sameJoin(t, fmt.Sprint(rank, args), joinPairs(t, got), want)
			return got
		}
		check(best(texts, texts, func(x, y int) bool { return x != y }), "-i", all).Expect(t, 0, "compared", "unfiltered")
		check(best(texts, texts, func(x, y int) bool { return x != y && x%3 == y%3 }), "-i", all, "--block-column=block")
		check(best(texts[:first], texts[first:], func(int, int) bool { return true }), "-i", left, "--against", right)
	}
}

func TestJoinSkipEmpty(t *testing.T) {
	file := joinFile(t, []string{"", "a", " \t", "", "?!", "b", strings.Repeat(" ", 300)})
	args := []string{"join", "-i", file, "--max-distance=2", "--skip-empty", "--clean=punctuation"}
	sameJoin(t, "texts", joinPairs(t, e2e.OK(t, args...)), []oracle.JoinPair{{Left: 1, Right: 5, Distance: 1}})
	if rows := e2e.OK(t, append(args, "--deduplicate")...).Rows(t); len(rows) != 6 {
		t.Errorf("empty rows must survive: %v", rows)
	}
	lists := e2e.JSONL(t, e2e.Row{"id": 0, "text": []int{}}, e2e.Row{"id": 1, "text": []int{1}}, e2e.Row{"id": 2, "text": []int{2}})
	trees := joinFile(t, []string{" ", "[1]", "[2]"})
	for _, input := range [][]string{{lists}, {trees, "--as=json"}} {
		got := e2e.OK(t, append([]string{"join", "--max-distance=2", "--skip-empty", "--max-errors=0", "-i"}, input...)...)
		sameJoin(t, fmt.Sprint(input), joinPairs(t, got), []oracle.JoinPair{{Left: 1, Right: 2, Distance: 1}})
	}
}

// Each name is near the next, and the ends of the chain are far apart.
func TestJoinDeduplicatesAChain(t *testing.T) {
	file := e2e.JSONL(t, e2e.Row{"id": "a", "text": "aaaa"}, e2e.Row{"id": "b", "text": "aaab"}, e2e.Row{"id": "c", "text": "aabb"},
		e2e.Row{"id": "d", "text": "abbb"}, e2e.Row{"id": "e", "text": "aaab"}, e2e.Row{"id": "f", "text": nil})
	out := e2e.Folder(t)
	e2e.OK(t, "join", "-i", file, "--max-distance=1", "--deduplicate", "--keep=text", "--clusters", "-o", out).Expect(t, 0, "2 results")
	want := []e2e.Row{{"id": "a", "text": "aaaa"}, {"id": "c", "text": "aabb"}}
	if got := e2e.OK(t, "show", out).Rows(t); !reflect.DeepEqual(got, want) {
		t.Errorf("got %v", got)
	}
	var originals []any
	for _, row := range e2e.OK(t, "show", out, "--clusters").Rows(t) {
		originals = append(originals, row["duplicate_of"])
	}
	if !slices.Equal(originals, []any{nil, "a", nil, "c", "a"}) {
		t.Errorf("got %v", originals)
	}
	if rows := e2e.OK(t, "show", out, "--errors").Rows(t); len(rows) != 1 {
		t.Errorf("bad rows: %v", rows)
	}
}

func TestJoinSaysWhenTheTimeIsQuadratic(t *testing.T) {
	// The repeated id ends the job soon after the note.
	var csv strings.Builder
	csv.WriteString("id,text\n")
	for _, word := range randomWords(rand.New(rand.NewPCG(2, 2)), 40_000, 40) {
		csv.WriteString("x," + word + "\n")
	}
	file := e2e.File(t, "many.csv", csv.String())
	e2e.Run(t, "join", "-i", file, "--min-similarity=0.6").Expect(t, 1, "grows with the square", "799,980,000 pairs", "of one core", "a tighter bound")
	if r := e2e.Run(t, "join", "-i", file, "--max-distance=2"); strings.Contains(r.Stderr, "square") {
		t.Error(r.Stderr)
	}
}

package join

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/editbeam/editbeam/internal/near"
	"github.com/editbeam/editbeam/kernels/costs"
	"github.com/editbeam/editbeam/kernels/text"
)

// families makes texts of about that length, many of which are edits of an earlier one.
func families(r *rand.Rand, rows, length int, letters string) (texts []string) {
	symbols := []rune(letters)
	for len(texts) < rows {
		var s []rune
		edits := length/2 + r.IntN(length)
		if len(texts) > 0 && r.IntN(2) == 0 {
			s, edits = []rune(texts[r.IntN(len(texts))]), r.IntN(length/3)
		}
		for range edits {
			s = slices.Insert(s, r.IntN(len(s)+1), symbols[r.IntN(len(symbols))])
		}
		texts = append(texts, string(s))
	}
	return texts
}

// candidates joins texts, and returns the joiner to show which way it took.
func candidates(t *testing.T, texts []string, first int, o text.Options, brute near.Brute) (map[[2]int]bool, *near.Joiner) {
	filters, err := Filters(Text, o)
	if err != nil {
		t.Fatal(err)
	}
	images := make([][]uint32, len(texts))
	for i, s := range texts {
		images[i], _ = filters[0].Image(nil, Value{Text: s})
	}
	j, found := near.NewJoiner(near.NewPlan(filters[0], first > 0, near.Sample{Strings: images, Weight: 1}), filters[0]), map[[2]int]bool{}
	batch, _ := text.NewBatch(o)
	brute.Prepare = near.Preparer(batch.Prepare)
	brute.Symmetric, j.Brute = filters[0].Symmetric(), &brute
	err = j.JoinTexts(t.Context(), images, texts, first, func(x, y int) {
		if found[[2]int{x, y}] {
			t.Fatalf("%d and %d come twice", x, y)
		}
		found[[2]int{x, y}] = true
	})
	if err != nil {
		t.Fatal(err)
	}
	return found, j
}

func TestTheQuickerWayIsTaken(t *testing.T) {
	texts := families(rand.New(rand.NewPCG(1, 1)), 1500, 60, "abcdefghijklmnopqrst")
	for similarity, brute := range map[float64]bool{0.9: false, 0.55: true} {
		_, j := candidates(t, texts, 0, text.Options{MinSimilarity: &similarity}, near.Brute{})
		if (j.Taken.Brute > 0) != brute || brute && j.Checked > j.Compared/10 {
			t.Errorf("at %v: %+v, with %d pairs checked and %d compared", similarity, j.Taken, j.Checked, j.Compared)
		}
	}
}

func TestBruteKeepsTheBest(t *testing.T) {
	for seed := range 16 {
		r := rand.New(rand.NewPCG(uint64(seed), 2))
		texts, first := families(r, 150, 12, "abé語"), seed%2*60
		brute := near.Brute{Always: true, Best: 1 + r.IntN(3), BySimilarity: seed&2 > 0}
		o := text.Options{MinSimilarity: new(float64(seed/4%2) / 2), Costs: &costs.Table{Insert: 1 + float64(seed/8)/2, Delete: 1, Substitute: 1}}
		found, j := candidates(t, texts, first, o, brute)
		if j.Taken.Brute == 0 || *o.MinSimilarity == 0 && len(found) > len(texts)*len(texts)/4 {
			t.Fatalf("seed %d: %d candidates by %+v", seed, len(found), j.Taken)
		}
		scorer, _ := text.NewScorer(o)
		for x := range cmp.Or(first, len(texts)) {
			var partners []Pair
			for y := first; y < len(texts); y++ {
				if result, _ := scorer.Score(texts[x], texts[y]); result.Within && x != y {
					partners = append(partners, Pair{x, y, result})
				}
			}
			slices.SortStableFunc(partners, func(p, q Pair) int {
				if brute.BySimilarity {
					return cmp.Compare(q.Similarity, p.Similarity)
				}
				return cmp.Compare(p.Distance, q.Distance)
			})
			for _, p := range partners[:min(len(partners), brute.Best)] {
				if !found[[2]int{min(x, p.Right), max(x, p.Right)}] {
					t.Fatalf("seed %d: %+v is lost", seed, p)
				}
			}
		}
	}
}

// These cells have several chunks, and texts on both sides of what the lanes take.
func TestLargeCellsAgreeWithFiltering(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 3))
	texts := slices.Concat(families(r, 2600, 14, "abcdefghijklmnopqrstuvwxyzé"), families(r, 8, 1024, "ab"))
	for _, table := range []*costs.Table{nil, {Insert: 1, Delete: 2, Substitute: 2}} {
		o := text.Options{Costs: table, MinSimilarity: new(0.7)}
		want, err := joinTexts(t.Context(), texts, nil, o, nil)
		got, err2 := joinTexts(t.Context(), texts, nil, o, &near.Brute{Always: true})
		same := func(p, q Pair) bool { return p.Left == q.Left && p.Right == q.Right && p.Distance == q.Distance }
		if err != nil || err2 != nil || len(want) < 1000 || !slices.EqualFunc(got, want, same) {
			t.Errorf("%d pairs for %d: %v, %v", len(got), len(want), err, err2)
		}
	}
}

func TestLongTextsAtALooseBound(t *testing.T) {
	texts, o := families(rand.New(rand.NewPCG(5, 5)), 40, 2400, "abcdefghijklmnopqrst"), text.Options{MinSimilarity: new(0.8)}
	found, j := candidates(t, texts, 0, o, near.Brute{})
	scorer, _ := text.NewScorer(o)
	within := 0
	for y := range texts {
		for x := range y {
			if r, _ := scorer.Score(texts[x], texts[y]); r.Within {
				if within++; !found[[2]int{x, y}] {
					t.Errorf("%d and %d are lost", x, y)
				}
			}
		}
	}
	if within < 10 || j.Taken.Pieces < within || j.Taken.Count == 0 {
		t.Errorf("%d pairs by %+v", within, j.Taken)
	}
}

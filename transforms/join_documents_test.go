package transforms_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/testing/passert"

	"github.com/editbeam/editbeam/kernels"
	"github.com/editbeam/editbeam/kernels/costs"
	"github.com/editbeam/editbeam/kernels/text"
	"github.com/editbeam/editbeam/transforms"
)

func spellJoined(j transforms.Joined) string {
	return fmt.Sprintln(j.LeftID, j.RightID, j.Distance, j.Error)
}

// allPairs is JoinDocuments by scoring every pair. right is nil for a self-join.
func allPairs(settings transforms.Joining, left, right []transforms.Document) (rows []string) {
	scorer, selfJoin := must(text.NewScorer(settings.Scoring.Text)), right == nil
	if selfJoin {
		right = left
	}
	for _, a := range left {
		var found []transforms.Joined
		for _, b := range right {
			there, back := must(scorer.Score(a.Text, b.Text)), kernels.Result{}
			if selfJoin && settings.Best == 0 {
				back = must(scorer.Score(b.Text, a.Text))
			}
			backWins := back.Within && (back.Distance < there.Distance || back.Distance == there.Distance && b.ID < a.ID)
			if there.Within && !backWins && (!selfJoin || a.ID != b.ID) {
				found = append(found, transforms.Joined{LeftID: a.ID, RightID: b.ID, Distance: there.Distance})
			}
		}
		slices.SortStableFunc(found, func(p, q transforms.Joined) int { return int(1e6 * (p.Distance - q.Distance)) })
		for i, j := range found {
			if settings.Best == 0 || i < settings.Best {
				rows = append(rows, spellJoined(j))
			}
		}
	}
	return rows
}

func TestJoinDocumentsFindsWhatAllPairsFind(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	// Documents are edited copies of a few texts, of lengths that suit each route of the join.
	corpus := func(originals [][]byte) (documents []transforms.Document) {
		for i := range 40 {
			s := slices.Clone(originals[random.IntN(len(originals))])
			for range random.IntN(3) {
				at := random.IntN(len(s) + 1)
				s = slices.Replace(s, at, min(len(s), at+random.IntN(2)), []byte("0O")[random.IntN(3):]...)
			}
			documents = append(documents, transforms.Document{ID: fmt.Sprintf("%02d", i), Text: string(s)})
		}
		return documents
	}
	tables := []*costs.Table{nil, must(costs.Preset("ocr")), {Insert: 0.25, Delete: 3, Substitute: 1}, {Insert: 0, Delete: 1, Substitute: 1}}
	for trial := range 48 {
		var originals [][]byte
		for _, length := range []int{0, 3, 12, 12, 60, 400} {
			s := make([]byte, length)
			for i := range s {
				s[i] = "0Oab"[random.IntN(4)]
			}
			originals = append(originals, s)
		}
		settings, parts := transforms.Joining{Best: random.IntN(3)}, max(1, random.IntN(5))
		settings.Scoring.Text = text.Options{Costs: tables[trial%len(tables)], MaxDistance: new(float64(random.IntN(4)))}
		if trial%3 == 0 {
			settings.Scoring.Text.MaxDistance, settings.Scoring.Text.MinSimilarity = nil, new(0.8)
		}
		p, s := beam.NewPipelineWithRoot()
		left := corpus(originals)
		var right []transforms.Document
		var against []beam.PCollection
		if random.IntN(2) == 0 {
			right = corpus(originals)
			against = append(against, beam.CreateList(s, right))
		}
		want := allPairs(settings, left, right)
		if len(want) == 0 {
			t.Fatalf("trial %d has no pairs", trial)
		}
		passert.EqualsList(s, beam.ParDo(s, spellJoined, transforms.JoinDocumentsInParts(s, settings, parts, beam.CreateList(s, left), against...)), want)
		runDirect(t, p)
	}
}

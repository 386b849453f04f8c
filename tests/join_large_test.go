package tests

import (
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/editbeam/editbeam/internal/e2e"
	"github.com/editbeam/editbeam/internal/near"
	"github.com/editbeam/editbeam/kernels/join"
	"github.com/editbeam/editbeam/kernels/text"
	"github.com/editbeam/editbeam/tests/oracle"
)

// Only a job with more short values than fit a tile takes the route of segments. The
// library still takes tiles for these, and its own tests compare it with all pairs.
func TestJoinOfMoreThanATile(t *testing.T) {
	if testing.Short() {
		t.Skip("it joins 420,000 rows twice")
	}
	r := rand.New(rand.NewPCG(4, 4))
	texts := joinCorpus(r, 600)
	for len(texts) < 420_000 {
		texts = append(texts, strconv.FormatUint(r.Uint64()>>(32+r.IntN(6)), 36))
	}
	options := text.Options{MaxDistance: new(1.0)}
	filters, err := join.Filters(join.Text, options)
	sample := near.Sample{Strings: [][]uint32{{1, 2, 3, 4, 5, 6}}, Weight: float64(len(texts))}
	if err != nil || near.NewPlan(filters[0], false, sample).SegmentsTo < 6 {
		t.Fatal("these rows would not take the route of segments", err)
	}
	left, right := texts[:300], texts[300:]
	for name, c := range map[string]struct {
		left, right []string
		inputs      []string
	}{
		"self":    {texts, nil, []string{"-i", joinFile(t, texts)}},
		"against": {left, right, []string{"-i", joinFile(t, left), "--against", joinFile(t, right)}},
	} {
		pairs, err := join.Texts(t.Context(), c.left, c.right, options)
		if err != nil || len(pairs) < 500 {
			t.Fatalf("%s: %d pairs, %v", name, len(pairs), err)
		}
		var want []oracle.JoinPair
		for _, p := range pairs {
			want = append(want, oracle.JoinPair{Left: p.Left, Right: p.Right, Distance: p.Distance})
		}
		sameJoin(t, name, joinPairs(t, e2e.OK(t, append([]string{"join", "--max-distance=1"}, c.inputs...)...)), want)
	}
}

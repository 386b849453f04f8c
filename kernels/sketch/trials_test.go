package sketch

import (
	"errors"
	"flag"
	"fmt"
	"math"
	"reflect"
	"slices"
	"testing"

	"github.com/editbeam/editbeam/kernels"
	"github.com/editbeam/editbeam/kernels/text"
)

var (
	trials     = flag.Int("trials", 40, "how many pairs of each kind TestTrials compares")
	firstSeed  = flag.Uint64("first-seed", 0, "the seed of the first pair of TestTrials")
	trialEdits = flag.Int("max-edits", 8, "the MaxEdits of TestTrials")
	trialSize  = flag.Int("longest", 200_000, "the most symbols in a text of TestTrials")
)

// expected is what the texts themselves say to a query.
func expected(t testing.TB, left, right string, o Options, q Query) kernels.Result {
	options := text.Options{Unit: o.Unit, Normalize: o.Normalize, IgnoreCase: o.IgnoreCase, MaxDistance: new(float64(o.MaxEdits))}
	r, err := text.Distance(left, right, options)
	if err == nil && (r.Within || q.bounded()) {
		options.Costs, options.MaxDistance, options.MinSimilarity, options.Edits = q.Costs, q.MaxDistance, q.MinSimilarity, q.Edits
		r, err = text.Distance(left, right, options)
	}
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// agrees ignores the kernel's size, and a similarity that is not known.
func agrees(got, want kernels.Result) bool {
	if got.KernelSize = want.KernelSize; math.IsNaN(got.Similarity) {
		got.Similarity = want.Similarity
	}
	return reflect.DeepEqual(got, want)
}

func mustSketch(t testing.TB, s string, o Options) []byte {
	t.Helper()
	sketch, err := Of(s, o)
	if err != nil {
		t.Fatal(err)
	}
	return sketch
}

// outcome counts pairs, and the undecided among them.
type outcome struct{ pairs, undecided int }

func (o outcome) String() string { return fmt.Sprintf("%d of %d", o.undecided, o.pairs) }

// TestTrials compares texts that are too long to be their own sketches, under
// unit costs and under costs from 1 to 4. It logs the rows of the table in
// docs/benchmarks/sketches.md.
func TestTrials(t *testing.T) {
	type source func(g *generator, n int) []rune
	excerpts := func(all []rune) source {
		return func(g *generator, n int) []rune {
			n = min(n, len(all))
			s := all[g.IntN(len(all)-n+1):][:n]
			g.letters = s
			return s
		}
	}
	for _, kind := range []struct {
		name string
		make source
		load func(t *testing.T) source
	}{
		{name: "random", make: (*generator).random},
		{name: "periodic", make: (*generator).periodic},
		{name: "nearly-periodic", make: (*generator).nearlyPeriodic},
		{name: "repeated-blocks", make: (*generator).blocks},
		{name: "fibonacci-thue-morse", make: (*generator).morphic},
		{name: "genome", load: func(t *testing.T) source { return excerpts([]rune(readGenome(t))) }},
		{name: "revisions-text", load: func(t *testing.T) source {
			var all []rune
			for _, r := range readRevisions(t) {
				all = append(all, []rune(r.Left)...)
			}
			return excerpts(all)
		}},
	} {
		t.Run(kind.name, func(t *testing.T) {
			if kind.load != nil {
				kind.make = kind.load(t)
			}
			var unit, weighted, beyond outcome
			for seed := *firstSeed; seed < *firstSeed+uint64(*trials); seed++ {
				g, o := newGenerator(seed), Options{MaxEdits: *trialEdits, Seed: seed}
				shortest := newShape(settings{Options: o}).wholeBytes + 40*o.MaxEdits + 2
				x, y := g.pair(kind.make(g, g.between(shortest, max(*trialSize, 2*shortest))), o.MaxEdits)
				left, right := string(x), string(y)
				a, b := mustSketch(t, left, o), mustSketch(t, right, o)
				for _, q := range []Query{{Edits: true}, {Edits: true, Costs: g.mildTable()}} {
					want, count := expected(t, left, right, o, q), &unit
					if !want.Within {
						count = &beyond
					} else if q.Costs != nil {
						count = &weighted
					}
					count.pairs++
					switch got, err := Compare(a, b, q); {
					case errors.Is(err, ErrUndecided):
						if count.undecided++; testing.Verbose() && *trials < 1000 {
							t.Logf("seed %d, within %v, weighted %v: %v", seed, want.Within, q.Costs != nil, err)
						}
					case err != nil || !agrees(got, want):
						t.Fatalf("seed %d, costs %+v:\n got %+v, %v\nwant %+v", seed, q.Costs, got, err, want)
					}
					if !want.Within {
						break
					}
				}
			}
			t.Logf("| %s | %v | %v | %v |", kind.name, unit, weighted, beyond)
			if slices.ContainsFunc([]outcome{unit, weighted}, func(o outcome) bool { return o.undecided > (o.pairs+99)/100 }) {
				t.Errorf("more than 1%% of the pairs within the bound are undecided")
			}
		})
	}
}

func TestRealRevisions(t *testing.T) {
	o, digests := Options{MaxEdits: 8}, 0
	for _, r := range readRevisions(t) {
		c := NewComparer(Query{Edits: true})
		got, err := c.Compare(mustSketch(t, r.Left, o), mustSketch(t, r.Right, o))
		if want := expected(t, r.Left, r.Right, o, c.query); err != nil || !agrees(got, want) {
			t.Errorf("%s:\n got %+v, %v\nwant %+v", r.ID, got, err, want)
		}
		digests += 1 - c.judge.taken.whole
	}
	if digests < 50 {
		t.Errorf("only %d pairs were compared by their digests", digests)
	}
}

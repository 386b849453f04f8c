package sketch

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/editbeam/editbeam/kernels"
	"github.com/editbeam/editbeam/kernels/costs"
	"github.com/editbeam/editbeam/kernels/internal/check"
	"github.com/editbeam/editbeam/kernels/internal/weights"
	"github.com/editbeam/editbeam/tests/oracle"
)

// tinyShape makes short texts go through everything, with leaves that give too
// little context and tables that overflow. No answer may be wrong even so.
func tinyShape(g *generator) *shape {
	sh := newShape(settings{Options: Options{MaxEdits: g.IntN(7), Seed: g.Uint64()}})
	sh.radius, sh.leafCells, sh.nodeCells = pick(g, 4, 4, 8), pick(g, 10, 20, 99, 99, 99), pick(g, 4, 40, 40, 40)
	return sh
}

func digestOf(t testing.TB, sh *shape, s string) *digest {
	whole := stream{split: sh.split, digester: newDigester(sh, false)}
	if err := whole.write([]byte(s)); err != nil {
		t.Fatal(err)
	}
	d, err := whole.finish()
	if err != nil {
		t.Fatal(err)
	}
	return d
}

// hideShared forgets listed leaves that both texts have, even those next to an
// edit, which leaves the proofs as little as they can get.
func hideShared(g *generator, left, right *digest) {
	if left.size == 0 || right.size == 0 || left.levels[0].table != nil || right.levels[0].table != nil {
		return
	}
	a, b := left.levels[0], right.levels[0]
	hidden := map[uint64]bool{}
	for _, e := range a.list {
		_, shared := b.index[a.id(e.item)]
		hidden[a.id(e.item)] = shared && g.IntN(8) > 0
	}
	for _, leaves := range []*bag{a, b} {
		leaves.list = slices.DeleteFunc(leaves.list, func(e entry) bool { return hidden[a.id(e.item)] })
	}
}

// bound pays for a few of the table's default edits, or of edits that cost 1.
func (g *generator) bound(t *costs.Table) *float64 {
	t = cmp.Or(t, costs.Unit())
	unit := pick(g, 1, t.Insert, t.Delete, t.Substitute)
	if math.IsInf(unit, 1) {
		unit = 1
	}
	return new(math.Round(unit*float64(g.IntN(30))/2*1e6) / 1e6)
}

func TestAgainstOracle(t *testing.T) {
	var taken paths
	undecided, count := 0, 50**trials
	for seed := range uint64(count) {
		g := newGenerator(seed)
		sh := tinyShape(g)
		var s []rune
		short := func(n int) []rune { return slices.Repeat(g.random(1+g.IntN(3)), n)[:n] }
		for range g.IntN(7) {
			s = append(s, pick(g, g.random, short, short, g.periodic, g.blocks, g.morphic)(g.between(2, 120))...)
		}
		x, y := g.pair(s, sh.MaxEdits)
		q := Query{Edits: true}
		if g.IntN(4) > 0 {
			q.Costs = g.hostileTable()
		}
		if g.IntN(4) == 0 {
			a, b := g.hostile().Pair(200, q.Costs)
			x, y = []rune(strings.Join(a, "")), []rune(strings.Join(b, ""))
		}
		if g.IntN(2) == 0 {
			q.MaxDistance = g.bound(q.Costs)
		}
		j, err := newJudge(sh, q)
		if err != nil {
			t.Fatal(err)
		}
		j.taken = taken
		left, right := digestOf(t, sh, string(x)), digestOf(t, sh, string(y))
		if g.IntN(3) > 0 {
			hideShared(g, left, right)
		}
		got, err := j.compareDigests(left, right)
		if taken = j.taken; errors.Is(err, ErrUndecided) {
			undecided++
			continue
		} else if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		if err := checkByOracle(string(x), string(y), sh.MaxEdits, q, got); err != nil {
			t.Fatalf("seed %d: %q to %q under %+v gave %+v: %v", seed, string(x), string(y), q.Costs, got, err)
		}
	}
	t.Logf("%+v, and %d undecided of %d", taken, undecided, count)
	if least := min(taken.lengths, taken.profile, taken.hopeful, taken.windows, taken.least, taken.floor, taken.skips, undecided); least < count/500 {
		t.Errorf("a path was hardly taken: %+v, and %d undecided", taken, undecided)
	}
}

// Short, nearly constant texts with leaves of any length are where a detour
// through unknown text is most often cheaper than the guide.
func TestAnyCutsAgainstOracle(t *testing.T) {
	var taken paths
	count := 75 * *trials
	for seed := range uint64(count) {
		g := newGenerator(seed)
		g.letters = []rune(pick(g, "aaab", "aaaaaaab", "aabc"))
		var x, y [][]rune
		for part := range 2 + g.IntN(7) {
			leaf := pick(g, g.random, g.periodic)(1 + g.IntN(6))
			x, y = append(x, leaf), append(y, mutate(g, leaf, part%2*g.IntN(3), g.random))
		}
		sh := newShape(settings{Options: Options{MaxEdits: 8}})
		digest := func(leaves [][]rune) *digest {
			d := newDigester(sh, true)
			for _, leaf := range leaves {
				var codes []uint64
				for _, r := range leaf {
					codes = append(codes, uint64(r))
				}
				d.cutter.leaf.end(codes)
				d.census.add(codes)
				d.profiler.size += len(codes)
			}
			return d.finish()
		}
		left, right := digest(x), digest(y)
		hideShared(g, left, right)
		q := Query{Edits: true, Costs: g.hostileTable()}
		q.MaxDistance = g.bound(q.Costs)
		j, err := newJudge(sh, q)
		if err != nil {
			t.Fatal(err)
		}
		j.taken = taken
		got, err := j.compareDigests(left, right)
		if taken = j.taken; err == nil {
			err = checkByOracle(string(slices.Concat(x...)), string(slices.Concat(y...)), sh.MaxEdits, q, got)
		}
		if err != nil && !errors.Is(err, ErrUndecided) {
			t.Fatalf("seed %d: %q to %q under %+v gave %+v: %v", seed, x, y, q.Costs, got, err)
		}
	}
	if min(taken.windows, taken.least, taken.floor) < count/100 {
		t.Errorf("a path was hardly taken: %+v", taken)
	}
}

func TestADistancePastTheLimitIsNotBeyond(t *testing.T) {
	g, sh := newGenerator(1), newShape(settings{Options: Options{MaxEdits: 20}})
	x := string(g.random(300))
	dear := &costs.Table{Insert: 1e9, Delete: 1e9, Substitute: 1e9}
	for _, q := range []Query{{Costs: dear, MinSimilarity: new(0.5)}, {Costs: dear, MaxDistance: new(2e10)}} {
		j, err := newJudge(sh, q)
		if err != nil {
			t.Fatal(err)
		}
		if got, err := j.compareDigests(digestOf(t, sh, x), digestOf(t, sh, x+"twelve edits")); !errors.Is(err, ErrUndecided) {
			t.Errorf("got %+v, %v", got, err)
		}
	}
}

func TestAContradictionIsAnError(t *testing.T) {
	sh := newShape(settings{Options: Options{MaxEdits: 4}})
	j, err := newJudge(sh, Query{Costs: &costs.Table{Insert: 2, Delete: 2, Substitute: 3}})
	if err != nil {
		t.Fatal(err)
	}
	j.prices.strings = &weights.Strings{Del: []int64{1}, Ins: []int64{1}} // the guide now costs less than any alignment
	if got, err := j.compareDigests(digestOf(t, sh, "one"), digestOf(t, sh, "ore")); !errors.Is(err, check.ErrFailed) {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestUnknownTextMakesNoWindowLonely(t *testing.T) {
	known := &node{size: 2, full: true, segments: []segment{{[]uint64{'a', 'b'}, 2}}}
	s := rope{&node{size: 5, children: []link{{known, 1}, {&node{size: 3, blank: true}, 1}}}, 1}
	l := ledger{pair: newPair(s, s, new(maxSteps)), hi: 1}
	if a, b := l.lonely(0, 2, 0), l.lonely(1, 1, 0); a != 1 || b != 2 {
		t.Errorf("the windows from a and b have %d and %d symbols; want 1, and more than are known", a, b)
	}
}

func checkByOracle(left, right string, maxEdits int, q Query, got kernels.Result) error {
	x, y := oracle.CodePoints(left), oracle.CodePoints(right)
	prices := oracle.NewStringCosts(q.Costs, oracle.CodePoints)
	distance := prices.Distance(x, y)
	within := !math.IsInf(distance, 1)
	if q.MaxDistance != nil {
		within = distance <= *q.MaxDistance
	} else if oracle.NewStringCosts(nil, nil).Distance(x, y) > float64(maxEdits) {
		within = false
	}
	switch {
	case got.Within != within || got.LeftSize != len(x) || got.RightSize != len(y):
		return errors.New("wrong status or sizes")
	case !within:
		return nil
	case got.Distance != distance:
		return errors.New("wrong distance")
	case distance > 0 && math.Abs(got.Similarity-max(0, 1-distance/prices.Scale(x, y))) > 1e-9:
		return errors.New("wrong similarity")
	}
	total, err := prices.Replay(x, y, got.Edits, oracle.CodePoints)
	if err == nil && total != distance {
		err = errors.New("the edits do not add up")
	}
	return err
}

// The profiles' bound is tight for edits that are far apart, and for a shift
// that crosses every checkpoint.
func TestProfileNeverRefutesNearTexts(t *testing.T) {
	for seed := range uint64(10 * *trials) {
		g := newGenerator(seed)
		sh := tinyShape(g)
		sh.gramBits = pick(g, 8, 14)
		k, x := sh.MaxEdits, g.random(g.between(1, 20_000))
		y := mutate(g, x, k, g.random)
		if g.IntN(2) == 0 {
			y = append(g.random(k), x...)
		}
		if left, right := digestOf(t, sh, string(x)), digestOf(t, sh, string(y)); left.profile.refutes(&right.profile, k) {
			t.Fatalf("seed %d: texts within %d edits were refuted", seed, k)
		}
	}
}

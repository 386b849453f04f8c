package rules

import (
	"encoding/json"
	"errors"
	"flag"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/editbeam/editbeam/kernels"
	"github.com/editbeam/editbeam/kernels/costs"
	"github.com/editbeam/editbeam/kernels/internal/hostile"
	"github.com/editbeam/editbeam/kernels/internal/micro"
	"github.com/editbeam/editbeam/kernels/text"
	"github.com/editbeam/editbeam/tests/oracle"
)

var never = math.Inf(1)

// generator draws tables that a cascade takes, and texts for them.
type generator struct{ *hostile.Generator }

func pick[T any](g generator, from ...T) T { return hostile.Pick(g.Generator, from...) }

// over returns a generator with another alphabet.
func (g generator) over(letters string) generator {
	return generator{&hostile.Generator{Rand: g.Rand, Letters: oracle.CodePoints(letters)}}
}

func (g generator) word(letters string, n int) string {
	return strings.Join(g.over(letters).Random(n), "")
}

// table cuts a hostile table down to consolidations and fragmentations of up to
// longest symbols.
func (g generator) table(letters string, longest int) *costs.Table {
	t := g.over(letters).Table(true)
	drawn, seen := t.Rules, map[string]bool{}
	t.Transpose, t.Rules = nil, nil
	cut := func(side []string, n int) []string {
		all := oracle.CodePoints(strings.Join(side, ""))
		return all[:min(n, len(all))]
	}
	for _, r := range drawn {
		switch r.From, r.To = cut(r.From, longest), cut(r.To, longest); {
		case len(r.From) > len(r.To):
			r.To = cut(r.To, 1)
		default:
			r.From = cut(r.From, 1)
		}
		if !slices.Equal(r.From, r.To) && !seen[r.String()] {
			t.Rules, seen[r.String()] = append(t.Rules, r), true
		}
	}
	return t
}

// shrinkable draws a table without free edits, under which stage one can cut,
// and returns the cost of its cheapest edit.
func (g generator) shrinkable(letters string) (t *costs.Table, cheapest float64) {
	for cheapest == 0 || cheapest == never {
		t = g.table(letters, pick(g, 3, 3, 9))
		cheapest = min(t.Insert, t.Delete, t.Substitute)
		for _, r := range t.Rules {
			cheapest = min(cheapest, r.Cost)
		}
	}
	return t, cheapest
}

// repriced gives a table other numbers, for a semiring that does not add costs.
func (g generator) repriced(t *costs.Table, prices ...float64) *costs.Table {
	t.Insert, t.Delete, t.Substitute = pick(g, prices...), pick(g, prices...), pick(g, prices...)
	for i := range t.Rules {
		t.Rules[i].Cost = min(pick(g, prices...), pick(g, prices...))
	}
	return t
}

// mutate applies rules of t and single edits to one short stretch after another,
// so that they are close enough together to cascade.
func (g generator) mutate(t *costs.Table, s, letters string, edits int) string {
	all := oracle.CodePoints(s)
	for edits > 0 {
		from, n := g.IntN(len(all)+1), 1+g.IntN(edits)
		to := min(len(all), from+6)
		changed := g.over(letters).Mutate(all[from:to], n, t)
		all, edits = slices.Replace(all, from, to, changed[:min(len(changed), to-from+2*n)]...), edits-n
	}
	return strings.Join(all, "")
}

func describe(t *costs.Table) string {
	data, _ := json.Marshal(t)
	return string(data)
}

// pastLimit reports whether err refuses a distance for its size. The tests take
// such a pair for one without a distance, and [reported] does so for the oracles.
func pastLimit(o Options, err error) bool {
	return errors.Is(err, text.ErrLimit) && strings.Contains(err.Error(), "the distance is more") && o.Text.MaxDistance == nil
}

func reported(distance float64) float64 {
	if distance > float64(1<<53)/1e6 {
		return never
	}
	return distance
}

func mustScore(t *testing.T, x, y string, o Options) kernels.Result {
	t.Helper()
	r, err := Distance(x, y, o)
	if err != nil && !pastLimit(o, err) {
		t.Fatalf("%q to %q under %s: %v", x, y, describe(o.Text.Costs), err)
	}
	return r
}

func distanceOf(r kernels.Result) float64 {
	if !r.Within {
		return never
	}
	return r.Distance
}

// checked returns the cascade distance, having replayed its script and tried
// the bounds on each side of it.
func checked(t *testing.T, table *costs.Table, x, y string) float64 {
	t.Helper()
	r := mustScore(t, x, y, Options{Text: text.Options{Costs: table, Edits: true}})
	if !r.Within {
		return never
	}
	if sum, err := oracle.NewStringCosts(table, oracle.CodePoints).ReplayCascade(x, y, r.Edits); err != nil || sum != r.Distance {
		t.Fatalf("%q to %q under %s: distance %v, edits %+v add up to %v: %v", x, y, describe(table), r.Distance, r.Edits, sum, err)
	}
	for bound, want := range map[float64]float64{r.Distance: r.Distance, micro.Float(micro.Round(r.Distance) - 1): never} {
		if bound < 0 || bound >= 1<<33 { // from there a float64 may stand for two millionths
			continue
		}
		if got := distanceOf(mustScore(t, x, y, Options{Text: text.Options{Costs: table, MaxDistance: &bound}})); got != want {
			t.Fatalf("%q to %q under %s within %v: got %v, want %v", x, y, describe(table), bound, got, want)
		}
	}
	return r.Distance
}

var effort = flag.Int("effort", 1, "multiplies the number of random trials")

func trials(n int) int {
	n *= *effort
	if testing.Short() {
		return n / 10
	}
	return n
}

// eventually gives a search through all strings more room until it agrees.
func eventually(x, y string, agrees func(longest int) bool) bool {
	return slices.ContainsFunc([]int{1, 3, 5}, func(room int) bool { return agrees(max(len(x), len(y)) + room) })
}

func TestAgreesWithAllSequences(t *testing.T) {
	g := generator{hostile.New(1)}
	cheaper := 0
	for range trials(2500) {
		table := g.table("ab", 3)
		letters := pick(g, "ab", "ab", "abx")
		x, y := g.word(letters, g.IntN(5)), g.word(letters, g.IntN(5))
		plain, got, want := oracle.NewStringCosts(table, oracle.CodePoints), checked(t, table, x, y), 0.0
		if !eventually(x, y, func(longest int) bool { want = reported(plain.Cascade(x, y, "abx", longest)); return want <= got }) || got != want {
			t.Fatalf("%q to %q under %s: got %v, want %v", x, y, describe(table), got, want)
		}
		once := distanceOf(mustScore(t, x, y, Options{Text: text.Options{Costs: table}, Mode: Once}))
		if want := reported(plain.Distance(oracle.CodePoints(x), oracle.CodePoints(y))); once != want {
			t.Fatalf("%q to %q once under %s: got %v, want %v", x, y, describe(table), once, want)
		}
		if got < once {
			cheaper++
		}
	}
	if cheaper < trials(2500)/10 {
		t.Errorf("a cascade was cheaper than an alignment only %d times", cheaper)
	}
}

func TestAgreesWithEquations(t *testing.T) {
	g := generator{hostile.New(2)}
	for range trials(500) {
		table := g.table(pick(g, "ab", "abc"), pick(g, 3, 3, 5, 9))
		x := g.word(pick(g, "ab", "abc", "abcxy"), g.IntN(12))
		y := g.mutate(table, x, "abcxy", g.IntN(8))
		if g.IntN(3) == 0 {
			y = g.word("abcx", g.IntN(4))
		}
		if g.IntN(2) == 0 {
			x, y = y, x
		}
		if got, want := checked(t, table, x, y), reported(oracle.NewStringCosts(table, oracle.CodePoints).CascadeEquations(x, y, "abcxy")); got != want {
			t.Fatalf("%q to %q under %s: got %v, want %v", x, y, describe(table), got, want)
		}
	}
}

func TestKernelKeepsTheDistance(t *testing.T) {
	g := generator{hostile.New(3)}
	shrunk := 0
	for range trials(1500) {
		table, cheapest := g.shrinkable("abc")
		x := strings.Join(g.over(pick(g, "ab", "abc", "abcxy")).Text(20+g.IntN(150)), "")
		y := g.mutate(table, x, "abcxy", 1+g.IntN(6))
		o := text.Options{Costs: table, MaxDistance: new(min(cheapest*pick(g, 2.0, 4, 8, 16), 9e9)), Edits: true}
		got := mustScore(t, x, y, Options{Text: o})
		o.NoKernel = true
		want := mustScore(t, x, y, Options{Text: o})
		if distanceOf(got) != distanceOf(want) || got.Similarity != want.Similarity {
			t.Fatalf("%q to %q under %s within %v: got %v, want %v", x, y, describe(table), *o.MaxDistance, distanceOf(got), distanceOf(want))
		}
		if !got.Within {
			continue
		}
		if d := checked(t, table, x, y); d != got.Distance {
			t.Fatalf("%q to %q under %s: %v without a bound, %v with one", x, y, describe(table), d, got.Distance)
		}
		if got.Distance > 0 && got.KernelSize < want.KernelSize {
			shrunk++
		}
	}
	if shrunk < trials(1500)/5 {
		t.Errorf("only %d pairs were shrunk", shrunk)
	}
}

func TestPeriodsCanBeSkipped(t *testing.T) {
	g := generator{hostile.New(7)}
	skipped := 0
	for range trials(600) {
		table, cheapest := g.shrinkable("ab")
		x := g.word("abx", g.IntN(4)) + strings.Repeat(g.word("ab", 1+g.IntN(3)), 50+g.IntN(150)) + g.word("abx", g.IntN(4))
		y := g.mutate(table, x, "abx", 1+g.IntN(3))
		o := text.Options{Costs: table, MaxDistance: new(cheapest * pick(g, 2.0, 3, 6))}
		s, err := NewScorer(Options{Text: o})
		if err != nil {
			t.Fatal(err)
		}
		got, err := s.Score(x, y)
		o.NoKernel = true
		if want := mustScore(t, x, y, Options{Text: o}); err != nil || distanceOf(got) != distanceOf(want) {
			t.Fatalf("%q to %q under %s within %v: got %v, %v; want %v", x, y, describe(table), *o.MaxDistance, distanceOf(got), err, distanceOf(want))
		}
		skipped += min(1, s.tried[0].(*cascader).texts.cutter.Taken.Periodic)
	}
	if skipped < trials(600)/5 {
		t.Errorf("only %d pairs had periods skipped", skipped)
	}
}

// A result must not depend on the rows before it, though their automata are kept.
func TestAutomataAreReused(t *testing.T) {
	g := generator{hostile.New(4)}
	for range trials(100) {
		o := Options{Text: text.Options{Costs: g.table("abc", 3), Edits: true}}
		s, err := NewScorer(o)
		if err != nil {
			t.Fatal(err)
		}
		lefts := []string{g.word("abcx", 12), g.word("abcy", 9), g.word("ab", 5)}
		for range 30 {
			x := pick(g, lefts...)
			y := g.mutate(o.Text.Costs, x, "abcx", g.IntN(9))
			if got, err := s.Score(x, y); err != nil && !pastLimit(o, err) || !reflect.DeepEqual(got, mustScore(t, x, y, o)) {
				t.Fatalf("%q to %q under %s: a used scorer gave %+v, %v", x, y, describe(o.Text.Costs), got, err)
			}
		}
		if taken := s.tried[0].(*cascader).texts.solver.Taken; taken.ReusedLeft == 0 {
			t.Errorf("no automaton was reused under %s: %+v", describe(o.Text.Costs), taken)
		}
	}
}

func TestViterbiAgreesWithAllSequences(t *testing.T) {
	g := generator{hostile.New(5)}
	for range trials(600) {
		table := g.repriced(g.table("ab", 3), pick(g, []float64{0.1, 0.25, 0.5, 0.9}, []float64{0, 0.001, 0.3, 1, never})...)
		x, y := g.word("abx", g.IntN(4)), g.word("ab", g.IntN(5))
		o := Options{Text: text.Options{Costs: table, Edits: true}, Semiring: Viterbi}
		got, plain, want := mustScore(t, x, y, o), oracle.NewStringCosts(table, oracle.CodePoints), 0.0
		if !eventually(x, y, func(longest int) bool {
			want = plain.CascadeProbability(x, y, "abx", longest)
			return want >= got.Distance*(1-1e-12)
		}) || want > got.Distance*(1+1e-12) || got.Within != (want > 0) {
			t.Fatalf("%q to %q under %s: got %+v, want %v", x, y, describe(table), got, want)
		}
		if !got.Within {
			continue
		}
		if _, err := plain.ReplayCascade(x, y, got.Edits); err != nil {
			t.Fatalf("%q to %q under %s: %v", x, y, describe(table), err)
		}
		for _, least := range []float64{got.Distance, min(1, math.Nextafter(got.Distance, 2))} {
			if o.Text.MinSimilarity = &least; mustScore(t, x, y, o).Within != (least == got.Distance) {
				t.Fatalf("%q to %q under %s: probability %v is on the wrong side of %v", x, y, describe(table), got.Distance, least)
			}
		}
	}
}

func TestBooleanIsReachability(t *testing.T) {
	g := generator{hostile.New(6)}
	count := map[bool]int{}
	for range trials(600) {
		table := g.repriced(g.table("ab", 3), 0, 3, never, never, never)
		x := g.word("abx", g.IntN(9))
		y := g.mutate(table, x, "ab", g.IntN(5))
		plain := oracle.NewStringCosts(table, oracle.CodePoints)
		for mode, want := range map[Mode]float64{Cascade: plain.CascadeEquations(x, y, "abx"), Once: plain.Distance(oracle.CodePoints(x), oracle.CodePoints(y))} {
			got := mustScore(t, x, y, Options{Text: text.Options{Costs: table}, Mode: mode, Semiring: Boolean})
			if count[got.Within]++; got.Within != (want < never) || got.Distance != 0 {
				t.Fatalf("%q to %q, %s under %s: got %+v, want %v", x, y, mode, describe(table), got, want < never)
			}
		}
	}
	if min(count[true], count[false]) < trials(600)/5 {
		t.Errorf("the answers were lopsided: %v", count)
	}
}

package rules

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/editbeam/editbeam/kernels"
	"github.com/editbeam/editbeam/kernels/costs"
	"github.com/editbeam/editbeam/kernels/text"
	"github.com/editbeam/editbeam/tests/oracle"
)

var (
	never = math.Inf(1)
	// Tables draw their costs from one of these.
	palettes = [][]float64{{1}, {0.5, 1, 1.5, 2, 7}, {0.1, 0.3, 1, 4, never}, {0, 0.5, 1, 3, never}, {1, 2, never, never}}
)

func pick[T any](r *rand.Rand, from []T) T { return from[r.IntN(len(from))] }

func word(r *rand.Rand, letters string, n int) string {
	var b strings.Builder
	for range n {
		b.WriteByte(letters[r.IntN(len(letters))])
	}
	return b.String()
}

// randomTable has consolidations, fragmentations, both or neither.
func randomTable(r *rand.Rand, letters string, palette []float64) *costs.Table {
	t := &costs.Table{Insert: pick(r, palette), Delete: pick(r, palette), Substitute: pick(r, palette), Symmetric: r.IntN(5) == 0}
	kinds, seen := r.IntN(4), map[[2]string]bool{}
	for range r.IntN(8) {
		from, to := word(r, letters, r.IntN(4)), word(r, letters, min(1, r.IntN(6)))
		if kinds == 1 || kinds > 1 && r.IntN(2) == 0 {
			from, to = to, from
		}
		if from != to && !seen[[2]string{from, to}] {
			seen[[2]string{from, to}] = true
			t.Rules = append(t.Rules, costs.Rule{From: oracle.CodePoints(from), To: oracle.CodePoints(to), Cost: min(pick(r, palette), pick(r, palette))})
		}
	}
	return t
}

// mutate applies rules of t and single edits, close enough together to cascade.
func mutate(r *rand.Rand, t *costs.Table, s, letters string, edits int) string {
	at := r.IntN(len(s) + 1)
	for range edits {
		if r.IntN(3) == 0 {
			at = r.IntN(len(s) + 1)
		}
		at = max(0, min(len(s), at-r.IntN(3)))
		from, to := s[at:min(len(s), at+r.IntN(2))], word(r, letters, r.IntN(2))
		if len(t.Rules) > 0 && r.IntN(3) > 0 {
			rule := pick(r, t.Rules)
			from, to = strings.Join(rule.From, ""), strings.Join(rule.To, "")
		}
		s = s[:at] + strings.Replace(s[at:], from, to, 1)
	}
	return s
}

func describe(t *costs.Table) string {
	data, _ := json.Marshal(t)
	return string(data)
}

func mustScore(t *testing.T, x, y string, o Options) kernels.Result {
	t.Helper()
	r, err := Distance(x, y, o)
	if err != nil {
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
	for bound, want := range map[float64]float64{r.Distance: r.Distance, r.Distance - 1e-6: never} {
		if bound < 0 {
			continue
		}
		if got := distanceOf(mustScore(t, x, y, Options{Text: text.Options{Costs: table, MaxDistance: &bound}})); got != want {
			t.Fatalf("%q to %q under %s within %v: got %v, want %v", x, y, describe(table), bound, got, want)
		}
	}
	return r.Distance
}

func trials(n int) int {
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
	r := rand.New(rand.NewPCG(1, 7))
	cheaper := 0
	for range trials(2500) {
		table := randomTable(r, "ab", pick(r, palettes))
		letters := pick(r, []string{"ab", "ab", "abx"})
		x, y := word(r, letters, r.IntN(5)), word(r, letters, r.IntN(5))
		plain, got, want := oracle.NewStringCosts(table, oracle.CodePoints), checked(t, table, x, y), 0.0
		if !eventually(x, y, func(longest int) bool { want = plain.Cascade(x, y, "abx", longest); return want <= got }) || got != want {
			t.Fatalf("%q to %q under %s: got %v, want %v", x, y, describe(table), got, want)
		}
		once := distanceOf(mustScore(t, x, y, Options{Text: text.Options{Costs: table}, Mode: Once}))
		if want := plain.Distance(oracle.CodePoints(x), oracle.CodePoints(y)); once != want {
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
	r := rand.New(rand.NewPCG(2, 7))
	for range trials(500) {
		table := randomTable(r, pick(r, []string{"ab", "abc"}), pick(r, palettes))
		x := word(r, pick(r, []string{"ab", "abc", "abcxy"}), r.IntN(12))
		y := mutate(r, table, x, "abcxy", r.IntN(8))
		if r.IntN(3) == 0 {
			y = word(r, "abcx", r.IntN(4))
		}
		if r.IntN(2) == 0 {
			x, y = y, x
		}
		if got, want := checked(t, table, x, y), oracle.NewStringCosts(table, oracle.CodePoints).CascadeEquations(x, y, "abcxy"); got != want {
			t.Fatalf("%q to %q under %s: got %v, want %v", x, y, describe(table), got, want)
		}
	}
}

func TestKernelKeepsTheDistance(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 7))
	shrunk := 0
	for range trials(1500) {
		table := randomTable(r, "abc", pick(r, palettes[:3]))
		var x string
		for n := 20 + r.IntN(150); len(x) < n; {
			x += strings.Repeat(word(r, pick(r, []string{"ab", "abc", "abcxy"}), 1+r.IntN(6)), pick(r, []int{1, 1, 1, 2, 8}))
		}
		y := mutate(r, table, x, "abcxy", 1+r.IntN(6))
		o := text.Options{Costs: table, MaxDistance: new(pick(r, []float64{1, 2, 4, 8})), Edits: true}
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
	r := rand.New(rand.NewPCG(7, 7))
	skipped := 0
	for range trials(600) {
		table := randomTable(r, "ab", pick(r, palettes[:2]))
		x := word(r, "abx", r.IntN(4)) + strings.Repeat(word(r, "ab", 1+r.IntN(3)), 50+r.IntN(150)) + word(r, "abx", r.IntN(4))
		y := mutate(r, table, x, "abx", 1+r.IntN(3))
		o := text.Options{Costs: table, MaxDistance: new(pick(r, []float64{1, 2, 3}))}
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
	r := rand.New(rand.NewPCG(4, 7))
	for range trials(100) {
		o := Options{Text: text.Options{Costs: randomTable(r, "abc", pick(r, palettes)), Edits: true}}
		s, err := NewScorer(o)
		if err != nil {
			t.Fatal(err)
		}
		lefts := []string{word(r, "abcx", 12), word(r, "abcy", 9), word(r, "ab", 5)}
		for range 30 {
			x := pick(r, lefts)
			y := mutate(r, o.Text.Costs, x, "abcx", r.IntN(9))
			if got, err := s.Score(x, y); err != nil || !reflect.DeepEqual(got, mustScore(t, x, y, o)) {
				t.Fatalf("%q to %q under %s: a used scorer gave %+v, %v", x, y, describe(o.Text.Costs), got, err)
			}
		}
		if taken := s.tried[0].(*cascader).texts.solver.Taken; taken.ReusedLeft == 0 {
			t.Errorf("no automaton was reused under %s: %+v", describe(o.Text.Costs), taken)
		}
	}
}

func TestViterbiAgreesWithAllSequences(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 7))
	for range trials(600) {
		table := randomTable(r, "ab", pick(r, [][]float64{{0.1, 0.25, 0.5, 0.9}, {0, 0.001, 0.3, 1, never}}))
		x, y := word(r, "abx", r.IntN(4)), word(r, "ab", r.IntN(5))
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
	r := rand.New(rand.NewPCG(6, 7))
	count := map[bool]int{}
	for range trials(600) {
		table := randomTable(r, "ab", []float64{0, 3, never, never, never})
		x := word(r, "abx", r.IntN(9))
		y := mutate(r, table, x, "ab", r.IntN(5))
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

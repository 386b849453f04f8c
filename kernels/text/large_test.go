package text

import (
	"errors"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"
	"unicode/utf8"

	"github.com/editbeam/editbeam/internal/e2e"
	"github.com/editbeam/editbeam/kernels/costs"
	"github.com/editbeam/editbeam/kernels/internal/hostile"
	"github.com/editbeam/editbeam/tests/oracle"
)

// oneToFour gives each edit of an ASCII symbol a cost from 1 to 4.
func oneToFour() *costs.Table {
	r, t := rand.New(rand.NewPCG(1, 4)), &costs.Table{Insert: 3, Delete: 2, Substitute: 4}
	side := func(c int) []string { return strings.Split(string(rune(c)), "\x00")[:min(c, 1)] }
	for from := range 128 {
		for to := range 128 {
			if from != to {
				t.Rules = append(t.Rules, costs.Rule{From: side(from), To: side(to), Cost: float64(1 + r.IntN(4))})
			}
		}
	}
	return t
}

func TestRealRevisionsShrink(t *testing.T) {
	ocr := must(costs.Preset("ocr"))
	for _, c := range []struct {
		name   string
		table  *costs.Table
		factor float64
	}{{"costs from 1 to 4", oneToFour(), 50}, {"ocr", ocr, 20}} {
		options := Options{Costs: c.table, MaxDistance: new(100.0), Edits: true}
		with := must(NewScorer(options))
		options.NoKernel, options.Edits = true, false
		without, plain := must(NewScorer(options)), oracle.NewStringCosts(c.table, oracle.CodePoints)
		within, before, after := 0, 0, 0
		for _, pair := range e2e.Pairs(t, "revisions-text") {
			got, want := must(with.Score(pair.Left, pair.Right)), must(without.Score(pair.Left, pair.Right))
			if got.Within != want.Within || got.Distance != want.Distance {
				t.Fatalf("%s: %v with the kernel, and %v without", pair.ID, got.Distance, want.Distance)
			}
			if !got.Within {
				continue
			}
			cost, err := plain.Replay(oracle.CodePoints(pair.Left), oracle.CodePoints(pair.Right), got.Edits, oracle.CodePoints)
			if err != nil || cost != got.Distance {
				t.Fatalf("%s: the script costs %v, %v; want %v", pair.ID, cost, err, got.Distance)
			}
			within, before, after = within+1, before+got.LeftSize+got.RightSize, after+got.KernelSize
		}
		factor := float64(before) / float64(after)
		if t.Logf("%s: %d pairs within 100 shrink %.0f times", c.name, within, factor); factor < c.factor {
			t.Errorf("want %v times", c.factor)
		}
	}
}

func randomDNA(seed uint64, n int) string {
	s := make([]byte, n)
	_, _ = rand.NewChaCha8([32]byte{byte(seed)}).Read(s)
	for i, c := range s {
		s[i] = "ACGT"[c&3]
	}
	return string(s)
}

// Pairs too long for the full table are compared with the band alone, which the
// property tests compare with the table.
func TestLongPairs(t *testing.T) {
	c := newChecker(t)
	fromNothing := func(r costs.Rule) bool { return len(r.From) == 0 && utf8.RuneCountInString(r.To[0]) > 1 }
	for seed := range int(60 * *effort) {
		g := hostile.New(uint64(seed))
		table := hostile.Pick(g, nil, g.Table(false), g.Table(false), g.Table(true))
		x := g.Text(20_000 + g.IntN(20_000))
		y := g.Mutate(x, hostile.Pick(g, 2, 10, 40, 200), table)
		if seed%6 == 0 {
			y = slices.Insert(y, len(y)/2, g.Random(1500)...)
		}
		left, right := strings.Join(x, ""), strings.Join(y, "")
		if s := must(NewScorer(Options{Costs: table})); s.Notes() != nil || s.texts.aligner.Costs.HasRules() && seed%6 == 0 {
			continue
		} else if _, dearest := s.texts.aligner.Costs.Range(); dearest > 1<<32 || table != nil && slices.ContainsFunc(table.Rules, fromNothing) {
			continue // the table alone would take minutes
		}
		with, without := must(NewScorer(Options{Costs: table, Edits: seed%2 == 0})), must(NewScorer(Options{Costs: table, NoKernel: true}))
		got, want := must(with.Score(left, right)), must(without.Score(left, right))
		if got.Distance != want.Distance || !got.Within {
			t.Fatalf("seed %d: %v with the kernel, and %v without", seed, got.Distance, want.Distance)
		}
		if seed%2 == 0 {
			if cost, err := oracle.NewStringCosts(table, oracle.CodePoints).Replay(x, y, got.Edits, oracle.CodePoints); err != nil || cost != got.Distance {
				t.Fatalf("seed %d: the script costs %v, %v; want %v", seed, cost, err, got.Distance)
			}
		}
		c.count(with.texts.aligner.Taken)
		c.count(without.texts.aligner.Taken)
	}
	c.require("Greedy", "Resync", "Jump", "Periodic", "Rebase", "Stripes")
}

// A band of thousands of diagonals takes its windows from a hash table.
func TestManyEdits(t *testing.T) {
	c := newChecker(t)
	for seed := range int(8 * *effort) {
		g := hostile.New(uint64(seed))
		g.Letters = hostile.Pick(g, strings.Split("ab", ""), strings.Split("ACGT", ""), g.Letters)
		x := hostile.Pick(g, g.Random(50_000), g.Text(50_000))
		var y []string
		for part := range slices.Chunk(x, 500) {
			y = append(y, g.Mutate(part, hostile.Pick(g, 0, 2, 30), nil)...)
		}
		table := hostile.Pick(g, nil, &costs.Table{Insert: 1, Delete: 2, Substitute: 4, Rules: []costs.Rule{rule("a", "b", 1), rule("A", "", 3)}})
		with := must(NewScorer(Options{Costs: table}))
		got, want := must(with.ScoreTokens(x, y)), must(Distance(strings.Join(x, ""), strings.Join(y, ""), Options{Costs: table, NoKernel: true}))
		if got.Distance != want.Distance {
			t.Fatalf("seed %d: %v with the kernel, and %v without", seed, got.Distance, want.Distance)
		}
		c.count(with.tokens.aligner.Taken)
	}
	c.require("Hashed", "Wide", "Cut")
}

func TestPeriodicTextShrinks(t *testing.T) {
	left := strings.Repeat("ACG", 1_000_000)
	right := "T" + left[:1_500_001] + "TT" + left[1_500_002:]
	got := must(Distance(left, right, Options{Costs: &costs.Table{Insert: 2, Delete: 3, Substitute: 4}, Edits: true}))
	if last := got.Edits[len(got.Edits)-1]; got.Distance != 8 || got.KernelSize > 1000 || last.LeftPos != 1_500_001 {
		t.Errorf("got %+v", got)
	}
}

// With thousands of symbols and a wide band, gains no longer fit their memory.
func TestHugeAlphabet(t *testing.T) {
	var x, y []string
	for i := range 2600 {
		x, y = append(x, string(rune(0x4E00+i%2000))), append(y, string(rune(0x4E00+i*7%2000)))
	}
	table := &costs.Table{Insert: 900.000001, Delete: 800, Substitute: 1000}
	for i := range 1100 {
		table.Rules = append(table.Rules, rule(x[i], y[i+1], 3))
	}
	s := must(NewScorer(Options{Costs: table}))
	got, want := must(s.ScoreTokens(x, y)), oracle.NewStringCosts(table, oracle.CodePoints).Distance(x, y)
	if got.Distance != want || s.tokens.aligner.Taken.Evict == 0 {
		t.Errorf("got %v, want %v; paths %+v", got.Distance, want, s.tokens.aligner.Taken)
	}
}

func TestDistancesTooLargeToBeExact(t *testing.T) {
	table := &costs.Table{Insert: 1e9, Delete: 999999999.999999, Substitute: 1e9}
	if got := must(Distance("aaaaaaaa", "", Options{Costs: table})); got.Distance != 7999999999.999992 {
		t.Errorf("got %+v", got)
	}
	for _, n := range []int{10, 30_000} {
		left := strings.Repeat("a", n)
		if _, err := Distance(left, "", Options{Costs: table}); !errors.Is(err, ErrLimit) {
			t.Errorf("got %v, want a limit", err)
		}
		if got := must(Distance(left, "", Options{Costs: table, MaxDistance: new(9e9)})); got.Within {
			t.Errorf("got %+v, want beyond", got)
		}
	}
	if got := must(Distance("a", "", Options{Costs: &costs.Table{Delete: math.Inf(1)}})); got.Within {
		t.Errorf("got %+v, though there is no alignment", got)
	}
}

func TestAHopelessPairIsRefused(t *testing.T) {
	if testing.Short() {
		t.Skip("needs 200 MB")
	}
	left, right := randomDNA(1, 100e6), randomDNA(2, 100e6)
	for _, options := range []Options{{}, {Costs: &costs.Table{Insert: 2, Delete: 3, Substitute: 4}, Edits: true}} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		start := time.Now()
		_, err := Distance(left, right, options)
		runtime.ReadMemStats(&after)
		allocated := after.TotalAlloc - before.TotalAlloc
		if t.Logf("refused in %v, with %d MB", time.Since(start), allocated>>20); !errors.Is(err, ErrLimit) || allocated > 1<<30 {
			t.Errorf("got %v", err)
		}
	}
	if got := must(Distance(left, right, Options{MaxDistance: new(1000.0)})); got.Within {
		t.Errorf("got %+v", got)
	}
}

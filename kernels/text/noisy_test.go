package text

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/editbeam/editbeam/kernels/costs"
	"github.com/editbeam/editbeam/kernels/internal/hostile"
)

// Left to its own estimates, stage one takes each proof for long noisy pairs, and
// the results are those of the whole band, which the property tests check.
func TestLongNoisyPairs(t *testing.T) {
	for _, c := range []struct {
		preset, letters string
		noise           float64
		tokens          bool
		path            string
	}{
		{"", "ACGT", 0.1, false, "ChainCut"},
		{"", "abcdefghijklmnop", 0.1, true, "ChainCut"},
		{"dna", "ACGT", 0.03, false, "ChainCut"},
		{"dna", "ACGT", 0.13, false, "Strip"},
		{"ocr", "acdehilmnoruvw .", 0.04, false, "ChainCut"},
		{"ocr", "acdehilmnoruvw .", 0.2, false, "Strip"},
		{"keyboard", "qwertyasdfghжé", 0.2, true, "Strip"},
	} {
		var table *costs.Table
		size := 60_000
		if c.preset != "" {
			table, size = must(costs.Preset(c.preset)), 25_000
		}
		g, taken := hostile.New(2), newChecker(t)
		g.Letters = strings.Split(c.letters, "")
		x := g.Random(size)
		y := g.Noise(x, c.noise, table)
		left, right := strings.Join(x, ""), strings.Join(y, "")
		s := must(NewScorer(Options{Costs: table, Edits: true}))
		got := must(s.Solve(must(s.Kernelize(nil, []byte(left), []byte(right)))))
		want := must(Distance(left, right, Options{Costs: table, Edits: true, NoKernel: true}))
		if got.Distance != want.Distance || !slices.Equal(got.Edits, want.Edits) {
			t.Errorf("%+v: %v with the kernel, and %v without, or the scripts differ", c, got.Distance, want.Distance)
		}
		taken.count(s.texts.aligner.Taken)
		taken.require(c.path)
		if c.tokens {
			if got := must(s.ScoreTokens(x, y)); table == nil && got.Distance != want.Distance || s.tokens.aligner.Taken.Chain+s.tokens.aligner.Taken.Strip == 0 {
				t.Errorf("%+v: %v as tokens, and %v as text; paths %+v", c, got.Distance, want.Distance, s.tokens.aligner.Taken)
			}
		}
	}
}

// A guide is kept for a pair with a few blocks of noise, and given up for one that is
// mostly unrelated but for phrases that recur. Either way the bound is met exactly.
func TestAHopelessGuideIsGivenUp(t *testing.T) {
	for _, c := range []struct{ unrelated, unguided int }{{25, 0}, {900, 1}} {
		g := hostile.New(3)
		g.Letters = strings.SplitAfter("return false; break; while index value count throw catch import switch", " ")
		var left, right string
		for range 8 {
			same := strings.Join(g.Random(1000-c.unrelated), "")
			left, right = left+strings.Join(g.Random(c.unrelated), "")+same, right+strings.Join(g.Random(c.unrelated), "")+same
		}
		want := must(Distance(left, right, Options{NoKernel: true})).Distance
		for _, bound := range []float64{40_000, want, want - 1} {
			s := must(NewScorer(Options{MaxDistance: &bound}))
			got := must(s.Score(left, right))
			if got.Within != (want <= bound) || got.Within && got.Distance != want {
				t.Errorf("%+v within %v: got %+v, want %v", c, bound, got, want)
			}
			if taken := s.texts.aligner.Taken; bound == 40_000 && (taken.Greedy != 1 || taken.Unguided != c.unguided) {
				t.Errorf("%+v: paths %+v", c, taken)
			}
		}
	}
}

func TestALargeBlockIsAnswered(t *testing.T) {
	left := randomDNA(1, 2_000_000)
	right := left[:100] + "N" + left[101:700_000] + left[1_200_000:1_900_000] + "N" + left[1_900_001:]
	s := must(NewScorer(Options{Costs: &costs.Table{Insert: 2, Delete: 1, Substitute: 1.5}, Edits: true}))
	for _, c := range []struct {
		left, right string
		want        float64
	}{{left, right, 500_003}, {right, left, 1_000_003}} {
		if got := must(s.Score(c.left, c.right)); got.Distance != c.want || len(got.Edits) != 500_002 {
			t.Errorf("got %v in %d edits, want %v", got.Distance, len(got.Edits), c.want)
		}
	}
	if s.texts.aligner.Taken.Excess != 2 {
		t.Errorf("paths %+v", s.texts.aligner.Taken)
	}
}

func TestWorkLimit(t *testing.T) {
	left, right := randomDNA(1, 20_000), randomDNA(2, 20_000)
	options := Options{Costs: must(costs.Preset("dna")), WorkLimit: 0.0005}
	if _, err := Distance(left, right, options); !errors.Is(err, ErrLimit) || !strings.Contains(err.Error(), "--work-limit") {
		t.Errorf("got %v, want a refusal that names the limit", err)
	}
	options.WorkLimit = 0.02
	if got, err := Distance(left, right, options); err != nil || !got.Within {
		t.Errorf("got %+v, %v", got, err)
	}
}

package bootstrap

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"
)

func estimate(rows []Row) *Estimate {
	var s Sums
	var numerator, denominator int64
	for _, r := range rows {
		s.Add(r, 1)
		numerator, denominator = numerator+r.Numerator, denominator+r.Denominator
	}
	return s.Estimate(float64(numerator)/float64(denominator), int64(len(rows)))
}

// utterances draws the rows of two systems that are as good as each other, unless
// the second is worse by a factor. Lengths vary, and so does the difficulty of a row,
// which both systems share. The first system's true rate is 0.15.
func utterances(random *rand.Rand, trial, n int, worse float64) (systems [2][]Row) {
	for i := range n {
		words, difficulty := 3+random.IntN(28), 0.15*(random.ExpFloat64()+random.ExpFloat64())/2
		for system, rate := range [2]float64{difficulty, difficulty * worse} {
			r := Row{Seed: Seed(fmt.Appendf(nil, "utt-%d-%d", trial, i)), Denominator: int64(words)}
			for range words {
				if random.Float64() < rate {
					r.Numerator++
				}
			}
			systems[system] = append(systems[system], r)
		}
	}
	return systems
}

func TestCoverageAndSize(t *testing.T) {
	const trials = 2000 // a share near 95% is then right to 1%
	for _, n := range []int{20, 44, 200} {
		random := rand.New(rand.NewPCG(1, uint64(n)))
		var covered, rejected float64
		for trial := range trials {
			systems := utterances(random, trial, n, 1)
			first := estimate(systems[0])
			if low, high := first.Interval(); low <= 0.15 && 0.15 <= high {
				covered += 100.0 / trials
			}
			if PValue(first, estimate(systems[1])) <= 0.05 {
				rejected += 100.0 / trials
			}
		}
		t.Logf("%d rows: covered %.1f%%, rejected %.1f%%", n, covered, rejected)
		if covered < 93 || covered > 97 || rejected < 3.5 || rejected > 6.5 {
			t.Errorf("%d rows: want 93%% to 97%%, and about 5%%", n)
		}
	}
}

func TestAWorseSystemIsFound(t *testing.T) {
	systems := utterances(rand.New(rand.NewPCG(2, 2)), 0, 2000, 1.15)
	first := estimate(systems[0])
	if p := PValue(first, estimate(systems[1])); p > 0.002 {
		t.Errorf("p is %v", p)
	}
	if p := PValue(first, first); p != 1 {
		t.Errorf("p against itself is %v", p)
	}
}

func TestFewRowsProveNothing(t *testing.T) {
	good, bad := []Row{{1, 0, 5}, {2, 0, 5}, {3, 0, 5}}, []Row{{1, 5, 5}, {2, 5, 5}, {3, 5, 5}}
	for n, want := range map[int]float64{1: 1, 2: 0.5, 3: 0.25} {
		if p := PValue(estimate(good[:n]), estimate(bad[:n])); p != want {
			t.Errorf("%d rows: p is %v, want %v", n, p, want)
		}
	}
}

func TestAnyDivisionGivesThePlainSums(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	rows := utterances(random, 0, 3000, 1)[0]
	var want [Resamples][2]int64
	for _, r := range rows {
		for i := range want {
			bits := mix(r.Seed + uint64(i/5+1)*0x9E3779B97F4A7C15)
			weight := int64(weights[bits>>(i%5*12)&4095])
			want[i][0], want[i][1] = want[i][0]+weight*r.Numerator, want[i][1]+weight*r.Denominator
		}
	}
	for _, count := range []int{1, 3, 50} {
		parts := make([]Sums, count)
		for _, i := range random.Perm(len(rows)) {
			parts[random.IntN(count)].Add(rows[i], 1+random.IntN(8))
		}
		var all Sums
		for i := range parts {
			all.Merge(&parts[i], 2)
		}
		if all.resample(3); *all.Resampled != want {
			t.Errorf("%d parts give other sums", count)
		}
	}
}

func TestWeightsArePoisson(t *testing.T) {
	var mean, square float64
	for _, w := range weights {
		mean, square = mean+float64(w)/float64(len(weights)), square+float64(w)*float64(w)/float64(len(weights))
	}
	if most := weights[len(weights)-1]; math.Abs(mean-1) > 0.001 || math.Abs(square-2) > 0.01 || most > 8 {
		t.Errorf("mean %v, mean square %v, most %v", mean, square, most)
	}
}

func BenchmarkAdd(b *testing.B) {
	var s Sums
	for i := uint64(0); b.Loop(); i++ {
		s.Add(Row{mix(i), 2, 17}, 1)
	}
}

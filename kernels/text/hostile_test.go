package text

import (
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/editbeam/editbeam/kernels/internal/hostile"
	"github.com/editbeam/editbeam/tests/oracle"
)

// Faults that need a rare table show in many short pairs sooner than in a few
// long ones. -effort 500 makes ten million trials.
func TestManyHostileTables(t *testing.T) {
	const pairsPerTable = 10
	trials := 0
	for seed := *firstSeed; seed < *firstSeed+int(2000**effort); seed++ {
		g := hostile.New(uint64(seed))
		table := g.Table(seed%4 != 0)
		if seed%5 == 0 {
			table = g.AffineTable(seed%2 == 0)
		}
		options := Options{Costs: table, Edits: g.IntN(2) == 0, NoKernel: g.IntN(4) == 0}
		bound := math.Inf(1)
		if g.IntN(3) == 0 {
			bound = float64(g.IntN(20))
			options.MaxDistance = &bound
		}
		s, plain := must(NewScorer(options)), oracle.NewStringCosts(table, oracle.CodePoints)
		for range pairsPerTable {
			trials++
			x, y := g.Pair(hostile.Pick(g, 16, 30, 56), table)
			left, right, want := strings.Join(x, ""), strings.Join(y, ""), plain.Distance(x, y)
			got, err := s.Score(left, right)
			if errors.Is(err, ErrLimit) && want > maxDistance && options.MaxDistance == nil {
				continue
			}
			ok := err == nil && got.Within == (want <= bound && !math.IsInf(want, 1)) && (!got.Within || got.Distance == want)
			if ok && got.Within && options.Edits {
				cost, err := plain.Replay(x, y, got.Edits, oracle.CodePoints)
				ok = err == nil && cost == want
			}
			if !ok {
				t.Fatalf("seed %d: got %+v, %v; want %v\nleft  %s\nright %s\ncosts %+v", seed, got, err, want, left, right, table)
			}
		}
	}
	t.Logf("%d trials", trials)
}

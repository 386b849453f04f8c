package align

import (
	"errors"
	"math/rand/v2"
	"testing"
)

// A pair that cannot fit is refused after a small part of the work that it may have.
func TestAHopelessPairIsRefusedEarly(t *testing.T) {
	r, pair := rand.New(rand.NewPCG(1, 2)), make([]byte, 140_000)
	for i := range pair {
		pair[i] = byte(r.IntN(4))
	}
	a := &Aligner{Costs: NewCosts([]int64{3}, []int64{2}, 4, nil), Class: make([]int32, 4), WorkLimit: 0.01}
	spent := func() float64 { return 1 - float64(a.steps)/float64(a.allowed) }
	x, y := pair[:len(pair)/2], pair[len(pair)/2:]
	a.Begin()
	pieces := Kernelize(a, x, y, MaxBound, false).Pieces
	if len(pieces) != 1 || spent() > 0.2 {
		t.Fatalf("stage one left %d pieces after %.0f%% of the work", len(pieces), 100*spent())
	}
	a.Begin()
	p := pieces[0]
	if _, err := Solve(a, x[p.X0:p.X1], y[p.Y0:p.Y1], p.Bound, p.Posts); !errors.Is(err, ErrWork) || spent() > 0.2 {
		t.Errorf("got %v after %.0f%% of the work", err, 100*spent())
	}
}

package simd

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func checkAffineRow[L Lane](t *testing.T, block int) {
	r := rand.New(rand.NewPCG(1, 6))
	for range 500 {
		n, most := block*(1+r.IntN(4)), 1+r.IntN(30000)
		random := func() (s []L) {
			for range n {
				s = append(s, L(r.IntN(most)))
			}
			return s
		}
		row, deleting, gain, open := random(), random(), random(), r.IntN(most)
		wantRow, wantDeleting, inserting := make([]L, n), make([]L, n), 0
		for j := range n {
			wantDeleting[j] = L(max(int(deleting[j]), int(row[j])-open))
			best := int(wantDeleting[j])
			if j > 0 {
				best = max(best, int(row[j-1]+gain[j-1])-2*open)
			}
			wantRow[j], inserting = L(max(best, inserting)), max(inserting, best-open)
		}
		for level := range Levels {
			gotRow, gotDeleting := slices.Clone(row), slices.Clone(deleting)
			if got := AffineRow(gotRow, gotDeleting, gain, L(open)); got != L(inserting) || !slices.Equal(gotRow, wantRow) || !slices.Equal(gotDeleting, wantDeleting) {
				t.Fatalf("%v: got %v and %v, want %v and %v", level, gotRow, got, wantRow, inserting)
			}
		}
	}
}

func TestAffineRow(t *testing.T) {
	checkAffineRow[uint16](t, 32)
	checkAffineRow[uint32](t, 16)
	checkAffineRow[uint64](t, 8)
}

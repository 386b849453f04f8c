package simd

import (
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestScatter(t *testing.T) {
	for level := range Levels {
		r := rand.New(rand.NewPCG(1, 2))
		below := func(limit uint64) uint64 { return [...]uint64{0, 1, limit - 1, r.Uint64N(limit)}[r.IntN(4)] }
		for range 3000 {
			weight, words := below([...]uint64{1 << 32, Prime}[r.IntN(2)]), [8]uint64{1}
			for i := 1; i < len(words); i++ {
				words[i] = below(1 << 56)
			}
			data := [44]byte{42: 0xFF, 43: 0xFF}
			for i := range 42 {
				data[i] = byte(words[2+i/7] >> (i % 7 * 8))
			}
			var got, want [4][8]uint64
			for c := range got {
				for i, word := range words {
					got[c][i] = below(Prime)
					sum := new(big.Int).SetUint64(word)
					sum.Mul(sum, new(big.Int).SetUint64(weight)).Add(sum, new(big.Int).SetUint64(got[c][i]))
					want[c][i] = sum.Mod(sum, big.NewInt(Prime)).Uint64()
				}
			}
			if Scatter(&[4]*[8]uint64{&got[0], &got[1], &got[2], &got[3]}, weight, words[1], &data); got != want {
				t.Fatalf("%v: %d times %v gave %v, not %v", level, weight, words, got, want)
			}
		}
	}
}

func TestDips(t *testing.T) {
	for level := range Levels {
		r := rand.New(rand.NewPCG(1, 2))
		var d Dips
		for range 2000 {
			s, radius, values := make([]uint32, r.IntN(400)), 1+r.IntN(40), uint64(2)<<r.IntN(8)
			for i := range s {
				s[i] = uint32(r.Uint64N(values) << 32 / values)
			}
			var want []int
			for i := radius; i+radius < len(s); i++ {
				if s[i] < slices.Min(s[i-radius:i]) && s[i] <= slices.Min(s[i+1:][:radius]) {
					want = append(want, i)
				}
			}
			if got := d.Find(s, radius); !slices.Equal(got, want) {
				t.Fatalf("%v: radius %d in %v gave %v, not %v", level, radius, s, got, want)
			}
		}
	}
}

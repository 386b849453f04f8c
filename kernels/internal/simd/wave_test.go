package simd

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func someBytes(r *rand.Rand, n, letters int) []byte {
	s := make([]byte, n)
	for i := range s {
		s[i] = byte(r.IntN(letters) * 85)
	}
	return s
}

func TestWave(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 3000 {
		x, y, d := someBytes(r, r.IntN(90), 2), someBytes(r, r.IntN(90), 2), r.IntN(80)-60
		before := make([]int32, 8*(1+r.IntN(8))+2)
		for k := range before {
			before[k] = int32(r.IntN(100) - 20)
		}
		want, unfinished := make([]int32, len(before)-2), uint64(0)
		for k := range want {
			i, n := int(max(before[k], before[k+1]+1, before[k+2]+1)), 0
			j := i + d + k
			inside := min(i, j, len(x)-4-i, len(y)-4-j) >= 0
			for inside && n < 4 && x[i+n] == y[j+n] {
				n++
			}
			if want[k] = int32(i + n%4); n == 4 || !inside {
				unfinished |= 1 << k
			}
		}
		for level := range Levels {
			got := make([]int32, len(want))
			if bits := Wave(got, before, x, y, d); bits != unfinished || !slices.Equal(got, want) {
				t.Fatalf("%v: got %v and %b, want %v and %b", level, got, bits, want, unfinished)
			}
		}
	}
}

func TestOutlast(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 3))
	for range 3000 {
		letters, groups, backward := 2+r.IntN(3), 1+r.IntN(6), r.IntN(2) == 0
		x := someBytes(r, 1+r.IntN(16), letters)
		y, least := someBytes(r, len(x)+64*groups-1, letters), 1+r.IntN(len(x))
		done, steps := 0, least
		for ; done < groups; done++ {
			most := 0
			for d := 64 * done; d < 64*done+64; d++ {
				if backward {
					most = max(most, suffixGo(x, y[:d+len(x)]))
				} else {
					most = max(most, prefixGo(x, y[d:]))
				}
			}
			if most == len(x) {
				break
			}
			steps = max(steps, most+1)
		}
		for level := range Levels {
			if a, b := Outlast(x, y, groups, backward, least); a != done || b != steps {
				t.Fatalf("%v: %d groups in %d steps, want %d in %d", level, a, b, done, steps)
			}
		}
	}
}

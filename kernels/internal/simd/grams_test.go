package simd

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestWidenAndNarrow(t *testing.T) {
	for level := range Levels {
		r := rand.New(rand.NewPCG(1, 2))
		for range 2000 {
			text := make([]byte, 1+r.IntN(100))
			for i := range text {
				text[i] = byte(r.IntN(128))
			}
			codes, back := make([]uint64, len(text)), make([]byte, len(text))
			Widen(codes, text)
			same := slices.EqualFunc(codes, text, func(code uint64, c byte) bool { return code == uint64(c) })
			if !same || !Narrow(back, codes) || !slices.Equal(back, text) {
				t.Fatalf("%v: %v became %v, and then %v", level, text, codes, back)
			}
			if codes[r.IntN(len(codes))] |= 128 << r.IntN(57); Narrow(back, codes) {
				t.Fatalf("%v: %v was narrowed", level, codes)
			}
		}
	}
}

func TestGramsAndRoll(t *testing.T) {
	for seed := range uint64(500) {
		r := rand.New(rand.NewPCG(seed, 2))
		window, key, base := 8+8*r.IntN(5), r.Uint64(), r.Uint32()
		codes := make([]uint64, window+r.IntN(100))
		for i := window; i < len(codes); i++ {
			codes[i] = r.Uint64() >> r.IntN(64)
		}
		var first []uint32
		for level := range Levels {
			grams, hashes, mixed := make([]uint32, len(codes)), make([]uint32, len(codes)), make([]uint32, GramLength+len(codes))
			Grams(grams, mixed, codes, key)
			power := uint32(1)
			for range window / 8 {
				power *= base
			}
			Roll(hashes, grams, window, base, power)
			for i := window; i < len(codes); i++ {
				var want uint32
				for j := i - window + 1; j <= i; j++ {
					if want += mixed[GramLength+j] << ((i - j) % 8 * 4); (i-j)%8 == 0 {
						want *= base
					}
				}
				if hashes[i] != want {
					t.Fatalf("%v, seed %d: hash %d is not that of its window", level, seed, i)
				}
			}
			if first == nil {
				first = mixed
			} else if !slices.Equal(mixed, first) {
				t.Fatalf("%v, seed %d: the codes were mixed differently", level, seed)
			}
		}
	}
}

package simd

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestMarkJSON(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	s, want := make([]byte, 64*200), make([]JSONMarks, 200)
	for i := range s {
		if s[i] = byte(r.IntN(256)); r.IntN(2) == 0 {
			s[i] = `"\[]{}#z|`[r.IntN(9)]
		}
		switch m, bit := &want[i/64], uint64(1)<<(i%64); s[i] {
		case '"':
			m.Quotes |= bit
		case '\\':
			m.Backslashes |= bit
		case '[', ']', '{', '}':
			m.Brackets |= bit
		}
	}
	for level := range Levels {
		got := make([]JSONMarks, len(want))
		if MarkJSON(got, s); !slices.Equal(got, want) {
			t.Errorf("%v: wrong marks", level)
		}
	}
}

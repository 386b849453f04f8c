package simd

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"
)

// everyLevel runs a test with the same seed on each variant that the CPU has.
func everyLevel(t *testing.T, test func(*testing.T, *rand.Rand)) {
	for l := range Levels {
		t.Run(l.String(), func(t *testing.T) { test(t, rand.New(rand.NewPCG(1, 2))) })
	}
}

func random(r *rand.Rand, n, alphabet int) []byte {
	s := make([]byte, n)
	for i := range s {
		s[i] = byte(r.IntN(alphabet))
	}
	return s
}

func TestScansStopAtEveryOffset(t *testing.T) {
	everyLevel(t, func(t *testing.T, r *rand.Rand) {
		for n := range 420 {
			a := random(r, n, 128)
			for at := 0; at <= n; at++ {
				b, fromEnd := slices.Clone(a), n
				if at < n {
					b[at] |= 0x80
					fromEnd = n - 1 - at
				}
				longer := slices.Concat(b, b)
				got := [3]int{Prefix(a, longer), Suffix(a, longer), ASCII(b)}
				if want := [3]int{at, fromEnd, at}; got != want {
					t.Fatalf("length %d, odd byte at %d: got %v, want %v", n, at, got, want)
				}
			}
		}
	})
}

func TestSum(t *testing.T) {
	everyLevel(t, func(t *testing.T, r *rand.Rand) {
		table := [256]byte(random(r, 256, 256))
		for n := range 600 {
			s, want := random(r, n, 128<<(n%2)), int64(0)
			for _, c := range s {
				want += int64(table[c])
			}
			if got := Sum(s, &table); got != want {
				t.Fatalf("length %d: got %d, want %d", n, got, want)
			}
		}
	})
}

func TestLookup(t *testing.T) {
	everyLevel(t, func(t *testing.T, r *rand.Rand) {
		table := [256]byte(random(r, 256, 256))
		for n := range 300 {
			s, out := random(r, n, 128<<(n%2)), make([]uint16, n+1)
			Lookup(out, s, &table)
			for i, c := range s {
				if out[i] != uint16(table[c]) || out[n] != 0 {
					t.Fatalf("length %d: entry %d is %d, want %d", n, i, out[i], table[c])
				}
			}
		}
	})
}

func TestSurvive(t *testing.T) {
	everyLevel(t, func(t *testing.T, r *rand.Rand) {
		for range 20000 {
			n, backward, alive := 1+r.IntN(12), r.IntN(2) == 0, r.Uint64()|1
			x, y := random(r, n, 2), random(r, n+63, 2)
			steps, left := 0, alive
			for left != 0 && steps < n {
				steps++
				from := 0
				if backward {
					from = n - steps
				}
				for d := range 64 {
					if !bytes.HasPrefix(y[from+d:], x[from:from+steps]) {
						left &^= 1 << d
					}
				}
			}
			if gotSteps, gotLeft := Survive(x, y, backward, alive); gotSteps != steps || gotLeft != left {
				t.Fatalf("%v in %v: got %d, %x; want %d, %x", x, y, gotSteps, gotLeft, steps, left)
			}
		}
	})
}

func testRow[L Lane](t *testing.T, r *rand.Rand, lanes int) {
	for range 2000 {
		n := lanes * (1 + r.IntN(4))
		row, gain := make([]L, n), make([]L, n)
		for j := range row {
			row[j] = L(r.Uint64N(uint64(^L(0))/uint64(n)*uint64(j+1) - 1))
			gain[j] = L(r.Uint64N(uint64(^L(0)-row[j]))) >> r.IntN(12)
		}
		want := slices.Clone(row)
		for j := range want {
			for i := range j {
				want[j] = max(want[j], row[i]+gain[i])
			}
		}
		if Row(row, gain); !slices.Equal(row, want) {
			t.Fatalf("got %v, want %v", row, want)
		}
	}
}

func TestRow(t *testing.T) {
	everyLevel(t, func(t *testing.T, r *rand.Rand) {
		testRow[uint16](t, r, RowBytes/2)
		testRow[uint32](t, r, RowBytes/4)
		testRow[uint64](t, r, RowBytes/8)
	})
}

func TestStripe(t *testing.T) {
	everyLevel(t, func(t *testing.T, r *rand.Rand) {
		delta := map[int]Delta{-1: Down, 1: Up}
		for rows := 1; rows <= StripeRows; rows++ {
			alphabet, columns := 1+r.IntN(5), 1+r.IntN(600)
			eq, y := make([]Match, alphabet), make([]uint32, columns+StripePad)
			deltas, row := make([]Delta, columns+2*StripePad), make([]int, columns+1)
			for j := range columns {
				d := min(r.IntN(3+rows%8)-1, 1)
				y[j], row[j+1], deltas[StripePad+j] = r.Uint32N(uint32(alphabet)), row[j]+d, delta[d]
			}
			for i, c := range random(r, rows, alphabet) {
				eq[c][i/64] |= 1 << (i % 64)
				diagonal := row[0]
				row[0]++
				for j := range columns {
					if y[j] != uint32(c) {
						diagonal++
					}
					row[j+1], diagonal = min(diagonal, row[j]+1, row[j+1]+1), row[j+1]
				}
			}
			Stripe(eq, y, deltas, rows)
			for j := range columns {
				if got, want := deltas[StripePad+j], delta[row[j+1]-row[j]]; got != want {
					t.Fatalf("%d rows, column %d: got %x, want %x", rows, j, got, want)
				}
			}
		}
	})
}

package simd

import (
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"
)

// vectors returns n vectors of bytes below limit, of which the largest becomes Pad if pad is set.
func vectors(r *rand.Rand, n, limit int, pad bool) []Vector {
	all := make([]Vector, n)
	for j := range all {
		for l := range Lanes {
			if all[j][l] = uint8(r.IntN(limit)); pad && int(all[j][l]) == limit-1 {
				all[j][l] = Pad
			}
		}
	}
	return all
}

// laneLoops draws the input of each loop for n columns, and returns what the loop wrote.
var laneLoops = map[string]func(r *rand.Rand, n int) any{
	"Transpose": func(r *rand.Rand, n int) any {
		var codes []byte
		var start, end [Lanes]uint32
		for l := range Lanes {
			start[l] = uint32(len(codes))
			for range r.IntN(n + 1) {
				codes = append(codes, uint8(r.IntN(Pad)))
			}
			end[l], codes = uint32(len(codes)), append(codes, slices.Repeat([]byte{Pad}, TransposeStep)...)
		}
		out := vectors(r, (n/TransposeStep+1)*TransposeStep, 256, false)
		Transpose(out, codes, &start, &end)
		return out
	},
	"Translate": func(r *rand.Rand, n int) any {
		var table [256]uint8
		for code := range table {
			table[code] = uint8(r.Uint32())
		}
		out := vectors(r, n, 256, false)
		Translate(out, vectors(r, n, 256, false), &table, uint16(r.Uint32()))
		return out
	},
	"FlatGains": func(r *rand.Rand, n int) any {
		gains, other := vectors(r, SweepRows*(n+1), 256, false), r.IntN(256)
		FlatGains(gains, n+1, (*[SweepRows]Vector)(vectors(r, SweepRows, 4, true)), vectors(r, n, 4, true), uint8(other+r.IntN(256-other)), uint8(other))
		return gains
	},
	"TableGains": func(r *rand.Rand, n int) any {
		gains, table := vectors(r, SweepRows*(n+1), 256, false), [16]uint8(vectors(r, 1, 256, false)[0][:])
		TableGains(gains, n+1, (*[SweepRows]Vector)(vectors(r, SweepRows, 17, true)), vectors(r, n, 256, false), &table)
		return gains
	},
	"Sweep": func(r *rand.Rand, n int) any {
		rises, rows := vectors(r, n, 200, false), vectors(r, 1, 3, false)[0][:SweepRows*(1+r.IntN(Lanes/SweepRows))]
		Sweep(rises, vectors(r, 3*n, 256, false), n, rows, -r.IntN(40), r.IntN(40))
		return rises
	},
	"MatchBits": func(r *rand.Rand, n int) any {
		out := vectors(r, n, 256, false)
		MatchBits(out, vectors(r, n, 3, true), 1)
		return out
	},
	"SweepBits": func(r *rand.Rand, n int) any {
		n = n/ByteColumns + 1
		rises, rows := make([]Vector, n), vectors(r, 1, 3, false)[0][:SweepRows*(1+r.IntN(Lanes/SweepRows))]
		sums := [16]uint8(vectors(r, 1, 128, false)[0][:])
		SweepBits(rises, vectors(r, 3*n, 1<<ByteColumns, false), n, rows, -r.IntN(40), r.IntN(40), &sums)
		return rises
	},
	"SweepRow": func(r *rand.Rand, n int) any {
		rises, row := vectors(r, n, 200, false), vectors(r, n, 256, false)
		SweepRow(rises, vectors(r, n, 256, false), row, vectors(r, n, 256, false))
		return slices.Concat(rises, row)
	},
	"RaiseGains": func(r *rand.Rand, n int) any {
		gains, a, b := vectors(r, n, 100, false), 1+r.IntN(3), 1+r.IntN(3)
		x, from, y, to := vectors(r, a, 3, true), vectors(r, a, 3, true), vectors(r, n+b-1, 2, false), vectors(r, b, 2, false)
		RaiseGains(gains, vectors(r, n, 256, false), vectors(r, n, 256, false), x, from, y, to, uint8(r.IntN(256)))
		return gains
	},
	"Drain": func(r *rand.Rand, n int) any {
		sums, rises := [Lanes]uint16{1, Lanes - 1: 1}, vectors(r, n, 256, false)
		Drain(&sums, rises)
		return []any{sums, rises}
	},
}

func TestLaneLoopsAgreeWithTheirTwins(t *testing.T) {
	for name, loop := range laneLoops {
		for seed := range 140 {
			var want any
			for level := range Levels {
				if got := loop(rand.New(rand.NewPCG(uint64(seed), 1)), 1+seed%70); level == Go {
					want = got
				} else if !reflect.DeepEqual(got, want) {
					t.Fatalf("%s, seed %d: %v differs from its twin", name, seed, level)
				}
			}
		}
	}
}

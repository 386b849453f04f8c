package simd

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestCross(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 5))
	for range 200 {
		rows, spread, ins := 1+r.IntN(70), 1+r.IntN(128), int8(r.IntN(20))
		gains, offsets := make([]PerWindow, 5*rows), make([]uint32, CrossColumns*(1+r.IntN(6)))
		for k := range gains {
			for w := range Windows {
				gains[k][w] = int8(r.IntN(2*spread) - spread)
			}
		}
		for k := range offsets {
			offsets[k] = uint32(r.IntN(4*rows + 1))
		}
		var floor, want PerWindow
		for w := range Windows {
			floor[w], want[w] = -128, -128
			before := slices.Repeat([]int{-128}, rows+1)
			for _, offset := range offsets {
				cells := []int{-128}
				for i := range rows {
					cells = append(cells, min(127, max(cells[i], before[i+1]-int(ins), before[i]+int(gains[int(offset)+i][w]))))
				}
				before, want[w] = cells, max(want[w], int8(cells[rows]))
			}
		}
		for level := range Levels {
			best, column := floor, slices.Repeat([]PerWindow{floor}, rows)
			for some := range slices.Chunk(offsets, 2*CrossColumns) {
				Cross(&best, column, gains, some, ins)
			}
			if best != want {
				t.Fatalf("%v: got %v, want %v", level, best, want)
			}
		}
	}
}

func BenchmarkCross(b *testing.B) {
	column, gains, offsets := make([]PerWindow, 64), make([]PerWindow, 4*64), make([]uint32, 1024)
	b.SetBytes(Windows * 64 * 1024)
	for b.Loop() {
		Cross(new(PerWindow), column, gains, offsets, 4)
	}
}

package main

import (
	"bytes"
	"math/rand/v2"
	"slices"
)

// generate returns pairs of DNA that are 50 random edits apart. A nearly
// periodic text breaks its period about once in 1,000 symbols.
func generate(shape string, length, count int) (texts []string) {
	const letters = "ACGT"
	r := rand.New(rand.NewPCG(uint64(length), 1))
	for range count {
		x := bytes.Repeat([]byte("ACGTTGA"), length/7+1)[:length]
		switch shape {
		case "random":
			var bits uint64
			for i := range x {
				if bits >>= 2; i%32 == 0 {
					bits = r.Uint64()
				}
				x[i] = letters[bits&3]
			}
		case "nearly-periodic":
			for range length / 1000 {
				x[r.IntN(length)] = letters[r.IntN(4)]
			}
		}
		places := make([]int, 50)
		for i := range places {
			places[i] = r.IntN(length)
		}
		slices.Sort(places)
		y, from := make([]byte, 0, length+50), 0
		for _, at := range places {
			y, from = append(y, x[min(from, at):at]...), max(from, at)
			kind := r.IntN(3)
			if kind != 0 {
				y = append(y, letters[r.IntN(4)])
			}
			if kind != 1 {
				from = at + 1
			}
		}
		texts = append(texts, string(x), string(append(y, x[from:]...)))
	}
	return texts
}

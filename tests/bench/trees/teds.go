package main

import (
	"compress/gzip"
	"encoding/json"
	"os"

	"github.com/editbeam/editbeam/kernels/treescore"
)

type tedsReport struct {
	Seconds float64
	Values  []float64 // of the file's rows
}

// teds scores the tables of a file over and over, up to that many rows. Parsing
// is included, and nothing is kept from one row to the next.
func teds(path string, rows int) (r tedsReport) {
	var pairs []struct{ Left, Right string }
	for in := json.NewDecoder(must(gzip.NewReader(must(os.Open(path))))); in.More(); {
		pairs = append(pairs, struct{ Left, Right string }{})
		check(in.Decode(&pairs[len(pairs)-1]))
	}
	s := must(treescore.New(treescore.TEDS, 0))
	r.Values = make([]float64, len(pairs))
	r.Seconds = best(1, func() {
		for row := range rows {
			i := row % len(pairs)
			r.Values[i] = must(s.Score(pairs[i].Left, pairs[i].Right)).Value
		}
	})
	return r
}

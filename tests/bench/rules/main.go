// Command rules times cascades for tests/bench/rules.py. It reads one workload
// as JSON, and prints the best seconds for a pair and the distances.
package main

import (
	"encoding/json"
	"log"
	"math"
	"os"
	"time"

	"github.com/editbeam/editbeam/kernels/costs"
	"github.com/editbeam/editbeam/kernels/rules"
	"github.com/editbeam/editbeam/kernels/text"
)

type workload struct {
	Costs    string // a cost file
	Bound    float64
	NoKernel bool
	Once     bool
	Pairs    [][2]string
}

func main() {
	data, err := os.ReadFile(os.Args[1])
	check(err)
	var w workload
	check(json.Unmarshal(data, &w))
	table, err := costs.Parse("costs", []byte(w.Costs))
	check(err)
	options := rules.Options{Text: text.Options{Costs: table, MaxDistance: &w.Bound, NoKernel: w.NoKernel}}
	if w.Once {
		options.Mode = rules.Once
	}
	best, distances := math.Inf(1), make([]float64, len(w.Pairs))
	for run := 0; run < 3 && (run == 0 || best < 3); run++ { // a long run is steady enough
		scorer, err := rules.NewScorer(options) // a new one has no automata to reuse
		check(err)
		start := time.Now()
		for i, p := range w.Pairs {
			r, err := scorer.Score(p[0], p[1])
			check(err)
			if distances[i] = r.Distance; !r.Within {
				distances[i] = -1
			}
		}
		best = min(best, time.Since(start).Seconds())
	}
	check(json.NewEncoder(os.Stdout).Encode(map[string]any{"seconds": best / float64(len(w.Pairs)), "distances": distances}))
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

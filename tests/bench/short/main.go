// Command short times the calls of the text library for many values, on one
// thread. short.py runs it.
//
// It prints the seconds of the best pass, and writes the distances as float64,
// with +Inf past the bound.
package main

import (
	"context"
	"encoding/binary"
	"errors"
	"flag"
	"fmt"
	"log"
	"math"
	"os"
	"slices"

	"github.com/editbeam/editbeam/kernels"
	"github.com/editbeam/editbeam/kernels/costs"
	"github.com/editbeam/editbeam/kernels/join"
	"github.com/editbeam/editbeam/kernels/text"
	"github.com/editbeam/editbeam/tests/bench/internal/timing"
)

var (
	out   = flag.String("out", os.DevNull, "file for the distances")
	call  = flag.String("call", "pairs", "pairs, all (each left against each right) or join (of the left values)")
	table = flag.String("costs", "", "a preset or a cost file")
	unit  = flag.String("unit", "codepoint", "of text")
	bound = flag.Float64("bound", math.Inf(1), "on the distance")
)

func main() {
	flag.Parse()
	if err := run(); err != nil {
		log.Fatal(err)
	}
}

func run() error {
	left, right, err := load()
	if err != nil {
		return err
	}
	options := text.Options{Unit: text.Unit(*unit), MaxDistance: bound}
	if *table != "" {
		if options.Costs, err = costs.Preset(*table); err != nil {
			if options.Costs, err = costs.Load(*table); err != nil {
				return err
			}
		}
	}
	batch, err := text.NewBatch(options)
	if err != nil {
		return err
	}
	distances, pass := routine(batch, left, right)
	if *call == "join" {
		distances, pass = selfJoin(left, options)
	}
	best, err := timing.Best(pass)
	if err != nil {
		return err
	}
	fmt.Println(best)
	data, err := binary.Append(nil, binary.LittleEndian, distances)
	return errors.Join(err, os.WriteFile(*out, data, 0o600))
}

func load() (left, right []string, err error) {
	texts, err := timing.Load()
	for pair := range slices.Chunk(texts, 2) {
		left, right = append(left, pair[0]), append(right, pair[1])
	}
	return left, right, err
}

// routine returns a pass over the values, and the distances that it sets.
func routine(batch *text.Batch, left, right []string) (distances []float64, pass func() error) {
	if *call == "all" {
		distances = make([]float64, len(left)*len(right))
		return distances, func() error { return batch.Prepare(right).Distances(distances, left) }
	}
	distances = make([]float64, len(left))
	memory := make([]kernels.Result, 1024)
	return distances, func() error {
		for first := 0; first < len(left); first += len(memory) {
			end := min(first+len(memory), len(left))
			results := memory[:end-first]
			if errs := batch.ScorePairs(results, left[first:end], right[first:end]); errs != nil {
				return errors.Join(errs...)
			}
			for k := range results {
				if distances[first+k] = results[k].Distance; !results[k].Within {
					distances[first+k] = math.Inf(1)
				}
			}
		}
		return nil
	}
}

// selfJoin is [routine] for a join. In place of distances it gives the number of pairs,
// and the sums of their left indexes, right indexes and distances.
func selfJoin(values []string, options text.Options) (sums []float64, pass func() error) {
	sums = make([]float64, 4)
	return sums, func() error {
		pairs, err := join.Texts(context.Background(), values, nil, options)
		clear(sums)
		for i := range pairs {
			p := &pairs[i]
			sums[0], sums[1], sums[2], sums[3] = sums[0]+1, sums[1]+float64(p.Left), sums[2]+float64(p.Right), sums[3]+p.Distance
		}
		return err
	}
}

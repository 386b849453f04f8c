// Command strings times the text library, or the scalar band, on one thread.
// strings.py, noisy.py, affine.py and short.py run it.
//
// It prints the seconds of the best pass, then each pair's distance, or -1 past
// the bound.
package main

import (
	"bufio"
	"flag"
	"fmt"
	"log"
	"os"

	"github.com/editbeam/editbeam/kernels/text"
	"github.com/editbeam/editbeam/tests/bench/internal/timing"
)

var (
	shape  = flag.String("shape", "", "instead of a file, generate random, periodic or nearly-periodic pairs with 50 edits")
	length = flag.Int("length", 0, "of each generated text")
	count  = flag.Int("count", 1, "of generated pairs")
	table  = flag.String("costs", "unit", "unit, weighted, uniform-gaps, ocr-singles, dear-substitutions, affine, a preset or a cost file")
	unit   = flag.String("unit", "codepoint", "of text")
	bound  = flag.Float64("bound", 100, "on the distance")
	part   = flag.String("align", "whole", "the part of the right side")
	edits  = flag.Bool("edits", false, "find the scripts too")
	scalar = flag.Bool("scalar", false, "time the scalar band under the weighted costs")
)

func main() {
	flag.Parse()
	if err := run(); err != nil {
		log.Fatal(err)
	}
}

func run() error {
	texts, err := load()
	if err != nil {
		return err
	}
	distance, err := routine(texts)
	if err != nil {
		return err
	}
	distances := make([]float64, len(texts)/2)
	best, err := timing.Best(func() (err error) {
		for i := range distances {
			if distances[i], err = distance(texts[2*i], texts[2*i+1]); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	out := bufio.NewWriter(os.Stdout)
	fmt.Fprintln(out, best)
	for _, d := range distances {
		fmt.Fprintln(out, d)
	}
	return out.Flush()
}

func load() (texts []string, err error) {
	if *shape != "" {
		return generate(*shape, *length, *count), nil
	}
	return timing.Load()
}

func routine(texts []string) (func(x, y string) (float64, error), error) {
	if *scalar {
		longest := 0
		for _, t := range texts {
			longest = max(longest, len(t))
		}
		c, row := newByteCosts(false), make([]int32, longest+1)
		return func(x, y string) (float64, error) { return float64(c.scalarBand(x, y, int(*bound), row)), nil }, nil
	}
	t, err := namedCosts(*table)
	if err != nil {
		return nil, err
	}
	s, err := text.NewScorer(text.Options{Costs: t, Unit: text.Unit(*unit), MaxDistance: bound, Edits: *edits, Align: text.Part(*part)})
	return func(x, y string) (float64, error) {
		r, err := s.Score(x, y)
		if !r.Within {
			return -1, err
		}
		return r.Distance, nil
	}, err
}

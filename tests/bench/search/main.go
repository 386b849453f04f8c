// Command search times the search library for tests/bench/search.py.
//
//	search [flags] TEXT PATTERNS
//
// PATTERNS has one on each line. It prints a line for each: the best time in
// seconds from pattern to matches, the least distance or -1, and the ends at that
// distance. With -together it prints one time for them all and the number of
// matches; if TEXT is "-" it streams standard input, once.
package main

import (
	"flag"
	"fmt"
	"log"
	"math"
	"os"
	"strings"
	"time"

	"github.com/editbeam/editbeam/kernels/costs"
	"github.com/editbeam/editbeam/kernels/search"
)

var (
	bound    = flag.Float64("bound", 0, "the maximum distance")
	costFile = flag.String("costs", "", "a cost file")
	together = flag.Bool("together", false, "search for all patterns in one pass")
	runs     = flag.Int("runs", 5, "how many runs to take the best of")
)

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

func main() {
	flag.Parse()
	patterns := strings.Fields(string(must(os.ReadFile(flag.Arg(1)))))
	opts := search.Options{MaxDistance: bound}
	if *costFile != "" {
		opts.Costs = must(costs.Load(*costFile))
	}
	if flag.Arg(0) == "-" {
		start, matches := time.Now(), 0
		err := must(search.Compile(patterns, opts)).NewMatcher().Scan(os.Stdin, func(search.Match) error {
			matches++
			return nil
		})
		fmt.Println(time.Since(start).Seconds(), must(matches, err))
		return
	}
	text := string(must(os.ReadFile(flag.Arg(0))))
	if *together {
		seconds, matches := timed(text, patterns, opts)
		fmt.Println(seconds, len(matches))
		return
	}
	for _, pattern := range patterns {
		seconds, _ := timed(text, []string{pattern}, opts)
		fmt.Println(seconds, bestEnds(text, pattern, opts))
	}
}

func find(text string, patterns []string, opts search.Options) []search.Match {
	return must(must(search.Compile(patterns, opts)).NewMatcher().Find(text))
}

func timed(text string, patterns []string, opts search.Options) (best float64, matches []search.Match) {
	best = math.Inf(1)
	for range *runs {
		start := time.Now()
		matches = find(text, patterns, opts)
		best = min(best, time.Since(start).Seconds())
	}
	return best, matches
}

// bestEnds answers as edlib does.
func bestEnds(text, pattern string, opts search.Options) string {
	opts.AllEnds = true
	least, ends := -1.0, ""
	for _, m := range find(text, []string{pattern}, opts) {
		if least < 0 || m.Distance < least {
			least, ends = m.Distance, ""
		}
		if m.Distance == least {
			ends += fmt.Sprint(" ", m.End)
		}
	}
	return fmt.Sprint(least, ends)
}

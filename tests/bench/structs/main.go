// Command structs times ScorePairs on the direct runner, beside a DoFn that only
// copies each pair. It prints the seconds of the fastest run of each, as JSON.
package main

import (
	"context"
	"encoding/json"
	"errors"
	"log"
	"log/slog"
	"math/rand/v2"
	"os"
	"slices"
	"time"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/runners/direct" //nolint:staticcheck // the runner that is measured

	"github.com/editbeam/editbeam/kernels/text"
	"github.com/editbeam/editbeam/transforms"
)

const pairCount, symbols, runs = 1_000_000, 10, 5

// The direct runner calls the DoFns in this process, so they can share variables.
// The pairs are made beforehand: a slow source would hide the transform's time.
var (
	pairs     []transforms.Pair
	copied    int
	distances float64
)

func init() {
	register.Function2x0(source)
	register.Emitter1[transforms.Pair]()
	register.Function1x1(copyPair)
	register.Function1x0(countPair)
	register.Function1x0(addDistance)
}

func source(_ []byte, emit func(transforms.Pair)) {
	for _, p := range pairs {
		emit(p)
	}
}

func copyPair(p transforms.Pair) transforms.Pair { return p }
func countPair(transforms.Pair)                  { copied++ }
func addDistance(s transforms.Scored)            { distances += s.Distance }

// makePairs makes words that differ in up to two letters, and returns the sum of
// their distances.
func makePairs() (sum float64) {
	random := rand.New(rand.NewPCG(1, 1))
	scorer, err := text.NewScorer(text.Options{})
	check(err)
	word := make([]byte, symbols)
	for range pairCount {
		for i := range word {
			word[i] = 'a' + byte(random.IntN(26))
		}
		p := transforms.Pair{ID: "pair", Left: string(word)}
		for range 2 {
			word[random.IntN(symbols)] = 'a' + byte(random.IntN(26))
		}
		p.Right = string(word)
		result, err := scorer.Score(p.Left, p.Right)
		check(err)
		pairs, sum = append(pairs, p), sum+result.Distance
	}
	return sum
}

func seconds(build func(s beam.Scope, pairs beam.PCollection)) float64 {
	p, s := beam.NewPipelineWithRoot()
	build(s, beam.ParDo(s, source, beam.Impulse(s)))
	start := time.Now()
	_, err := direct.Execute(context.Background(), p)
	check(err)
	return time.Since(start).Seconds()
}

func check(err error) {
	if err != nil {
		log.New(os.Stderr, "", 0).Fatal(err)
	}
}

func main() {
	beam.Init()
	slog.SetDefault(slog.New(slog.DiscardHandler))
	sum := makePairs()
	var copying, scoring []float64
	for range runs {
		copying = append(copying, seconds(func(s beam.Scope, pairs beam.PCollection) {
			beam.ParDo0(s, countPair, beam.ParDo(s, copyPair, pairs))
		}))
		scoring = append(scoring, seconds(func(s beam.Scope, pairs beam.PCollection) {
			beam.ParDo0(s, addDistance, transforms.ScorePairs(s, transforms.Scoring{}, pairs))
		}))
	}
	if copied != runs*pairCount || distances != runs*sum {
		check(errors.New("the pipelines lost pairs, or changed a distance"))
	}
	check(json.NewEncoder(os.Stdout).Encode(map[string]float64{"copy": slices.Min(copying), "score": slices.Min(scoring)}))
}

// This Beam pipeline reads pairs from JSON Lines, scores them under the costs of
// OCR errors, and prints how many pairs there are at each distance.
//
//	go run . pairs.jsonl
package main

import (
	"context"
	"encoding/json"
	"flag"
	"fmt"
	"log"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	_ "github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem/local"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/io/textio"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"
	_ "github.com/apache/beam/sdks/v2/go/pkg/beam/runners/direct" //nolint:staticcheck // prism, its successor, listens on every interface
	"github.com/apache/beam/sdks/v2/go/pkg/beam/transforms/stats"

	"github.com/editbeam/editbeam/kernels/costs"
	"github.com/editbeam/editbeam/kernels/text"
	"github.com/editbeam/editbeam/transforms"
)

func init() {
	register.Function1x2(parse)
	register.Function1x1(describe)
	register.Function2x0(printCount)
}

func parse(line string) (pair transforms.Pair, err error) {
	err = json.Unmarshal([]byte(line), &pair)
	return pair, err
}

func describe(result transforms.Scored) string {
	if result.Status != "within" {
		return result.Status
	}
	return fmt.Sprint("distance ", result.Distance)
}

func printCount(outcome string, pairs int) { fmt.Printf("%s: %d\n", outcome, pairs) }

func main() {
	flag.Parse()
	beam.Init()
	if flag.NArg() != 1 {
		log.Fatal("usage: pipeline PAIRS.jsonl")
	}
	ocr, err := costs.Preset("ocr")
	if err != nil {
		log.Fatal(err)
	}
	settings := transforms.Scoring{Text: text.Options{Costs: ocr, MaxDistance: new(10.0)}}

	p, s := beam.NewPipelineWithRoot()
	pairs := beam.ParDo(s, parse, textio.Read(s, flag.Arg(0)))
	results := transforms.ScorePairs(s, settings, pairs)
	beam.ParDo0(s, printCount, stats.Count(s, beam.ParDo(s, describe, results)))
	if _, err := beam.Run(context.Background(), "direct", p); err != nil {
		log.Fatal(err)
	}
}

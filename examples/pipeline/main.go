// This Beam pipeline uses editbeam's transforms between steps of its own: it
// prints how many pairs of a table there are at each distance.
//
//	go run . ../ocr.csv
package main

import (
	"context"
	"encoding/binary"
	"flag"
	"fmt"
	"log"
	"math"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"
	_ "github.com/apache/beam/sdks/v2/go/pkg/beam/runners/direct" //nolint:staticcheck // prism, its successor, listens on every interface
	"github.com/apache/beam/sdks/v2/go/pkg/beam/transforms/stats"

	"github.com/editbeam/editbeam/io/storage"
	"github.com/editbeam/editbeam/io/tables"
	"github.com/editbeam/editbeam/kernels/costs"
	"github.com/editbeam/editbeam/kernels/text"
	"github.com/editbeam/editbeam/schemas"
	"github.com/editbeam/editbeam/transforms"
)

func init() {
	register.Function2x0(distances)
	register.Function2x0(printCount)
	register.Emitter1[float64]()
}

// distances emits those of the rows that have one. The columns are in the order
// of [transforms.Scoring.Schema], and a column's Data has no entry for a null.
func distances(results *schemas.Batch, emit func(float64)) {
	const distanceColumn = 2
	for data := results.Columns[distanceColumn].Data; len(data) > 0; data = data[8:] {
		emit(math.Float64frombits(binary.LittleEndian.Uint64(data)))
	}
}

func printCount(distance float64, pairs int) {
	fmt.Printf("distance %v: %d\n", distance, pairs)
}

func main() {
	flag.Parse()
	beam.Init()
	if err := run(context.Background(), flag.Args()); err != nil {
		log.Fatal(err)
	}
}

func run(ctx context.Context, paths []string) error {
	files, err := storage.Find(ctx, paths, "")
	if err != nil {
		return err
	}
	plan, err := tables.NewPlan(ctx, files, tables.Columns{Values: []string{"left", "right"}}, tables.Options{})
	if err != nil {
		return err
	}
	ocr, err := costs.Preset("ocr")
	if err != nil {
		return err
	}
	settings := transforms.Scoring{Text: text.Options{Costs: ocr, MaxDistance: new(10.0)}}

	p, s := beam.NewPipelineWithRoot()
	pairs := transforms.Read(s, plan, transforms.ReadOptions{})
	results := transforms.Solve(s, settings, transforms.Kernelize(s, settings, pairs))
	beam.ParDo0(s, printCount, stats.Count(s, beam.ParDo(s, distances, results)))
	_, err = beam.Run(ctx, "direct", p)
	return err
}

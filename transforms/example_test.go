package transforms_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/runners/direct" //nolint:staticcheck // the only runner that opens no port

	"github.com/editbeam/editbeam/io/commit"
	"github.com/editbeam/editbeam/io/storage"
	"github.com/editbeam/editbeam/io/tables"
	"github.com/editbeam/editbeam/kernels/text"
	"github.com/editbeam/editbeam/schemas"
	"github.com/editbeam/editbeam/transforms"
)

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

// The graph of editbeam score, built by hand.
func Example() {
	beam.Init()
	ctx, dir := context.Background(), must(os.MkdirTemp("", "scored"))
	defer os.RemoveAll(dir)
	scoring := transforms.Scoring{Text: text.Options{MaxDistance: new(1.0)}}

	files := must(storage.Find(ctx, []string{"../examples/ocr.csv"}, dir))
	plan := must(tables.NewPlan(ctx, files, tables.Columns{Values: []string{"left", "right"}}, tables.Options{}))
	folder := must(commit.Begin(ctx, dir, commit.Options{
		Manifest: schemas.Manifest{Job: "score", Fingerprint: "first-try"},
		Results:  commit.Table{Schema: scoring.Schema(), Shards: len(plan.Splits)},
	}))
	defer folder.Close()

	p, s := beam.NewPipelineWithRoot()
	pairs := transforms.Read(s, plan, transforms.ReadOptions{Workers: 2})
	kernels := transforms.Kernelize(s, scoring, pairs)
	transforms.Write(s, folder.Target(), nil, transforms.Solve(s, scoring, kernels))
	must(direct.Execute(ctx, p))

	fmt.Println(must(folder.Commit(ctx, nil)).Status)
	// Output: map[beyond:4 within:4]
}

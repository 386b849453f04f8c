package pipelines

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/editbeam/editbeam/io/commit"
	"github.com/editbeam/editbeam/io/tables"
	"github.com/editbeam/editbeam/kernels/sketch"
	"github.com/editbeam/editbeam/kernels/text"
	"github.com/editbeam/editbeam/schemas"
	"github.com/editbeam/editbeam/transforms"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// Two workers read a split each, and something befalls the second.
func TestLostSplitLeavesNoReceipt(t *testing.T) {
	ctx := t.Context()
	c := Config{Inputs: []string{write(t, "a.csv", "id,text\n1,ann\n2,bob\n"), write(t, "b.csv", "id,text\n3,anna\n")}, Output: t.TempDir()}
	must(Sketch(ctx, c, SketchOptions{Sketch: sketch.Options{MaxEdits: 2}}))
	stored, _, err := storedInput(ctx, c.Output, "sketch", "sketch")
	if err != nil {
		t.Fatal(err)
	}
	texts := must(c.input(ctx, "text"))
	sketches := must(tables.NewPlan(ctx, stored.files, stored.columns, tables.Options{}))
	rows := must(tables.NewPlan(ctx, texts.files, texts.columns, tables.Options{}))
	join := must(transforms.PlanJoin(ctx, transforms.Joining{Scoring: transforms.Scoring{Text: text.Options{MaxDistance: new(1.0)}}}, rows))

	for fault, want := range map[string]string{"none": "", "blind": "cannot see", "lost": "1 splits came", "doubled": "3 splits came"} {
		for name, table := range map[string]commit.Table{"join": {Schema: join.Schema, Shards: join.Shards}, "compare": {Schema: schemas.Compare(false), Shards: 1}} {
			t.Run(name+" "+fault, func(t *testing.T) {
				folder := must(commit.Begin(ctx, t.TempDir(), commit.Options{Manifest: schemas.Manifest{Fingerprint: "f"}, Results: table}))
				defer folder.Close()
				pipeline, s := beam.NewPipelineWithRoot()
				read := func(plan *tables.Plan) beam.PCollection {
					first, second, target := *plan, *plan, folder.Target()
					first.Splits, second.Splits = plan.Splits[:1], plan.Splits[1:]
					switch fault {
					case "blind":
						target.Run = filepath.Join(t.TempDir(), "not mounted")
					case "lost":
						return transforms.Read(s, &first, transforms.ReadOptions{})
					case "doubled":
						first.Splits = plan.Splits
					}
					return beam.Flatten(s, transforms.Read(s, &first, transforms.ReadOptions{}), transforms.Read(s, &second, transforms.ReadOptions{Target: &target}))
				}
				var results beam.PCollection
				if name == "join" {
					results, _ = transforms.Join(s, join, folder.Scratch(), true, read(rows))
				} else {
					o := transforms.CompareOptions{Buckets: 3, Shards: 1, ShardRows: 100}
					o.Splits = [2]int{2, 2}
					results = transforms.Compare(s, o, read(sketches), transforms.Read(s, sketches, transforms.ReadOptions{Input: 1}))
				}
				transforms.Write(s, folder.Target(), nil, results)
				err := Runner{}.run(ctx, name, pipeline)
				counts := must(folder.Refresh(ctx))
				if want == "" && (err != nil || counts.Rows == 0) {
					t.Errorf("got %+v, %v", counts, err)
				}
				if want != "" && (err == nil || !strings.Contains(err.Error(), want) || folder.Finished(0)) {
					t.Errorf("got %.200v, and receipts for %+v", err, counts)
				}
			})
		}
	}
}

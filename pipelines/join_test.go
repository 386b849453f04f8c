package pipelines

import (
	"bytes"
	"strings"
	"testing"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/editbeam/editbeam/io/tables"
	"github.com/editbeam/editbeam/kernels/text"
	"github.com/editbeam/editbeam/schemas"
	"github.com/editbeam/editbeam/transforms"
)

// rememberFn passes batches on, and keeps each with its encoding at that time.
type rememberFn struct{ before map[*schemas.Batch][]byte }

func (fn *rememberFn) ProcessElement(b *schemas.Batch) *schemas.Batch {
	fn.before[b] = must(b.MarshalBinary())
	return b
}

func TestJoinLeavesItsInputAsItWas(t *testing.T) {
	ctx := t.Context()
	c := Config{Inputs: []string{write(t, "a.csv", "id,text\n1,ann\n2,anna\n3,"+strings.Repeat("long ", 100)+"\n")}}
	in := must(c.input(ctx, "text"))
	rows := must(tables.NewPlan(ctx, in.files, in.columns, tables.Options{}))
	plan := must(transforms.PlanJoin(ctx, transforms.Joining{Scoring: transforms.Scoring{Text: text.Options{MaxDistance: new(1.0)}}}, rows))

	input := &rememberFn{before: map[*schemas.Batch][]byte{}}
	pipeline, s := beam.NewPipelineWithRoot()
	pairs, _ := transforms.Join(s, plan, t.TempDir(), true, beam.ParDo(s, input, transforms.Read(s, rows, transforms.ReadOptions{})))
	output := &rememberFn{before: map[*schemas.Batch][]byte{}}
	beam.ParDo(s, output, pairs)
	if err := (Runner{}).run(ctx, "join", pipeline); err != nil || len(input.before) == 0 || len(output.before) == 0 {
		t.Fatalf("%d batches, %v", len(input.before), err)
	}
	for b := range output.before {
		if b.Pooled() {
			t.Error("pairs are recycled, so two consumers could not share them")
		}
	}
	for b, before := range input.before {
		if !bytes.Equal(must(b.MarshalBinary()), before) {
			t.Errorf("batch %d was changed", b.Seq)
		}
	}
}

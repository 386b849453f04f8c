package pipelines

import (
	"context"
	"errors"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/core/metrics"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/core/runtime/exec"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/runners/direct" //nolint:staticcheck // it makes a plan without a server

	"github.com/editbeam/editbeam/io/commit"
	"github.com/editbeam/editbeam/io/tables"
	"github.com/editbeam/editbeam/schemas"
	"github.com/editbeam/editbeam/transforms"
	"github.com/editbeam/editbeam/transforms/testdata/stagetest"
)

// A worker runs a plan as this test does: after a failure it neither tears the
// plan down nor cancels its context.
func TestFailedBundleFreesGoroutinesAndFiles(t *testing.T) {
	c := Config{Inputs: []string{write(t, "w.csv", "id,text\n"+strings.Repeat("a,one two\n", 200_000))}}
	in := must(c.input(t.Context(), "text"))
	plan := must(tables.NewPlan(t.Context(), in.files, in.columns, tables.Options{Workers: 8}))
	before := runtime.NumGoroutine()
	target := commit.Target{Staging: t.TempDir(), Results: commit.Table{Shards: 1, Schema: schemas.RejectFields()}}
	files := func() int { return len(must(filepath.Glob(filepath.Join(target.Staging, "*")))) }
	pipeline, s := beam.NewPipelineWithRoot()
	words := stagetest.Words(s, "rows", transforms.Read(s, plan, transforms.ReadOptions{Workers: 2}))
	transforms.Write(s, target, nil, beam.ParDo(s, &failOnceWriting{files: files}, words))
	edges, _, err := pipeline.Build()
	if err != nil {
		t.Fatal(err)
	}
	compiled := must(direct.Compile(edges))
	defer runtime.KeepAlive(compiled) // so that the collector cannot help
	err = compiled.Execute(metrics.SetBundleID(context.Background(), "1"), "1", exec.DataContext{})
	if err == nil || !strings.Contains(err.Error(), errPlanned.Error()) {
		t.Fatalf("got %v", err)
	}
	for deadline := time.Now().Add(20 * time.Second); runtime.NumGoroutine() > before || files() > 0; time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("%d goroutines and %d files are left", runtime.NumGoroutine()-before, files())
		}
	}
}

var errPlanned = errors.New("a planned failure")

// failOnceWriting fails when the shard that follows it has a file open.
type failOnceWriting struct{ files func() int }

func (fn *failOnceWriting) ProcessElement(b *schemas.Batch) (*schemas.Batch, error) {
	if b.Seq < 2 {
		return b, nil
	}
	for fn.files() == 0 {
		time.Sleep(time.Millisecond)
	}
	return nil, errPlanned
}

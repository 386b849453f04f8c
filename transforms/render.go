package transforms

import (
	"context"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/editbeam/editbeam/internal/jobsteps"
	"github.com/editbeam/editbeam/internal/printer"
	"github.com/editbeam/editbeam/schemas"
	"github.com/editbeam/editbeam/transforms/internal/stage"
)

func init() {
	stage.Register[renderStage]()
	jobsteps.Render = renderRows
}

func renderRows(s beam.Scope, format string, terminal bool, schema []schemas.Field, results beam.PCollection) beam.PCollection {
	return stage.Apply(s, "editbeam.Render", renderStage{format, terminal, schema}, results)
}

type renderStage struct {
	Format   string
	Terminal bool
	Schema   []schemas.Field
}

func (r renderStage) NewWorker() (stage.Worker, error) {
	p := printer.New(nil, r.Format, r.Terminal, r.Schema)
	return func(_ context.Context, in *schemas.Batch, out *stage.Output) error {
		text := &out.Pass(1)[0]
		text.Data = p.Render(text.Data, in.Columns, in.Rows)
		return nil
	}, nil
}

package pipelines

import (
	"cmp"
	"context"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/editbeam/editbeam/internal/usage"
	"github.com/editbeam/editbeam/kernels/brackets"
	"github.com/editbeam/editbeam/transforms"
)

// RepairOptions are the settings of [Repair].
type RepairOptions struct {
	// TextColumn holds the documents. It defaults to "text".
	TextColumn string

	Brackets brackets.Options
}

// Repair balances the brackets of each document at the least cost, or mends its
// JSON. Its results have the columns of [transforms.RepairSchema].
func Repair(ctx context.Context, c Config, o RepairOptions) (*Summary, error) {
	repairer, err := brackets.NewRepairer(o.Brackets)
	if err != nil {
		return nil, usage.Errorf("%w", err)
	}
	documents, err := c.input(ctx, cmp.Or(o.TextColumn, "text"))
	if err != nil {
		return nil, err
	}
	return run(ctx, &c, job{
		name: "repair", settings: o, inputs: []input{documents}, schema: transforms.RepairSchema(o.Brackets), notes: repairer.Notes(),
		build: func(s beam.Scope, in ...beam.PCollection) beam.PCollection {
			return transforms.SolveBrackets(s, o.Brackets, transforms.KernelizeBrackets(s, o.Brackets, in[0]))
		},
	})
}

package transforms

import (
	"context"
	"slices"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/editbeam/editbeam/kernels/brackets"
	"github.com/editbeam/editbeam/schemas"
	"github.com/editbeam/editbeam/transforms/internal/stage"
)

func init() {
	stage.Register[kernelizeBracketsStage]()
	stage.Register[solveBracketsStage]()
}

// KernelizeBrackets is stage one of repair. It turns batches whose one value is
// documents into batches whose two values are the documents and their kernels.
func KernelizeBrackets(s beam.Scope, options brackets.Options, documents beam.PCollection) beam.PCollection {
	return stage.Apply(s, "editbeam.KernelizeBrackets", kernelizeBracketsStage{options}, documents)
}

// SolveBrackets is stage two of repair. It turns the batches of
// [KernelizeBrackets], which must have had the same options, into results with
// the columns of [RepairSchema]. XML is valid if package syntax reads it,
// whatever options.ValidXML is.
func SolveBrackets(s beam.Scope, options brackets.Options, kernels beam.PCollection) beam.PCollection {
	return stage.Apply(s, "editbeam.SolveBrackets", solveBracketsStage{options}, kernels)
}

// RepairSchema returns the columns of the results of [SolveBrackets], without the
// kept ones: those of [schemas.Repair], and with Grammar, optimal after valid.
func RepairSchema(options brackets.Options) []schemas.Field {
	schema := schemas.Repair(options.Grammar || options.Syntax.Validates())
	if !options.Grammar {
		return schema
	}
	valid := slices.IndexFunc(schema, func(f schemas.Field) bool { return f.Name == "valid" })
	return slices.Insert(schema, valid+1, schemas.Field{Name: "optimal", Repetition: schemas.Optional, Type: schemas.Boolean})
}

type kernelizeBracketsStage struct{ Options brackets.Options }

func (k kernelizeBracketsStage) NewWorker() (stage.Worker, error) {
	repairer, err := newDocumentRepairer(k.Options)
	return func(ctx context.Context, in *schemas.Batch, out *stage.Output) error {
		values := out.Pass(2)
		documents, kernels := &values[0], &values[1]
		var document rowValue
		for row := range in.Rows {
			if in.Fault(row) == nil {
				document.load(&in.Values[0], row)
				documents.Data = append(documents.Data, document.text...)
				var err error
				if kernels.Data, err = repairer.kernelize(kernels.Data, &document); err != nil {
					out.Fail(row, err)
				}
			}
			documents.End()
			kernels.End()
		}
		return ctx.Err()
	}, err
}

type solveBracketsStage struct{ Options brackets.Options }

func (s solveBracketsStage) NewWorker() (stage.Worker, error) {
	repairer, err := newDocumentRepairer(s.Options)
	leaves := len(schemas.Leaves(RepairSchema(s.Options))) - 1
	return func(ctx context.Context, in *schemas.Batch, out *stage.Output) error {
		w := newRepairWriter(out.Results(leaves), s.Options)
		for row := 0; row < in.Rows && ctx.Err() == nil; row++ {
			if f := in.Fault(row); f != nil {
				w.addError(out.Error(*f))
			} else if result, err := repairer.solve(in.Values[0].Bytes(row), in.Values[1].Bytes(row)); err != nil {
				w.addError(out.Error(schemas.Fault{Row: row, Cause: err.Error()}))
			} else {
				w.add(&result)
			}
		}
		w.count(&out.Counts)
		return ctx.Err()
	}, err
}

package transforms

import (
	"context"
	"errors"
	"fmt"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/editbeam/editbeam/internal/stage"
	"github.com/editbeam/editbeam/kernels/text"
	"github.com/editbeam/editbeam/schemas"
)

func init() { stage.Register[kernelizeStage]() }

// Kernelize is stage one. It turns batches whose two values are the sides of
// pairs into batches whose one value is their kernels.
func Kernelize(s beam.Scope, options text.Options, pairs beam.PCollection) beam.PCollection {
	return stage.Apply(s, "editbeam.Kernelize", kernelizeStage{options}, pairs)
}

type kernelizeStage struct{ Options text.Options }

var errMixedPair = errors.New("one side is a list and the other a text")

func (k kernelizeStage) NewWorker() (stage.Worker, error) {
	scorer, err := text.NewScorer(k.Options)
	var leftSymbols, rightSymbols [][]byte
	return func(_ context.Context, in *schemas.Batch, out *stage.Output) error {
		left, right, kernels := &in.Values[0], &in.Values[1], &out.Pass(1)[0]
		for row := range in.Rows {
			var err error
			data := kernels.Data
			switch {
			case in.Fault(row) != nil:
			case left.IsList(row) != right.IsList(row):
				err = errMixedPair
			case left.IsList(row):
				leftSymbols, rightSymbols = left.Symbols(leftSymbols[:0], row), right.Symbols(rightSymbols[:0], row)
				data, err = scorer.KernelizeTokens(data, leftSymbols, rightSymbols)
			default:
				data, err = scorer.Kernelize(data, left.Bytes(row), right.Bytes(row))
			}
			if err != nil {
				out.Fail(row, advise(err))
			} else {
				kernels.Data = data
			}
			kernels.End()
		}
		return nil
	}, err
}

// advise adds the flag that mends an error of the library.
func advise(err error) error {
	if errors.Is(err, text.ErrInvalidUTF8) {
		return fmt.Errorf("%w; use --unit byte, or save the file as UTF-8", err)
	}
	return err
}

package pipelines

import (
	"context"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/editbeam/editbeam/internal/usage"
	"github.com/editbeam/editbeam/schemas"
	"github.com/editbeam/editbeam/transforms"
)

const kernelizeJob = "kernelize"

// KernelizeOptions are the settings of [Kernelize].
type KernelizeOptions struct {
	// LeftColumn and RightColumn hold the pairs. They default to "left" and "right".
	LeftColumn, RightColumn string

	// Against, if set, makes the pairs of two corpora instead.
	Against *Against `json:",omitempty"`

	transforms.Reduction
}

// kernelSettings is what the manifest of a folder of kernels holds as settings.
type kernelSettings struct {
	KernelVersion int
	KernelizeOptions
	cleaning
}

// Kernelize stores the kernel of each pair, for [Score] to read under any costs
// that the kernels serve. Its results have the columns of [schemas.Kernels].
func Kernelize(ctx context.Context, c Config, o KernelizeOptions) (*Summary, error) {
	if err := o.Check(); err != nil {
		return nil, usage.Errorf("%w", err)
	}
	if err := checkUnit(o.Unit, o.Documents); err != nil {
		return nil, err
	}
	if c.Output == "" {
		return nil, usage.Errorf("kernels need an output folder")
	}
	return runOnPairs(ctx, &c, pairSource{o.LeftColumn, o.RightColumn, o.Against, o.Documents}, job{
		name: kernelizeJob, settings: kernelSettings{schemas.KernelVersion, o, cleaningOf(o.Normalize, o.IgnoreCase)}, schema: schemas.Kernels(),
		build: func(s beam.Scope, in ...beam.PCollection) beam.PCollection {
			return transforms.Reduce(s, o.Reduction, in[0])
		},
	})
}

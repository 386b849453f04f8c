package main

import (
	"context"
	"math"

	"github.com/spf13/cobra"

	"github.com/editbeam/editbeam/internal/usage"
	"github.com/editbeam/editbeam/pipelines"
)

func init() { register(kernelizeCommand) }

func kernelizeCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "kernelize --input PATH --max-edits N --output DIR [flags]",
		Short: "Store the kernel of each pair, to score it under many costs",
		Example: `  editbeam kernelize --input examples/configs.jsonl --as json --max-edits 40 --output kernels.out
  editbeam score --input kernels.out --costs examples/tree-costs.yaml --max-distance 10`,
	}
	var o pipelines.KernelizeOptions
	var maxEdits *int64
	var maxRatio *float64
	addPairFlags(cmd, &o.LeftColumn, &o.RightColumn)
	settleAgainst := addAgainstFlags(cmd, &o.Against, &o.LeftColumn, &o.RightColumn)
	addCount(cmd, &maxEdits, "max-edits", "serve distances of up to this many times the cheapest edit")
	addNumber(cmd, &maxRatio, "max-ratio", "serve only costs whose dearest edit is at most this many times the cheapest; the kernels are smaller", math.Inf(1))
	addSyntaxFlags(cmd, &o.Documents)
	addSymbolFlags(cmd, &o.Unit, &o.Normalize, &o.IgnoreCase)
	addCleaningFlags(cmd, &o.Clean)
	addWorkLimitFlag(cmd, &o.WorkLimit)
	return makeJob(cmd, func(ctx context.Context, c pipelines.Config) (*pipelines.Summary, error) {
		if err := settleAgainst(); err != nil {
			return nil, err
		}
		if maxEdits == nil {
			return nil, usage.Errorf("kernelize needs --max-edits: the greatest distance of interest, divided by the cheapest edit")
		}
		if o.MaxEdits = int(*maxEdits); maxRatio != nil {
			if o.MaxRatio = *maxRatio; o.MaxRatio < 1 {
				return nil, usage.Errorf("--max-ratio is the dearest edit divided by the cheapest, so it is 1 or more")
			}
		}
		return pipelines.Kernelize(ctx, c, o)
	})
}

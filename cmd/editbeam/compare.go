package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/editbeam/editbeam/internal/usage"
	"github.com/editbeam/editbeam/pipelines"
)

func init() { register(compareCommand) }

func compareCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "compare --left DIR --right DIR [flags]",
		Short: "Find the edit distance of documents from their sketches",
		Long: `Pair two sets of sketches by id, and find the edit distance of each pair.

Without a bound, a pair is within if it is at most the --max-edits of its sketches
apart. A pair that the sketches cannot settle is undecided, and an id that only
one side has is missing.`,
		Example: `  editbeam compare --left monday --right tuesday --edits
  editbeam compare --left here --right there --costs dna --max-distance 4 --output compared`,
	}
	var o pipelines.CompareOptions
	var costsName string
	cmd.Flags().StringVar(&o.Left, "left", "", "the folder `DIR` of the sketches of the documents that are edited")
	cmd.Flags().StringVar(&o.Right, "right", "", "the folder `DIR` of the sketches of the documents that they turn into")
	addCostsFlag(cmd, &costsName)
	addMaxDistanceFlag(cmd, &o.Query.MaxDistance)
	addMinSimilarityFlag(cmd, &o.Query.MinSimilarity)
	cmd.Flags().BoolVar(&o.Query.Edits, "edits", false, "add the edit script")
	addWorkLimitFlag(cmd, &o.Query.WorkLimit)
	return makeJob(cmd, func(ctx context.Context, c pipelines.Config) (_ *pipelines.Summary, err error) {
		if o.Left == "" || o.Right == "" {
			return nil, usage.Errorf("name two folders of editbeam sketch, with --left and --right")
		}
		if o.Query.Costs, err = loadCosts(ctx, costsName); err != nil {
			return nil, err
		}
		return pipelines.Compare(ctx, c, o)
	}, "input", "id-column", "keep")
}

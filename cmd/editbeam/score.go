package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/editbeam/editbeam/pipelines"
)

func init() { register(scoreCommand) }

func scoreCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "score --input PATH [flags]",
		Short: "Find the edit distance of each pair",
		Example: `  editbeam score --input examples/ocr.csv --costs examples/ocr-costs.yaml --edits
  editbeam score --input 'revisions/*.parquet' --max-distance 100 --output scored`,
	}
	var o pipelines.ScoreOptions
	var costsName string
	cmd.Flags().StringVar(&o.LeftColumn, "left-column", "left", "the `COLUMN` of the values that are edited")
	cmd.Flags().StringVar(&o.RightColumn, "right-column", "right", "the `COLUMN` of the values that they turn into")
	addCostsFlag(cmd, &costsName)
	addRulesFlags(cmd, &o.Rules, &o.Semiring)
	addMaxDistanceFlag(cmd, &o.Text.MaxDistance)
	addMinSimilarityFlag(cmd, &o.Text.MinSimilarity)
	addSymbolFlags(cmd, &o.Text.Unit, &o.Text.Normalize, &o.Text.IgnoreCase)
	cmd.Flags().BoolVar(&o.Text.Edits, "edits", false, "add the edit script")
	cmd.Flags().BoolVar(&o.Text.NoKernel, "no-kernel", false, "skip stage one; the distances are the same")
	return makeJob(cmd, func(ctx context.Context, c pipelines.Config) (_ *pipelines.Summary, err error) {
		if o.Text.Costs, err = loadCosts(ctx, costsName); err != nil {
			return nil, err
		}
		return pipelines.Score(ctx, c, o)
	})
}

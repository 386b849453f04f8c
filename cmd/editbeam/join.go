package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/editbeam/editbeam/internal/usage"
	"github.com/editbeam/editbeam/pipelines"
)

func init() { register(joinCommand) }

func joinCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "join --input PATH (--max-distance K | --min-similarity S | --best N) [flags]",
		Short: "Find every pair of rows that are near each other",
		Example: `  editbeam join --input examples/customers.csv --text-column name --max-distance 2 --keep name
  editbeam join --input orders.parquet --against customers.parquet --min-similarity 0.85 --best 1
  editbeam join --input 'pages/*.parquet' --max-distance 100 --deduplicate --keep text --output unique`,
	}
	var o pipelines.JoinOptions
	var costsName, rank string
	flags := cmd.Flags()
	addTextColumnFlag(cmd, &o.TextColumn)
	addMaxDistanceFlag(cmd, &o.Text.MaxDistance)
	addMinSimilarityFlag(cmd, &o.Text.MinSimilarity)
	flags.StringArrayVar(&o.Against, "against", nil, "join the input with the rows at `PATH`, and not with itself; may repeat")
	flags.StringVar(&o.AgainstTextColumn, "against-text-column", "", "the `COLUMN` of their documents (default --text-column)")
	flags.StringVar(&o.AgainstIDColumn, "against-id-column", "", "the `COLUMN` that names them (default --id-column)")
	flags.IntVar(&o.Best, "best", 0, "keep only the `N` nearest rows of each left row")
	addChoice(cmd, &rank, "rank", "what --best orders by (default distance)", "distance", "similarity")
	flags.BoolVar(&o.SkipEmpty, "skip-empty", false, "join rows whose value is empty or only white space with nothing")
	flags.BoolVar(&o.Deduplicate, "deduplicate", false, "give the rows that are no duplicates of earlier ones, in place of the pairs")
	flags.StringVar(&o.BlockColumn, "block-column", "", "join only rows that agree on `COLUMN`")
	flags.BoolVar(&o.Clusters, "clusters", false, "also write each id's connected component and the row that it duplicates, to _clusters in the output folder")
	addCostsFlag(cmd, &costsName)
	addSyntaxFlags(cmd, &o.Documents)
	addSymbolFlags(cmd, &o.Text.Unit, &o.Text.Normalize, &o.Text.IgnoreCase)
	addCleaningFlags(cmd, &o.Text.Clean)
	flags.BoolVar(&o.Text.Edits, "edits", false, "add the edit script")
	flags.BoolVar(&o.Text.NoKernel, "no-kernel", false, "skip stage one; the distances are the same")
	addWorkLimitFlag(cmd, &o.Text.WorkLimit)
	return makeJob(cmd, func(ctx context.Context, c pipelines.Config) (_ *pipelines.Summary, err error) {
		if flags.Changed("best") && o.Best < 1 {
			return nil, usage.Errorf("--best must be 1 or more")
		}
		if rank != "" && o.Best == 0 {
			return nil, usage.Errorf("--rank needs --best")
		}
		o.BySimilarity = rank == "similarity"
		if o.Text.Costs, err = loadCosts(ctx, costsName); err != nil {
			return nil, err
		}
		return pipelines.Join(ctx, c, o)
	})
}

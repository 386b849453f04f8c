package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/editbeam/editbeam/pipelines"
)

func init() { register(searchCommand) }

func searchCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "search --input PATH --pattern TEXT --max-distance K [flags]",
		Short: "Find every approximate occurrence of patterns in texts or trees",
		Example: `  editbeam search --input LICENSE --pattern 'derivitive work' --max-distance 2 --ignore-case
  editbeam search --input genome.fa.gz --patterns primers.csv --max-distance 2 --output hits
  editbeam search --input users.json --as json --pattern '{"role": "admin"}' --max-distance 1`,
	}
	var o pipelines.SearchOptions
	var costsName string
	flags := cmd.Flags()
	flags.StringArrayVar(&o.Patterns, "pattern", nil, "the `TEXT` to look for; may repeat")
	flags.StringVar(&o.PatternsFile, "patterns", "", "a `FILE` of patterns: a table with the columns id and pattern, FASTA, or one on each line")
	addMaxDistanceFlag(cmd, &o.Search.MaxDistance)
	addMinSimilarityFlag(cmd, &o.Search.MinSimilarity)
	addCostsFlag(cmd, &costsName)
	flags.BoolVar(&o.Search.AllEnds, "all-ends", false, "give a row for every position at which a match ends, overlapping or not")
	flags.BoolVar(&o.Search.Edits, "edits", false, "add the edits that turn the pattern into each match")
	addSymbolFlags(cmd, &o.Search.Unit, &o.Search.Normalize, &o.Search.IgnoreCase)
	addSyntaxFlags(cmd, &o.Documents)
	addTextColumnFlag(cmd, &o.TextColumn)
	addWorkLimitFlag(cmd, &o.Search.WorkLimit)
	flags.BoolVar(&o.Search.NoFilter, "no-kernel", false, "skip the filter; the matches are the same")
	makeJob(cmd, func(ctx context.Context, c pipelines.Config) (_ *pipelines.Summary, err error) {
		if !flags.Changed("text-column") {
			o.TextColumn = ""
		}
		if o.Search.Costs, err = loadCosts(ctx, costsName); err != nil {
			return nil, err
		}
		return pipelines.Search(ctx, c, o)
	})
	return cmd
}

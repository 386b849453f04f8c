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
  editbeam score --input examples/configs.jsonl --as json --edits
  editbeam score --input truth --against ocr --id-stem --unit word
  editbeam score --input 'revisions/*.parquet' --max-distance 100 --output scored`,
	}
	var o pipelines.ScoreOptions
	var costsName, treeDistance string
	addPairFlags(cmd, &o.LeftColumn, &o.RightColumn)
	settleAgainst := addAgainstFlags(cmd, &o.Against, &o.LeftColumn, &o.RightColumn)
	addSyntaxFlags(cmd, &o.Documents)
	addCostsFlag(cmd, &costsName)
	addRulesFlags(cmd, &o.Rules, &o.Semiring)
	addMaxDistanceFlag(cmd, &o.Text.MaxDistance)
	addMinSimilarityFlag(cmd, &o.Text.MinSimilarity)
	addSymbolFlags(cmd, &o.Text.Unit, &o.Text.Normalize, &o.Text.IgnoreCase)
	addCleaningFlags(cmd, &o.Text.Clean)
	addTreeDistanceFlag(cmd, &treeDistance)
	cmd.Flags().BoolVar(&o.Patch, "patch", false, "with --tree-distance keyed, add the JSON Patch from left to right")
	cmd.Flags().BoolVar(&o.Repair, "repair", false, "mend unbalanced json or xml before comparing")
	addMendingFlags(cmd, &o.Grammar, &o.FollowIndentation)
	cmd.Flags().BoolVar(&o.Text.Edits, "edits", false, "add the edit script")
	cmd.Flags().BoolVar(&o.Text.CIGAR, "cigar", false, "add the edit script as a CIGAR, with left as the read")
	addChoice(cmd, &o.Text.Align, "align", "the part of right that all of left is aligned with (default whole)", "whole", "prefix", "suffix", "infix")
	cmd.Flags().BoolVar(&o.Text.NoKernel, "no-kernel", false, "skip stage one; the distances are the same")
	addWorkLimitFlag(cmd, &o.Text.WorkLimit)
	return makeJob(cmd, func(ctx context.Context, c pipelines.Config) (_ *pipelines.Summary, err error) {
		if err := settleAgainst(); err != nil {
			return nil, err
		}
		if o.Text.Costs, err = loadCosts(ctx, costsName); err != nil {
			return nil, err
		}
		o.TopDown, o.Keyed = treeDistance == "top-down", treeDistance == "keyed"
		return pipelines.Score(ctx, c, o)
	})
}

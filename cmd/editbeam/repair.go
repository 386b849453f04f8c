package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/editbeam/editbeam/pipelines"
)

func init() { register(repairCommand) }

func repairCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "repair --input PATH [flags]",
		Short: "Balance the brackets or tags of each document, or mend its JSON",
		Example: `  editbeam repair --input examples/broken-json.csv --as json
  editbeam repair --input examples/model-output.jsonl --as json --grammar
  editbeam repair --input 'pages/*.parquet' --as html --max-distance 50 --output repaired`,
	}
	var o pipelines.RepairOptions
	var costsName string
	addTextColumnFlag(cmd, &o.TextColumn)
	addChoice(cmd, &o.Brackets.Syntax, "as", "what a document is (default brackets)", "brackets", "json", "code", "xml", "html")
	cmd.Flags().StringVar(&o.Brackets.Pairs, "pairs", "", "the `CHARACTERS` that are brackets, each opener and then its closer (default \"()[]{}\")")
	addMendingFlags(cmd, &o.Brackets.Grammar, &o.Brackets.FollowIndentation)
	addCostsFlag(cmd, &costsName)
	addMaxDistanceFlag(cmd, &o.Brackets.MaxDistance)
	cmd.Flags().Bool("edits", false, "changes nothing: repair always gives its edits")
	cmd.Flags().BoolVar(&o.Brackets.NoKernel, "no-kernel", false, "leave deep nests unshrunk; the distances are the same")
	addWorkLimitFlag(cmd, &o.Brackets.WorkLimit)
	return makeJob(cmd, func(ctx context.Context, c pipelines.Config) (_ *pipelines.Summary, err error) {
		if o.Brackets.Costs, err = loadCosts(ctx, costsName); err != nil {
			return nil, err
		}
		return pipelines.Repair(ctx, c, o)
	})
}

// addMendingFlags adds the flags that say how documents are repaired.
func addMendingFlags(cmd *cobra.Command, grammar, followIndentation *bool) {
	cmd.Flags().BoolVar(grammar, "grammar", false, "repair json so that it always parses: commas, quotes, literals, comments and prose too")
	cmd.Flags().BoolVar(followIndentation, "follow-indentation", false, "among the cheapest repairs, take the one that the indentation shows")
}

package main

import (
	"github.com/spf13/cobra"

	"github.com/editbeam/editbeam/internal/usage"
	"github.com/editbeam/editbeam/pipelines"
)

// addAgainstFlags adds the flags that make pairs of two corpora. Once they are
// parsed, settle sets *against if they were given, and then empties the names of
// the columns of a pair.
func addAgainstFlags(cmd *cobra.Command, against **pipelines.Against, left, right *string) (settle func() error) {
	var a pipelines.Against
	flags := cmd.Flags()
	flags.StringArrayVar(&a.Inputs, "against", nil, "pair each input row with the row at `PATH` that has its id; may repeat")
	flags.StringVar(&a.TextColumn, "text-column", "", "with --against, the `COLUMN` of the input's documents (default \"text\")")
	flags.StringVar(&a.AgainstTextColumn, "against-text-column", "", "the `COLUMN` of the documents of --against (default --text-column)")
	flags.StringVar(&a.AgainstIDColumn, "against-id-column", "", "the `COLUMN` that names them (default --id-column)")
	return func() error {
		if !flags.Changed("against") {
			if flags.Changed("text-column") {
				return usage.Errorf("--text-column needs --against; the columns of a table of pairs are --left-column and --right-column")
			}
			if flags.Changed("against-text-column") || flags.Changed("against-id-column") {
				return usage.Errorf("--against-text-column and --against-id-column need --against")
			}
			return nil
		}
		if flags.Changed("left-column") || flags.Changed("right-column") {
			return usage.Errorf("--left-column and --right-column are for a table of pairs; with --against, use --text-column and --against-text-column")
		}
		*against, *left, *right = &a, "", ""
		return nil
	}
}

package main

import (
	"github.com/spf13/cobra"

	"github.com/editbeam/editbeam/internal/usage"
	"github.com/editbeam/editbeam/pipelines"
)

func init() { register(showCommand) }

func showCommand() *cobra.Command {
	var o pipelines.ShowOptions
	cmd := &cobra.Command{
		Use:   "show DIR [flags]",
		Short: "Print the rows of a job's output folder",
		Example: `  editbeam show scored --limit 20
  editbeam show scored --format csv > scored.csv`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if cmd.Flags().Changed("limit") && o.Limit < 1 {
				return usage.Errorf("--limit must be 1 or more")
			}
			return pipelines.Show(cmd.Context(), args[0], o)
		},
	}
	addFormatFlag(cmd, &o.Display)
	cmd.Flags().Int64Var(&o.Limit, "limit", 0, "print only the first `N` rows")
	cmd.Flags().BoolVar(&o.Errors, "errors", false, "print the bad rows that a job put in _errors")
	cmd.Flags().BoolVar(&o.Clusters, "clusters", false, "print the clusters that join put in _clusters")
	cmd.Flags().BoolVar(&o.Summary, "summary", false, "print the figures that eval put in _summary")
	cmd.MarkFlagsMutuallyExclusive("errors", "clusters", "summary")
	return cmd
}

package main

import (
	"github.com/spf13/cobra"

	"github.com/editbeam/editbeam/pipelines"
)

// addRunnerFlags adds the flags that choose and set up the Beam runner.
func addRunnerFlags(cmd *cobra.Command, r *pipelines.Runner) {
	r.Name = "direct"
	addChoice(cmd, &r.Name, "runner", "the Beam runner", "direct", "prism")
	cmd.Flags().StringArrayVar(&r.Options, "beam", nil, "set one of Beam's own options, as `NAME=VALUE`; may repeat")
}

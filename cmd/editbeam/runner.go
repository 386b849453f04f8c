package main

import (
	"log/slog"

	"github.com/spf13/cobra"

	"github.com/editbeam/editbeam/internal/runners"
	"github.com/editbeam/editbeam/pipelines"
)

// addRunnerFlags adds the flags that choose and set up the Beam runner.
func addRunnerFlags(cmd *cobra.Command, r *pipelines.Runner) {
	r.Name = "direct"
	addChoice(cmd, &r.Name, "runner", "the Beam runner", runners.Names...)
	cmd.Flags().StringVar(&r.Endpoint, "endpoint", "", "the `HOST:PORT` of Beam's job server")
	addChoice(cmd, &r.Environment, "environment-type", "how the runner gets its workers", runners.Environments...)
	cmd.Flags().StringArrayVar(&r.Options, "beam", nil, "set an option of Beam or of the engine, as `NAME=VALUE`; may repeat")
	r.Submitted = func(id string) {
		if !console.quiet {
			console.say(slog.LevelInfo, "submitted to "+r.Name+" as "+id, "submitted", "runner", r.Name, "job_id", id)
		}
	}
}

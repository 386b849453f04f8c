package main

import "github.com/spf13/cobra"

// addInputFormatFlag adds --input-format to a job that also reads plain text and
// FASTA. Call it after [makeJob], whose help for --input it extends.
func addInputFormatFlag(cmd *cobra.Command, format *string) *cobra.Command {
	addChoice(cmd, format, "input-format", "what the input files are (default auto)", "auto", "table", "text", "fasta")
	cmd.Flags().Lookup("input").Usage = "Parquet, JSON Lines, CSV, plain text or FASTA: a file, folder or glob at `PATH`; may repeat"
	return cmd
}

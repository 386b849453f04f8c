package main

import (
	"github.com/spf13/cobra"

	"github.com/editbeam/editbeam/transforms"
)

// addSyntaxFlags adds the flags that say whether values are texts or trees.
func addSyntaxFlags(cmd *cobra.Command, d *transforms.Documents) {
	addChoice(cmd, &d.As, "as", "what a value is (default text)", "text", "json", "xml", "html", "bracket")
	cmd.Flags().StringVar(&d.AsColumn, "as-column", "", "the `COLUMN` that gives --as for each row")
	cmd.Flags().BoolVar(&d.KeepOrder, "keep-order", false, "leave the members of JSON objects unsorted")
	cmd.Flags().BoolVar(&d.KeepWhitespace, "keep-whitespace", false, "leave the text of XML and HTML untrimmed")
}

// addPairFlags adds the flags that name the two sides of pairs.
func addPairFlags(cmd *cobra.Command, left, right *string) {
	cmd.Flags().StringVar(left, "left-column", "left", "the `COLUMN` of the values that are edited")
	cmd.Flags().StringVar(right, "right-column", "right", "the `COLUMN` of the values that they turn into")
}

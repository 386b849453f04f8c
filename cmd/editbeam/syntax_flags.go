package main

import (
	"errors"
	"strings"

	"github.com/spf13/cobra"

	"github.com/editbeam/editbeam/transforms"
)

// addSyntaxFlags adds the flags that say whether values are texts or trees.
func addSyntaxFlags(cmd *cobra.Command, d *transforms.Documents) {
	addChoice(cmd, &d.As, "as", "what a value is (default text)", "text", "json", "yaml", "xml", "html", "bracket")
	cmd.Flags().StringVar(&d.AsColumn, "as-column", "", "the `COLUMN` that gives --as for each row")
	cmd.Flags().BoolVar(&d.KeepOrder, "keep-order", false, "leave the members of JSON objects unsorted")
	cmd.Flags().BoolVar(&d.KeepWhitespace, "keep-whitespace", false, "leave the text of XML and HTML untrimmed")
	addIgnorePathFlag(cmd, &d.IgnorePaths)
}

func addIgnorePathFlag(cmd *cobra.Command, lines *string) {
	cmd.Flags().Var((*pathLines)(lines), "ignore-path", "leave out the subtrees at `PATH`, such as /meta/time or /**/@id; may repeat")
}

// pathLines is a flag that may repeat, and keeps each value on a line.
type pathLines string

func (p *pathLines) String() string { return string(*p) }
func (p *pathLines) Type() string   { return "stringArray" }

func (p *pathLines) GetSlice() []string {
	return strings.FieldsFunc(string(*p), func(c rune) bool { return c == '\n' })
}

func (p *pathLines) Set(path string) error {
	if path == "" || strings.Contains(path, "\n") {
		return errors.New("a path cannot be empty or hold a line break")
	}
	*p = pathLines(strings.TrimPrefix(string(*p)+"\n"+path, "\n"))
	return nil
}

func addTreeDistanceFlag(cmd *cobra.Command, name *string) {
	addChoice(cmd, name, "tree-distance", "insert and delete any node, only leaves, or whole subtrees with members paired by key (default general)",
		"general", "top-down", "keyed")
}

// addPairFlags adds the flags that name the two sides of pairs.
func addPairFlags(cmd *cobra.Command, left, right *string) {
	cmd.Flags().StringVar(left, "left-column", "left", "the `COLUMN` of the values that are edited")
	cmd.Flags().StringVar(right, "right-column", "right", "the `COLUMN` of the values that they turn into")
}

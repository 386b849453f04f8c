package main

import (
	"errors"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/editbeam/editbeam/cmd/editbeam/internal/diff"
	"github.com/editbeam/editbeam/kernels/forest"
	"github.com/editbeam/editbeam/transforms"
)

// addTreeFlags adds the flags of diff that are for trees alone.
func (c *comparison) addTreeFlags(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.BoolVar(&c.parser.KeepOrder, "keep-order", false, "keep the members of JSON objects in the order written")
	flags.BoolVar(&c.parser.KeepWhitespace, "keep-whitespace", false, "keep the text of XML and HTML as it is")
	addIgnorePathFlag(cmd, &c.ignorePaths)
	addTreeDistanceFlag(cmd, &c.treeDistance)
	flags.BoolVar(&c.patch, "patch", false, "print only the JSON Patch from A to B; implies --tree-distance keyed")
}

// needsTrees reports whether a flag was given that texts cannot honour.
func (c *comparison) needsTrees() bool {
	return c.patch || c.treeDistance != "" || c.ignorePaths != ""
}

var errNeedsTrees = errors.New("--ignore-path, --tree-distance and --patch are for trees; add --as json, yaml, xml, html or bracket")

func (c *comparison) trees() (bool, error) {
	settings := transforms.Scoring{
		TopDown: c.treeDistance == "top-down", Patch: c.patch, Keyed: c.treeDistance == "keyed" || c.patch && c.treeDistance == "",
	}
	for _, as := range c.syntaxes {
		// The files may differ in syntax, so KeepOrder need not suit both.
		settings.Documents = transforms.Documents{
			As: string(as), KeepOrder: c.parser.KeepOrder && as.IsJSON(), IgnorePaths: c.ignorePaths,
		}
		if err := settings.Check(); err != nil {
			return false, err
		}
	}
	settings.Text = c.options
	settings.Text.Edits = c.options.Edits && !c.patch
	s, err := settings.TreeScorer()
	if err != nil {
		return false, err
	}
	c.parser.SortKey, c.parser.IgnorePaths = s.Fold, (*pathLines)(&c.ignorePaths).GetSlice()
	var forests [2]forest.Forest
	for i, name := range c.paths {
		if err := c.parser.Parse(&forests[i], c.syntaxes[i], c.contents[i]); err != nil {
			return false, fmt.Errorf("%s is not valid %s: %w; --as text compares it as it is", name, c.syntaxes[i], err)
		}
	}
	result, err := s.Score(&forests[0], &forests[1])
	switch {
	case err != nil:
		return false, err
	case c.patch && !result.Within:
		console.note("there is no patch: the files are beyond the bound, or the costs forbid every way")
		return false, nil
	case c.patch:
		_, err = fmt.Println(result.Patch)
		return true, err
	}
	if err := c.headline(result.Result, "nodes", s.Notes()); err != nil {
		return false, err
	}
	return result.Within, diff.Tree(os.Stdout, c.style, result)
}

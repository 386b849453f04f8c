package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/editbeam/editbeam/cmd/editbeam/internal/diff"
	"github.com/editbeam/editbeam/io/syntax"
	"github.com/editbeam/editbeam/kernels/forest"
	"github.com/editbeam/editbeam/transforms"
)

// addTreeFlags adds the flags of diff that are for trees alone.
func (c *comparison) addTreeFlags(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.BoolVar(&c.parser.KeepOrder, "keep-order", false, "keep the members of JSON objects in the order written")
	flags.BoolVar(&c.parser.KeepWhitespace, "keep-whitespace", false, "keep the text of XML and HTML as it is")
	flags.StringArrayVar(&c.parser.IgnorePaths, "ignore-path", nil, ignorePathUsage)
	addTreeDistanceFlag(cmd, &c.treeDistance)
	flags.BoolVar(&c.patch, "patch", false, "print only the JSON Patch from A to B; implies --tree-distance keyed")
}

// needsTrees reports whether a flag was given that texts cannot honour.
func (c *comparison) needsTrees() bool {
	return c.patch || c.treeDistance != "" || len(c.parser.IgnorePaths) > 0
}

var errNeedsTrees = errors.New("--ignore-path, --tree-distance and --patch are for trees; add --as json, yaml, xml, html or bracket")

func (c *comparison) trees() (bool, error) {
	if c.options.Clean != nil {
		return false, errors.New("--clean and --replace are for texts, not trees; add --as text")
	}
	settings := transforms.Scoring{
		Text: c.options, TopDown: c.treeDistance == "top-down", Patch: c.patch,
		Keyed: c.treeDistance == "keyed" || c.patch && c.treeDistance == "",
	}
	settings.Text.Edits = c.options.Edits && !c.patch
	for _, as := range c.syntaxes {
		settings.Documents = transforms.Documents{As: string(as), KeepOrder: c.parser.KeepOrder}
		err := settings.CheckKeyed()
		for _, path := range c.parser.IgnorePaths {
			if bad := syntax.CheckIgnorePath(as, path); bad != nil {
				err = cmp.Or(err, fmt.Errorf("--ignore-path %w", bad))
			}
		}
		if err != nil {
			return false, err
		}
	}
	s, err := settings.TreeScorer()
	if err != nil {
		return false, err
	}
	c.parser.SortKey = s.Fold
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

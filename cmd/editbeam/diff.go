package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/editbeam/editbeam/cmd/editbeam/internal/diff"
	"github.com/editbeam/editbeam/internal/usage"
	"github.com/editbeam/editbeam/io/syntax"
	"github.com/editbeam/editbeam/kernels"
	"github.com/editbeam/editbeam/kernels/text"
)

func init() { register(diffCommand) }

// comparison is one run of diff.
type comparison struct {
	options      text.Options
	parser       syntax.Parser
	as, costs    string
	treeDistance string
	ignorePaths  string // one on each line
	patch        bool
	color        string
	style        diff.Style
	quiet        bool
	paths        []string
	syntaxes     [2]syntax.Syntax // "" for text
	contents     [2][]byte
}

func diffCommand() *cobra.Command {
	c := comparison{color: "auto"}
	cmd := &cobra.Command{
		Use:   "diff A B [flags]",
		Short: "Show the distance and the edits between two files",
		Long: `Show the distance and the edits between two files. JSON, XML and HTML are
compared as trees, going by the extension, and so is YAML with any flag that is
only for trees. A or B may be - for standard input.

The exit status is 0 within the bound or without one, 1 beyond it, and 2 on trouble.`,
		Example: `  editbeam diff examples/diff/old.json examples/diff/new.json
  editbeam diff examples/diff/old.json examples/diff/new.json --patch
  editbeam diff examples/diff/draft.txt examples/diff/final.txt --unit word --max-distance 20`,
		Args: cobra.ExactArgs(2),
		RunE: func(cmd *cobra.Command, args []string) error {
			c.paths = args
			chosenEnding.Store(&ending{status: exitUsage}) // 1 would mean "beyond the bound"
			if err := refuseFlags(cmd, "does not apply to --patch, which prints the whole patch", "context", "quiet"); c.patch && err != nil {
				return err
			}
			within, err := c.run(cmd.Context())
			if err != nil {
				return usage.Errorf("%w", err)
			} else if !within {
				return exitStatus(exitFailure)
			}
			return nil
		},
	}
	addChoice(cmd, &c.as, "as", "what the files are (default by extension)", "text", "json", "yaml", "xml", "html", "bracket")
	addCostsFlag(cmd, &c.costs)
	addMaxDistanceFlag(cmd, &c.options.MaxDistance)
	addMinSimilarityFlag(cmd, &c.options.MinSimilarity)
	addSymbolFlags(cmd, &c.options.Unit, &c.options.Normalize, &c.options.IgnoreCase)
	addCleaningFlags(cmd, &c.options.Clean)
	addWorkLimitFlag(cmd, &c.options.WorkLimit)
	flags := cmd.Flags()
	c.addTreeFlags(cmd)
	addEncodingFlag(cmd)
	flags.IntVar(&c.style.Context, "context", 1, "show `N` unchanged lines around each change")
	addChoice(cmd, &c.color, "color", "when to use colour", "auto", "always", "never")
	flags.BoolVar(&c.quiet, "quiet", false, "print the distance without the edits")
	return cmd
}

func (c *comparison) run(ctx context.Context) (within bool, err error) {
	if c.style.Context < 0 {
		return false, errors.New("--context cannot be negative")
	}
	if c.paths[0] == "-" && c.paths[1] == "-" {
		return false, errors.New("only one file can be standard input")
	}
	terminal := term.IsTerminal(int(os.Stdout.Fd())) && os.Getenv("TERM") != "dumb"
	c.style.Color = c.color == "always" || c.color == "auto" && terminal && os.Getenv("NO_COLOR") == ""
	c.options.Edits = !c.quiet
	if c.options.Costs, err = loadCosts(ctx, c.costs); err != nil {
		return false, err
	}
	if err := c.guessSyntaxes(); err != nil {
		return false, err
	} else if c.syntaxes[0] == "" && c.needsTrees() {
		return false, errNeedsTrees
	}
	for i := range c.paths {
		if c.contents[i], err = c.read(ctx, i); err != nil {
			return false, err
		}
	}
	if c.syntaxes[0] == "" {
		return c.texts()
	}
	return c.trees()
}

func (c *comparison) texts() (bool, error) {
	s, err := text.NewScorer(c.options)
	if err != nil {
		return false, err
	}
	left, right := string(c.contents[0]), string(c.contents[1])
	c.contents = [2][]byte{}
	result, err := s.Score(left, right)
	if errors.Is(err, text.ErrInvalidUTF8) {
		side, cause, _ := strings.Cut(err.Error(), ": ")
		return false, fmt.Errorf("%s: %s; save it as UTF-8, or use --unit byte or --encoding", c.paths[map[string]int{"right": 1}[side]], cause)
	} else if err != nil {
		return false, err
	}
	symbols := strings.Replace(string(cmp.Or(c.options.Unit, text.CodePoint)), "codepoint", "code point", 1) + "s"
	if err := c.headline(result, symbols, s.Notes()); err != nil {
		return false, err
	}
	show := diff.Text
	if c.options.Unit == text.Line {
		show = diff.Lines
	}
	return result.Within, show(os.Stdout, c.style, s, left, right, result.Edits)
}

func (c *comparison) headline(r kernels.Result, symbols string, notes []string) error {
	for _, note := range notes {
		console.note(note)
	}
	decimal := func(n float64) string { return strconv.FormatFloat(n, 'f', -1, 64) }
	verdict := "beyond the bound"
	switch {
	case r.Within:
		// Rounded down, so that only a distance of 0 shows as 1.
		verdict = "distance " + decimal(r.Distance) + ", similarity " + decimal(float64(int(r.Similarity*1e4+1e-9))/1e4)
	case c.options.MaxDistance == nil && c.options.MinSimilarity == nil:
		verdict = "no distance: the costs forbid every way from one file to the other"
	}
	_, err := fmt.Printf("%s (%d and %d %s)\n", verdict, r.LeftSize, r.RightSize, symbols)
	return err
}

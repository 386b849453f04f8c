package main

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/editbeam/editbeam/internal/diff"
	"github.com/editbeam/editbeam/internal/textfile"
	"github.com/editbeam/editbeam/internal/usage"
	"github.com/editbeam/editbeam/io/storage"
	"github.com/editbeam/editbeam/io/syntax"
	"github.com/editbeam/editbeam/kernels"
	"github.com/editbeam/editbeam/kernels/forest"
	"github.com/editbeam/editbeam/kernels/text"
	"github.com/editbeam/editbeam/kernels/tree"
)

func init() { register(diffCommand) }

// maxDiffFile is the text library's limit on one side, rounded down.
const maxDiffFile = 900 << 20

var syntaxByExtension = map[string]syntax.Syntax{
	".json": syntax.JSON, ".geojson": syntax.JSON, ".ipynb": syntax.JSON,
	".xml": syntax.XML, ".xsd": syntax.XML, ".xsl": syntax.XML, ".xhtml": syntax.XML, ".svg": syntax.XML, ".rss": syntax.XML,
	".html": syntax.HTML, ".htm": syntax.HTML,
	".bracket": syntax.Bracket, ".tree": syntax.Bracket,
}

// comparison is one run of diff.
type comparison struct {
	options   text.Options
	parser    syntax.Parser
	as, costs string
	color     string
	style     diff.Style
	quiet     bool
	paths     []string
	syntaxes  [2]syntax.Syntax // "" for text
	contents  [2][]byte
}

func diffCommand() *cobra.Command {
	c := comparison{color: "auto"}
	cmd := &cobra.Command{
		Use:   "diff A B [flags]",
		Short: "Show the distance and the edits between two files",
		Long: `Show the distance and the edits between two files. JSON, XML and HTML are
compared as trees, going by the extension. A or B may be - for standard input.

The exit status is 0 within the bound or without one, 1 beyond it, and 2 on trouble.`,
		Example: `  editbeam diff examples/diff/old.json examples/diff/new.json
  editbeam diff examples/diff/draft.txt examples/diff/final.txt --unit word --max-distance 20`,
		Args: cobra.ExactArgs(2),
		RunE: func(cmd *cobra.Command, args []string) error {
			c.paths = args
			within, err := c.run(cmd.Context())
			if err != nil {
				return usage.Errorf("%w", err)
			} else if !within {
				return exitStatus(exitFailure)
			}
			return nil
		},
	}
	addChoice(cmd, &c.as, "as", "what the files are (default by extension)", "text", "json", "xml", "html", "bracket")
	addCostsFlag(cmd, &c.costs)
	addMaxDistanceFlag(cmd, &c.options.MaxDistance)
	addMinSimilarityFlag(cmd, &c.options.MinSimilarity)
	addSymbolFlags(cmd, &c.options.Unit, &c.options.Normalize, &c.options.IgnoreCase)
	flags := cmd.Flags()
	flags.BoolVar(&c.parser.KeepOrder, "keep-order", false, "keep the members of JSON objects in the order written")
	flags.BoolVar(&c.parser.KeepWhitespace, "keep-whitespace", false, "keep the text of XML and HTML as it is")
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
	}
	for i := range c.paths {
		if c.contents[i], err = c.read(ctx, i); err != nil {
			return false, err
		}
	}

	// The comparison cannot be cancelled, so an interrupt leaves it behind.
	done := make(chan error, 1)
	var ok bool
	go func() {
		defer func() {
			if cause := recover(); cause != nil {
				done <- fmt.Errorf("internal error: %v", cause)
			}
		}()
		compare := c.trees
		if c.syntaxes[0] == "" {
			compare = c.texts
		}
		var err error
		ok, err = compare()
		done <- err
	}()
	select {
	case err := <-done:
		return ok, err
	case <-ctx.Done():
		return false, errors.New("interrupted")
	}
}

// guessSyntaxes gives a file whose name says nothing the syntax of the other.
// A unit asks for text.
func (c *comparison) guessSyntaxes() error {
	switch {
	case c.as == "text" || c.as == "" && c.options.Unit != "":
		return nil
	case c.options.Unit != "":
		return fmt.Errorf("--unit is for text, not for --as %s", c.as)
	}
	for i, name := range c.paths {
		c.syntaxes[i] = cmp.Or(syntax.Syntax(c.as), syntaxByExtension[strings.ToLower(path.Ext(name))])
	}
	c.syntaxes = [2]syntax.Syntax{cmp.Or(c.syntaxes[0], c.syntaxes[1]), cmp.Or(c.syntaxes[1], c.syntaxes[0])}
	return nil
}

func (c *comparison) read(ctx context.Context, side int) (data []byte, err error) {
	name := c.paths[side]
	if info, statErr := os.Stat(name); name == "-" || statErr == nil && !info.Mode().IsRegular() {
		data, err = readStream(name)
	} else {
		data, err = storage.ReadFile(ctx, name, maxDiffFile)
	}
	// XML and HTML may declare their encodings, so their parsers decode them.
	if as := c.syntaxes[side]; err != nil || c.options.Unit == text.Byte || as == syntax.XML || as == syntax.HTML {
		return data, err
	}
	decoded, err := textfile.Decode(bytes.NewReader(data))
	if err == nil {
		data, err = io.ReadAll(decoded)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return data, nil
}

// readStream reads standard input, or a pipe such as <(command).
func readStream(name string) (data []byte, err error) {
	f := os.Stdin
	if name != "-" {
		if f, err = os.Open(name); err != nil {
			return nil, err
		}
		defer f.Close()
	}
	if data, err = io.ReadAll(io.LimitReader(f, maxDiffFile+1)); len(data) > maxDiffFile {
		return nil, fmt.Errorf("%s is past the limit of %d MiB", name, maxDiffFile>>20)
	}
	return data, err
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
		return false, fmt.Errorf("%s: %s; save it as UTF-8, or use --unit byte", c.paths[map[string]int{"right": 1}[side]], cause)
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

func (c *comparison) trees() (bool, error) {
	o := c.options
	s, err := tree.NewScorer(tree.Options{
		Costs: o.Costs, Normalize: o.Normalize, IgnoreCase: o.IgnoreCase, MaxDistance: o.MaxDistance, MinSimilarity: o.MinSimilarity, Edits: o.Edits,
	})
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
	if err != nil {
		return false, err
	}
	if err := c.headline(result.Result, "nodes", s.Notes()); err != nil {
		return false, err
	}
	return result.Within, diff.Tree(os.Stdout, c.style, result)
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

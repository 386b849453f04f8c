package main

import (
	"bytes"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/editbeam/editbeam/internal/render"
	"github.com/editbeam/editbeam/internal/usage"
	"github.com/editbeam/editbeam/kernels/costs"
	"github.com/editbeam/editbeam/kernels/rules"
	"github.com/editbeam/editbeam/kernels/text"
)

// shownChains is how many chains are listed without --all.
const shownChains = 20

func init() { register(costsCommand) }

func costsCommand() *cobra.Command {
	var o text.Options
	var all bool
	var convert costsConversion
	cmd := &cobra.Command{
		Use:   "costs [NAME or FILE] [flags]",
		Short: "List the cost presets, check and explain a cost table, or learn one",
		Long: `Without an argument, list the presets. With one, check that table and print it as a
cost file, followed by comments that explain it and name the chains of edits that
would be cheaper than a listed cost. A similarity matrix in NCBI's text format is
converted to costs.`,
		Example: `  editbeam costs
  editbeam costs ocr > my-costs.yaml
  editbeam costs my-costs.yaml
  editbeam costs learn --input matches.csv --output my-costs.yaml`,
		Args:              cobra.MaximumNArgs(1),
		ValidArgsFunction: completeCosts,
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			if len(args) == 0 {
				if err := refuseFlags(cmd, "needs a cost table; name a preset or a file", "format", "gap-open", "gap-extend"); err != nil {
					return err
				}
				return listPresets(cmd.OutOrStdout())
			}
			if convert.format == "json" || convert.format == "csv" {
				if err := refuseFlags(cmd, "is for the explanation, which only --format yaml has", "unit", "normalize", "ignore-case", "all"); err != nil {
					return err
				}
			}
			if o.Costs, err = convert.load(cmd, args[0]); err != nil {
				return err
			} else if o.Costs == nil {
				return usage.Errorf("the name is empty; the presets are %s", presetList())
			}
			file, err := untilInterrupted(cmd.Context(), func() ([]byte, error) { return convert.write(o, all) })
			if err != nil {
				return err
			}
			_, err = untilInterrupted(cmd.Context(), func() (int, error) { return cmd.OutOrStdout().Write(file) })
			return err
		},
	}
	addSymbolFlags(cmd, &o.Unit, &o.Normalize, &o.IgnoreCase)
	cmd.Flags().BoolVar(&all, "all", false, fmt.Sprintf("list every cheaper chain, and not only the first %d", shownChains))
	convert.addFlags(cmd)
	cmd.AddCommand(withUsageErrors(learnCommand()))
	return cmd
}

func listPresets(w io.Writer) error {
	var out []byte
	for _, name := range costs.PresetNames() {
		file, err := costs.PresetFile(name)
		if err != nil {
			return err
		}
		title, _, _ := bytes.Cut(bytes.TrimPrefix(file, []byte("# ")), []byte("\n"))
		out = fmt.Appendf(out, "%-9s %s\n", name, title)
	}
	_, err := w.Write(out)
	return err
}

// explainCosts returns a cost file with its explanation as comments.
func explainCosts(file []byte, o text.Options, all bool) ([]byte, error) {
	e, err := rules.Explain(o)
	if err != nil {
		return nil, usage.Errorf("%w", err)
	}
	out := append(file, '\n')
	for _, line := range e.Summary {
		out = appendComment(out, line)
	}
	for i, line := range e.Chains {
		if i == shownChains && !all {
			out = appendComment(out, fmt.Sprintf("  and %s more, which --all lists", thousands(int64(len(e.Chains)-i))))
			break
		}
		out = appendComment(out, "  "+line)
	}
	return out, nil
}

// appendComment keeps a file's name or a symbol from ending the comment.
func appendComment(out []byte, line string) []byte {
	line = strings.NewReplacer("\u2028", `\u2028`, "\u2029", `\u2029`).Replace(render.Safe(line))
	return fmt.Appendf(out, "# %s\n", line)
}

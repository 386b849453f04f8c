package main

import (
	"context"
	"errors"
	"math"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/editbeam/editbeam/internal/usage"
	"github.com/editbeam/editbeam/pipelines"
)

func init() { register(evalCommand) }

// exitThreshold lets a scheduler tell a regression from a failure, which it may retry.
const exitThreshold exitStatus = 3

func evalCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "eval --reference PATH --hypothesis [NAME=]PATH [flags]",
		Short: "Score systems against references: WER, CER, TEDS or nTED, with intervals",
		Long: `Pair each system's hypotheses with the references by id, and print one figure for
each system and group, with its 95% interval and a test against the first system.

With --output, the row of each pair is kept too, for editbeam report.`,
		Example: `  editbeam eval --reference examples/eval/said.csv --hypothesis examples/eval/small.csv
  editbeam eval --input examples/ocr.csv --metric cer --fail-above 0.2
  editbeam eval --reference truth/ --hypothesis v2=tables/ --id-stem --metric teds --output judged`,
	}
	o := pipelines.EvalOptions{Metric: "wer"}
	var costsName string
	var hypotheses []string
	flags := cmd.Flags()
	flags.StringArrayVar(&o.Reference, "reference", nil, "the true texts: a file, folder or glob at `PATH`; may repeat")
	flags.StringArrayVar(&hypotheses, "hypothesis", nil, "what a system gave, as `[NAME=]PATH`; repeat it for each system")
	addChoice(cmd, &o.Metric, "metric", "the figure", "wer", "cer", "teds", "teds-structure", "nted")
	flags.StringVar(&o.GroupBy, "group-by", "", "break the figures down by this `COLUMN` of the reference")
	flags.StringVar(&o.TextColumn, "text-column", "", "the `COLUMN` of the references and hypotheses (default \"text\")")
	flags.StringVar(&o.HypothesisColumn, "hypothesis-column", "", "the `COLUMN` of the hypotheses, if it has another name")
	flags.StringVar(&o.LeftColumn, "left-column", "", "with --input, the `COLUMN` of the references (default \"left\")")
	flags.StringVar(&o.RightColumn, "right-column", "", "with --input, the `COLUMN` of the hypotheses (default \"right\")")
	addCostsFlag(cmd, &costsName)
	addSymbolFlags(cmd, &o.Text.Unit, &o.Text.Normalize, &o.Text.IgnoreCase)
	addCleaningFlags(cmd, &o.Text.Clean)
	flags.BoolVar(&o.Repair, "repair", false, "for nted, mend the brackets of a hypothesis that is not JSON, in place of scoring it 0")
	flags.BoolVar(&o.Grammar, "grammar", false, "repair commas, quotes and the prose around the JSON too")
	addNumber(cmd, &o.FailAbove, "fail-above", "exit with status 3 if a system's value is above this", math.Inf(1))
	addNumber(cmd, &o.FailBelow, "fail-below", "exit with status 3 if a system's value is below this", math.Inf(1))
	flags.BoolVar(&o.Text.Edits, "edits", true, "keep each row's texts and edits in the output folder; --edits=false leaves them out")
	addWorkLimitFlag(cmd, &o.Text.WorkLimit)
	return makeJob(cmd, func(ctx context.Context, c pipelines.Config) (_ *pipelines.Summary, err error) {
		if c.Output == "" && o.Text.Edits && flags.Changed("edits") {
			return nil, usage.Errorf("--edits is for the row of each pair, which only --output keeps")
		}
		for _, hypothesis := range hypotheses {
			system, err := parseSystem(hypothesis)
			if err != nil {
				return nil, err
			}
			o.Systems = append(o.Systems, system)
		}
		if o.Text.Costs, err = loadCosts(ctx, costsName); err != nil {
			return nil, err
		}
		summary, err := pipelines.Eval(ctx, c, o)
		if errors.Is(err, pipelines.ErrThreshold) {
			err = errors.Join(err, exitThreshold)
		}
		return summary, err
	})
}

// parseSystem reads [NAME=]PATH. A path may have = in it too, as a partition's
// does. So it is all a path if that exists, or the = follows a URL or a folder that exists.
func parseSystem(value string) (pipelines.System, error) {
	name, path, named := strings.Cut(value, "=")
	exists := func(path string) bool {
		_, err := os.Stat(path)
		return err == nil
	}
	if folder, _ := filepath.Split(name); !named || exists(value) || exists(folder) || strings.Contains(name, "://") {
		name, path = "", value
	}
	if path == "" {
		return pipelines.System{}, usage.Errorf("--hypothesis %q has no path; write PATH or NAME=PATH", value)
	}
	return pipelines.System{Name: name, Paths: []string{path}}, nil
}

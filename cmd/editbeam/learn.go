package main

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"path"
	"strings"

	"github.com/spf13/cobra"

	"github.com/editbeam/editbeam/internal/usage"
	"github.com/editbeam/editbeam/io/storage"
	"github.com/editbeam/editbeam/kernels/learn"
	"github.com/editbeam/editbeam/pipelines"
)

func learnCommand() *cobra.Command {
	o := pipelines.LearnOptions{Reject: console.reject}
	var output string
	var overwrite bool
	cmd := &cobra.Command{
		Use:   "learn --input PATH [flags]",
		Short: "Estimate a cost file from pairs that are known to match",
		Long: `Estimate a cost file from pairs that are known to match: left is the noisy value and
right the correct one. Frequent edits get low costs, and the average edit costs 1.`,
		Example: `  editbeam costs learn --input matches.csv --output my-costs.yaml
  editbeam score --input candidates.csv --costs my-costs.yaml`,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if o.Learn.MaxRuleLength == 0 {
				return usage.Errorf("--max-rule-length must be 1 or more")
			}
			if err := checkCostsOutput(cmd.Context(), output, overwrite); err != nil {
				return err
			}
			o.Reading = reading
			result, err := untilInterrupted(cmd.Context(), func() (learn.Result, error) { return pipelines.LearnCosts(cmd.Context(), o) })
			err = adviseOnInput(err)
			if err != nil {
				return err
			}
			file, err := learnedFile(result, o.Learn, output)
			if err != nil {
				return err
			} else if output != "" {
				err = saveFile(cmd.Context(), output, file, overwrite)
			} else {
				_, err = cmd.OutOrStdout().Write(file)
			}
			if err == nil && !console.quiet {
				console.say(slog.LevelInfo, learnedSummary(result, console.rejects), "finished")
			}
			return err
		},
	}
	flags := cmd.Flags()
	flags.StringArrayVarP(&o.Inputs, "input", "i", nil, "Parquet, JSON Lines or CSV: a file, folder or glob at `PATH`; may repeat")
	addInputFlags(cmd)
	flags.StringVar(&o.LeftColumn, "left-column", "left", "the `COLUMN` of the noisy values")
	flags.StringVar(&o.RightColumn, "right-column", "right", "the `COLUMN` of the correct values")
	addSymbolFlags(cmd, &o.Learn.Unit, &o.Learn.Normalize, &o.Learn.IgnoreCase)
	addCleaningFlags(cmd, &o.Learn.Clean)
	flags.IntVar(&o.Learn.MaxRuleLength, "max-rule-length", 2, "at most `N` symbols on a side of a rule, up to 4; 1 gives a table for --rules cascade")
	addWorkLimitFlag(cmd, &o.Learn.WorkLimit)
	flags.StringVarP(&output, "output", "o", "", "write YAML, or JSON by its name, to `FILE`, in place of standard output")
	flags.BoolVar(&overwrite, "overwrite", false, "replace the output file")
	flags.BoolVarP(&console.quiet, "quiet", "q", false, "print no summary")
	return cmd
}

func checkCostsOutput(ctx context.Context, output string, overwrite bool) error {
	if output == "" {
		return nil
	}
	if ext := strings.ToLower(path.Ext(output)); ext == ".csv" || ext == ".tsv" {
		return usage.Errorf("a list of rules has no place for the default costs; end --output in .yaml or .json")
	}
	if _, err := storage.Stat(ctx, output); err == nil && !overwrite {
		return usage.Errorf("%s exists; add --overwrite to replace it", output)
	}
	return storage.Check(output)
}

// saveFile writes a file that appears, or is replaced, whole or not at all.
func saveFile(ctx context.Context, name string, data []byte, overwrite bool) error {
	if !overwrite {
		return storage.Put(ctx, name, data)
	}
	draft := name + "." + rand.Text() + ".tmp"
	if err := storage.Put(ctx, draft, data); err != nil {
		return err
	}
	written, err := storage.Stat(ctx, draft)
	if err != nil {
		return err
	}
	if err := storage.Move(ctx, written, name); err != nil {
		return errors.Join(err, storage.Remove(ctx, written))
	}
	return nil
}

func learnedFile(r learn.Result, o learn.Options, name string) ([]byte, error) {
	if strings.EqualFold(path.Ext(name), ".json") {
		file, err := json.MarshalIndent(r.Table, "", "  ")
		return append(file, '\n'), err
	}
	file := appendComment(nil, fmt.Sprintf("Learned from %s in %s. The most frequent edits come first.",
		plural(int64(r.Edits), "edit"), plural(int64(r.Sampled-r.Distant), "pair")))
	var flags []string
	if o.Unit != "" {
		flags = append(flags, "--unit", string(o.Unit))
	}
	if o.Normalize != "" {
		flags = append(flags, "--normalize", string(o.Normalize))
	}
	if o.IgnoreCase {
		flags = append(flags, "--ignore-case")
	}
	if flags = append(flags, cleaningFlags(o.Clean)...); len(flags) > 0 {
		file = appendComment(file, "Use it with "+strings.Join(flags, " ")+".")
	}
	return append(file, r.Table.YAML()...), nil
}

func learnedSummary(r learn.Result, bad int) string {
	s := fmt.Sprintf("learned %s from %s in %s",
		plural(int64(len(r.Table.Rules)), "rule"), plural(int64(r.Edits), "edit"), plural(int64(r.Sampled-r.Distant), "pair"))
	if r.Sampled < r.Pairs {
		s += ", sampled from " + thousands(int64(r.Pairs))
	}
	if r.Distant > 0 {
		s += "; left out " + plural(int64(r.Distant), "pair") + " too different to match"
	}
	if bad > 0 {
		s += "; " + plural(int64(bad), "bad row")
	}
	return s
}

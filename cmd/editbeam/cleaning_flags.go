package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/editbeam/editbeam/internal/usage"
	"github.com/editbeam/editbeam/kernels/text"
	"github.com/editbeam/editbeam/pipelines"
)

// cleaningSteps are the words of --clean, in the order in which the steps run.
var cleaningSteps = []string{"accents", "punctuation", "spaces", "sort-words"}

func stepSwitches(c *text.Cleaning) []*bool {
	return []*bool{&c.Accents, &c.Punctuation, &c.Spaces, &c.SortWords}
}

// addCleaningFlags adds --clean and --replace. Before the command runs, target is
// set if either was given.
func addCleaningFlags(cmd *cobra.Command, target **text.Cleaning) {
	var steps []string
	var replacements string
	cmd.Flags().StringSliceVar(&steps, "clean", nil, "clean texts first, by these `STEPS`: "+strings.Join(cleaningSteps, ", "))
	_ = cmd.RegisterFlagCompletionFunc("clean", cobra.FixedCompletions(cleaningSteps, cobra.ShellCompDirectiveNoFileComp)) // the flag exists
	cmd.Flags().StringVar(&replacements, "replace", "", "replace whole words or phrases first, by the columns from and to of the table `FILE`")

	cmd.PreRunE = func(cmd *cobra.Command, _ []string) (err error) {
		var c text.Cleaning
		for _, step := range steps {
			step = strings.ToLower(strings.TrimSpace(step))
			k := slices.Index(cleaningSteps, step)
			if k < 0 {
				return usage.Errorf("--clean has no step %q%s; the steps are %s", step, usage.Suggest(step, cleaningSteps), strings.Join(cleaningSteps, ", "))
			}
			*stepSwitches(&c)[k], *target = true, &c
		}
		if cmd.Flags().Changed("replace") {
			if c.Replace, err = pipelines.ReadReplacements(cmd.Context(), replacements); err != nil {
				return err
			}
			*target = &c
		}
		return nil
	}
}

// cleaningFlags returns the flags that ask for c, which may be nil.
func cleaningFlags(c *text.Cleaning) (flags []string) {
	if c == nil {
		return nil
	}
	var steps []string
	for k, on := range stepSwitches(c) {
		if *on {
			steps = append(steps, cleaningSteps[k])
		}
	}
	if len(steps) > 0 {
		flags = append(flags, "--clean", strings.Join(steps, ","))
	}
	if len(c.Replace) > 0 {
		flags = append(flags, "--replace", fmt.Sprintf("(the same %s)", plural(int64(len(c.Replace)), "phrase")))
	}
	return flags
}

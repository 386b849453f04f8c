package main

import (
	"context"
	"errors"
	"io/fs"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/editbeam/editbeam/internal/usage"
	"github.com/editbeam/editbeam/kernels/costs"
)

// maxCostFile is the limit of [costs.Parse], applied before the file is read.
const maxCostFile = 32 << 20

// addCostsFlag adds --costs, whose value is for [loadCosts].
func addCostsFlag(cmd *cobra.Command, name *string) {
	cmd.Flags().StringVar(name, "costs", "", "a cost table: a YAML, JSON or CSV `FILE`, or one of "+presetList()+" (default every edit costs 1)")
	_ = cmd.RegisterFlagCompletionFunc("costs", completeCosts) // the flag exists
}

var completeCosts = cobra.FixedCompletions(costs.PresetNames(), cobra.ShellCompDirectiveDefault)

func presetList() string { return strings.Join(costs.PresetNames(), ", ") }

// isPreset is decided by the name alone, so that a command means the same in
// every folder. A file called ocr is ./ocr.
func isPreset(name string) bool { return slices.Contains(costs.PresetNames(), strings.ToLower(name)) }

// loadCosts returns the table that --costs names, or nil if it names none.
func loadCosts(ctx context.Context, name string) (*costs.Table, error) {
	if name == "" {
		return nil, nil
	}
	if isPreset(name) {
		return costs.Preset(name)
	}
	return untilInterrupted(ctx, func() (*costs.Table, error) { return readCosts(ctx, name) })
}

func readCosts(ctx context.Context, name string) (*costs.Table, error) {
	parsedAs, data, err := readCostFile(ctx, name, maxCostFile)
	if errors.Is(err, fs.ErrNotExist) && !strings.ContainsAny(name, "./") {
		return nil, usage.Errorf("no preset or cost file is called %q%s; the presets are %s", name, usage.Suggest(name, costs.PresetNames()), presetList())
	} else if err != nil {
		return nil, usage.Errorf("cannot read the cost file: %w", err)
	}
	table, err := costs.Parse(parsedAs, data)
	if err != nil {
		return nil, usage.Errorf("%w", err)
	}
	return table, nil
}

package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/editbeam/editbeam/internal/usage"
	"github.com/editbeam/editbeam/io/storage"
	"github.com/editbeam/editbeam/kernels/costs"
)

// maxCostFile is the limit of [costs.Parse], applied before the file is read.
const maxCostFile = 32 << 20

// addCostsFlag adds --costs, whose value is for [loadCosts].
func addCostsFlag(cmd *cobra.Command, name *string) {
	cmd.Flags().StringVar(name, "costs", "", "a cost table in a YAML, JSON or CSV `FILE` (default every edit costs 1)")
}

// loadCosts returns the table that --costs names, or nil if it names none.
func loadCosts(ctx context.Context, name string) (*costs.Table, error) {
	if name == "" {
		return nil, nil
	}
	data, err := storage.ReadFile(ctx, name, maxCostFile)
	if err != nil {
		return nil, usage.Errorf("--costs: %w", err)
	}
	table, err := costs.Parse(name, data)
	if err != nil {
		return nil, usage.Errorf("%w", err)
	}
	return table, nil
}

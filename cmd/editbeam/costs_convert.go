package main

import (
	"encoding/json"
	"errors"

	"github.com/spf13/cobra"

	"github.com/editbeam/editbeam/internal/usage"
	"github.com/editbeam/editbeam/io/storage"
	"github.com/editbeam/editbeam/kernels/costs"
	"github.com/editbeam/editbeam/kernels/text"
)

// costsConversion is the part of "editbeam costs" that reads similarity
// matrices, and writes a table in any format.
type costsConversion struct {
	format             string
	gapOpen, gapExtend float64

	// commented is the YAML of a preset or a matrix, whose comments are worth having.
	commented []byte
}

func (c *costsConversion) addFlags(cmd *cobra.Command) {
	cmd.Flags().StringVar(&c.format, "format", "yaml", "print the table as yaml, json or csv; only yaml has the explanation")
	cmd.Flags().Float64Var(&c.gapOpen, "gap-open", 11, "for a similarity matrix: the `PENALTY` of each gap")
	cmd.Flags().Float64Var(&c.gapExtend, "gap-extend", 1, "for a similarity matrix: the `PENALTY` of each symbol in a gap, the first too")
}

// load is [loadCosts], but converts a matrix.
func (c *costsConversion) load(cmd *cobra.Command, name string) (*costs.Table, error) {
	table, err := loadCosts(cmd.Context(), name)
	switch {
	case errors.Is(err, costs.ErrMatrix):
		data, err := storage.ReadFile(cmd.Context(), name, maxCostFile)
		if err == nil {
			c.commented, err = costs.ConvertMatrix(name, data, c.gapOpen, c.gapExtend)
		}
		if err != nil {
			return nil, usage.Errorf("%w", err)
		}
		return costs.Parse("the converted matrix", c.commented)
	case err != nil:
	case cmd.Flags().Changed("gap-open") || cmd.Flags().Changed("gap-extend"):
		err = usage.Errorf("--gap-open and --gap-extend are for a similarity matrix, and %s is a cost table", name)
	case isPreset(name):
		c.commented, err = costs.PresetFile(name)
	}
	return table, err
}

// write returns the table in the format that was asked for.
func (c *costsConversion) write(o text.Options, all bool) (file []byte, err error) {
	switch c.format {
	case "yaml":
		if c.commented == nil {
			return explainCosts(o.Costs.YAML(), o, all)
		}
		return explainCosts(c.commented, o, all)
	case "json":
		file, err = json.MarshalIndent(o.Costs, "", "  ")
		return append(file, '\n'), err
	case "csv":
		if file, err = o.Costs.CSV(); err != nil {
			return nil, usage.Errorf("%w", err)
		}
		return file, nil
	}
	return nil, usage.Errorf("--format must be yaml, json or csv, not %q", c.format)
}

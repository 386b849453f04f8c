package main

import (
	"errors"
	"fmt"
	"math"
	"strconv"

	"github.com/spf13/cobra"
)

// addWorkLimitFlag adds --work-limit. It stores 1 as 0, which means the same to
// the library and is left out of the settings that decide whether work is reused.
func addWorkLimitFlag(cmd *cobra.Command, factor *float64) {
	cmd.Flags().Var(&flagValue{kind: "F", set: func(text string) error {
		f, err := strconv.ParseFloat(text, 64)
		if err != nil || !(f > 0) || math.IsInf(f, 1) {
			return errors.New("write a finite number above 0, such as 10")
		}
		if f == 1 {
			f = 0
		}
		*factor = f
		return nil
	}}, "work-limit", "multiply the limits of work by this, to wait longer for hard rows (default 1)")
}

// refuseWorkLimitFlag is for a job that has no limit of work.
func refuseWorkLimitFlag(cmd *cobra.Command) {
	flag := cmd.Flags().VarPF(&flagValue{kind: "F", set: func(string) error {
		return fmt.Errorf("%s has no limit of work", cmd.Name())
	}}, "work-limit", "", "")
	flag.Hidden = true
}

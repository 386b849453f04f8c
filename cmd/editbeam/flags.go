package main

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/editbeam/editbeam/internal/usage"
)

// flagValue is a flag that is checked as it is parsed.
type flagValue struct {
	kind string // its value's name in the help
	text string
	set  func(string) error
}

func (v *flagValue) Type() string   { return v.kind }
func (v *flagValue) String() string { return v.text }

func (v *flagValue) Set(text string) error {
	v.text = text
	return v.set(text)
}

// refuseFlags returns a usage error, which ends in why, if one of the named flags was given.
func refuseFlags(cmd *cobra.Command, why string, names ...string) error {
	if i := slices.IndexFunc(names, cmd.Flags().Changed); i >= 0 {
		return usage.Errorf("--%s %s", names[i], why)
	}
	return nil
}

// addChoice adds a flag that takes one of some words, in any letter case. Its
// default is what target holds.
func addChoice[T ~string](cmd *cobra.Command, target *T, name, help string, choices ...string) {
	cmd.Flags().Var(&flagValue{kind: "WORD", text: string(*target), set: func(text string) error {
		if text = strings.ToLower(text); !slices.Contains(choices, text) {
			return fmt.Errorf("the choices are %s%s", strings.Join(choices, ", "), usage.Suggest(text, choices))
		}
		*target = T(text)
		return nil
	}}, name, help+": "+strings.Join(choices, ", "))
	_ = cmd.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(choices, cobra.ShellCompDirectiveNoFileComp)) // the flag exists
}

// addNumber adds a flag that takes a decimal from 0 to most. Unless it is given,
// or if it is inf, target stays nil.
func addNumber(cmd *cobra.Command, target **float64, name, help string, most float64) {
	cmd.Flags().Var(&flagValue{kind: "NUMBER", set: func(text string) error {
		switch n, err := strconv.ParseFloat(text, 64); {
		case err != nil || math.IsNaN(n):
			return errors.New("write a number such as 0.5")
		case n < 0:
			return errors.New("it cannot be negative")
		case n > most:
			return fmt.Errorf("it can be at most %v", most)
		case math.IsInf(n, 1):
			*target = nil
		default:
			*target = &n
		}
		return nil
	}}, name, help)
}

// addCount adds a flag that takes a whole number. Unless it is given, target
// stays nil.
func addCount(cmd *cobra.Command, target **int64, name, help string) {
	cmd.Flags().Var(&flagValue{kind: "N", set: func(text string) error {
		n, err := strconv.ParseInt(text, 10, 64)
		if *target = &n; err != nil || n < 0 {
			return errors.New("write a whole number, 0 or more")
		}
		return nil
	}}, name, help)
}

// addSize adds a flag that takes a number of bytes, such as 64MB.
func addSize(cmd *cobra.Command, target *int64, name, help string) {
	cmd.Flags().Var(&flagValue{kind: "SIZE", set: func(text string) error {
		digits := strings.TrimRight(text, "kKmMgGiIbB ")
		unit := strings.TrimSuffix(strings.TrimSuffix(strings.ToLower(strings.TrimSpace(text[len(digits):])), "b"), "i")
		power := slices.Index([]string{"", "k", "m", "g"}, unit)
		n, err := strconv.ParseInt(digits, 10, 32)
		if err != nil || n <= 0 || power < 0 {
			return errors.New("write a size such as 64MB")
		}
		*target = n << (10 * power)
		return nil
	}}, name, help)
}

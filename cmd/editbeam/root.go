package main

import (
	"errors"
	"fmt"
	"os"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/editbeam/editbeam/internal/runners"
	"github.com/editbeam/editbeam/internal/usage"
)

var commands []func() *cobra.Command

// register adds a command. Each command's file calls it in init.
func register(command func() *cobra.Command) { commands = append(commands, command) }

func newRoot() *cobra.Command {
	root := &cobra.Command{
		Use:   "editbeam",
		Short: "Exact weighted edit distances over corpora, on Apache Beam",
		Example: `  editbeam score --input examples/ocr.csv --costs ocr --edits
  editbeam diff examples/diff/old.json examples/diff/new.json
  source <(editbeam completion bash)`,
		Version:       describeVersion(),
		SilenceErrors: true,
		SilenceUsage:  true,
		Args:          cobra.ArbitraryArgs,
		RunE: func(root *cobra.Command, args []string) error {
			if len(args) == 0 {
				return root.Help()
			}
			var names []string
			for _, command := range root.Commands() {
				names = append(names, command.Name())
			}
			return usage.Errorf("no command %q%s; see editbeam --help", args[0], usage.Suggest(args[0], names))
		},
	}
	profilePath := root.PersistentFlags().String("cpu-profile", "", "write a CPU profile of this process to `FILE`, for go tool pprof")
	root.PersistentPreRunE = func(cmd *cobra.Command, _ []string) error {
		noteRepeatedFlags(cmd, os.Args[1:])
		if *profilePath == "" {
			return nil
		}
		return startProfile(*profilePath)
	}
	root.PersistentFlags().Var(&flagValue{kind: "PROJECT", set: func(project string) error {
		return os.Setenv(runners.BillingVariable, project)
	}}, "billing-project", "the Google Cloud project that pays for requests to gs:// buckets")
	root.SetFlagErrorFunc(flagError)
	groupHelp(root)
	for _, command := range commands {
		root.AddCommand(withUsageErrors(command()))
	}
	root.InitDefaultCompletionCmd()
	if completion, _, err := root.Find([]string{"completion"}); err == nil {
		completion.Example = "  source <(editbeam completion bash)"
	}
	return root
}

func flagError(cmd *cobra.Command, err error) error {
	hint := ""
	if unknown, ok := errors.AsType[*pflag.NotExistError](err); ok {
		if args := cmd.Flags().Args(); !cmd.HasParent() && len(args) > 0 {
			return cmd.RunE(cmd, args) // the flag is unknown because the command is
		}
		var names []string
		cmd.Flags().VisitAll(func(f *pflag.Flag) { names = append(names, "--"+f.Name) })
		hint = usage.Suggest("--"+unknown.GetSpecifiedName(), names)
	}
	return usage.Errorf("%w%s; see %s --help", err, hint, cmd.CommandPath())
}

// noteRepeatedFlags tells of each flag that takes one value and was given more.
// That is no error, since a script may override its own defaults in this way. A
// flag that gathers its values must have GetSlice, as a [pflag.SliceValue] does.
func noteRepeatedFlags(cmd *cobra.Command, args []string) {
	if cmd.DisableFlagParsing { // the shell is asking for completions
		return
	}
	given := make(map[*pflag.Flag][]string)
	again := pflag.NewFlagSet("", pflag.ContinueOnError)
	again.AddFlagSet(cmd.Flags())
	_ = again.ParseAll(args, func(f *pflag.Flag, value string) error { // they have been parsed once without error
		given[f] = append(given[f], value)
		return nil
	})
	again.VisitAll(func(f *pflag.Flag) {
		if _, gathers := f.Value.(interface{ GetSlice() []string }); !gathers && len(given[f]) > 1 {
			values := given[f]
			console.note(fmt.Sprintf("--%s is given %d times, and only the last counts: %q", f.Name, len(values), values[len(values)-1]))
		}
	})
}

// withUsageErrors makes cobra's checks of a command's arguments and flags give
// usage errors. A command takes no arguments unless it says so.
func withUsageErrors(cmd *cobra.Command) *cobra.Command {
	check := cmd.Args
	cmd.Flags().SortFlags = false
	cmd.Args = func(cmd *cobra.Command, args []string) error {
		var err error
		if check != nil {
			err = check(cmd, args)
		} else if len(args) > 0 {
			return usage.Errorf("%q follows no flag; give each path its own --input, and put a glob in quotes", args[0])
		}
		if err = errors.Join(err, cmd.ValidateRequiredFlags(), cmd.ValidateFlagGroups()); err != nil {
			return usage.Errorf("%w; see %s --help", err, cmd.CommandPath())
		}
		return nil
	}
	return cmd
}

package main

import (
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// subjects groups the flags that several commands share, in the order of the
// help. A command's other flags come first, under "Flags".
var subjects = []struct{ title, flags string }{
	{"Costs and bounds", "costs rules semiring max-distance min-similarity work-limit"},
	{"Texts", "unit normalize ignore-case clean replace"},
	{"Trees", "as as-column keep-order keep-whitespace ignore-path tree-distance"},
	{"Input", "input against left-column right-column text-column against-text-column id-column against-id-column " +
		"input-format id-stem encoding no-header escape sheet"},
	{"Output", "output format keep overwrite skip-existing max-errors split-size"},
	{"Running", "workers quiet log-format runner endpoint environment-type beam help"},
}

// groupHelp makes the help of root's commands list their flags by subject.
func groupHelp(root *cobra.Command) {
	cobra.AddTemplateFunc("flagsBySubject", flagsBySubject)
	root.SetUsageTemplate(strings.Replace(root.UsageTemplate(),
		"Flags:\n{{.LocalFlags.FlagUsages | trimTrailingWhitespaces}}", "{{flagsBySubject .LocalFlags}}", 1))
}

func flagsBySubject(flags *pflag.FlagSet) string {
	// A short list is easier to read whole.
	const fewFlags = 12
	var all []*pflag.Flag
	flags.VisitAll(func(f *pflag.Flag) { all = append(all, f) })
	var sections []string
	add := func(title string, belongs func(name string) bool) {
		set := pflag.NewFlagSet("", pflag.ContinueOnError)
		set.SortFlags = false
		for _, f := range all {
			if belongs(f.Name) {
				set.AddFlag(f)
			}
		}
		if set.HasAvailableFlags() {
			sections = append(sections, title+":\n"+strings.TrimRight(set.FlagUsages(), " \n"))
		}
	}
	subjectOf := func(name string) int {
		if len(all) <= fewFlags {
			return -1
		}
		return slices.IndexFunc(subjects, func(s struct{ title, flags string }) bool { return slices.Contains(strings.Fields(s.flags), name) })
	}
	add("Flags", func(name string) bool { return subjectOf(name) < 0 })
	for k, s := range subjects {
		add(s.title, func(name string) bool { return subjectOf(name) == k })
	}
	return strings.Join(sections, "\n\n")
}

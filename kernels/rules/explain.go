package rules

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/editbeam/editbeam/kernels/costs"
	"github.com/editbeam/editbeam/kernels/internal/cascade"
	"github.com/editbeam/editbeam/kernels/internal/symbols"
	"github.com/editbeam/editbeam/kernels/internal/weights"
	"github.com/editbeam/editbeam/kernels/text"
)

// Explanation describes a cost table in sentences for people. Their wording may
// change between releases.
type Explanation struct {
	// Summary says what the table holds, and what follows from it.
	Summary []string

	// Chains has a line for each cost that a chain of edits would undercut.
	Chains []string
}

// Explain checks a cost table and describes it. Of the options, only Costs,
// Unit, Normalize and IgnoreCase matter. Without a Unit, a table that has
// classes is read as trees read it, with whole labels for symbols.
func Explain(options text.Options) (Explanation, error) {
	t := cmp.Or(options.Costs, costs.Unit())
	labels := options.Unit == "" && len(t.Classes) > 0
	if labels {
		options.Unit = text.Word
	}
	split, err := symbols.NewSplitter(string(options.Unit), string(options.Normalize), options.IgnoreCase)
	if err != nil {
		return Explanation{}, err
	}
	table, err := weights.CompileAffine(t, split.RuleSide)
	if err != nil {
		return Explanation{}, err
	}
	kinds := map[string]int{}
	for _, r := range table.Rules {
		kinds[kind(r)]++
	}
	e := Explanation{Summary: []string{countRules(t, kinds)}}
	say := func(format string, args ...any) { e.Summary = append(e.Summary, fmt.Sprintf(format, args...)) }
	if len(t.Classes) > 0 {
		say("The classes (%s) apply to trees only.", strings.Join(slices.Sorted(maps.Keys(t.Classes)), ", "))
	}
	if labels && len(t.Rules) > 0 {
		say("Each rule is read here as trees read it, with whole labels; give --unit to check it for text.")
	}
	if table.Strings().Align().Free() {
		say("Some edits cost 0, so pairs are not shrunk: distances are exact, but long pairs are slower.")
	}
	if t.GapOpen != 0 {
		say("With gap_open, the table is only for scoring pairs of texts under --rules once.")
		return e, nil
	}
	if err := cascade.Check(table); err != nil {
		if whole, wholeErr := weights.Compile(t, split.ForTokens().RuleSide); wholeErr == nil && cascade.Check(whole) == nil {
			say("Only --rules once takes this table for texts: %v. For words, lines and lists of tokens, --rules cascade takes it too.", err)
		} else {
			say("Only --rules once takes this table: %v.", err)
		}
	} else if kinds["consolidation"] > 0 && kinds["fragmentation"] > 0 {
		say("With --rules cascade, consolidations come first and fragmentations after them, since the other order is undecidable.")
	}

	var skipped string
	e.Chains, skipped = findChains(t, table, split)
	switch {
	case len(e.Chains) > 0:
		say("Some chains of edits are cheaper than one edit. --rules once edits each symbol once and pays the listed cost; --rules cascade takes the chain.")
	case skipped == "":
		say("No chain of edits is cheaper than a listed cost.")
	}
	if skipped != "" {
		say("%s", skipped)
	}
	return e, nil
}

const generalRule = "rewrite of several symbols into several"

func kind(r weights.Rule) string {
	switch n, m := len(r.From), len(r.To); {
	case n > 1 && m > 1:
		return generalRule
	case n > 1:
		return "consolidation"
	case m > 1:
		return "fragmentation"
	case n == 0:
		return "insertion"
	case m == 0:
		return "deletion"
	}
	return "substitution"
}

func countRules(t *costs.Table, kinds map[string]int) string {
	var counts []string
	for _, name := range []string{"insertion", "deletion", "substitution", "consolidation", "fragmentation", generalRule} {
		if n := kinds[name]; n > 0 {
			noun, rest, _ := strings.Cut(name, " ")
			if n > 1 {
				noun += "s"
			}
			counts = append(counts, strings.TrimSpace(strconv.Itoa(n)+" "+noun+" "+rest))
		}
	}
	switch {
	case len(counts) == 0:
		return "The table has no rules for particular symbols."
	case t.Symmetric:
		return "Rules, with their reverses: " + strings.Join(counts, ", ") + "."
	}
	return "Rules: " + strings.Join(counts, ", ") + "."
}

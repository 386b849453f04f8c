package main

import (
	"github.com/spf13/cobra"

	"github.com/editbeam/editbeam/kernels/rules"
)

// addRulesFlags adds --rules and --semiring.
func addRulesFlags(cmd *cobra.Command, mode *rules.Mode, semiring *rules.Semiring) {
	addChoice(cmd, mode, "rules", "whether an edit may act on the result of another (default once)", string(rules.Once), string(rules.Cascade))
	addChoice(cmd, semiring, "semiring", "read the cost table as costs, as probabilities or as what is allowed (default tropical)",
		string(rules.Tropical), string(rules.Viterbi), string(rules.Boolean))
}

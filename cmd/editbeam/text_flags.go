package main

import (
	"math"

	"github.com/spf13/cobra"

	"github.com/editbeam/editbeam/kernels/text"
)

// addSymbolFlags adds the flags that say what the symbols of a text are.
func addSymbolFlags(cmd *cobra.Command, unit *text.Unit, normalize *text.Form, ignoreCase *bool) {
	addChoice(cmd, unit, "unit", "the symbol of a text (default codepoint)", "codepoint", "byte", "grapheme", "word", "line")
	addChoice(cmd, normalize, "normalize", "bring texts to a Unicode normal form", "nfc", "nfkc")
	cmd.Flags().BoolVar(ignoreCase, "ignore-case", false, "compare texts after Unicode case folding")
}

// addMaxDistanceFlag adds --max-distance.
func addMaxDistanceFlag(cmd *cobra.Command, bound **float64) {
	addNumber(cmd, bound, "max-distance", "the greatest distance of interest; a low one is faster", math.Inf(1))
}

// addMinSimilarityFlag adds --min-similarity.
func addMinSimilarityFlag(cmd *cobra.Command, bound **float64) {
	addNumber(cmd, bound, "min-similarity", "the least similarity of interest, from 0 to 1", 1)
}

// addTextColumnFlag adds --text-column, for a job that reads documents.
func addTextColumnFlag(cmd *cobra.Command, column *string) {
	cmd.Flags().StringVar(column, "text-column", "text", "the `COLUMN` of the documents")
}

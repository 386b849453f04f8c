// Package rules computes edit distances in which a rule may act on what another
// edit produced, and distances in other semirings than that of costs.
//
// Package [text] edits each symbol once, so under the rule "ttt" to "t" it takes
// three edits from "tutti" to "ti". A cascade takes two: it deletes the u, and
// merges the three t's that are then neighbours.
//
// A cascade applies consolidations (several symbols to one, or to none) first,
// and fragmentations (one symbol, or none, to several) after them. Insertions,
// deletions and substitutions may come at any point. The other order is
// undecidable, as are rules from several symbols to several.
package rules

import "github.com/editbeam/editbeam/kernels/text"

// Mode says how often a symbol may be edited.
type Mode string

// The modes.
const (
	Cascade Mode = "cascade" // an edit may act on the result of another
	Once    Mode = "once"    // each symbol is edited at most once, as in package text
)

// Semiring says what the numbers of a cost table mean, and so what a result is.
type Semiring string

// The semirings.
const (
	// Tropical adds costs. The distance is the least sum.
	Tropical Semiring = "tropical"

	// Viterbi multiplies probabilities from 0 to 1, where 0 and +Inf forbid an
	// edit. Distance and Similarity both hold the probability of the likeliest
	// sequence, and MinSimilarity is its bound. MaxDistance must be nil.
	Viterbi Semiring = "viterbi"

	// Boolean allows every edit whose cost is finite. Within tells whether left
	// can become right. Distance and the cost of each edit are 0, and Similarity
	// is 1, so the bounds have no effect.
	Boolean Semiring = "boolean"
)

// Options says how to compare. The zero value gives the Levenshtein distance.
type Options struct {
	// Text holds the costs, the symbols, the bounds and the work limit, which for
	// a cascade multiplies an allowance of a few seconds.
	//
	// The edits of a cascade are in the order in which they apply. RightPos is
	// where an edit's From stands once the edits before it have been applied,
	// and LeftPos is where the symbols of left start that it descends from.
	// NoKernel may change which of several cheapest sequences is chosen.
	Text text.Options

	// Mode is Cascade if empty.
	Mode Mode

	// Semiring is Tropical if empty.
	Semiring Semiring
}

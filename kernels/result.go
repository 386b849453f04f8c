// Package kernels holds what every distance in editbeam returns. The
// algorithms live in its sub-packages, none of which imports Beam or Parquet:
// start with [github.com/editbeam/editbeam/kernels/text].
package kernels

// Result is the outcome of comparing one pair. Exceeding the bound is a
// result, not an error.
type Result struct {
	// Within reports whether the distance is at most the bound. It is false
	// too when the costs forbid every way of turning left into right.
	Within bool

	// Distance is exact: it is the float64 nearest to a sum of costs that have
	// six decimal places. It is 0 unless Within.
	Distance float64

	// Similarity is max(0, 1 - Distance/max(cost of deleting all of left, cost
	// of inserting all of right)), and 1 at distance 0. It is 0 unless Within.
	Similarity float64

	// LeftSize and RightSize count the symbols of the two values.
	LeftSize, RightSize int

	// KernelSize counts the symbols of both sides that stage one left for
	// stage two. It is 0 for a pair that stage one settled.
	KernelSize int

	// Edits is a cheapest edit script in left-to-right order, if one was asked
	// for and the pair is Within. Matches are left out.
	Edits []Edit

	// RightStart and RightEnd are the half-open range of the right value's symbols
	// that the left one was aligned with. They are set if a text was aligned with
	// a part of the other, and is Within.
	RightStart, RightEnd int

	// CIGAR is the cheapest script as SAM writes it, with left as the read, if it
	// was asked for and the pair is Within. A symbol that only left has is an I.
	CIGAR string
}

// Op is a kind of edit. Its value is the name that results store.
type Op string

// The kinds of edit.
const (
	Insert     Op = "insert"
	Delete     Op = "delete"
	Substitute Op = "substitute"
	// Rewrite is a rule of several symbols, or a transposition.
	Rewrite Op = "rewrite"
)

// Edit is one step of an edit script.
type Edit struct {
	Op Op

	// LeftPos and RightPos count the symbols of each value that come before
	// the edit. An insertion therefore goes in front of left[LeftPos].
	LeftPos, RightPos int

	// From is empty for an insertion, and To for a deletion. When the symbols
	// are bytes they are raw, and need not be valid UTF-8. A rewrite joins its
	// words or tokens with spaces, and its lines with line feeds.
	From, To string

	Cost float64
}

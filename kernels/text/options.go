// Package text computes exact weighted edit distances between strings.
//
// [Distance] compares one pair, and a [Scorer] many. Long pairs go through two
// stages: the first drops the stretches that every cheapest alignment matches,
// and the second solves the small kernel that is left. The time is close to
// linear for similar texts, whatever the costs.
package text

import (
	"github.com/editbeam/editbeam/kernels"
	"github.com/editbeam/editbeam/kernels/costs"
	"github.com/editbeam/editbeam/kernels/internal/symbols"
)

// Unit says what one symbol of a text is.
type Unit string

// The units. All but Byte need valid UTF-8.
const (
	CodePoint Unit = "codepoint"
	Byte      Unit = "byte"
	Grapheme  Unit = "grapheme" // an extended grapheme cluster
	Word      Unit = "word"     // split at Unicode white space
	Line      Unit = "line"     // without its LF or CR LF
)

// Form is a Unicode normal form.
type Form string

// The normal forms.
const (
	NFC  Form = "nfc"
	NFKC Form = "nfkc"
)

// Part is the part of the right text that all of the left one is aligned with.
// The rest of the right text costs nothing.
type Part string

// The parts. Where several are as near, a prefix or a suffix is as close to the
// length of the left text as it can be. An infix ends at the last of the first
// consecutive places where one can, and its start is chosen as a suffix's is.
const (
	Whole  Part = "whole"
	Prefix Part = "prefix"
	Suffix Part = "suffix"
	Infix  Part = "infix"
)

// Options says how to compare. The zero value gives the Levenshtein distance
// over code points, without a bound.
type Options struct {
	// Costs is nil if every edit costs 1.
	Costs *costs.Table

	// Unit is CodePoint if empty.
	Unit Unit

	// Normalize and IgnoreCase (full Unicode case folding) change the texts and
	// the symbols of the rules first. Sizes, positions and edits are those of
	// the changed texts.
	Normalize  Form
	IgnoreCase bool

	// Clean is nil if the texts are compared as they are.
	Clean *Cleaning `json:",omitzero"`

	// MaxDistance and MinSimilarity are inclusive bounds; nil is none. A bound
	// makes pairs that are beyond it quick to dismiss.
	MaxDistance, MinSimilarity *float64

	// Edits asks for a cheapest edit script. Which one is chosen depends on the
	// pair and the costs alone.
	Edits bool

	// CIGAR asks for that script in the short form of SAM. It has no letter for a
	// rule of several symbols, which is spelled out a symbol at a time.
	CIGAR bool `json:",omitzero"`

	// Align is Whole if empty. With another part, the similarity is measured
	// against the cost of deleting the left text.
	Align Part `json:",omitzero"`

	// NoKernel skips stage one. The distances and edits are the same.
	NoKernel bool

	// WorkLimit multiplies the work that one pair may take before it is refused,
	// which is otherwise about half a minute for each stage. 0 stands for 1.
	WorkLimit float64 `json:",omitzero"`
}

var (
	// ErrInvalidUTF8 is wrapped by the error for a text that only [Byte] can read.
	ErrInvalidUTF8 = symbols.ErrInvalidUTF8

	// ErrLimit is wrapped by the error for a pair that is too long, needs too
	// much work, or has a distance too large to be exact.
	ErrLimit = kernels.ErrLimit
)

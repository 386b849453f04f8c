package transforms

import (
	"github.com/editbeam/editbeam/kernels"
	"github.com/editbeam/editbeam/kernels/brackets"
	"github.com/editbeam/editbeam/kernels/tree"
)

// The code that works on one row fills these structs. The transforms of structs
// emit them, and those of batches copy them into columns. A field has the name
// of its column, and its zero value where the column is null.

// Scored is the result of one pair.
type Scored struct {
	ID string

	// Status is "within" the bound, "beyond" it, or "error". Package schemas has
	// constants for the three.
	Status string

	// Distance and Similarity are those of [kernels.Result]. They mean something
	// only if Status is "within".
	Distance, Similarity float64

	// The sizes count symbols, or the nodes of trees.
	LeftSize, RightSize, KernelSize int64

	// Edits is a cheapest edit script, if the settings ask for one. For trees,
	// Places says where each of the edits applies.
	Edits  []kernels.Edit
	Places []tree.Place

	// These are set if the text options ask for a part of the right side, and for a CIGAR.
	RightStart, RightEnd int64
	CIGAR                string

	// Patch is the JSON Patch from left to right, if [Scoring.Patch] asks for it.
	Patch string

	// The repair costs are what [Scoring.Repair] paid to make each side parse.
	LeftRepairCost, RightRepairCost float64

	// Error says why Status is "error".
	Error string
}

// Repaired is the result of repairing one document. Its fields are explained in
// [brackets.Result].
type Repaired struct {
	ID string

	// Status is "within" the bound, "beyond" it, or "error". The fields from
	// Distance to Edits are set only if it is "within".
	Status string

	Distance float64
	Valid    bool
	CutOff   string
	Repaired string
	Edits    []brackets.Edit

	// Optimal is set with [brackets.Options.Grammar] only, for "beyond" too.
	Optimal bool

	// Size counts the brackets, and KernelSize those that stage one left.
	Size, KernelSize int64

	// Error says why Status is "error".
	Error string
}

// Matched is one place where a pattern was found, or else the reason why a
// document could not be searched.
type Matched struct {
	// ID is that of the document.
	ID string

	// Status is "within" for a match, and otherwise "error".
	Status string

	PatternID string

	// Start and End are a half-open range of symbols, or of nodes in preorder.
	Start, End int64

	Distance float64

	// Match is the part of the document that matched.
	Match string

	// Path leads to a match in a tree.
	Path string

	// Edits turns the pattern into the match, if the query asks for that. For
	// trees, EditPaths leads to the node of each edit.
	Edits     []kernels.Edit
	EditPaths []string

	// Error says why Status is "error".
	Error string
}

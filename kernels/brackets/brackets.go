// Package brackets finds the cheapest edits that balance the brackets of a
// document, and makes them: the weighted Dyck edit distance of JSON, XML, HTML,
// code or plain text. All other bytes stay as they are.
//
// [Repair] mends one document, and a [Repairer] many. Stage one cancels
// matching brackets while it scans, and shrinks what is left of deep nests.
// Stage two solves the rest exactly. The time is close to that of the scan
// unless a document has hundreds of faults.
//
// With [Options.Grammar], commas, quotes, literals, comments and the prose
// around a value are mended too, and the result is always valid JSON.
package brackets

import (
	"github.com/editbeam/editbeam/kernels"
	"github.com/editbeam/editbeam/kernels/costs"
	"github.com/editbeam/editbeam/kernels/internal/jsonmend"
)

// Syntax says what counts as a bracket. Its value is what users write after --as.
type Syntax string

// The syntaxes.
const (
	Plain Syntax = "brackets" // every ()[]{} in the text
	JSON  Syntax = "json"     // {} and [] outside strings
	Code  Syntax = "code"     // ()[]{} outside C-style strings and comments
	XML   Syntax = "xml"      // start and end tags
	HTML  Syntax = "html"     // likewise, less those that HTML lets one leave out
)

// Validates reports whether results in this syntax say if they parse.
func (s Syntax) Validates() bool { return s == JSON || s == XML }

// Options says how to repair. The zero value balances ()[]{} at a cost of 1
// for each edit, without a bound.
type Options struct {
	// Syntax is Plain if empty.
	Syntax Syntax

	// Pairs replaces ()[]{} in Plain and Code: each opener, then its closer.
	Pairs string

	// Costs is nil if every edit costs 1. Its rules name brackets as typed, such
	// as "[" or "</li>". Except in Plain, turning an opener into a closer or
	// back costs twice Substitute where no rule says otherwise.
	Costs *costs.Table

	// MaxDistance is an inclusive bound; nil is none.
	MaxDistance *float64

	// Grammar, for JSON, mends all that keeps a document from parsing, and not
	// only its brackets. Its rules can also insert and delete , : and ". No cost
	// can be 0 or infinite. It implies FollowIndentation.
	Grammar bool `json:",omitempty"`

	// FollowIndentation takes, among the cheapest repairs, the one that the
	// indentation shows. The distances are the same.
	FollowIndentation bool `json:",omitempty"`

	// NoKernel leaves deep nests unshrunk. The distances are the same.
	NoKernel bool

	// WorkLimit multiplies the work that one document may take before it is
	// refused, which is otherwise about ten seconds. 0 stands for 1.
	WorkLimit float64 `json:",omitempty"`

	// ValidXML, if set, decides whether balanced XML is valid, in place of a
	// check by encoding/xml for one well-formed root element.
	ValidXML func(document string) bool `json:"-"`
}

// Result is the outcome of repairing one document. Exceeding the bound is a
// result, not an error.
type Result struct {
	// Within reports whether the distance is at most the bound. It is false
	// too when the costs forbid every repair. Only Optimal and the sizes are set
	// unless it is true.
	Within bool

	// Distance is the exact cost of Edits, and no repair costs less, except
	// with [Options.Grammar] where Optimal is false.
	Distance float64

	// Optimal is set with [Options.Grammar] only. It reports that no repair costs
	// less than Distance, or, unless Within, that none is within the bound. If it
	// is false, that may still be so, but was not proved.
	Optimal bool

	// Repaired is the document with Edits made.
	Repaired string

	// Edits are in the order in which they apply, from left to right.
	Edits []Edit

	// Valid reports whether Repaired parses. It is for JSON and XML, and false
	// in the other syntaxes.
	Valid bool

	// CutOff says what the document ends in the middle of, or is empty. One of
	// the edits then ends the string or comment, or removes the piece of a tag.
	CutOff Unfinished

	// Size counts the brackets, and KernelSize those left for stage two's table.
	// With [Options.Grammar] they count tokens, and are 0 for valid JSON.
	Size, KernelSize int
}

// Unfinished is something that a document was cut off in.
type Unfinished string

// What a document can be cut off in.
const (
	InString      Unfinished = "string"
	InComment     Unfinished = "comment"
	InTag         Unfinished = "tag" // or a declaration such as <!DOCTYPE
	InCDATA       Unfinished = "cdata"
	InInstruction Unfinished = "instruction" // <? in XML
	InRawText     Unfinished = "raw_text"    // of <script>, <style> and their like

	// With [Options.Grammar] only.
	InMember  Unfinished = "member"  // that has no whole value yet
	InLiteral Unfinished = "literal" // such as tru or 1e, in an array
)

// Edit replaces From, which is at Offset in the document as given, by To.
type Edit struct {
	Op kernels.Op

	// Offset counts bytes from 0. Line and Column count from 1, the column in
	// code points.
	Offset, Line, Column int

	// From is empty for an insertion. To is empty for a deletion, or one space
	// where the neighbours would otherwise join into a comment or a tag.
	From, To string

	Cost float64
}

// ErrLimit is wrapped by the error for a document that is too long, needs too
// much work, or has a distance too large to be exact.
var ErrLimit = kernels.ErrLimit

// ErrNoJSON is the error of [Options.Grammar] for a text without a value to mend.
var ErrNoJSON = jsonmend.ErrNoJSON

// Repair mends one document. For many, a [Repairer] is faster.
func Repair(document string, options Options) (Result, error) {
	r, err := NewRepairer(options)
	if err != nil {
		return Result{}, err
	}
	return r.Repair(document)
}

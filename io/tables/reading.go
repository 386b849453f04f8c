package tables

import (
	"cmp"
	"slices"
	"strings"

	"github.com/editbeam/editbeam/internal/textfile"
	"github.com/editbeam/editbeam/internal/usage"
	"github.com/editbeam/editbeam/io/internal/formats"
)

// Reading says how input files are written, where they do not show it. The zero
// Reading suits most.
type Reading struct {
	// Format is one of [Formats]. With "" or "auto", each file's name and first
	// bytes tell; so they do with "table", but a file is then never a document.
	Format string `json:",omitempty"`

	// Encoding is the WHATWG label of a legacy code page, such as "windows-1252".
	// A byte-order mark overrules it.
	Encoding string `json:",omitempty"`

	// NoHeader names the columns of CSV and workbooks 1, 2 and so on.
	NoHeader bool `json:",omitempty"`

	// Escape is "backslash" if CSV has its quotes written \", as by Spark.
	Escape string `json:",omitempty"`

	// Sheet is the name or number of a workbook's sheet. The default is the first.
	Sheet string `json:",omitempty"`

	// IDStem ends the id of a whole file at the first dot of its name.
	IDStem bool `json:",omitempty"`

	// Divide cuts large uncompressed JSON Lines into splits, at the cost of one more
	// pass. It pays on a cluster; one machine parses a single split on all cores.
	Divide bool `json:",omitempty"`
}

// Formats lists the values of [Reading.Format].
func Formats() []string { return formats.Choices() }

// The causes that [errors.Is] finds in an error of [NewPlan], so that a caller can
// advise its user.
var (
	// ErrNoColumn tells that a wanted column is not there. These may come with it:
	// ErrNoHeader if the first row of a table has none of the wanted names,
	// ErrOneColumn if the file has no delimiters either, and ErrNotUTF8 if the
	// names are in another encoding.
	ErrNoColumn  = formats.ErrNoColumn
	ErrNoHeader  = formats.ErrNoHeader
	ErrOneColumn = formats.ErrOneColumn
	ErrNotUTF8   = formats.ErrNotUTF8

	// ErrOtherSheets tells that the first of several sheets lacks a wanted column.
	ErrOtherSheets = formats.ErrOtherSheets

	// ErrNestedID tells that the column of ids holds lists or groups.
	ErrNestedID = formats.ErrNestedID

	// ErrBinary tells that a file is neither text nor in a known format.
	ErrBinary = formats.ErrBinary
)

// Check returns a usage error if a setting has no such value.
func (r Reading) Check() error {
	if _, err := textfile.CodePage(r.Encoding); err != nil {
		return usage.Errorf("--encoding: %w", err)
	}
	return cmp.Or(usage.OneOf("--input-format", r.Format, Formats()...), usage.OneOf("--escape", r.Escape, "backslash"))
}

// CheckHonoured returns a usage error for a setting that means nothing to any file
// in the plans of a job.
func (r Reading) CheckHonoured(plans ...*Plan) error {
	for _, flag := range formats.Reading(r).Flags() {
		var read []string
		honoured := false
		for _, plan := range plans {
			for _, split := range plan.Splits {
				name := cmp.Or(split.Format, "a stream")
				if format := formats.Named(name); !slices.Contains(read, name) {
					read, honoured = append(read, name), honoured || format != nil && slices.Contains(format.Honours, flag)
				}
			}
		}
		if !honoured {
			return usage.Errorf("%s does not apply to the input, which is read as %s", flag, strings.Join(read, " and "))
		}
	}
	return nil
}

package tables

import (
	"cmp"
	"io"
	"slices"
	"strings"

	"github.com/editbeam/editbeam/internal/cause"
	"github.com/editbeam/editbeam/internal/textfile"
	"github.com/editbeam/editbeam/internal/usage"
	"github.com/editbeam/editbeam/io/internal/formats"
	"github.com/editbeam/editbeam/io/storage"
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

// Detect tells from a file's name and first bytes whether it is one document,
// "text"; a document for each record, "fasta"; or else rows, "table".
//
// Deprecated: exported only for package pipelines.
func Detect(path string, file *io.SectionReader) (string, error) {
	switch format, err := formats.Detect(&formats.File{File: &storage.File{SectionReader: file}, Path: path}); {
	case err != nil:
		return "", err
	case format.Name == formats.Text || format.Name == formats.FASTA:
		return format.Name, nil
	}
	return formats.Table, nil
}

// Check returns a usage error if a setting has no such value.
func (r Reading) Check() error {
	if _, err := textfile.CodePage(r.Encoding); err != nil {
		return usage.Errorf("%s: %w", cause.Setting("encoding"), err)
	}
	return cmp.Or(usage.OneOf(cause.Setting("input-format"), r.Format, Formats()...), usage.OneOf(cause.Setting("escape"), r.Escape, "backslash"))
}

// CheckHonoured returns a usage error for a setting that means nothing to any file
// in the plans of a job.
//
// Deprecated: exported only for package pipelines.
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
			return usage.Errorf("%s does not apply to the input, which is read as %s", cause.Setting(flag), strings.Join(read, " and "))
		}
	}
	return nil
}

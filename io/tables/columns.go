package tables

import (
	"github.com/editbeam/editbeam/io/internal/formats"
	"github.com/editbeam/editbeam/io/storage"
)

// Columns names the input columns that a job reads. A name matches a column
// that differs only in letter case if none matches exactly, and dots lead into
// nested columns.
type Columns struct {
	// ID is the column of row ids. If it is "", the column "id" is used where
	// there is one. A row without an id gets "file:row", counting from 1.
	ID string

	// Values are the texts or lists of symbols to work on.
	Values []string

	// Labels are those of Values that may also be numbers, dates or Booleans,
	// which are read as text.
	Labels []string `json:",omitempty"`

	// Documents reads a value of JSON Lines that is not a string as its JSON
	// text. A list is then not a list of symbols.
	Documents bool `json:",omitempty"`

	// Keep are copied to the output.
	Keep []string

	// Errors is a string column of Parquet files that an earlier job wrote, or
	// "". A row in which it is not null is bad, for the reason that it gives.
	Errors string

	// Reading says how the files are written.
	Reading Reading `json:",omitzero"`
}

// file returns what a format needs to know of a file.
func (c Columns) file(o storage.Object, f *storage.File, alone bool) *formats.File {
	return &formats.File{
		File: f, Path: o.Path, Name: o.Name, Alone: alone, Reading: formats.Reading(c.Reading),
		Columns: formats.Columns{ID: c.ID, Values: c.Values, Labels: c.Labels, Documents: c.Documents, Keep: c.Keep, Errors: c.Errors},
	}
}

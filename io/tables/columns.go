package tables

import (
	"fmt"
	"slices"
	"strings"

	"github.com/editbeam/editbeam/internal/textfile"
	"github.com/editbeam/editbeam/internal/usage"
	"github.com/editbeam/editbeam/schemas"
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
}

// names lists the values, then the id, then the kept columns.
func (c Columns) names() []string {
	id := c.ID
	if id == "" {
		id = "id"
	}
	return slices.Concat(c.Values, []string{id}, c.Keep)
}

// optional reports whether a file may lack the i'th of c.names().
func (c Columns) optional(i int) bool { return i == len(c.Values) && c.ID == "" }

// find returns the position among a file's columns of the i'th of c.names(), or
// -1 if it is absent and may be.
func (c Columns) find(have []string, i int) (int, error) {
	name := c.names()[i]
	switch matches := textfile.Matches(have, name); {
	case len(matches) == 1:
		return matches[0], nil
	case len(matches) > 1:
		return 0, usage.Errorf("%d columns are named %q", len(matches), name)
	case c.optional(i):
		return -1, nil
	}
	const most = 50 // names in the message
	var quoted []string
	for _, s := range have[:min(len(have), most)] {
		quoted = append(quoted, fmt.Sprintf("%.60q", s))
	}
	if len(have) > most {
		quoted = append(quoted, fmt.Sprintf("and %d more", len(have)-most))
	}
	return 0, usage.Errorf("no column %q%s; the columns are %s", name, usage.Suggest(name, have), strings.Join(quoted, ", "))
}

// describe names a field's type for a message.
func describe(f *schemas.Field) string {
	physical := [...]string{"boolean", "int32", "int64", "int96", "float", "double", "binary", "fixed-length binary"}[f.Type]
	switch kind := string(f.Logical.Kind); {
	case len(f.Fields) > 0:
		var parts []string
		for i := range f.Fields {
			parts = append(parts, f.Fields[i].Name+": "+describe(&f.Fields[i]))
		}
		return "{" + strings.Join(parts, ", ") + "}"
	case kind == "":
		return physical
	case f.Logical.Scale > 0:
		return fmt.Sprintf("%s with %d decimal places", kind, f.Logical.Scale)
	case f.Logical.Kind == schemas.Integer:
		return fmt.Sprintf("an integer of %d bits", f.Logical.Precision)
	default:
		return kind
	}
}

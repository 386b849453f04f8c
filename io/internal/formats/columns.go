package formats

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/editbeam/editbeam/internal/cause"
	"github.com/editbeam/editbeam/internal/textfile"
	"github.com/editbeam/editbeam/internal/usage"
	"github.com/editbeam/editbeam/schemas"
)

// Columns is tables.Columns, which describes the fields.
type Columns struct {
	ID             string
	Values, Labels []string
	Documents      bool
	Keep           []string
	Errors         string
}

// Names lists the values, then the id, then the kept columns.
func (c Columns) Names() []string {
	id := c.ID
	if id == "" {
		id = "id"
	}
	return slices.Concat(c.Values, []string{id}, c.Keep)
}

var errChanged = errors.New("the file changed while the job ran")

// Error is Err, with a cause that [errors.Is] finds and the message leaves out.
type Error struct{ Cause, Err error }

func (e *Error) Error() string   { return e.Err.Error() }
func (e *Error) Unwrap() []error { return []error{e.Cause, e.Err} }

// OutsideColumn returns the column of that name in f.Outside, or nil. Of several,
// the last counts, which is the innermost folder.
func (f *File) OutsideColumn(name string) *Outside {
	var names []string
	for _, c := range f.Outside {
		names = append(names, c.Name)
	}
	if matches := textfile.Matches(names, name); len(matches) > 0 {
		return &f.Outside[matches[len(matches)-1]]
	}
	return nil
}

// find returns the position among a file's columns of the i'th wanted one. It
// returns -1 if the file may lack it, and notes that in f.Lacks.
func (f *File) find(have []string, i int) (int, error) {
	name, values := f.Columns.Names()[i], len(f.Columns.Values)
	switch matches := textfile.Matches(have, name); {
	case len(matches) == 1:
		return matches[0], nil
	case len(matches) > 1:
		return 0, usage.Errorf("%d columns are named %q", len(matches), name)
	}
	var err error
	if i != values || f.Columns.ID != "" {
		all := slices.Clone(have)
		for _, c := range f.Outside {
			all = append(all, c.Name)
		}
		why := cause.ErrNoColumn
		if !utf8.ValidString(strings.Join(have, " ")) {
			why = errors.Join(why, cause.ErrNotUTF8)
		}
		err = &Error{why, usage.Errorf("no column %q%s; the columns are %s", name, usage.Suggest(name, all), listNames(all))}
		if i <= values && f.OutsideColumn(name) == nil {
			return 0, err
		}
	}
	if f.Lacks == nil {
		f.Lacks = make(map[int]error)
	}
	f.Lacks[i] = err
	return -1, nil
}

// findAll is find for each wanted column.
func (f *File) findAll(have []string) (positions []int, err error) {
	positions = make([]int, len(f.Columns.Names()))
	for i := 0; i < len(positions) && err == nil; i++ {
		positions[i], err = f.find(have, i)
	}
	return positions, err
}

// keptAsText returns the kept columns that a file of nothing but text has.
func (f *File) keptAsText() (kept []schemas.Field) {
	for i, name := range f.Columns.Keep {
		if _, lacks := f.Lacks[len(f.Columns.Values)+1+i]; !lacks {
			kept = append(kept, schemas.TextField(name, schemas.Optional))
		}
	}
	return kept
}

func listNames(names []string) string {
	const most = 50
	var quoted []string
	for _, s := range names[:min(len(names), most)] {
		quoted = append(quoted, fmt.Sprintf("%.60q", s))
	}
	if len(names) > most {
		quoted = append(quoted, fmt.Sprintf("and %d more", len(names)-most))
	}
	return strings.Join(quoted, ", ")
}

// Describe names a field's type for a message.
func Describe(f *schemas.Field) string {
	physical := [...]string{"boolean", "int32", "int64", "int96", "float", "double", "binary", "fixed-length binary"}[f.Type]
	switch kind := string(f.Logical.Kind); {
	case len(f.Fields) > 0:
		var parts []string
		for i := range f.Fields {
			parts = append(parts, f.Fields[i].Name+": "+Describe(&f.Fields[i]))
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

package tables

import (
	"fmt"
	"reflect"
	"slices"
	"strconv"

	"github.com/editbeam/editbeam/io/internal/formats"
	"github.com/editbeam/editbeam/schemas"
)

// fitting says how the columns of one file become those of a [Layout]. It is made by
// [NewPlan], and is of use only to [Open].
type fitting struct {
	// Supplied has the columns that the file does not store, by their positions
	// among the values, the id and the kept columns.
	Supplied map[int]formats.Outside

	// Kept has the file's own types, for the kept columns that it stores.
	Kept []schemas.Field
}

// fitColumns returns the types that hold the kept columns of all files, and gives
// a fitting to the split of each file that needs one.
func fitColumns(surveys []survey, columns Columns) ([]schemas.Field, error) {
	// The type of a column of JSON is the narrowest that holds the values of all files.
	types := make([]formats.JSONTypes, len(columns.Keep))
	for _, s := range surveys {
		for i, t := range s.Types {
			types[i] |= t
		}
	}
	unions, lacks := make([]union, len(columns.Keep)), make([]error, len(columns.Keep))
	for n := range surveys {
		s := &surveys[n]
		if s.Blank {
			continue
		}
		fit := &fitting{Supplied: make(map[int]formats.Outside)}
		s.splits[0].Fit = fit
		for position, name := range s.file.Columns.Names() {
			lack, isLacking := s.file.Lacks[position]
			outside := s.file.OutsideColumn(name)
			if isLacking && outside != nil {
				fit.Supplied[position] = *outside
			}
			i := position - len(columns.Values) - 1
			var err error
			switch {
			case i < 0:
			case isLacking && outside == nil:
				fit.Supplied[position] = formats.Outside{Null: true}
				if lacks[i] == nil {
					lacks[i] = fmt.Errorf("%s: %w", s.file.Path, lack)
				}
			case isLacking:
				err = unions[i].add(outsideField(name, *outside), s.file.Path, false)
			case s.Types != nil:
				fit.Kept = append(fit.Kept, types[i].Field(name))
				err = unions[i].add(types[i].Field(name), s.file.Path, types[i] == 0)
			default:
				field := s.Kept[len(fit.Kept)]
				fit.Kept = append(fit.Kept, field)
				err = unions[i].add(field, s.file.Path, field.Logical.Kind == schemas.Null)
			}
			if err != nil {
				return nil, err
			}
		}
	}
	kept := make([]schemas.Field, len(columns.Keep))
	for i, u := range unions {
		if kept[i] = u.field; u.from == "" && lacks[i] != nil {
			return nil, lacks[i]
		} else if u.from == "" {
			kept[i] = schemas.TextField(columns.Keep[i], schemas.Optional)
		}
	}
	for _, s := range surveys {
		if fit := s.splits[0].Fit; fit != nil && len(fit.Supplied) == 0 && (len(kept) == 0 || reflect.DeepEqual(fit.Kept, kept)) {
			s.splits[0].Fit = nil
		}
	}
	return kept, nil
}

func outsideField(name string, c formats.Outside) schemas.Field {
	if c.Step != 0 {
		return schemas.Field{Name: name, Repetition: schemas.Optional, Type: schemas.Int64}
	}
	return schemas.TextField(name, schemas.Optional)
}

// fitter applies a fitting to batches.
type fitter struct {
	*fitting
	values                     []string
	storedValues, storedLeaves int

	// For each kept column, its leaves as the file gives them and as they are wanted.
	from, to [][]schemas.Leaf
	levels   [][][]uint8 // its levelMaps
}

func newFitter(fit *fitting, layout Layout) *fitter {
	f := &fitter{fitting: fit, values: layout.Columns.Values, storedLeaves: len(schemas.Leaves(fit.Kept))}
	for i := range f.values {
		if _, supplied := fit.Supplied[i]; !supplied {
			f.storedValues++
		}
	}
	stored := fit.Kept
	for i := range layout.Kept {
		var from []schemas.Field
		if outside, supplied := fit.Supplied[len(f.values)+1+i]; supplied {
			from = []schemas.Field{outsideField("", outside)}
		} else {
			from, stored = stored[:1], stored[1:]
		}
		f.levels = append(f.levels, levelMaps(from[0], layout.Kept[i], []uint8{0}))
		f.from, f.to = append(f.from, schemas.Leaves(from)), append(f.to, schemas.Leaves(layout.Kept[i:i+1]))
	}
	return f
}

// stored returns those of the wanted columns that the file stores.
func (f *fitter) stored(wanted formats.Columns) formats.Columns {
	stored := wanted
	stored.Values, stored.Keep = nil, nil
	for position, name := range wanted.Names() {
		switch _, supplied := f.Supplied[position]; {
		case supplied && position == len(wanted.Values):
			stored.ID = ""
		case supplied:
		case position < len(wanted.Values):
			stored.Values = append(stored.Values, name)
		case position > len(wanted.Values):
			stored.Keep = append(stored.Keep, name)
		}
	}
	return stored
}

// apply turns a batch of the stored columns into one of the wanted columns.
func (f *fitter) apply(b *schemas.Batch) error {
	// Beyond their lengths, the slices may hold second references to memory that is in use.
	b.Values, b.Columns = slices.Clip(b.Values), slices.Clip(b.Columns)
	for i, name := range f.values {
		outside, supplied := f.Supplied[i]
		if !supplied {
			continue
		}
		b.Values = slices.Insert(b.Values, i, schemas.Values{Column: outsideTexts(b, outside)})
		for row := 0; outside.Null && row < b.Rows; row++ {
			b.Faults = append(b.Faults, schemas.Fault{Row: row, Cause: name + " is null"})
		}
	}
	if outside, supplied := f.Supplied[len(f.values)]; supplied && !outside.Null {
		b.Columns[0] = outsideTexts(b, outside)
	}
	columns, stored := []schemas.Column{b.Columns[0]}, b.Columns[1:]
	for i, from := range f.from {
		var own []schemas.Column
		if outside, supplied := f.Supplied[len(f.values)+1+i]; supplied {
			own = []schemas.Column{outsideColumn(b, outside)}
		} else {
			own, stored = stored[:len(from)], stored[len(from):]
		}
		allNull := from[0].MaxDef == 1 && from[0].MaxRep == 0 && len(from) == 1 && !slices.Contains(own[0].Def, 1)
		for j, to := range f.to[i] {
			if allNull {
				columns = append(columns, nulls(b.Rows, to))
				continue
			}
			column, err := cast(own[j], from[j], to, f.levels[i][j])
			if err != nil {
				return fmt.Errorf("column %q: %w", to.Path[0], err)
			}
			columns = append(columns, column)
		}
	}
	b.Columns = columns
	return nil
}

func nulls(rows int, leaf schemas.Leaf) schemas.Column {
	c := schemas.Column{Def: make([]uint8, rows)}
	if leaf.MaxRep > 0 {
		c.Rep = make([]uint8, rows)
	}
	return c
}

// outsideTexts returns the values of a column for the rows of b, as text and without levels.
func outsideTexts(b *schemas.Batch, outside formats.Outside) (c schemas.Column) {
	for row := range int64(b.Rows) {
		if outside.Step != 0 {
			c.Data = strconv.AppendInt(c.Data, outside.Start+(b.FirstRow+row)*outside.Step, 10)
		}
		c.AppendString(outside.Text)
	}
	return c
}

// outsideColumn returns the values of a column for the rows of b, as an [outsideField].
func outsideColumn(b *schemas.Batch, outside formats.Outside) (c schemas.Column) {
	for row := range int64(b.Rows) {
		switch {
		case outside.Null:
			c.PutNull()
		case outside.Step != 0:
			c.Put().AppendInt64(outside.Start + (b.FirstRow+row)*outside.Step)
		default:
			c.Put().AppendString(outside.Text)
		}
	}
	return c
}

package formats

import (
	"fmt"
	"strconv"
	"unicode/utf8"

	"github.com/editbeam/editbeam/internal/cause"
	"github.com/editbeam/editbeam/schemas"
)

// A batch is small enough to stay in a core's cache from stage to stage, and
// large enough that Beam's cost for each element vanishes.
const (
	BatchBytes = 256 << 10
	batchRows  = 8192
)

func fault(b *schemas.Batch, row int, format string, args ...any) {
	b.Faults = append(b.Faults, schemas.Fault{Row: row, Cause: fmt.Sprintf(format, args...)})
}

// markList records that a row's value is a list. The batch's owner pads Lists to
// all its rows.
func markList(v *schemas.Values, row int) {
	padLists(v, row)
	v.Lists = append(v.Lists, true)
}

func padLists(v *schemas.Values, rows int) {
	v.Lists = append(v.Lists, make([]bool, rows-len(v.Lists))...)
}

// finishIDs turns the first column of b, a string column that may have nulls and
// invalid UTF-8, into one that has neither. It uses scratch.
func finishIDs(b *schemas.Batch, scratch *schemas.Column) {
	ids := &b.Columns[0]
	if makeValid(ids, scratch) {
		noteBytes(b, "the ids")
	}
	if len(ids.Ends) < b.Rows {
		scratch.Reset()
		prefix := append(schemas.AppendValid(nil, []byte(b.File)), ':')
		for row, given := 0, 0; row < b.Rows; row++ {
			if len(ids.Def) > 0 && ids.Def[row] > 0 {
				scratch.Data = append(scratch.Data, ids.Bytes(given)...)
				given++
			} else {
				scratch.Data = strconv.AppendInt(append(scratch.Data, prefix...), b.FirstRow+int64(row)+1, 10)
			}
			scratch.End()
		}
		*ids, *scratch = *scratch, *ids
	}
	ids.Def = ids.Def[:0]
}

// makeValid writes the bytes of c that are not UTF-8 as \xNN, since readers
// refuse a whole Parquet file for one bad string. It uses scratch, and reports
// whether there were any.
func makeValid(c, scratch *schemas.Column) bool {
	valid := utf8.Valid(c.Data)
	for _, end := range c.Ends {
		if int(end) < len(c.Data) && !utf8.RuneStart(c.Data[end]) {
			valid = false
		}
	}
	if valid {
		return false
	}
	scratch.Reset()
	for i := range c.Ends {
		scratch.Data = schemas.AppendValid(scratch.Data, c.Bytes(i))
		scratch.End()
	}
	c.Data, scratch.Data, c.Ends, scratch.Ends = scratch.Data, c.Data, scratch.Ends, c.Ends
	return true
}

// noteBytes tells that some text was not UTF-8. The note names no row, so that
// the summary has it once for each file.
func noteBytes(b *schemas.Batch, what string) {
	b.Counts.AddNotes(cause.Text(`%s: %s are not all UTF-8, and their other bytes are written as escapes such as \xe9; if they are in a code page such as Windows-1252, save the file as UTF-8`, b.File, what))
}

func noteKeptBytes(b *schemas.Batch, column string) {
	noteBytes(b, fmt.Sprintf("the values of column %q", column))
}

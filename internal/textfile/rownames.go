package textfile

import (
	"bytes"
	"slices"
	"strconv"
)

// Surplus is the meaning of a field that the rows have and the header lacks.
type Surplus int

const (
	// NoSurplus tells that most rows are as wide as the header.
	NoSurplus Surplus = iota

	// RowNames tells that each row starts with its name, as R's write.table has it.
	RowNames

	// EmptyLast tells that each row ends in a delimiter. It could also start with
	// a row name, in a table whose last column is empty.
	EmptyLast

	// Unexplained tells that the field could be at either end of a row, or come of
	// a delimiter within a value.
	Unexplained
)

// sampledRows is how many rows show whether a table has row names.
const sampledRows = 1000

// FindSurplus looks at the rows in the sample that the header was found in. If
// they have row names, it gives the header a first column without a name. texts
// names the columns that should hold text, and not row numbers.
func (h *Header) FindSurplus(sample []byte, final bool, texts []string) Surplus {
	d := h.Dialect
	d.maxFields++
	var r Record
	rows, wide, firsts := 0, 0, make(map[string]bool)
	filled, quoted, numbered, last := false, h.quoted, true, -1
	for rest := sample[h.Size:]; len(rest) > 0 && rows < sampledRows; {
		n := d.Scan(&r, rest, final)
		if n == 0 {
			break
		}
		if rest = rest[n:]; r.Blank(0) {
			continue
		}
		if rows++; len(r.Fields) != len(h.Names)+1 {
			continue
		}
		first := r.Fields[0]
		number, err := strconv.Atoi(string(first.raw))
		wide, firsts[string(bytes.TrimSpace(first.raw))] = wide+1, true
		filled, quoted = filled || !r.Blank(len(h.Names)) || r.Fields[len(h.Names)].quoted, quoted && first.quoted
		numbered, last = numbered && err == nil && number > last, number
	}
	if 2*wide <= rows {
		return NoSurplus
	}
	distinct := len(firsts) == wide && !firsts[""]
	// Row numbers under the name of a text show that the names are one place off.
	misplaced := numbered && slices.ContainsFunc(texts, func(name string) bool { return SameName(name, h.Names[0]) })
	// A comma strays into unquoted values, which neither a tab nor R's quotes allow.
	if distinct && (misplaced && (filled || wide > 1) || filled && (quoted || h.Delimiter == '\t' && wide > 1)) {
		h.Names = slices.Insert(h.Names, 0, "")
		h.countFields()
		return RowNames
	}
	h.Dialect = d
	if filled {
		return Unexplained
	} else if distinct {
		return EmptyLast
	}
	return NoSurplus
}

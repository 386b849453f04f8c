package textfile

import "bytes"

// Spreadsheets put a TSV cell in quotes if it holds a tab or a line end. Most
// other programs quote nothing, so a value such as "Night Train may start with a
// quote, and one such as pipe 12" may seem to close it many rows later. The two
// are told apart by whether the lines between the quotes look like rows.

// Doubt tells of a quote in TSV that may not have been read as it was meant.
type Doubt int

const (
	// NoDoubt is the Doubt of most records.
	NoDoubt Doubt = iota

	// QuoteAsText is a quote that starts a field, is not closed on its line, and
	// was read as text.
	QuoteAsText

	// RowsInCell is a quoted cell of which several lines look like rows.
	RowsInCell
)

// judgedLines is how many lines after an open quote decide what it is. They are
// enough to outvote a few broken rows, and spare a search of the whole file for a
// quote that never comes.
const judgedLines = 64

// judgeQuote takes what [Dialect.closer] found in TSV, and confirms or overrules
// it. r holds the fields before the quote.
func (d Dialect) judgeQuote(r *Record, data []byte, open, closer int, more, final bool) (int, bool) {
	end := len(data) // of what the quote may enclose
	if closer >= 0 {
		end = closer
	}
	if closer < 0 && !more {
		rest, _, _ := bytes.Cut(data[open+1:], []byte{'"'})
		if len(rest) == len(data[open+1:]) || bytes.IndexByte(rest, d.LineEnd) >= 0 {
			r.Doubt = QuoteAsText
		}
		return -1, false
	}
	if bytes.IndexByte(data[open:end], d.LineEnd) < 0 {
		if more || bytes.IndexByte(data[open:end], '\t') < 0 {
			return closer, more
		}
		return d.closerOnLine(len(r.Fields), data, open, closer, final)
	}

	// A line that starts with a tab may as well be indented code, so it is no proof.
	lines, rows, indented := 0, 0, 0
	for at, seen := open, 0; at <= end && seen < judgedLines; seen++ {
		line, _, ended := bytes.Cut(data[at:], []byte{d.LineEnd})
		if !ended && !final {
			return -1, true
		}
		fields := 1 + bytes.Count(line, []byte{'\t'})
		if at == open {
			fields += len(r.Fields)
		}
		if at += len(line) + 1; len(bytes.TrimSpace(line)) == 0 {
			continue
		}
		lines++
		if d.isRow(fields) && line[0] == '\t' {
			indented++
		} else if d.isRow(fields) {
			rows++
		}
	}
	if rows >= 2 && 2*rows > lines {
		r.Doubt = QuoteAsText
		return -1, false
	}
	if rows+indented >= 2 {
		r.Doubt = RowsInCell
	}
	return closer, more
}

// closerOnLine judges quotes around a tab, after that many fields. They are text
// if the line is a row only when that tab divides it.
func (d Dialect) closerOnLine(before int, data []byte, open, closer int, final bool) (_ int, more bool) {
	after := data[closer+1:]
	if i := bytes.IndexAny(after, string([]byte{'"', d.LineEnd})); i < 0 && !final {
		return -1, true
	} else if i >= 0 && after[i] == '"' {
		return closer, false
	} else if i >= 0 {
		after = after[:i]
	}
	fields := before + 1 + bytes.Count(after, []byte{'\t'})
	if fields < d.minFields && d.isRow(fields+bytes.Count(data[open:closer], []byte{'\t'})) {
		return -1, false
	}
	return closer, false
}

// isRow reports whether a row has that many fields. With one column, any line has.
func (d Dialect) isRow(fields int) bool {
	return fields > 1 && fields >= d.minFields && fields <= d.maxFields
}

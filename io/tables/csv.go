package tables

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/editbeam/editbeam/internal/textfile"
	"github.com/editbeam/editbeam/internal/usage"
	"github.com/editbeam/editbeam/schemas"
)

type csvSyntax struct {
	textfile.Header
	values []int // the fields that hold the values
	others []int // the fields of the id, which may be -1, and of the kept columns
	width  int   // fields up to the last that has a name

	surplus textfile.Surplus

	// onlyValues tells that the file has no other columns. A row of nothing but
	// delimiters is then a row of empty texts, and not a spreadsheet's empty row.
	onlyValues bool
}

func newCSV(text *textFile, columns Columns) (*csvSyntax, error) {
	s := &csvSyntax{Header: textfile.FindHeader(text.pending, text.eof, columns.names())}
	if len(s.Names) == 0 {
		return nil, usage.Errorf("no row that names the columns was found at the start of the file")
	}
	s.surplus = s.FindSurplus(text.pending, text.eof, columns.Values)
	var fields []int
	for i := range columns.names() {
		field, err := columns.find(s.Names, i)
		if err != nil {
			return nil, err
		}
		fields = append(fields, field)
	}
	s.values, s.others, s.onlyValues = fields[:len(columns.Values)], fields[len(columns.Values):], true
	s.width = s.Width()
	for i := range s.Names {
		s.onlyValues = s.onlyValues && slices.Contains(s.values, i)
	}
	return s, nil
}

// notes tells of what the header and the first rows leave in doubt.
func (s *csvSyntax) notes(path string) (notes []string) {
	if s.Spaced {
		notes = append(notes, fmt.Sprintf("%s has a space after each %q, which is read as part of the next value", path, s.Delimiter))
	}
	switch s.surplus {
	case textfile.RowNames:
		notes = append(notes, path+" has one more field in its rows than in its header, so the first is read as a row name, as R writes it")
	case textfile.EmptyLast:
		notes = append(notes, path+" has one more field in its rows than in its header, and the last is passed over, being empty; if the first field is a row name, add a name for it to the header")
	}
	return notes
}

var doubts = map[textfile.Doubt]string{
	textfile.QuoteAsText: "a quote that starts a field is not closed on its line, and is read as text",
	textfile.RowsInCell:  "a cell in quotes holds lines that look like rows, and is read as one value",
}

func (s *csvSyntax) whole(text []byte) int { return s.Whole(text) }

func (s *csvSyntax) parse(b *schemas.Batch, text []byte) (first remark) {
	var r textfile.Record
	quotes := bytes.IndexByte(text, '"') >= 0
	for line, lines := int64(0), 1; len(text) > 0; line += int64(lines) {
		n := s.Scan(&r, text, true)
		if quotes {
			lines = bytes.Count(text[:n], []byte{s.LineEnd})
		}
		if text = text[n:]; r.Blank(0) && (!s.onlyValues || len(r.Fields) == 1) {
			continue
		}
		if r.Doubt != textfile.NoDoubt && first.text == "" {
			first = remark{line, doubts[r.Doubt]}
		}
		switch {
		case r.StrayQuote:
			fault(b, b.Rows, `a field starts with a quote that does not close at its end; within quotes, write " as ""`)
		case s.surplus == textfile.Unexplained && len(r.Fields) == len(s.Names)+1:
			fault(b, b.Rows, "the row has %d fields and the header %d, as most rows do; if the first is a row name, add a name for it to the header", len(r.Fields), len(s.Names))
		case len(r.Fields) < s.width, !r.Blank(len(s.Names)):
			fault(b, b.Rows, "the row has %d fields and the header %d", len(r.Fields), len(s.Names))
		}
		for i, field := range s.values {
			v := &b.Values[i]
			if field < len(r.Fields) {
				v.Data = r.Fields[field].AppendTo(v.Data)
			}
			v.End()
		}
		for i, field := range s.others {
			c := &b.Columns[i]
			if field < 0 || field >= len(r.Fields) {
				c.Def = append(c.Def, 0)
				continue
			}
			c.Data, c.Def = r.Fields[field].AppendTo(c.Data), append(c.Def, 1)
			c.End()
		}
		b.Rows, b.Lines = b.Rows+1, append(b.Lines, line)
	}
	return first
}

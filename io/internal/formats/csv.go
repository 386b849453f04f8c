package formats

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/editbeam/editbeam/internal/cause"
	"github.com/editbeam/editbeam/internal/textfile"
	"github.com/editbeam/editbeam/internal/usage"
	"github.com/editbeam/editbeam/schemas"
)

// CSV is the format of text in columns, whatever its delimiter.
const CSV = "csv"

func init() {
	register(Format{
		Name: CSV, Extensions: []string{".csv", ".tsv"}, Parallel: true, Honours: []string{flagNoHeader, flagEscape}, Survey: surveyCSV,
		Open: func(f *File, _ Part, kept []schemas.Field, batchBytes int) (Source, error) {
			text, err := openText(f, batchBytes)
			if err != nil {
				return nil, err
			}
			return newCSVSource(f, text, kept, false)
		},
	})
}

func surveyCSV(_ context.Context, f *File) (Survey, error) {
	text, err := openText(f, BatchBytes)
	if err != nil || text.empty() {
		return Survey{Format: CSV, Blank: true, Notes: []string{f.Path + " is empty"}}, err
	}
	csv, err := newCSV(f, text, false)
	if err != nil {
		return Survey{}, err
	}
	return Survey{Format: CSV, Kept: f.keptAsText(), Notes: csv.notes(f.Path)}, nil
}

func newCSVSource(f *File, text *textFile, kept []schemas.Field, sheet bool) (*textSource, error) {
	if text.empty() {
		return newTextSource(text, newJSONL(text.lineEnd, f.Columns, kept), kept, position{}), nil
	}
	csv, err := newCSV(f, text, sheet)
	if err != nil {
		return nil, err
	}
	text.pending = text.pending[csv.Size:]
	return newTextSource(text, csv, kept, position{lines: int64(csv.Lines)}), nil
}

// dialects lists the ways in which the file may be written, the likeliest first.
func (f *File) dialects(sample []byte) []textfile.Dialect {
	all := textfile.Dialects(sample, f.Escape != "")
	if f.NoHeader { // nothing else breaks a tie, and values hold commas more often than tabs or semicolons
		all[0], all[1], all[2] = all[1], all[2], all[0]
	}
	return all
}

type csvSyntax struct {
	textfile.Header
	values []int // the fields that hold the values
	others []int // the fields of the id, which may be -1, and of the kept columns
	width  int   // fields up to the last that has a name

	surplus  textfile.Surplus
	headless bool

	// sheet tells that rows end at their last filled cell.
	sheet bool

	// onlyValues tells that the file has no other columns. A row of nothing but
	// delimiters is then a row of empty texts, and not a spreadsheet's empty row.
	onlyValues bool
}

func newCSV(f *File, text *textFile, sheet bool) (*csvSyntax, error) {
	s, columns, dialects := &csvSyntax{sheet: sheet, headless: f.NoHeader}, f.Columns, f.dialects(text.pending)
	if sheet {
		dialects = []textfile.Dialect{sheetDialect}
	}
	if f.NoHeader {
		s.Header = textfile.NumberColumns(dialects, text.pending, text.eof, sheet)
	} else if s.Header = textfile.FindHeaderIn(dialects, text.pending, text.eof, columns.Names()); len(s.Names) == 0 {
		return nil, &Error{cause.ErrNoHeader, usage.Errorf("no row that names the columns was found at the start of the file")}
	}
	have := slices.Clone(s.Names)
	if !sheet && !f.NoHeader {
		s.surplus = s.FindSurplus(text.pending, text.eof, columns.Values)
		have = slices.Clone(s.Names)
	}
	for i := range s.Width() {
		have[i] = cmp.Or(have[i], fmt.Sprint("Unnamed: ", i)) // as pandas calls it
	}
	fields, err := f.findAll(have)
	named := func(name string) bool { return len(textfile.Matches(have, name)) > 0 }
	switch {
	case err == nil:
	case f.NoHeader || slices.ContainsFunc(columns.Names(), named):
		return nil, err
	case len(have) == 1 && !sheet:
		return nil, &Error{cause.ErrOneColumn, err}
	default:
		return nil, &Error{cause.ErrNoHeader, err}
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

// isHeader reports whether a record repeats the header, as where files were joined.
func (s *csvSyntax) isHeader(r *textfile.Record) bool {
	return !s.headless && len(s.Names) > 1 && r.Spells(s.Names)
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
		record := text[:n]
		if text = text[n:]; r.Blank(0) && (!s.onlyValues || len(r.Fields) == 1) {
			continue
		}
		if s.isHeader(&r) {
			if !s.onlyValues {
				first = cmp.Or(first, remark{line, "the header comes again, and is passed over"})
				continue
			}
			first = cmp.Or(first, remark{line, "a row looks like the header, and is read as a row"})
		}
		if r.Doubt != textfile.NoDoubt && first.text == "" {
			first = remark{line, doubts[r.Doubt]}
		}
		switch {
		case s.sheet:
		case !s.Backslash && (r.StrayQuote || len(r.Fields) < s.width || !r.Blank(len(s.Names))) && bytes.Contains(record, []byte(`\"`)):
			fault(b, b.Rows, "%s", cause.Text(`the row's quotes do not pair up; a quote within quotes may be written \"`))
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
			if field < 0 || field >= len(r.Fields) && !s.sheet {
				c.Def = append(c.Def, 0)
				continue
			}
			if field < len(r.Fields) {
				c.Data = r.Fields[field].AppendTo(c.Data)
			}
			c.Put().End()
		}
		b.Rows, b.Lines = b.Rows+1, append(b.Lines, line)
	}
	return first
}

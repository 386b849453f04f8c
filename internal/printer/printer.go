package printer

import (
	"bytes"
	"io"
	"slices"

	"github.com/editbeam/editbeam/internal/render"
	"github.com/editbeam/editbeam/schemas"
)

// The formats of a [Printer].
const (
	Table = "table"
	JSONL = "jsonl"
	CSV   = "csv"

	// RawCSV is CSV for programs, in which text that looks like a formula stays as it is.
	RawCSV = "raw-csv"
)

// Printer prints rows in two steps, so that the costly one can run in parallel:
// Render may be called by several goroutines, and Write takes what it returned,
// in order.
type Printer struct {
	w        io.Writer
	format   string
	terminal bool
	columns  []node
	started  bool
	table    table
}

// New returns a printer of rows of a schema. On a terminal, CSV too has
// its control characters escaped.
func New(w io.Writer, format string, terminal bool, schema []schemas.Field) *Printer {
	p := &Printer{w: w, format: format, terminal: terminal, columns: nodes(schema, node{})}
	p.table.columns = p.columns
	return p
}

// Render appends rows to dst.
func (p *Printer) Render(dst []byte, columns []schemas.Column, rows int) []byte {
	// A row with a million edits would take several times its size if it grew by
	// append. An item of a list takes about itemBytes for each of its members.
	const manyItems, itemBytes = 1 << 16, 16
	room := 0
	for i := range columns {
		if items := len(columns[i].Rep); items >= manyItems {
			room += items * itemBytes
		}
	}
	dst = slices.Grow(dst, room)
	c := newCursor(columns)
	var cell []byte
	for range rows {
		if p.format == JSONL {
			dst = append(c.appendObject(dst, p.columns), '\n')
			continue
		}
		for i := range p.columns {
			n := &p.columns[i]
			var null bool
			if cell, null = c.appendCell(cell[:0], n); p.format == Table {
				dst = append(appendTableCell(dst, n, cell), '\t')
			} else if null {
				dst = append(dst, ',')
			} else {
				dst = append(p.appendCSVCell(dst, cell, n.text), ',')
			}
		}
		dst[len(dst)-1] = '\n'
	}
	return dst
}

// appendCell appends n's next value as text, or as JSON if it is nested.
func (c *cursor) appendCell(dst []byte, n *node) (_ []byte, null bool) {
	switch {
	case n.Repetition == schemas.Repeated:
		return c.appendJSON(dst, n), false
	case c.absent(n):
		return dst, true
	case len(n.children) > 0:
		return c.appendPresent(dst, n), false
	}
	return AppendText(dst, n.Field, c.take(n)), false
}

func (p *Printer) appendCSVCell(dst, cell []byte, text bool) []byte {
	if p.terminal {
		cell = render.AppendSafe(nil, cell)
	}
	if text && p.format == CSV && isFormula(cell) {
		cell = append([]byte{'\''}, cell...)
	}
	// Semicolons and tabs are quoted too, or a spreadsheet that splits at them
	// could find a formula behind one.
	if len(cell) > 0 && !bytes.ContainsAny(cell, "\",;\t\r\n") {
		return append(dst, cell...)
	}
	return append(append(append(dst, '"'), bytes.ReplaceAll(cell, []byte(`"`), []byte(`""`))...), '"')
}

// isFormula reports whether a spreadsheet might run text. A signed number is safe.
func isFormula(text []byte) bool {
	if len(text) == 0 {
		return false
	}
	switch text[0] {
	case '=', '@', '\t', '\r':
		return true
	case '+', '-':
		return len(bytes.Trim(text[1:], "0123456789.")) > 0
	}
	return false
}

// Write prints rendered rows.
func (p *Printer) Write(rendered []byte) error {
	if p.format == Table {
		return p.table.write(p.w, rendered, false)
	}
	if p.format != JSONL && !p.started {
		var header []byte
		for _, n := range p.columns {
			header = append(p.appendCSVCell(header, []byte(n.Name), true), ',')
		}
		header[len(header)-1], p.started = '\n', true
		if _, err := p.w.Write(header); err != nil {
			return err
		}
	}
	if len(rendered) == 0 {
		return nil
	}
	_, err := p.w.Write(rendered)
	return err
}

// Close prints what has been held back.
func (p *Printer) Close() error {
	if p.format == Table {
		return p.table.write(p.w, nil, true)
	}
	return p.Write(nil)
}

package printer

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/rivo/uniseg"

	"github.com/editbeam/editbeam/internal/render"
	"github.com/editbeam/editbeam/schemas"
)

const (
	// sampleRows is how many rows a table waits for before it sets its widths.
	sampleRows = 200

	// cellWidth is where a cell is cut, unless it is an id or an error.
	cellWidth = 60
)

// appendTableCell appends a cell as people read it. It has no tab or line end.
func appendTableCell(dst []byte, n *node, cell []byte) []byte {
	switch {
	case n.Name == "id" || n.Name == "error":
		return render.AppendSafe(dst, cell)
	case n.Name == "edits" && len(n.children) > 0:
		cell = briefEdits(cell)
	case n.Name == "similarity" && n.Type == schemas.Double:
		if f, err := strconv.ParseFloat(string(cell), 64); err == nil {
			if f < 1 {
				f = min(f, 0.999) // only equal values show as 1.000
			}
			return strconv.AppendFloat(dst, f, 'f', 3, 64)
		}
	}
	rest := render.AppendSafe(nil, cell[:min(len(cell), 32*cellWidth)])
	if len(rest) <= cellWidth {
		return append(dst, rest...)
	}
	for total, state := 0, -1; len(rest) > 0; {
		var cluster []byte
		var width int
		cluster, rest, width, state = uniseg.FirstGraphemeCluster(rest, state)
		if total += width; total >= cellWidth && len(rest) > 0 {
			return append(dst, "…"...)
		}
		dst = append(dst, cluster...)
	}
	return dst
}

// briefEdits turns an edit script in JSON into the form `0→O +s -" "`, with the
// path in front of each edit of a tree.
func briefEdits(script []byte) []byte {
	d := json.NewDecoder(bytes.NewReader(script))
	if _, err := d.Token(); err != nil {
		return script
	}
	show := func(s string) string {
		if s == "" || strings.ContainsAny(s, " \"") {
			return strconv.Quote(s)
		}
		return s
	}
	var brief []byte
	for d.More() && len(brief) < 8*cellWidth {
		var e struct{ Op, From, To, Path string }
		if d.Decode(&e) != nil || e.Op == "" {
			return script
		}
		if e.Path != "" {
			brief = fmt.Appendf(brief, "%s:", show(e.Path))
		}
		switch e.Op {
		case "insert":
			brief = fmt.Appendf(brief, "+%s ", show(e.To))
		case "delete":
			brief = fmt.Appendf(brief, "-%s ", show(e.From))
		default:
			brief = fmt.Appendf(brief, "%s→%s ", show(e.From), show(e.To))
		}
	}
	return bytes.TrimSuffix(brief, []byte(" "))
}

// table aligns rows of cells that are separated by tabs.
type table struct {
	columns []node
	held    [][]string
	widths  []int // nil until the header is printed; 0 for a column that is left out
}

func (t *table) write(w io.Writer, rendered []byte, last bool) error {
	for line := range strings.Lines(string(rendered)) {
		t.held = append(t.held, strings.Split(line[:len(line)-1], "\t"))
	}
	if t.widths == nil && len(t.held) < sampleRows && !last {
		return nil
	}
	first := t.widths == nil
	if first {
		t.widths = make([]int, len(t.columns))
	}
	for _, row := range t.held {
		for i, cell := range row {
			t.widths[i] = max(t.widths[i], min(uniseg.StringWidth(cell), 2*cellWidth))
		}
	}
	var out []byte
	if first {
		names, rules := make([]string, len(t.columns)), make([]string, len(t.columns))
		for i, n := range t.columns {
			if n.Name == "error" && t.widths[i] == 0 && last {
				continue
			}
			names[i] = render.Safe(n.Name)
			t.widths[i] = max(t.widths[i], uniseg.StringWidth(names[i]))
			rules[i] = strings.Repeat("─", t.widths[i])
		}
		out = t.appendRow(t.appendRow(out, names), rules)
	}
	for _, row := range t.held {
		out = t.appendRow(out, row)
	}
	t.held = t.held[:0]
	_, err := w.Write(out)
	return err
}

func (t *table) appendRow(out []byte, row []string) []byte {
	gap := 0 // spaces that are due before the next text
	for i, cell := range row {
		if t.widths[i] == 0 {
			continue
		}
		before, after := 0, max(0, t.widths[i]-uniseg.StringWidth(cell))
		if n := &t.columns[i]; !n.text && len(n.children) == 0 {
			before, after = after, before
		}
		if gap += before; cell != "" {
			out, gap = append(append(out, strings.Repeat(" ", gap)...), cell...), 0
		}
		gap += after + 2
	}
	return append(out, '\n')
}

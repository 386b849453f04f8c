// Package diff shows the edits between two files, for reading.
package diff

import (
	"bufio"
	"io"

	"github.com/editbeam/editbeam/internal/render"
)

// Style says how edits are shown.
type Style struct {
	Color bool
	// Context is the number of unchanged lines on each side of a change.
	Context int
}

// role is what a piece of output stands for.
type role int

const (
	same role = iota
	removed
	added
	aside // line numbers, costs and the like
)

var colors = [...]string{removed: "\x1b[31m", added: "\x1b[32m", aside: "\x1b[2m"}

// page is the output. Its Flush reports any error.
type page struct {
	*bufio.Writer
	Style
}

func newPage(w io.Writer, style Style) page { return page{bufio.NewWriter(w), style} }

// put writes text so that it cannot drive a terminal.
func (p page) put(r role, text string) {
	if text = render.Safe(text); p.Color && r != same {
		text = colors[r] + text + "\x1b[0m"
	}
	_, _ = p.WriteString(text)
}

func (p page) endLine() { _ = p.WriteByte('\n') }

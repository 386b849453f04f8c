package diff

import (
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/editbeam/editbeam/kernels"
	"github.com/editbeam/editbeam/kernels/text"
)

// near is how many bytes of a long line are shown on each side of a change.
const near = 60

// Text shows the lines of left that a script from s changes, with their numbers.
// What is deleted is marked [-so-], and what is inserted {+so+}.
func Text(w io.Writer, style Style, s *text.Scorer, left, right string, edits []kernels.Edit) error {
	left, all := changes(s, left, right, edits, false)
	return list(w, style, left, all, (*listing).marked)
}

// Lines is [Text] for a script of lines. Each line has - or + before it.
func Lines(w io.Writer, style Style, s *text.Scorer, left, right string, edits []kernels.Edit) error {
	ended := func(text string) string {
		if text != "" && !strings.HasSuffix(text, "\n") {
			return text + "\n"
		}
		return text
	}
	left, all := changes(s, ended(left), ended(right), edits, true)
	return list(w, style, left, all, (*listing).signed)
}

func list(w io.Writer, style Style, left string, all []change, show func(*listing, role, string)) error {
	p := &listing{page: newPage(w, style), line: 1, digits: len(strconv.Itoa(strings.Count(left, "\n") + 1))}
	at := 0
	for i, c := range all {
		p.unchanged(left[at:c.from], i > 0, true)
		show(p, removed, left[c.from:c.to])
		show(p, added, c.added)
		at = c.to
	}
	if len(all) > 0 {
		p.unchanged(left[at:], true, false)
	}
	if p.open {
		p.endLine()
	}
	return p.Flush()
}

// listing is a page of numbered lines.
type listing struct {
	page
	line, digits int  // the number of the line of left that is being shown
	numbered     int  // the last number that was written
	open         bool // whether a line has been begun
}

// begin starts a line with its number, unless it is not a line of left.
func (p *listing) begin(r role) {
	number := ""
	if p.line > p.numbered && r != added {
		number, p.numbered = strconv.Itoa(p.line), p.line
	}
	p.put(aside, fmt.Sprintf("%*s ", p.digits, number))
	p.open = true
}

func (p *listing) write(r role, text string) {
	if !p.open {
		p.begin(r)
		p.put(aside, "| ")
	}
	p.put(r, strings.ReplaceAll(text, "\t", "    "))
}

func (p *listing) newLine() {
	p.endLine()
	p.open = false
}

func (p *listing) signed(r role, text string) {
	for line := range strings.Lines(text) {
		p.begin(r)
		p.write(r, [...]string{removed: "- ", added: "+ "}[r]+strings.TrimSuffix(strings.TrimSuffix(line, "\n"), "\r"))
		if p.newLine(); r == removed {
			p.line++
		}
	}
}

func (p *listing) marked(r role, text string) {
	before, after := "[-", "-]"
	if r == added {
		before, after = "{+", "+}"
	}
	for line := range strings.Lines(text) {
		body, ended := strings.CutSuffix(line, "\n")
		if !ended && r == added {
			p.write(same, "") // the line goes on with text of left
		}
		if ended {
			body += "⏎"
		}
		if p.write(r, before+body+after); ended {
			if p.newLine(); r == removed {
				p.line++
			}
		}
	}
}

// unchanged shows the ends of a text that are next to a change.
func (p *listing) unchanged(text string, changeBefore, changeAfter bool) {
	last := strings.Count(text, "\n")
	head := p.Context
	if changeBefore && !p.open { // the change took its line's end, so no rest of that line follows
		head--
	}
	i, skipping := 0, false
	for line := range strings.SplitSeq(text, "\n") {
		switch shown := changeBefore && i <= head || changeAfter && last-i <= p.Context; {
		case !shown:
			skipping = true
		case i < last || line != "":
			if skipping && changeBefore {
				p.skip()
			}
			skipping = false
			if i < last {
				line = strings.TrimSuffix(line, "\r")
			}
			leads := i == last && changeAfter
			if p.clipped(line, !leads || i == 0 && changeBefore, leads); i < last {
				p.newLine()
			}
		}
		if i++; i <= last {
			p.line++
		}
	}
	if skipping && changeBefore && changeAfter {
		p.skip()
	}
}

func (p *listing) skip() {
	p.put(aside, strings.Repeat(" ", p.digits)+" ⋮")
	p.endLine()
}

// clipped writes a line, or if it is long, its start, its end or both.
func (p *listing) clipped(line string, start, end bool) {
	if len(line) <= 2*near+10 {
		p.write(same, line)
		return
	}
	boundary := func(i int) int {
		for k := 0; k < utf8.UTFMax && !utf8.RuneStart(line[i]); k++ {
			i--
		}
		return i
	}
	if start {
		p.write(same, line[:boundary(near)])
	}
	p.write(aside, "…")
	if end {
		p.write(same, line[boundary(len(line)-near):])
	}
}

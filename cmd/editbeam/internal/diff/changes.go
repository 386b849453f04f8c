package diff

import (
	"iter"

	"github.com/editbeam/editbeam/kernels"
	"github.com/editbeam/editbeam/kernels/text"
)

// change replaces left[from:to] by added. It is made of edits with no match
// between them.
type change struct {
	from, to int
	added    string
}

// cursor finds the bytes of symbols, which must be asked for in order.
type cursor struct {
	text       string
	next       func() (start, end int, ok bool)
	symbol     int // start and end are this one's
	start, end int
	before     int // the end of the symbol before it
}

func (c *cursor) seek(symbol int) {
	for ; c.symbol < symbol; c.symbol++ {
		var ok bool
		c.before = c.end
		if c.start, c.end, ok = c.next(); !ok {
			c.start, c.end = len(c.text), len(c.text)
		}
	}
}

// span returns the bytes from the start of one symbol to the start of a later
// one, and where the last symbol between them ends.
func (c *cursor) span(from, to int) (start, last, end int) {
	c.seek(from)
	start = c.start
	c.seek(to)
	return start, max(start, c.before), c.start
}

// changes returns left as it was compared, and the script as changes to it. With
// lines set, each change is of whole lines, with their ends.
func changes(s *text.Scorer, left, right string, edits []kernels.Edit, lines bool) (string, []change) {
	var sides [2]cursor
	for i, side := range [2]string{left, right} {
		compared, spans := s.Symbols(side)
		next, stop := iter.Pull2(spans)
		defer stop()
		sides[i] = cursor{text: compared, next: next, symbol: -1}
	}
	var all []change
	for len(edits) > 0 {
		first := edits[0]
		i, j := first.LeftPos, first.RightPos
		for ; len(edits) > 0 && edits[0].LeftPos == i; edits = edits[1:] {
			n, m := extent(s, edits[0])
			i, j = i+n, j+m
		}
		sides[1].seek(first.RightPos)
		gap := sides[1].before
		from, last, to := sides[0].span(first.LeftPos, i)
		start, lastAdded, end := sides[1].span(first.RightPos, j)
		// Words take the space after them along, unless they are replaced or
		// there is no word after them.
		switch {
		case lines:
		case from < to && start < end:
			to, end = last, lastAdded
		case from == len(sides[0].text):
			from, to, start, end = sides[0].before, sides[0].before, gap, lastAdded
		}
		all = append(all, change{from, to, sides[1].text[start:end]})
	}
	return sides[0].text, all
}

// extent returns how many symbols of each side an edit consumes.
func extent(s *text.Scorer, e kernels.Edit) (n, m int) {
	count := func(side string) (symbols int) {
		_, spans := s.Symbols(side)
		for range spans {
			symbols++
		}
		return symbols
	}
	switch e.Op {
	case kernels.Insert:
		return 0, 1
	case kernels.Delete:
		return 1, 0
	case kernels.Substitute:
		return 1, 1
	}
	return count(e.From), count(e.To)
}

package jsonmend

import (
	"slices"
	"strings"

	"github.com/editbeam/editbeam/kernels/internal/jsonscan"
)

// writer turns the steps of a repair into edits.
type writer struct {
	*lexer
	*Repair
	written  int // where the last edit ends
	maxEdits int
}

func (w *writer) add(e Edit) {
	if w.written = e.End; len(w.Edits) <= w.maxEdits {
		w.Edits = append(w.Edits, e)
	}
}

// write adds the edits that led to a state at the end of g, and its closers.
func (w *writer) write(g *graph, final state) {
	var steps []*step
	for s := final.last; s != nil; s = s.before {
		steps = append(steps, s)
	}
	var buffer []token
	for _, s := range slices.Backward(steps) {
		if s.action == insert {
			w.insert(s.inserted, int(g.nodes[s.node].at), int(s.edge))
			continue
		}
		e := g.edges[s.edge]
		if !e.kind.isStretch() {
			w.edit(e.token, s.action)
			continue
		}
		for at := int(e.at); at < int(e.end); at = jsonscan.BlankEnd(w.text, int(buffer[0].end)) {
			buffer = w.readings(buffer[:0], at)
			w.edit(buffer[0], s.action)
		}
	}
	for n := final.top; n.depth > 0; n = n.around {
		w.insert(n.opener+1, len(w.text), int(n.indent))
	}
}

func (w *writer) edit(t token, a action) {
	at, end := int(t.at), int(t.end)
	switch {
	case t.kind == lastHalf:
		w.CutOff = InMember
	case t.form != cutShort:
	case t.kind == str:
		w.CutOff = InString
	case w.text[at] == '/':
		w.CutOff = InComment
	default:
		w.CutOff = InLiteral
	}
	switch {
	case a == swap:
		w.add(Edit{at, end, spell(t.kind.other()), w.prices.swap[t.kind]})
	case a == drop || t.kind == noise:
		w.add(Edit{at, end, "", w.prices.drop(&t)})
	case t.cost == 0:
	case t.kind == str:
		w.stringEdits(t, w.add)
	case t.kind == scalar:
		w.add(Edit{at, end, respell(w.text[at:end]), t.cost})
	case t.kind == half:
		w.add(Edit{at, end, "", t.cost})
	case t.kind == lastHalf:
		w.add(Edit{at, end, "}", t.cost})
	default:
		w.add(Edit{at, end, spell(t.kind), t.cost})
	}
}

func spell(k kind) string { return marks[k : k+1] }

// insert puts punctuation into the white space in front of an offset, where a
// person would: a bracket on the blank line that it has left, and anything else
// straight after the token before. indent is that of what a closer closes.
func (w *writer) insert(k kind, next, indent int) {
	at := max(w.written, len(strings.TrimRight(w.text[:next], blanks)))
	gap := w.text[at:next]
	switch last := strings.LastIndexByte(gap, '\n'); {
	case k.opens() && last >= 0:
		at += len(strings.TrimSuffix(gap[:last], "\r"))
	case k.opens() || k.closes() && strings.HasPrefix(w.text[next:], ","):
		at = next
	case k.closes() && last > 0:
		offset := at
		for line := range strings.Lines(gap[:last+1]) {
			if offset > at && len(strings.TrimRight(line, "\r\n")) == indent {
				at = offset + indent
				break
			}
			offset += len(line)
		}
	}
	w.add(Edit{at, at, spell(k), w.prices.insert[k]})
}

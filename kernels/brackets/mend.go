package brackets

import (
	"cmp"
	"slices"
	"strings"

	"github.com/editbeam/editbeam/kernels"
	"github.com/editbeam/editbeam/kernels/internal/dyck"
)

// splice puts to in the place of text[at:end].
type splice struct {
	at, end int
	to      string
	cost    int64
	spacer  bool // to only keeps the neighbours of a deleted bracket apart
}

func (s splice) op() kernels.Op {
	switch {
	case s.at == s.end:
		return kernels.Insert
	case s.to == "" || s.spacer:
		return kernels.Delete
	}
	return kernels.Substitute
}

// endingCost is the table's default for the kind of edit that an ending is.
func (r *Repairer) endingCost(ending splice) int64 {
	switch {
	case ending == splice{}:
		return 0
	case ending.op() == kernels.Insert:
		return r.ticks.Insert
	case ending.op() == kernels.Delete:
		return r.ticks.Delete
	}
	return r.ticks.Substitute
}

// mend turns changes to the brackets into splices of the body, from left to
// right. A missing closer goes as late as it can, in front of the closer of the
// pair around it, and a missing opener as early.
func (r *Repairer) mend(k *kernel, body string, changes []dyck.Change) []splice {
	var open dyck.Stack
	loners := make([]dyck.Change, 0, len(changes)) // those of open that lack a closer
	splices := make([]splice, 0, len(changes))
	var openers []splice
	insert := func(x dyck.Sym, at int) splice {
		return splice{at: at, end: at, to: k.names.spell(x), cost: r.costs.Edit(dyck.None, x)}
	}
	closeLoners := func(at int) {
		for n := len(loners) - 1; n >= 0 && loners[n].At == int(open.Top()); n-- {
			splices, loners = append(splices, insert(loners[n].To.Partner(), at)), loners[:n]
			open.Pop()
		}
	}
	// pass goes over brackets that stay as they are, a slope at a time.
	pass := func(from, to int32) {
		for from < to {
			end := from + int32(dyck.SlopeLength(k.syms[from:to]))
			if !k.syms[from].Closes() {
				open.PushRange(from, end)
				from = end
			}
			for from < end {
				closeLoners(int(k.offsets[from]))
				n := min(end-from, open.Run())
				if len(loners) > 0 {
					n = min(n, open.Top()-int32(loners[len(loners)-1].At))
				}
				open.Drop(n)
				from += n
			}
		}
	}
	spare, passed := dyck.None, int32(0)
	for _, change := range changes {
		i, x := change.At, change.To
		pass(passed, int32(i))
		passed = int32(i + 1)
		at, was := int(k.offsets[i]), k.syms[i]
		if x|1 == dyck.Spare|1 {
			if spare == dyck.None {
				spare = k.names.spare()
			}
			x = spare | x&1
		}
		switch {
		case x == dyck.None:
		case !x.Closes():
			if open.Push(int32(i)); change.Alone {
				loners = append(loners, dyck.Change{At: i, To: x})
			}
		case !change.Alone:
			closeLoners(at)
			open.Pop()
		case open.Empty():
			openers = append(openers, insert(x.Partner(), k.head))
		default:
			around := open.Top()
			openers = append(openers, insert(x.Partner(), k.names.end(k.text, int(k.offsets[around]), k.syms[around])))
		}
		if x != was {
			end := k.names.end(k.text, at, was)
			splices = append(splices, splice{at: at, end: end, to: k.names.respell(body[at:end], x), cost: r.costs.Edit(was, x)})
		}
	}
	pass(passed, int32(len(k.syms)))
	closeLoners(k.tail)
	if len(openers) > 0 {
		slices.Reverse(openers) // a later closer needs an outer opener
		splices = append(openers, splices...)
		slices.SortStableFunc(splices, func(a, b splice) int { return cmp.Compare(a.at, b.at) })
	}
	r.keepApart(body, splices)
	return splices
}

// keepApart leaves a space for a deleted bracket whose neighbours would
// otherwise start a comment or a tag, as in "/)/".
func (r *Repairer) keepApart(body string, splices []splice) {
	before := 0 // where the deletions that adjoin this one start
	for n, s := range splices {
		if n == 0 || splices[n-1].to != "" || splices[n-1].end != s.at {
			before = s.at
		}
		if s.to != "" || n > 0 && splices[n-1].to != "" && splices[n-1].end == s.at {
			continue
		}
		left, right := body[:before], body[s.end:]
		if r.kinds.tags() && (strings.HasSuffix(left, "<") || strings.HasSuffix(left, "</")) ||
			r.options.Syntax == Code && strings.HasSuffix(left, "/") && strings.IndexAny(right[:min(1, len(right))], "/*") == 0 {
			splices[n].to, splices[n].spacer = " ", true
		}
	}
}

func apply(text string, splices []splice) string {
	if len(splices) == 0 {
		return text
	}
	size := len(text)
	for _, s := range splices {
		size += len(s.to) - (s.end - s.at)
	}
	var b strings.Builder
	b.Grow(size)
	from := 0
	for _, s := range splices {
		b.WriteString(text[from:s.at])
		b.WriteString(s.to)
		from = s.end
	}
	b.WriteString(text[from:])
	return b.String()
}

// edits describes the splices of the body, and its ending, in terms of the text.
func (r *Repairer) edits(k *kernel, splices []splice) []Edit {
	if k.cutOff != "" {
		ending := k.ending
		ending.cost = r.endingCost(ending)
		after, shift := ending.at+len(ending.to), ending.end-ending.at-len(ending.to)
		n := len(splices)
		for ; n > 0 && splices[n-1].at >= after; n-- {
			splices[n-1].at += shift
			splices[n-1].end += shift
		}
		splices = slices.Insert(splices, n, ending)
	}
	if len(splices) == 0 {
		return nil
	}
	edits := make([]Edit, len(splices))
	line, column, from := 1, 1, start(k.text)
	for n, s := range splices {
		passed := k.text[from:max(from, s.at)]
		if breaks := lineBreaks(passed); breaks > 0 {
			if from > 0 && k.text[from-1] == '\r' && passed[0] == '\n' {
				breaks--
			}
			line, column, passed = line+breaks, 1, passed[strings.LastIndexAny(passed, "\r\n")+1:]
		}
		column, from = column+codePoints(passed), max(from, s.at)
		edits[n] = Edit{s.op(), s.at, line, column, k.text[s.at:s.end], s.to, r.ticks.Float(s.cost)}
	}
	return edits
}

// lineBreaks counts LF, CR and CR LF.
func lineBreaks(text string) int {
	breaks := strings.Count(text, "\n")
	if strings.Contains(text, "\r") {
		breaks += strings.Count(text, "\r") - strings.Count(text, "\r\n")
	}
	return breaks
}

package brackets

import (
	"cmp"
	"slices"
	"strings"

	"github.com/editbeam/editbeam/kernels/internal/dyck"
)

// posture is how a bracket stands in its line.
type posture struct {
	end, line, indent int32
	leads             bool // only closers come before it
	trails            bool // nothing comes after it
}

// layout is a document with all of its brackets, none cancelled.
type layout struct {
	*kernel
	r        *Repairer
	postures []posture
}

// lookDown is how many unmatched brackets are passed in search of the opener
// that is indented like a closer.
const lookDown = 64

// indented returns the repair that the indentation of body shows, if it costs
// just the distance. So it changes no distance, whatever the indentation is.
func (r *Repairer) indented(body string, distance int64) ([]splice, bool) {
	l := layout{r: r, kernel: &kernel{scan: r.lex(body, false, 0), names: r.kinds.forDocument()}}
	defer l.release()
	l.measure()
	// To pin each closer to an opener that it fits is quick, and is right unless
	// sloppy indentation misleads it.
	for _, pin := range []bool{true, false} {
		if changes, cost := l.match(pin); cost == distance {
			splices := l.splices(changes)
			again := r.lex(apply(body, splices), true, 0)
			balanced := !again.beyond && len(again.offsets) == 0 && again.cutOff == ""
			again.release()
			return splices, balanced && len(splices) <= l.maxEdits()
		}
	}
	return nil, false
}

const spaces = " \t"

// measure finds the postures, and numbers the tags.
func (l *layout) measure() {
	l.postures = make([]posture, len(l.offsets))
	from := start(l.text)
	now := posture{indent: int32(indentAt(l.text, from)), leads: true}
	for i, offset := range l.offsets {
		at := int(offset)
		gap := l.text[from:at]
		if n := strings.LastIndexAny(gap, "\r\n"); n >= 0 {
			gap = gap[n+1:]
			now = posture{line: now.line + 1, indent: int32(indentAt(gap, 0)), leads: true}
			// The brace of "} else" leaves a space behind.
			if indent := gap[:now.indent]; strings.HasPrefix(gap[now.indent:], "else") && strings.Count(indent, " ")%2 == 1 {
				now.indent--
			}
		}
		l.syms[i] = l.names.symAt(l.text, at)
		from = l.names.end(l.text, at, l.syms[i])
		next := from + indentAt(l.text, from)
		now.leads = now.leads && l.syms[i].Closes() && indentAt(gap, 0) == len(gap)
		now.end, now.trails = int32(from), next == len(l.text) || l.text[next] == '\n' || l.text[next] == '\r'
		l.postures[i] = now
	}
}

// indentAt counts the spaces and tabs at an offset.
func indentAt(text string, at int) int {
	return len(text) - at - len(strings.TrimLeft(text[at:], spaces))
}

// fits reports whether an opener and a closer are laid out as partners are.
func (l *layout) fits(opener, closer int32) bool {
	a, b := &l.postures[opener], &l.postures[closer]
	if b.leads {
		return a.indent == b.indent
	}
	return a.line == b.line || !a.trails && b.indent >= a.indent
}

// match pairs the brackets that fit each other, and solves what is left between
// them. The cost is negative if too much is left.
func (l *layout) match(pin bool) (changes []dyck.Change, cost int64) {
	work := dyck.Allowance(dyck.MaxSteps, l.r.options.WorkLimit)
	solve := func(left []int32) bool {
		if work -= len(left) * len(left) * len(left) / 6; len(left) > dyck.MaxFit || work < 0 {
			return false
		}
		syms := make([]dyck.Sym, len(left))
		for n, i := range left {
			syms[n] = l.syms[i]
		}
		part, partCost := l.r.costs.Fit(syms, func(i, j int) bool { return l.fits(left[i], left[j]) })
		for _, c := range part {
			c.At = int(left[c.At])
			changes = append(changes, c)
		}
		cost += partCost
		return cost < l.r.bounds.Limit
	}
	var left []int32
	for i, x := range l.syms {
		lowest, n := len(left)-1, -1
		if pin && l.postures[i].leads {
			lowest -= lookDown
		}
		for m := len(left) - 1; x.Closes() && m >= max(lowest, 0) && n < 0; m-- {
			if l.syms[left[m]] == x.Partner() && l.fits(left[m], int32(i)) {
				n = m
			} else if !l.syms[left[m]].Closes() && l.postures[left[m]].indent < l.postures[i].indent {
				break
			}
		}
		if n < 0 {
			left = append(left, int32(i))
			continue
		}
		if n+1 < len(left) && !solve(left[n+1:]) {
			return nil, -1
		}
		// After a condition of several lines, a block is indented like the first.
		if opener := l.postures[left[n]]; i+1 < len(l.syms) && l.postures[i+1].line == l.postures[i].line && !l.postures[i].leads {
			l.postures[i+1].indent = opener.indent
		}
		left = left[:n]
	}
	if !solve(left) {
		return nil, -1
	}
	slices.SortFunc(changes, func(a, b dyck.Change) int { return cmp.Compare(a.At, b.At) })
	return changes, cost
}

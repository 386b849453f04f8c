package brackets

import (
	"cmp"
	"slices"
	"strings"

	"github.com/editbeam/editbeam/kernels/internal/dyck"
)

// spot is a place between brackets.
type spot struct {
	at   int
	next int32 // the first bracket after it
}

// placer finds where the missing partners of brackets go.
type placer struct {
	*layout
	partners []int32        // of each bracket, or one of the values below
	closed   map[int32]spot // where each lone opener is closed
	work     int            // the bytes that isOutside may still scan
}

const (
	deleted = -1
	lone    = -2
)

// Each line of a long comment may be scanned from the comment's start. Past this
// much, no further place counts as safe, and closers go as late as they can.
const baseScan, scansOfText = 1 << 26, 16

// splices makes the changes, and puts each missing partner where the
// indentation shows.
func (l *layout) splices(changes []dyck.Change) []splice {
	p := placer{layout: l, partners: make([]int32, len(l.syms)), closed: map[int32]spot{}, work: baseScan + scansOfText*len(l.text)}
	costs, spare := l.r.costs, dyck.None
	for n, c := range changes {
		if c.To|1 == dyck.Spare|1 {
			if spare == dyck.None {
				spare = l.names.spare()
			}
			changes[n].To = spare | c.To&1
		}
	}
	p.pair(changes)

	var closers, openers, others []splice
	insertion := func(x dyck.Sym, at int) splice {
		return splice{at: at, end: at, to: l.names.spell(x), cost: costs.Edit(dyck.None, x)}
	}
	for _, c := range slices.Backward(changes) { // inner closers first
		if c.Alone && !c.To.Closes() {
			p.closed[int32(c.At)] = p.closerSpot(int32(c.At))
			closers = append(closers, insertion(c.To.Partner(), p.closed[int32(c.At)].at))
		}
	}
	floor := l.head // an opener goes after all that was inserted before it
	for _, c := range changes {
		i, was := int32(c.At), l.syms[c.At]
		at, end := int(l.offsets[i]), int(l.postures[i].end)
		if s, ok := p.closed[i]; ok && s.at > floor {
			floor = s.at
		}
		if c.Alone && c.To.Closes() || c.To == dyck.None && was.Closes() && costs.Edit(dyck.None, was.Partner()) == costs.Edit(was, dyck.None) {
			where, shown := p.openerSpot(i, floor)
			if !c.Alone && shown {
				c.To, c.Alone = was, true
			}
			if c.Alone {
				openers = append(openers, insertion(c.To.Partner(), where))
				floor = max(floor, end)
			}
		}
		if c.To != was {
			others = append(others, splice{at: at, end: end, to: l.names.respell(l.text[at:end], c.To), cost: costs.Edit(was, c.To)})
		}
	}
	splices := slices.Concat(closers, openers, others)
	slices.SortStableFunc(splices, func(a, b splice) int { return cmp.Compare(a.at, b.at) })
	l.r.keepApart(l.text, splices)
	return splices
}

// pair fills in the partners. With the changes made, the rest balances.
func (p *placer) pair(changes []dyck.Change) {
	var open []int32
	for i, x := range p.syms {
		alone := false
		if len(changes) > 0 && changes[0].At == i {
			x, alone, changes = changes[0].To, changes[0].Alone, changes[1:]
		}
		switch {
		case x == dyck.None:
			p.partners[i] = deleted
		case alone:
			p.partners[i] = lone
		case !x.Closes():
			open = append(open, int32(i))
		default:
			opener := open[len(open)-1]
			p.partners[i], p.partners[opener], open = opener, int32(i), open[:len(open)-1]
		}
	}
}

// closerSpot returns where a lone opener is closed: before the first line that
// is indented no deeper than its own, and before the closer around it at the latest.
func (p *placer) closerSpot(opener int32) spot {
	indent := int(p.postures[opener].indent)
	// If what follows is not indented at all, only a shallower line ends it.
	firstLine := p.postures[opener].trails
	for s := (spot{int(p.postures[opener].end), opener + 1}); ; {
		to := p.tail
		if int(s.next) < len(p.offsets) {
			to = int(p.offsets[s.next])
		}
		if at, ok := p.beforeBlock(opener, s, to); ok {
			return spot{at, s.next}
		}
		for line := range p.lines(s.at, to) {
			depth := indentAt(p.text, line)
			rest := p.text[line+depth:]
			if rest == "" || rest[0] == '\n' || rest[0] == '\r' || !p.isStatement(rest) {
				continue
			}
			if firstLine && depth == indent && strings.IndexByte(",;)]}", rest[0]) < 0 && !p.hasBlankLine(s.at, line, indent) {
				indent--
			}
			if firstLine = false; p.work >= 0 && (depth <= indent || p.r.options.Syntax == Code && depth == indent+1 && strings.HasPrefix(rest, "else")) {
				if at := p.beforeLine(opener, s.at, line); p.isOutside(s.at, at) {
					return spot{at, s.next}
				}
			}
		}
		inner, isLone := p.closed[s.next]
		switch {
		case int(s.next) == len(p.offsets):
			return spot{p.beforeEnd(opener, s.at), s.next}
		case isLone:
			s = inner
		case p.partners[s.next] == deleted:
			s = spot{int(p.postures[s.next].end), s.next + 1}
		case p.partners[s.next] < s.next:
			return spot{to, s.next}
		default:
			closer := p.partners[s.next]
			s = spot{int(p.postures[closer].end), closer + 1}
		}
	}
}

// lines gives the offsets after from, and up to to, at which a line starts.
func (p *placer) lines(from, to int) func(yield func(int) bool) {
	return func(yield func(int) bool) {
		for at := from; at < to; at++ {
			if c := p.text[at]; (c == '\n' || c == '\r' && !strings.HasPrefix(p.text[at:], "\r\n")) && !yield(at+1) {
				return
			}
		}
	}
}

// isStatement reports whether a line's indentation tells its depth. That of text
// in markup does not, nor that of a label or a directive in code.
func (p *placer) isStatement(rest string) bool {
	if p.names.tags() {
		return rest[0] == '<'
	}
	if p.r.options.Syntax != Code {
		return true
	}
	if n := strings.IndexAny(rest, "\r\n"); n >= 0 {
		rest = rest[:n]
	}
	return rest[0] != '#' && !strings.HasPrefix(rest, "case ") && !strings.HasPrefix(rest, "default:") && (strings.Contains(rest, " ") || !strings.HasSuffix(rest, ":"))
}

// blankLine returns the end of the first line between two offsets that has just
// this indentation and nothing else, as a lost bracket leaves it, or else -1.
func (p *placer) blankLine(from, to, indent int) int {
	for line := range p.lines(from, to) {
		end := line + indentAt(p.text, line)
		if end-line == indent && end < to && (p.text[end] == '\n' || p.text[end] == '\r') && strings.TrimSpace(p.text[end:to]) == "" {
			return end
		}
	}
	return -1
}

func (p *placer) hasBlankLine(from, to, indent int) bool {
	return indent > 0 && p.blankLine(from, to, indent) >= 0
}

// beforeLine returns where a closer goes that belongs in front of a line.
func (p *placer) beforeLine(opener int32, from, line int) int {
	indent := int(p.postures[opener].indent)
	content := from + len(strings.TrimRight(p.text[from:line], " \t\r\n"))
	rest := strings.TrimLeft(p.text[line:], spaces)
	if at := p.blankLine(content, line, indent); at >= 0 && (p.postures[opener].trails || indent > 0) {
		return at
	}
	if indentAt(p.text, line) >= indent && (strings.IndexAny(rest[:min(1, len(rest))], ",;") == 0 || p.postures[opener].trails && (strings.HasPrefix(rest, ")") || strings.HasPrefix(rest, "else"))) {
		return line + indent
	}
	if !p.isOutside(from, content) { // the line ends in a comment
		if n := strings.LastIndex(p.text[from:content], "//"); n >= 0 && p.r.options.Syntax == Code && !p.postures[opener].trails {
			content = from + len(strings.TrimRight(p.text[from:from+n], spaces))
		} else {
			return line
		}
	}
	// The separator at the end of a line comes after what was opened on it.
	if !p.names.tags() && content > from && (p.text[content-1] == ',' || p.text[content-1] == ';' && p.text[p.offsets[opener]] != '{') {
		content--
	}
	return content
}

// beforeEnd returns where a closer goes that belongs at the end of the text.
func (p *placer) beforeEnd(opener int32, from int) int {
	if end := p.tail; end > from && (p.text[end-1] == '\n' || p.text[end-1] == '\r') {
		at := p.beforeLine(opener, from, end)
		hasOwnLine := p.postures[opener].trails && p.postures[opener].indent == 0 && p.text[at-1] != '\n'
		if !hasOwnLine && p.isOutside(from, at) {
			return at
		}
	}
	return p.tail
}

// beforeBlock ends the condition of `if (a {` in front of its block.
func (p *placer) beforeBlock(opener int32, s spot, to int) (at int, ok bool) {
	if p.r.options.Syntax != Code || p.text[p.offsets[opener]] != '(' || int(s.next) == len(p.offsets) || p.partners[s.next] <= s.next ||
		!p.postures[s.next].trails || !strings.HasPrefix(p.text[max(to-1, s.at):], " {") || p.postures[s.next].line != p.postures[opener].line {
		return 0, false
	}
	after := p.text[p.postures[p.partners[s.next]].end:]
	return to - 1, !strings.ContainsAny(after[:min(1, len(after))], ",;()")
}

// isOutside reports whether an offset lies outside strings, comments and tags,
// as an earlier one is known to.
func (p *placer) isOutside(from, at int) bool {
	if p.work -= at - from; p.work < 0 {
		return false
	}
	s := p.r.lex(p.text[from:at], false, 0)
	defer s.release()
	return s.cutOff == "" && s.tail == at-from
}

// openerSpot returns where a lone closer is opened, from floor on. The
// indentation shows that if the closer starts a line, after deeper ones.
func (p *placer) openerSpot(closer int32, floor int) (at int, shown bool) {
	indent, deeper := int(p.postures[closer].indent), false
	to := int(p.offsets[closer])
	for i := closer - 1; ; i-- {
		from := min(floor, to)
		if i >= 0 {
			from = max(from, int(p.postures[i].end))
		}
		// end is that of the line before, which is the line to be judged.
		for end := to; p.postures[closer].leads; {
			if end = strings.LastIndexAny(p.text[from:end], "\r\n"); end < 0 {
				break
			}
			end += from
			line := strings.LastIndexAny(p.text[:end], "\r\n") + 1
			depth := indentAt(p.text, line)
			switch isBlank := line+depth == end; {
			case isBlank && (depth != indent || !deeper || depth == 0 && line > 0):
			case depth > indent:
				deeper = true
			case !deeper || !p.isOutside(from, end):
				return to, false
			default:
				return end, true
			}
		}
		if from <= floor || i < 0 || p.partners[i] > i || p.partners[i] == lone {
			return from, false
		}
		if p.partners[i] >= 0 {
			i = p.partners[i]
		}
		to = int(p.offsets[i])
	}
}

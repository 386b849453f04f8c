package jsonmend

// Among repairs of one cost, the search takes the least odd. Only the order of
// these amounts matters: indentation outweighs the choice of edit, and an edit
// that keeps data and openers is less odd than one that does not. The room below
// one unit is for how early or late a bracket is inserted.
const (
	oddUnit = 1 << 20

	oddFinalCloser   = 1 * oddUnit
	oddSeparator     = 1 * oddUnit
	oddQuote         = 1 * oddUnit
	oddStray         = 2 * oddUnit // deleting noise, or an opener that is out of style
	oddOtherCloser   = 2 * oddUnit
	oddEscapedQuote  = 3 * oddUnit
	oddNewCloser     = 3 * oddUnit
	oddDroppedCloser = 4 * oddUnit
	oddNewOpener     = 5 * oddUnit
	oddOtherOpener   = 6 * oddUnit
	oddHalfMember    = 7 * oddUnit
	oddDroppedOpener = 8 * oddUnit
	oddDroppedData   = 12 * oddUnit
	oddLine          = 16 * oddUnit // a line whose indentation disagrees
)

// blocksForStyle is how many openers must end their line before the only one
// that does not is taken for a stray.
const blocksForStyle = 8

func (s *search) oddReading(e *edge) int64 {
	switch {
	case e.kind == half:
		return oddHalfMember
	case e.kind != str || e.form == proper:
		return 0
	case e.open > 0 && e.close > 0 && e.cost > 0 && e.form == requoted:
		return oddEscapedQuote
	}
	// Of two places for a lost quote, the one that makes the string longer.
	return oddQuote - int64(min(e.end-e.at, oddUnit/2))
}

func oddSwap(k kind) int64 {
	if k.opens() {
		return oddOtherOpener
	}
	return oddOtherCloser
}

func (s *search) oddDrop(st *state, p place, e *edge) int64 {
	switch {
	case e.kind == noise:
		return oddStray
	case e.kind == comma || e.kind == colon:
		return oddSeparator
	case e.kind.closes() && p.startsLine && s.step > 0 && p.indent == st.top.indent && st.top.opener+1 == e.kind:
		return oddDroppedCloser + oddLine // it stands just where it should
	case e.kind.closes():
		return oddDroppedCloser
	case !e.kind.opens():
		return oddDroppedData
	}
	next := s.nodes[e.to]
	if e.at > 0 && s.text[e.at-1] == s.text[e.at] && (next.startsLine || e.kind == openObject) { // doubled
		return 0
	}
	if !next.startsLine && s.inline == 1 && s.blocks >= blocksForStyle {
		return oddStray
	}
	return oddDroppedOpener
}

// oddInsertion puts closers as late as they can go, and openers as early.
func (s *search) oddInsertion(st *state, n int, k kind) int64 {
	lateness := int64(n) * (oddUnit / 2) / int64(len(s.nodes))
	switch p := s.nodes[n].place; {
	case k.closes():
		return oddNewCloser + oddUnit/2 - lateness
	case !k.opens():
		return oddSeparator
	case st.top.depth == 0 || st.top.opener == openObject:
		return oddNewOpener + lateness
	default: // the opener of an item stood on a line of its own
		p.indent -= s.step
		return oddNewOpener + lateness + s.oddIndent(st, p, k)
	}
}

// oddIndent compares the indentation of a token that starts a line with that of
// the opener around it.
func (s *search) oddIndent(st *state, p place, k kind) int64 {
	switch {
	case !p.startsLine || s.step == 0 || k == comma || k == colon:
		return 0
	case k.closes():
		if p.indent == st.top.indent {
			return 0
		}
	case p.indent <= st.top.indent:
		return 2 * oddLine
	case p.indent == st.top.indent+s.step && (st.want != wantValue || st.top.opener != openObject):
		return 0
	}
	return oddLine
}

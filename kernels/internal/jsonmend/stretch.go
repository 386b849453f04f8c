package jsonmend

// entry is a token or a stretch that the stretcher holds. It ends where the
// next one starts, so entries are joined by removing all but the first.
type entry struct {
	place
	kind kind
	// The cost of mending, and of deleting, all the tokens before it.
	paid, dropped int64
}

// shape is how far an element has come. An element is what stands between two
// commas or brackets.
type shape uint8

const (
	empty shape = iota
	oneString
	keyAndColon
	wholeItem
	wholeMember
	faulty
)

// afterValue holds the shape of an element after one more value.
var afterValue = [...]shape{empty: wholeItem, oneString: faulty, keyAndColon: wholeMember, wholeItem: faulty, wholeMember: faulty, faulty: faulty}

// level is an array or object that is open, or else what lies around those.
type level struct {
	opener          int   // an entry, or -1
	start, previous int   // the first entries of this element and of the one before
	indent          int32 // of the last element that started a line, or -1
	shape, sort     shape // of this element, and of the one before
	streak          int   // how many elements in a row were of that sort and indentation
	flawed          bool
}

// stretcher joins tokens into stretches while they are read. The content of an
// array or object becomes one if it is in order and its indentation agrees.
// Elsewhere, an element joins one if both its neighbours are like it. So what
// is next to a fault, or to a change of indentation, stays open to edits.
type stretcher struct {
	entries       []entry
	levels        []level
	paid, dropped int64
}

func (s *stretcher) restart() {
	s.entries, s.levels = s.entries[:0], append(s.levels[:0], level{opener: -1, indent: -1})
}

// shift takes the next token.
func (s *stretcher) shift(p place, t *token, drop int64) {
	l := &s.levels[len(s.levels)-1]
	switch t.kind {
	case str:
		if l.shape == empty {
			l.shape = oneString
		} else {
			l.shape = afterValue[l.shape]
		}
	case scalar:
		l.shape = afterValue[l.shape]
	case colon:
		if l.shape == oneString {
			l.shape = keyAndColon
		} else {
			l.shape = faulty
		}
	case comma:
		s.endElement(l)
		l.previous, l.start, l.shape = l.start, len(s.entries)+1, empty
	case openArray, openObject:
		s.levels = append(s.levels, level{opener: len(s.entries), start: len(s.entries) + 1, indent: -1})
	case closeArray, closeObject:
		s.closeLevel(p, t.kind)
	default:
	}
	s.entries = append(s.entries, entry{p, t.kind, s.paid, s.dropped})
	s.paid += t.cost
	s.dropped += drop
}

func (s *stretcher) endElement(l *level) {
	sort := l.shape
	if sort == oneString {
		sort = wholeItem
	}
	if sort != wholeItem && sort != wholeMember {
		l.flawed, l.sort, l.streak = true, faulty, 0
		return
	}
	if sort != l.sort {
		l.flawed, l.sort, l.streak = l.flawed || l.sort != empty, sort, 0
	}
	if first := &s.entries[l.start]; first.startsLine && first.indent != l.indent {
		l.flawed, l.indent, l.streak = l.flawed || l.indent >= 0, first.indent, 0
	}
	if l.streak++; l.streak < 3 {
		return
	}
	// The element before this one becomes a stretch, or joins the one before it.
	kept := l.previous - 1
	if l.streak == 3 {
		s.entries[l.previous].kind, kept = stretchOf(sort), l.previous+1
	}
	s.entries = append(s.entries[:kept], s.entries[l.start-1:]...)
	l.start = kept + 1
}

func stretchOf(sort shape) kind {
	if sort == wholeMember {
		return members
	}
	return items
}

// closeLevel takes a closer at p, which has no entry yet.
func (s *stretcher) closeLevel(p place, closer kind) {
	l := &s.levels[len(s.levels)-1]
	if l.opener < 0 {
		l.shape = faulty
		return
	}
	opener := s.entries[l.opener]
	inOrder := opener.kind+1 == closer && (!p.startsLine || p.indent == opener.indent)
	if l.shape != empty || l.sort != empty {
		s.endElement(l)
		inOrder = inOrder && !l.flawed && (l.sort == wholeMember) == (closer == closeObject) && (l.indent < 0 || l.indent >= opener.indent)
		if inOrder {
			s.entries = s.entries[:l.opener+2]
			s.entries[l.opener+1].kind = stretchOf(l.sort)
		}
	}
	s.levels = s.levels[:len(s.levels)-1]
	if around := &s.levels[len(s.levels)-1]; inOrder {
		around.shape = afterValue[around.shape]
	} else {
		around.shape = faulty
	}
}

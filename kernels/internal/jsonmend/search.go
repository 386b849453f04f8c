package jsonmend

// nest is an open array or object, and those around it. States share them.
type nest struct {
	around        *nest
	closing       int64 // the cost of inserting all the closers
	hash          uint64
	indent, depth int32 // indent is that of the opener's line
	opener        kind  // noise outside all brackets
}

func (n *nest) equals(other *nest) bool {
	for ; n != other; n, other = n.around, other.around {
		if n.hash != other.hash || n.depth != other.depth || n.opener != other.opener || n.indent != other.indent {
			return false
		}
	}
	return true
}

// action is what a repair does at a node.
type action uint8

const (
	take action = iota // the edge, with the edits that its token needs
	swap
	drop
	insert
)

// step is an action that costs something, and those before it.
type step struct {
	before     *step
	node, edge int32 // for an insertion, edge is the indentation of what is open
	action     action
	inserted   kind
}

// state is a parser that has come to a node.
type state struct {
	top  *nest
	last *step
	cost int64
	hope int64 // the cost, and a lower bound on that of the rest
	// oddity decides between repairs of one cost; see taste.go.
	oddity int64
	want   want
	// hollow says that the last opener was inserted and holds nothing yet. To
	// insert its closer too would make up a value.
	hollow   bool
	expanded bool
}

func (s *state) beats(other *state) bool {
	return s.hope < other.hope || s.hope == other.hope && s.oddity < other.oddity
}

// closable reports whether closers alone finish the state's value.
func (s *state) closable() bool { return s.want.takesCloser() && !s.hollow }

// search is one walk over a graph.
type search struct {
	*graph
	text     string
	prices   *Prices
	outlooks []outlook

	limit int64 // states that cannot end within this cost are dropped
	width int   // the most states that go on from a node, or 0 for all
	steps int   // what a walk without a width may still spend

	states [][]state // by node
	spare  [][]state
}

// slack is by how many of the dearest edits a state can be behind the best one
// and stay in a walk of limited width.
const slack = 3

// walk returns the best state at the end, with the cost of closing it included.
func (s *search) walk() (best state, found bool) {
	s.states = make([][]state, len(s.nodes))
	s.states[0] = []state{{top: &nest{opener: noise, indent: -s.step}, hope: s.outlooks[0].least(wantValue, 0, s.prices)}}
	end := len(s.nodes) - 1
	for n := range end {
		if s.leave(n); s.width == 0 && s.steps < 0 {
			return state{}, false
		}
	}
	for _, st := range s.states[end] {
		st.cost += st.top.closing
		st.hope, st.oddity = st.cost, st.oddity+int64(st.top.depth)*oddFinalCloser
		if st.closable() && st.cost <= s.limit && (!found || st.beats(&best)) {
			best, found = st, true
		}
	}
	return best, found
}

// leave expands the states of a node, best first. One that is closable always
// goes on: it can delete whatever follows, so the walk cannot come to nothing.
func (s *search) leave(n int) {
	horizon, haveClosable := int64(never), false
	for count := 0; s.width > 0 || s.steps >= 0; count++ {
		full := s.width > 0 && count >= s.width
		var best *state
		for i := range s.states[n] {
			st := &s.states[n][i]
			if !st.expanded && (!full && st.hope <= horizon || !haveClosable && st.closable()) && (best == nil || st.beats(best)) {
				best = st
			}
		}
		if s.steps -= len(s.states[n]); best == nil {
			break
		}
		if count == 0 && s.width > 0 {
			horizon = best.hope + slack*s.prices.dearest
		}
		best.expanded, haveClosable = true, haveClosable || best.closable()
		s.expand(n, *best, horizon)
	}
	if cap(s.states[n]) > 0 {
		s.spare, s.states[n] = append(s.spare, s.states[n][:0]), nil
	}
}

func (s *search) expand(n int, st state, horizon int64) {
	p, at := s.prices, &s.nodes[n]
	for i := at.firstEdge; i < s.nodes[n+1].firstEdge; i++ {
		e := &s.edges[i]
		did := step{st.last, int32(n), i, take, 0}
		if w, ok := st.accepts(e.kind); ok && s.fits(&st, e) {
			s.offer(&st, int(e.to), e.kind, w, e.cost, s.oddReading(e)+s.oddIndent(&st, at.place, e.kind), did, s.limit)
		}
		if e.kind.isBracket() && e.form == proper {
			if w, ok := st.accepts(e.kind.other()); ok {
				did.action = swap
				s.offer(&st, int(e.to), e.kind.other(), w, p.swap[e.kind], oddSwap(e.kind)+s.oddIndent(&st, at.place, e.kind), did, s.limit)
			}
		}
		if e.drop < never {
			did.action = drop
			s.offer(&st, int(e.to), noise, st.want, e.drop, s.oddDrop(&st, at.place, e), did, s.limit)
		}
	}
	for k := range colon + 1 {
		if w, ok := st.accepts(k); ok && (!k.closes() || !st.hollow) {
			s.offer(&st, n, k, w, p.insert[k], s.oddInsertion(&st, n, k), step{st.last, int32(n), st.top.indent, insert, k}, min(s.limit, horizon))
		}
	}
}

// accepts returns what the state wants after a token, if it can take it.
func (s *state) accepts(k kind) (want, bool) {
	inside := s.top.opener
	switch k {
	case closeArray, items:
		if inside != openArray {
			return 0, false
		}
	case closeObject, half, lastHalf:
		if inside != openObject {
			return 0, false
		}
	case comma:
		if inside == openObject {
			return wantKey, s.want == wantComma
		}
		return wantValue, s.want == wantComma && inside == openArray
	default:
	}
	for _, m := range moves[k] {
		if m.from == s.want {
			return m.to, true
		}
	}
	return 0, false
}

// offer brings a state to a node by a token of kind k, unless that cannot end
// within the limit or a like state is there for less.
func (s *search) offer(from *state, to int, k kind, w want, cost, oddity int64, did step, limit int64) {
	depth := from.top.depth + int32(k.rise())
	next := state{top: from.top, last: from.last, cost: from.cost + cost, oddity: from.oddity + oddity, want: w}
	if next.hope = next.cost + s.outlooks[to].least(w, depth, s.prices); next.hope > limit || depth > MaxDepth {
		return
	}
	next.hollow = k == noise && from.hollow || k.opens() && did.action == insert
	var opened nest
	top := from.top
	if k.opens() {
		indent := s.nodes[did.node].indent
		if did.action == insert && s.nodes[did.node].startsLine {
			indent -= s.step
		}
		const prime = 0x9E3779B97F4A7C15 // any odd number that stirs the bits
		opened = nest{top, top.closing + s.prices.insert[k+1], (top.hash + uint64(indent)<<2 + uint64(k) + 1) * prime, indent, depth, k}
		top = &opened
	} else if k.rise() < 0 {
		top, next.top = top.around, top.around
	}

	list := s.states[to]
	if list == nil && len(s.spare) > 0 {
		list, s.spare = s.spare[len(s.spare)-1], s.spare[:len(s.spare)-1]
	}
	i := 0
	for i < len(list) && (list[i].want != w || list[i].hollow != next.hollow || !list[i].top.equals(top)) {
		i++
	}
	if s.steps -= offerSteps + i; i < len(list) && !next.beats(&list[i]) {
		return
	}
	if k.opens() {
		next.top = new(opened)
	}
	if cost > 0 {
		next.last = new(did)
	}
	if i == len(list) {
		list = append(list, next)
	}
	list[i], s.states[to] = next, list
}

// offerSteps is the time of an offer, in comparisons of two states.
const offerSteps = 32

// fits keeps half a member to its place: with a comma in front it follows a
// value, and without one it follows the brace that the text has.
func (s *search) fits(st *state, e *edge) bool {
	return e.kind != half && e.kind != lastHalf || !st.hollow && (s.text[e.at] == ',') == (st.want == wantComma)
}

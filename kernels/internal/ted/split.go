package ted

// frame is an entry of the stack of split: an anchored ancestor of the node at
// hand, or the top of the forest.
type frame struct {
	after int32 // names the place: twice the node plus 2, or plus 3 after its child
	piece int   // the piece at that place, or -1 if it has not been looked up
}

// split returns the pieces between the anchors, without those that the guide
// leaves as they are. Each has the guide's cost for it as its bound.
//
// A node belongs to the piece under its nearest anchored ancestor. There, an
// anchored node whose parent is anchored on both sides ends one piece and
// starts the next. Any other stands in its piece as a leaf.
func (r *Reducer) split(bound int64) []Piece {
	r.y.link()
	var pieces []Piece
	numbers := map[int32]int{}
	for side, p := range [2]*parens{&r.x, &r.y} {
		frames := append(r.frames[:0], frame{piece: -1})
		at := r.opened[:0] // where each open node is in its piece
		current := func() (*Piece, *Side) {
			f := &frames[len(frames)-1]
			if f.piece < 0 {
				if _, ok := numbers[f.after]; !ok {
					numbers[f.after], pieces = len(pieces), append(pieces, Piece{})
				}
				f.piece = numbers[f.after]
			}
			if side == 0 {
				return &pieces[f.piece], &pieces[f.piece].Left
			}
			return &pieces[f.piece], &pieces[f.piece].Right
		}
		for i, paren := range p.text {
			v := p.node[i]
			left := v
			if side == 1 {
				left = r.guide.partner[1][v]
			}
			switch anchored := left >= 0 && r.anchored[left]; {
			case anchored && paren < closer:
				frames = append(frames, frame{after: 2*left + 2, piece: -1})
			case anchored:
				frames = frames[:len(frames)-1]
				if r.separates(left) {
					frames[len(frames)-1] = frame{after: 2*left + 3, piece: -1}
				} else if !r.followsAnchor(left) {
					r.Taken.Anchor++
					_, s := current()
					s.add(min(r.x.Nodes[left], ^r.x.Nodes[left]))
				}
			case paren < closer:
				piece, s := current()
				at = append(at, int32(len(s.Nodes)))
				s.add(p.Nodes[v])
				piece.Bound = min(piece.Bound+r.price(side, v), Inf)
			default:
				_, s := current()
				start := at[len(at)-1]
				s.Sizes[start], at = int32(len(s.Nodes))-start, at[:len(at)-1]
			}
		}
		r.frames, r.opened = frames, at
	}
	edited := pieces[:0]
	for _, p := range pieces {
		if p.Bound > 0 {
			p.Bound = min(p.Bound, bound)
			edited = append(edited, p)
		}
	}
	return edited
}

func (s *Side) add(node int32) {
	s.Nodes, s.Sizes = append(s.Nodes, node), append(s.Sizes, 1)
}

// separates reports whether the anchored node v of left is, on both sides, a
// root or the child of an anchored node.
func (r *Reducer) separates(v int32) bool {
	up, other := r.x.parent[v], r.y.parent[r.guide.partner[0][v]]
	if up < 0 {
		return other < 0
	}
	return r.anchored[up] && r.guide.partner[0][up] == other
}

// followsAnchor reports whether the anchored node v of left comes right after
// the same anchored sibling on both sides, so that one leaf can stand for both.
func (r *Reducer) followsAnchor(v int32) bool {
	i := r.x.open(v)
	return i > 0 && r.x.text[i-1] >= closer && r.anchored[r.x.node[i-1]] && r.guide.image[i-1] == r.guide.image[i]-1
}

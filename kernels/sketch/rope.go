package sketch

import "github.com/editbeam/editbeam/internal/varint"

// node is a stretch of text in a rope. Equal stretches of the two texts that
// were cut alike are one node. A node that was not revealed has neither
// children nor segments.
type node struct {
	size     int
	children []link
	segments []segment // of a leaf

	blank bool // no symbol of it is known
	full  bool // every symbol of it is
}

// link is a child, so many times in a row.
type link struct {
	*node
	copies int
}

// segment is size symbols that repeat a pattern, which is no longer than that.
type segment struct {
	pattern []uint64
	size    int
}

// rope is what is known of a text.
type rope struct {
	root   *node
	height int
}

type nodeKey struct {
	height, size int
	id           uint64
}

// roper builds ropes from revealed items.
type roper struct {
	items  []map[uint64][]byte // by height and id
	nodes  map[nodeKey]*node
	unread int // the bytes of items left to decode, since each is decoded once
	failed bool
}

// newRopes recovers what it can of two texts, and uses up the digests' levels.
func newRopes(left, right *digest) (x, y rope, err error) {
	r := roper{nodes: map[nodeKey]*node{}}
	for height := range max(len(left.levels), len(right.levels)) {
		var bags [2]*bag
		for side, d := range [2]*digest{left, right} {
			if height < len(d.levels) {
				bags[side] = d.levels[height]
			}
		}
		r.items = append(r.items, reveal(bags[0], bags[1]))
		for _, item := range r.items[height] {
			r.unread += len(item)
		}
	}
	if x, y = r.rope(left), r.rope(right); r.failed {
		err = corrupt("a node of its tree is malformed")
	}
	return x, y, err
}

func (r *roper) rope(d *digest) rope {
	if d.size == 0 {
		return rope{root: &node{}}
	}
	height := len(d.levels) - 1
	return rope{r.node(nodeKey{height, d.size, d.root}), height}
}

func (r *roper) node(key nodeKey) *node {
	if n := r.nodes[key]; n != nil {
		return n
	}
	n := &node{size: key.size, blank: true}
	r.nodes[key] = n
	item, revealed := r.items[key.height][key.id]
	if r.unread -= len(item); r.unread < 0 {
		r.failed = true
	}
	if !revealed || r.failed {
		return n
	}
	in, rest := varint.NewReader(item), n.size
	n.blank, n.full = key.height > 0, true
	for in.Len() > 0 {
		if key.height == 0 {
			rest -= n.readSegments(&in, rest)
			continue
		}
		id, sized, copies := in.Fixed64(), in.Between(2, 2*rest+1), 1
		if sized&1 == 1 {
			copies = in.Between(2, rest/(sized>>1))
		}
		child := r.node(nodeKey{key.height - 1, sized >> 1, id})
		n.children, rest = append(n.children, link{child, copies}), rest-child.size*copies
		n.blank, n.full = n.blank && child.blank, n.full && child.full
	}
	r.failed = r.failed || !in.OK() || rest != 0
	return n
}

// readSegments reads a literal and its repeat, of at most so many symbols, and
// returns how many they have.
func (n *node) readSegments(in *varint.Reader, most int) int {
	literal := make([]uint64, in.Between(1, min(most, in.Len())))
	for i := range literal {
		literal[i] = in.Uint64()
	}
	if in.Len() == 0 {
		n.segments = append(n.segments, segment{literal, len(literal)})
		return len(literal)
	}
	period, repeat := in.Between(1, len(literal)), in.Between(1, most-len(literal))
	if plain := len(literal) - period; plain > 0 {
		n.segments = append(n.segments, segment{literal[:plain], plain})
	}
	n.segments = append(n.segments, segment{literal[len(literal)-period:], period + repeat})
	return len(literal) + repeat
}

// mirror returns the node read backward. Mirrors are as shared as the nodes.
func (n *node) mirror(done map[*node]*node) *node {
	if m := done[n]; m != nil {
		return m
	}
	m := &node{size: n.size, blank: n.blank, full: n.full}
	done[n] = m
	for i := len(n.children) - 1; i >= 0; i-- {
		m.children = append(m.children, link{n.children[i].mirror(done), n.children[i].copies})
	}
	for i := len(n.segments) - 1; i >= 0; i-- {
		s := n.segments[i]
		pattern := make([]uint64, len(s.pattern))
		for j := range pattern {
			pattern[j] = s.pattern[(s.size-1-j)%len(pattern)]
		}
		m.segments = append(m.segments, segment{pattern, s.size})
	}
	return m
}

// frame is a position within one node.
type frame struct {
	*node
	offset int
	ahead  int // the symbols from there to the end of the node's run of copies
}

// place is a position in a rope, as seen from each height.
type place struct {
	frames [maxLevels]frame
	lowest int // the least height with a frame

	// blank and full count symbols from here on that are surely unknown, or
	// surely known. One of the two is 0.
	blank, full int

	// If full is not 0, the position is so far into this segment.
	segment segment
	offset  int
}

// find sets p to a position in the text, and returns the steps that it took.
func (r rope) find(p *place, at int) (steps int) {
	f := frame{r.root, at, r.root.size - at}
	p.blank, p.full = 0, 0
	for p.lowest = r.height; ; p.lowest-- {
		if p.frames[p.lowest] = f; f.blank {
			p.blank = max(p.blank, f.ahead)
		} else if f.full {
			p.full = max(p.full, f.ahead)
		}
		if len(f.children) == 0 {
			break
		}
		offset := f.offset
		for _, c := range f.children {
			steps++
			if offset < c.size*c.copies {
				f = frame{c.node, offset, c.size*c.copies - offset}
				if c.copies > 1 {
					f.offset %= c.size
				}
				break
			}
			offset -= c.size * c.copies
		}
	}
	p.offset = f.offset
	for _, p.segment = range f.segments {
		if steps++; p.offset < p.segment.size {
			break
		}
		p.offset -= p.segment.size
	}
	return steps + 1
}

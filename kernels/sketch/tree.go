package sketch

import (
	"encoding/binary"
	"math"
	"math/bits"
)

const (
	// maxChildren bounds a node whatever the text; the mean is 3.
	maxChildren = 32

	// seenBits is the logarithm of how many ids a level remembers.
	seenBits = 13

	// firstZone is the logarithm of the width of the leaves' first zones.
	firstZone = 12
)

// child is one node and its copies that follow it, as its parent records it.
type child struct {
	id           uint64
	size, copies int

	// before and after are the ids of the leaves on each side of them all.
	before, after uint64
}

// level takes the nodes of one height in order, and groups them into parents.
type level struct {
	bag      *bag
	position int // of the next node, in symbols
	seen     [1 << seenBits]uint32

	// pending are the children without a parent. The last may gain copies.
	pending []child
	item    []byte
}

// tree builds the levels above the leaves, keeping only their right edge.
type tree struct {
	shape  *shape
	levels []*level
	// keepAll stops the bags from ever turning into tables.
	keepAll bool

	// The last leaf waits for the id of the next.
	last     child
	lastItem []byte
}

func (sh *shape) levelBag(height int) *bag {
	if height == 0 {
		return newBag(sh.key(forLeaves), sh.leafCells)
	}
	return newBag(sh.key(forLeaves+height), sh.nodeCells)
}

func (t *tree) level(height int) *level {
	if height == len(t.levels) {
		l := &level{bag: t.shape.levelBag(height)}
		if t.keepAll {
			l.bag.room = math.MaxInt
		}
		t.levels = append(t.levels, l)
	}
	return t.levels[height]
}

func (t *tree) addLeaf(item []byte, size int) {
	id := t.level(0).bag.id(item)
	if t.last.size > 0 {
		t.last.after = id
		t.add(0, t.last, t.lastItem)
	}
	t.last, t.lastItem = child{id: id, size: size, copies: 1, before: t.last.id}, append(t.lastItem[:0], item...)
}

// add takes one node. Equal nodes of two texts cancel only if their contexts are
// equal too, and a node that does not cancel is revealed.
//
// The context holds the leaves on both sides, so a changed leaf reveals its
// neighbours and their ancestors. For a node that the text has had before, it also
// holds the zone, which is roughly the position. Without that, a copy that only
// the left text has would cancel one that only the right has, however far away.
func (t *tree) add(height int, c child, item []byte) {
	l := t.levels[height]
	context := c.before*golden + c.after
	if seen := &l.seen[c.id>>(64-seenBits)]; *seen == uint32(c.id) {
		context += mix(zone(l.position, t.shape.zoneBits+height, firstZone+t.shape.zoneBits))
	} else {
		*seen = uint32(c.id)
	}
	l.bag.add(c.id, item, context)
	l.position += c.size

	p := l.pending
	if last := len(p) - 1; last >= 0 && p[last].id == c.id {
		p[last].copies, p[last].after = p[last].copies+1, c.after
		return
	}
	// A parent starts at each child whose id is below those of both neighbours.
	if last := len(p) - 1; last > 0 && p[last].id < p[last-1].id && p[last].id < c.id || last == maxChildren {
		t.group(height, last)
	}
	l.pending = append(l.pending, c)
}

// zone rounds position + 2^origin down to its leading bit and precision more.
// Zones thus widen along the text, and their number is logarithmic.
func zone(position, precision, origin int) uint64 {
	x := uint64(position) + 1<<origin
	drop := max(0, bits.Len64(x)-1-precision)
	return x >> drop << drop
}

// group gives the first n pending children a parent.
func (t *tree) group(height, n int) {
	l := t.levels[height]
	parent := child{copies: 1, before: l.pending[0].before, after: l.pending[n-1].after}
	l.item = l.item[:0]
	for _, c := range l.pending[:n] {
		l.item, parent.size = appendChild(l.item, c), parent.size+c.size*c.copies
	}
	l.pending = append(l.pending[:0], l.pending[n:]...)
	parent.id = t.level(height + 1).bag.id(l.item)
	t.add(height+1, parent, l.item)
}

func appendChild(dst []byte, c child) []byte {
	dst = binary.LittleEndian.AppendUint64(dst, c.id)
	if c.copies == 1 {
		return binary.AppendUvarint(dst, uint64(c.size)<<1)
	}
	return binary.AppendUvarint(binary.AppendUvarint(dst, uint64(c.size)<<1|1), uint64(c.copies))
}

// finish returns the id of the root, and the bags from the leaves to the root.
// An empty text has none.
func (t *tree) finish() (root uint64, bags []*bag) {
	if t.last.size == 0 {
		return 0, nil
	}
	t.add(0, t.last, t.lastItem)
	for height := 0; ; height++ {
		l := t.levels[height]
		bags = append(bags, l.bag)
		if height == len(t.levels)-1 && len(l.pending) == 1 && l.pending[0].copies == 1 {
			return l.pending[0].id, bags
		}
		t.group(height, len(l.pending))
	}
}

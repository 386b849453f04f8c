package near

// Key names a group of strings, and one string's part in it.
type Key struct {
	// Group starts with two bits for the route. The rest is spread evenly.
	Group uint64

	// Previous is the string's gram before this one, or 0. It is set only if
	// the key Repeats.
	Previous uint64

	// Role is the side on the route of grams. On the others it is 0 for the
	// longer string of a pair, and else 1, plus the number of the probe if any. In
	// a cell it may also be bothRoles.
	Role uint8
}

// bothRoles is the role of a string that is the longer of some of a cell's pairs, and
// the shorter of others.
const bothRoles = 2

// Leads reports whether the string may be the longer of a pair. A group of segments
// or a cell has no pairs unless one does.
func (k Key) Leads() bool { return k.Role == 0 || k.Role == bothRoles && k.Group>>routeShift == byTile }

const (
	routeShift = 62
	routeMask  = 1<<routeShift - 1

	// Beside a hash, the group of a segment holds the longer length, the number
	// of the segment, and the side. That of a tile holds its cell and the side.
	segmentBits = 9 + 2 + 1
	cellBits    = 32
)

const (
	bySegment = iota
	byGram
	byTile
)

// Repeats reports whether a pair that is found under this key may be found
// under others too.
func (k Key) Repeats() bool { return k.Group>>routeShift == byGram }

// Bucket spreads groups over n buckets. The cells of a block take them in turn,
// since there may be few.
func (k Key) Bucket(n int) int {
	if k.Group>>routeShift == byTile {
		return int((k.Group>>cellBits + k.Group&(1<<cellBits-1)>>1) % uint64(n))
	}
	return int(mix(k.Group) >> 32 * uint64(n) >> 32)
}

// Router gives strings their keys. It is for one goroutine.
type Router struct {
	routes
	ranks []uint64
	grams []gram
}

// routes is what a [Router] and a [Joiner] must agree on.
type routes struct {
	plan   *Plan
	limits Limits
	reach  [ShortString + 1]int
	cuts   [ShortString + 1][fewEdits + 1]*cut // by the longer length, and the difference
}

func (r *routes) init(plan *Plan, limits Limits) {
	r.plan, r.limits = plan, limits
	for n := range r.reach {
		r.reach[n] = reach(limits, n)
	}
}

func (r *routes) cut(m, n int) *cut {
	c := &r.cuts[m][m-n]
	if *c == nil {
		bounds := r.plan.Segments[m]
		if bounds == nil {
			bounds = evenBounds(m, r.limits.Edits(m))
		}
		*c = newCut(metricOf(r.limits, m), bounds, n)
	}
	return *c
}

// NewRouter returns a router for a plan, and the limits that it was made for.
func NewRouter(plan *Plan, limits Limits) *Router {
	r := new(Router)
	r.init(plan, limits)
	return r
}

func (r *Router) longestPartner(n int) int {
	if n <= ShortString {
		return r.reach[n]
	}
	return reach(r.limits, n)
}

// Grams appends the grams of s that [Router.Keys] needs: none, unless it is long.
func (r *Router) Grams(dst []uint64, s []uint32) []uint64 {
	if longest := r.longestPartner(len(s)); longest >= r.plan.GramsFrom {
		return append(dst, r.firstGrams(s, r.limits.Edits(longest))...)
	}
	return dst
}

// Row is what a string's keys depend on.
type Row struct {
	Length int
	String []uint32 // needed only if Length is at most ShortString
	Grams  []uint64

	// Block is a hash. Strings of different blocks hardly ever meet.
	Block uint64
	// Side is 0, or 1 for the second of two corpora.
	Side int
	// Order differs from row to row, and is less on side 0 than on side 1.
	Order uint64
}

// Keys appends the keys of a row.
func (r *Router) Keys(keys []Key, row *Row) []Key {
	p, n := r.plan, row.Length
	longest, other := r.longestPartner(n), p.partner(row.Side)
	// Of two strings of one length, the one on side 0 counts as the longer.
	shortest := n + other

	segmentKey := func(c *cut, m, side int, at probe, role int) Key {
		hash := mix(c.hash(row.String, at)+row.Block) >> (64 - routeShift + segmentBits)
		return Key{Group: bySegment<<routeShift | hash<<segmentBits | uint64(m<<3|at.segment<<1|side), Role: uint8(role)}
	}
	if p.SegmentsFrom <= n && n <= p.SegmentsTo {
		for c, segment := r.cut(n, n), 0; segment <= c.k; segment++ {
			keys = append(keys, segmentKey(c, n, row.Side, probe{segment: segment}, 0))
		}
	}
	for m := max(shortest, p.SegmentsFrom); m <= min(longest, p.SegmentsTo); m++ {
		c := r.cut(m, n)
		for number, at := range c.probes {
			// In a self-join, the keys above stand for the probes in place.
			if p.Against || m > n || !at.inPlace() {
				keys = append(keys, segmentKey(c, m, other, at, 1+number))
			}
		}
	}

	previous := uint64(0)
	for _, rank := range row.Grams {
		keys = append(keys, Key{Group: byGram<<routeShift | (rank+row.Block)&routeMask, Previous: previous, Role: uint8(row.Side)})
		previous = rank + 1
	}

	cells, spread := 0, int(mix(row.Order+1)>>33)
	tileKey := func(cell, side int, role uint8) Key {
		return Key{Group: byTile<<routeShift | row.Block<<cellBits&routeMask | uint64(cell<<1|side), Role: role}
	}
	for _, b := range p.Bands {
		first, within := len(keys), b.From <= n && n <= b.To
		for tile := 0; tile < b.Shorter && within; tile++ {
			keys = append(keys, tileKey(cells+spread%b.Longer*b.Shorter+tile, row.Side, 0))
		}
		for tile := 0; max(b.From, shortest) <= min(b.To, longest) && tile < b.Longer; tile++ {
			if within && !p.Against && tile == spread%b.Longer {
				keys[first+spread%b.Shorter].Role = bothRoles
			} else {
				keys = append(keys, tileKey(cells+tile*b.Shorter+spread%b.Shorter, other, 1))
			}
		}
		cells += b.Longer * b.Shorter
	}
	return keys
}

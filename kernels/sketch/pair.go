package sketch

// maxSteps is the standard allowance for one pair of ropes, a few seconds. A step
// looks at one child, segment or symbol, so the limit is the same on every machine.
const maxSteps = 1_000_000_000

// reading says what an unknown symbol matches.
type reading bool

const (
	// hopeful lets it match anything, so the true distance is no less than the one found.
	hopeful reading = true
	// sure lets it match only itself in the same node, so it is no more.
	sure reading = false
)

// pair is the ropes of two texts, x and y.
type pair struct {
	x, y   rope
	n, m   int
	steps  *int // those that are left; below 0, no result can be trusted
	px, py place
}

func newPair(x, y rope, steps *int) *pair {
	return &pair{x: x, y: y, n: x.root.size, m: y.root.size, steps: steps}
}

// mirror returns the pair read backward.
func (p *pair) mirror() *pair {
	done := map[*node]*node{}
	return newPair(rope{p.x.root.mirror(done), p.x.height}, rope{p.y.root.mirror(done), p.y.height}, p.steps)
}

// extend returns how many symbols match from x[i] and y[j] on, up to most.
func (p *pair) extend(i, j, most int, as reading) int {
	if j < 0 {
		return 0
	}
	most = min(most, p.n-i, p.m-j)
	n := 0
	for n < most && *p.steps >= 0 {
		*p.steps -= p.x.find(&p.px, i+n) + p.y.find(&p.py, j+n)
		same, more := p.match(as)
		if n += same; !more {
			break
		}
	}
	return max(0, min(n, most))
}

// match returns a number of symbols that match from px and py on, and whether
// those after them may match too.
func (p *pair) match(as reading) (same int, more bool) {
	px, py := &p.px, &p.py
	if as == hopeful && px.blank+py.blank > 0 {
		return max(px.blank, py.blank), true
	}
	for height := min(p.x.height, p.y.height); height >= max(px.lowest, py.lowest); height-- {
		if a, b := px.frames[height], py.frames[height]; a.node == b.node && a.offset == b.offset {
			return min(a.ahead, b.ahead), true
		}
	}
	if px.blank+py.blank > 0 {
		return 0, false
	}
	// Periodic strings that agree for the sum of their periods agree for good
	// (Fine and Wilf).
	s, t := px.segment.pattern, py.segment.pattern
	n := min(px.segment.size-px.offset, py.segment.size-py.offset)
	i, j := px.offset%len(s), py.offset%len(t)
	for ; same < min(n, len(s)+len(t)); same++ {
		if *p.steps--; s[i] != t[j] {
			return same, false
		}
		if i++; i == len(s) {
			i = 0
		}
		if j++; j == len(t) {
			j = 0
		}
	}
	return n, true
}

// known returns how many symbols from x[i] on are known, up to most.
func (p *pair) known(i, most int) int {
	n := 0
	for n < most && *p.steps >= 0 {
		if *p.steps -= p.x.find(&p.px, i+n); p.px.full == 0 {
			break
		}
		n += p.px.full
	}
	return min(n, most)
}

// symbol returns the code at a position of x or y, if it is known.
func (p *pair) symbol(r rope, at int) (code uint64, known bool) {
	if *p.steps -= r.find(&p.px, at); p.px.full == 0 {
		return 0, false
	}
	return p.px.segment.pattern[p.px.offset%len(p.px.segment.pattern)], true
}

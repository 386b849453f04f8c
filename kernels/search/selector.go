package search

import (
	"cmp"
	"math"
	"slices"
)

// candidate is the best substring that ends at one position, for one pattern.
type candidate struct {
	pattern    int32
	start, end int
	cost       int64
}

// selector picks the occurrences from a stream of candidates. A candidate is an
// occurrence unless a better occurrence overlaps it.
type selector struct {
	part
	open  []candidate // a later one may yet decide these
	ready []candidate // occurrences that wait their turn to be reported

	taken, doubted bitset // the positions under occurrences and open candidates
}

func (s *selector) reset(p part) {
	s.part, s.open, s.ready = p, s.open[:0], s.ready[:0]
}

// settle takes the fresh candidates, and reports what is certain given that no
// later one starts before frontier. It returns the first position that the rest
// need, and whether the part that is being searched is finished.
func (m *Matcher) settle(frontier int) (needed int, finished bool, err error) {
	s := &m.selector
	if m.opts.AllEnds {
		s.ready = append(s.ready, m.fresh...)
	} else if len(m.fresh)+len(s.open) > 0 {
		s.moveSeams(m.fresh)
		m.admit()
		m.choose(frontier)
	}

	// Up to here every occurrence is known, and so is which part it belongs to.
	certain, needed := m.done, math.MaxInt
	if s.part != wholeText && !m.opts.AllEnds {
		certain = min(certain, frontier)
	}
	for _, c := range s.open {
		certain, needed = min(certain, c.end-1), min(needed, c.start)
	}
	slices.SortFunc(s.ready, func(a, b candidate) int {
		return cmp.Or(cmp.Compare(a.end, b.end), cmp.Compare(a.pattern, b.pattern))
	})
	waiting := s.ready[:0]
	for _, c := range s.ready {
		if c.end > certain {
			waiting, needed = append(waiting, c), min(needed, c.start)
		} else if s.head < c.end && c.end <= s.tail {
			if err := m.emit(c, s.offset); err != nil {
				return 0, false, err
			}
		}
	}
	s.ready = waiting
	return needed, s.tail <= max(certain, s.head), nil
}

// compare orders candidates by pattern, and then with the best first.
func (m *Matcher) compare(a, b candidate) int {
	if c := cmp.Or(cmp.Compare(a.pattern, b.pattern), cmp.Compare(a.cost, b.cost)); c != 0 {
		return c
	}
	n := int(m.patterns[a.pattern].length)
	x, y := a.end-a.start-n, b.end-b.start-n
	return cmp.Or(cmp.Compare(max(x, -x), max(y, -y)), cmp.Compare(a.end, b.end))
}

// admit opens the fresh candidates, but for those that contain a better one:
// whatever becomes of that one, they lose.
func (m *Matcher) admit() {
	s, kept := &m.selector, candidate{pattern: -1}
	for _, c := range m.fresh {
		if c.pattern != kept.pattern || c.start > kept.start || c.end < kept.end || m.compare(c, kept) < 0 {
			s.open, kept = append(s.open, c), c
		}
	}
}

// choose decides each open candidate that it can, the best first.
func (m *Matcher) choose(frontier int) {
	s, base := &m.selector, m.buffer.keys.base
	s.taken.grow(m.done - base)
	s.doubted.grow(m.done - base)
	slices.SortFunc(s.open, m.compare)
	rest, open := s.open, s.open[:0]
	for len(rest) > 0 {
		id, firstOpen, firstReady := rest[0].pattern, len(open), len(s.ready)
		for ; len(rest) > 0 && rest[0].pattern == id; rest = rest[1:] {
			c := rest[0]
			switch lo, hi := c.start-base, c.end-base; {
			case s.taken.any(lo, hi):
			case c.end > m.frontierOf(id, frontier) || s.doubted.any(lo, hi):
				s.doubted.set(lo, hi)
				open = append(open, c)
			default:
				s.taken.set(lo, hi)
				s.ready = append(s.ready, c)
			}
		}
		for _, c := range open[firstOpen:] {
			s.doubted.clearAround(c.start-base, c.end-base)
		}
		for _, c := range s.ready[firstReady:] {
			s.taken.clearAround(c.start-base, c.end-base)
		}
	}
	s.open = open
}

// frontierOf moves the frontier of all patterns on to that of one.
func (m *Matcher) frontierOf(id int32, frontier int) int {
	return max(frontier, m.done+1-m.patterns[id].reach)
}

// bitset is a set of positions. Its methods take ranges that are not empty.
type bitset []uint64

func (b *bitset) grow(n int) {
	*b = append(*b, make([]uint64, max(0, n/64+1-len(*b)))...)
}

// mask returns the bits of word i that stand for positions from lo to hi.
func mask(i, lo, hi int) uint64 {
	return ^uint64(0) << max(0, lo-64*i) & (^uint64(0) >> max(0, 64*(i+1)-hi))
}

func (b bitset) any(lo, hi int) bool {
	for i := lo / 64; 64*i < hi; i++ {
		if b[i]&mask(i, lo, hi) != 0 {
			return true
		}
	}
	return false
}

func (b bitset) set(lo, hi int) {
	for i := lo / 64; 64*i < hi; i++ {
		b[i] |= mask(i, lo, hi)
	}
}

// clearAround clears the words that hold a range.
func (b bitset) clearAround(lo, hi int) { clear(b[lo/64 : (hi+63)/64]) }

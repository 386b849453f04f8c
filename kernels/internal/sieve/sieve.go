// Package sieve finds where patterns may end in a text, given how many unit
// edits each may have. It loses no such end, and lets few others through.
//
// It works on keys: one byte for each symbol, equal for equal symbols. A
// pattern is cut into probes of at most 32 keys, whose allowances add up so that
// every match holds a hit of one. A probe is found either through its seeds,
// stretches that an index looks up for all patterns at once, or by a vector scan.
// What a hit leaves open is checked with the whole pattern's bit vectors.
package sieve

import (
	"cmp"
	"slices"
	"unsafe"

	"github.com/editbeam/editbeam/kernels/internal/simd"
)

// Pattern is what to look for. Keys must not be empty.
type Pattern struct {
	Keys  []byte
	Edits int
}

// Sieve is a set of patterns, ready for any number of [Sifter]s.
type Sieve struct {
	patterns []Pattern
	eq       [][]matchWord // by pattern; nil if they are made when needed
	longest  int           // of any match

	tiers   []tier
	scanned []probe           // the probes without seeds
	groups  []simd.ProbeGroup // the same, side by side
	bare    []int32           // the patterns without probes
}

// tableBytes is the most memory for the bit vectors of the patterns, and again for
// those of the probes. Beyond it, each is made when it is needed: that takes about
// as long as one use, and most of very many patterns are never checked.
const tableBytes = 48 << 20

// probe is a part of a pattern, with its share of the edits.
type probe struct {
	vectors *simd.Probe // nil if they are made when needed
	keys    []byte
	planes  [2]uint32 // as in planes
	edits   int32
	pattern int32
	after   int32 // the keys of the pattern that follow
}

// New chooses a way to find each pattern. It keeps the slice.
func New(patterns []Pattern) *Sieve {
	return build(patterns, cheapest, tableBytes)
}

func build(patterns []Pattern, choose func(Pattern, model) plan, room int) *Sieve {
	s := &Sieve{patterns: patterns}
	odds := newModel(patterns)
	var tiers [2 * len(tierFloors)]tier
	words, plans := 0, make([]plan, len(patterns))
	var sizes [len(tiers)]struct{ probes, seeds int }
	for id, p := range patterns {
		p.Edits = min(p.Edits, len(p.Keys))
		s.patterns[id], words = p, words+(len(p.Keys)+63)/64
		s.longest = max(s.longest, len(p.Keys)+p.Edits)
		if plans[id] = choose(p, odds); plans[id].kind != scanning && plans[id].probes > 0 {
			size := &sizes[plans[id].tier(p)]
			size.probes, size.seeds = size.probes+plans[id].probes, size.seeds+plans[id].kind.seeds(p)
		}
	}
	for i, size := range sizes { // growing by append would take several times the memory
		tiers[i].probes, tiers[i].seeds = make([]probe, 0, size.probes), make([]seed, 0, size.seeds)
	}
	for id, p := range patterns {
		switch plan := plans[id]; {
		case plan.probes == 0:
			s.bare = append(s.bare, int32(id))
		case plan.kind != scanning:
			tiers[plan.tier(p)].add(int32(id), p, plan)
		default:
			for i := range plan.probes {
				lo, hi := part(len(p.Keys), plan.probes, i)
				s.scanned = append(s.scanned, newProbe(int32(id), p, lo, hi, p.Edits/plan.probes))
			}
		}
	}
	probes := len(s.scanned)
	for _, t := range tiers {
		if len(t.probes) > 0 {
			s.tiers, probes = append(s.tiers, t), probes+len(t.probes)
		}
	}
	for i := range s.tiers {
		s.tiers[i].index(odds, maxEntries/len(s.tiers))
	}
	if words*int(unsafe.Sizeof(matchWord{})) <= room {
		for _, p := range patterns {
			s.eq = append(s.eq, matchWords(nil, p.Keys))
		}
	}
	if probes*int(unsafe.Sizeof(simd.Probe{})) <= room {
		keepVectors(s.scanned)
		for _, t := range s.tiers {
			keepVectors(t.probes)
		}
	}
	s.groups = make([]simd.ProbeGroup, (len(s.scanned)+simd.ProbeLanes-1)/simd.ProbeLanes)
	for i := range s.scanned {
		s.groups[i/simd.ProbeLanes].Set(i%simd.ProbeLanes, s.scanned[i].vectorsIn(new(simd.Probe)))
	}
	return s
}

// tier returns the index of the tier that holds the seeds of a pattern.
func (pl plan) tier(p Pattern) int { return 2*tierOf(pl.kind.length(p)) + pl.kind.editsToHide() - 1 }

// part returns the i-th of n even parts of a length, cut short to fit a probe.
func part(length, n, i int) (lo, hi int) {
	lo = i * length / n
	return lo, min((i+1)*length/n, lo+simd.ProbeRows)
}

func newProbe(id int32, p Pattern, lo, hi, edits int) probe {
	var padded [screenKeys]byte
	copy(padded[:], p.Keys[lo:hi])
	bits := planesOf(&padded)
	return probe{nil, p.Keys[lo:hi:hi], [2]uint32{uint32(bits[0]), uint32(bits[1])}, int32(edits), id, int32(len(p.Keys) - hi)}
}

func keepVectors(probes []probe) {
	all := make([]simd.Probe, len(probes))
	for i := range probes {
		probes[i].vectors = probes[i].vectorsIn(&all[i])
	}
}

// vectorsIn returns the probe's bit vectors. If it keeps none, it makes them in room.
func (p *probe) vectorsIn(room *simd.Probe) *simd.Probe {
	if p.vectors != nil {
		return p.vectors
	}
	*room = simd.NewProbe(p.keys, int(p.edits))
	return room
}

// Sifter holds the working memory of one goroutine.
type Sifter struct {
	// Taken counts the uses of each path, for tests.
	Taken Paths
	// MaxMarks limits the marks of one text. Past it they are widened instead,
	// which loses no end but leaves more to check.
	MaxMarks int

	sieve *Sieve
	text  []byte
	first int // the first end that is wanted

	marked   []marked // the patterns that their probes have found
	slot     []int32  // by pattern: 1 more than its index in marked, or 0, or everywhere
	spare    int      // how many more marks may be made, beside the first of each pattern
	flooded  []*tier  // the tiers whose index was given up
	verdicts []uint16
	words    []word

	// For bit vectors that the sieve does not keep.
	vectors simd.Probe
	eq      []matchWord
	eqOf    int32 // the pattern, or -1
}

// marked says where a pattern may end, as far as its probes tell.
type marked struct {
	pattern int32
	marks   []ends
}

// maxMarks takes 16 MB.
const maxMarks = 1 << 20

// everywhere is the slot of a pattern whose marks no longer matter, because all
// of the text is checked for it.
const everywhere = -1

// Paths counts how often each way of finding a pattern was used.
type Paths struct {
	Seed, NearSeed, Flood, Along, Across, Bare int
}

// ends is a range of end positions, both included.
type ends struct{ lo, hi int }

// NewSifter returns a sifter for one goroutine.
func (s *Sieve) NewSifter() *Sifter {
	return &Sifter{MaxMarks: maxMarks, sieve: s, slot: make([]int32, len(s.patterns)), eqOf: -1}
}

// Sift calls visit with ranges of ends, from lo to hi inclusive. They hold every
// end from first to len(text) of a substring within the pattern's edits. The
// ranges of one pattern come together and in order, and do not overlap.
func (s *Sifter) Sift(text []byte, first int, visit func(pattern, lo, hi int)) {
	if first > len(text) {
		return
	}
	skip := max(0, first-s.sieve.longest)
	s.text, s.first = slices.Clip(text[skip:]), first-skip
	s.spare = s.MaxMarks
	for i := range s.sieve.tiers {
		s.lookUp(&s.sieve.tiers[i])
	}
	s.scan()
	check := func(id int32, marks ends) {
		s.check(id, marks, func(e ends) { visit(int(id), skip+e.lo, skip+e.hi) })
	}
	for _, m := range s.marked {
		if s.slot[m.pattern] == everywhere {
			continue
		}
		p, marks := &s.sieve.patterns[m.pattern], m.marks
		slices.SortFunc(marks, func(a, b ends) int { return cmp.Compare(a.lo, b.lo) })
		for len(marks) > 0 {
			joined := marks[0]
			for marks = marks[1:]; len(marks) > 0 && p.near(joined, marks[0]); marks = marks[1:] {
				joined.hi = max(joined.hi, marks[0].hi)
			}
			check(m.pattern, joined)
		}
		s.slot[m.pattern] = 0
	}
	for _, t := range s.flooded {
		for _, id := range t.patterns {
			check(id, ends{s.first, len(s.text)})
			s.slot[id] = 0
		}
	}
	for _, id := range s.sieve.bare {
		s.Taken.Bare++
		check(id, ends{s.first, len(s.text)})
	}
	s.marked, s.flooded, s.text = s.marked[:0], s.flooded[:0], nil
	if s.spare == 0 {
		s.marked = nil // or each entry would keep room for the most that it ever had
	}
}

// near reports whether two ranges are cheaper to verify as one: a fresh start
// costs about as much as a gap as wide as the band.
func (p *Pattern) near(a, b ends) bool {
	gap := 2*p.Edits + 2
	return b.lo <= a.hi+gap && a.lo <= b.hi+gap
}

func (s *Sifter) mark(id int32, lo, hi int) {
	e := ends{max(lo, s.first), min(hi, len(s.text))}
	if e.lo > e.hi {
		return
	}
	if s.slot[id] == 0 {
		// The entry past the end still has the memory of an earlier text's marks.
		n := len(s.marked)
		s.marked, s.slot[id] = slices.Grow(s.marked, 1)[:n+1], int32(n+1)
		s.marked[n] = marked{id, append(s.marked[n].marks[:0], e)}
		return
	}
	m := &s.marked[s.slot[id]-1]
	if last := &m.marks[len(m.marks)-1]; s.spare == 0 || s.sieve.patterns[id].near(*last, e) {
		*last = ends{min(last.lo, e.lo), max(last.hi, e.hi)}
	} else {
		m.marks, s.spare = append(m.marks, e), s.spare-1
	}
}

// hit marks where the pattern may end if its probe ends from lo to hi.
func (s *Sifter) hit(p *probe, lo, hi int) {
	drift := s.sieve.patterns[p.pattern].Edits
	s.mark(p.pattern, lo+max(0, int(p.after)-drift), hi+int(p.after)+drift)
}

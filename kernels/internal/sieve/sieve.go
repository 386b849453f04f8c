// Package sieve finds where patterns may end in a text, given how many unit
// edits each may have. It loses no such end, and lets few others through.
//
// It works on keys: one byte for each symbol, equal for equal symbols. A
// pattern is cut into probes of at most 32 keys, whose allowances add up so that
// every match holds a hit of one. A probe is found either through its seeds,
// pieces that an index looks up for all patterns at once, or by a vector scan.
// What a hit leaves open is checked with the whole pattern's bit vectors.
package sieve

import (
	"cmp"
	"slices"

	"github.com/editbeam/editbeam/kernels/internal/simd"
)

// Pattern is what to look for. Keys must not be empty.
type Pattern struct {
	Keys  []byte
	Edits int
}

// Sieve is a set of patterns, ready for any number of [Sifter]s.
type Sieve struct {
	patterns []pattern
	longest  int // of any match

	tiers   []tier
	scanned []probe           // the probes without seeds
	groups  []simd.ProbeGroup // the same, side by side
	bare    []int32           // the patterns without probes
}

type pattern struct {
	Pattern
	eq []matchWord
}

// probe is a part of a pattern, with its share of the edits.
type probe struct {
	simd.Probe
	keys    []byte
	planes  planes
	edits   int
	pattern int32
	after   int // the keys of the pattern that follow
}

// New chooses a way to find each pattern. It keeps their keys.
func New(patterns []Pattern) *Sieve {
	return build(patterns, cheapest)
}

func build(patterns []Pattern, choose func(Pattern, model) plan) *Sieve {
	s := &Sieve{patterns: make([]pattern, len(patterns))}
	odds := newModel(patterns)
	var tiers [2 * len(tierFloors)]tier
	for id, p := range patterns {
		p.Edits = min(p.Edits, len(p.Keys))
		s.patterns[id] = pattern{p, matchWords(p.Keys)}
		s.longest = max(s.longest, len(p.Keys)+p.Edits)
		switch plan := choose(p, odds); {
		case plan.probes == 0:
			s.bare = append(s.bare, int32(id))
		case plan.kind != scanning:
			tiers[2*tierOf(plan.kind.length(p))+plan.kind.worth()-1].add(int32(id), p, plan)
		default:
			for i := range plan.probes {
				lo, hi := part(len(p.Keys), plan.probes, i)
				s.scanned = append(s.scanned, newProbe(int32(id), p, lo, hi, p.Edits/plan.probes))
			}
		}
	}
	for _, t := range tiers {
		if len(t.probes) > 0 {
			t.index(odds)
			s.tiers = append(s.tiers, t)
		}
	}
	s.groups = make([]simd.ProbeGroup, (len(s.scanned)+simd.ProbeLanes-1)/simd.ProbeLanes)
	for i := range s.scanned {
		s.groups[i/simd.ProbeLanes].Set(i%simd.ProbeLanes, &s.scanned[i].Probe)
	}
	return s
}

// part returns the i-th of n even parts of a length, cut short to fit a probe.
func part(length, n, i int) (lo, hi int) {
	lo = i * length / n
	return lo, min((i+1)*length/n, lo+simd.ProbeRows)
}

func newProbe(id int32, p Pattern, lo, hi, edits int) probe {
	var padded [glanceKeys]byte
	copy(padded[:], p.Keys[lo:hi])
	return probe{simd.NewProbe(p.Keys[lo:hi], edits), p.Keys[lo:hi], planesOf(&padded), edits, id, len(p.Keys) - hi}
}

// Sifter holds the working memory of one goroutine.
type Sifter struct {
	// Taken counts the uses of each path, for tests.
	Taken Paths

	sieve *Sieve
	text  []byte
	first int // the first end that is wanted

	marks    [][]ends // by pattern: where it may end, as far as its probes tell
	marked   []int32  // the patterns with marks
	verdicts []uint16
	words    []word
}

// Paths counts how often each way of finding a pattern was used.
type Paths struct {
	Seed, NearSeed, Flood, Along, Across, Bare int
}

// ends is a range of end positions, both included.
type ends struct{ lo, hi int }

// NewSifter returns a sifter for one goroutine.
func (s *Sieve) NewSifter() *Sifter {
	return &Sifter{sieve: s, marks: make([][]ends, len(s.patterns))}
}

// Sift calls visit with ranges of ends, from lo to hi inclusive. They hold every
// end from first to len(text) of a substring within the pattern's edits. The
// ranges of one pattern come together and in order, and do not overlap.
func (s *Sifter) Sift(text []byte, first int, visit func(pattern, lo, hi int)) {
	if first > len(text) {
		return
	}
	skip := max(0, first-s.sieve.longest)
	s.text, s.first = text[skip:], first-skip
	for i := range s.sieve.tiers {
		s.lookUp(&s.sieve.tiers[i])
	}
	s.scan()
	for _, id := range s.sieve.bare {
		s.Taken.Bare++
		s.mark(id, 0, len(s.text))
	}
	for _, id := range s.marked {
		p, marks := &s.sieve.patterns[id], s.marks[id]
		slices.SortFunc(marks, func(a, b ends) int { return cmp.Compare(a.lo, b.lo) })
		for len(marks) > 0 {
			joined := marks[0]
			for marks = marks[1:]; len(marks) > 0 && p.near(joined, marks[0]); marks = marks[1:] {
				joined.hi = max(joined.hi, marks[0].hi)
			}
			s.check(p, joined, func(e ends) { visit(int(id), skip+e.lo, skip+e.hi) })
		}
		s.marks[id] = s.marks[id][:0]
	}
	s.marked, s.text = s.marked[:0], nil
}

// near reports whether two ranges are cheaper to verify as one: a fresh start
// costs about as much as a gap as wide as the band.
func (p *pattern) near(a, b ends) bool {
	gap := 2*p.Edits + 2
	return b.lo <= a.hi+gap && a.lo <= b.hi+gap
}

func (s *Sifter) mark(id int32, lo, hi int) {
	e := ends{max(lo, s.first), min(hi, len(s.text))}
	if e.lo > e.hi {
		return
	}
	marks := s.marks[id]
	if n := len(marks); n == 0 {
		s.marked = append(s.marked, id)
	} else if last := &marks[n-1]; s.sieve.patterns[id].near(*last, e) {
		*last = ends{min(last.lo, e.lo), max(last.hi, e.hi)}
		return
	}
	s.marks[id] = append(marks, e)
}

// hit marks where the pattern may end if its probe ends from lo to hi.
func (s *Sifter) hit(p *probe, lo, hi int) {
	drift := s.sieve.patterns[p.pattern].Edits
	s.mark(p.pattern, lo+max(0, p.after-drift), hi+p.after+drift)
}

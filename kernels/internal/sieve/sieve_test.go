package sieve

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/editbeam/editbeam/kernels/internal/simd"
)

// plainEnds tells, for each end, whether Sellers' table is within the edits there.
func plainEnds(p Pattern, text []byte) []bool {
	cells, within := make([]int, len(p.Keys)+1), make([]bool, len(text)+1)
	for i := range cells {
		cells[i] = i
	}
	for j, symbol := range text {
		diagonal := 0
		for i, c := range p.Keys {
			if c != symbol {
				diagonal++
			}
			cells[i+1], diagonal = min(diagonal, cells[i]+1, cells[i+1]+1), cells[i+1]
		}
		within[j+1] = cells[len(p.Keys)] <= p.Edits
	}
	return within
}

func mutate(r *rand.Rand, s []byte, edits, alphabet int) []byte {
	s, kind := slices.Clone(s), r.IntN(4)
	for range edits {
		at, c, op := r.IntN(len(s)), byte(r.IntN(alphabet)), kind
		if kind == 3 {
			op = r.IntN(3)
		}
		switch {
		case op == 0:
			s = slices.Insert(s, at, c)
		case op == 1 && len(s) > 1:
			s = slices.Delete(s, at, at+1)
		default:
			s[at] = c
		}
	}
	return s
}

func randomCase(r *rand.Rand) ([]Pattern, []byte) {
	alphabet, text := []int{2, 4, 26}[r.IntN(3)], make([]byte, 1+r.IntN([]int{60, 900, 3000}[r.IntN(3)]))
	period := []int{1 + r.IntN(9), len(text), len(text)}[r.IntN(3)]
	for i := range text {
		if text[i] = byte(r.IntN(alphabet)); i >= period && r.IntN(50) > 0 {
			text[i] = text[i-period]
		}
	}
	patterns := make([]Pattern, []int{1, 1, 3, 20}[r.IntN(4)])
	for i := range patterns {
		m := min(len(text), 1+r.IntN([]int{12, 40, 300}[r.IntN(3)]))
		at := []int{0, len(text) - m, r.IntN(len(text) - m + 1)}[r.IntN(3)]
		k := r.IntN(m/[]int{1, 3, 10, 40}[r.IntN(4)] + 1)
		patterns[i] = Pattern{mutate(r, text[at:at+m], k, alphabet), k}
	}
	return patterns, text
}

// anyPlan picks among all the plans that are valid, however slow.
func anyPlan(r *rand.Rand) func(Pattern, model) plan {
	return func(p Pattern, _ model) plan {
		if kind := kind(r.IntN(3)); kind != scanning {
			return plan{kind.probes(p), kind}
		}
		if probes := 1 + r.IntN(min(p.Edits+1, len(p.Keys))); canScan(p, probes) {
			return plan{probes: probes}
		}
		return plan{}
	}
}

func TestSiftKeepsEveryEndAndStopsAtEnds(t *testing.T) {
	for level := range simd.Levels {
		r := rand.New(rand.NewPCG(uint64(level), 6))
		var taken Paths
		for round := range 700 {
			patterns, text := randomCase(r)
			choose := cheapest
			if round%3 > 0 {
				choose = anyPlan(r)
			}
			s, first := build(slices.Clone(patterns), choose, round%2*tableBytes).NewSifter(), 1+r.IntN(2)*r.IntN(len(text))
			s.Taken = taken
			got := make([][]ends, len(patterns))
			s.Sift(text, first, func(id, lo, hi int) { got[id] = append(got[id], ends{lo, hi}) })
			taken = s.Taken
			for id, p := range patterns {
				want, last := plainEnds(p, text), first-1
				for _, e := range got[id] {
					if e.lo <= last || !want[e.lo] || !want[e.hi] {
						t.Fatalf("%v, round %d, pattern %d: %v is out of order or loose", level, round, id, e)
					}
					clear(want[e.lo : e.hi+1])
					last = e.hi
				}
				if lost := slices.Index(want[first:], true); lost >= 0 {
					t.Fatalf("%v, round %d, pattern %d (%d keys, %d edits): lost end %d", level, round, id, len(p.Keys), p.Edits, first+lost)
				}
			}
		}
		if min(taken.Seed, taken.NearSeed, taken.Flood, taken.Along, taken.Across, taken.Bare) < 20 {
			t.Errorf("%v: some path was hardly taken: %+v", level, taken)
		}
	}
}

// The lanes of a scan must cover a text of any length, wherever the hit lies.
func TestAlongLeavesNoGap(t *testing.T) {
	keys := []byte("ABCDEFGHIJKLMNOPQRSTUVWXYZ[\\]^_A")
	var spread []byte // the longest possible hit
	for i, key := range keys {
		if spread = append(spread, key); i >= 8 && i < 24 {
			spread = append(spread, 0)
		}
	}
	s := build([]Pattern{{keys, 16}}, func(Pattern, model) plan { return plan{probes: 1} }, tableBytes).NewSifter()
	for _, n := range []int{alongText, alongText + 1, 1000, 1023, 1039, 16<<10 + 50} {
		for at := 0; at+len(spread) <= n; at += 1 + n/4000*7 {
			text, found := make([]byte, n), false
			end := at + copy(text[at:], spread)
			s.Sift(text, 1, func(_, lo, hi int) { found = found || lo <= end && end <= hi })
			if !found {
				t.Fatalf("lost the hit at %d of %d", at, n)
			}
		}
	}
}

// A near seed must be found after any one edit, also one among equal neighbours.
func TestNearSeedsSurviveEveryEdit(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for round := range 200 {
		keys := make([]byte, minNearSeed+round%20)
		for i := range keys {
			keys[i] = "ACGTTTN"[r.IntN(7)]
		}
		s := build([]Pattern{{keys, 1}}, func(Pattern, model) plan { return plan{1, nearSeeds} }, 0).NewSifter()
		s.sieve.tiers[0].bareTime = 1e9
		for at := range keys {
			for _, put := range []string{"", "A", "C", "G", "T", "x"} {
				for cut := range 2 {
					text, found := slices.Concat(keys[:at], []byte(put), keys[at+cut:]), false
					if s.Sift(text, len(text), func(_, _, _ int) { found = true }); !found {
						t.Fatalf("%s is lost in %s", keys, text)
					}
				}
			}
		}
	}
}

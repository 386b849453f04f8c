package sieve

import (
	"math/bits"
	"slices"

	"github.com/editbeam/editbeam/kernels/internal/simd"
)

const (
	// runUp is the longest hit of a probe. Lanes overlap by this much.
	runUp = simd.ProbeRows * 3 / 2
	// alongText is the shortest text that repays the overlap of the lanes.
	alongText = simd.ProbeLanes * runUp
	// fullGroup is the fewest probes for which one scan across them all beats a
	// scan along the text for each.
	fullGroup = simd.ProbeLanes * 2 / 3
)

// scan marks what the probes without seeds find.
func (s *Sifter) scan() {
	for i := range s.sieve.groups {
		probes := s.sieve.scanned[i*simd.ProbeLanes:]
		probes = probes[:min(len(probes), simd.ProbeLanes)]
		if len(probes) >= fullGroup || len(s.text) < alongText {
			s.across(&s.sieve.groups[i], probes)
			continue
		}
		for k := range probes {
			s.along(&probes[k])
		}
	}
}

func (s *Sifter) newVerdicts(n int) []uint16 {
	s.verdicts = slices.Grow(s.verdicts[:0], n)[:n]
	return s.verdicts
}

// confirmSteps marks the hits of a probe that end among the symbols of one verdict.
func (s *Sifter) confirmSteps(p *probe, at int) {
	s.confirm(p, at-len(p.keys)-int(p.edits), at+simd.ProbeSteps)
}

func (s *Sifter) across(g *simd.ProbeGroup, probes []probe) {
	s.Taken.Across++
	verdicts := s.newVerdicts((len(s.text) + simd.ProbeSteps - 1) / simd.ProbeSteps)
	simd.Across(g, s.text, verdicts)
	used := uint16(1<<len(probes) - 1)
	for i, lanes := range verdicts {
		for lanes &= used; lanes != 0; lanes &= lanes - 1 {
			s.confirmSteps(&probes[bits.TrailingZeros16(lanes)], i*simd.ProbeSteps)
		}
	}
}

func (s *Sifter) along(p *probe) {
	s.Taken.Along++
	// A verdict says which lanes had a hit in so many steps. Each lane reads its own
	// stretch of the text, n verdicts long, and the last must end inside the text.
	const lanes, steps = simd.ProbeLanes, simd.ProbeSteps
	n := (len(s.text) + (lanes-1)*runUp + lanes*steps - 1) / (lanes * steps)
	// A stride near a multiple of 4 KiB would put all lanes in one cache set.
	for (len(s.text)-n*steps)/(lanes-1)%1024 < 8 && n > 64 {
		n++
	}
	stride := (len(s.text) - n*steps) / (lanes - 1)
	verdicts := s.newVerdicts(n)
	simd.Along(p.vectorsIn(&s.vectors), s.text, stride, verdicts)
	for i, hit := range verdicts {
		for ; hit != 0; hit &= hit - 1 {
			s.confirmSteps(p, bits.TrailingZeros16(hit)*stride+i*steps)
		}
	}
	if rest := (lanes-1)*stride + n*steps; rest < len(s.text) {
		s.confirmSteps(p, rest)
	}
}

package sieve

import (
	"math"
	"strings"

	"github.com/editbeam/editbeam/kernels/internal/simd"
)

// Rough times in nanoseconds. They choose between exact methods, so a wrong one
// costs only speed.
const (
	lookupTime = 1.0  // hashing one gram and missing
	entryTime  = 15.0 // comparing the seed of one index entry
	stepTime   = 2.5  // one word of bit vectors for one symbol
)

// plan says how a pattern is found. Without probes, its bit vectors read the
// whole text.
type plan struct {
	probes int
	kind   kind
}

// kind is a way of finding probes.
type kind int

const (
	scanning   kind = iota
	exactSeeds      // stretches of the probe that occur as they are
	nearSeeds       // stretches twice as long that occur with at most one edit
)

const (
	// nucleotides is the odds that two letters of a genome are equal.
	nucleotides = 0.27
	// minNearSeed is the shortest near seed that filters anything.
	minNearSeed = 8
	// maxNearSeeds holds their index to about 200 MB.
	maxNearSeeds = 100_000
	// nearGrams is about how many grams a near seed has for each key of one.
	nearGrams = 7
)

// model guesses how often the text will match by chance.
type model struct {
	equal    float64 // the odds that two keys are equal
	patterns int
}

// newModel takes the text to be made like the patterns, and no more varied than
// English. Too few keys show little, so nucleotides are known by their letters.
func newModel(patterns []Pattern) model {
	var count [256]float64
	// english is the odds that two letters of English are equal.
	const english = 0.07
	n, floor := 0.0, nucleotides
	for _, p := range patterns {
		for _, key := range p.Keys {
			count[key]++
		}
		n += float64(len(p.Keys))
	}
	pairs := 0.0
	for key, c := range count {
		if pairs += c * (c - 1); c > 0 && strings.IndexByte("ACGTUNacgtun", byte(key)) < 0 {
			floor = english
		}
	}
	return model{max(floor, pairs/max(1, n*(n-1))), len(patterns)}
}

// chance is roughly the odds that a probe has a hit at one position.
func (o model) chance(length, edits int) float64 {
	odds := math.Pow(o.equal, float64(length-edits))
	for e := range edits {
		// An edit can stand in any place that is left, and there make about two
		// different texts match.
		odds *= 2.1 * float64(length-e) / float64(e+1)
	}
	return min(1, odds)
}

// cheapest returns the plan with the least expected time for each symbol.
func cheapest(p Pattern, o model) plan {
	m, k := len(p.Keys), p.Edits
	column := bareTime(p)
	// Checking a false hit is reckoned to stop after 8 columns for each edit and 16
	// more, when its edits have run out.
	check := column * float64(min(m, 8*k+16)+2*k)
	best, least := plan{}, column

	for probes := 1; probes <= min(k+1, m/simd.ProbeRows+1); probes++ {
		if length := min(m/probes, simd.ProbeRows); canScan(p, probes) {
			each := simd.ProbeTime() + o.chance(length, k/probes)*(64*stepTime+check)
			if t := float64(probes) * each; t < least {
				best, least = plan{probes: probes}, t
			}
		}
	}
	for _, kind := range []kind{exactSeeds, nearSeeds} {
		probes := kind.probes(p)
		if probes == 0 || kind == nearSeeds && kind.seeds(p)*o.patterns > maxNearSeeds {
			continue
		}
		length, each := kind.length(p), kind.seeds(p)/probes
		edits, stride, hits := min(k, each*kind.editsToHide()-1), max(1, length-3), o.chance(length, 0)
		if kind == nearSeeds {
			gram := float64(tierFloors[tierOf(length)] - 1)
			stride, hits = 1, nearGrams*gram*math.Pow(max(o.equal, nucleotides), gram)
		}
		t := lookupTime / float64(stride*o.patterns)
		confirm := entryTime
		if edits > maxScreen {
			confirm = stepTime * float64(each*length+2*edits)
		}
		t += float64(kind.seeds(p)) * hits * (entryTime + confirm)
		t += float64(probes) * o.chance(each*length, edits) * check
		if t < least {
			best, least = plan{probes, kind}, t
		}
	}
	return best
}

// bareTime is about what a pattern's bit vectors take for each symbol.
func bareTime(p Pattern) float64 {
	return stepTime * float64(min(len(p.Keys)-1, 2*p.Edits)/64+2)
}

// canScan reports whether so many even probes would each have edits in at most
// half of their keys. More would filter nothing, and the stretch that
// [simd.Probe.Hits] must read for one verdict would not fit in a word.
func canScan(p Pattern, probes int) bool {
	return 2*(p.Edits/probes) <= min(len(p.Keys)/probes, simd.ProbeRows)
}

// editsToHide is the number of edits that it takes to hide a seed.
func (k kind) editsToHide() int {
	if k == nearSeeds {
		return 2
	}
	return 1
}

// seeds returns how many seeds a pattern needs for its edits not to hide them all.
func (k kind) seeds(p Pattern) int { return p.Edits/k.editsToHide() + 1 }

// length returns the length of the shortest of them.
func (k kind) length(p Pattern) int { return min(len(p.Keys)/k.seeds(p), simd.ProbeRows) }

// probes returns the fewest probes among which they can be shared out, or 0 if
// they are too short to be of use.
func (k kind) probes(p Pattern) int {
	m, seeds := len(p.Keys), k.seeds(p)
	switch {
	case k.length(p) < min(seeds, 2) || k == nearSeeds && (k.length(p) < minNearSeed || p.Edits == 0):
		return 0
	case m <= simd.ProbeRows:
		return 1
	}
	each := max(1, simd.ProbeRows/((m+seeds-1)/seeds))
	return (seeds + each - 1) / each
}

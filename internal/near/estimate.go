package near

import (
	"math"
	"slices"
)

// trialRows of each side give 1,600 pairs. That is enough to tell whether a few in
// a hundred pass the fingerprints, which is where the two ways take equally long.
const trialRows = 40

// trialTimes is the nanoseconds that each way would take for the pairs of a trial.
// They come from counts and not from a clock, so that every run makes the same choice.
type trialTimes struct{ filtering, brute float64 }

// trial estimates the times for the pairs of a string of a with one of b that is no
// longer. Both are sorted by length. Pairs that segments tell apart count as free.
func (j *Joiner) trial(a, b [][]uint32) (t trialTimes) {
	// Segments of this many bits are rare enough to split a cell well.
	const rareBits = 24
	for len(a) > 0 && len(b) > 0 && len(b[len(b)-1]) > len(a[len(a)-1]) {
		b = b[:len(b)-1]
	}
	if len(a) == 0 || len(b) == 0 {
		return t
	}
	longest, bits, p := len(a[len(a)-1]), Entropy(a), &j.scanner
	p.prepare(metricOf(j.limits, longest), a, b, j.limits.Edits(longest))
	for x, s := range a {
		m, k := len(s), j.limits.Edits(len(s))
		if k < m && bits*float64(m)/float64(k+1) >= rareBits {
			continue
		}
		for y, other := range b {
			delta := m - len(other)
			if delta < 0 || delta > j.limits.Gaps(m) || slices.Equal(s, other) {
				continue
			}
			t.brute += laneTime(m, k)
			t.filtering += timePerPair * float64(1+p.words) / 2
			if limit := 2*p.perEdit*k - delta; k >= m || p.differing(x, y, limit) <= limit {
				t.filtering += checkTime(m, k)
			}
		}
	}
	if j.Brute != nil {
		t.brute *= float64(j.directions())
	}
	return t
}

// laneTime is a pair's share of the time to fill a band of k diagonals in the lanes.
func laneTime(m, k int) float64 { return 3 + 0.02*float64(m*min(m, k+4)) }

// checkTime is the time to dismiss a pair that has passed the fingerprints.
func checkTime(m, k int) float64 {
	if looseLimit(m, k) && 4*k < m { // at more edits, few pairs have enough pieces
		return 2 * float64(m)
	}
	if m > laneLength && k > checkedEdits { // it is verified, and mostly given up early
		return float64(m) * float64(k) / 96
	}
	if k >= m || k > checkedEdits { // it is verified
		return 300 + float64(m)*float64(k)/32
	}
	return 30 + 3*float64(k*k)
}

// TimePerPair estimates the nanoseconds that the average pair of rows takes, as far
// as that time is spent on every pair. It is 0 if signatures find the pairs.
//
// The strings are a random sample, and texts are their texts if j has a [Brute].
func (j *Joiner) TimePerPair(strings [][]uint32, texts []string) float64 {
	// Like the cells of a join, the trials take strings of like length together.
	const bands = 8
	brute := j.Brute != nil && j.Brute.takes(slices.DeleteFunc(spread(texts, 4*trialRows), func(s string) bool { return len(s) > laneLength }))
	sorted := slices.SortedFunc(slices.Values(strings), func(a, b []uint32) int { return len(a) - len(b) })
	total := 0.0
	for band := range slices.Chunk(sorted, len(sorted)/bands+1) {
		rows := trialRows
		if len(band[len(band)-1]) > laneLength {
			rows /= 4
		}
		a, b := spread(band, rows), spread(sorted, rows)
		a = slices.DeleteFunc(a, func(s []uint32) bool { return !j.plan.byTiles(len(s)) })
		t := j.trial(a, b)
		if brute && len(band[0]) <= laneLength {
			t.filtering = math.Min(t.filtering, t.brute)
		}
		// A trial counts a pair in one of its two orders.
		total += 2 * t.filtering / float64(min(rows, len(band))*len(b)) * float64(len(band)) / float64(len(sorted))
	}
	return total
}

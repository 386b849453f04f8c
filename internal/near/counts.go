package near

import (
	"math/bits"
	"slices"
)

// counter finds how many grams each pair of long strings shares, repeats included.
// Fingerprints only estimate that, and under a loose limit the few percent that they
// lose let three times as many pairs through.
//
// It counts for a block of 64 strings at once. Each gram has a run of words, of which
// the nth has a bit for each string with more than n such grams.
type counter struct {
	q      int
	counts []uint32 // by the hash of a gram; all zero between strings
	hashes []uint32

	lists [2][]tally // memory for the two sides

	runs   []run    // by the hash of a gram; all empty between blocks
	held   []uint32 // the hashes that have runs
	words  []uint64
	picked []uint64
}

// tally says how often a string has the grams of one hash.
type tally struct{ hash, count uint32 }

type run struct{ first, count uint32 }

const (
	// gramBits makes about one in a hundred of a document's grams meet another by chance.
	gramBits = 18

	// Most runs are no longer than this, and copying a fixed number of words needs no branch.
	shortRun = 8
)

// tallies returns the distinct grams of each of some strings, in the memory of *all.
func (c *counter) tallies(all *[]tally, strings [][]uint32) [][]tally {
	if c.counts == nil {
		c.counts, c.runs = make([]uint32, 1<<gramBits), make([]run, 1<<gramBits)
	}
	ends, each := make([]int, len(strings)+1), make([][]tally, len(strings))
	*all = (*all)[:0]
	for i, s := range strings {
		*all = c.appendTallies(*all, s)
		ends[i+1] = len(*all)
	}
	for i := range each {
		each[i] = (*all)[ends[i]:ends[i+1]]
	}
	return each
}

func (c *counter) appendTallies(tallies []tally, s []uint32) []tally {
	if len(s) < c.q {
		return tallies
	}
	c.hashes = resize(c.hashes, len(s))
	counts, hashes, distinct := (*[1 << gramBits]uint32)(c.counts), c.hashes, 0
	// After q shifts, nothing is left of a symbol.
	h, factor := uint64(0), uint64(1)<<((63+c.q)/c.q)
	for _, symbol := range s[:c.q-1] {
		h = h*factor + uint64(symbol)
	}
	for _, symbol := range s[c.q-1:] {
		h = h*factor + uint64(symbol)
		hash := h * base >> (64 - gramBits)
		count := counts[hash]
		counts[hash], hashes[distinct] = count+1, uint32(hash)
		distinct += oneIf(count == 0)
	}
	if len(tallies)+distinct > cap(tallies) {
		tallies = slices.Grow(tallies, len(tallies)+distinct) // append would copy a long list five times
	}
	for _, hash := range hashes[:distinct] {
		tallies = append(tallies, tally{hash, counts[hash]})
		counts[hash] = 0
	}
	return tallies
}

// index makes the words of a block.
func (c *counter) index(block [][]tally) {
	for _, hash := range c.held {
		c.runs[hash] = run{}
	}
	c.held = c.held[:0]
	for _, tallies := range block {
		held, n := slices.Grow(c.held, len(tallies))[:len(c.held)+len(tallies)], len(c.held)
		for _, t := range tallies {
			r := &c.runs[t.hash]
			held[n] = t.hash
			n += oneIf(r.count == 0)
			r.count = max(r.count, t.count)
		}
		c.held = held[:n]
	}
	total := uint32(0)
	for _, hash := range c.held {
		c.runs[hash].first, total = total, total+c.runs[hash].count
	}
	c.words = resize(c.words, int(total)+shortRun)
	clear(c.words)
	// Each string marks only its last word, and the marks then spread to those before it.
	for i, tallies := range block {
		for _, t := range tallies {
			c.words[c.runs[t.hash].first+t.count-1] |= 1 << i
		}
	}
	for _, hash := range c.held {
		words := c.words[c.runs[hash].first:][:c.runs[hash].count]
		for n := len(words) - 1; n > 0; n-- {
			words[n-1] |= words[n]
		}
	}
}

// shared counts the grams that a string of some length shares with each of the block.
func (c *counter) shared(tallies []tally, length int) (counts [64]int) {
	c.picked = resize(c.picked, length+2*shortRun)
	runs, words, picked, n := (*[1 << gramBits]run)(c.runs), c.words, c.picked, 0
	for _, t := range tallies {
		r := runs[t.hash%(1<<gramBits)]
		first := [shortRun]uint64(words[r.first:])
		*(*[shortRun]uint64)(picked[n:]) = first
		count := min(t.count, r.count)
		if count > shortRun {
			copy(picked[n:], words[r.first:][:count])
		}
		n += int(count)
	}
	countColumns(&counts, picked[:n])
	return counts
}

// countColumns adds to counts how many of some words have each bit. It overwrites the
// words, and up to seven after them.
func countColumns(counts *[64]int, words []uint64) {
	add := func(a, b, c uint64) (carry, sum uint64) { return a&b | (a^b)&c, a ^ b ^ c }
	// Each round adds the words eight at a time, and leaves a word of eights for each.
	for weight := 1; len(words) > 0; weight *= 8 {
		rounded := (len(words) + 7) &^ 7
		clear(words[len(words):rounded])
		var ones, twos, fours, eights uint64
		for i := 0; i < rounded; i += 8 {
			w := (*[8]uint64)(words[i : i+8])
			var two, otherTwo, four, otherFour uint64
			two, ones = add(ones, w[0], w[1])
			otherTwo, ones = add(ones, w[2], w[3])
			four, twos = add(twos, two, otherTwo)
			two, ones = add(ones, w[4], w[5])
			otherTwo, ones = add(ones, w[6], w[7])
			otherFour, twos = add(twos, two, otherTwo)
			words[i/8], fours = add(fours, four, otherFour)
			eights |= words[i/8]
		}
		for shift, plane := range [...]uint64{ones, twos, fours} {
			for ; plane != 0; plane &= plane - 1 {
				counts[bits.TrailingZeros64(plane)] += weight << shift
			}
		}
		if words = words[:rounded/8]; eights == 0 {
			return
		}
	}
}

// worthCounting reports whether two sorted lists are for [Joiner.joinCounted]. Small
// alphabets need longer grams than it takes, which fingerprints find by trial.
func (j *Joiner) worthCounting(a, b [][]uint32) bool {
	const leastEntropy = 3 // bits: more than DNA has, and less than text
	longest := len(a[len(a)-1])
	k := j.limits.Edits(longest)
	return looseLimit(longest, k) && k < longest && !fewPairs(len(a), len(b)) && Entropy(spread(a, 4)) >= leastEntropy
}

// countedGram returns the longest gram of which k edits must leave three in eight.
// Unrelated documents seldom share as many, and the longer the gram the more seldom.
func (j *Joiner) countedGram(m, k int) int {
	q := 1
	for q < 8 && 8*k*gramSpan(j.limits, q+1) <= 5*m {
		q++
	}
	return q
}

// joinCounted is [Joiner.joinAlike] by counting grams.
func (j *Joiner) joinCounted(a, b [][]uint32, found func(x, y int)) {
	const mostWaiting = 1 << 20 // pairs, in 16 MB
	j.Taken.Count++
	c, longest := &j.counter, len(a[len(a)-1])
	c.q = j.countedGram(longest, j.limits.Edits(longest))
	talliesB := c.tallies(&c.lists[1], b)
	var talliesA [][]tally
	if own := len(b) - len(a); own >= 0 && &a[0] == &b[own] { // as in a self-join
		talliesA = talliesB[own:]
	} else {
		talliesA = c.tallies(&c.lists[0], a)
	}
	var waiting [][2]int
	for first := 0; first < len(a) && !j.canceled; first += 64 {
		block := a[first:min(first+64, len(a))]
		c.index(talliesA[first:][:len(block)])
		var needed, shortest [64]int
		for i, s := range block {
			needed[i] = len(s) - c.q + 1 - j.limits.Edits(len(s))*gramSpan(j.limits, c.q)
			shortest[i] = len(s) - j.limits.Gaps(len(s))
		}
		for y, end := firstAsLong(b, shortest[0]), firstAsLong(b, len(block[len(block)-1])+1); y < end && !j.stopped(len(b[y])); y++ {
			shared := c.shared(talliesB[y], len(b[y]))
			for i, s := range block {
				if shared[i] >= needed[i] && shortest[i] <= len(b[y]) && len(b[y]) <= len(s) {
					waiting = append(waiting, [2]int{y, first + i})
				}
			}
		}
		if len(waiting) >= mostWaiting || first+64 >= len(a) {
			// The next test is quickest if the pairs of a shorter string follow each other.
			slices.SortFunc(waiting, func(p, q [2]int) int { return slices.Compare(p[:], q[:]) })
			for i := 0; i < len(waiting) && !j.stopped(longest); i++ {
				found(waiting[i][1], waiting[i][0])
			}
			waiting = waiting[:0]
		}
	}
}

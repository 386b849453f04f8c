package near

import (
	"math"
	"math/bits"
	"slices"
)

// A gram's rank is its class of frequency, and then 58 bits of its hash. All
// strings order their grams by rank, so rare ones come first.
const (
	hashBits      = 58
	frequencyBits = 18 // of the hash, to look the class up by
)

// countFrequent returns the class of each frequent gram of some strings, by
// hash, or nil if there is none.
func countFrequent(strings [][]uint32, q int) []byte {
	const mostGrams, mostOfOne = 2 << 20, 64 << 10
	var all []uint64
	for i := 0; i < len(strings) && len(all) < mostGrams; i++ {
		s, start := strings[i], len(all)
		all = appendGrams(all, s[:min(len(s), mostOfOne)], q)
		slices.Sort(all[start:])
		all = all[:start+len(slices.Compact(all[start:]))]
	}
	slices.Sort(all)
	var byClass [16][]uint64
	for start, end := 0, 0; start < len(all); start = end {
		for end < len(all) && all[end] == all[start] {
			end++
		}
		if class := min(bits.Len(uint(end-start)/3), len(byClass)-1); class > 0 {
			byClass[class] = append(byClass[class], all[start])
		}
	}
	var classes []byte
	for class, room := len(byClass)-1, 1<<frequencyBits/2; class > 0; class-- {
		for _, hash := range byClass[class][:min(room, len(byClass[class]))] {
			if room--; classes == nil {
				classes = make([]byte, 1<<frequencyBits)
			}
			classes[hash>>(64-frequencyBits)] = max(classes[hash>>(64-frequencyBits)], byte(class))
		}
	}
	return classes
}

type gram struct {
	rank uint64
	at   int
}

// firstGrams returns, in order, the lowest ranks of s whose grams occur in k+1
// places that no one edit spans. s must be long enough to have such places.
func (r *Router) firstGrams(s []uint32, k int) []uint64 {
	ranks := appendGrams(r.ranks[:0], s, r.plan.Gram)
	for i, hash := range ranks {
		if ranks[i] = hash >> (64 - hashBits); r.plan.Frequent != nil {
			ranks[i] |= uint64(r.plan.Frequent[hash>>(64-frequencyBits)]) << hashBits
		}
	}
	span := gramSpan(r.limits, r.plan.Gram)
	enough := func(limit uint64) bool {
		places, free := 0, 0
		for _, g := range r.grams {
			if g.rank <= limit && g.at >= free {
				places, free = places+1, g.at+span
			}
		}
		return places > k
	}
	// Most strings have enough among a few times as many as they need.
	for _, limit := range []uint64{1 << hashBits / uint64(len(ranks)) * uint64(min(4*k+16, len(ranks))), math.MaxUint64} {
		r.grams = r.grams[:0]
		for at, rank := range ranks {
			if rank <= limit {
				r.grams = append(r.grams, gram{rank, at})
			}
		}
		if enough(limit) {
			break
		}
	}
	// A selection: the ranks below low are too few, and those up to high enough.
	for low, high, round := uint64(0), uint64(math.MaxUint64), uint64(1); ; round++ {
		ranks = ranks[:0]
		for _, g := range r.grams {
			if low <= g.rank && g.rank < high {
				ranks = append(ranks, g.rank)
			}
		}
		if len(ranks) == 0 {
			break
		}
		if pivot := ranks[mix(round)%uint64(len(ranks))]; enough(pivot) {
			high, r.grams = pivot, slices.DeleteFunc(r.grams, func(g gram) bool { return g.rank > pivot })
		} else {
			low = pivot + 1
		}
	}
	for _, g := range r.grams {
		ranks = append(ranks, g.rank)
	}
	slices.Sort(ranks)
	r.ranks = ranks
	return slices.Compact(ranks)
}

// gramSpan is how far apart two grams start if no one edit can change both.
func gramSpan(l Limits, q int) int {
	if l.Swaps() {
		return q + 1
	}
	return q
}

// crowd is the most partners for each member at which all pairs of a gram's group
// are simply reported. A larger group is worth loading, and filtering by its whole strings.
const crowd = 16

// joinGram reports the pairs that share a gram, but not those that are seen to
// share an earlier one.
func (j *Joiner) joinGram(g *Group) error {
	members := g.Members
	rows := j.allRows(g)
	g.sortByLength(rows)

	// Members that also share the gram before this one were paired under that gram.
	// If most do, their pairs are skipped together.
	common, lead := uint64(0), 0
	for _, i := range rows {
		if lead == 0 {
			common = members[i].Previous
		}
		if lead--; members[i].Previous == common {
			lead += 2
		}
	}
	var done, others [2][]int32 // by side
	for _, row := range rows {
		if m := &members[row]; m.Previous == common && common != 0 {
			done[m.Role] = append(done[m.Role], row)
		} else {
			others[m.Role] = append(others[m.Role], row)
		}
	}
	wanted := func(x, y *Member) bool {
		return x.Length >= j.plan.GramsFrom && (x.Previous != y.Previous || x.Previous == 0)
	}
	for side := range 2 {
		other := j.plan.partner(side)
		for _, two := range [3][2][]int32{{others[side], others[other]}, {others[side], done[other]}, {done[side], others[other]}} {
			if err := j.joinGramRows(g, two[0], two[1], wanted); err != nil {
				return err
			}
		}
	}
	return nil
}

// joinGramRows is [Joiner.joinMembers] for rows that are sorted by length.
func (j *Joiner) joinGramRows(g *Group, longer, shorter []int32, wanted func(x, y *Member) bool) error {
	if len(longer) == 0 || len(shorter) == 0 {
		return nil
	}
	eachWindow := func(visit func(x int32, partners []int32)) {
		first, end := 0, 0
		for _, x := range longer {
			m := g.Members[x].Length
			for end < len(shorter) && g.Members[shorter[end]].Length <= m {
				end++
			}
			for least := m - j.limits.Gaps(m); first < end && g.Members[shorter[first]].Length < least; {
				first++
			}
			visit(x, shorter[first:end])
		}
	}
	pairs := 0
	eachWindow(func(_ int32, partners []int32) { pairs += len(partners) })
	if pairs > crowd*(len(longer)+len(shorter)) {
		j.Taken.Crowd++
		return j.joinMembers(g, longer, shorter, wanted)
	}
	eachWindow(func(x int32, partners []int32) {
		for _, y := range partners {
			if p, q := &g.Members[x], &g.Members[y]; (p.Length > q.Length || p.Order < q.Order) && wanted(p, q) {
				g.Found(int(x), int(y))
			}
		}
	})
	return nil
}

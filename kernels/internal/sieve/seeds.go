package sieve

import (
	"bytes"
	"encoding/binary"
	"math"
	"math/bits"
	"slices"

	"github.com/editbeam/editbeam/kernels/internal/simd"
)

// tierFloors holds the shortest seed of each tier. Each tier reads the text
// once, and its shortest seed sets how far it can stride.
var tierFloors = [...]int{1, 2, 3, 4, 5, 6, 8, 10, 12, 15, 20}

const (
	// maxGram is the most keys that are hashed together: two words.
	maxGram = 16
	// nearBits is what a tier of near seeds sees of a key.
	nearBits = 0b110
	// maxEntries holds the indexes of exact seeds to about 70 MB, by shorter
	// strides. Each seed needs one entry all the same.
	maxEntries = 3 << 20
)

func tierOf(seedLength int) int {
	i, found := slices.BinarySearch(tierFloors[:], seedLength)
	if !found {
		i--
	}
	return i
}

// tier is an index of seeds of about one length. It holds the first stride
// grams of each seed, so looking up every stride-th gram of the text meets
// each occurrence of a seed exactly once.
//
// For near seeds the stride is 1, and it holds every gram that a seed can begin
// with after one edit. To keep those few it sees only two bits of each key,
// which are enough to tell A, C, G and T apart.
type tier struct {
	kind     kind
	probes   []probe
	seeds    []seed // until they are indexed
	patterns []int32
	bareTime float64 // for each symbol, if the index were given up

	gram, stride int
	masks        [2]uint64 // select a gram from two words

	// The top bits of a gram's hash select a bit of present, and fewer of them
	// select entries[first[i]:first[i+1]].
	present      []uint64
	presentShift uint
	first        []int32
	firstShift   uint
	entries      []entry
}

// seed is the keys lo to hi of a probe.
type seed struct {
	probe  int32
	lo, hi uint8
}

// entry is the gram that starts at key number at of a seed's probe.
type entry struct {
	seed
	at   uint8
	hash uint32
}

// add divides a pattern into seeds, and shares them out among probes. An edit
// hides an exact seed by falling inside it, and a near seed takes two. There are
// more seeds than the pattern's edits can hide, so in every match some probe has
// too few edits to hide all of its own. That is how many a probe is allowed.
func (t *tier) add(id int32, p Pattern, plan plan) {
	t.kind, t.patterns, t.bareTime = plan.kind, append(t.patterns, id), t.bareTime+bareTime(p)
	m, seeds, probes := len(p.Keys), t.kind.seeds(p), plan.probes
	for i := range probes {
		first, last := i*seeds/probes, (i+1)*seeds/probes-1
		start, _ := part(m, seeds, first)
		_, end := part(m, seeds, last)
		for n := first; n <= last; n++ {
			lo, hi := part(m, seeds, n)
			t.seeds = append(t.seeds, seed{int32(len(t.probes)), uint8(lo - start), uint8(hi - start)})
		}
		t.probes = append(t.probes, newProbe(id, p, start, end, min(p.Edits, (last+1-first)*t.kind.editsToHide()-1)))
	}
}

// chooseGram trades longer strides against more false hits.
func (t *tier) chooseGram(odds model, entries int) {
	shortest := simd.ProbeRows
	for _, s := range t.seeds {
		shortest = min(shortest, int(s.hi-s.lo))
	}
	least, seen := math.Inf(1), ^uint64(0)
	if t.kind == nearSeeds {
		t.gram, t.stride, seen = min(shortest-1, maxGram), 1, nearBits*0x0101010101010101
	}
	for gram := min(shortest, maxGram); gram > 0 && t.kind == exactSeeds; gram-- {
		stride := shortest - gram + 1
		if gram < min(shortest, maxGram) && stride*len(t.seeds) > entries {
			break
		}
		// Real text repeats itself more than the model does, hence the 2.
		time := lookupTime/float64(stride) + 2*float64(len(t.seeds))*odds.chance(gram, 0)*entryTime
		if time < least {
			least, t.gram, t.stride = time, gram, stride
		}
	}
	t.stride = max(1, min(t.stride, entries/len(t.seeds)))
	t.masks = [2]uint64{(1<<(8*t.gram) - 1) & seen, (1<<(8*max(0, t.gram-8)) - 1) & seen}
}

// appendEntries appends the entries of one seed.
func (t *tier) appendEntries(entries []entry, s seed) []entry {
	keys := t.probes[s.probe].keys
	if t.kind == exactSeeds {
		for at := s.lo; at < s.lo+uint8(t.stride); at++ {
			entries = append(entries, entry{s, at, t.hashShort(keys[at:])})
		}
		return entries
	}
	keys = keys[s.lo:s.hi]
	add := func(before []byte, put []byte, after []byte) {
		var gram [maxGram]byte
		n := copy(gram[:], before)
		n += copy(gram[n:], put)
		copy(gram[n:], after)
		entries = append(entries, entry{s, s.lo, hash(&gram, t.masks[0], t.masks[1])})
	}
	add(keys, nil, nil)
	for i, key := range keys[:t.gram] {
		// Deleting either of two equal keys gives the same gram, so only the second is
		// deleted.
		if (key^keys[i+1])&nearBits != 0 {
			add(keys[:i], nil, keys[i+1:])
		}
		for _, other := range [...]byte{key ^ 2, key ^ 4, key ^ 6} {
			add(keys[:i], []byte{other}, keys[i+1:])
			if i > 0 && i+1 < t.gram {
				add(keys[:i], []byte{other}, keys[i:])
			}
		}
	}
	return entries
}

// index goes over the entries three times, to count, sort and place them. Those of
// the first listedSeeds are listed. The others are made anew each time, since a
// list of all would double the memory.
func (t *tier) index(odds model, entries int) {
	t.chooseGram(odds, entries)
	const listedSeeds = 1 << 14
	listed, each := min(len(t.seeds), listedSeeds), t.stride
	if t.kind == nearSeeds {
		each = nearGrams * t.gram
	}
	list := make([]entry, 0, each*listed)
	for _, s := range t.seeds[:listed] {
		list = t.appendEntries(list, s)
	}
	var some []entry
	all := func(visit func([]entry)) {
		visit(list)
		for _, s := range t.seeds[listed:] {
			some = t.appendEntries(some[:0], s)
			visit(some)
		}
	}
	n := 0
	all(func(some []entry) { n += len(some) })
	size := uint(bits.Len(uint(n)))
	t.firstShift, t.presentShift = 32-size, 32-min(32, max(size+6, 15))
	t.first, t.present = make([]int32, 1<<size+1), make([]uint64, 1<<(32-t.presentShift-6))

	all(func(some []entry) {
		for _, e := range some {
			t.present[e.hash>>t.presentShift/64] |= 1 << (e.hash >> t.presentShift % 64)
			t.first[e.hash>>t.firstShift]++
		}
	})
	for i := 1; i < len(t.first); i++ {
		t.first[i] += t.first[i-1]
	}
	t.entries = make([]entry, n)
	all(func(some []entry) {
		for _, e := range some {
			t.first[e.hash>>t.firstShift]--
			t.entries[t.first[e.hash>>t.firstShift]] = e
		}
	})
	t.seeds = nil
}

func hash(keys *[maxGram]byte, low, high uint64) uint32 {
	low &= binary.LittleEndian.Uint64(keys[:])
	high &= binary.LittleEndian.Uint64(keys[8:])
	return uint32((low + high*0xD6E8FEB86659FD93) * 0x9E3779B97F4A7C15 >> 32)
}

// hashShort hashes the gram at the start of keys, which may end right after it.
func (t *tier) hashShort(keys []byte) uint32 {
	var padded [maxGram]byte
	copy(padded[:], keys)
	return hash(&padded, t.masks[0], t.masks[1])
}

// skip strides from i to the first gram that may be in the index, and returns its
// place and its hash. It is the inner loop of most searches.
func (t *tier) skip(text []byte, i int) (int, uint32) {
	low, high, shift, stride, present := t.masks[0], t.masks[1], t.presentShift%32, t.stride, t.present
	for ; i+maxGram <= len(text); i += stride {
		if h := hash((*[maxGram]byte)(text[i:i+maxGram]), low, high); present[h>>shift/64]&(1<<(h>>shift%64)) != 0 {
			return i, h
		}
	}
	return i, t.hashShort(text[min(i, len(text)):])
}

// lookUp marks what the seeds of a tier find. Where they find so much that no
// filter would be quicker, as in periodic text, it marks everything.
func (s *Sifter) lookUp(t *tier) {
	text := s.text
	budget := t.bareTime * float64(len(text)+simd.ProbeRows)
	for i, h := t.skip(text, 0); i+t.gram <= len(text); i, h = t.skip(text, i+t.stride) {
		bucket := t.first[h>>t.firstShift:]
		for _, e := range t.entries[bucket[0]:bucket[1]] {
			if e.hash == h {
				budget -= s.try(t, e.seed, i-int(e.at))
			}
		}
		if budget < 0 {
			s.Taken.Flood++
			s.flooded = append(s.flooded, t)
			for _, id := range t.patterns {
				s.slot[id] = everywhere
			}
			return
		}
	}
}

// try checks a seed and then its probe, which would start at start if it had no
// edits. It returns the time that this took.
func (s *Sifter) try(t *tier, seed seed, start int) float64 {
	p := &t.probes[seed.probe]
	switch lo, hi := start+int(seed.lo), start+int(seed.hi); {
	case t.kind == nearSeeds:
		s.Taken.NearSeed++
	case lo < 0 || hi > len(s.text) || !bytes.Equal(s.text[lo:hi], p.keys[seed.lo:seed.hi]):
		return entryTime
	case p.edits == 0:
		s.hit(p, hi, hi)
		return entryTime
	default:
		s.Taken.Seed++
	}
	if !p.screen(s.text, start) {
		return 2 * entryTime
	}
	s.confirm(p, start-int(p.edits), start+len(p.keys)+int(p.edits))
	return entryTime + stepTime*float64(len(p.keys)+2*int(p.edits))
}

// confirm marks the hits of a probe in text[lo:hi], which is at most 64 long.
func (s *Sifter) confirm(p *probe, lo, hi int) {
	lo = max(lo, 0)
	if hits := p.vectorsIn(&s.vectors).Hits(s.text[lo:min(hi, len(s.text))]); hits != 0 {
		s.hit(p, lo+bits.TrailingZeros64(hits)+1, lo+bits.Len64(hits))
	}
}

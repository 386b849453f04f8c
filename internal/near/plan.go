package near

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sort"
)

const (
	// ShortString is the longest string that travels with its keys.
	ShortString = 256

	// fewEdits is the most edits on the route of segments. A string has about
	// k³/3 keys there, each of which carries it.
	fewEdits = 3

	// A tile has at most about this many rows and symbols. Smaller inputs are
	// still cut into leastTiles, of at least smallTile symbols, to keep workers busy.
	tileRows, tileSymbols = 400_000, blockSymbols * 7 / 8
	leastTiles, smallTile = 8, 256

	// Where the time is quadratic, tiles shrink to looseTile symbols, so that a cell
	// takes under a minute. Each row is shuffled once for each tile, hence looseTiles.
	looseTile, looseTiles = 1 << 20, 64

	// mostTiles keeps the number of a cell within its bits.
	mostTiles = 1 << 12
)

// Plan says which route a pair takes, by the length of its longer string.
type Plan struct {
	Against bool // there are two corpora

	SegmentsFrom, SegmentsTo int
	Segments                 map[int][]int // their bounds by length; even if not listed

	GramsFrom int
	Gram      int    // the length of a gram
	Frequent  []byte // see countFrequent

	// Bands cover all other lengths.
	Bands []Band
}

// Band is a range of lengths on the route of tiles. Its strings are dealt into
// Longer tiles, and all that may be near them into Shorter tiles.
type Band struct{ From, To, Longer, Shorter int }

func (p *Plan) byTiles(length int) bool {
	return length < p.SegmentsFrom || p.SegmentsTo < length && length < p.GramsFrom
}

// partner returns the side that a side is joined with.
func (p *Plan) partner(side int) int {
	if p.Against {
		return 1 - side
	}
	return side
}

// Sample is a random sample of the strings.
type Sample struct {
	Strings [][]uint32
	// Weight is how many strings each stands for.
	Weight float64
	// InMemory tells that one process holds them all already.
	InMemory bool
}

// fitsTiles reports whether short strings can do without the route of segments. Its
// many small groups spread over any cluster. But in memory a cell finds their pairs in
// a third of the time, as long as no length has to be dealt into several tiles.
func (s Sample) fitsTiles() bool {
	var loads [ShortString + 1]float64
	for _, short := range s.Strings {
		if n := len(short); n <= ShortString {
			loads[n] += s.Weight * tileLoad(n)
		}
	}
	most := slices.Max(loads[:])
	return s.InMemory && 0 < most && most <= tileSymbols
}

// tileLoad is what a string of length n takes of a tile, in symbols.
func tileLoad(n int) float64 { return float64(max(n, tileSymbols/tileRows)) }

// NewPlan makes a plan for one corpus, or for two that are joined against each other.
func NewPlan(limits Limits, against bool, s Sample) *Plan {
	p, sample := &Plan{Against: against, SegmentsFrom: 1, GramsFrom: MaxLength}, s.Strings
	if s.fitsTiles() {
		p.SegmentsFrom, p.SegmentsTo = 0, -1
	} else {
		p.setSegments(limits, sample)
	}

	// Text repeats itself far more than its symbols say, hence so many bits.
	p.Gram = int(min(max(math.Ceil(48/Entropy(sample)), 3), 16))
	for p.GramsFrom > ShortString+1 {
		to := p.GramsFrom
		from := max(to-to/32, ShortString+1)
		if from-limits.Gaps(to) < 2*(limits.Edits(reach(limits, to))+1)*gramSpan(limits, p.Gram) {
			break
		}
		p.GramsFrom = from
	}
	if p.GramsFrom == MaxLength {
		p.GramsFrom++ // no string reaches it
	}
	p.Frequent = countFrequent(slices.DeleteFunc(slices.Clone(sample), func(s []uint32) bool { return len(s) < p.GramsFrom }), p.Gram)

	lengths := make([]int, len(sample))
	for i, s := range sample {
		lengths[i] = len(s)
	}
	slices.Sort(lengths)
	p.addBands(limits, lengths, s, 0, p.SegmentsFrom-1)
	p.addBands(limits, lengths, s, p.SegmentsTo+1, p.GramsFrom-1)
	return p
}

// setSegments sets the lengths of that route, and fits the segments to each that the
// sample has enough of.
func (p *Plan) setSegments(limits Limits, sample [][]uint32) {
	for p.SegmentsTo < ShortString && limits.Edits(p.SegmentsTo+1) <= fewEdits {
		if p.SegmentsTo++; limits.Edits(p.SegmentsTo) == p.SegmentsTo {
			p.SegmentsFrom = p.SegmentsTo + 1
		}
	}
	const enough = 8
	byLength := map[int][][]uint32{}
	for _, s := range sample {
		byLength[len(s)] = append(byLength[len(s)], s)
	}
	p.Segments = map[int][]int{}
	for m := p.SegmentsFrom; m <= p.SegmentsTo; m++ {
		// What matters is to tell the partners apart, if they are far more.
		strings, k := byLength[m], limits.Edits(m)
		for n := m - 1; n >= m-limits.Gaps(m) && n > k; n-- {
			if len(byLength[n]) > 4*len(strings) {
				strings = byLength[n]
			}
		}
		if len(strings) >= enough {
			p.Segments[m] = append(informedBounds(strings, k)[:k+1], m)
		}
	}
}

// addBands covers a range of lengths with bands of about one tile each. Only a
// length that is very common needs several.
func (p *Plan) addBands(limits Limits, lengths []int, s Sample, from, to int) {
	sums := make([]float64, len(lengths)+1) // of the load of the first rows, in symbols
	for i, n := range lengths {
		sums[i+1] = sums[i] + s.Weight*tileLoad(n)
	}
	load := func(from, to int) float64 {
		return sums[sort.SearchInts(lengths, to+1)] - sums[sort.SearchInts(lengths, from)]
	}
	tile := max(min(load(from, to)/leastTiles, tileSymbols), smallTile, sums[len(lengths)]/mostTiles)
	if n := len(lengths); n > 0 && 4*limits.Edits(lengths[n/2]) >= lengths[n/2] {
		tile = min(tile, max(looseTile, sums[n]/looseTiles))
	}
	tiles := func(from, to int) int { return max(1, int(math.Round(load(from, to)/tile))) }
	needed := func(from, to int) int { return max(1, int(math.Ceil(load(from, to)/max(tile, tileSymbols)))) }
	for from <= to {
		end := from + sort.Search(to-from, func(extra int) bool { return load(from, from+extra) >= tile })
		if load(end+1, to) == 0 {
			end = to
		}
		// Each tile of the band has all partners looked up once more, which takes far
		// longer than indexing it for each tile of partners. But where the limits are
		// loose, the pairs are all the work, and more cells share it better.
		b := Band{From: from, To: end, Longer: needed(from, end)}
		if b.Shorter = needed(from-limits.Gaps(from), end); !s.InMemory { // then workers share the cells
			b.Shorter = max(b.Shorter, tiles(from, end)/b.Longer/2)
		}
		if !s.InMemory && 4*limits.Edits(from) >= from {
			b.Longer, b.Shorter = max(b.Longer, tiles(from, end)), max(b.Shorter, tiles(from-limits.Gaps(from), end)/2)
		}
		p.Bands, from = append(p.Bands, b), end+1
	}
}

// Entropy returns the bits that one symbol of some strings has for telling it
// from another: -log2 of the chance that two are equal.
func Entropy(strings [][]uint32) float64 {
	const mostSymbols, mostOfOne = 1 << 18, 1 << 12
	counts, total, equal := map[uint32]int{}, 0, 0
	for i := 0; i < len(strings) && total < mostSymbols; i++ {
		for _, symbol := range strings[i][:min(len(strings[i]), mostOfOne)] {
			total, equal = total+1, equal+2*counts[symbol]+1
			counts[symbol]++
		}
	}
	return math.Log2(float64(max(1, total*total)) / float64(max(1, equal)))
}

// Passing returns how many of the pairs of some strings the filters let through,
// and how many pairs there are. If right is nil, left is joined with itself.
func Passing(ctx context.Context, limits Limits, left, right [][]uint32) (passing, pairs int, err error) {
	strings := slices.Concat(left, right)
	g := &Group{Found: func(int, int) { passing++ }, Load: func(members []int32) (out [][]uint32, _ error) {
		for _, i := range members {
			out = append(out, strings[i])
		}
		return out, nil
	}}
	for i, s := range strings {
		g.Members = append(g.Members, Member{Length: len(s), Order: uint64(i)})
	}
	j := NewJoiner(nil, limits)
	j.ctx = ctx
	rows := j.allRows(g)
	g.sortByLength(rows[:len(left)])
	g.sortByLength(rows[len(left):])
	if right == nil {
		err = j.joinMembers(g, rows, rows, nil)
		return passing, len(left) * (len(left) - 1) / 2, err
	}
	err = cmp.Or(j.joinMembers(g, rows[:len(left)], rows[len(left):], nil), j.joinMembers(g, rows[len(left):], rows[:len(left)], nil))
	return passing, len(left) * len(right), err
}

package lanes

import (
	"cmp"
	"math/bits"
	"slices"
	"unicode/utf8"

	"github.com/editbeam/editbeam/kernels/internal/simd"
	"github.com/editbeam/editbeam/kernels/internal/symbols"
	"github.com/editbeam/editbeam/kernels/internal/weights"
)

// Targets is many right values, in groups of like length.
type Targets struct {
	Groups []Group
	// Declined lists the values that are in no group.
	Declined []int

	known dictionary
}

// Group is up to 64 right values, one in each lane. All costs are in ticks.
type Group struct {
	// Index says which value each lane has.
	Index []int
	// Inserting is the cost of inserting each value, and Bound the bound at that scale.
	Inserting, Bound [simd.Lanes]int32
	// MostInserting and MostBound are the largest of those.
	MostInserting, MostBound int

	y        []simd.Vector // as many as the longest value has symbols
	shortest int
	blocks   uint16   // the blocks of 16 codes that y uses
	given    []uint32 // the ids of the codes that were given out
}

// Next returns the first lane from l on in which Inserting less savings is at most
// most, or the number of lanes in use.
func (g *Group) Next(l int, savings *[simd.Lanes]uint16, most int) int {
	inserting := g.Inserting[:len(g.Index)]
	for ; uint(l) < uint(len(inserting)); l++ {
		if int(inserting[l])-int(savings[l]) <= most {
			break
		}
	}
	return l
}

// Left is one left value.
type Left struct {
	// Declined is set if the lanes cannot take the value.
	Declined bool
	// Deleting is the cost of deleting it, and Bound the bound at that scale.
	Deleting, Bound int

	n     int
	codes []uint8  // padded to whole steps
	ids   []uint32 // nil unless some codes depend on the group
	used  codeSet
}

type codeSet [4]uint64

func (s *codeSet) add(code uint8) { s[code/64] |= 1 << (code % 64) }

// asciiSet returns the codes of an ASCII text. Unlike add, it works in registers.
func asciiSet(text string) codeSet {
	var low, high uint64
	for i := range len(text) {
		bit, isHigh := uint64(1)<<(text[i]%64), -uint64(text[i]/64)
		low, high = low|bit&^isHigh, high|bit&isHigh
	}
	return codeSet{low, high}
}

// Tile compares some left values with groups, one group at a time.
type Tile struct {
	Lefts []Left
	Taken *Paths

	costs  *Costs
	bounds weights.Bounds
	coder  coder
	ids    []uint32
	codes  []byte
	clean  []byte

	// The working memory of Prepare. A join prepares many small sets of targets.
	rights     []right
	rightIDs   []uint32
	values     values
	transposed []simd.Vector

	group *Group
	// The profile holds a row of gains for each code that is built, at code*stride.
	profile []simd.Vector
	stride  int
	width   int // the vectors in a row
	built   codeSet

	table    table
	x, gains []simd.Vector
	ending   [256][]rule // by the last code of their left side
}

// NewTile returns a tile without left values.
func NewTile(c *Costs, split symbols.Splitter, bounds weights.Bounds, taken *Paths) *Tile {
	t := &Tile{costs: c, bounds: bounds, coder: newCoder(c, split), Taken: taken}
	for _, r := range c.rules {
		last := r.from[len(r.from)-1][0]
		t.ending[last] = append(t.ending[last], r)
	}
	return t
}

// keptRights is the most targets whose working memory is kept, which is then at most 4 MB.
const keptRights = 1024

// right is a value of n symbols on its way into a group. It is either ASCII, or has
// its ids from start on.
type right struct {
	index, start, n int
	ascii           string
}

// ownCodes reports whether the bytes of a clean text are its codes, and are few enough.
func (t *Tile) ownCodes(text string) bool {
	return t.coder.split.Unit <= symbols.Byte && len(text) <= t.costs.longest && symbols.IsASCII(text)
}

// Prepare puts right values into groups.
func (t *Tile) Prepare(rights []string) *Targets {
	k, targets := &t.coder, &Targets{known: dictionary{}}
	all, ids, v := slices.Grow(t.rights[:0], len(rights)), t.rightIDs[:0], &t.values
	var clean []byte // the dictionary keeps parts of it
	for index, text := range rights {
		if text = k.split.Clean(&clean, text); t.ownCodes(text) {
			all = append(all, right{index: index, n: len(text), ascii: text})
		} else if more, ok := k.appendIDs(ids, text, targets.known, true); ok {
			all, ids = append(all, right{index: index, start: len(ids), n: len(more) - len(ids)}), more
		} else {
			targets.Declined = append(targets.Declined, index)
		}
	}
	if len(all) <= keptRights {
		t.rights, t.rightIDs = all, ids
		defer clear(all) // so that the texts can be freed
	}
	slices.SortFunc(all, func(a, b right) int { return cmp.Or(a.n-b.n, a.index-b.index) })

	targets.Groups = make([]Group, 0, roundUp(len(all), simd.Lanes)/simd.Lanes)
	for len(all) > 0 {
		g, lanes, longest := Group{Index: make([]int, 0, simd.Lanes)}, spans{}, 0
		v.reset()
		k.keep(0)
		for ; len(all) > 0 && len(g.Index) < simd.Lanes; all = all[1:] {
			next, l, given := all[0], len(g.Index), len(k.given)
			var ok bool
			if next.ascii != "" {
				t.codes = append(t.codes[:0], next.ascii...)
			} else if t.codes, ok = k.appendCodes(t.codes[:0], ids[next.start:][:next.n]); !ok {
				// If the codes ran out, the value may still fit a group of its own.
				if k.keep(given); given > 0 {
					t.Taken.Crowded++
					break
				}
				targets.Declined = append(targets.Declined, next.index)
				continue
			}
			if l == 0 {
				g.shortest = next.n
			}
			g.Index, longest = append(g.Index, next.index), next.n
			lanes.start[l] = v.add(t.codes)
			lanes.end[l] = lanes.start[l] + uint32(next.n)
			g.blocks |= blocksOf(t.codes)
			inserting := t.costs.sum(&t.costs.ins, t.codes)
			g.Inserting[l], g.Bound[l] = int32(inserting), int32(boundOf(&t.bounds, inserting))
			g.MostInserting, g.MostBound = max(g.MostInserting, inserting), max(g.MostBound, int(g.Bound[l]))
		}
		if len(g.Index) > 0 {
			t.transposed = v.transpose(t.transposed, &lanes, max(longest, 1))
			g.y, g.given = slices.Clone(t.transposed[:longest]), slices.Clone(k.given)
			targets.Groups = append(targets.Groups, g)
		}
	}
	return targets
}

func blocksOf(codes []byte) (blocks uint16) {
	for _, code := range codes {
		blocks |= 1 << (code / 16)
	}
	return blocks
}

// Load sets Lefts, for comparing with the groups of these targets.
func (t *Tile) Load(lefts []string, targets *Targets) {
	k := &t.coder
	k.keep(0)
	t.Lefts, t.ids, t.codes = slices.Grow(t.Lefts[:0], len(lefts)), t.ids[:0], t.codes[:0]
	for _, text := range lefts {
		t.clean = t.clean[:0]
		t.Lefts = append(t.Lefts, t.load(k.split.Clean(&t.clean, text), targets.known))
	}
}

func (t *Tile) load(text string, known dictionary) (left Left) {
	start := len(t.codes)
	if t.ownCodes(text) {
		t.codes, left.used = append(t.codes, text...), asciiSet(text)
	} else if !t.loadIDs(&left, text, known) {
		return Left{Declined: true}
	}
	left.n = len(t.codes) - start
	left.used.add(pad)
	t.codes = append(t.codes, allPad[:roundUp(left.n, simd.SweepRows)-left.n]...)
	left.codes = t.codes[start:]
	left.Deleting = t.costs.sum(&t.costs.del, left.codes[:left.n])
	left.Bound = boundOf(&t.bounds, left.Deleting)
	return left
}

// loadIDs appends the codes of any text, and keeps its ids if some depend on the group.
func (t *Tile) loadIDs(left *Left, text string, known dictionary) bool {
	all, ok := t.coder.appendIDs(t.ids, text, known, false)
	if !ok {
		return false
	}
	ids := all[len(t.ids):]
	for _, id := range ids {
		code := t.coder.code(id)
		switch {
		case code == pad:
			return false
		case code == 0 && id != 0:
			code, left.ids = absent, ids
		}
		t.codes = append(t.codes, code)
		left.used.add(code)
	}
	if t.ids = all; left.ids == nil {
		t.ids = all[:len(all)-len(ids)]
	}
	return true
}

// Enter makes g the group at hand.
func (t *Tile) Enter(g *Group) {
	t.coder.keep(0)
	for _, id := range g.given {
		t.coder.give(id)
	}
	if t.width = len(g.y); t.costs.matchSums != nil {
		t.width = roundUp(t.width, simd.ByteColumns) / simd.ByteColumns
	}
	// An odd stride spreads the rows of the profile over the sets of the cache.
	t.group, t.stride, t.built = g, t.width|1, codeSet{}
	if size := 256 * t.stride; size > len(t.profile) {
		// Groups come in order of length, so doubling saves most of the allocations.
		t.profile = make([]simd.Vector, max(size, min(2*len(t.profile), 256*(Longest|1))))
	}
	t.gains = resize(t.gains, t.width)
}

// Savings compares a left value with the group at hand. A lane's distance is
// Deleting plus Inserting less its savings. That is exact if it is within bound,
// and else too high. The result is nil if no lane can be within bound.
func (t *Tile) Savings(left *Left, bound int) *[simd.Lanes]uint16 {
	c, g, n, m := t.costs, t.group, left.n, len(t.group.y)
	first, last := g.shortest-n, m-n
	if c.least(min(max(0, first), last)) > bound {
		t.Taken.Skip++
		return nil
	}
	if n == 0 || m == 0 {
		clear(t.table.savings[:])
		return &t.table.savings
	}
	t.build(left)
	t.table.begin(c, t.width)
	switch lo, hi := c.band(first, last, bound); {
	case c.matchSums != nil:
		t.Taken.Bits++
		simd.SweepBits(t.table.rises, t.profile, t.stride, left.codes, lo, hi, c.matchSums)
	case c.depth == 1:
		t.Taken.Profile++
		simd.Sweep(t.table.rises, t.profile, t.stride, left.codes, lo, hi)
	default:
		t.Taken.ProfileRules++
		t.x = t.x[:0]
		for _, code := range left.codes[:n] {
			t.x = append(t.x, everyLane[code])
			copy(t.gains, t.profile[int(code)*t.stride:])
			t.table.ruleRow(c, t.gains, t.x, g.y, t.ending[code])
		}
	}
	t.table.end()
	return &t.table.savings
}

// build gives a left value the codes of the group at hand, and adds the rows that
// it needs to the profile.
func (t *Tile) build(left *Left) {
	used := left.used
	for i, id := range left.ids {
		if id >= utf8.RuneSelf {
			left.codes[i] = cmp.Or(t.coder.code(id), absent)
			used.add(left.codes[i])
		}
	}
	for word := range used {
		for missing := used[word] &^ t.built[word]; missing != 0; missing &= missing - 1 {
			code := 64*word + bits.TrailingZeros64(missing)
			switch row := t.profile[code*t.stride:][:t.width]; {
			case t.costs.matchSums == nil:
				simd.Translate(row, t.group.y, &t.costs.gain[code], t.group.blocks)
			case code == pad:
				clear(row)
			default:
				simd.MatchBits(row, t.group.y, uint8(code))
			}
		}
		t.built[word] |= used[word]
	}
}

package near

import (
	"cmp"
	"math"
	"slices"
	"sort"
)

// Brute lets a [Joiner] compare all pairs of a cell, 64 at a time, where that is
// quicker than filtering them. It compares the texts and not their images, so only
// pairs within the bound, and those that fail, become candidates.
type Brute struct {
	Prepare func(rights []string) Targets

	// Symmetric tells that one direction of a pair is enough.
	Symmetric bool

	// Best, if positive, allows a pair to be left out unless it is among that many
	// nearest of a left row: by distance or else BySimilarity, and then by Order.
	Best         int
	BySimilarity bool

	// Always takes this way whatever it costs, for tests.
	Always bool
}

const (
	// laneLength is the longest text that the lanes take.
	laneLength = 1024

	// A chunk of texts is made ready at once. Short chunks waste few comparisons at
	// the ends of a range of lengths, and long ones share the work of preparing.
	targetRows, leftRows, chunkSymbols = 256, 2048, 256 << 10
)

// joinCell is [Joiner.joinMembers] by the quicker way.
func (j *Joiner) joinCell(g *Group, longer, shorter []int32) error {
	if j.Brute == nil || g.Texts == nil {
		return j.joinMembers(g, longer, shorter, nil)
	}
	fit := g.firstOfLength(longer, laneLength+1)
	if quicker, err := j.bruteIsQuicker(g, longer[:fit], shorter); err != nil {
		return err
	} else if quicker {
		if err := j.compareAll(g, longer[:fit], shorter); err != nil {
			return err
		}
		longer = longer[fit:]
	}
	return j.joinMembers(g, longer, shorter, nil)
}

// firstOfLength returns how many of some sorted rows are shorter than length.
func (g *Group) firstOfLength(rows []int32, length int) int {
	return sort.Search(len(rows), func(i int) bool { return g.Members[rows[i]].Length >= length })
}

// partnersOf returns those of some sorted rows that may be near one of longer.
func (j *Joiner) partnersOf(g *Group, longer, rows []int32) []int32 {
	least, most := g.Members[longer[0]].Length, g.Members[longer[len(longer)-1]].Length
	return rows[g.firstOfLength(rows, least-j.limits.Gaps(least)):g.firstOfLength(rows, most+1)]
}

func (j *Joiner) bruteIsQuicker(g *Group, longer, shorter []int32) (bool, error) {
	if len(longer) == 0 {
		return false, nil
	}
	if shorter = j.partnersOf(g, longer, shorter); j.Brute.Always || len(shorter) == 0 {
		return j.Brute.Always, nil
	}
	// A search for the best often has no bound. Every pair would then pass the filters
	// and become a candidate, so even a small cell is better compared here.
	longest := g.Members[longer[len(longer)-1]].Length
	unbounded := j.Brute.Best > 0 && j.limits.Edits(longest) >= longest
	if !unbounded && len(longer)*len(shorter) < trialRows*trialRows {
		return false, nil
	}
	a, b := spread(longer, trialRows), spread(shorter, trialRows)
	if !unbounded {
		if slower, err := j.filteringIsSlower(g, a, b); err != nil || !slower {
			return false, err
		}
	}
	texts, err := g.Texts(slices.Concat(a, b))
	return err == nil && j.Brute.takes(texts), err
}

// filteringIsSlower tries the filters on some rows of a cell.
func (j *Joiner) filteringIsSlower(g *Group, a, b []int32) (bool, error) {
	imagesA, err := g.Load(a)
	if err != nil {
		return false, err
	}
	imagesA = cloneAll(imagesA) // the next call may reuse their memory
	imagesB, err := g.Load(b)
	if err != nil {
		return false, err
	}
	t := j.trial(imagesA, imagesB)
	return t.brute < t.filtering, nil
}

// takes reports whether the lanes take nearly all of some texts. Each of the others
// is compared with its partners one by one.
func (b *Brute) takes(texts []string) bool { return b.Prepare(texts).InLanes() > 0.97 }

// spread returns at most n of some items, evenly spaced.
func spread[T any](all []T, n int) []T {
	some := make([]T, min(n, len(all)))
	for i := range some {
		some[i] = all[(2*i+1)*len(all)/(2*len(some))]
	}
	return some
}

func cloneAll(strings [][]uint32) [][]uint32 {
	clones := make([][]uint32, len(strings))
	for i, s := range strings {
		clones[i] = slices.Clone(s)
	}
	return clones
}

// directions returns in how many directions each pair is compared.
func (j *Joiner) directions() int {
	if j.plan.Against || j.Brute.Symmetric && j.Brute.Best == 0 {
		return 1
	}
	return 2
}

// compareAll reports the pairs of a cell that are within the bound. Both lists are
// sorted by length.
func (j *Joiner) compareAll(g *Group, longer, shorter []int32) error {
	if shorter = j.partnersOf(g, longer, shorter); len(shorter) == 0 {
		return nil
	}
	j.Taken.Brute++
	c := comparison{Joiner: j, group: g}
	if j.directions() == 1 {
		// The left rows are those of side 0, whose Order is less.
		c.found = g.Found
		return c.run(longer, shorter, g.Members[longer[0]].Order < g.Members[shorter[0]].Order || !j.plan.Against)
	}
	// A pair may be found in both directions, and is reported once.
	var pairs [][2]int32
	c.found = func(x, y int) { pairs = append(pairs, [2]int32{int32(x), int32(y)}) }
	for len(longer) > 0 {
		some := longer
		if j.Brute.Best == 0 { // then nothing but this limits the pairs that are held
			some = longer[:g.chunk(longer, targetRows)]
		}
		longer, pairs = longer[len(some):], pairs[:0]
		partners := j.partnersOf(g, some, shorter)
		if err := cmp.Or(c.run(some, partners, true), c.run(some, partners, false)); err != nil {
			return err
		}
		slices.SortFunc(pairs, func(p, q [2]int32) int { return slices.Compare(p[:], q[:]) })
		for _, p := range slices.Compact(pairs) {
			g.Found(int(p[0]), int(p[1]))
		}
	}
	return nil
}

// chunk returns how many of some rows to take at once.
func (g *Group) chunk(rows []int32, most int) int {
	symbols := 0
	for i, row := range rows {
		if symbols += g.Members[row].Length; i == most || symbols > chunkSymbols && i > 0 {
			return i
		}
	}
	return len(rows)
}

// comparison compares the rows of a cell in one direction.
type comparison struct {
	*Joiner
	group *Group
	found func(longer, shorter int)

	// With Best, these have for each left row its best partners so far, and the
	// limit that those set for others.
	best   [][]partner
	bounds []Limit
}

// partner is a right row. The less its rank, the nearer it is.
type partner struct {
	rank  float64
	order uint64
	row   int32
}

func (c *comparison) run(longer, shorter []int32, longerIsLeft bool) error {
	g, lefts, rights := c.group, longer, shorter
	report := func(left, right int32) { c.found(int(left), int(right)) }
	if !longerIsLeft {
		lefts, rights = shorter, longer
		report = func(left, right int32) { c.found(int(right), int(left)) }
	}
	if c.Brute.Best > 0 {
		c.best, c.bounds = make([][]partner, len(lefts)), slices.Repeat([]Limit{{MaxDistance: math.Inf(1)}}, len(lefts))
	}
	for len(rights) > 0 {
		targetRows := rights[:g.chunk(rights, targetRows)]
		rights = rights[len(targetRows):]
		texts, err := g.Texts(targetRows)
		if err != nil {
			return err
		}
		targets := c.Brute.Prepare(texts)
		least, most := g.Members[targetRows[0]].Length, g.Members[targetRows[len(targetRows)-1]].Length
		if longerIsLeft {
			most = min(reach(c.limits, most), laneLength)
		} else {
			least -= c.limits.Gaps(least)
		}
		for first, end := g.firstOfLength(lefts, least), g.firstOfLength(lefts, most+1); first < end; {
			rows := lefts[first:][:g.chunk(lefts[first:end], leftRows)]
			if texts, err = g.Texts(rows); err != nil {
				return err
			}
			var bounds []Limit
			if c.Brute.Best > 0 {
				bounds = c.bounds[first:][:len(rows)]
			}
			targets.Matches(texts, bounds, func(m Match, err error) {
				left, right := rows[m.Left], targetRows[m.Right]
				switch {
				case longerIsLeft && !c.owns(left, right) || !longerIsLeft && !c.owns(right, left):
				case err != nil || c.Brute.Best == 0: // whoever verifies the pair reports the error
					report(left, right)
				default:
					c.offer(first+m.Left, right, m)
				}
			})
			c.Compared += int64(len(rows) * len(targetRows))
			if first += len(rows); c.ctx.Err() != nil {
				return c.ctx.Err()
			}
		}
	}
	for i, best := range c.best {
		for _, p := range best {
			report(lefts[i], p.row)
		}
	}
	return nil
}

// owns reports whether a pair is this cell's, with its rows in these roles.
func (c *comparison) owns(longer, shorter int32) bool {
	g := c.group
	p, q := &g.Members[longer], &g.Members[shorter]
	return (p.Length > q.Length || p.Length == q.Length && p.Order < q.Order) && (g.Joins == nil || g.Joins(int(longer), int(shorter)))
}

// offer keeps a partner if it is among the best of a left row so far.
func (c *comparison) offer(left int, right int32, m Match) {
	p, n, best := partner{m.Distance, c.group.Members[right].Order, right}, c.Brute.Best, c.best[left]
	if c.Brute.BySimilarity {
		p.rank = -m.Similarity
	}
	at, _ := slices.BinarySearchFunc(best, p, func(p, q partner) int { return cmp.Or(cmp.Compare(p.rank, q.rank), cmp.Compare(p.order, q.order)) })
	if at == n {
		return
	}
	best = slices.Insert(best[:min(len(best), n-1)], at, p)
	if c.best[left] = best; len(best) < n {
		return
	}
	if last := best[n-1].rank; c.Brute.BySimilarity {
		c.bounds[left].MinSimilarity = -last
	} else {
		c.bounds[left].MaxDistance = last
	}
}

package near

import (
	"cmp"
	"context"
	"slices"
)

// Member is a row under one of its keys.
type Member struct {
	Key
	Length int
	Order  uint64
}

// Group is all members whose keys have the same Group.
type Group struct {
	Members []Member

	// Load returns the strings of some members. They must stay valid until it
	// has been called for others and the join of the two has ended.
	Load func(members []int32) ([][]uint32, error)

	// Found gets the candidates. Among all groups, each pair within the limits
	// is found once, or at least once if its key Repeats.
	Found func(x, y int)

	// Texts, if set, returns the texts of some members, for a [Brute].
	Texts func(members []int32) ([]string, error)

	// Joins, if set, reports whether two members may be a pair at all.
	Joins func(x, y int) bool
}

// Joiner finds the pairs in groups. It is for one goroutine.
type Joiner struct {
	// Checked counts the pairs whose strings were compared.
	Checked int64
	// Compared counts the pairs that Brute has compared.
	Compared int64
	// Taken counts the uses of each method, for tests.
	Taken struct{ Segment, Gram, Tile, Crowd, Split, Delete, Compare, Scan, Count, Brute, Pieces int }

	// Brute is nil if the strings are not the images of texts.
	Brute *Brute

	routes
	ctx      context.Context
	work     int // since ctx was last asked
	canceled bool

	deletions        deletions
	printer, scanner printer
	counter          counter
	pieces           pieces
	rows             []int32
	rests            [2]restList
}

// NewJoiner returns a joiner for a plan, and the limits that it was made for.
func NewJoiner(plan *Plan, limits Limits) *Joiner {
	j := new(Joiner)
	j.init(plan, limits)
	return j
}

// Join reports the candidates of a group.
func (j *Joiner) Join(ctx context.Context, g *Group) (err error) {
	if len(g.Members) < 2 {
		return nil
	}
	j.ctx, j.canceled = ctx, false
	switch g.Members[0].Group >> routeShift {
	case bySegment:
		j.Taken.Segment++
		err = j.joinSegment(g)
	case byGram:
		j.Taken.Gram++
		err = j.joinGram(g)
	default:
		j.Taken.Tile++
		rows := j.allRows(g)
		g.sortByLength(rows)
		longer, shorter := make([]int32, 0, len(rows)), make([]int32, 0, len(rows))
		for _, row := range rows {
			if g.Members[row].Leads() {
				longer = append(longer, row)
			}
			if g.Members[row].Role != 0 {
				shorter = append(shorter, row)
			}
		}
		err = j.joinCell(g, longer, shorter)
	}
	if j.canceled {
		return ctx.Err()
	}
	return err
}

// stopped reports whether the context has ended. Asking is slow, so it adds up the
// work that its callers are about to do, and asks only when there is enough.
func (j *Joiner) stopped(work int) bool {
	if j.work += work; j.work > 1<<12 {
		j.work, j.canceled = 0, j.ctx.Err() != nil
	}
	return j.canceled
}

func (j *Joiner) allRows(g *Group) []int32 {
	j.rows = resize(j.rows, len(g.Members))
	for i := range j.rows {
		j.rows[i] = int32(i)
	}
	return j.rows
}

// joinSegment joins the strings that have a segment with those in which a probe
// found it, one probe and length at a time.
func (j *Joiner) joinSegment(g *Group) error {
	members, rows := g.Members, j.allRows(g)
	slices.SortFunc(rows, func(x, y int32) int {
		p, q := &members[x], &members[y]
		if c := cmp.Compare(int(p.Role)<<16|p.Length, int(q.Role)<<16|q.Length); c != 0 {
			return c
		}
		return cmp.Compare(p.Order, q.Order)
	})
	if members[rows[0]].Role != 0 {
		return nil
	}
	strings, err := g.Load(rows)
	if err != nil {
		return err
	}
	runEnd := func(first int) int {
		end, m := first+1, &members[rows[first]]
		for end < len(rows) && members[rows[end]].Role == m.Role && members[rows[end]].Length == m.Length {
			end++
		}
		return end
	}
	m, segment, longer := len(strings[0]), probe{segment: int(members[0].Group >> 1 & 3)}, runEnd(0)
	a := j.rests[0].fill(j.cut(m, m), strings[:longer], segment)

	var c *cut
	var first, end, number int
	var index segmentIndex
	found := func(x, y int) {
		if y += first; len(strings[y]) < m || members[rows[x]].Order < members[rows[y]].Order {
			if j.Checked++; c.owns(strings[x], strings[y], number) {
				g.Found(int(rows[x]), int(rows[y]))
			}
		}
	}
	for ; first < len(rows); first = end {
		c, end = j.cut(m, len(strings[first])), runEnd(first)
		l := lists{metric: c.metric, k: c.k, a: a, b: a, self: first == 0, slack: fullSlack, index: &index, found: found}
		switch {
		case first > 0:
			number = int(members[rows[first]].Role) - 1
			l.b = j.rests[1].fill(c, strings[first:end], c.probes[number])
		case j.plan.Against:
			continue
		default:
			number = slices.Index(c.probes, segment)
		}
		j.join(l)
	}
	return nil
}

// restList is the memory for what is left of some strings without a segment.
type restList struct {
	symbols []uint32
	strings [][]uint32
}

func (r *restList) fill(c *cut, strings [][]uint32, p probe) [][]uint32 {
	r.symbols, r.strings = resize(r.symbols, len(strings)*len(strings[0])), resize(r.strings, len(strings))
	free := r.symbols
	for i, s := range strings {
		r.strings[i] = c.rest(free[:0], s, p)
		free = free[len(r.strings[i]):]
	}
	return r.strings
}

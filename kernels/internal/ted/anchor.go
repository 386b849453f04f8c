package ted

import (
	"container/heap"
	"math"

	"github.com/editbeam/editbeam/kernels/internal/align"
)

// This file finds anchors: twins (nodes that the guide matches) that every
// cheapest mapping matches too.
//
// Call a connected stretch in which a mapping differs from the guide a
// disturbance. In a cheapest mapping each one touches a gap of the guide, since
// elsewhere following the guide would be cheaper. From a gap it can grow in two ways:
//
//   - Along a run. Each lonely window that it covers costs an edit of a parenthesis.
//   - By a hop from one parenthesis of a node to the other. The mapping then takes
//     the node to its parent's twin, and pays for the siblings that this displaces.
//
// The search below finds the fewest edits with which a disturbance can reach each
// parenthesis. Twins that none reaches with the edits allowed are anchors.

// unreached is the cost of a parenthesis that no disturbance reaches.
const unreached = math.MaxInt32

// spread is the state of the search for what disturbances reach.
type spread struct {
	r       *Reducer
	band    band
	budget  int // edits of parentheses
	windows align.Windows

	cost   []int32 // for each parenthesis of left, the fewest edits that disturb it
	hops   hops
	walled bool // some walk stopped at a wall
	steps  int  // left; without them, the search gives up
}

// hop is a disturbance that arrives among the siblings x.text[from:to+1].
type hop struct {
	cost     int // before the hop
	source   int
	from, to int
}

type hops []hop

func (h hops) Len() int           { return len(h) }
func (h hops) Less(i, j int) bool { return h[i].cost < h[j].cost }
func (h hops) Swap(i, j int)      { h[i], h[j] = h[j], h[i] }
func (h *hops) Push(x any)        { *h = append(*h, x.(hop)) }
func (h *hops) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}

// findAnchors sets r.anchored, and reports whether there is any anchor.
func (r *Reducer) findAnchors(b band) bool {
	x, y, runs := &r.x, &r.y, r.guide.runs
	longest := 0
	for _, run := range runs {
		longest = max(longest, run.N)
	}
	if longest <= 2*b.edits {
		return false
	}
	x.link()
	s := &r.spread
	*s = spread{
		r: r, band: b, budget: 2 * b.edits, windows: align.NewWindows(&r.unit, x.text, y.text, b.lo, b.hi),
		cost: filled(s.cost, len(x.text), unreached), hops: s.hops[:0], steps: 1<<16 + 16*len(x.text),
	}
	for _, run := range runs {
		if run.X > 0 || run.Y > 0 {
			s.walk(run, run.X, 1, 0, 0)
		}
		if run.X+run.N < len(x.text) || run.Y+run.N < len(y.text) {
			s.walk(run, run.X+run.N-1, -1, 0, 0)
		}
	}
	for len(s.hops) > 0 && s.steps > 0 {
		if h := heap.Pop(&s.hops).(hop); h.cost == int(s.cost[h.source]) {
			s.land(h)
		}
	}
	if s.steps <= 0 {
		return false
	}
	found := false
	r.anchored = resize(r.anchored, len(x.Nodes))
	for v, twin := range r.guide.twin {
		r.anchored[v] = twin && s.cost[x.open(int32(v))] == unreached && s.cost[x.close(int32(v))] == unreached
		found = found || r.anchored[v]
	}
	return found
}

// land spreads a disturbance from where a hop arrives. To displace n parentheses,
// the alignment takes n edits to leave the run's diagonal and n to come back.
// The edits of one of those two moves may also be the ones that the next windows
// need, so they are not counted twice.
func (s *spread) land(h hop) {
	s.r.Taken.Hop++
	run, displaced := s.r.guide.runAt(h.from), h.to-h.from
	for i := h.from; i <= h.to; i++ {
		s.reach(run, i, h.cost+2*displaced)
	}
	s.steps -= displaced
	s.walk(run, h.from-1, -1, h.cost+displaced, displaced)
	s.walk(run, h.to+1, 1, h.cost+displaced, displaced)
}

// walk spreads a disturbance along a run from parenthesis i, in a direction of
// 1 or -1. It costs base, plus the windows covered or least, whichever is more.
func (s *spread) walk(run align.Run, i, direction, base, least int) {
	for windows, more := 0, true; more && run.X <= i && i < run.X+run.N; windows++ {
		n, lonely := s.window(run, i, direction)
		if n > 8*s.band.sway(run) {
			if short := s.wall(i, direction, n); short < n {
				s.r.Taken.Wall++
				n, lonely, more, s.walled = short, false, false, true
			}
		}
		for s.steps -= n; n > 0; n, i = n-1, i+direction {
			cost := base + max(least, windows)
			if n == 1 && lonely {
				cost = base + max(least, windows+1)
			}
			// A cheaper walk has come by, and has gone at least as far as this
			// one would, unless a wall stopped it.
			if cost > s.budget || int(s.cost[i]) < base+windows && !s.walled || s.steps <= 0 {
				return
			}
			s.reach(run, i, cost)
		}
	}
}

// window returns the length of a lonely window that starts at parenthesis i
// and goes in a direction, or else that of the rest of the run.
func (s *spread) window(run align.Run, i, direction int) (n int, lonely bool) {
	from, to := i, run.X+run.N
	if direction < 0 {
		from, to = run.X, i+1
	}
	if n = s.windows.Lonely(from, to, run.Y-run.X, direction < 0); n > 0 {
		return n, true
	}
	return to - from, false
}

// wall returns how many of the n parentheses from i one disturbance can cover.
// They are periodic, so they hold no lonely window that would stop it. But if
// they open or close a chain of nested nodes, the other parentheses of those nodes
// (their mates) may. Each lonely window around a mate costs an edit too, or else
// the node would be matched to its twin.
func (s *spread) wall(i, direction, n int) int {
	var windows, passed [2]int // for mates that are openers, and closers
	passed[0], passed[1] = -direction*math.MinInt32, -direction*math.MinInt32
	for t := range n {
		mate := s.r.x.mate(i + t*direction)
		side := s.r.x.text[mate] >> 7
		if abs(mate-i-t*direction) <= n-t || (passed[side]-mate)*direction < 0 {
			continue
		}
		length, lonely := s.window(s.r.guide.runAt(mate), mate, -direction)
		passed[side], s.steps = mate-direction*length, s.steps-length/8
		if lonely {
			if windows[side]++; windows[side] > s.budget {
				return t
			}
		}
	}
	return n
}

// reach records that parenthesis i can be disturbed at a cost, and queues the
// hop from it if there is one.
func (s *spread) reach(run align.Run, i, cost int) {
	if cost >= int(s.cost[i]) {
		return
	}
	s.cost[i] = int32(cost)
	x := &s.r.x
	v := x.node[i]
	up := x.parent[v]
	if up < 0 || x.Sizes[v] == 1 {
		return
	}
	h, near := hop{cost, i, x.close(v), x.close(up)}, i-max(x.open(up), run.X)
	if x.text[i] >= closer {
		h, near = hop{cost, i, x.open(up), x.open(v)}, min(x.close(up), run.X+run.N-1)-i
	}
	if displaced := h.to - h.from; displaced > 1 && cost+2*displaced <= s.budget && near <= s.band.sway(run) {
		// Siblings with a gap among them are disturbed from that gap already.
		if far := s.r.guide.runAt(x.mate(i)); far.X <= h.from && h.to < far.X+far.N {
			heap.Push(&s.hops, h)
		}
	}
}

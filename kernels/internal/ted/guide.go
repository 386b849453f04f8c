package ted

import (
	"slices"
	"sort"

	"github.com/editbeam/editbeam/kernels/internal/align"
	"github.com/editbeam/editbeam/kernels/internal/simd"
)

// guide is a mapping made from an alignment of the parentheses. It need not be
// cheapest: a poor guide makes a larger kernel, never a wrong one.
type guide struct {
	runs []align.Run
	cost int64

	// partner holds the node of the other side that each node is mapped to, or
	// -1. Partners that match are twins.
	partner [2][]int32
	twin    []bool // by node of left

	image  []int32 // for each parenthesis of left, that of right aligned with it, or -1
	strays []stray
	rooms  []room // of the strays' parentheses, in order
}

// room says that a parenthesis of left can only be aligned with one of right that
// lies strictly between before and after.
type room struct{ at, before, after int }

// stray is a node of left whose two parentheses the alignment does not take to
// one node of right. Each of the two suggests a partner, or -1 if it is deleted.
// The better suggestion comes first.
type stray struct {
	node       int32
	candidates [2]int32
}

// slide moves the gaps that only insert or only delete. Wavefronts match as
// early as they can, which scatters a new subtree and leaves it out of step
// with the parentheses. Moving a gap back joins it to the one before, or else
// finds the place where it is balanced.
func (g *guide) slide(x, y []byte, taken *Paths) {
	runs := g.runs
	next := len(runs) - 1 // runs[next:] are done
	for i := next - 1; i >= 0; i-- {
		r, after := runs[i], &runs[next]
		text, from, to := x, r.X+r.N, after.X
		if from == to {
			text, from, to = y, r.Y+r.N, after.Y
		} else if r.Y+r.N != after.Y {
			to = from
		}
		back := 0
		if from < to {
			room := simd.Suffix(text[from-r.N:from], text[to-r.N:to])
			if back = room; room < r.N || i == 0 {
				back = toBalance(text[from-room:to], to-from)
			}
		}
		if back > 0 {
			taken.Slide++
			r.N -= back
			*after = align.Run{X: after.X - back, Y: after.Y - back, N: after.N + back}
		}
		if r.N > 0 || i == 0 {
			next--
			runs[next] = r
		}
	}
	g.runs = runs[:copy(runs, runs[next:])]
}

// toBalance returns how far back from the end of text a block of n parentheses
// must move to be balanced, or 0. The text has the period n.
func toBalance(text []byte, n int) int {
	depth, lowest, at := 0, 0, 0
	for i, paren := range text[len(text)-n:] {
		if depth += step(paren); depth <= lowest {
			lowest, at = depth, i+1
		}
	}
	if back := n - at; depth == 0 && back <= len(text)-n {
		return back
	}
	return 0
}

// pairUp makes the mapping from the runs. In a gap, it pairs off parentheses
// that face the same way.
func (g *guide) pairUp(x, y *parens, taken *Paths) {
	g.image = resize(g.image, len(x.text))
	i, j := 0, 0
	for _, r := range g.runs {
		for ; i < r.X; i++ {
			if g.image[i] = -1; j < r.Y && (x.text[i]^y.text[j])&closer == 0 {
				g.image[i] = int32(j)
				j++
			} else if r.Y-j > r.X-i {
				i, j = i-1, j+1
			}
		}
		for t := range g.image[r.X : r.X+r.N] {
			g.image[r.X+t] = int32(r.Y + t)
		}
		i, j = r.X+r.N, r.Y+r.N
	}

	partner := resize(g.partner[0], len(x.Nodes))
	g.partner[0], g.strays = partner, g.strays[:0]
	for v := range int32(len(partner)) {
		a, b := g.image[x.open(v)], g.image[x.close(v)]
		if a >= 0 && b >= 0 && y.node[a] == y.node[b] {
			partner[v] = y.node[a]
			continue
		}
		partner[v], g.image[x.open(v)], g.image[x.close(v)] = -1, -1, -1
		if a >= 0 {
			a = y.node[a]
		}
		if b >= 0 {
			b = y.node[b]
		}
		if a >= 0 && b >= 0 && !match(x, v, y, a) {
			a, b = b, a
		}
		if a >= 0 || b >= 0 {
			g.strays = append(g.strays, stray{v, [2]int32{a, b}})
		}
	}
	if len(g.strays) > 0 {
		g.fit(x, y, taken)
	}

	g.twin, g.partner[1] = resize(g.twin, len(partner)), filled(g.partner[1], len(y.Nodes), -1)
	for v, w := range partner {
		if g.twin[v] = w >= 0 && match(x, int32(v), y, w); w >= 0 {
			g.partner[1][w] = int32(v)
		}
	}
}

// fit gives each stray the first of its candidates that keeps the mapping in
// order. In a chain of equal nodes, the openers and the closers can place a
// deletion at different depths, and this settles for one of them.
func (g *guide) fit(x, y *parens, taken *Paths) {
	g.findRoom(x, len(y.text))
	var inside []int32 // the strays that were fitted and are still open
	floor := -1        // the last parenthesis of right that fitted strays have passed
	for _, s := range g.strays {
		o, c := x.open(s.node), x.close(s.node)
		opener, closer := g.roomAt(o), g.roomAt(c)
		ceiling := closer.after
		for ; len(inside) > 0; inside = inside[:len(inside)-1] {
			end := x.close(inside[len(inside)-1])
			if end > o {
				ceiling = min(ceiling, int(g.image[end]))
				break
			}
			floor = int(g.image[end])
		}
		for _, w := range s.candidates {
			if w < 0 {
				continue
			}
			if a, b := y.open(w), y.close(w); max(floor, opener.before) < a && a < opener.after && closer.before < b && b < ceiling {
				taken.Fit++
				g.partner[0][s.node], g.image[o], g.image[c] = w, int32(a), int32(b)
				floor, inside = a, append(inside, s.node)
				break
			}
		}
	}
}

// findRoom sets g.rooms, where the strays may go without crossing the rest of the
// mapping. Right has m parentheses.
func (g *guide) findRoom(x *parens, m int) {
	g.rooms = g.rooms[:0]
	for _, s := range g.strays {
		g.rooms = append(g.rooms, room{at: x.open(s.node)}, room{at: x.close(s.node)})
	}
	slices.SortFunc(g.rooms, func(a, b room) int { return a.at - b.at })
	var last room
	for k := range g.rooms {
		r := &g.rooms[k]
		r.before, r.after = last.before, last.after
		if k == 0 || slices.ContainsFunc(g.image[last.at:r.at], aligned) {
			r.before, r.after = -1, m
			for i := r.at; i >= 0 && r.before < 0; i-- {
				r.before = int(g.image[i])
			}
			if i := slices.IndexFunc(g.image[r.at:], aligned); i >= 0 {
				r.after = int(g.image[r.at+i])
			}
		}
		last = *r
	}
}

func aligned(image int32) bool { return image >= 0 }

func (g *guide) roomAt(i int) room {
	return g.rooms[sort.Search(len(g.rooms), func(k int) bool { return g.rooms[k].at >= i })]
}

// twinRuns replaces g.runs by the maximal runs of the parentheses of twins.
// They hold both parentheses of a node or neither, and none is empty.
func (g *guide) twinRuns(x *parens) {
	for v, twin := range g.twin {
		if !twin {
			g.image[x.open(int32(v))], g.image[x.close(int32(v))] = -1, -1
		}
	}
	g.runs = g.runs[:0]
	for i := 0; i < len(g.image); {
		start, first := i, g.image[i]
		for i++; first >= 0 && i < len(g.image) && g.image[i] == g.image[i-1]+1; {
			i++
		}
		if first >= 0 {
			g.runs = append(g.runs, align.Run{X: start, Y: int(first), N: i - start})
		}
	}
}

// runAt returns the run that holds parenthesis i of left, which must be a twin's.
func (g *guide) runAt(i int) align.Run {
	return g.runs[sort.Search(len(g.runs), func(r int) bool { return g.runs[r].X > i })-1]
}

package ted

import (
	"github.com/editbeam/editbeam/kernels/forest"
	"github.com/editbeam/editbeam/kernels/internal/align"
	"github.com/editbeam/editbeam/kernels/internal/nodecost"
)

// Kernel is what stage one leaves of a pair. If the distance is within the
// bound, it is Settled plus the distances of the pieces; if not, that sum is
// beyond the bound too, or some piece is beyond its own.
type Kernel struct {
	// Settled is Inf if the pair is already known to be beyond the bound.
	Settled int64
	Pieces  []Piece
}

// Piece is a pair of forests that can be solved apart from the rest.
type Piece struct {
	Left, Right Side
	// Bound is at least the piece's distance, if the pair is within its bound.
	Bound int64
}

// Reducer is stage one, with the working memory for one goroutine.
type Reducer struct {
	Costs *nodecost.Costs
	// Script asks for pieces whose scripts make up the script of the pair.
	// Nothing is then settled.
	Script bool
	// Ratio, if not 0, makes the kernel valid for all costs from 1 to Ratio.
	// Costs must then be unit costs, and Script must be set.
	Ratio int64
	// WorkLimit multiplies the work that one pair may have; 0 stands for 1.
	WorkLimit float64
	// Taken counts the uses of each path, for tests.
	Taken Paths

	// HashBlind holds the bits of the labels' hashes to leave out, for tests.
	HashBlind uint64

	unit     align.Aligner
	weighted weighted
	whole    [2]Side
	x, y     parens
	guide    guide
	repeats  []repeat
	dropped  [2][]bool
	spread   spread
	anchored []bool // by node of left
	frames   []frame
	opened   []int32
}

// band says how far a mapping within the bound can stray.
type band struct {
	edits  int // of nodes, at most
	lo, hi int // the diagonals of the parentheses
}

// sway is the furthest that the band reaches from a run's diagonal.
func (b band) sway(run align.Run) int {
	return max(b.hi-(run.Y-run.X), run.Y-run.X-b.lo)
}

// band returns that of a piece whose bound pays for its difference in size.
func (r *Reducer) band(p *Piece) band {
	c, n, m := r.Costs, len(p.Left.Nodes), len(p.Right.Nodes)
	spare := p.Bound - shift(c, m-n)
	stray := 2 * int(min(spare/(c.MinInsert+c.MinDelete), int64(min(n, m))))
	return band{
		edits: abs(m-n) + int(min(spare/c.MinEdit, int64(2*min(n, m)))),
		lo:    2*min(0, m-n) - stray,
		hi:    2*max(0, m-n) + stray,
	}
}

// Whole returns the kernel that leaves a pair as it is. It is valid until the
// next call of Whole or Reduce.
func (r *Reducer) Whole(left, right *forest.Forest, bound int64) Kernel {
	for i, f := range [2]*forest.Forest{left, right} {
		s := &r.whole[i]
		s.Nodes, s.Sizes = resize(s.Nodes, f.Len()), resize(s.Sizes, f.Len())
		for v := range s.Nodes {
			s.Nodes[v], s.Sizes[v] = int32(v), int32(f.Size(v))
		}
	}
	return Kernel{Pieces: []Piece{{r.whole[0], r.whole[1], bound}}}
}

// Reduce is stage one. The kernel is valid until the next call.
func (r *Reducer) Reduce(left, right *forest.Forest, bound int64) (Kernel, error) {
	if shift(r.Costs, right.Len()-left.Len()) > bound {
		return Kernel{Settled: Inf}, nil
	}
	todo := r.Whole(left, right, bound).Pieces
	if r.Costs.MinEdit == 0 {
		return Kernel{Pieces: todo}, nil
	}
	if r.unit.Costs == nil {
		r.unit.Costs, r.unit.Class = align.NewCosts([]int64{1}, []int64{1}, 1, nil), make([]int32, 256)
	}
	r.unit.WorkLimit = r.WorkLimit
	r.unit.Begin()
	var k Kernel
	for len(todo) > 0 {
		p := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		least, err := r.survey(left, right, &p)
		switch {
		case err != nil:
			return k, ErrWork
		case least > min(p.Bound, bound-k.Settled):
			r.Taken.Beyond++
			return Kernel{Settled: Inf}, nil
		case r.guide.cost == 0:
			continue
		case least == r.guide.cost && !r.Script:
			r.Taken.Settled++
			k.Settled += least
			continue
		}

		b, size := r.band(&p), p.size()
		r.guide.twinRuns(&r.x)
		if r.shorten(&p, b) {
			todo = append(todo, p)
			continue
		}
		if !r.findAnchors(b) {
			k.Pieces = append(k.Pieces, p)
			continue
		}
		// A piece with a lower bound of its own has shorter windows and needs
		// fewer, and a smaller one may have a better guide.
		pieces := r.split(p.Bound)
		r.Taken.Split += max(0, len(pieces)-1)
		for _, piece := range pieces {
			if 4*piece.Bound <= 3*p.Bound && 8*piece.size() <= 7*size {
				r.Taken.Recut++
				todo = append(todo, piece)
			} else {
				k.Pieces = append(k.Pieces, piece)
			}
		}
	}
	return k, nil
}

func (p *Piece) size() int { return len(p.Left.Nodes) + len(p.Right.Nodes) }

// survey returns a lower bound on the distance of a piece. Unless that is
// beyond the piece's bound, it makes the guide and lowers the bound to its cost.
func (r *Reducer) survey(left, right *forest.Forest, p *Piece) (least int64, err error) {
	gained := len(p.Right.Nodes) - len(p.Left.Nodes)
	if least = shift(r.Costs, gained); least > p.Bound {
		return least, nil
	}
	r.x.spell(left, p.Left, ^r.HashBlind)
	r.y.spell(right, p.Right, ^r.HashBlind)
	g := &r.guide
	var distance int64
	if g.runs, distance, err = align.Guide(&r.unit, g.runs[:0], r.x.text, r.y.text, 2*r.band(p).edits); distance == Inf {
		return Inf, err
	}
	least = min(least+times(int(distance+1)/2-abs(gained), r.Costs.MinEdit), Inf)
	g.slide(r.x.text, r.y.text, &r.Taken)
	g.pairUp(&r.x, &r.y, &r.Taken)

	g.cost = 0
	for v, twin := range g.twin {
		if !twin {
			g.cost = min(g.cost+r.price(0, int32(v)), Inf)
		}
	}
	for w, v := range g.partner[1] {
		if v < 0 {
			g.cost = min(g.cost+r.price(1, int32(w)), Inf)
		}
	}
	p.Bound = min(p.Bound, g.cost)
	if least < g.cost && !r.Script && r.Costs.MinEdit < r.Costs.MaxEdit {
		least = max(least, r.weightedBound(p.Bound))
	}
	return least, nil
}

// price returns what the guide pays for node v of a side, 0 for left and 1 for
// right. A substitution is charged to its left node.
func (r *Reducer) price(side int, v int32) int64 {
	c, w := r.Costs, r.guide.partner[side][v]
	switch {
	case side == 1 && w >= 0, side == 0 && r.guide.twin[v]:
		return 0
	case side == 1 && r.y.Nodes[v] < 0, side == 0 && (r.x.Nodes[v] < 0 || w >= 0 && r.y.Nodes[w] < 0):
		return Inf
	case r.Ratio > 0:
		return r.Ratio
	case side == 1:
		return c.Insert(r.tariff(&r.y, v))
	case w < 0:
		return c.Delete(r.tariff(&r.x, v))
	}
	from, to := r.tariff(&r.x, v), r.tariff(&r.y, w)
	return min(c.Substitute(from, to), c.Delete(from)+c.Insert(to), Inf)
}

// tariff returns that of node v of p, which must not be an anchor.
func (r *Reducer) tariff(p *parens, v int32) nodecost.Tariff {
	original := int(p.Nodes[v])
	if !r.Costs.ByLabel() {
		return nodecost.Tariff(p.whole.Kind(original))
	}
	return r.Costs.Tariff(p.whole.Kind(original), p.whole.Label(original))
}

package align

import (
	"math"
	"slices"
	"testing"

	"github.com/editbeam/editbeam/kernels/internal/hostile"
)

// trial is a noisy pair under random costs, with a guide that may be poor.
type trial struct {
	a *Aligner
	p part[byte]
	// from[i][j] is the cheapest way to a cell, and to[i][j] from it to the end.
	from, to [][]int64
}

func newTrial(seed int) *trial {
	g := hostile.New(uint64(seed))
	g.Letters = []string{"\x00", "\x01", "\x02", "\x03", "\x04", "\x05"}[:2+g.IntN(5)]
	most := hostile.Pick[int64](g, 1, 2, 2, 4)
	del, ins, subs := make([]int64, 6), make([]int64, 6), map[[2]int32]int64{}
	for s := range int32(6) {
		del[s], ins[s] = 1+g.Int64N(most), 1+g.Int64N(most)
		subs[[2]int32{s, g.Int32N(6)}] = 1 + g.Int64N(most)
	}
	t := &trial{a: &Aligner{Costs: NewCosts(del, ins, most, subs), Class: []int32{0, 1, 2, 3, 4, 5}}}
	left, right := g.NoisyPair(150+g.IntN(150), nil)
	var x, y []byte
	for _, s := range left {
		x = append(x, s...)
	}
	for _, s := range append(right, "\x00") {
		y = append(y, s...)
	}
	t.a.Begin()
	greedyGuide(t.a, x, y)
	if g.IntN(3) == 0 { // leave out runs, whose gaps then go straight across
		inner := slices.DeleteFunc(slices.Clone(t.a.runs[1:len(t.a.runs)-1]), func(run) bool { return g.IntN(4) == 0 })
		t.a.runs = slices.Replace(t.a.runs, 1, len(t.a.runs)-1, inner...)
	}
	guide := price(t.a, x, y)
	t.p = part[byte]{Piece: Piece{X1: len(x), Y1: len(y), Bound: guide}, x: x, y: y, runs: t.a.runs, guide: guide}
	t.p.lo, t.p.hi = t.a.Costs.diagonals(len(x), len(y), guide)
	t.a.cutter.x, t.a.cutter.y = x, y

	backX, backY := slices.Clone(x), slices.Clone(y)
	slices.Reverse(backX)
	slices.Reverse(backY)
	t.from, t.to = t.table(x, y), t.table(backX, backY)
	slices.Reverse(t.to)
	for _, row := range t.to {
		slices.Reverse(row)
	}
	return t
}

func (t *trial) table(x, y []byte) (d [][]int64) {
	c := t.a.Costs
	for i := range len(x) + 1 {
		d = append(d, make([]int64, len(y)+1))
		for j := range d[i] {
			best := int64(math.MaxInt32 * min(1, i+j))
			if i > 0 {
				best = min(best, d[i-1][j]+c.del[x[i-1]])
			}
			if j > 0 {
				best = min(best, d[i][j-1]+c.ins[y[j-1]])
			}
			if i > 0 && j > 0 && x[i-1] == y[j-1] {
				best = min(best, d[i-1][j-1])
			} else if i > 0 && j > 0 {
				best = min(best, d[i-1][j-1]+c.substitute(int32(x[i-1]), int32(y[j-1])))
			}
			d[i][j] = best
		}
	}
	return d
}

func (t *trial) cheapest(i, j int) bool { return t.from[i][j]+t.to[i][j] == t.to[0][0] }

// blind hides y from the proofs, which then see no way across a window but by edits.
func (t *trial) blind() { t.a.cutter.y = slices.Repeat([]byte{7}, len(t.p.y)) }

// cutsHold reports whether every cheapest alignment passes through each cut.
func (t *trial) cutsHold(height int) (cuts int, ok bool) {
	if !chainCuts(t.a, &t.p, height, Inf) {
		return 0, true
	}
	for _, r := range t.p.runs[1 : len(t.p.runs)-1] {
		if r.head > r.n {
			continue
		}
		cuts++
		for _, at := range []int{r.head, r.n - r.tail} {
			for j := range t.from[0] {
				if t.cheapest(r.x+at, j) != (j == r.y+at) {
					return cuts, false
				}
			}
		}
	}
	return cuts, true
}

// stripHolds reports whether every cell of every cheapest alignment is under its
// ceiling, and how many posts have less slack than the guide has cost after them.
func (t *trial) stripHolds() (tight int, ok bool) {
	posts := proveStrip(t.a, nil, &t.p, markGuide(t.a, &t.p, windowRows), 1, Inf)
	rest := t.p.guide
	for k, post := range posts {
		if post.Slack < rest {
			tight++
		}
		rest -= post.Ahead
		for i := k * windowRows; i <= min((k+1)*windowRows, t.p.X1); i++ {
			for j, cost := range t.from[i] {
				if t.cheapest(i, j) && cost > t.from[k*windowRows][post.Column]+post.Slack {
					return tight, false
				}
			}
		}
	}
	return tight, true
}

// Each proof holds, and its control, which is blind to matches away from the guide, does not.
func TestProofsAndTheirControls(t *testing.T) {
	SetEager(true)
	defer SetEager(false)
	for name, holds := range map[string]func(*trial, int) (int, bool){
		"chained windows": func(t *trial, seed int) (int, bool) { return t.cutsHold(3 + seed%6) },
		"strip":           func(t *trial, _ int) (int, bool) { return t.stripHolds() },
	} {
		proved, failed := 0, 0
		for seed := range 600 {
			trial := newTrial(seed)
			n, ok := holds(trial, seed)
			if proved += n; !ok {
				t.Fatalf("%s: wrong for seed %d", name, seed)
			}
			trial.blind()
			if _, ok := holds(trial, seed); !ok {
				failed++
			}
		}
		if t.Logf("%s: proved %d times; the control is wrong for %d pairs", name, proved, failed); proved == 0 || failed == 0 {
			t.Errorf("%s: both must happen", name)
		}
	}
}

package text

import (
	"reflect"

	"github.com/editbeam/editbeam/kernels"
	"github.com/editbeam/editbeam/kernels/costs"
	"github.com/editbeam/editbeam/kernels/internal/lanes"
	"github.com/editbeam/editbeam/kernels/internal/symbols"
	"github.com/editbeam/editbeam/kernels/internal/ticks"
)

// Batch compares many pairs in one call. It puts 64 short pairs in the lanes of
// one vector, and gives the others to a [Scorer], whose results it returns either
// way. It is for one goroutine at a time.
type Batch struct {
	scorer *Scorer
	// These are nil if the lanes cannot take the options.
	pairs *lanes.Pairs
	tile  *lanes.Tile
	taken lanes.Paths
}

// NewBatch checks the options. The cost table must not change afterwards.
func NewBatch(options Options) (*Batch, error) {
	s, err := NewScorer(options)
	if err != nil {
		return nil, err
	}
	b, e := &Batch{scorer: s}, s.texts
	// Under a lower limit, Score could refuse a distance that the lanes can find.
	if !lanesKnow(options) || e.bounds.Limit < lanes.NoBound {
		return b, nil
	}
	if c := lanes.NewCosts(e.strings); c != nil {
		b.pairs, b.tile = lanes.NewPairs(c, e.split, e.bounds, &b.taken), lanes.NewTile(c, e.split, e.bounds, &b.taken)
	}
	return b, nil
}

// lanesKnow reports whether the options set nothing but what the lanes honour. It
// lists those fields, so that a new option is left to Score until it is added here.
func lanesKnow(o Options) bool {
	known := Options{
		Unit: o.Unit, Normalize: o.Normalize, IgnoreCase: o.IgnoreCase, Clean: o.Clean,
		MaxDistance: o.MaxDistance, MinSimilarity: o.MinSimilarity, NoKernel: o.NoKernel,
	}
	if o.Align == Whole {
		known.Align = Whole
	}
	if o.WorkLimit >= 1 {
		known.WorkLimit = o.WorkLimit
	}
	if t := o.Costs; t != nil {
		known.Costs = &costs.Table{
			Insert: t.Insert, Delete: t.Delete, Substitute: t.Substitute, Transpose: t.Transpose,
			Symmetric: t.Symmetric, Rules: t.Rules, Classes: t.Classes,
		}
	}
	return reflect.DeepEqual(o, known)
}

// Scorer returns the scorer that b uses for what the lanes cannot take.
func (b *Batch) Scorer() *Scorer { return b.scorer }

// pairsAtOnce pairs fill the lanes well once sorted by size, and stay in the cache.
const pairsAtOnce = 1024

// ScorePairs sets results[i] to what [Scorer.Score] returns for left[i] and
// right[i]. The three must be of one length. If any pair fails, it returns the
// error of each pair, and else nil.
func (b *Batch) ScorePairs(results []kernels.Result, left, right []string) (errs []error) {
	if len(left) != len(results) || len(right) != len(results) {
		panic("text: ScorePairs needs as many results as left and right values")
	}
	score := func(i int) {
		var err error
		if results[i], err = b.scorer.Score(left[i], right[i]); err != nil {
			if errs == nil {
				errs = make([]error, len(results))
			}
			errs[i] = err
		}
	}
	if b.pairs == nil {
		for i := range results {
			score(i)
		}
		return errs
	}
	for first := 0; first < len(results); first += pairsAtOnce {
		b.pairs.Reset()
		for i := first; i < min(first+pairsAtOnce, len(results)); i++ {
			b.pairs.Add(left[i], right[i], b.scorer.texts.short)
		}
		b.pairs.Solve()
		for k := range b.pairs.All {
			if i := first + k; !b.read(&results[i], k) {
				score(i)
			}
		}
	}
	return errs
}

// SolveShort is stage two for the kernels that the lanes can take. For each of them it
// sets the result that [Scorer.Solve] returns. solved says which they are; the others
// are left to the caller, as one may take seconds. The three must be of one length.
func (b *Batch) SolveShort(results []kernels.Result, solved []bool, made [][]byte) {
	clear(solved)
	for first := 0; b.pairs != nil && first < len(made); first += pairsAtOnce {
		b.pairs.Reset()
		some := made[first:min(first+pairsAtOnce, len(made))]
		for _, kernel := range some {
			if left, right, ok := shortKernel(kernel); ok {
				b.pairs.Add(left, right, b.scorer.texts.short)
			} else {
				b.pairs.Add("", "", -1) // declined, to keep the others in their places
			}
		}
		b.pairs.Solve()
		for k := range some {
			solved[first+k] = b.read(&results[first+k], k)
		}
	}
}

// shortHeader is the tag of a short kernel and the length of its left text.
const shortHeader = 3

// shortKernel returns the pair of a kernel that holds it as it came.
func shortKernel(kernel []byte) (left, right string, ok bool) {
	if len(kernel) < shortHeader || kernel[0] != tagShort {
		return "", "", false
	}
	pair, n := symbols.View(kernel[shortHeader:]), int(kernel[1])|int(kernel[2])<<8
	if n > len(pair) {
		return "", "", false
	}
	return pair[:n], pair[n:], true
}

// read sets the result of the k-th pair in the lanes, unless it was declined.
func (b *Batch) read(r *kernels.Result, k int) (solved bool) {
	p, e := &b.pairs.All[k], b.scorer.texts
	if p.Distance == lanes.Declined {
		return false
	}
	*r = kernels.Result{}
	r.LeftSize, r.RightSize, r.KernelSize = int(p.LeftSize), int(p.RightSize), int(p.LeftSize+p.RightSize)
	if distance := int64(p.Distance); p.Distance <= p.Bound {
		r.Within, r.Distance, r.Similarity = true, e.table.Float(distance), similarity(distance, int(p.Scale))
	}
	return true
}

func similarity(distance int64, scale int) float64 {
	return ticks.Of(1, int64(scale)).Similarity(distance)
}

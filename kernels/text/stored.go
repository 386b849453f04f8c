package text

import (
	"errors"
	"fmt"
	"strings"

	"github.com/editbeam/editbeam/internal/varint"
	"github.com/editbeam/editbeam/kernels"
	"github.com/editbeam/editbeam/kernels/internal/align"
	"github.com/editbeam/editbeam/kernels/internal/symbols"
	"github.com/editbeam/editbeam/kernels/internal/ticks"
	"github.com/editbeam/editbeam/kernels/internal/weights"
)

// Reducer makes kernels that do not depend on the costs, to be stored and
// solved many times by [Scorer.SolveStored]. Later releases read them too. It
// is for one goroutine at a time.
type Reducer struct {
	s            *Scorer
	costs        *align.Costs
	edits, ratio int64
	counts       [][2]int
}

// NewReducer makes kernels for the pairs that are at most maxEdits edits apart,
// under any costs whose dearest edit is at most maxRatio times the cheapest. A
// ratio of 0 stands for any; a small one gives smaller kernels. Of the options,
// only Unit, Normalize, IgnoreCase and Clean matter.
func NewReducer(options Options, maxEdits int, maxRatio float64) (*Reducer, error) {
	if err := weights.CheckStored(maxEdits, maxRatio); err != nil {
		return nil, err
	}
	s, err := NewScorer(Options{
		Unit: options.Unit, Normalize: options.Normalize, IgnoreCase: options.IgnoreCase, Clean: options.Clean,
		MaxDistance: new(float64(maxEdits)), Edits: true,
	})
	if err != nil {
		return nil, err
	}
	ratio := weights.WholeRatio(maxEdits, maxRatio)
	return &Reducer{s: s, costs: align.AnyCosts(ratio), edits: int64(maxEdits), ratio: ratio}, nil
}

// Reduce appends the kernel of two texts to dst.
func (r *Reducer) Reduce(dst, left, right []byte) ([]byte, error) {
	e := r.s.texts
	defer e.release(len(left) + len(right))
	if err := e.load(symbols.View(left), symbols.View(right)); err != nil {
		return dst, err
	}
	return r.append(append(dst, tagStoredText), e), nil
}

// ReduceTokens appends the kernel of two lists of ready-made symbols to dst.
func (r *Reducer) ReduceTokens(dst []byte, left, right [][]byte) ([]byte, error) {
	e, err := r.s.engine(true)
	if err != nil {
		return dst, err
	}
	defer e.release(len(left) + len(right))
	if err := e.loadTokens(views(&r.s.views[0], left), views(&r.s.views[1], right)); err != nil {
		return dst, err
	}
	return r.append(append(dst, tagStoredTokens), e), nil
}

func (r *Reducer) append(dst []byte, e *engine) []byte {
	e.aligner.Costs = r.costs
	e.reduce(false)
	dst = varint.Append(dst, e.n, e.m, int(r.edits), int(r.ratio))
	if e.Settled > r.edits {
		return append(dst, 0)
	}
	dst = e.appendPieces(append(dst, 1))

	// The similarity needs the cost of deleting and of inserting everything.
	r.counts = append(r.counts[:0], make([][2]int, len(e.alphabet.Class))...)
	if e.isWide {
		count(r.counts, e.wide.x, e.wide.y)
	} else {
		count(r.counts, e.narrow.x, e.narrow.y)
	}
	vouch := false
	for code, n := range r.counts {
		if name := e.alphabet.Name(uint32(code)); n != [2]int{} {
			dst = varint.Append(append(varint.Append(dst, len(name)), name...), n[0], n[1])
			vouch = vouch || e.split.Miscleaned(name)
		}
	}
	if vouch {
		dst = append(dst, symbols.Vouch...)
	}
	return dst
}

func count[S align.Symbol](counts [][2]int, x, y []S) {
	for side, s := range [2][]S{x, y} {
		for _, code := range s {
			counts[code][side]++
		}
	}
}

// Needs returns the least maxEdits and maxRatio of a [Reducer] whose kernels
// serve this scorer's costs and bound; the ratio is 0 if only kernels for any
// costs do. The error says why no kernel can.
func (s *Scorer) Needs() (maxEdits int, maxRatio float64, err error) {
	return s.texts.needs()
}

func (e *engine) needs() (maxEdits int, maxRatio float64, err error) {
	switch {
	case e.aligner.Costs.Affine():
		return 0, 0, errors.New("stored kernels cannot serve costs with gap_open")
	case e.partial():
		return 0, 0, fmt.Errorf("stored kernels are of whole texts, and cannot serve --align %s", e.options.Align)
	}
	return e.bounds.Needs(e.aligner.Costs.Range())
}

// Serves reports whether kernels made with these limits serve this scorer. If
// not, [Scorer.Needs] says which would.
func (s *Scorer) Serves(maxEdits int, maxRatio float64) bool {
	return s.texts.serves(maxEdits, weights.WholeRatio(maxEdits, maxRatio))
}

func (e *engine) serves(maxEdits int, ratio int64) bool {
	edits, need, err := e.needs()
	return err == nil && edits <= maxEdits && weights.WholeRatio(edits, need) <= ratio
}

// SolveStored is stage two of a kernel from a [Reducer] that had this scorer's
// unit, normal form and case setting. It refuses a kernel that does not serve.
func (s *Scorer) SolveStored(kernel []byte) (kernels.Result, error) {
	if len(kernel) == 0 || kernel[0] != tagStoredText && kernel[0] != tagStoredTokens {
		return kernels.Result{}, errCorrupt
	}
	e, err := s.engine(kernel[0] == tagStoredTokens)
	if err != nil {
		return kernels.Result{}, err
	}
	defer e.release(len(kernel))
	r := varint.NewReader(kernel[1:])
	e.n, e.m, e.bound, e.Kernel = r.Int(maxLength), r.Int(maxLength), e.bounds.Fixed, align.Kernel{Settled: align.Inf}
	maxEdits, ratio := r.Int(weights.MaxStoredEdits), r.Int(weights.MaxStoredEdits+1)
	if r.OK() && !e.serves(maxEdits, int64(ratio)) {
		return kernels.Result{}, fmt.Errorf("%w: the kernel serves %d edits and a cost ratio of %d, too little for these costs and this bound", ErrLimit, maxEdits, ratio)
	}
	if r.Int(1) == 1 {
		e.readPieces(&r)
		if e.miscleaned(r) {
			return kernels.Result{}, fmt.Errorf("the kernel: %w", symbols.ErrMiscleaned)
		}
		e.Settled, e.scale = 0, e.readScale(&r)
		e.bound = e.bounds.Of(e.scale)
	}
	if !r.Done() {
		return kernels.Result{}, errCorrupt
	}
	// A piece's bound counts cheapest edits, and was rounded down if it is all
	// that the kernel serves.
	cheapest, _ := e.aligner.Costs.Range()
	for i := range e.Pieces {
		if p := &e.Pieces[i]; p.Bound >= e.bound/cheapest {
			p.Bound = e.bound
		} else {
			p.Bound *= cheapest
		}
	}
	return e.solve()
}

// miscleaned reports whether the counts that r is about to read show a symbol
// that was cleaned wrongly.
func (e *engine) miscleaned(r varint.Reader) bool {
	if !e.split.Cleans() || strings.HasSuffix(symbols.View(r.Rest()), symbols.Vouch) {
		return false
	}
	for r.Len() > 0 {
		if e.split.Miscleaned(symbols.View(r.Bytes(r.Count()))) {
			return true
		}
		r.Int(maxLength)
		r.Int(maxLength)
	}
	return false
}

// readScale reads how often each symbol occurs on each side.
func (e *engine) readScale(r *varint.Reader) ticks.Sum {
	var scale [2]ticks.Sum
	var sizes [2]int
	for r.Len() > 0 {
		class := e.strings.ClassOf[symbols.View(r.Bytes(r.Count()))]
		for side, cost := range [2]int64{e.strings.Del[class], e.strings.Ins[class]} {
			n := r.Int(maxLength)
			sizes[side] += n
			scale[side].Add(n, cost)
		}
	}
	r.Check(sizes == [2]int{e.n, e.m})
	return ticks.Max(scale[0], scale[1])
}

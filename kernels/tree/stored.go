package tree

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/zeebo/xxh3"

	"github.com/editbeam/editbeam/internal/varint"
	"github.com/editbeam/editbeam/kernels/forest"
	"github.com/editbeam/editbeam/kernels/internal/nodecost"
	"github.com/editbeam/editbeam/kernels/internal/symbols"
	"github.com/editbeam/editbeam/kernels/internal/ted"
	"github.com/editbeam/editbeam/kernels/internal/ticks"
	"github.com/editbeam/editbeam/kernels/internal/weights"
)

// Reducer makes kernels that do not depend on the costs, to be stored and
// solved many times by [Scorer.SolveStored]. Later releases read them too. It
// is for one goroutine at a time.
type Reducer struct {
	s      *Scorer
	edits  int
	counts [][2]int
}

// NewReducer makes kernels for the pairs that are at most maxEdits edits apart,
// under any costs whose dearest edit is at most maxRatio times the cheapest. A
// ratio of 0 stands for any; a small one gives smaller kernels. Of the options,
// only Normalize, IgnoreCase and WorkLimit matter.
func NewReducer(options Options, maxEdits int, maxRatio float64) (*Reducer, error) {
	if err := weights.CheckStored(maxEdits, maxRatio); err != nil {
		return nil, err
	}
	s, err := NewScorer(Options{Normalize: options.Normalize, IgnoreCase: options.IgnoreCase, Edits: true, WorkLimit: options.WorkLimit})
	if err != nil {
		return nil, err
	}
	s.reducer.Ratio = weights.WholeRatio(maxEdits, maxRatio)
	return &Reducer{s: s, edits: maxEdits}, nil
}

// Fold is [Scorer.Fold].
func (r *Reducer) Fold(dst, label []byte) []byte { return r.s.Fold(dst, label) }

// Reduce appends the kernel of two forests to dst.
func (r *Reducer) Reduce(dst []byte, left, right *forest.Forest) ([]byte, error) {
	s := r.s
	p, err := s.load(left, right)
	if err != nil {
		return dst, err
	}
	defer s.release(left.Len() + right.Len())
	k, err := s.reducer.Reduce(p.compared[0], p.compared[1], int64(r.edits))
	if err != nil {
		return dst, errWork
	}
	dst = varint.Append(append(dst, tagStored), left.Len(), right.Len(), r.edits, int(s.reducer.Ratio))
	if k.Settled == ted.Inf {
		return append(dst, 0), nil
	}
	return r.appendCensus(s.writer.appendPieces(append(dst, 1), p, k.Pieces, true), p), nil
}

// readStored reads a stored kernel up to its census, and returns what it serves.
func (k *kernel) readStored(r *varint.Reader, costs *nodecost.Costs) (maxEdits, ratio int) {
	r.Check(r.Int(math.MaxInt8) == tagStored)
	k.sizes = [2]int{r.Int(forest.MaxNodes), r.Int(forest.MaxNodes)}
	maxEdits, ratio = r.Int(weights.MaxStoredEdits), r.Int(weights.MaxStoredEdits+1)
	k.clear()
	if k.settled = ted.Inf; r.Check(ratio > 0) && r.Int(1) == 1 {
		k.settled = 0
		k.readPieces(r, costs, true)
	}
	return maxEdits, ratio
}

// Sizes returns the nodes of each side of the pair that a kernel of this
// reducer was made from, and how many of both it holds. It holds none if the
// pair is beyond the reducer's edits.
func (r *Reducer) Sizes(kernel []byte) (left, right, held int, beyond bool) {
	k := &r.s.kernel
	k.readStored(new(varint.NewReader(kernel)), r.s.costs)
	return k.sizes[0], k.sizes[1], len(k.symbols), k.settled > 0
}

// appendCensus appends how many nodes of each kind, and with each label, each
// side has. The similarity needs the cost of deleting and of inserting them all.
func (r *Reducer) appendCensus(dst []byte, p pair) []byte {
	w := &r.s.writer
	defer w.reset()
	r.counts = r.counts[:0]
	for side, f := range p.compared {
		counts := countKinds(f)
		dst = varint.Append(dst, counts[:]...)
		for v := range f.Len() {
			n := w.number(labelOf(f, v))
			if n == len(r.counts) {
				r.counts = append(r.counts, [2]int{})
			}
			r.counts[n][side]++
		}
	}
	for n, l := range w.labels {
		dst = varint.Append(appendCensusKey(append(dst, byte(l.kind)), l.text), r.counts[n][0], r.counts[n][1])
	}
	if slices.ContainsFunc(w.labels, r.s.miscleaned) {
		dst = append(append(dst, 0), symbols.Vouch...)
	}
	return dst
}

func (s *Scorer) miscleaned(l label) bool { return s.clean.Miscleaned(l.text) }

// maxSpelled is the longest label that the census spells out. For a longer one
// it has a hash, or it would be as large as the documents.
const maxSpelled = 12

// appendCensusKey appends a length and a label, or maxSpelled+1 and 8 bytes of hash.
func appendCensusKey(dst []byte, text string) []byte {
	if len(text) <= maxSpelled {
		return append(append(dst, byte(len(text))), text...)
	}
	return binary.LittleEndian.AppendUint64(append(dst, maxSpelled+1), xxh3.HashString(text))
}

// readCensus returns the pair's scale. It reads the labels only if their costs matter.
func (s *Scorer) readCensus(r *varint.Reader) ticks.Sum {
	var counts [2][kinds]int
	for side := range counts {
		for kind := range kinds {
			counts[side][kind] = r.Int(s.kernel.sizes[side])
		}
	}
	if s.censusKeys == nil {
		s.censusKeys = map[string]string{}
		for _, text := range s.costs.GapLabels() {
			s.censusKeys[string(appendCensusKey(nil, text))] = text
		}
	}
	var scale [2]ticks.Sum
	prices := [2]func(nodecost.Tariff) int64{s.costs.Delete, s.costs.Insert}
	for len(s.censusKeys) > 0 && r.Len() > 0 {
		kind, key := r.Int(kinds-1), r.Rest()
		length := r.Int(maxSpelled + 1)
		if length > maxSpelled {
			length = 8
		}
		r.Bytes(length)
		text, priced := s.censusKeys[string(key[:len(key)-r.Len()])]
		for side, price := range prices {
			if n := r.Int(counts[side][kind]); priced {
				counts[side][kind] -= n
				scale[side].Add(n, price(s.costs.Tariff(forest.Kind(kind), []byte(text))))
			}
		}
	}
	for side, price := range prices {
		for kind, n := range counts[side] {
			scale[side].Add(n, price(nodecost.Tariff(kind)))
		}
	}
	return ticks.Max(scale[0], scale[1])
}

// Needs returns the least maxEdits and maxRatio of a [Reducer] whose kernels
// serve this scorer's costs and bound; the ratio is 0 if only kernels for any
// costs do. The error says why no kernel can.
func (s *Scorer) Needs() (maxEdits int, maxRatio float64, err error) {
	if s.options.TopDown {
		return 0, 0, errors.New("stored kernels cannot serve the top-down distance")
	}
	if s.options.Keyed {
		return 0, 0, errors.New("stored kernels cannot serve the keyed distance")
	}
	if class := s.costs.GradedClass; class != "" {
		return 0, 0, fmt.Errorf("stored kernels cannot serve %s.graded, under which an edit can cost almost nothing", class)
	}
	return s.bounds.Needs(s.costs.MinEdit, s.costs.MaxEdit)
}

// Serves reports whether kernels made with these limits serve this scorer. If
// not, [Scorer.Needs] says which would.
func (s *Scorer) Serves(maxEdits int, maxRatio float64) bool {
	edits, ratio, err := s.Needs()
	return err == nil && edits <= maxEdits && weights.WholeRatio(edits, ratio) <= weights.WholeRatio(maxEdits, maxRatio)
}

// SolveStored is stage two of a kernel from a [Reducer] that had this scorer's
// normal form and case setting. It refuses a kernel that does not serve.
func (s *Scorer) SolveStored(kernel []byte) (Result, error) {
	r, k := varint.NewReader(kernel), &s.kernel
	maxEdits, ratio := k.readStored(&r, s.costs)
	if r.OK() && !s.Serves(maxEdits, float64(ratio)) {
		return Result{}, fmt.Errorf("%w: the kernel serves %d edits and a cost ratio of %d, too little for these costs and this bound", ErrLimit, maxEdits, ratio)
	}
	if k.bound = s.bounds.Fixed; k.settled == 0 {
		k.scale = s.readCensus(&r)
		k.bound = s.bounds.Of(k.scale)
	}
	if !r.OK() {
		return Result{}, errCorrupt
	}
	if slices.ContainsFunc(k.labels, s.miscleaned) && !bytes.HasSuffix(kernel, []byte(symbols.Vouch)) {
		return Result{}, fmt.Errorf("the kernel: %w", symbols.ErrMiscleaned)
	}
	for i := range k.pieces {
		k.pieces[i].bound = k.bound // the stored one counts edits
	}
	return s.solve()
}

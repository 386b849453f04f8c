package tree

import (
	"errors"
	"fmt"
	"math"

	"github.com/editbeam/editbeam/internal/varint"
	"github.com/editbeam/editbeam/kernels/forest"
	"github.com/editbeam/editbeam/kernels/internal/check"
	"github.com/editbeam/editbeam/kernels/internal/graded"
	"github.com/editbeam/editbeam/kernels/internal/keyed"
	"github.com/editbeam/editbeam/kernels/internal/nodecost"
	"github.com/editbeam/editbeam/kernels/internal/symbols"
	"github.com/editbeam/editbeam/kernels/internal/ted"
	"github.com/editbeam/editbeam/kernels/internal/ticks"
	"github.com/editbeam/editbeam/kernels/internal/weights"
	"github.com/editbeam/editbeam/kernels/internal/work"
)

// hugePair is the number of nodes past which a pair's working memory is not kept.
// One rare large pair would otherwise hold hundreds of MB for the scorer's life.
const hugePair = 1 << 22

// Scorer compares many pairs under the same options, reusing its memory. It is
// for one goroutine at a time.
type Scorer struct {
	options Options
	clean   symbols.Splitter
	costs   *nodecost.Costs
	bounds  weights.Bounds
	// censusKeys holds the labels whose insertion or deletion has a rule, by
	// their form in a stored kernel. It is made when first needed.
	censusKeys map[string]string
	memory
}

// memory is what a scorer reuses from one pair to the next.
type memory struct {
	reducer ted.Reducer
	solver  ted.Solver
	graded  nodecost.Graded
	keyed   keyed.Solver
	writer  writer
	kernel  kernel
	encoded []byte
	folded  [2]forest.Forest
	cleaned []byte
}

// Distance compares two forests. For many pairs, a [Scorer] is faster.
func Distance(left, right *forest.Forest, options Options) (Result, error) {
	s, err := NewScorer(options)
	if err != nil {
		return Result{}, err
	}
	return s.Score(left, right)
}

// NewScorer checks the options. The cost table must not change afterwards.
func NewScorer(options Options) (*Scorer, error) {
	switch {
	case options.Keyed && options.TopDown:
		return nil, errors.New("a distance cannot be both keyed and top-down")
	case options.Patch && !options.Keyed:
		return nil, errors.New("only the keyed distance gives a patch")
	}
	s := &Scorer{options: options}
	var err error
	if s.clean, err = symbols.NewSplitter("", string(options.Normalize), options.IgnoreCase); err != nil {
		return nil, err
	}
	if s.costs, err = nodecost.NewGraded(options.Costs, func(label string) string { return s.clean.Clean(new([]byte), label) }); err != nil {
		return nil, err
	}
	if s.bounds, err = s.costs.Ticks.Bounds(options.MaxDistance, options.MinSimilarity); err != nil {
		return nil, err
	}
	if err := work.Check(options.WorkLimit); err != nil {
		return nil, err
	}
	s.resetMemory()
	return s, nil
}

// resetMemory gives the scorer empty working memory.
func (s *Scorer) resetMemory() {
	o := &s.options
	s.memory = memory{
		reducer: ted.Reducer{Costs: s.costs, Script: o.Edits, Ratio: s.reducer.Ratio, WorkLimit: o.WorkLimit},
		solver:  ted.Solver{Costs: s.costs, WorkLimit: o.WorkLimit},
	}
	s.keyed = keyed.Solver{Prices: &s.graded, WorkLimit: o.WorkLimit}
	s.graded.Costs, s.graded.Labels.WorkLimit = s.costs, o.WorkLimit
	if s.costs.GradedClass != "" {
		s.solver.Prices = &s.graded
	}
}

// Notes returns what a person should be told once about these options.
func (s *Scorer) Notes() []string {
	switch {
	case s.costs.GradedClass != "" || s.options.Keyed:
		return nil // trees are not shrunk, but the bound on gaps keeps similar ones quick
	case s.costs.MinEdit == 0:
		return []string{"some edits cost 0, so trees are not shrunk: distances are exact, but large pairs are slower"}
	case !s.costs.Triangular():
		return []string{"these costs break the triangle inequality: distances are exact, but each node is edited once, even where two edits in a row would be cheaper"}
	}
	return nil
}

// Fold appends to dst the form in which the scorer compares a label. With
// Normalize or IgnoreCase, parse with it as the key by which members are sorted.
func (s *Scorer) Fold(dst, label []byte) []byte {
	s.cleaned = s.cleaned[:0]
	return append(dst, s.clean.Clean(&s.cleaned, symbols.View(label))...)
}

// Score compares two forests.
func (s *Scorer) Score(left, right *forest.Forest) (Result, error) {
	if s.options.Keyed {
		return s.scoreKeyed(left, right)
	}
	kernel, err := s.Kernelize(s.encoded[:0], left, right)
	if err != nil {
		return Result{}, err
	}
	s.encoded = kernel
	return s.Solve(kernel)
}

// Kernelize is stage one alone: it appends the pair's kernel to dst. A kernel
// is for [Scorer.Solve] under the same options, in the same release; to keep
// one, use a [Reducer].
func (s *Scorer) Kernelize(dst []byte, left, right *forest.Forest) ([]byte, error) {
	if s.options.Keyed {
		result, err := s.scoreKeyed(left, right)
		if err != nil {
			return dst, err
		}
		return appendResult(dst, &result), nil
	}
	p, err := s.load(left, right)
	if err != nil {
		return dst, err
	}
	defer s.release(left.Len() + right.Len())
	scale := ticks.Max(s.total(p.compared[0], s.costs.Delete), s.total(p.compared[1], s.costs.Insert))
	bound := s.bounds.Of(scale)
	var k ted.Kernel
	if s.options.NoKernel || s.options.TopDown {
		k = s.reducer.Whole(p.compared[0], p.compared[1], bound)
	} else if k, err = s.reducer.Reduce(p.compared[0], p.compared[1], bound); err != nil {
		return dst, errWork
	}
	dst = varint.Append(append(dst, tagPassing), left.Len(), right.Len(), int(bound), int(k.Settled))
	return s.writer.appendPieces(scale.Append(dst), p, k.Pieces, s.options.Edits), nil
}

// Solve is stage two alone.
func (s *Scorer) Solve(kernel []byte) (Result, error) {
	if s.options.Keyed {
		return readResult(kernel)
	}
	r, k := varint.NewReader(kernel), &s.kernel
	r.Check(r.Int(math.MaxInt8) == tagPassing)
	k.sizes = [2]int{r.Int(forest.MaxNodes), r.Int(forest.MaxNodes)}
	k.bound, k.settled = int64(r.Int(int(s.bounds.Limit))), int64(r.Int(ted.Inf))
	if scale := r.Bytes(ticks.Size); r.OK() {
		k.scale = ticks.Read(scale)
	}
	if k.readPieces(&r, s.costs, s.options.Edits); !r.Done() {
		return Result{}, errCorrupt
	}
	return s.solve()
}

var errWork = fmt.Errorf("%w: the two trees are too large and too different to compare; set a lower bound on the distance, or raise --work-limit", ErrLimit)

// solve is stage two of s.kernel.
func (s *Scorer) solve() (result Result, err error) {
	defer s.release(len(s.kernel.symbols))
	if s.solver.Prices == nil {
		return s.solvePieces()
	}
	s.graded.Reset()
	for symbol, l := range s.kernel.labels {
		s.graded.Add(l.kind, s.kernel.tariffs[symbol], l.text)
	}
	err = s.graded.Labels.Run(func() error {
		result, err = s.solvePieces()
		return err
	})
	if errors.Is(err, graded.ErrWork) {
		err = errWork
	}
	return result, err
}

// solvePieces adds up the pieces of s.kernel.
func (s *Scorer) solvePieces() (result Result, err error) {
	k := &s.kernel
	result.LeftSize, result.RightSize, result.KernelSize = k.sizes[0], k.sizes[1], len(k.symbols)
	var script *[]ted.Edit
	if s.options.Edits {
		script = new([]ted.Edit)
	}
	var changes []change
	total := k.settled
	solve := s.solver.Solve
	if s.solver.Begin(); s.options.TopDown {
		solve = s.solveTopDown
	}
	for i := 0; i < len(k.pieces) && total <= k.bound; i++ {
		p := k.pieces[i]
		distance, err := solve(k.coded(p.sides[0]), k.coded(p.sides[1]), k.tariffs, min(p.bound, k.bound-total), script)
		if err != nil {
			return Result{}, errWork
		}
		// A piece's bound is less than the pair's only if a guide costs that much.
		if distance > p.bound && p.bound < k.bound-total {
			return Result{}, check.Failed("a piece is beyond %v, the cost of a mapping that is known", s.costs.Ticks.Float(p.bound))
		}
		if total += distance; script != nil {
			changes, *script = k.appendChanges(changes, p, *script), (*script)[:0]
		}
	}
	if total > k.bound {
		if err := s.checkBeyond(k.bound, k.sizes[0]+k.sizes[1]); err != nil {
			return Result{}, err
		}
		return result, nil
	}
	if err := s.checkRange(total); err != nil {
		return Result{}, err
	}
	result.Within, result.Distance, result.Similarity = true, s.costs.Ticks.Float(total), k.scale.Similarity(total)
	if script != nil {
		err = s.describe(&result, changes, total)
	}
	return result, err
}

// checkBeyond refuses a pair of so many nodes that is beyond its bound, if that
// bound is only the limit on distances, and the pair may have a distance above it.
func (s *Scorer) checkBeyond(bound int64, nodes int) error {
	if bound == s.bounds.Limit && float64(nodes)*float64(s.costs.MaxFinite) > float64(bound) {
		return fmt.Errorf("%w: the distance is more than %.0f, the most that is counted exactly; scale the costs down", ErrLimit, s.costs.Ticks.Float(bound))
	}
	return nil
}

// checkRange checks that the distance of s.kernel pays for the difference in
// size, and is no more than deleting one side and inserting the other, where that
// is a way: the top-down distance keeps the roots.
func (s *Scorer) checkRange(distance int64) error {
	k := &s.kernel
	least := ticks.Of(max(0, k.sizes[0]-k.sizes[1]), s.costs.MinDelete)
	least.Add(max(0, k.sizes[1]-k.sizes[0]), s.costs.MinInsert)
	if distance < least.Capped(ted.Inf) || !s.options.TopDown && distance > 2*k.scale.Capped(ted.Inf) {
		return check.Failed("trees of %d and %d nodes cannot be %v apart", k.sizes[0], k.sizes[1], s.costs.Ticks.Float(distance))
	}
	return nil
}

// pair is two forests as they were written, and as they are compared.
type pair struct{ written, compared [2]*forest.Forest }

func (s *Scorer) load(left, right *forest.Forest) (pair, error) {
	p := pair{[2]*forest.Forest{left, right}, [2]*forest.Forest{left, right}}
	for side, f := range p.written {
		if f.Err() == nil && s.clean.Cleans() {
			p.compared[side] = s.fold(&s.folded[side], f)
		}
		if err := p.compared[side].Err(); err != nil {
			return p, fmt.Errorf("%s: %w", [2]string{"left", "right"}[side], err)
		}
	}
	return p, nil
}

// fold makes out a copy of f with folded labels.
func (s *Scorer) fold(out, f *forest.Forest) *forest.Forest {
	out.Reset()
	var ends []int
	var label []byte
	for v := range f.Len() {
		label = s.Fold(label[:0], f.Label(v))
		out.Open(f.Kind(v), label)
		for ends = append(ends, v+f.Size(v)); len(ends) > 0 && ends[len(ends)-1] == v+1; ends = ends[:len(ends)-1] {
			out.Close()
		}
	}
	return out
}

// total returns the sum of a price over the nodes of f.
func (s *Scorer) total(f *forest.Forest, price func(nodecost.Tariff) int64) (sum ticks.Sum) {
	if !s.costs.ByLabel() {
		for kind, n := range countKinds(f) {
			sum.Add(n, price(nodecost.Tariff(kind)))
		}
		return sum
	}
	for v := range f.Len() {
		sum.Add(1, price(s.costs.Tariff(f.Kind(v), f.Label(v))))
	}
	return sum
}

// kinds is the number of kinds of node.
const kinds = int(forest.Text) + 1

func countKinds(f *forest.Forest) (counts [kinds]int) {
	for v := range f.Len() {
		counts[f.Kind(v)]++
	}
	return counts
}

func (s *Scorer) release(nodes int) {
	if nodes > hugePair {
		s.resetMemory()
	}
}

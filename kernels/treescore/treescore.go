// Package treescore computes the published scores of table recognition and of
// extraction into JSON: TEDS (Zhong and others, 2019) and the accuracy of Donut
// (Kim and others, 2022). Each is a tree edit distance under fixed costs that
// depend on the labels, scaled so that 1 is a perfect score. docs/trees.md has
// the definitions.
package treescore

import (
	"errors"
	"fmt"
	"unicode/utf8"

	"github.com/editbeam/editbeam/internal/cause"
	"github.com/editbeam/editbeam/kernels/internal/graded"
	"github.com/editbeam/editbeam/kernels/internal/nodecost"
	"github.com/editbeam/editbeam/kernels/internal/ted"
	"github.com/editbeam/editbeam/kernels/internal/work"
	"github.com/editbeam/editbeam/kernels/tree"
)

// Metric names a score.
type Metric string

// The metrics.
const (
	TEDS          Metric = "teds"           // of the first HTML table of each side
	TEDSStructure Metric = "teds-structure" // the same, with every cell taken as empty
	NTED          Metric = "nted"           // of two JSON documents
)

const (
	// maxNodes is the most nodes of one side. It keeps sums of costs far from
	// overflow, and the trees to about 200 MB.
	maxNodes = 1_000_000

	// maxDepth is the deepest nesting. Finding the element that an end tag closes
	// takes up to that many steps.
	maxDepth = 1000
)

// ErrReference is wrapped by the error for a reference that cannot be read.
var ErrReference = errors.New("bad reference")

var (
	errNodes   = fmt.Errorf("%w: a document can have at most %d nodes", tree.ErrLimit, maxNodes)
	errDepth   = fmt.Errorf("%w: a document can be nested at most %d deep", tree.ErrLimit, maxDepth)
	errWork    = fmt.Errorf("%w: the two documents are too large and too different to compare; raise --work-limit", tree.ErrLimit)
	errNotUTF8 = cause.Errorf("the text is not UTF-8")
)

// Result is the score of one hypothesis.
type Result struct {
	// Value is at most 1. Only TEDS can be negative, for tables of unlike shapes.
	Value float64

	// Distance is the tree edit distance, and the sizes count what the metric
	// counts: the elements below a table, or the nodes below the root.
	Distance                      float64
	ReferenceSize, HypothesisSize int

	// Unparsed says why the hypothesis could not be read, if so: it has no table,
	// is not JSON, or is past a limit of size or depth. Value is then 0.
	Unparsed error

	// NoTable says that the reference has no table, which TEDS scores as 0 too.
	NoTable bool
}

// Scorer scores many pairs under one metric, reusing its memory. It is for one
// goroutine at a time.
type Scorer struct {
	metric Metric
	solver ted.Solver
	labels graded.Labels
	sides  [2]builder
	tables tables
	fields fields
}

// New returns a scorer. workLimit is as in [tree.Options].
func New(metric Metric, workLimit float64) (*Scorer, error) {
	if metric != TEDS && metric != TEDSStructure && metric != NTED {
		return nil, fmt.Errorf("unknown metric %q; the metrics of trees are %s, %s and %s", metric, TEDS, TEDSStructure, NTED)
	}
	s := &Scorer{metric: metric}
	s.solver.Costs, s.solver.WorkLimit, s.labels.WorkLimit = new(nodecost.Costs), workLimit, workLimit
	s.tables.labels, s.tables.structureOnly, s.fields.labels = &s.labels, metric == TEDSStructure, &s.labels
	if err := work.Check(workLimit); err != nil {
		return nil, err
	}
	return s, nil
}

// Score scores a hypothesis. Its error wraps [ErrReference] or [tree.ErrLimit].
// A hypothesis that cannot be read is no error: see [Result.Unparsed].
func (s *Scorer) Score(reference, hypothesis string) (Result, error) {
	var m measure = &s.tables
	if s.metric == NTED {
		m = &s.fields
	}
	m.reset()
	s.labels.Reset()
	read := func(b *builder, doc string) (int, error) {
		if b.reset(); !utf8.ValidString(doc) {
			return 0, errNotUTF8
		}
		return m.read(b, doc)
	}
	var r Result
	var err error
	r.ReferenceSize, err = read(&s.sides[0], reference)
	if r.NoTable = errors.Is(err, errNoTable); err != nil && !r.NoTable {
		return Result{}, fmt.Errorf("%w: %w", ErrReference, err)
	}
	if r.HypothesisSize, r.Unparsed = read(&s.sides[1], hypothesis); r.Unparsed != nil || r.NoTable {
		return r, nil
	}
	distance, err := s.distance(m)
	if err != nil {
		return Result{}, errWork
	}
	m.finish(&r, distance, s.sides[0].Symbols)
	return r, nil
}

// measure is what differs between the metrics.
type measure interface {
	nodecost.Prices // under which inserting a node costs as much as deleting it
	// reset starts the next pair.
	reset()
	// read builds the tree of a document, and returns its size as the metric counts it.
	read(b *builder, doc string) (size int, err error)
	// finish fills in the distance and the value.
	finish(r *Result, distance int64, reference []int32)
}

func (s *Scorer) distance(prices nodecost.Prices) (distance int64, err error) {
	least, most := int64(ted.Inf), int64(0)
	for side := range s.sides {
		for _, symbol := range s.sides[side].Symbols {
			least, most = min(least, prices.Delete(symbol)), max(most, prices.Delete(symbol))
		}
	}
	// The solver needs only the range of the gaps. Its own bound, the dearest gap
	// for each node, then holds the distance.
	c := s.solver.Costs
	c.MinDelete, c.MinInsert, c.MaxFinite = least, least, most
	s.solver.Prices = prices
	s.solver.Begin()
	err = s.labels.Run(func() error {
		distance, err = s.solver.Solve(s.sides[0].Coded, s.sides[1].Coded, nil, ted.Inf/16, nil)
		return err
	})
	return distance, err
}

// builder makes a tree in preorder.
type builder struct{ ted.Coded }

func (b *builder) reset() { b.Symbols, b.Sizes = b.Symbols[:0], b.Sizes[:0] }

// open adds a node, which is a leaf unless it is given to close.
func (b *builder) open(symbol int32) (node int) {
	b.Symbols, b.Sizes = append(b.Symbols, symbol), append(b.Sizes, 1)
	return len(b.Sizes) - 1
}

// close makes all nodes since node its descendants.
func (b *builder) close(node int) { b.Sizes[node] = int32(len(b.Sizes) - node) }

// emptied returns an empty map. Clearing one takes as long as it was ever large.
func emptied[K comparable](m map[K]int32) map[K]int32 {
	if m == nil || len(m) > 1024 {
		return map[K]int32{}
	}
	clear(m)
	return m
}

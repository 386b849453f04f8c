package sketch

import (
	"errors"
	"fmt"

	"github.com/editbeam/editbeam/kernels"
	"github.com/editbeam/editbeam/kernels/costs"
	"github.com/editbeam/editbeam/kernels/internal/symbols"
	"github.com/editbeam/editbeam/kernels/internal/work"
	"github.com/editbeam/editbeam/kernels/text"
)

// Query says what to find out from two sketches. The zero value asks for the
// Levenshtein distance, up to the sketches' MaxEdits.
type Query struct {
	// Costs is nil if every edit costs 1. No edit may be free, or span several
	// symbols.
	Costs *costs.Table

	// MaxDistance and MinSimilarity are inclusive bounds. If both are nil, a
	// pair is within the bound when at most MaxEdits edits, whatever they cost,
	// turn left into right. Under a bound that allows more edits than that,
	// pairs that need them may be undecided.
	MaxDistance, MinSimilarity *float64

	// Edits asks for a cheapest edit script.
	Edits bool

	// WorkLimit multiplies the work that one pair may take before it is left
	// undecided, which is otherwise a few seconds. For texts so short that their
	// sketches hold them whole it is as in [text.Options]. 0 stands for 1.
	WorkLimit float64 `json:",omitzero"`
}

func (q Query) bounded() bool { return q.MaxDistance != nil || q.MinSimilarity != nil }

// ErrUndecided is wrapped by the error for two good sketches that prove neither
// a distance nor that it is beyond the bound. The result then holds the sizes.
var ErrUndecided = errors.New("undecided")

func undecided(why string) error { return fmt.Errorf("%w: %s", ErrUndecided, why) }

// Comparer compares many pairs of sketches under one query. It is for one
// goroutine at a time.
type Comparer struct {
	query Query
	judge *judge // for the settings of the last pair
}

// Compare compares the texts of two sketches. For many pairs, a [Comparer] is faster.
func Compare(left, right []byte, query Query) (kernels.Result, error) {
	return NewComparer(query).Compare(left, right)
}

// NewComparer returns a comparer. The cost table must not change afterwards.
func NewComparer(query Query) *Comparer { return &Comparer{query: query} }

// Compare returns what [text.Distance] would for the two texts, or an error
// that wraps [ErrUndecided]. The similarity is NaN if it depends on the count
// of a rare symbol, which a sketch does not keep.
func (c *Comparer) Compare(left, right []byte) (kernels.Result, error) {
	x, err := parse(left)
	if err != nil {
		return kernels.Result{}, fmt.Errorf("left: %w", err)
	}
	y, err := parse(right)
	if err != nil {
		return kernels.Result{}, fmt.Errorf("right: %w", err)
	}
	if err := match(x.settings, y.settings); err != nil {
		return kernels.Result{}, err
	}
	if c.judge == nil || c.judge.settings != x.settings {
		if c.judge, err = newJudge(x.shape, c.query); err != nil {
			return kernels.Result{}, err
		}
	}
	if x.digest == nil && y.digest == nil {
		return c.judge.compareWhole(x.whole, y.whole)
	}
	for _, s := range []*stored{x, y} {
		if err := s.checkCleaning(); err != nil {
			return kernels.Result{}, err
		}
		if err := s.makeDigest(); err != nil {
			return kernels.Result{}, err
		}
	}
	return c.judge.compareDigests(x.digest, y.digest)
}

// makeDigest gives a whole text the digest that it would have had.
func (s *stored) makeDigest() (err error) {
	switch {
	case s.digest != nil:
	case s.tokens:
		tokens, _ := splitTokens(s.whole)
		s.digest = digestTokens(s.shape, tokens, true)
	default:
		text := stream{split: s.split, digester: newDigester(s.shape, true)}
		if err = text.write(s.whole); err == nil {
			s.digest, err = text.finish()
		}
	}
	return err
}

// judge answers one query for sketches of one shape.
type judge struct {
	*shape
	query  Query
	prices *prices

	// For whole texts. counter is nil unless the bound is a number of edits
	// that scorer does not count.
	scorer, counter *text.Scorer

	taken paths
}

// paths counts how pairs were decided, for tests.
type paths struct {
	whole, lengths, profile, hopeful int // all but the first prove beyond
	windows, least, floor, skips     int
}

func newJudge(sh *shape, q Query) (j *judge, err error) {
	if err := work.Check(q.WorkLimit); err != nil {
		return nil, err
	}
	j = &judge{shape: sh, query: q}
	if j.prices, err = newPrices(sh, q); err != nil {
		return nil, err
	}
	counting := text.Options{Unit: sh.Unit, Normalize: sh.Normalize, IgnoreCase: sh.IgnoreCase, MaxDistance: new(float64(sh.MaxEdits)), WorkLimit: q.WorkLimit}
	scoring := counting
	scoring.Edits = q.Edits
	if q.bounded() || q.Costs != nil {
		scoring.Costs, scoring.MaxDistance, scoring.MinSimilarity = q.Costs, q.MaxDistance, q.MinSimilarity
	}
	if !q.bounded() && q.Costs != nil {
		if j.counter, err = text.NewScorer(counting); err != nil {
			return nil, err
		}
	}
	if j.scorer, err = text.NewScorer(scoring); err != nil {
		return nil, err
	}
	return j, nil
}

func (j *judge) compareWhole(left, right []byte) (kernels.Result, error) {
	j.taken.whole++
	score := func(s *text.Scorer) (kernels.Result, error) {
		if !j.tokens {
			return s.Score(symbols.View(left), symbols.View(right))
		}
		x, _ := splitTokens(left)
		y, _ := splitTokens(right)
		return s.ScoreTokens(x, y)
	}
	if j.counter != nil {
		if r, err := score(j.counter); err != nil || !r.Within {
			return r, err
		}
	}
	return score(j.scorer)
}

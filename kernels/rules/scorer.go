package rules

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/editbeam/editbeam/kernels"
	"github.com/editbeam/editbeam/kernels/text"
)

// Scorer compares many pairs under the same options. It keeps the automata of
// the values that it has seen lately, so a value that comes again is cheaper.
// It is for one goroutine at a time.
type Scorer struct {
	options Options
	// tried holds the ways to compare a pair, in order. The first that finds it
	// within the bound gives the result.
	tried []pairScorer
	notes []string
}

// pairScorer is a [text.Scorer] or a cascader. Both add costs.
type pairScorer interface {
	Score(left, right string) (kernels.Result, error)
	ScoreTokens(left, right []string) (kernels.Result, error)
	Notes() []string
}

// Distance compares two texts. For many pairs, a [Scorer] is faster.
func Distance(left, right string, options Options) (kernels.Result, error) {
	s, err := NewScorer(options)
	if err != nil {
		return kernels.Result{}, err
	}
	return s.Score(left, right)
}

// NewScorer checks the options, and that the mode can compute every rule. The
// cost table must not change afterwards.
//
// Rules are checked as the unit splits them. To give a cascade only lists, with
// a rule such as "C4" to "D4", set the unit to [text.Word], which splits no rule.
func NewScorer(options Options) (*Scorer, error) {
	options.Mode, options.Semiring = cmp.Or(options.Mode, Cascade), cmp.Or(options.Semiring, Tropical)
	if options.Mode != Cascade && options.Mode != Once {
		return nil, fmt.Errorf("unknown mode %q; the modes are cascade and once", options.Mode)
	}
	// Faults are reported in the numbers that the user wrote.
	if _, err := text.NewScorer(options.Text); err != nil {
		return nil, err
	}
	additive, err := options.additive()
	if err != nil {
		return nil, err
	}
	s := &Scorer{options: options}
	// An alignment is a cascade too, and far quicker to find.
	if options.Mode == Once || options.Semiring == Boolean {
		once, err := text.NewScorer(additive)
		if err != nil {
			return nil, err
		}
		s.tried = append(s.tried, once)
	}
	if options.Mode == Cascade {
		c, err := newCascader(additive)
		if err != nil {
			return nil, err
		}
		s.tried = append(s.tried, c)
	}
	s.notes = options.notes(s.tried[len(s.tried)-1].Notes())
	return s, nil
}

// Notes returns what a person should be told once about these options.
func (s *Scorer) Notes() []string { return s.notes }

// Score compares two texts. A pair past a limit gives an error that wraps
// [text.ErrLimit].
func (s *Scorer) Score(left, right string) (kernels.Result, error) {
	return s.score(func(p pairScorer) (kernels.Result, error) { return p.Score(left, right) })
}

// ScoreTokens compares two lists of ready-made symbols, whatever the unit.
func (s *Scorer) ScoreTokens(left, right []string) (kernels.Result, error) {
	return s.score(func(p pairScorer) (kernels.Result, error) { return p.ScoreTokens(left, right) })
}

func (s *Scorer) score(compare func(pairScorer) (kernels.Result, error)) (r kernels.Result, err error) {
	for _, p := range s.tried {
		if r, err = compare(p); r.Within || err != nil && !errors.Is(err, text.ErrLimit) {
			break
		}
	}
	if err != nil || !r.Within {
		return r, err
	}
	return s.options.restore(r)
}

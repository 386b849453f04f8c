package rules

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"

	"github.com/editbeam/editbeam/kernels"
	"github.com/editbeam/editbeam/kernels/costs"
	"github.com/editbeam/editbeam/kernels/internal/micro"
	"github.com/editbeam/editbeam/kernels/text"
)

const (
	// logScale turns a natural logarithm into a cost. Costs have six places, so
	// a probability keeps twelve digits while sequences are compared.
	logScale = 1e6
	// logSlack widens a bound by more than a million such roundings.
	logSlack = 1
	// minProbability is near the least float64 that has all its digits.
	minProbability = 1e-300
)

// additive returns options under which the least sum of costs picks the best
// sequence of the semiring.
func (o *Options) additive() (text.Options, error) {
	t := o.Text
	var err error
	switch o.Semiring {
	case Tropical:
	case Boolean:
		// Free edits would say the same, but a bound could not prune them.
		t.MaxDistance, t.MinSimilarity = nil, nil
		t.Costs, err = convert(t.Costs, func(c float64) (float64, error) {
			if math.IsInf(c, 1) {
				return c, nil
			}
			return 1, nil
		})
	case Viterbi:
		if t.Costs == nil {
			return t, errors.New("the viterbi semiring needs a cost table of probabilities")
		}
		if t.MaxDistance != nil {
			return t, errors.New("the viterbi semiring takes no maximum distance; give the least probability of interest as the minimum similarity")
		}
		if least := t.MinSimilarity; least != nil && *least > 0 {
			t.MaxDistance = new(-math.Log(*least)*logScale + logSlack)
		}
		t.MinSimilarity, t.Edits = nil, true
		t.Costs, err = convert(t.Costs, logCost)
	default:
		err = fmt.Errorf("unknown semiring %q; the semirings are tropical, viterbi and boolean", o.Semiring)
	}
	return t, err
}

func logCost(p float64) (float64, error) {
	if math.IsInf(p, 1) {
		return p, nil
	}
	if p = micro.Float(micro.Round(p)); p > 1 {
		return 0, fmt.Errorf("under the viterbi semiring a cost is a probability from 0 to 1, and this is %v", p)
	}
	return math.Abs(math.Log(p)) * logScale, nil
}

// convert returns a table for text with f applied to each cost.
func convert(t *costs.Table, f func(float64) (float64, error)) (*costs.Table, error) {
	if t == nil {
		t = costs.Unit()
	}
	if t.GapOpen != 0 {
		return nil, errors.New("gap_open is a cost, and does not apply to probabilities or reachability")
	}
	var first error
	apply := func(what any, cost float64) float64 {
		cost, err := f(cost)
		if err != nil && first == nil {
			first = fmt.Errorf("%v: %w", what, err)
		}
		return cost
	}
	out := &costs.Table{
		Insert: apply("insert", t.Insert), Delete: apply("delete", t.Delete), Substitute: apply("substitute", t.Substitute),
		Symmetric: t.Symmetric,
	}
	if t.Transpose != nil {
		out.Transpose = new(apply("transpose", *t.Transpose))
	}
	for _, r := range t.Rules {
		if !slices.Equal(r.From, r.To) {
			r.Cost = apply(r, r.Cost)
			out.Rules = append(out.Rules, r)
		}
	}
	return out, first
}

// restore turns a result that is within the additive bound into the semiring's.
func (o *Options) restore(r kernels.Result) (kernels.Result, error) {
	switch o.Semiring {
	case Boolean:
		r.Distance, r.Similarity = 0, 1
		for i := range r.Edits {
			r.Edits[i].Cost = 0
		}
	case Viterbi:
		p := multiply(r.Edits)
		if !o.Text.Edits {
			r.Edits = nil
		}
		if least := o.Text.MinSimilarity; least != nil && p < *least {
			return kernels.Result{LeftSize: r.LeftSize, RightSize: r.RightSize, KernelSize: r.KernelSize}, nil
		}
		if p < minProbability {
			return kernels.Result{}, fmt.Errorf("%w: the probability is below %v; set a minimum similarity, or use costs of -log p", text.ErrLimit, minProbability)
		}
		r.Distance, r.Similarity = p, p
	}
	return r, nil
}

// multiply gives each edit its probability back, and returns their product,
// rounded once: 0.1 times 0.1 is 0.01.
func multiply(edits []kernels.Edit) float64 {
	var factor big.Float
	product, one := big.NewFloat(1).SetPrec(192), big.NewFloat(micro.One)
	for i := range edits {
		millionths := int64(math.Round(math.Exp(-edits[i].Cost/logScale) * micro.One))
		edits[i].Cost = micro.Float(millionths)
		product.Quo(product.Mul(product, factor.SetInt64(millionths)), one)
	}
	p, _ := product.Float64()
	return p
}

// notes adds the semiring's notes to those about the additive costs.
func (o *Options) notes(additive []string) []string {
	t := o.Text.Costs
	switch o.Semiring {
	case Viterbi:
		if t.Insert == 1 || t.Delete == 1 || t.Substitute == 1 {
			return []string{"insert, delete and substitute have probability 1 unless the cost file sets them, which makes such edits free"}
		}
		if len(additive) > 0 {
			return []string{"some edits have probability 1, so pairs are not shrunk: results are exact, but long pairs are slower"}
		}
	case Boolean:
		var notes []string
		if t == nil || max(t.Insert, t.Delete) < math.Inf(1) && !slices.ContainsFunc(t.Rules, func(r costs.Rule) bool { return math.IsInf(r.Cost, 1) }) {
			notes = append(notes, "these costs let any value become any other; forbid edits with inf")
		}
		if o.Text.MaxDistance != nil || o.Text.MinSimilarity != nil {
			notes = append(notes, "bounds have no effect under the boolean semiring")
		}
		return notes
	}
	return additive
}

package bootstrap

import (
	"math"
	"slices"
)

// Estimate is a ratio, and how it varies between resamples.
type Estimate struct {
	value float64
	rows  int64

	// ratios has NaN for a resample that drew nothing to divide by.
	ratios [Resamples]float64
}

// Estimate takes the ratio over the rows as they are, and their number.
func (s *Sums) Estimate(value float64, rows int64) *Estimate {
	var all Sums
	all.Merge(s, 1)
	all.resample(1)
	e := &Estimate{value: value, rows: rows}
	for i, sums := range all.Resampled {
		e.ratios[i] = math.NaN()
		if sums[1] > 0 {
			e.ratios[i] = float64(sums[0]) / float64(sums[1])
		}
	}
	return e
}

// Interval returns the 95% interval: the middle 95% of the resamples, widened for
// the number of rows. It always holds the value.
func (e *Estimate) Interval() (low, high float64) {
	ratios := slices.DeleteFunc(slices.Clone(e.ratios[:]), math.IsNaN)
	if e.rows < 2 || len(ratios) == 0 {
		return e.value, e.value
	}
	slices.Sort(ratios)
	outside := max(0, (len(ratios)+1)/40-1) // at each end
	widen := func(end float64) float64 { return e.value + float64(widening(e.rows)*(end-e.value)) }
	return min(e.value, widen(ratios[outside])), max(e.value, widen(ratios[len(ratios)-1-outside]))
}

// PValue tests, on both sides, whether two systems differ. It is the share of
// resamples in which their difference strays from the observed one by at least as
// much as that is from 0.
func PValue(a, b *Estimate) float64 {
	rows, observed := min(a.rows, b.rows), a.value-b.value
	if rows < 2 {
		return 1
	}
	asFar, drawn, widen := 1, 1, widening(rows) // the rows as they are count as one
	for i := range a.ratios {
		if difference := a.ratios[i] - b.ratios[i]; !math.IsNaN(difference) {
			drawn++
			if widen*math.Abs(difference-observed) >= math.Abs(observed) {
				asFar++
			}
		}
	}
	// Resamples of a few rows that agree hardly vary. But even if one of two equal
	// systems wins every row, that happens by luck once in 2^(rows-1) times.
	return max(float64(asFar)/float64(drawn), math.Pow(2, float64(1-rows)))
}

// widening makes up for two ways in which resamples of few rows vary too little.
// Their variance is short by a factor of (rows-1)/rows, and it is itself a guess,
// which calls for the quantile of Student's t in place of the normal one.
func widening(rows int64) float64 {
	const normal = 1.959964 // the quantile at 97.5%
	freedom := float64(rows - 1)
	// From five degrees of freedom on, this expansion is right to 0.2%.
	t := normal + (2.372271+(2.822499+2.555850/freedom)/freedom)/freedom
	if few := [...]float64{12.706, 4.303, 3.182, 2.776}; rows-2 < int64(len(few)) {
		t = few[rows-2]
	}
	return math.Sqrt(float64(rows)/freedom) * t / normal
}

package align

import (
	"math"

	"github.com/editbeam/editbeam/kernels/internal/simd"
)

// This file chooses among the proofs for noisy pairs, by estimates of their work
// in steps. The choice changes the time taken, and never a distance or a script.

// noisyRun is the mean length of runs below which a part counts as noisy. A wide
// band has lonely windows of 16 symbols, and a run must hold a few.
const noisyRun = 48

// narrowBand is the width below which a row is one vector, so that no proof can
// save work. Most parts are that narrow, and estimating would slow short pairs.
const narrowBand = 32

// bandSteps is the work of the weighted band for that many rows and live columns.
func (c *Costs) bandSteps(rows, columns int) float64 {
	lanes := laneSteps[uint16](columns)
	if spread := times(columns, min(c.maxIns, c.maxFinite)); spread >= math.MaxUint32 {
		lanes = laneSteps[uint64](columns)
	} else if spread >= math.MaxUint16 {
		lanes = laneSteps[uint32](columns)
	}
	return float64(rows) * float64(stepsPerRow+lanes)
}

// plainSteps estimates the work of stage two for the part as it is, beyond what
// any piece takes for each row. It is 0 if the proofs do not apply.
func plainSteps[S Symbol](a *Aligner, p *part[S]) float64 {
	c, n, m := a.Costs, p.rows(), p.columns()
	// The proofs add up the guide's costs, so those must be finite.
	if c.standIn || p.guide > MaxBound || min(n, m) == 0 {
		return 0
	}
	if eager {
		return Inf
	}
	if p.band() < narrowBand {
		return 0
	}
	// The band narrows as the bound is spent, and a pair beyond it ends early.
	columns, share := min(p.band(), m)*3/5, float64(p.Bound)/float64(p.guide)
	if c.unit {
		waves := float64(p.Bound) * float64(p.Bound-int64(abs(m-n))+1) / 2
		return share * min(waves, float64(n)*float64(columns)*stepsPerColumn/simd.StripeRows)
	}
	// With AVX-512 the band takes half the time that its steps say, and the proofs do not.
	steps := (c.bandSteps(n, columns) - c.bandSteps(n, 0)) / 2
	if most, budget := a.excessSteps(n, m, p.Bound); most <= budget {
		steps = most / 4 // the guide's bound is seldom tight, nor every excess taken
	}
	return share * steps
}

// tryChain cuts the part by chained windows, if that is likely to take less than plain steps.
func tryChain[S Symbol](a *Aligner, p *part[S], plain float64) bool {
	budget := min(plain, float64(a.steps)/2) - float64(p.rows())*stepsPerChainRow
	if budget <= 0 {
		return false
	}
	height := windowHeight(a, p)
	return height > 0 && chainCuts(a, p, height, budget)
}

// tryStrip gives the part a strip, if that is likely to take less than plain steps.
func tryStrip[S Symbol](a *Aligner, p *part[S], plain float64) {
	n := p.rows()
	if n <= windowRows || plain <= float64(n)*simd.Windows/columnsPerStep {
		return
	}
	if !a.Costs.unit {
		plain += a.Costs.bandSteps(n, 0)
	}
	guess := guessWorth(a, p)
	if eager {
		guess = 1
	} else if times(Posts(n), guess) < p.guide*fine {
		return // all the windows together cannot pay for the guide
	}
	marks := markGuide(a, p, windowRows)
	prove, fill := stripSteps(a, p, marks, guess)
	if prove+fill > plain || max(prove, fill) > float64(a.steps) {
		return
	}
	t, first := &a.cutter, len(a.cutter.posts)
	t.posts = proveStrip(a, t.posts, p, marks, guess, plain)
	posts := t.posts[first:len(t.posts):len(t.posts)]
	// The windows may have been worth less than was guessed, as in periodic text.
	if a.Costs.bandSteps(n, a.Costs.meanWidth(posts)) < plain {
		p.Posts = posts
	}
}

package sketch

import (
	"errors"
	"math"

	"github.com/editbeam/editbeam/kernels"
	"github.com/editbeam/editbeam/kernels/internal/align"
	"github.com/editbeam/editbeam/kernels/internal/check"
	"github.com/editbeam/editbeam/kernels/internal/work"
)

var (
	errUncounted   = undecided("the least similarity depends on a symbol that the sketches did not count")
	errUnrevealed  = undecided("the sketches do not reveal all the places where the texts differ")
	errContext     = undecided("the sketches reveal too little around the edits to prove a distance under these costs")
	errUnspelled   = undecided("the distance is known, but the text of an edited word or line is not")
	errLargeKernel = undecided("what the sketches reveal is too long to be solved")
	errWork        = undecided("what the sketches reveal needs too much work; raise --work-limit")
)

// searchLimit is the most edits to look for, when the bound allows more than
// the sketches were sized for.
func (sh *shape) searchLimit() int { return 2*sh.MaxEdits + 64 }

// compareDigests tries the proofs from the cheapest to the dearest.
func (j *judge) compareDigests(left, right *digest) (kernels.Result, error) {
	t, n, m := j.prices, left.size, right.size
	sizes := kernels.Result{LeftSize: n, RightSize: m}
	scale, scaleKnown := t.scale(left, right)
	if t.bounds.Relative() && !scaleKnown {
		return sizes, errUncounted
	}
	// A pair that needs more than k edits is beyond.
	bound, k := t.bounds.Of(scale), j.MaxEdits
	if j.query.bounded() {
		k = t.mostEdits(n, m, bound)
	}
	if abs(m-n) > k {
		j.taken.lengths++
		return sizes, nil
	}
	if left.profile.refutes(&right.profile, k) {
		j.taken.profile++
		return sizes, nil
	}

	x, y, err := newRopes(left, right)
	if err != nil {
		return kernels.Result{}, err
	}
	p, most := newPair(x, y, new(int(work.Allowance(j.query.WorkLimit, maxSteps)))), min(k, j.searchLimit())
	fewest := len(p.spread(most, hopeful)) - 1
	if fewest < 0 && most == k && *p.steps >= 0 {
		j.taken.hopeful++
		return sizes, nil
	}
	waves := p.spread(most, sure)
	switch {
	case *p.steps < 0:
		return sizes, errWork
	case waves == nil:
		return sizes, errUnrevealed
	}

	s := solver{judge: j, spellings: [2]*bag{left.spellings, right.spellings}}
	distance, err := s.solve(p, p.trace(waves), fewest, bound)
	if err != nil {
		return sizes, err
	}
	r := sizes
	if r.KernelSize = s.kernel.size; distance <= bound {
		r.Within, r.Distance, r.Similarity, r.Edits = true, t.table.Float(distance), scale.Similarity(distance), s.edits
		if !scaleKnown && distance > 0 {
			r.Similarity = math.NaN()
		}
	}
	return r, nil
}

// solver is stage two of one pair of ropes.
type solver struct {
	*judge
	spellings [2]*bag
	spelled   map[uint64]string // by code, once the bags have been read

	kernel  kernel
	aligner align.Aligner
	edits   []kernels.Edit
}

// solve returns the distance, or more than bound if it is beyond that. No
// alignment has fewer than fewest edits.
func (s *solver) solve(p *pair, guide []run, fewest int, bound int64) (int64, error) {
	t := s.prices
	gaps, cost, ok := p.price(guide, t)
	if !ok {
		return 0, errUnrevealed
	}
	least := t.costs.LeastWith(p.n, p.m, fewest)
	if least >= align.Inf {
		return align.Inf, nil
	}
	limit := min(bound, cost)
	if least > limit {
		return 0, errContext // past the largest distance that can be reported
	}
	if s.kernel, ok = p.reduce(guide, gaps, t, limit); *p.steps < 0 {
		return 0, errWork
	} else if !ok {
		return 0, errLargeKernel
	}

	s.aligner.Costs, s.aligner.WorkLimit = t.costs, s.query.WorkLimit
	s.aligner.Begin()
	total, unspelled := int64(0), false
	for i := 0; i < len(s.kernel.pieces) && total <= limit; i++ {
		distance, err := s.solvePiece(&s.kernel.pieces[i], limit-total)
		if errors.Is(err, errUnspelled) {
			unspelled = true
		} else if errors.Is(err, check.ErrFailed) {
			return 0, err
		} else if err != nil {
			return 0, errWork
		}
		total += distance
	}
	switch {
	case total > limit && limit == t.bounds.Limit:
		return 0, errContext
	case s.kernel.proved:
		s.taken.windows++
	case total == least:
		s.taken.least++
	case p.floor(s.kernel, t, limit) >= min(total, limit+1):
		s.taken.floor++
	default:
		return 0, errContext
	}
	if total < least || total > cost && cost <= bound {
		return 0, check.Failed("the distance is %v, where it must be from %v to %v", t.table.Float(total), t.table.Float(least), t.table.Float(cost))
	}
	if unspelled && total <= limit {
		return 0, errUnspelled
	}
	return total, nil
}

// solvePiece returns a piece's distance or Inf, and appends its edits if asked.
func (s *solver) solvePiece(p *piece, bound int64) (int64, error) {
	a, numbers := &s.aligner, map[uint64]uint32{}
	number := func(codes []uint64) []uint32 {
		side := make([]uint32, len(codes))
		for i, code := range codes {
			n, ok := numbers[code]
			if !ok {
				n = uint32(len(numbers))
				numbers[code], a.Class = n, append(a.Class, s.prices.classOf[code])
			}
			side[i] = n
		}
		return side
	}
	a.Class = a.Class[:0]
	x, y := number(p.x), number(p.y)
	s.taken.skips += len(p.skips)
	distance, err := align.Distance(a, x, y, min(bound, p.bound))
	if err != nil || distance >= align.Inf || !s.query.Edits {
		return distance, err
	}
	steps, err := align.Script(a, nil, x, y, distance)
	if err != nil {
		return 0, err
	}
	sum := int64(0)
	for _, step := range steps {
		sum = min(sum+align.Cost(a, x, y, step), align.Inf)
	}
	if sum != distance {
		return 0, check.Failed("the edits of a piece cost %v, and its distance is %v", s.prices.table.Float(sum), s.prices.table.Float(distance))
	}
	for i, skipped := range p.restore(steps) {
		step, fromKnown, toKnown := steps[i], true, true
		edit := kernels.Edit{
			Op: ops[step.Op], LeftPos: p.x0 + skipped + step.X, RightPos: p.y0 + skipped + step.Y,
			Cost: s.prices.table.Float(align.Cost(a, x, y, step)),
		}
		if step.Op != align.Insert {
			edit.From, fromKnown = s.spell(p.x[step.X])
		}
		if step.Op != align.Delete {
			edit.To, toKnown = s.spell(p.y[step.Y])
		}
		if s.edits = append(s.edits, edit); !fromKnown || !toKnown {
			return distance, errUnspelled
		}
	}
	return distance, nil
}

var ops = [...]kernels.Op{align.Insert: kernels.Insert, align.Delete: kernels.Delete, align.Substitute: kernels.Substitute}

func (s *solver) spell(code uint64) (symbol string, known bool) {
	if code < hashed {
		return s.codebook().spell(code), true
	}
	if s.spelled == nil {
		s.spelled = map[uint64]string{}
		for id, item := range reveal(s.spellings[0], s.spellings[1]) {
			s.spelled[hashedCode(id)] = string(item)
		}
	}
	symbol, known = s.spelled[code]
	return symbol, known
}

package join

import (
	"cmp"
	"context"
	"fmt"
	"math/bits"
	"slices"

	"github.com/editbeam/editbeam/kernels"
)

// scorePairs is [text.Batch.ScorePairs] for any kind of value. It may stop at an error.
type scorePairs[T any] func(results []kernels.Result, left, right []T) []error

// verifier turns candidates into pairs. It sorts them first, as a candidate is a
// sixteenth of the size of a pair.
type verifier[T any] struct {
	values   []T // the left ones, and then the right
	lefts    int
	against  bool
	bothWays bool // a pair has the cheaper of its two directions
	score    scorePairs[T]

	candidates []candidate
	pairs      []Pair
	flushes    int

	sides       [2][]T
	there, back []kernels.Result
	touched     byte
}

// candidate has two indexes of values, of which the lesser is in the high half.
type candidate = uint64

// indexOf returns the lesser index of a candidate for side 0, and the other for side 1.
func indexOf(c candidate, side int) int { return int(uint32(c >> (32 * (1 - side)))) }

const (
	// mostCandidates wait to be verified, in 256 MB.
	mostCandidates = 32 << 20

	// Scoring a long pair takes a while, so only this many candidates are scored between
	// two looks at the context. They fill the lanes four times.
	candidatesAtOnce = 128
)

func (v *verifier[T]) name(i int) string {
	if i < v.lefts {
		return fmt.Sprintf("left[%d]", i)
	}
	return fmt.Sprintf("right[%d]", i-v.lefts)
}

func (v *verifier[T]) add(ctx context.Context, x, y uint32) error {
	if len(v.candidates) == cap(v.candidates) {
		v.candidates = slices.Grow(v.candidates, len(v.candidates)) // append would copy a long list five times
	}
	if v.candidates = append(v.candidates, candidate(min(x, y))<<32|candidate(max(x, y))); len(v.candidates) < mostCandidates {
		return nil
	}
	return v.flush(ctx)
}

// finish returns all pairs, sorted by index.
func (v *verifier[T]) finish(ctx context.Context) ([]Pair, error) {
	if err := v.flush(ctx); err != nil {
		return nil, err
	}
	if v.bothWays || v.flushes > 1 {
		slices.SortFunc(v.pairs, func(p, q Pair) int { return cmp.Or(p.Left-q.Left, p.Right-q.Right) })
	}
	return v.pairs, nil
}

func (v *verifier[T]) flush(ctx context.Context) error {
	sorted, before := v.candidates, len(v.pairs)
	for _, low := range [...]int{0, 32} {
		sorted = sortBits(sorted, low, low+bits.Len(uint(len(v.values))))
	}
	v.candidates = nil
	v.flushes++
	for done := 0; done < len(sorted); {
		some := sorted[done:min(done+candidatesAtOnce, len(sorted))]
		if done > 0 && cap(v.pairs)-len(v.pairs) < len(some) {
			// The rest is taken to be like what has been seen, to save copying.
			share := float64(len(v.pairs)-before) / float64(done)
			v.pairs = slices.Grow(v.pairs, len(some)+int(share*float64(len(sorted)-done)))
		}
		if err := cmp.Or(v.verify(some), ctx.Err()); err != nil {
			return err
		}
		done += len(some)
	}
	if len(v.pairs) == 0 {
		v.pairs = nil
	}
	return nil
}

func (v *verifier[T]) verify(some []candidate) (err error) {
	for side := range v.sides {
		v.sides[side] = v.sides[side][:0]
		for _, c := range some {
			v.sides[side] = append(v.sides[side], v.values[indexOf(c, side)])
		}
	}
	for _, value := range v.sides[1] {
		// The texts lie far apart. Here the processor waits for all of them together.
		if s, _ := any(value).(string); s != "" {
			v.touched += s[0]
		}
	}
	if v.there, err = v.scoreFrom(v.there, some, 0); err != nil {
		return err
	}
	if v.bothWays {
		if v.back, err = v.scoreFrom(v.back, some, 1); err != nil {
			return err
		}
	}
	for i, c := range some {
		x, y, r := indexOf(c, 0), indexOf(c, 1), &v.there[i]
		if v.against {
			y -= v.lefts
		} else if v.bothWays && v.back[i].Within && (!r.Within || v.back[i].Distance < r.Distance) {
			x, y, r = y, x, &v.back[i]
		}
		if r.Within {
			v.pairs = append(v.pairs, Pair{x, y, *r})
		}
	}
	return nil
}

// scoreFrom scores some candidates from one side to the other, into the memory of results.
func (v *verifier[T]) scoreFrom(results []kernels.Result, some []candidate, side int) ([]kernels.Result, error) {
	results = slices.Grow(results[:0], len(some))[:len(some)]
	for i, err := range v.score(results, v.sides[side], v.sides[1-side]) {
		if err != nil {
			return nil, fmt.Errorf("%s and %s: %w", v.name(indexOf(some[i], side)), v.name(indexOf(some[i], 1-side)), err)
		}
	}
	return results, nil
}

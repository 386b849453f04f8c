// Package join finds every pair of values within a weighted edit distance,
// exactly. It compares all pairs only where that is the quickest way.
//
// [Texts] and [Trees] join values that are in memory. For more, the job
// "editbeam join" does the same on Beam. Both take their candidates from a
// filter that loses nothing under any cost table, and verify each with a scorer
// of package text or tree. The options' WorkLimit applies to each candidate.
package join

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/editbeam/editbeam/internal/near"
	"github.com/editbeam/editbeam/kernels"
	"github.com/editbeam/editbeam/kernels/forest"
	"github.com/editbeam/editbeam/kernels/text"
	"github.com/editbeam/editbeam/kernels/tree"
)

// Pair is two values within the bound, by their indexes.
type Pair struct {
	Left, Right int
	kernels.Result
}

// Texts returns the pairs of a left and a right text that are within the bound
// of the options, sorted by index.
//
// If right is nil, left is joined with itself, and each pair comes once: in the
// direction that is cheaper among those within the bound, or else in order.
//
// The texts are compared whole: any other Align is an error.
func Texts(ctx context.Context, left, right []string, options text.Options) ([]Pair, error) {
	return joinTexts(ctx, left, right, options, new(near.Brute))
}

// joinTexts is [Texts] with a way to force the plan: a nil brute always filters.
func joinTexts(ctx context.Context, left, right []string, options text.Options, brute *near.Brute) ([]Pair, error) {
	scorer, err := text.NewScorer(options)
	if err != nil {
		return nil, err
	}
	if brute != nil {
		plain := options
		plain.Edits, plain.CIGAR = false, false
		batch, err := text.NewBatch(plain)
		if err != nil {
			return nil, err
		}
		brute.Prepare = Preparer(batch)
	}
	return join(ctx, Text, left, right, options, brute, func(s string) Value { return Value{Text: s} }, scorer.Score)
}

// Trees is [Texts] for trees.
func Trees(ctx context.Context, left, right []*forest.Forest, options tree.Options) ([]Pair, error) {
	scorer, err := tree.NewScorer(options)
	if err != nil {
		return nil, err
	}
	shared := text.Options{
		Costs: options.Costs, Normalize: options.Normalize, IgnoreCase: options.IgnoreCase,
		MaxDistance: options.MaxDistance, MinSimilarity: options.MinSimilarity,
	}
	value := func(f *forest.Forest) Value { return Value{Tree: f} }
	return join(ctx, Tree, left, right, shared, nil, value, func(x, y *forest.Forest) (kernels.Result, error) {
		r, err := scorer.Score(x, y)
		return r.Result, err
	})
}

// sampleSize is how many values the filter and the routes are chosen by.
const sampleSize = 512

func join[T any](ctx context.Context, kind Kind, left, right []T, options text.Options, brute *near.Brute,
	value func(T) Value, score func(x, y T) (kernels.Result, error),
) ([]Pair, error) {
	filters, err := Filters(kind, options)
	if err != nil {
		return nil, err
	}
	all, against := slices.Concat(left, right), right != nil
	name := func(i int) string {
		if i < len(left) {
			return fmt.Sprintf("left[%d]", i)
		}
		return fmt.Sprintf("right[%d]", i-len(left))
	}
	step := len(all)/sampleSize + 1
	var sample []Value
	for i := 0; i < len(all); i += step {
		sample = append(sample, value(all[i]))
	}
	filter := filters[Sharpest(filters, sample)]
	var images, someImages [][]uint32
	for i, v := range all {
		image, err := filter.Image(nil, value(v))
		if err != nil {
			return nil, fmt.Errorf("%s: %w", name(i), err)
		}
		if images = append(images, image); i%step == 0 {
			someImages = append(someImages, image)
		}
	}

	ctx, fail := context.WithCancelCause(ctx)
	defer fail(nil)
	compare := func(x, y int) Pair {
		r, err := score(all[x], all[y])
		if err != nil {
			fail(fmt.Errorf("%s and %s: %w", name(x), name(y), err))
		}
		return Pair{x, y, r}
	}
	var pairs []Pair
	joiner := near.NewJoiner(near.NewPlan(filter, against, someImages, float64(step)), filter)
	if joiner.Brute = brute; brute != nil {
		brute.Symmetric = filter.Symmetric()
	}
	texts, _ := any(all).([]string)
	err = joiner.JoinTexts(ctx, images, texts, len(left), func(x, y int) {
		pair := compare(x, y)
		if against {
			pair.Right -= len(left)
		} else if !filter.Symmetric() {
			if back := compare(y, x); back.Within && (!pair.Within || back.Distance < pair.Distance) {
				pair = back
			}
		}
		if pair.Within {
			pairs = append(pairs, pair)
		}
	})
	if err = cmp.Or(context.Cause(ctx), err); err != nil {
		return nil, err
	}
	slices.SortFunc(pairs, func(p, q Pair) int { return cmp.Or(p.Left-q.Left, p.Right-q.Right) })
	return pairs, nil
}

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
	batch, err := text.NewBatch(options)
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
		brute.Prepare = near.Preparer(batch.Prepare)
	}
	return join(ctx, Text, left, right, options, brute, func(s string) Value { return Value{Text: s} }, batch.ScorePairs)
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
	return join(ctx, Tree, left, right, shared, nil, value, func(results []kernels.Result, left, right []*forest.Forest) []error {
		for i := range results {
			r, err := scorer.Score(left[i], right[i])
			if results[i] = r.Result; err != nil {
				return append(make([]error, i), err)
			}
		}
		return nil
	})
}

// sampleSize is how many values the filter and the routes are chosen by.
const sampleSize = 512

func join[T any](ctx context.Context, kind Kind, left, right []T, options text.Options, brute *near.Brute,
	value func(T) Value, score scorePairs[T],
) ([]Pair, error) {
	filters, err := Filters(kind, options)
	if err != nil {
		return nil, err
	}
	all, against := append(slices.Clip(left), right...), right != nil
	v := verifier[T]{values: all, lefts: len(left), against: against, score: score}
	step := len(all)/sampleSize + 1
	var sample []Value
	for i := 0; i < len(all); i += step {
		sample = append(sample, value(all[i]))
	}
	filter := filters[Sharpest(filters, sample)]
	// Each image is made twice, first to order them and then in its place.
	var image []uint32
	var someImages [][]uint32
	likenesses := make([]uint64, len(all))
	for i := range all {
		if image, err = filter.Image(image[:0], value(all[i])); err != nil {
			return nil, fmt.Errorf("%s: %w", v.name(i), err)
		}
		if likenesses[i] = likeness(image); i%step == 0 {
			someImages = append(someImages, slices.Clone(image))
		}
	}
	order := append(alikeTogether(likenesses[:len(left)], 0), alikeTogether(likenesses[len(left):], len(left))...)
	ordered, images := permuted(all, order), make([][]uint32, len(all))
	var memory slab
	for i := range ordered {
		image, _ = filter.Image(image[:0], value(ordered[i]))
		images[i] = memory.clone(image)
	}
	var texts []string
	if brute != nil {
		texts, _ = any(ordered).([]string)
	}

	ctx, fail := context.WithCancelCause(ctx)
	defer fail(nil)
	joiner := near.NewJoiner(near.NewPlan(filter, against, near.Sample{Strings: someImages, Weight: float64(step), InMemory: true}), filter)
	if joiner.Brute = brute; brute != nil {
		brute.Symmetric = filter.Symmetric()
	}
	v.bothWays = !against && !filter.Symmetric()
	err = joiner.JoinTexts(ctx, images, texts, len(left), func(x, y int) {
		if err := v.add(ctx, order[x], order[y]); err != nil {
			fail(err)
		}
	})
	if err = cmp.Or(context.Cause(ctx), err); err != nil {
		return nil, err
	}
	return v.finish(ctx)
}

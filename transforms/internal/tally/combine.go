package tally

import (
	"context"
	"encoding/json"
	"fmt"
	"reflect"
	"strings"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"

	"github.com/editbeam/editbeam/schemas"
	"github.com/editbeam/editbeam/transforms/internal/bootstrap"
	"github.com/editbeam/editbeam/transforms/internal/stage"
)

func init() {
	beam.RegisterCoder(reflect.TypeFor[*tally](), encodeTally, decodeTally)
	register.Function1x2(encodeTally)
	register.Function1x2(decodeTally)
	beam.RegisterType(reflect.TypeFor[gatherFn]())
	register.Emitter2[string, *tally]()
	register.Function1x2(seedWhole)
	beam.RegisterType(reflect.TypeFor[mergeFn]())
}

func encodeTally(t *tally) ([]byte, error) { return json.Marshal(t) }

func decodeTally(data []byte) (*tally, error) {
	t := new(tally)
	return t, json.Unmarshal(data, t)
}

// Settings says what is summed up.
type Settings struct {
	Metric  string
	Systems []string
	Grouped bool

	// Rate tells that the metric is an error rate, and not a mean of scores.
	Rate bool

	// Splits is how many splits the rows come in, and so the number of the summary's shard.
	Splits int
}

// Combine takes batches of results, among which are the [Samples] of their rows,
// sent to any bucket. It returns the results, and the one batch of the summary.
func Combine(s beam.Scope, settings Settings, scored beam.PCollection) (results, summary beam.PCollection) {
	s = s.Scope("editbeam.Combine")
	results, parts := beam.ParDo2(s, &gatherFn{Grouped: settings.Grouped, Systems: len(settings.Systems)}, scored)
	parts = beam.Flatten(s, parts, beam.ParDo(s, seedWhole, beam.Impulse(s)))
	figures := beam.ParDo(s, &figureFn{Settings: settings}, beam.CombinePerKey(s, &mergeFn{}, parts))
	return results, beam.ParDo(s, &summaryFn{Settings: settings}, beam.GroupByKey(s, figures))
}

// The key of a group is its name after groupPrefix, so no name is that of the whole.
const wholeKey, groupPrefix = "whole", "="

// seedWhole sees to it that an input without rows has a summary too.
func seedWhole([]byte) (string, *tally) { return wholeKey, new(tally) }

const (
	// maxFigures is the most rows of a summary, which is sorted in one place.
	maxFigures = 200_000

	// maxGathered is the memory for the resamples of one bundle: enough for 7,000
	// large groups, or for the most figures if their groups are small.
	maxGathered = 200 << 20

	// shownID is how many bytes of an id a message shows.
	shownID = 100
)

func tooManyGroups(groups int) error {
	return fmt.Errorf("there are too many groups to sum up: %d or more; group by a column that has fewer values", groups)
}

// gatherFn does the first step of the combine, within a bundle. The direct runner
// would not: it holds all the values of a key.
type gatherFn struct {
	Grouped bool
	Systems int

	bundle  stage.Bundle
	whole   *tally
	groups  map[string]*tally
	size    int // of the groups
	workers int
}

func (fn *gatherFn) StartBundle(ctx context.Context, _ func(*schemas.Batch), _ func(string, *tally)) {
	fn.bundle.Start(ctx)
	fn.whole, fn.groups, fn.size = new(tally), map[string]*tally{}, 0
}

func (fn *gatherFn) ProcessElement(_ context.Context, b *schemas.Batch, pass func(*schemas.Batch), _ func(string, *tally)) error {
	return fn.bundle.Do(func(context.Context) error {
		if b.Bucket == 0 {
			if b.Last {
				fn.whole.Splits++
			}
			pass(b)
			return nil
		}
		fn.workers = b.Workers
		for i := range b.Rows {
			fn.add(Samples{b}.row(i))
		}
		if len(fn.groups)*fn.Systems > maxFigures || fn.size > maxGathered {
			return tooManyGroups(len(fn.groups))
		}
		return nil
	})
}

func (fn *gatherFn) add(id, group []byte, system int, counts Counts) {
	c := fn.whole.cell(system)
	example := func() string { return strings.ToValidUTF8(string(id[:min(len(id), shownID)]), "") }
	if counts[Missing] > 0 {
		c.MissingIDs = examples(c.MissingIDs, example())
	} else if counts[Extra] > 0 {
		c.ExtraIDs = examples(c.ExtraIDs, example())
	}
	if fn.Grouped && counts[Rows] > 0 {
		t := fn.groups[string(group)]
		if t == nil {
			t = &tally{Systems: make([]cell, fn.Systems)}
			fn.groups[string(group)] = t
			fn.size += len(group)
		}
		c = t.cell(system)
	}
	if c.Counts.add(&counts); counts[numerator] != 0 || counts[denominator] != 0 {
		fn.size -= c.Resamples.Size()
		c.Resamples.Add(bootstrap.Row{Seed: bootstrap.Seed(id), Numerator: counts[numerator], Denominator: counts[denominator]}, fn.workers)
		fn.size += c.Resamples.Size()
	}
}

func (fn *gatherFn) FinishBundle(_ context.Context, _ func(*schemas.Batch), emit func(string, *tally)) error {
	defer fn.Teardown()
	return fn.bundle.Do(func(context.Context) error {
		for name, t := range fn.groups {
			fn.whole.merge(t, fn.workers)
			emit(groupPrefix+name, t)
		}
		emit(wholeKey, fn.whole)
		return nil
	})
}

func (fn *gatherFn) Teardown() {
	fn.bundle.End()
	fn.whole, fn.groups = nil, nil
}

type mergeFn struct{}

func (*mergeFn) CreateAccumulator() *tally { return new(tally) }

func (fn *mergeFn) AddInput(sum, part *tally) *tally { return fn.MergeAccumulators(sum, part) }

func (*mergeFn) MergeAccumulators(sum, part *tally) *tally {
	sum.merge(part, 1)
	return sum
}

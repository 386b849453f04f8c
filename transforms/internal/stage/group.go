package stage

import (
	"cmp"
	"context"
	"fmt"
	"reflect"
	"slices"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"

	"github.com/editbeam/editbeam/schemas"
	"github.com/editbeam/editbeam/transforms/internal/shelf"
)

func init() {
	beam.RegisterType(reflect.TypeFor[seedFn]())
	beam.RegisterType(reflect.TypeFor[reduceFn]())
	register.Emitter2[int, *envelope]()
	register.Iter1[*envelope]()
}

// Reduction is the settings of a [Group]. It reaches other machines as JSON.
type Reduction interface {
	// NewReducer is called once for each goroutine.
	NewReducer() (Reducer, error)
}

// Reducer makes the results of one bucket with [Output.Add]. It gets the batches
// that were sent there, sorted by input and then in input order, and must not
// change them.
type Reducer func(ctx context.Context, bucket int, sent []*schemas.Batch, out *Output) error

// Source is one input of a [Group].
type Source struct {
	Batches beam.PCollection

	// Splits is how many splits the batches come in: the number that was planned,
	// or that of the buckets of an earlier Group. If it is 0, Group does not check
	// that all have arrived, and does not use [Buckets.Overflow] for them.
	Splits int
}

// Buckets says where a [Group] sends batches.
type Buckets struct {
	Count int

	// Overflow, if set, is a folder that every worker can use. What is beyond
	// [keyBytes] or [bundleBytes] goes by way of it.
	Overflow string
}

// Group adds a named transform that shuffles what stages gave to [Output.Send]
// into buckets, and reduces each bucket, which must fit in memory, to one split
// of the output. The counts and the bad rows of those stages go to the first split.
//
// No bucket is reduced unless the end of every split of every source has reached
// it. A result that lacks rows is thus never written.
func Group(s beam.Scope, name string, reduction Reduction, buckets Buckets, sources ...Source) beam.PCollection {
	s = s.Scope(name)
	keyed := []beam.PCollection{beam.ParDo(s, &seedFn{Buckets: buckets.Count}, beam.Impulse(s))}
	reduce := &reduceFn{Spec: SpecOf(reduction), Overflow: buckets.Overflow}
	for i, source := range sources {
		RequireGlobalWindow(name, source.Batches)
		fn := &keyFn{Source: i, Splits: source.Splits, Buckets: buckets.Count, Overflow: buckets.Overflow}
		keyed, reduce.Splits = append(keyed, beam.ParDo(s, fn, source.Batches)), append(reduce.Splits, source.Splits)
	}
	return beam.ParDo(s, reduce, beam.GroupByKey(s, beam.Flatten(s, keyed...)))
}

// seedFn puts an empty envelope in every bucket. Otherwise a bucket that got no
// rows would have no key in the shuffle, and its split would never be made.
type seedFn struct{ Buckets int }

func (fn *seedFn) ProcessElement(_ []byte, emit func(int, *envelope)) {
	for bucket := range fn.Buckets {
		emit(bucket, new(envelope))
	}
}

type reduceFn struct {
	Spec     Spec
	Splits   []int // of each source
	Overflow string

	bundle Bundle
	pool   *pool[Reducer]
}

func (fn *reduceFn) Setup() error {
	reduction, err := Decode[Reduction](fn.Spec)
	if err == nil {
		fn.pool = &pool[Reducer]{newWorker: reduction.NewReducer}
	}
	return Fail(err)
}

func (fn *reduceFn) StartBundle(ctx context.Context, _ func(*schemas.Batch)) {
	ctx, _ = fn.bundle.Start(ctx)
	fn.pool.start(ctx)
}

func (fn *reduceFn) ProcessElement(_ context.Context, bucket int, next func(**envelope) bool, emit func(*schemas.Batch)) error {
	return fn.bundle.Do(func(ctx context.Context) error {
		all, err := fn.receive(ctx, next)
		if err != nil {
			return err
		}
		slices.SortStableFunc(all, func(a, b *schemas.Batch) int { return cmp.Or(a.Input-b.Input, a.Split-b.Split, a.Seq-b.Seq) })
		var sent []*schemas.Batch
		in, size := &schemas.Batch{Origin: schemas.Origin{File: "shuffled rows", Split: bucket, Last: true}}, 0
		for _, b := range all {
			in.Workers, size = max(in.Workers, b.Workers), size+b.Size()
			if b.Bucket > 0 {
				sent = append(sent, b)
			} else {
				addTotals(in, b)
			}
		}
		return fn.pool.submit(in, size, emit, func(ctx context.Context, reduce Reducer, out *Output) error {
			return reduce(ctx, bucket, sent, out)
		})
	})
}

// receive returns the batches of a bucket, if all splits are accounted for.
func (fn *reduceFn) receive(ctx context.Context, next func(**envelope) bool) ([]*schemas.Batch, error) {
	var batches []*schemas.Batch
	var shelved []shelf.Handle
	ended := make([]int, len(fn.Splits))
	for e := new(envelope); next(&e); {
		switch {
		case e.batch != nil:
			batches = append(batches, e.batch)
		case len(e.shelved) > 0:
			shelved = append(shelved, e.shelved)
		case e.ended > 0:
			ended[e.source] += e.ended
		}
	}
	for source, splits := range fn.Splits {
		if splits > 0 && ended[source] != splits {
			return nil, fmt.Errorf("%d splits came through the shuffle, and %d were planned, so the result would be wrong; none of it is written", ended[source], splits)
		}
	}
	return appendShelved(ctx, batches, fn.Overflow, shelved)
}

func (fn *reduceFn) FinishBundle(_ context.Context, emit func(*schemas.Batch)) error {
	defer fn.bundle.End()
	return fn.bundle.Do(func(context.Context) error { return fn.pool.finish(emit) })
}

func (fn *reduceFn) Teardown() { fn.bundle.End() }

// addTotals adds the counts and the bad rows of one batch to those of another.
func addTotals(to, later *schemas.Batch) {
	to.Counts.Add(later.Counts)
	to.Rejects[0].Append(&later.Rejects[0])
	to.Rejects[1].Append(&later.Rejects[1])
}

package stage

import (
	"cmp"
	"context"
	"slices"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"

	"github.com/editbeam/editbeam/internal/monitor"
	"github.com/editbeam/editbeam/schemas"
)

func init() {
	register.DoFn2x0[[]byte, func(int, *schemas.Batch)](&seedFn{})
	register.Function2x0(keyByBucket)
	register.DoFn4x1[context.Context, int, func(**schemas.Batch) bool, func(*schemas.Batch), error](&reduceFn{})
	register.Emitter2[int, *schemas.Batch]()
	register.Iter1[*schemas.Batch]()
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

// Group adds a named transform that shuffles what stages gave to [Output.Send]
// into buckets, and reduces each bucket, which must fit in memory, to one shard
// of the output. What those stages counted and rejected goes to the first shard.
func Group(s beam.Scope, name string, reduction Reduction, buckets int, sent ...beam.PCollection) beam.PCollection {
	s = s.Scope(name)
	keyed := []beam.PCollection{beam.ParDo(s, &seedFn{Buckets: buckets}, beam.Impulse(s))}
	for _, batches := range sent {
		keyed = append(keyed, beam.ParDo(s, keyByBucket, batches))
	}
	return beam.ParDo(s, &reduceFn{Spec: specOf(reduction)}, beam.GroupByKey(s, beam.Flatten(s, keyed...)))
}

// seedFn puts an empty batch in every bucket, so that each gives a shard.
type seedFn struct{ Buckets int }

func (fn *seedFn) ProcessElement(_ []byte, emit func(int, *schemas.Batch)) {
	for bucket := range fn.Buckets {
		emit(bucket, new(schemas.Batch))
	}
}

func keyByBucket(b *schemas.Batch, emit func(int, *schemas.Batch)) {
	monitor.Done(&b.Origin)
	emit(max(0, b.Bucket-1), b)
}

type reduceFn struct {
	Spec Spec
	pool *pool[Reducer]
}

func (fn *reduceFn) Setup() error {
	reduction, err := decodeSpec[Reduction](fn.Spec)
	if err == nil {
		fn.pool = &pool[Reducer]{newWorker: reduction.NewReducer}
	}
	return Fail(err)
}

func (fn *reduceFn) StartBundle(ctx context.Context, _ func(*schemas.Batch)) { fn.pool.start(ctx) }

func (fn *reduceFn) ProcessElement(_ context.Context, bucket int, next func(**schemas.Batch) bool, emit func(*schemas.Batch)) error {
	var all, sent []*schemas.Batch
	for b := new(schemas.Batch); next(&b); {
		all = append(all, b)
	}
	slices.SortStableFunc(all, func(a, b *schemas.Batch) int { return cmp.Or(a.Input-b.Input, a.Split-b.Split, a.Seq-b.Seq) })
	in, size := &schemas.Batch{Origin: schemas.Origin{File: "shuffled rows", Split: bucket, Last: true}}, 0
	for _, b := range all {
		if in.Workers, size = max(in.Workers, b.Workers), size+b.Size(); b.Bucket > 0 {
			sent = append(sent, b)
			continue
		}
		in.Counts.Add(b.Counts)
		in.Rejects[0].Append(&b.Rejects[0])
		in.Rejects[1].Append(&b.Rejects[1])
	}
	return Fail(fn.pool.submit(in, size, emit, func(ctx context.Context, reduce Reducer, out *Output) error {
		return reduce(ctx, bucket, sent, out)
	}))
}

func (fn *reduceFn) FinishBundle(_ context.Context, emit func(*schemas.Batch)) error {
	return Fail(fn.pool.finish(emit))
}

func (fn *reduceFn) Teardown() {
	if fn.pool != nil {
		fn.pool.stop()
	}
}

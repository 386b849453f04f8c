package stage

import (
	"context"
	"reflect"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/editbeam/editbeam/internal/monitor"
	"github.com/editbeam/editbeam/schemas"
	"github.com/editbeam/editbeam/transforms/internal/shelf"
)

func init() {
	beam.RegisterType(reflect.TypeFor[keyFn]())
}

const (
	// keyBytes is the most that one source sends to one bucket through the
	// runner. Flink gathers all values of a key on its heap, and copies them to
	// hand them on. Buckets are planned to be a half or a quarter of this.
	keyBytes = 32 << 20

	// bundleBytes is the most that one bundle sends to one Group through the
	// runner. Beam's Java runners read a bundle's output only once it has ended,
	// and hang if that is more than 100 messages, which hold 2 to 4 MB each. A
	// bundle feeds up to three Groups.
	bundleBytes = 48 << 20

	// elementBytes is the largest batch that goes through the runner. Flink
	// fails on one that does not fit in a buffer of its sorter.
	elementBytes = 4 << 20

	// overflowBytes is how much is gathered before it is written to the overflow folder.
	overflowBytes = 16 << 20

	// encodingBytes is about what encoding adds to a batch, besides its file's name.
	encodingBytes = 128
)

// keyFn keys the batches of one source of a [Group] by their buckets, and tells
// every bucket how many splits it has seen to their end.
//
// A bundle cannot know what other bundles have sent to a bucket. So keyBytes is
// divided equally among the splits, and a bundle may send as many shares as it
// has finished splits, but at least one. The rest goes to the overflow folder.
type keyFn struct {
	Source, Splits, Buckets int
	Overflow                string

	bundle Bundle
	ended  int
	totals map[[2]int]*schemas.Batch // by input and split: what it has counted and rejected
	sent   []int                     // by bucket: bytes that went through the runner
	total  int                       // of sent

	shelver       shelf.Shelver
	overflow      [][]byte // by bucket
	overflowTotal int
}

func (fn *keyFn) StartBundle(ctx context.Context, _ func(int, *envelope)) {
	fn.Teardown()
	fn.bundle.Start(ctx)
	fn.ended, fn.total, fn.totals, fn.sent = 0, 0, make(map[[2]int]*schemas.Batch), make([]int, fn.Buckets)
	fn.shelver.Folder, fn.overflow, fn.overflowTotal = fn.Overflow, make([][]byte, fn.Buckets), 0
}

func (fn *keyFn) ProcessElement(_ context.Context, b *schemas.Batch, emit func(int, *envelope)) error {
	return fn.bundle.Do(func(ctx context.Context) error {
		monitor.Done(b.Run, b.ReadRows, b.ValueBytes, b.FileBytes)
		if b.Bucket > 0 {
			return fn.send(ctx, b.Bucket-1, b, emit)
		}
		return fn.addToTotals(ctx, b, emit)
	})
}

// addToTotals takes a batch that has only counts and bad rows. All such batches
// go to bucket 0, so those of one split are merged, to keep that bucket small.
func (fn *keyFn) addToTotals(ctx context.Context, b *schemas.Batch, emit func(int, *envelope)) error {
	defer b.Release()
	split := [2]int{b.Input, b.Split}
	totals := fn.totals[split]
	if totals == nil {
		totals = &schemas.Batch{Origin: schemas.Origin{Workers: b.Workers, Input: b.Input, Split: b.Split}}
		fn.totals[split] = totals
	}
	addTotals(totals, b)
	switch {
	case b.Last:
		fn.ended++
		delete(fn.totals, split)
	case totals.Size() >= fullBatch:
		next := &schemas.Batch{Origin: totals.Origin}
		next.Seq++
		fn.totals[split] = next
	default:
		return nil
	}
	return fn.send(ctx, 0, totals, emit)
}

func (fn *keyFn) send(ctx context.Context, bucket int, b *schemas.Batch, emit func(int, *envelope)) (err error) {
	size := b.Size() + len(b.File) + encodingBytes
	if fn.Overflow == "" || fn.Splits == 0 || fn.fits(bucket, size) {
		fn.sent[bucket] += size
		fn.total += size
		emit(bucket, &envelope{batch: b})
		return nil
	}
	fn.overflow[bucket], err = appendEncoded(fn.overflow[bucket], b)
	fn.overflowTotal += size
	if err != nil || fn.overflowTotal < overflowBytes {
		return err
	}
	return fn.shelve(ctx, emit)
}

// fits reports whether a batch of some size may go through the runner.
func (fn *keyFn) fits(bucket, size int) bool {
	share := max(1, fn.ended) * (keyBytes / fn.Splits)
	return size <= elementBytes && fn.total+size <= bundleBytes && fn.sent[bucket]+size <= share
}

func (fn *keyFn) shelve(ctx context.Context, emit func(int, *envelope)) error {
	for bucket, data := range fn.overflow {
		if len(data) > 0 {
			h, err := fn.shelver.Put(ctx, nil, data)
			if err != nil {
				return err
			}
			emit(bucket, &envelope{shelved: h})
		}
	}
	clear(fn.overflow)
	fn.overflowTotal = 0
	return nil
}

func (fn *keyFn) FinishBundle(_ context.Context, emit func(int, *envelope)) error {
	defer fn.Teardown()
	return fn.bundle.Do(func(ctx context.Context) error {
		for _, totals := range fn.totals { // of splits that end in another bundle, if any
			if err := fn.send(ctx, 0, totals, emit); err != nil {
				return err
			}
		}
		if err := fn.shelve(ctx, emit); err != nil {
			return err
		}
		for bucket := 0; bucket < fn.Buckets && fn.ended > 0; bucket++ {
			emit(bucket, &envelope{source: fn.Source, ended: fn.ended})
		}
		return fn.shelver.Close()
	})
}

func (fn *keyFn) Teardown() {
	fn.shelver.Abort()
	fn.bundle.End()
}

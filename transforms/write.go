package transforms

import (
	"context"
	"encoding/json"
	"fmt"
	"reflect"
	"sync"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"

	"github.com/editbeam/editbeam/internal/monitor"
	"github.com/editbeam/editbeam/io/commit"
	"github.com/editbeam/editbeam/schemas"
	"github.com/editbeam/editbeam/transforms/internal/stage"
)

func init() {
	beam.RegisterType(reflect.TypeFor[writeFn]())
	register.Emitter1[int]()
	register.Function1x0(acknowledge)
}

// Write writes one shard for each split of batches of results. Once the
// pipeline has run, [commit.Folder.Commit] publishes them. A bundle that meets
// more than maxErrors bad rows fails at once; nil sets no limit.
func Write(s beam.Scope, target commit.Target, maxErrors *int64, results beam.PCollection) {
	stage.RequireGlobalWindow("Write", results)
	s = s.Scope("editbeam.Write")
	shards := beam.ParDo(s, &writeFn{Settings: toJSON(writeSettings{target, maxErrors})}, results)
	// On prism, a stage whose output nobody takes keeps a core spinning.
	beam.ParDo0(s, acknowledge, beam.Reshuffle(s, shards))
}

func acknowledge(int) {}

type writeSettings struct {
	Target    commit.Target
	MaxErrors *int64
}

// writeFn gives each shard a goroutine, so that encoding and waiting for the
// store hold up nothing else.
type writeFn struct {
	Settings string

	settings writeSettings

	bundle  stage.Bundle
	cancel  context.CancelCauseFunc
	shards  map[int]*openShard // by split
	counts  schemas.Counts     // of the bundle
	writers *sync.WaitGroup
	slots   chan struct{} // one for each shard that is being closed
	written int
}

type openShard struct {
	batches chan *schemas.Batch
	seq     int // of the batch that is due
}

const (
	// A shard's goroutine may fall this many batches behind, if they are small.
	heldBatches = 4
	smallBatch  = 2 << 20

	// maxClosing is how many shards may wait for the store at once.
	maxClosing = 8
)

func (fn *writeFn) Setup() error { return json.Unmarshal([]byte(fn.Settings), &fn.settings) }

func (fn *writeFn) StartBundle(ctx context.Context, _ func(int)) {
	fn.Teardown()
	_, fn.cancel = fn.bundle.Start(ctx)
	fn.shards, fn.counts, fn.written = make(map[int]*openShard), schemas.Counts{}, 0
	fn.writers, fn.slots = new(sync.WaitGroup), make(chan struct{}, maxClosing)
}

func (fn *writeFn) ProcessElement(ctx context.Context, b *schemas.Batch, _ func(int)) error {
	countMetrics(ctx, b, b.Split < fn.settings.Target.Results.Shards)
	return fn.bundle.Do(func(ctx context.Context) error { return fn.add(ctx, b) })
}

// add hands a batch to the goroutine of its shard.
func (fn *writeFn) add(ctx context.Context, b *schemas.Batch) error {
	shard := fn.shards[b.Split]
	if shard == nil {
		shard = fn.open(ctx, b)
	}
	if b.Seq != shard.seq {
		return fmt.Errorf("batch %d of split %d came in place of batch %d", b.Seq, b.Split, shard.seq)
	}
	if !b.More {
		shard.seq++
	}
	fn.counts.Add(b.Counts)
	if err := fn.counts.CheckLimit(fn.settings.MaxErrors); err != nil {
		return err
	}
	if b.Last {
		delete(fn.shards, b.Split)
		fn.written++
		select {
		case fn.slots <- struct{}{}:
		case <-ctx.Done():
		}
	}
	// The channel counts batches, not bytes, so large ones could pile up in it.
	// A large batch is therefore followed by as many nils as the channel holds.
	// The last nil fits only once the shard's goroutine has taken the batch.
	sends := []*schemas.Batch{b}
	if b.Size() > smallBatch && !b.Last {
		sends = append(sends, make([]*schemas.Batch, heldBatches)...)
	}
	for _, b := range sends {
		select {
		case shard.batches <- b:
		case <-ctx.Done():
		}
	}
	return context.Cause(ctx)
}

func (fn *writeFn) open(ctx context.Context, first *schemas.Batch) *openShard {
	shard := &openShard{batches: make(chan *schemas.Batch, heldBatches)}
	fn.shards[first.Split] = shard
	cancel, slots, attempt := fn.cancel, fn.slots, fn.settings.Target.NewShard(first.Split)
	fn.writers.Go(func() {
		defer attempt.Abort()
		if err := writeShard(ctx, attempt, shard.batches); err != nil {
			cancel(err)
		} else {
			<-slots
		}
	})
	return shard
}

func writeShard(ctx context.Context, shard *commit.Shard, batches <-chan *schemas.Batch) (err error) {
	defer stage.Recover(&err, "in writing")
	for {
		select {
		case b := <-batches:
			if b == nil { // padding behind a large batch; see add
				continue
			}
			last, err := b.Last, shard.Write(ctx, b)
			monitor.Done(b.Run, b.ReadRows, b.ValueBytes, b.FileBytes)
			b.Release()
			if err != nil {
				return err
			}
			if last {
				return shard.Finish(ctx)
			}
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}

func (fn *writeFn) FinishBundle(_ context.Context, emit func(int)) error {
	defer fn.Teardown()
	return fn.bundle.Do(func(ctx context.Context) error {
		for split := range fn.shards {
			return fmt.Errorf("the bundle ended before split %d did", split)
		}
		fn.writers.Wait()
		emit(fn.written)
		return context.Cause(ctx)
	})
}

func (fn *writeFn) Teardown() {
	fn.bundle.End()
	if fn.writers != nil {
		fn.writers.Wait()
	}
}

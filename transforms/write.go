package transforms

import (
	"context"
	"encoding/json"
	"fmt"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"

	"github.com/editbeam/editbeam/internal/monitor"
	"github.com/editbeam/editbeam/internal/stage"
	"github.com/editbeam/editbeam/io/commit"
	"github.com/editbeam/editbeam/schemas"
)

func init() {
	register.DoFn3x1[context.Context, *schemas.Batch, func(int), error](&writeFn{})
	register.Emitter1[int]()
	register.Function1x0(acknowledge)
}

// Write writes one shard for each split of batches of results. Once the
// pipeline has run, [commit.Folder.Commit] publishes them. A bundle that meets
// more than maxErrors bad rows fails at once; nil sets no limit.
func Write(s beam.Scope, target commit.Target, maxErrors *int64, results beam.PCollection) {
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

type writeFn struct {
	Settings string

	settings writeSettings
	shards   map[int]*openShard // by split
	counts   schemas.Counts     // of the bundle
}

type openShard struct {
	*commit.Shard
	seq int // of the batch that is due
}

func (fn *writeFn) Setup() error { return json.Unmarshal([]byte(fn.Settings), &fn.settings) }

func (fn *writeFn) StartBundle(_ context.Context, _ func(int)) {
	fn.Teardown()
	fn.shards, fn.counts = make(map[int]*openShard), schemas.Counts{}
}

func (fn *writeFn) ProcessElement(ctx context.Context, b *schemas.Batch, emit func(int)) error {
	defer b.Release()
	shard := fn.shards[b.Split]
	if shard == nil {
		shard = &openShard{Shard: fn.settings.Target.NewShard(b.Split)}
		fn.shards[b.Split] = shard
	}
	if b.Seq != shard.seq {
		return stage.Fail(fmt.Errorf("batch %d of split %d came in place of batch %d", b.Seq, b.Split, shard.seq))
	}
	if !b.More {
		shard.seq++
	}
	fn.counts.Add(b.Counts)
	countMetrics(ctx, b)
	if err := fn.counts.CheckLimit(fn.settings.MaxErrors); err != nil {
		return stage.Fail(err)
	}
	if err := shard.Write(ctx, b); err != nil {
		return stage.Fail(err)
	}
	if monitor.Done(&b.Origin); !b.Last {
		return nil
	}
	if err := shard.Finish(ctx); err != nil {
		return stage.Fail(err)
	}
	delete(fn.shards, b.Split)
	emit(b.Split)
	return nil
}

func (fn *writeFn) FinishBundle(_ context.Context, _ func(int)) error {
	for split := range fn.shards {
		return stage.Fail(fmt.Errorf("the bundle ended before split %d did", split))
	}
	return nil
}

func (fn *writeFn) Teardown() {
	for _, shard := range fn.shards {
		shard.Abort()
	}
	clear(fn.shards)
}

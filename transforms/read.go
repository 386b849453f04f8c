// Package transforms holds editbeam's Beam transforms, for pipelines of your own.
//
// Every PCollection between [Read] and [Write] is one of *[schemas.Batch]. The
// transforms work on several goroutines, so they use every core on any runner.
// They must stay fused, in the global window: Write refuses batches that were
// shuffled or dropped on the way.
package transforms

import (
	"context"
	"encoding/json"
	"io"
	"sync"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"

	"github.com/editbeam/editbeam/internal/stage"
	"github.com/editbeam/editbeam/io/commit"
	"github.com/editbeam/editbeam/io/tables"
	"github.com/editbeam/editbeam/schemas"
)

func init() {
	register.DoFn3x1[context.Context, []byte, func(*schemas.Batch), error](&readFn{})
}

// ReadOptions tune [Read] and the transforms that follow it.
type ReadOptions struct {
	// Workers is how many goroutines each transform uses for a bundle. The
	// default of 1 suits a runner that gives each core a bundle of its own.
	Workers int

	// InOrder reads one split at a time, so that the batches of different
	// splits do not mix.
	InOrder bool

	// Reuse recycles the memory of batches. It is safe only if each PCollection
	// that follows has a single consumer.
	Reuse bool

	// Target, if set, is that of [Write]: once its job has ended, no more splits
	// are read. SkipFinished tells that each split gives one of its shards, so
	// that a bundle which is retried can pass over the splits that have theirs.
	Target       *commit.Target
	SkipFinished bool

	// Run and Input are copied to each batch's [schemas.Origin].
	Run   string
	Input int
}

// Read returns the batches of the splits of a plan. Only the splits are
// shuffled: each is read where its rows are worked on.
func Read(s beam.Scope, plan *tables.Plan, options ReadOptions) beam.PCollection {
	s = s.Scope("editbeam.Read")
	splits := make([][]byte, len(plan.Splits))
	for i, split := range plan.Splits {
		splits[i] = []byte(toJSON(split))
	}
	options.Workers = max(1, options.Workers)
	return beam.ParDo(s, &readFn{Settings: toJSON(readSettings{plan.Layout, options})}, beam.Reshuffle(s, beam.CreateList(s, splits)))
}

// toJSON encodes a DoFn's settings. Beam's own encoding has no recursive types.
func toJSON(v any) string {
	data, err := json.Marshal(v)
	if err != nil {
		panic(err) // only plain structs are given
	}
	return string(data)
}

type readSettings struct {
	Layout tables.Layout
	ReadOptions
}

// readFn reads several splits at once, each on goroutines of its own, and emits
// their batches whenever Beam calls it.
type readFn struct {
	Settings string

	settings readSettings
	pool     *sync.Pool

	ctx     context.Context
	cancel  context.CancelCauseFunc
	batches chan *schemas.Batch
	open    int // splits whose last batch has not been emitted
}

func (fn *readFn) Setup() error {
	err := json.Unmarshal([]byte(fn.Settings), &fn.settings)
	if fn.settings.Reuse {
		fn.pool = new(sync.Pool)
	}
	return err
}

func (fn *readFn) StartBundle(ctx context.Context, _ func(*schemas.Batch)) {
	fn.Teardown()
	fn.ctx, fn.cancel = context.WithCancelCause(ctx)
	fn.batches, fn.open = make(chan *schemas.Batch), 0
}

func (fn *readFn) ProcessElement(_ context.Context, encoded []byte, emit func(*schemas.Batch)) error {
	var split tables.Split
	if err := json.Unmarshal(encoded, &split); err != nil {
		return err
	}
	if target := fn.settings.Target; target != nil {
		skip, err := target.Ended(fn.ctx)
		if !skip && fn.settings.SkipFinished {
			skip, err = target.Finished(fn.ctx, split.Index)
		}
		if skip || err != nil {
			return stage.Fail(err)
		}
	}
	fn.open++
	go func(ctx context.Context, cancel context.CancelCauseFunc, batches chan<- *schemas.Batch) {
		if err := fn.read(ctx, split, batches); err != nil {
			cancel(err)
		}
	}(fn.ctx, fn.cancel, fn.batches)
	if fn.settings.InOrder {
		return fn.emitUntil(0, emit)
	}
	return fn.emitUntil(fn.settings.Workers-1, emit)
}

func (fn *readFn) FinishBundle(_ context.Context, emit func(*schemas.Batch)) error {
	defer fn.Teardown()
	return fn.emitUntil(0, emit)
}

func (fn *readFn) Teardown() {
	if fn.cancel != nil {
		fn.cancel(nil)
	}
}

// emitUntil emits batches until no more than that many splits are open.
func (fn *readFn) emitUntil(open int, emit func(*schemas.Batch)) error {
	for fn.open > open {
		select {
		case b := <-fn.batches:
			if b.Last {
				fn.open--
			}
			emit(b)
		case <-fn.ctx.Done():
			return stage.Fail(context.Cause(fn.ctx))
		}
	}
	return nil
}

// read sends the batches of a split in order.
func (fn *readFn) read(ctx context.Context, split tables.Split, batches chan<- *schemas.Batch) error {
	r, err := tables.Open(ctx, split, fn.settings.Layout)
	if err != nil {
		return err
	}
	defer r.Close()
	lanes := 1
	if split.Parallel() {
		lanes = min(fn.settings.Workers, maxLanes)
	}
	var mu sync.Mutex
	var failure error
	turn, next := sync.NewCond(&mu), 0
	lane := func() (err error) {
		defer stage.Recover(&err, "in reading "+split.File.Path)
		for {
			b := schemas.NewBatch(fn.pool)
			if err := r.Next(b); err != nil {
				return err
			}
			b.Run, b.Input, b.Workers = fn.settings.Run, fn.settings.Input, fn.settings.Workers
			mu.Lock()
			for b.Seq != next && failure == nil {
				turn.Wait()
			}
			err := failure
			mu.Unlock()
			if err != nil {
				return err
			}
			select {
			case batches <- b:
			case <-ctx.Done():
				return ctx.Err()
			}
			mu.Lock()
			next++
			mu.Unlock()
			turn.Broadcast()
		}
	}
	var group sync.WaitGroup
	for range lanes {
		group.Go(func() {
			if err := lane(); err != io.EOF { //nolint:errorlint // a wrapped EOF means a truncated file
				mu.Lock()
				if failure == nil {
					failure = err
				}
				mu.Unlock()
				turn.Broadcast()
			}
		})
	}
	group.Wait()
	return failure
}

// maxLanes bounds the goroutines that parse one text file: with more, cutting
// it into chunks is the limit.
const maxLanes = 8

// Package transforms holds editbeam's Beam transforms, for pipelines of your own.
//
// Start with [ScorePairs], [RepairDocuments], [SearchDocuments] and [JoinDocuments].
// They take and give plain structs, after any source and in any window.
//
// The others are for whole jobs, and are quicker. Every PCollection between [Read]
// and [Write] is one of *[schemas.Batch]. These transforms work on several
// goroutines, so they use every core on any runner. They must stay fused, in the
// global window: Write refuses batches that were shuffled or dropped on the way.
package transforms

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"reflect"
	"sync"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/editbeam/editbeam/io/commit"
	"github.com/editbeam/editbeam/io/tables"
	"github.com/editbeam/editbeam/schemas"
	"github.com/editbeam/editbeam/transforms/internal/stage"
)

func init() {
	beam.RegisterType(reflect.TypeFor[readFn]())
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
	// Without SkipFinished, a split that is not read fails the bundle.
	Target       *commit.Target
	SkipFinished bool

	// Run and Input are copied to each batch's [schemas.Origin].
	Run   string
	Input int
}

// Read returns the batches of the splits of a plan. Only the splits are
// shuffled: each is read where its rows are worked on. Splits that follow each
// other and have the same Index are read in turn, and come as one split.
func Read(s beam.Scope, plan *tables.Plan, options ReadOptions) beam.PCollection {
	s = s.Scope("editbeam.Read")
	var splits [][]byte
	for rest := plan.Splits; len(rest) > 0; {
		n := 1
		for n < len(rest) && rest[n].Index == rest[0].Index {
			n++
		}
		splits, rest = append(splits, []byte(toJSON(rest[:n]))), rest[n:]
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

	reader *splitReader

	bundle  stage.Bundle
	cancel  context.CancelCauseFunc
	batches chan *schemas.Batch
	open    int // splits whose last batch has not been emitted
}

// splitReader is what the goroutines of a readFn share.
type splitReader struct {
	settings readSettings
	pool     *sync.Pool
}

func (fn *readFn) Setup() error {
	fn.reader = new(splitReader)
	err := json.Unmarshal([]byte(fn.Settings), &fn.reader.settings)
	if fn.reader.settings.Reuse {
		fn.reader.pool = new(sync.Pool)
	}
	return err
}

func (fn *readFn) StartBundle(ctx context.Context, _ func(*schemas.Batch)) {
	_, fn.cancel = fn.bundle.Start(ctx)
	fn.batches, fn.open = make(chan *schemas.Batch), 0
}

func (fn *readFn) ProcessElement(_ context.Context, encoded []byte, emit func(*schemas.Batch)) error {
	return fn.bundle.Do(func(ctx context.Context) error {
		var splits []tables.Split
		if err := json.Unmarshal(encoded, &splits); err != nil {
			return err
		}
		reader, cancel, batches := fn.reader, fn.cancel, fn.batches
		if skip, err := reader.skips(ctx, splits[0]); skip || err != nil {
			return err
		}
		fn.open++
		go func() {
			seq := 0
			for i, split := range splits {
				sent, err := reader.read(ctx, split, seq, i == len(splits)-1, batches)
				if err != nil {
					cancel(err)
					return
				}
				seq += sent
			}
		}()
		if reader.settings.InOrder {
			return fn.emitUntil(ctx, 0, emit)
		}
		return fn.emitUntil(ctx, reader.settings.Workers-1, emit)
	})
}

func (fn *readFn) FinishBundle(_ context.Context, emit func(*schemas.Batch)) error {
	defer fn.bundle.End()
	return fn.bundle.Do(func(ctx context.Context) error { return fn.emitUntil(ctx, 0, emit) })
}

func (fn *readFn) Teardown() { fn.bundle.End() }

// emitUntil emits batches until no more than that many splits are open.
func (fn *readFn) emitUntil(ctx context.Context, open int, emit func(*schemas.Batch)) error {
	for fn.open > open {
		select {
		case b := <-fn.batches:
			if b.Last {
				fn.open--
			}
			emit(b)
		case <-ctx.Done():
			return context.Cause(ctx)
		}
	}
	return nil
}

// skips reports whether a split need not be read. To a worker that cannot see
// the output folder, the job seems to have ended. So a split is skipped only if
// it has a shard of its own, which the commit would miss.
func (s *splitReader) skips(ctx context.Context, split tables.Split) (bool, error) {
	target := s.settings.Target
	if target == nil {
		return false, nil
	}
	switch ended, err := target.Ended(ctx); {
	case err != nil:
		return false, err
	case s.settings.SkipFinished && ended:
		return true, nil
	case s.settings.SkipFinished:
		return target.Finished(ctx, split.Index)
	case ended:
		return false, fmt.Errorf("%s was not read: the job has ended, or a worker cannot see %s; every worker must see that folder", split.File.Path, target.Staging)
	}
	return false, nil
}

// read sends the batches of a split in order, numbered from firstSeq, and returns
// how many there were. None is marked Last unless last is set. Several goroutines
// may parse the split, and each then waits until its batch is the next to go.
func (s *splitReader) read(ctx context.Context, split tables.Split, firstSeq int, last bool, batches chan<- *schemas.Batch) (int, error) {
	r, err := tables.Open(ctx, split, s.settings.Layout)
	if err != nil {
		return 0, err
	}
	defer r.Close()
	parsers := 1
	if split.Parallel() {
		parsers = min(s.settings.Workers, maxParsers)
	}
	var mu sync.Mutex
	var failure error
	turn, next := sync.NewCond(&mu), 0
	parse := func() (err error) {
		defer stage.Recover(&err, "in reading "+split.File.Path)
		for {
			b := schemas.NewBatch(s.pool)
			if err := r.Next(b); err != nil {
				return err
			}
			b.Run, b.Input, b.Workers = s.settings.Run, s.settings.Input, s.settings.Workers
			mu.Lock()
			for b.Seq != next && failure == nil {
				turn.Wait()
			}
			err := failure
			mu.Unlock()
			if err != nil {
				return err
			}
			b.Seq, b.Last = firstSeq+b.Seq, b.Last && last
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
	for range parsers {
		group.Go(func() {
			if err := parse(); err != io.EOF { //nolint:errorlint // a wrapped EOF means a truncated file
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
	return next, failure
}

// maxParsers bounds the goroutines that parse one text file: with more, cutting
// it into chunks is the limit.
const maxParsers = 8

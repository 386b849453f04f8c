package stage

import (
	"context"
	"fmt"
	"sync"

	"github.com/editbeam/editbeam/schemas"
)

const (
	// A stage has this many batches under way for each worker, so that the
	// others go on while one is slow, unless they take more than this memory.
	batchesPerWorker = 8
	bytesPerWorker   = 8 << 20

	// heldOutputs is how many batches a task may make before its turn has come.
	heldOutputs = 32
)

// pool runs the tasks of a bundle on several goroutines, and emits their output
// in order. Beam calls a DoFn from one goroutine, and only that one may emit, so
// the output of an element is emitted during a later call.
type pool[W any] struct {
	newWorker func() (W, error)
	idle      []*W // kept from bundle to bundle
	batches   sync.Pool

	ctx     context.Context
	cancel  context.CancelFunc
	tasks   chan *task[W]
	workers []*W
	queue   []*task[W]
	bytes   int // of queue
}

type task[W any] struct {
	in     *schemas.Batch
	size   int
	run    func(context.Context, W, *Output) error
	output chan *schemas.Batch // closed once err is set
	err    error
}

func (p *pool[W]) start(ctx context.Context) {
	p.stop()
	p.ctx, p.cancel = context.WithCancel(ctx)
	p.tasks, p.workers, p.queue, p.bytes = make(chan *task[W], 1024), nil, nil, 0
}

// stop abandons the bundle. Workers that are in the middle of a row end after it.
func (p *pool[W]) stop() {
	if p.cancel != nil {
		p.cancel()
	}
}

// submit starts a task, once there is room for it, and emits what is ready.
func (p *pool[W]) submit(in *schemas.Batch, size int, emit func(*schemas.Batch), run func(context.Context, W, *Output) error) error {
	workers := max(1, in.Workers, len(p.workers))
	if len(p.workers) < min(workers, len(p.queue)+1) {
		if err := p.hire(); err != nil {
			return err
		}
	}
	for len(p.queue) >= min(batchesPerWorker*workers, cap(p.tasks)) || len(p.queue) >= workers && p.bytes+size > bytesPerWorker*workers {
		if err := p.emitFirst(emit); err != nil {
			return err
		}
	}
	t := &task[W]{in: in, size: size, run: run, output: make(chan *schemas.Batch, heldOutputs)}
	p.queue, p.bytes = append(p.queue, t), p.bytes+size
	p.tasks <- t
	for len(p.queue) > 0 && len(p.queue[0].output) > 0 {
		if err := p.emitFirst(emit); err != nil {
			return err
		}
	}
	return nil
}

func (p *pool[W]) hire() error {
	if len(p.idle) == 0 {
		w, err := p.newWorker()
		if err != nil {
			return err
		}
		p.idle = append(p.idle, &w)
	}
	w, ctx, tasks := p.idle[len(p.idle)-1], p.ctx, p.tasks
	p.idle, p.workers = p.idle[:len(p.idle)-1], append(p.workers, w)
	go func() {
		for {
			select {
			case t := <-tasks:
				t.err = p.do(ctx, *w, t)
				close(t.output)
			case <-ctx.Done():
				return
			}
		}
	}()
	return nil
}

func (p *pool[W]) do(ctx context.Context, w W, t *task[W]) (err error) {
	defer Recover(&err, fmt.Sprintf("after row %d of %s", t.in.FirstRow, t.in.File))
	out := &Output{in: t.in, send: func(b *schemas.Batch) {
		select {
		case t.output <- b:
		case <-ctx.Done():
		}
	}}
	if t.in.Pooled() {
		out.pool = &p.batches
	}
	out.begin()
	if err := t.run(ctx, w, out); err != nil {
		return err
	}
	out.end(false)
	t.in.Release()
	return nil
}

// emitFirst emits all the output of the oldest task.
func (p *pool[W]) emitFirst(emit func(*schemas.Batch)) error {
	for t := p.queue[0]; ; {
		select {
		case b, more := <-t.output:
			if !more {
				p.queue[0] = nil
				p.queue, p.bytes = p.queue[1:], p.bytes-t.size
				return t.err
			}
			emit(b)
		case <-p.ctx.Done():
			return p.ctx.Err()
		}
	}
}

func (p *pool[W]) finish(emit func(*schemas.Batch)) error {
	defer p.stop()
	for len(p.queue) > 0 {
		if err := p.emitFirst(emit); err != nil {
			return err
		}
	}
	p.idle = append(p.idle, p.workers...) // none is in use, since every task has ended
	return nil
}

package stage

import (
	"context"
	"fmt"
	"sync"
	"sync/atomic"

	"github.com/editbeam/editbeam/schemas"
)

const (
	// A stage has this many unfinished tasks for each worker, so that none runs
	// out of work between Beam's calls, unless their input takes more than this
	// memory.
	tasksPerWorker = 8
	bytesPerWorker = 8 << 20

	// While the oldest task is slow, the other workers go on, and their output
	// waits for its turn. They stop when it takes this much memory, or
	// bytesPerWorker each if that is more. This holds the results of about a
	// million rows, and is an eighth of the memory that a job may use.
	waitingBytes = 64 << 20

	// batchOverhead is counted for each batch that waits, so that empty ones do
	// not pile up without end. A recycled batch holds more than it uses.
	batchOverhead = 8 << 10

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
	tasks   chan *task[W]
	workers []*W
	queue   []*task[W] // whose output has not all been emitted, oldest first
	load    *load
}

// load is what the tasks of one bundle hold.
type load struct {
	tasks, inputBytes atomic.Int64  // of the unfinished tasks
	outputBytes       atomic.Int64  // made, and not yet emitted
	eased             chan struct{} // signalled when a task has finished
}

type task[W any] struct {
	in     *schemas.Batch
	size   int64
	run    func(context.Context, W, *Output) error
	output chan *schemas.Batch // closed once err is set
	err    error
}

// start begins a bundle. When ctx ends, the workers stop after the row in hand.
func (p *pool[W]) start(ctx context.Context) {
	p.ctx, p.tasks, p.workers, p.queue = ctx, make(chan *task[W], 1024), nil, nil
	p.load = &load{eased: make(chan struct{}, 1)}
}

// submit starts a task, once there is room for it, and emits what is ready.
func (p *pool[W]) submit(in *schemas.Batch, size int, emit func(*schemas.Batch), run func(context.Context, W, *Output) error) error {
	workers := max(1, in.Workers, len(p.workers))
	if len(p.workers) < min(workers, len(p.queue)+1) {
		if err := p.hire(); err != nil {
			return err
		}
	}
	for !p.hasRoom(int64(workers), int64(size)) {
		if err := p.advance(emit); err != nil {
			return err
		}
	}
	t := &task[W]{in: in, size: int64(size), run: run, output: make(chan *schemas.Batch, heldOutputs)}
	p.load.tasks.Add(1)
	p.load.inputBytes.Add(t.size)
	p.queue = append(p.queue, t)
	p.tasks <- t
	for len(p.queue) > 0 {
		select {
		case b := <-p.queue[0].output:
			if err := p.pass(b, emit); err != nil {
				return err
			}
		default:
			return p.ctx.Err()
		}
	}
	return nil
}

// hasRoom reports whether a task whose input has that many bytes may start. Each
// worker may always have one task, however large.
func (p *pool[W]) hasRoom(workers, size int64) bool {
	switch tasks := p.load.tasks.Load(); {
	case int64(len(p.queue)) < workers:
		return true
	case p.load.outputBytes.Load() > max(waitingBytes, bytesPerWorker*workers):
		return false
	case tasks < workers:
		return true
	default:
		return tasks < min(tasksPerWorker*workers, int64(cap(p.tasks))) && p.load.inputBytes.Load()+size <= bytesPerWorker*workers
	}
}

// hire starts the goroutine of one more worker.
func (p *pool[W]) hire() error {
	if len(p.idle) == 0 {
		w, err := p.newWorker()
		if err != nil {
			return err
		}
		p.idle = append(p.idle, &w)
	}
	w, ctx, tasks, load := p.idle[len(p.idle)-1], p.ctx, p.tasks, p.load
	p.idle, p.workers = p.idle[:len(p.idle)-1], append(p.workers, w)
	go func() {
		for ctx.Err() == nil {
			select {
			case t := <-tasks:
				t.err = p.do(ctx, *w, t, load)
				t.in, t.run = nil, nil // the task may wait long for its turn, and must not hold its input
				load.tasks.Add(-1)
				load.inputBytes.Add(-t.size)
				close(t.output)
				select {
				case load.eased <- struct{}{}:
				default:
				}
			case <-ctx.Done():
			}
		}
	}()
	return nil
}

func (p *pool[W]) do(ctx context.Context, w W, t *task[W], load *load) (err error) {
	defer Recover(&err, fmt.Sprintf("after row %d of %s", t.in.FirstRow, t.in.File))
	out := &Output{in: t.in, send: func(b *schemas.Batch) {
		load.outputBytes.Add(waitingSize(b))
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
	return ctx.Err() // if ctx has ended, send may have dropped output
}

func waitingSize(b *schemas.Batch) int64 { return int64(b.Size() + 8*len(b.Lines) + batchOverhead) }

// advance waits until the oldest task has output, which it emits, or until any
// task has finished.
func (p *pool[W]) advance(emit func(*schemas.Batch)) error {
	select {
	case b := <-p.queue[0].output:
		return p.pass(b, emit)
	case <-p.load.eased:
		return nil
	case <-p.ctx.Done():
		return p.ctx.Err()
	}
}

// pass emits a batch of the oldest task. If b is nil, that task has ended: pass
// takes it off the queue, and returns its error.
func (p *pool[W]) pass(b *schemas.Batch, emit func(*schemas.Batch)) error {
	if b != nil {
		p.load.outputBytes.Add(-waitingSize(b))
		emit(b)
		return nil
	}
	err := p.queue[0].err
	p.queue[0] = nil
	p.queue = p.queue[1:]
	return err
}

// finish emits all that is left.
func (p *pool[W]) finish(emit func(*schemas.Batch)) error {
	for len(p.queue) > 0 {
		if err := p.advance(emit); err != nil {
			return err
		}
	}
	p.idle = append(p.idle, p.workers...) // none is in use, since every task has ended
	return nil
}

package stage

import (
	"context"
	"runtime"
	"sync"

	"github.com/apache/beam/sdks/v2/go/pkg/beam/core/metrics"
)

// Bundle gives a DoFn a context that ends with the bundle it works on, however
// that ends. The DoFn's goroutines and uploads must stop with this context.
//
// Beam does not do so: when a bundle fails, a worker drops its DoFns without
// calling Teardown or cancelling their context, and goes on with other bundles.
// So a DoFn does its work inside [Bundle.Do], whose failure ends the contexts of
// all DoFns that are fused with it. If the failure is elsewhere, as in the
// runner's own code, the context ends when the garbage collector finds that the
// DoFn was dropped. For that, the Bundle must be a field of the DoFn, and no
// goroutine may refer to either.
type Bundle struct {
	ctx     context.Context
	member  *member
	dropped runtime.Cleanup
}

// member is one DoFn's part in a bundle.
type member struct {
	// bundle identifies the bundle. Beam has no id for that, but it gives the same
	// store of metrics to all DoFns of one bundle, and to no others.
	bundle *metrics.Store
	cancel context.CancelCauseFunc
}

// members has a key for each *member whose context has not ended.
var members sync.Map

// Start is for StartBundle. It returns the context, and a function with which a
// goroutine ends it for some cause.
func (b *Bundle) Start(ctx context.Context) (context.Context, context.CancelCauseFunc) {
	b.End()
	m := &member{bundle: metrics.GetStore(ctx)}
	b.ctx, m.cancel = context.WithCancelCause(ctx)
	b.member, b.dropped = m, runtime.AddCleanup(b, func(m *member) { m.cancel(nil) }, m)
	members.Store(m, nil)
	context.AfterFunc(b.ctx, func() { members.Delete(m) })
	return b.ctx, m.cancel
}

// Do runs the body of ProcessElement or FinishBundle, and marks its error with
// [Fail]. An error abandons the bundle. So does a panic, which is how emitting
// tells that a later DoFn has failed.
func (b *Bundle) Do(work func(context.Context) error) error {
	failed := true
	defer func() {
		if failed {
			b.abandon()
		}
	}()
	err := work(b.ctx)
	failed = err != nil
	return Fail(err)
}

func (b *Bundle) abandon() {
	for key := range members.Range {
		if m := key.(*member); m == b.member || m.bundle != nil && m.bundle == b.member.bundle {
			m.cancel(nil)
		}
	}
}

// End ends the context of this DoFn alone. It is for FinishBundle and Teardown.
func (b *Bundle) End() {
	if b.member != nil {
		b.dropped.Stop()
		b.member.cancel(nil)
	}
}

// Package stage turns a function from batch to batch into a Beam transform that
// uses every core, keeps the order of its batches, and reuses their memory.
//
// A job defines a [Stage], registers it in init, and calls [Apply]:
//
//	type upper struct{ Locale string }
//
//	func init() { stage.Register[upper]() }
//
//	func (u upper) NewWorker() (stage.Worker, error) {
//		return func(_ context.Context, in *schemas.Batch, out *stage.Output) error { … }, nil
//	}
package stage

import (
	"context"
	"encoding/json"
	"fmt"
	"reflect"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/core/graph/window"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"

	"github.com/editbeam/editbeam/schemas"
)

func init() {
	beam.RegisterCoder(reflect.TypeFor[*schemas.Batch](), encodeBatch, decodeBatch)
	register.Function1x2(encodeBatch)
	register.Function1x2(decodeBatch)
	// DoFns of batches are called by reflection, which is nothing beside a batch's
	// work. Their generic forms in package register take minutes to compile.
	beam.RegisterType(reflect.TypeFor[applyFn]())
	register.Emitter1[*schemas.Batch]()
}

func encodeBatch(b *schemas.Batch) ([]byte, error) { return b.MarshalBinary() }

func decodeBatch(data []byte) (*schemas.Batch, error) {
	b := new(schemas.Batch)
	return b, b.UnmarshalBinary(data)
}

// Stage is the settings of a transform. It reaches other machines as JSON.
type Stage interface {
	// NewWorker is called once for each goroutine.
	NewWorker() (Worker, error)
}

// Worker makes the output of one batch. It must not change in, nor keep any of
// it. An error fails the whole job, so a bad row is reported through out instead.
type Worker func(ctx context.Context, in *schemas.Batch, out *Output) error

var types = make(map[string]reflect.Type)

// Register makes a type of settings, such as a [Stage] or a [Reduction], known to
// workers. Call it in init.
func Register[T any]() { types[reflect.TypeFor[T]().String()] = reflect.TypeFor[T]() }

// Spec holds settings of a registered type in a field of a DoFn. Beam's own
// encoding of such fields cannot carry cost tables, so a Spec travels as JSON.
type Spec struct {
	Type, JSON string

	// value stands in for JSON in the process that built the graph. The direct
	// runner uses it as it is, so a large cost table or many patterns are held once.
	value any
}

// MarshalJSON is called by the runners that send a DoFn elsewhere.
func (s Spec) MarshalJSON() ([]byte, error) {
	if s.value != nil {
		data, err := json.Marshal(s.value)
		if err != nil {
			return nil, fmt.Errorf("the settings of %s: %w", s.Type, err)
		}
		s.JSON = string(data)
	}
	return json.Marshal(struct{ Type, JSON string }{s.Type, s.JSON})
}

// SpecOf wraps settings, whose type must be registered.
func SpecOf(v any) Spec {
	name := reflect.TypeOf(v).String()
	if types[name] == nil {
		panic(fmt.Sprintf("stage: %s must be registered", name))
	}
	return Spec{Type: name, value: v}
}

// Decode returns the settings in a Spec.
func Decode[T any](s Spec) (value T, err error) {
	if s.value != nil {
		return s.value.(T), nil
	}
	if types[s.Type] == nil {
		return value, fmt.Errorf("this worker is another version of editbeam: it has no stage %s", s.Type)
	}
	v := reflect.New(types[s.Type])
	err = json.Unmarshal([]byte(s.JSON), v.Interface())
	return v.Elem().Interface().(T), err
}

// Apply adds a named transform that runs a stage over a PCollection of batches.
func Apply(s beam.Scope, name string, stage Stage, batches beam.PCollection) beam.PCollection {
	RequireGlobalWindow(name, batches)
	return beam.ParDo(s.Scope(name), &applyFn{Spec: SpecOf(stage)}, batches)
}

// RequireGlobalWindow panics unless the batches are in the global window, which
// is how Beam refuses a graph that is built wrongly. A transform of batches emits
// the output of one element while it handles a later one, or at the end of the
// bundle, so its output would land in the wrong window.
func RequireGlobalWindow(name string, batches beam.PCollection) {
	if w := batches.WindowingStrategy().Fn; w.Kind != window.GlobalWindows {
		panic(fmt.Errorf("%s takes batches in the global window, and would lose the windows %v; "+
			"to keep windows, use the transforms of structs, such as ScorePairs", name, w))
	}
}

type applyFn struct {
	Spec Spec

	bundle Bundle
	pool   *pool[Worker]
	weigh  func(*schemas.Batch) int
}

func (fn *applyFn) Setup() error {
	stage, err := Decode[Stage](fn.Spec)
	if err == nil {
		fn.pool, fn.weigh = &pool[Worker]{newWorker: stage.NewWorker}, (*schemas.Batch).Size
	}
	if w, ok := stage.(Weigher); ok {
		fn.weigh = w.Weigh
	}
	return Fail(err)
}

func (fn *applyFn) StartBundle(ctx context.Context, _ func(*schemas.Batch)) {
	ctx, _ = fn.bundle.Start(ctx)
	fn.pool.start(ctx)
}

func (fn *applyFn) ProcessElement(_ context.Context, in *schemas.Batch, emit func(*schemas.Batch)) error {
	return fn.bundle.Do(func(context.Context) error {
		return fn.pool.submit(in, fn.weigh(in), emit, func(ctx context.Context, work Worker, out *Output) error {
			return work(ctx, in, out)
		})
	})
}

func (fn *applyFn) FinishBundle(_ context.Context, emit func(*schemas.Batch)) error {
	defer fn.bundle.End()
	return fn.bundle.Do(func(context.Context) error { return fn.pool.finish(emit) })
}

func (fn *applyFn) Teardown() { fn.bundle.End() }

package byid

import (
	"context"
	"encoding/binary"
	"reflect"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/zeebo/xxh3"

	"github.com/editbeam/editbeam/schemas"
	"github.com/editbeam/editbeam/transforms/internal/shelf"
	"github.com/editbeam/editbeam/transforms/internal/shuffle"
	"github.com/editbeam/editbeam/transforms/internal/stage"
)

func init() {
	beam.RegisterType(reflect.TypeFor[packFn]())
	stage.Register[routeStage]()
}

// heldBytes is the most content that goes through the shuffles with its row.
// Anything longer is written once and read once, which takes a read of its own:
// too dear for a short text where that is a request to a server.
const heldBytes = 16 << 10

// content is what a row holds besides its id: its values, each as a byte that is 1
// for a list and a field, and then its kept [shuffle.Cells].
type content = shuffle.Record

// packFn gives each batch one value: the handle of each row's content. It is a
// DoFn, and not a stage, because the shelf's file must be closed with the bundle.
type packFn struct {
	Folder string

	bundle  stage.Bundle
	shelver shelf.Shelver
	cells   shuffle.Cells
	content content
}

func (fn *packFn) StartBundle(ctx context.Context, _ func(*schemas.Batch)) {
	fn.Teardown()
	fn.bundle.Start(ctx)
	fn.shelver.Folder = fn.Folder
}

func (fn *packFn) ProcessElement(_ context.Context, b *schemas.Batch, emit func(*schemas.Batch)) error {
	return fn.bundle.Do(func(ctx context.Context) (err error) {
		var handles schemas.Values
		handles.Data, handles.Ends = make([]byte, 0, min(b.Size(), heldBytes*b.Rows)), make([]uint32, 0, b.Rows)
		fn.cells.Start()
		for row := range b.Rows {
			if fn.pack(b, row); len(fn.content) <= heldBytes || fn.Folder == "" {
				handles.Data = shelf.Hold(handles.Data, fn.content)
			} else if handles.Data, err = fn.shelver.Put(ctx, handles.Data, fn.content); err != nil {
				return err
			}
			handles.End()
		}
		packed := *b // another transform may be reading b
		packed.Values = []schemas.Values{handles}
		emit(&packed)
		return nil
	})
}

func (fn *packFn) pack(b *schemas.Batch, row int) {
	c := fn.content[:0]
	for i := range b.Values {
		isList := byte(0)
		if b.Values[i].IsList(row) {
			isList = 1
		}
		c = shuffle.AppendField(append(c, isList), b.Values[i].Bytes(row))
	}
	fn.content = fn.cells.Append(c, b.Columns[1:], b.Kept, row)
}

func (fn *packFn) FinishBundle(_ context.Context, _ func(*schemas.Batch)) error {
	defer fn.Teardown()
	return fn.bundle.Do(func(context.Context) error { return fn.shelver.Close() })
}

func (fn *packFn) Teardown() {
	fn.shelver.Abort()
	fn.bundle.End()
	fn.content = nil
}

// row is a position, big endian so that rows sort by it, and then the fields.
type row []byte

func (r row) position() uint64 { return binary.BigEndian.Uint64(r) }

// fields returns the line on which the row starts, or 0; its fault, with the
// place; and its content.
func (r row) fields() (line int64, fault []byte, handle shelf.Handle) {
	rest := shuffle.Record(r[8:])
	line = int64(rest.Uint())
	fault = rest.Field()
	return line, fault, shelf.Handle(rest)
}

// Value returns the first value of the side's first row.
func (s *Side) Value(ctx context.Context, fetcher *shelf.Fetcher) ([]byte, error) {
	_, _, handle := s.first.fields()
	data, err := fetcher.Read(ctx, handle)
	if err != nil {
		return nil, err
	}
	c := content(data[1:]) // past the byte that tells a list
	return c.Field(), nil
}

// routeStage sends each row to the bucket of its id. A record is the hash of the
// id, the id, the input and the row, so that sorting brings those of an id together.
type routeStage struct {
	Input, Buckets int
	First          map[string]uint64 // by path
}

func (s routeStage) NewWorker() (stage.Worker, error) {
	var sender shuffle.Sender
	var head []byte
	return func(ctx context.Context, in *schemas.Batch, out *stage.Output) error {
		sender.Start(out)
		defer sender.Flush()
		first := s.First[in.File] + uint64(in.FirstRow)
		for i := range in.Rows {
			var line int64
			if len(in.Lines) > 0 {
				line = in.Lines[i]
			}
			var fault []byte
			if f := in.Fault(i); f != nil {
				fault = []byte(in.Describe(*f))
			}
			hash := xxh3.Hash(in.ID(i))
			head = shuffle.AppendField(binary.BigEndian.AppendUint64(head[:0], hash), in.ID(i))
			head = binary.BigEndian.AppendUint64(binary.AppendUvarint(head, uint64(s.Input)), first+uint64(i))
			head = shuffle.AppendField(binary.AppendUvarint(head, uint64(line)), fault)
			sender.Send(0, int(hash%uint64(s.Buckets)), head, in.Values[0].Bytes(i))
		}
		return ctx.Err()
	}, nil
}

// Package shuffle sends small records between stages, in bounded memory.
//
// A worker or reducer adds records to a [Sender]. [Sort] gathers them into parcels:
// runs of records that are bound for one bucket. [stage.Group] shuffles the
// parcels, and its reducer opens them with [Parcels] or [Sorted].
// Local runners hold a whole
// shuffle in memory, so there the parcels go to scratch files (see package shelf)
// and only their handles are shuffled.
package shuffle

import (
	"context"
	"encoding/binary"
	"reflect"
	"sync"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/editbeam/editbeam/schemas"
	"github.com/editbeam/editbeam/transforms/internal/shelf"
	"github.com/editbeam/editbeam/transforms/internal/stage"
)

type emitter = func(*schemas.Batch)

func init() {
	beam.RegisterType(reflect.TypeFor[sortFn]())
}

// Outlets is how many shuffles one stage can feed. Each has its own buckets.
const Outlets = 3

const (
	senderBytes = 1 << 20  // what a sender holds before it passes it on
	sorterBytes = 32 << 20 // what [Sort] holds before it makes parcels
)

// Sender collects the records of one goroutine.
type Sender struct {
	out   *stage.Output
	batch *schemas.Batch // its one column is records, each after its address: bucket*Outlets + outlet
	pool  sync.Pool
}

// Start directs the records that follow to an output.
func (s *Sender) Start(out *stage.Output) { s.out, s.batch = out, nil }

// Send adds a record, made of some parts, for a bucket of an outlet.
func (s *Sender) Send(outlet, bucket int, parts ...[]byte) {
	if s.batch == nil {
		s.batch = schemas.NewBatch(&s.pool)
		s.batch.Reset(0, 1)
	}
	size := 0
	for _, part := range parts {
		size += len(part)
	}
	c := &s.batch.Columns[0]
	c.Data = binary.AppendUvarint(binary.AppendUvarint(c.Data, uint64(bucket*Outlets+outlet)), uint64(size))
	for _, part := range parts {
		c.Data = append(c.Data, part...)
	}
	if len(c.Data) >= senderBytes {
		s.Flush()
	}
}

// Flush must be called before the worker or reducer returns.
func (s *Sender) Flush() {
	if s.batch != nil {
		s.out.Send(0, s.batch)
		s.batch = nil
	}
}

// Sort turns what senders sent into the parcels of each outlet, for [stage.Group].
// All other batches go to outlet 0 as they are, and every outlet is told of the end
// of each split. The parcels of the outlets that spill go to a shelf in that
// folder, unless they are few.
func Sort(s beam.Scope, folder string, spill [Outlets]bool, sent beam.PCollection) (outlets [Outlets]beam.PCollection) {
	outlets[0], outlets[1], outlets[2] = beam.ParDo3(s.Scope("editbeam.Sort"), &sortFn{Folder: folder, Spill: spill[:]}, sent)
	return outlets
}

// Gather is [Sort] for one outlet whose buckets may be of any size, to be read with
// [Sorted]. So a bundle's parcels go to the shelf unless they are very few, or there
// is no folder.
func Gather(s beam.Scope, folder string, sent beam.PCollection) beam.PCollection {
	parcels, _, _ := beam.ParDo3(s.Scope("editbeam.Gather"), &sortFn{Folder: folder, Spill: []bool{folder != ""}, Eager: true}, sent)
	return parcels
}

type sortFn struct {
	Folder string
	Spill  []bool
	Eager  bool // spill past senderBytes, and not only past sorterBytes

	bundle  stage.Bundle
	shelver shelf.Shelver
	spilt   bool
	parcels [][]byte // by address
	bytes   int
	workers int
}

func (fn *sortFn) StartBundle(ctx context.Context, _, _, _ emitter) {
	fn.Teardown()
	fn.bundle.Start(ctx)
	fn.shelver.Folder = fn.Folder
}

func (fn *sortFn) ProcessElement(_ context.Context, b *schemas.Batch, outlet0, outlet1, outlet2 emitter) error {
	return fn.bundle.Do(func(ctx context.Context) error { return fn.add(ctx, b, [Outlets]emitter{outlet0, outlet1, outlet2}) })
}

func (fn *sortFn) add(ctx context.Context, b *schemas.Batch, outlets [Outlets]emitter) error {
	if b.Bucket == 0 {
		if b.Last {
			for _, outlet := range outlets[1:] {
				outlet(&schemas.Batch{Origin: schemas.Origin{Input: b.Input, Split: b.Split, Last: true}})
			}
		}
		outlets[0](b)
		return nil
	}
	fn.workers = b.Workers
	for r := Record(b.Columns[0].Data); len(r) > 0; {
		address := int(r.Uint())
		if address >= len(fn.parcels) {
			fn.parcels = append(fn.parcels, make([][]byte, address+1-len(fn.parcels))...)
		}
		record := r
		r.Field()
		fn.parcels[address] = append(fn.parcels[address], record[:len(record)-len(r)]...)
	}
	fn.bytes += len(b.Columns[0].Data)
	b.Release()
	if fn.bytes < sorterBytes {
		return nil
	}
	fn.spilt = true
	return fn.flush(ctx, outlets)
}

func (fn *sortFn) flush(ctx context.Context, outlets [Outlets]emitter) (err error) {
	for address, parcel := range fn.parcels {
		if len(parcel) == 0 {
			continue
		}
		var h shelf.Handle
		if !fn.spilt || !fn.Spill[address%Outlets] {
			h = shelf.Hold(nil, parcel)
		} else if h, err = fn.shelver.Put(ctx, nil, parcel); err != nil {
			return err
		}
		outlets[address%Outlets](&schemas.Batch{
			Origin: schemas.Origin{Workers: fn.workers, Bucket: 1 + address/Outlets}, Columns: []schemas.Column{{Data: h}},
		})
		// A bucket that was busy for a while must not keep its memory for ever.
		fn.parcels[address] = parcel[:0]
		if cap(parcel) > 4*sorterBytes/len(fn.parcels)*Outlets {
			fn.parcels[address] = nil
		}
	}
	fn.bytes = 0
	return nil
}

func (fn *sortFn) FinishBundle(_ context.Context, outlet0, outlet1, outlet2 emitter) error {
	defer fn.Teardown()
	return fn.bundle.Do(func(ctx context.Context) error {
		fn.spilt = fn.spilt || fn.Eager && fn.bytes > senderBytes
		if err := fn.flush(ctx, [Outlets]emitter{outlet0, outlet1, outlet2}); err != nil {
			return err
		}
		return fn.shelver.Close()
	})
}

func (fn *sortFn) Teardown() {
	fn.shelver.Abort()
	fn.bundle.End()
	fn.parcels, fn.bytes, fn.spilt = nil, 0, false
}

// Parcels calls use for each record that was sent to a bucket, in no set order.
// Records stay valid.
func Parcels(ctx context.Context, f *shelf.Fetcher, sent []*schemas.Batch, use func(Record)) error {
	for _, b := range sent {
		data, err := f.Read(ctx, b.Columns[0].Data)
		if err != nil {
			return err
		}
		for parcel := Record(data); len(parcel) > 0; {
			use(parcel.Field())
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	return nil
}

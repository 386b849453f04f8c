package transforms

import (
	"context"
	"crypto/rand"
	"fmt"
	"maps"
	"slices"

	"github.com/zeebo/xxh3"

	"github.com/editbeam/editbeam/io/storage"
	"github.com/editbeam/editbeam/kernels/sketch"
	"github.com/editbeam/editbeam/schemas"
	"github.com/editbeam/editbeam/transforms/internal/stage"
)

func init() { stage.Register[routeStage]() }

// The columns of the batches that take sketches to the bucket of their id.
const (
	routedID     = iota
	routedNumber // of the row among the results
	routedRowAt  // of the row in its batch
	routedFault  // empty for a good row
	routedData   // the sketch, or the path of the scratch file that holds it
	routedOffset // in that file
	routedLength // of the sketch in that file, or 0
	routedColumns
)

// smallSketch is the size up to which a sketch takes less than its place would.
const smallSketch = 128

// routeStage checks sketches, and sends each to the bucket of its id.
type routeStage struct {
	Buckets   int
	Scratch   string
	FirstRows map[string]int64
}

func (s routeStage) NewWorker() (stage.Worker, error) {
	return func(ctx context.Context, in *schemas.Batch, out *stage.Output) error {
		sketches, path := &in.Values[0], ""
		if s.Scratch != "" && len(sketches.Data) > smallSketch*in.Rows {
			path = storage.Join(s.Scratch, rand.Text())
			if err := storage.Put(ctx, path, sketches.Data); err != nil {
				return err
			}
		}
		buckets := map[int]*schemas.Batch{}
		for row := range in.Rows {
			bucket := int(xxh3.Hash(in.ID(row)) % uint64(s.Buckets))
			if buckets[bucket] == nil {
				buckets[bucket] = &schemas.Batch{Columns: make([]schemas.Column, routedColumns)}
			}
			buckets[bucket].Rows++
			c, data, fault, length := buckets[bucket].Columns, sketches.Bytes(row), "", 0
			if f := in.Fault(row); f != nil {
				data, fault = nil, in.Describe(*f)
			} else if _, err := sketch.Inspect(data); err != nil {
				data, fault = nil, in.Describe(schemas.Fault{Row: row, Cause: err.Error()})
			} else if path != "" {
				data, length = []byte(path), len(data)
			}
			c[routedID].AppendString(string(in.ID(row)))
			c[routedNumber].AppendInt64(s.FirstRows[in.File] + in.FirstRow + int64(row))
			c[routedRowAt].AppendInt64(int64(row))
			c[routedFault].AppendString(fault)
			c[routedData].AppendString(string(data))
			c[routedOffset].AppendInt64(int64(sketches.Ends[row]) - int64(length))
			c[routedLength].AppendInt64(int64(length))
		}
		for _, bucket := range slices.Sorted(maps.Keys(buckets)) {
			out.Send(bucket, buckets[bucket])
		}
		return nil
	}, nil
}

// routedRow is a row of a batch that a routeStage sent.
type routedRow struct {
	*schemas.Batch
	row int
}

func (r routedRow) int64(column int) int64 { return int64At(&r.Columns[column], r.row) }

func (r routedRow) number() int64 { return r.int64(routedNumber) }

func (r routedRow) fault() string { return string(r.Columns[routedFault].Bytes(r.row)) }

func (r routedRow) place() string {
	return fmt.Sprintf("%s row %d", r.File, r.FirstRow+r.int64(routedRowAt)+1)
}

// sketch returns the row's sketch, in *memory if it has to be read.
func (r routedRow) sketch(ctx context.Context, memory *[]byte) ([]byte, error) {
	data, length := r.Columns[routedData].Bytes(r.row), int(r.int64(routedLength))
	if length == 0 {
		return data, nil
	}
	object, err := storage.Stat(ctx, string(data))
	if err != nil {
		return nil, err
	}
	f, err := storage.Open(ctx, object)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	*memory = slices.Grow((*memory)[:0], length)[:length]
	_, err = f.ReadAt(*memory, r.int64(routedOffset))
	return *memory, err
}

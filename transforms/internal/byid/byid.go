// Package byid brings together the rows of several inputs that have the same id,
// and puts what is made of them back in input order. It takes two shuffles:
//
//	Route   sends each row to the bucket of its id.
//	Match   gives a job the rows of each id. The job sends what it makes of them to
//	        the shard of the first row's position.
//	Order   gives the job those records again, by position.
//
// Both sort by way of the scratch folder, so neither the size of a bucket nor a
// much repeated id has a bearing on memory. [Pairs] is the job that only pairs.
package byid

import (
	"bytes"
	"cmp"
	"context"
	"encoding/binary"
	"fmt"
	"slices"
	"sort"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/editbeam/editbeam/schemas"
	"github.com/editbeam/editbeam/transforms/internal/shuffle"
	"github.com/editbeam/editbeam/transforms/internal/stage"
)

// Setup is what the steps are told.
type Setup struct {
	// Inputs is how many inputs there are, and Buckets how many groups of ids.
	Inputs, Buckets int

	// Cuts are the positions at which each shard but the first starts.
	Cuts []uint64

	// Folder, if set, is one that every worker can use until the job ends. Without
	// it, all goes through the runner, and a bucket must fit in memory.
	Folder string
}

// File is an input file. A row's position is First plus the rows before it.
type File struct {
	Path  string
	First uint64
}

// Files are those of one input, in the order of their positions.
type Files []File

// index returns that of the file which has a position, or -1.
func (files Files) index(position uint64) int {
	return sort.Search(len(files), func(i int) bool { return files[i].First > position }) - 1
}

func (files Files) place(position uint64) schemas.Place {
	if i := files.index(position); i >= 0 {
		return schemas.Place{File: files[i].Path, Row: int64(position-files[i].First) + 1}
	}
	return schemas.Place{File: "the input", Row: int64(position) + 1}
}

// Input is the batches of some files.
type Input struct {
	stage.Source
	Files Files
}

// Apply adds the steps to a graph. match must call [Setup.Match], and order
// [Setup.Order]. The batches of order come in one split for each shard.
func (o Setup) Apply(s beam.Scope, match, order stage.Reduction, inputs ...Input) beam.PCollection {
	routed := make([]stage.Source, len(inputs))
	for i, in := range inputs {
		route := routeStage{Input: i, Buckets: o.Buckets, First: map[string]uint64{}}
		for _, file := range in.Files {
			route.First[file.Path] = file.First
		}
		s := s.Scope(fmt.Sprint("Input", i))
		packed := beam.ParDo(s.Scope("Pack"), &packFn{Folder: o.Folder}, in.Batches)
		routed[i] = stage.Source{Batches: shuffle.Gather(s, o.Folder, stage.Apply(s, "Route", route, packed)), Splits: in.Splits}
	}
	matched := stage.Group(s, "Match", match, stage.Buckets{Count: o.Buckets, Overflow: o.Folder}, routed...)
	return stage.Group(s, "Order", order, stage.Buckets{Count: len(o.Cuts) + 1, Overflow: o.Folder},
		stage.Source{Batches: shuffle.Gather(s, o.Folder, matched), Splits: o.Buckets})
}

// Side is the rows of one input that have some id.
type Side struct {
	Rows int

	first  row
	second uint64 // the position of the second row, if there is one
}

// Place returns where the first row is.
func (s *Side) Place(files Files) schemas.Place { return files.place(s.first.position()) }

// Describe returns a fault of the first row, with its place.
func (s *Side) Describe(files Files, cause string) string {
	place := s.Place(files)
	origin := schemas.Origin{File: place.File, FirstRow: place.Row - 1}
	if line, _, _ := s.first.fields(); line > 0 {
		origin.Lines = []int64{line}
	}
	return origin.Describe(schemas.Fault{Cause: cause})
}

// Fault says why a side that has rows cannot be used, or returns "".
func (s *Side) Fault(files Files) string {
	if _, fault, _ := s.first.fields(); len(fault) > 0 {
		return string(fault)
	}
	if s.Rows > 1 {
		return fmt.Sprintf("%d rows have this id, such as %s and %s", s.Rows, s.Place(files), files.place(s.second))
	}
	return ""
}

// Match calls use for each id of a bucket, with a side for each input, and sends
// the record that it appends to the shard of the id's first row.
func (o *Setup) Match(ctx context.Context, sent []*schemas.Batch, out *stage.Output, use func(dst, id []byte, sides []Side) ([]byte, error)) error {
	var sender shuffle.Sender
	sender.Start(out)
	defer sender.Flush()
	var id, record []byte
	sides := make([]Side, o.Inputs)
	endID := func() (err error) {
		first := slices.IndexFunc(sides, func(s Side) bool { return s.Rows > 0 })
		if first < 0 {
			return nil
		}
		position := sides[first].first.position()
		record, err = use(binary.BigEndian.AppendUint64(record[:0], position), id, sides)
		sender.Send(0, sort.Search(len(o.Cuts), func(i int) bool { return o.Cuts[i] > position }), record)
		clear(sides)
		return err
	}
	err := shuffle.Sorted(ctx, o.Folder, sent, func(r shuffle.Record) (err error) {
		r.Word() // the hash
		if next := r.Field(); !bytes.Equal(next, id) {
			err = endID()
			id = next
		}
		side := &sides[r.Uint()]
		if side.Rows++; side.Rows == 1 {
			side.first = row(r)
		} else if side.Rows == 2 {
			side.second = row(r).position()
		}
		return err
	})
	if err == nil {
		err = endID()
	}
	return cmp.Or(err, ctx.Err())
}

// Order calls use for each record that [Setup.Match] sent to a shard, in input order.
func (o *Setup) Order(ctx context.Context, sent []*schemas.Batch, use func(shuffle.Record)) error {
	return shuffle.Sorted(ctx, o.Folder, sent, func(r shuffle.Record) error {
		r.Word() // the position
		use(r)
		return nil
	})
}

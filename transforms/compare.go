package transforms

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/editbeam/editbeam/kernels"
	"github.com/editbeam/editbeam/kernels/sketch"
	"github.com/editbeam/editbeam/schemas"
	"github.com/editbeam/editbeam/transforms/internal/byid"
	"github.com/editbeam/editbeam/transforms/internal/shelf"
	"github.com/editbeam/editbeam/transforms/internal/shuffle"
	"github.com/editbeam/editbeam/transforms/internal/stage"
)

func init() {
	stage.Register[compareReduction]()
	stage.Register[orderReduction]()
}

// CompareOptions are the settings of [Compare].
type CompareOptions struct {
	Query sketch.Query

	// Buckets is the number of groups into which ids are shuffled. The sketches
	// of one group must fit in memory, unless Scratch or Overflow is set.
	Buckets int

	// Scratch, if set, is a folder that every worker can use. Sketches wait there
	// while only their places are shuffled.
	Scratch string

	// Splits is how many splits are read of left and of right. If one does not
	// arrive, the pipeline fails before there is any result. A side for which it
	// is 0 is not checked.
	Splits [2]int

	// Overflow is used in place of Scratch if that is not set.
	Overflow string

	// FirstRows gives the number of the first row of each file, for left and for
	// right. Results are in the order of these numbers, and left's counts where
	// an id has two.
	FirstRows [2]map[string]int64

	// Shards is the number of shards of the results. Each but the last is for
	// ShardRows numbers.
	Shards    int
	ShardRows int64
}

// Compare pairs the sketches of left and right by id. Their batches have one
// value, and must be inputs 0 and 1. The results have the columns of
// [schemas.Compare].
func Compare(s beam.Scope, o CompareOptions, left, right beam.PCollection) beam.PCollection {
	setup := byid.Setup{Inputs: 2, Buckets: o.Buckets, Folder: cmp.Or(o.Scratch, o.Overflow)}
	for shard := 1; shard < o.Shards; shard++ {
		setup.Cuts = append(setup.Cuts, uint64(int64(shard)*o.ShardRows))
	}
	var files [2]byid.Files
	for side, firstRows := range o.FirstRows {
		for path, first := range firstRows {
			files[side] = append(files[side], byid.File{Path: path, First: uint64(first)})
		}
		slices.SortFunc(files[side], func(a, b byid.File) int { return cmp.Compare(a.First, b.First) })
	}
	return setup.Apply(s.Scope("editbeam.Compare"), compareReduction{setup, files, o.Query}, orderReduction{setup, o.Query.Edits},
		byid.Input{Source: stage.Source{Batches: left, Splits: o.Splits[0]}, Files: files[0]},
		byid.Input{Source: stage.Source{Batches: right, Splits: o.Splits[1]}, Files: files[1]})
}

// compareReduction makes the result of each id, as [shuffle.Cells].
type compareReduction struct {
	Setup byid.Setup
	Files [2]byid.Files
	Query sketch.Query
}

func (c compareReduction) NewReducer() (stage.Reducer, error) {
	judge := pairJudge{comparer: sketch.NewComparer(c.Query), files: c.Files, fetcher: shelf.Fetcher{Folder: c.Setup.Folder}}
	var shapes []schemas.Shape
	for _, leaf := range schemas.Leaves(schemas.Compare(c.Query.Edits)) {
		shapes = append(shapes, leaf.Shape())
	}
	var cells shuffle.Cells
	result := make([]schemas.Column, len(shapes))
	return func(ctx context.Context, _ int, sent []*schemas.Batch, out *stage.Output) error {
		defer judge.fetcher.Close()
		return c.Setup.Match(ctx, sent, out, func(dst, id []byte, sides []byid.Side) ([]byte, error) {
			v, err := judge.decide(ctx, sides)
			if err = cmp.Or(err, ctx.Err()); err != nil {
				return dst, err
			}
			for i := range result {
				result[i].Reset()
			}
			result[0].AppendString(borrow(id))
			v.write(result[1:], out)
			cells.Start()
			return cells.Append(dst, result, shapes, 0), nil
		})
	}, nil
}

// verdict is one result of compare.
type verdict struct {
	status string
	kernels.Result
	sized [2]bool // which of the two sizes are known
	why   string  // the error or the reason
}

// pairJudge compares the sketches of one id after another.
type pairJudge struct {
	comparer *sketch.Comparer
	files    [2]byid.Files
	fetcher  shelf.Fetcher
}

// decide fails only if a sketch cannot be read back.
func (j *pairJudge) decide(ctx context.Context, sides []byid.Side) (_ verdict, err error) {
	names := [2]schemas.Side{schemas.LeftSide, schemas.RightSide}
	var sketches [2][]byte
	for i, side := range sides {
		if side.Rows == 0 {
			continue
		}
		fault := side.Fault(j.files[i])
		if fault == "" {
			if sketches[i], err = side.Value(ctx, &j.fetcher); err != nil {
				return verdict{}, err
			}
			if _, err := sketch.Inspect(sketches[i]); err != nil {
				fault = side.Describe(j.files[i], err.Error())
			}
		}
		if fault != "" {
			return verdict{status: schemas.StatusError, why: byid.SideFault(names[i], fault)}, nil
		}
	}
	for i, side := range sides {
		if other := 1 - i; side.Rows == 0 {
			r, err := j.comparer.Compare(sketches[other], sketches[other])
			v := verdict{status: schemas.StatusMissing, Result: r, why: byid.MissingReason(names[i])}
			v.sized[other] = err == nil
			return v, nil
		}
	}

	r, err := j.comparer.Compare(sketches[0], sketches[1])
	v := verdict{status: schemas.StatusBeyond, Result: r, sized: [2]bool{true, true}}
	switch {
	case errors.Is(err, sketch.ErrUndecided):
		v.status, v.why = schemas.StatusUndecided, strings.TrimPrefix(err.Error(), sketch.ErrUndecided.Error()+": ")
	case err != nil:
		v = verdict{status: schemas.StatusError, why: fmt.Sprintf("%s and %s: %v", sides[0].Place(j.files[0]), sides[1].Place(j.files[1]), err)}
	case r.Within:
		v.status = schemas.StatusWithin
	}
	return v, nil
}

// write fills the columns of [schemas.Compare] that follow the id, and counts the row.
func (v *verdict) write(c []schemas.Column, out *stage.Output) {
	within, decided := v.status == schemas.StatusWithin, v.status == schemas.StatusWithin || v.status == schemas.StatusBeyond
	optional := func(c *schemas.Column, present bool) *schemas.Column {
		if present {
			return c.Put()
		}
		c.PutNull()
		return new(schemas.Column)
	}
	c[0].AppendString(v.status)
	optional(&c[1], within).AppendDouble(v.Distance)
	optional(&c[2], within && !math.IsNaN(v.Similarity)).AppendDouble(v.Similarity)
	optional(&c[3], v.sized[0]).AppendInt64(int64(v.LeftSize))
	optional(&c[4], v.sized[1]).AppendInt64(int64(v.RightSize))
	optional(&c[5], decided).AppendInt64(int64(v.KernelSize))
	if edits := schemas.Items(c[6 : len(c)-2]); !within {
		edits.Null()
	} else if len(edits) > 0 {
		edits.Start()
		for i := range v.Edits {
			edits.NextEdit(&v.Edits[i])
		}
	}
	failed := v.status == schemas.StatusError
	optional(&c[len(c)-2], failed).AppendText(v.why)
	optional(&c[len(c)-1], !failed && !decided).AppendText(v.why)
	if failed {
		out.Error(schemas.Fault{Cause: v.why, Placed: true})
	} else {
		out.Counts.AddStatus(v.status, 1)
	}
}

// orderReduction puts results back in the order of their numbers.
type orderReduction struct {
	Setup byid.Setup
	Edits bool
}

func (o orderReduction) NewReducer() (stage.Reducer, error) {
	leaves := len(schemas.Leaves(schemas.Compare(o.Edits)))
	return func(ctx context.Context, _ int, sent []*schemas.Batch, out *stage.Output) error {
		return o.Setup.Order(ctx, sent, func(cells shuffle.Record) { shuffle.AddCells(out.Add(leaves), cells) })
	}, nil
}

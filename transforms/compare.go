package transforms

import (
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/editbeam/editbeam/kernels"
	"github.com/editbeam/editbeam/kernels/sketch"
	"github.com/editbeam/editbeam/schemas"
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
	// of one group must fit in memory, unless Scratch is set.
	Buckets int

	// Scratch, if set, is a folder where sketches wait while only their places
	// are shuffled. It is for runners that shuffle in memory.
	Scratch string

	// Splits is how many splits are read of left and of right. If one does not
	// arrive, the pipeline fails before there is any result. A side for which it
	// is 0 is not checked.
	Splits [2]int

	// Overflow, if set with Splits, is a folder that every worker can use. It
	// takes the excess of a group that is too large for the runner's memory.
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
	s = s.Scope("editbeam.Compare")
	left = stage.Apply(s, "RouteLeft", routeStage{o.Buckets, o.Scratch, o.FirstRows[0]}, left)
	right = stage.Apply(s, "RouteRight", routeStage{o.Buckets, o.Scratch, o.FirstRows[1]}, right)
	results := stage.Group(s, "Pair", compareReduction{o.Query, o.Shards, o.ShardRows}, stage.Buckets{Count: o.Buckets, Overflow: o.Overflow},
		stage.Source{Batches: left, Splits: o.Splits[0]}, stage.Source{Batches: right, Splits: o.Splits[1]})
	return stage.Group(s, "Order", orderReduction{o.Query.Edits}, stage.Buckets{Count: o.Shards, Overflow: o.Overflow},
		stage.Source{Batches: results, Splits: o.Buckets})
}

type compareReduction struct {
	Query     sketch.Query
	Shards    int
	ShardRows int64
}

// sketchPair is the rows that have one id, on the left and on the right.
type sketchPair [2][]routedRow

func (c compareReduction) NewReducer() (stage.Reducer, error) {
	judge := pairJudge{comparer: sketch.NewComparer(c.Query)}
	leaves := len(schemas.Leaves(schemas.Compare(c.Query.Edits)))
	return func(ctx context.Context, _ int, sent []*schemas.Batch, out *stage.Output) error {
		var pairs []sketchPair
		byID := map[string]int{}
		for _, b := range sent {
			for row := range b.Rows {
				at, seen := byID[string(b.ID(row))]
				if !seen {
					at, pairs = len(pairs), append(pairs, sketchPair{})
					byID[string(b.ID(row))] = at
				}
				pairs[at][b.Input] = append(pairs[at][b.Input], routedRow{b, row})
			}
		}

		// A result's number travels in one more column.
		shards := map[int]*schemas.Batch{}
		for _, p := range pairs {
			first := slices.Concat(p[0], p[1])[0]
			shard := min(int(first.number()/c.ShardRows), c.Shards-1)
			if shards[shard] == nil {
				shards[shard] = &schemas.Batch{Columns: make([]schemas.Column, leaves+1)}
			}
			b := shards[shard]
			b.Rows++
			b.Columns[0].AppendString(string(first.ID(first.row)))
			b.Columns[leaves].AppendInt64(first.number())
			v, err := judge.decide(ctx, p)
			if err = cmp.Or(err, ctx.Err()); err != nil {
				return err
			}
			v.write(b.Columns[1:leaves], out)
		}
		for _, shard := range slices.Sorted(maps.Keys(shards)) {
			out.Send(shard, shards[shard])
		}
		return nil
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
	memory   [2][]byte
}

var sideNames = [2]string{"left", "right"}

// decide fails only if a sketch cannot be read back.
func (j *pairJudge) decide(ctx context.Context, p sketchPair) (_ verdict, err error) {
	var sketches [2][]byte
	for side, rows := range p {
		switch {
		case len(rows) == 0:
		case rows[0].fault() != "":
			return verdict{status: schemas.StatusError, why: sideNames[side] + ": " + rows[0].fault()}, nil
		case len(rows) > 1:
			why := fmt.Sprintf("%s: %d rows have this id, such as %s and %s", sideNames[side], len(rows), rows[0].place(), rows[1].place())
			return verdict{status: schemas.StatusError, why: why}, nil
		default:
			if sketches[side], err = rows[0].sketch(ctx, &j.memory[side]); err != nil {
				return verdict{}, err
			}
		}
	}
	for side, rows := range p {
		if other := 1 - side; len(rows) == 0 {
			r, err := j.comparer.Compare(sketches[other], sketches[other])
			v := verdict{status: schemas.StatusMissing, Result: r, why: "the id is not on the " + sideNames[side]}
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
		v = verdict{status: schemas.StatusError, why: fmt.Sprintf("%s and %s: %v", p[0][0].place(), p[1][0].place(), err)}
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
type orderReduction struct{ Edits bool }

func (o orderReduction) NewReducer() (stage.Reducer, error) {
	leaves := schemas.Leaves(schemas.Compare(o.Edits))
	return func(_ context.Context, _ int, sent []*schemas.Batch, out *stage.Output) error {
		type result struct {
			number     int64
			batch, row int
		}
		var results []result
		for i, b := range sent {
			for row := range b.Rows {
				results = append(results, result{int64At(&b.Columns[len(leaves)], row), i, row})
			}
		}
		slices.SortFunc(results, func(a, b result) int { return cmp.Compare(a.number, b.number) })
		cursors := make([]schemas.Cursor, len(sent)*len(leaves))
		for _, r := range results {
			columns := out.Add(len(leaves))
			for i, leaf := range leaves {
				cursors[r.batch*len(leaves)+i].Copy(&columns[i], &sent[r.batch].Columns[i], leaf.Shape(), r.row)
			}
		}
		return nil
	}, nil
}

func int64At(c *schemas.Column, row int) int64 {
	return int64(binary.LittleEndian.Uint64(c.Data[8*row:]))
}

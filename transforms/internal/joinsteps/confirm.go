package joinsteps

import (
	"context"
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"

	"github.com/editbeam/editbeam/schemas"
	"github.com/editbeam/editbeam/transforms/internal/shuffle"
	"github.com/editbeam/editbeam/transforms/internal/stage"
)

func init() {
	register.Function1x1(shapeAsPairs)
	register.Function1x1(forgetStatuses)
	register.Function1x1(leavePool)
}

// leavePool keeps a batch's memory from being recycled. That of candidates always
// is, and so would be that of the pairs, which may have several consumers.
func leavePool(b *schemas.Batch) *schemas.Batch {
	return &schemas.Batch{
		Origin: b.Origin, Rows: b.Rows, Values: b.Values, Columns: b.Columns, Kept: b.Kept, Faults: b.Faults, Rejects: b.Rejects, Counts: b.Counts,
	}
}

// shapeAsPairs gives the empty batch that ends a bucket the values and the id
// that scoring expects.
func shapeAsPairs(b *schemas.Batch) *schemas.Batch {
	if b.Rows > 0 {
		return b
	}
	shaped := *b
	shaped.Values, shaped.Columns = make([]schemas.Values, 2), make([]schemas.Column, 1)
	return &shaped
}

// forgetStatuses drops the statuses that scoring gave to candidates, as the summary
// counts input rows. Those counts travel in batches without rows, which are left alone.
func forgetStatuses(b *schemas.Batch) *schemas.Batch {
	if b.Rows == 0 {
		return b
	}
	uncounted := *b
	uncounted.Counts.Status, uncounted.Counts.FirstError = nil, ""
	return &uncounted
}

// score is the result of turning one value of a candidate into the other.
type score struct {
	distance, similarity float64 // the distance is +Inf if it is beyond the bound
	edits                []byte  // as [shuffle.Cells] writes them
}

func (s *score) within() bool { return s.distance <= math.MaxFloat64 }

func (s *score) appendTo(dst []byte) []byte {
	dst = binary.LittleEndian.AppendUint64(dst, math.Float64bits(s.distance))
	return shuffle.AppendField(binary.LittleEndian.AppendUint64(dst, math.Float64bits(s.similarity)), s.edits)
}

func takeScore(r *shuffle.Record) score {
	return score{math.Float64frombits(r.Word()), math.Float64frombits(r.Word()), r.Field()}
}

// scoreReader reads the rows of a batch of the scoring in order.
type scoreReader struct {
	in             *schemas.Batch
	firstEdit      int
	editShapes     []schemas.Shape
	cells          shuffle.Cells
	within, failed int // rows so far
}

// The columns of the scoring that are always in the same place. The error is last.
const distanceColumn, similarityColumn = 2, 3

func newScoreReader(s Scoring) *scoreReader {
	r := new(scoreReader)
	for i, leaf := range slices.Backward(schemas.Leaves(s.Results())) {
		if leaf.Path[0] == "edits" {
			r.firstEdit, r.editShapes = i, slices.Insert(r.editShapes, 0, leaf.Shape())
		}
	}
	return r
}

func (r *scoreReader) start(_ context.Context, in *schemas.Batch, _ *schemas.Counts) error {
	r.in, r.within, r.failed = in, 0, 0
	r.cells.Start()
	return nil
}

func (r *scoreReader) read(s *score, row int) (cause string) {
	c := r.in.Columns
	s.distance = math.Inf(1)
	if c[distanceColumn].Def[row] > 0 {
		s.distance = math.Float64frombits(binary.LittleEndian.Uint64(c[distanceColumn].Data[8*r.within:]))
		s.similarity = math.Float64frombits(binary.LittleEndian.Uint64(c[similarityColumn].Data[8*r.within:]))
		r.within++
		if r.editShapes != nil {
			s.edits = r.cells.Append(s.edits[:0], c[r.firstEdit:], r.editShapes, row)
		}
	} else if errors := &c[len(c)-1]; errors.Def[row] > 0 {
		r.failed++
		return strings.TrimPrefix(string(errors.Bytes(r.failed-1)), r.in.Describe(schemas.Fault{Row: row}))
	}
	return ""
}

// confirmStage turns the candidates that are within the bound into pairs of rows.
type confirmStage struct{ Setup setup }

type confirmer struct {
	pairWriter
	nearest nearest
}

func (s confirmStage) NewWorker() (stage.Worker, error) {
	w := &confirmer{pairWriter: newPairWriter(&s.Setup)}
	var scores scores = newScoreReader(s.Setup.Scoring.Value)
	if s.Setup.verifiesItself() {
		var err error
		if scores, err = newVerifier(s.Setup.Scoring.Value); err != nil {
			return nil, err
		}
	}
	var there, reverse score
	return func(ctx context.Context, in *schemas.Batch, out *stage.Output) error {
		w.start(out)
		defer w.fetcher.Close()
		if err := scores.start(ctx, in, &out.Counts); err != nil {
			return err
		}
		confirmed := int64(0)
		for row := 0; row < in.Rows; row++ {
			id := shuffle.Record(in.ID(row))
			x, y := takeHolders(&id), takeHolders(&id)
			cause, back := scores.read(&there, row), &there
			if row+1 < in.Rows && len(in.ID(row+1)) == 0 {
				row, back = row+1, &reverse
				if other := scores.read(back, row); cause == "" {
					cause = other
				}
			}
			var err error
			if cause != "" {
				err = w.reject(ctx, x, y, cause)
			} else if there.within() || back.within() {
				confirmed++
				err = w.confirm(ctx, x, y, &there, back)
			}
			if err != nil {
				return err
			}
		}
		w.sender.Flush()
		out.Counts.AddCounter("confirmed", confirmed)
		return nil
	}, nil
}

// confirm passes on a candidate that is within the bound. there is the score from
// x to y, and back that from y to x. If x is y, its rows are paired with each other.
func (w *confirmer) confirm(ctx context.Context, x, y holders, there, back *score) error {
	twins := x.first == y.first
	if w.setup.needsLinks() && !twins {
		w.record = binary.AppendUvarint(binary.AppendUvarint(append(w.record[:0], clusterLink), x.first), y.first)
		w.sender.Send(clusterOutlet, 0, w.record)
	}
	if w.setup.Deduplicate {
		return nil
	}
	if w.setup.Best > 0 {
		w.offer(x, y, there)
		if !w.setup.Against && !twins {
			w.offer(y, x, back)
		}
		return nil
	}
	listX, err := w.fetcher.Get(ctx, x.list)
	if err != nil {
		return err
	}
	listY, err := w.fetcher.Get(ctx, y.list)
	for restX := shuffle.Record(listX); len(restX) > 0 && err == nil; {
		a, restY := takeHolder(&restX, x.first), shuffle.Record(listY)
		if twins {
			restY = restX
		}
		for len(restY) > 0 {
			b := takeHolder(&restY, y.first)
			if there.distance < back.distance || there.distance == back.distance && a.position < b.position {
				w.write(&a, &b, there)
			} else {
				w.write(&b, &a, back)
			}
		}
		if len(restX) > 0 {
			err = ctx.Err()
		}
	}
	return err
}

// reject reports a candidate that is past a limit of the solver, under the id of
// its first row.
func (w *confirmer) reject(ctx context.Context, x, y holders, cause string) error {
	var ids [2]string
	for side, h := range [2]holders{x, y} {
		list, err := w.fetcher.Get(ctx, h.list)
		if err != nil {
			return err
		}
		ids[side] = string(takeHolder((*shuffle.Record)(&list), h.first).id)
	}
	text := fmt.Sprintf("%q and %q, and their duplicates, could not be compared: %s", ids[0], ids[1], cause)
	w.out.RejectID(ids[0], w.out.Error(schemas.Fault{Cause: text, Placed: true}))
	return nil
}

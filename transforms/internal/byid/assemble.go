package byid

import (
	"context"
	"encoding/binary"
	"fmt"

	"github.com/editbeam/editbeam/io/tables"
	"github.com/editbeam/editbeam/schemas"
	"github.com/editbeam/editbeam/transforms/internal/shelf"
	"github.com/editbeam/editbeam/transforms/internal/shuffle"
	"github.com/editbeam/editbeam/transforms/internal/stage"
)

// assembleStage turns the batches of an orderReduction into batches of pairs. It
// is here that long values are read, from the shelf or from their own files.
type assembleStage struct{ Plan Plan }

// Weigh makes the stage a [stage.Weigher].
func (assembleStage) Weigh(in *schemas.Batch) (bytes int) {
	for row := range in.Rows {
		bytes += int(binary.LittleEndian.Uint64(in.Columns[weightColumn].Data[8*row:]))
	}
	return bytes
}

func (s assembleStage) NewWorker() (stage.Worker, error) {
	a := &assembler{Plan: &s.Plan, fetcher: shelf.Fetcher{Folder: s.Plan.Folder}}
	a.sides, a.leftLeaves = make([]Side, a.Inputs), schemas.Leaves(a.Corpora[0].Layout.Kept)
	for _, leaf := range schemas.Leaves(a.Kept) {
		a.kept = append(a.kept, leaf.Shape())
	}
	return a.work, nil
}

// assembler is the state of one worker.
type assembler struct {
	*Plan
	kept       []schemas.Shape // of the pairs
	leftLeaves []schemas.Leaf  // the kept leaves as they were read; they end kept

	fetcher shelf.Fetcher
	sides   []Side
}

// half is one side of a pair.
type half struct {
	present bool
	fault   string
	place   schemas.Place

	value  []byte
	isList bool
	rest   content // the further values, and the kept cells
}

func (a *assembler) work(ctx context.Context, in *schemas.Batch, out *stage.Output) error {
	defer a.fetcher.Forget()
	if err := a.prefetch(ctx, in); err != nil {
		return err
	}
	b := out.Rebuild(1+len(a.Corpora[0].Layout.Columns.Values), a.kept)
	b.Places = make([][2]schemas.Place, 0, in.Rows*(a.Inputs-1))
	for row := range in.Rows {
		id := readMatch(in.Columns[matchColumn].Bytes(row), a.sides)
		left, err := a.load(ctx, 0)
		if err != nil {
			return err
		}
		for other := 1; other < a.Inputs; other++ {
			right, err := a.load(ctx, other)
			if err != nil {
				return err
			}
			if left.present || right.present {
				a.add(b, id, other, &left, &right)
			}
		}
	}
	return ctx.Err()
}

// prefetch reads all that a batch has on the shelf, several pieces at a time.
func (a *assembler) prefetch(ctx context.Context, in *schemas.Batch) error {
	var handles []shelf.Handle
	for row := range in.Rows {
		readMatch(in.Columns[matchColumn].Bytes(row), a.sides)
		for _, side := range a.sides {
			if side.Rows == 0 {
				continue
			}
			if _, _, handle := side.first.fields(); handle.Shelved() {
				handles = append(handles, handle)
			}
		}
	}
	return a.fetcher.Fetch(ctx, handles)
}

// load returns the side of an input. It fails only if a file cannot be read.
func (a *assembler) load(ctx context.Context, input int) (h half, err error) {
	side, c := &a.sides[input], &a.Corpora[input]
	if side.Rows == 0 {
		return h, nil
	}
	h.present, h.fault, h.place = true, side.Fault(c.Files), side.Place(c.Files)
	_, _, handle := side.first.fields()
	if h.rest, err = a.fetcher.Get(ctx, handle); err != nil {
		return h, err
	}
	h.isList = h.rest.Byte() == 1
	h.value = h.rest.Field()
	if len(c.Unread) > 0 && h.fault == "" {
		if split, ok := c.Unread[c.Files.index(side.first.position())]; ok {
			h.value, err = readDocument(ctx, split, c.Layout)
		}
	}
	return h, err
}

// readDocument returns the text of a split that is one document.
func readDocument(ctx context.Context, split tables.Split, layout tables.Layout) ([]byte, error) {
	r, err := tables.Open(ctx, split, layout)
	if err != nil {
		return nil, err
	}
	defer r.Close()
	var b schemas.Batch
	if err := r.Next(&b); err != nil {
		return nil, err
	}
	if b.Rows != 1 {
		return nil, fmt.Errorf("%s is no longer one document", split.File.Path)
	}
	return b.Values[0].Bytes(0), nil
}

var sideNames = [...]string{schemas.LeftSide: "left", schemas.RightSide: "right"}

// MissingReason says that a side lacks an id.
func MissingReason(side schemas.Side) string { return "the id is not on the " + sideNames[side] }

// SideFault says that a side is bad.
func SideFault(side schemas.Side, fault string) string { return sideNames[side] + ": " + fault }

// judge returns the fault of a pair, whose Side is 0 if it has none.
func judge(left, right *half) schemas.Fault {
	switch {
	case left.fault != "":
		return schemas.Fault{Side: schemas.LeftSide, Cause: SideFault(schemas.LeftSide, left.fault)}
	case right.fault != "":
		return schemas.Fault{Side: schemas.RightSide, Cause: SideFault(schemas.RightSide, right.fault)}
	case !left.present:
		return schemas.Fault{Side: schemas.LeftSide, Cause: MissingReason(schemas.LeftSide), Missing: true}
	case !right.present:
		return schemas.Fault{Side: schemas.RightSide, Cause: MissingReason(schemas.RightSide), Missing: true}
	}
	return schemas.Fault{}
}

// add appends the pair of the first input and another.
func (a *assembler) add(b *schemas.Batch, id []byte, other int, left, right *half) {
	fault := judge(left, right)
	if fault.Side != 0 {
		fault.Row, fault.Placed = b.Rows, true
		b.Faults = append(b.Faults, fault)
	}
	b.Places = append(b.Places, [2]schemas.Place{left.place, right.place})

	// A side that is not there is empty, and of the other's kind.
	addValue(&b.Values[0], left.value, left.isList || !left.present && right.isList)
	addValue(&b.Values[1], right.value, right.isList || !right.present && left.isList)
	rest := left.rest
	for i := 2; i < len(b.Values); i++ {
		if left.present {
			isList := rest.Byte() == 1
			addValue(&b.Values[i], rest.Field(), isList)
		} else {
			addValue(&b.Values[i], nil, false)
		}
	}

	ids, reasons := &b.Columns[0], &b.Columns[1]
	ids.Data = append(ids.Data, id...)
	ids.End()
	switch {
	case !left.present:
		reasons.Put().AppendString(MissingReason(schemas.LeftSide))
	case !right.present:
		reasons.Put().AppendString(MissingReason(schemas.RightSide))
	default:
		reasons.PutNull()
	}
	if a.Names != nil {
		b.Columns[2].AppendText(a.Names[other-1])
	}
	a.addKept(b.Columns[len(b.Columns)-len(a.leftLeaves):], rest, left.present)
	b.Rows++
}

func addValue(v *schemas.Values, value []byte, isList bool) {
	if isList || len(v.Lists) > 0 {
		v.Lists = append(append(v.Lists, make([]bool, len(v.Ends)-len(v.Lists))...), isList)
	}
	v.Data = append(v.Data, value...)
	v.End()
}

// addKept adds the kept cells of the left side, or nulls if it is not there.
func (a *assembler) addKept(columns []schemas.Column, cells shuffle.Record, present bool) {
	shapes := a.kept[len(a.kept)-len(columns):]
	for i, leaf := range a.leftLeaves {
		c := &columns[i]
		if !present {
			c.PutNull()
			if leaf.MaxRep > 0 {
				c.Rep = append(c.Rep, 0)
			}
			continue
		}
		levels := len(c.Def)
		cells.AddCell(c)
		switch {
		case shapes[i].MaxDef == leaf.MaxDef:
		case leaf.MaxDef == 0: // the column was required, and has no levels
			c.Put()
		default: // it lies within a column that was required
			for j := levels; j < len(c.Def); j++ {
				c.Def[j]++
			}
		}
	}
}

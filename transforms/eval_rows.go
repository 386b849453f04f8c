package transforms

import (
	"context"
	"slices"
	"strings"

	"github.com/editbeam/editbeam/internal/jobsteps"
	"github.com/editbeam/editbeam/internal/printer"
	"github.com/editbeam/editbeam/kernels"
	"github.com/editbeam/editbeam/schemas"
	"github.com/editbeam/editbeam/transforms/internal/byid"
	"github.com/editbeam/editbeam/transforms/internal/stage"
	"github.com/editbeam/editbeam/transforms/internal/tally"
)

func init() { stage.Register[evalStage]() }

var noReference = byid.MissingReason(schemas.LeftSide)

// rowState is what there is of a pair.
type rowState int

const (
	rowPaired  rowState = iota
	rowMissing          // a reference without a hypothesis
	rowExtra            // a hypothesis without a reference
	rowBad
)

func (e *evalStage) stateOf(f *schemas.Fault) rowState {
	switch {
	case f == nil:
		return rowPaired
	case f.Missing && f.Side == schemas.LeftSide:
		return rowExtra
	case f.Missing:
		return rowMissing
	case e.Paired && f.Side != schemas.RightSide:
		return rowBad
	}
	// Tables hold a null where a system gave nothing. To leave such rows out would flatter it.
	if strings.HasSuffix(strings.ToLower(": "+f.Cause), strings.ToLower(": "+e.RightColumn+" is null")) {
		return rowMissing
	}
	return rowBad
}

// evalRow is the result of one pair. It points into the batch that it came from.
type evalRow struct {
	kernels.Result
	counts tally.Counts

	value              float64
	hasValue, hasTexts bool
	texts              [2][]byte
	remark             string
}

// evalScorer scores a row that has a reference, into an empty evalRow.
type evalScorer func(out *evalRow, in *schemas.Batch, row int, state rowState) error

type evalStage struct{ jobsteps.Evaluation }

// NewWorker makes the results, and sends on their [tally.Samples] beside them.
func (e evalStage) NewWorker() (stage.Worker, error) {
	newScorer := e.newTreeScorer
	if e.IsRate() {
		newScorer = e.newRateScorer
	}
	score, err := newScorer()
	leaves := len(schemas.Leaves(e.Schema())) - 1
	reason, system, group := e.keptText("reason", e.Paired), e.keptText("system", e.Paired), e.keptText("group", e.Grouped)
	return func(ctx context.Context, in *schemas.Batch, out *stage.Output) error {
		samples := tally.NewSamples()
		var r evalRow
		for row := 0; row < in.Rows && ctx.Err() == nil; row++ {
			r = evalRow{}
			fault := in.Fault(row)
			if fault != nil {
				fault = &schemas.Fault{Row: row, Cause: inEvalTerms(fault.Cause), Placed: fault.Placed}
			}
			state, status, failure := e.stateOf(in.Fault(row)), schemas.StatusWithin, ""
			if string(reason.of(in, row)) == noReference {
				if state == rowBad { // such as a line of a hypothesis whose id cannot be read
					out.Reject(*fault)
				}
				state = rowExtra
			}
			if state == rowPaired || state == rowMissing {
				if err := score(&r, in, row, state); err != nil {
					state, fault = rowBad, &schemas.Fault{Row: row, Cause: err.Error()}
				}
			}
			switch state {
			case rowPaired:
				out.Counts.AddStatus(status, 1)
			case rowMissing:
				status, r.counts[tally.Missing] = schemas.StatusMissing, 1
				out.Counts.AddStatus(status, 1)
			case rowExtra:
				r.counts[tally.Extra] = 1
			case rowBad:
				status, failure, r = schemas.StatusError, out.Error(*fault), evalRow{counts: tally.Counts{tally.Errors: 1}}
			}
			if state != rowExtra {
				r.counts[tally.Rows] = 1
				e.count(&out.Counts, &r)
			}
			if state != rowExtra && e.Rows {
				e.write(out.Row(row, leaves), &r, status, failure)
			}
			samples.Add(in.ID(row), group.of(in, row), max(0, slices.Index(e.Systems, borrow(system.of(in, row)))), &r.counts)
		}
		out.Send(0, samples.Batch)
		return ctx.Err()
	}, err
}

func (e *evalStage) count(c *schemas.Counts, r *evalRow) {
	c.AddCounter("unparsed_hypotheses", r.counts[tally.Unparsed])
	c.AddCounter("repaired_hypotheses", r.counts[tally.Repaired])
	c.AddCounter("references_without_a_table", r.counts[tally.NoTable])
	if e.IsRate() && r.Within {
		c.Symbols += int64(r.LeftSize + r.RightSize)
		c.KernelSymbols += int64(r.KernelSize)
		if r.LeftSize == 0 {
			c.AddCounter("empty_references", 1)
		}
	}
}

// write fills the columns of [jobsteps.Evaluation.Schema] that follow the id.
func (e *evalStage) write(columns []schemas.Column, r *evalRow, status, failure string) {
	// put returns the next column, and whether it is to get a value in place of a null.
	put := func(present bool) (*schemas.Column, bool) {
		c := &columns[0]
		if columns = columns[1:]; present {
			return c.Put(), true
		}
		c.PutNull()
		return c, false
	}
	number := func(present bool, x float64) {
		if c, ok := put(present); ok {
			c.AppendDouble(x)
		}
	}
	whole := func(present bool, all ...int64) {
		for _, n := range all {
			if c, ok := put(present); ok {
				c.AppendInt64(n)
			}
		}
	}
	text := func(present bool, s string) {
		if c, ok := put(present); ok {
			c.AppendText(s)
		}
	}

	columns[0].AppendString(status)
	columns = columns[1:]
	number(r.Within, r.Distance)
	number(r.Within, r.Similarity)
	whole(failure == "", int64(r.LeftSize), int64(r.RightSize), int64(r.KernelSize))
	if e.IsRate() && e.Texts {
		edits := schemas.Items(columns[:schemas.EditMembers])
		if columns = columns[len(edits):]; r.Within {
			edits.Start()
		} else {
			edits.Null()
		}
		for i := range r.Edits {
			edits.NextEdit(&r.Edits[i])
		}
	}
	text(failure != "", failure)
	number(r.hasValue, r.value)
	whole(e.IsRate() && r.Within, r.counts[tally.ReferenceSize:tally.Insertions+1]...)
	text(r.remark != "", r.remark)
	if e.Texts {
		text(r.hasTexts, borrow(r.texts[0]))
		text(r.hasTexts && status != schemas.StatusMissing, borrow(r.texts[1]))
	}
	if !e.Paired {
		columns[0].AppendText(e.Systems[0])
	}
}

// keptText reads a kept column of single values as text. A null is empty, and so
// is every row of a nil keptText.
type keptText struct {
	leaf   schemas.Leaf
	column int // in a batch

	cursor schemas.Cursor
	value  schemas.Column
	text   []byte
}

func (e *evalStage) keptText(name string, wanted bool) *keptText {
	for i, leaf := range schemas.Leaves(e.Kept) {
		if wanted && leaf.Path[0] == name {
			return &keptText{leaf: leaf, column: 1 + i}
		}
	}
	return nil
}

// of returns the text of a row, which is valid until the next call. In each batch,
// it must be asked for the first row first.
func (k *keptText) of(in *schemas.Batch, row int) []byte {
	if k == nil {
		return nil
	}
	k.value.Reset()
	k.cursor.Copy(&k.value, &in.Columns[k.column], k.leaf.Shape(), row)
	if k.text = k.text[:0]; len(k.value.Data) > 0 {
		k.text = printer.AppendText(k.text, k.leaf.Field, k.value.Data)
	}
	return k.text
}

package stage

import (
	"sync"

	"github.com/editbeam/editbeam/schemas"
)

// fullBatch is the size at which a batch of output is sent on and a new one begun.
// It matters where one row can have many results, as in a search.
const fullBatch = 256 << 10

// Output is what a [Worker] makes of a batch. The worker calls Pass or Results
// once, or Row, Add or Send any number of times.
type Output struct {
	// Counts is filled by the stage that decides the status of each row. It need
	// not set Counts.Rows.
	Counts schemas.Counts

	in      *schemas.Batch
	batch   *schemas.Batch
	pool    *sync.Pool
	send    func(*schemas.Batch)
	cursors []schemas.Cursor
}

func (o *Output) begin() {
	b := schemas.NewBatch(o.pool)
	b.Reset(0, 0)
	lines := b.Lines
	b.Origin, b.Kept = o.in.Origin, o.in.Kept
	b.Lines, o.batch = lines, b
}

func (o *Output) end(more bool) {
	b := o.batch
	if more {
		b.More, b.Last, b.ReadRows, b.ValueBytes, b.FileBytes = true, false, 0, 0, 0
	} else {
		// What earlier stages counted and rejected is carried along.
		addTotals(b, o.in)
		b.Counts.Add(o.Counts)
	}
	b.Counts.Rows = int64(b.Rows)
	b.SortFaults()
	o.send(b)
}

// Pass is for a stage that feeds another. It copies the ids, kept columns and
// faults of the rows, and returns the given number of empty [schemas.Values].
// The worker adds one value to each of them for every row, even a bad one.
func (o *Output) Pass(values int) []schemas.Values {
	b := o.batch
	b.Resize(values, len(o.in.Columns))
	for i := range b.Columns {
		b.Columns[i].Append(&o.in.Columns[i])
	}
	b.Rows, b.Lines, b.Faults = o.in.Rows, append(b.Lines, o.in.Lines...), append(b.Faults, o.in.Faults...)
	return b.Values
}

// Fail marks a row that is passed on as bad.
func (o *Output) Fail(row int, cause error) {
	o.batch.Faults = append(o.batch.Faults, schemas.Fault{Row: row, Cause: cause.Error()})
}

// Results is for a stage that makes one result of each row. It copies the ids and
// the kept columns, and returns the given number of empty columns that lie between
// them, for the worker to fill.
func (o *Output) Results(leaves int) []schemas.Column {
	b := o.batch
	b.Resize(0, len(o.in.Columns)+leaves)
	b.Rows = o.in.Rows
	b.Columns[0].Append(&o.in.Columns[0])
	for i := 1; i < len(o.in.Columns); i++ {
		b.Columns[leaves+i].Append(&o.in.Columns[i])
	}
	return b.Columns[1 : 1+leaves]
}

// Row adds a result that has the id and the kept columns of an input row, and
// returns the columns between them, to each of which the worker adds one row.
// They are valid until the next call.
func (o *Output) Row(row, leaves int) []schemas.Column {
	columns := o.Add(len(o.in.Columns) + leaves)
	columns[0].Data = append(columns[0].Data, o.in.ID(row)...)
	columns[0].End()
	if o.cursors == nil {
		o.cursors = make([]schemas.Cursor, len(o.in.Kept))
	}
	for i, shape := range o.in.Kept {
		o.cursors[i].Copy(&columns[1+leaves+i], &o.in.Columns[1+i], shape, row)
	}
	return columns[1 : 1+leaves]
}

// Add is [Output.Row] for a result all of whose columns the worker fills.
func (o *Output) Add(leaves int) []schemas.Column {
	o.flushIfFull()
	if o.batch.Rows == 0 {
		o.batch.Resize(0, leaves)
	}
	o.batch.Rows++
	return o.batch.Columns
}

func (o *Output) flushIfFull() {
	if o.batch.Size() >= fullBatch {
		o.end(true)
		o.begin()
	}
}

// Error counts a bad row, and returns the text for its error column.
func (o *Output) Error(f schemas.Fault) string {
	text := o.in.Describe(f)
	if o.Counts.AddStatus(schemas.StatusError, 1); o.Counts.FirstError == "" {
		o.Counts.FirstError = text
	}
	return text
}

// Reject counts a bad row, and sends it to the folder _errors.
func (o *Output) Reject(f schemas.Fault) { o.RejectID(string(o.in.ID(f.Row)), o.Error(f)) }

// RejectID sends an id and an error to the folder _errors, and counts nothing.
func (o *Output) RejectID(id, text string) {
	o.batch.Rejects[0].AppendText(id)
	o.batch.Rejects[1].AppendText(text)
}

// Send hands a batch to a bucket of the [Group] that follows. The worker makes the
// batch, in any layout that its reducer can read, and must not touch it afterwards.
func (o *Output) Send(bucket int, b *schemas.Batch) {
	b.Origin = schemas.Origin{
		Workers: o.in.Workers, Input: o.in.Input, File: o.in.File, FirstRow: o.in.FirstRow, Lines: b.Lines,
		Split: o.in.Split, Seq: o.in.Seq, More: true, Bucket: 1 + bucket,
	}
	o.send(b)
}

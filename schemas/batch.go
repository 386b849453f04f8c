package schemas

import (
	"fmt"
	"slices"
	"sync"
)

// Batch is a run of consecutive rows, and the element of every PCollection
// between reading and writing. Its size is bounded by bytes, except that it
// always has room for one row.
type Batch struct {
	Origin

	Rows int

	// Values is what the next stage works on. It is empty in a batch of
	// results.
	Values []Values

	// Columns has one entry for each leaf bound for the output. Reading fills
	// it with the id and the kept columns; the last stage puts its results
	// between the two.
	Columns []Column

	// Kept has the shapes of the kept columns, which are the last of Columns.
	// Batches share it, so it is never changed.
	Kept []Shape

	// Faults lists the bad rows in order, each once.
	Faults []Fault

	// Rejects holds the columns of [RejectFields], for the bad rows of a job
	// whose results have no place for them.
	Rejects [2]Column

	// Counts is filled by the stage that makes results.
	Counts Counts

	home *sync.Pool
}

// Origin says which part of the input a batch stands for. Every stage copies
// it, so that output can be put in input order and checked for gaps.
type Origin struct {
	Run     string // names the run, for its progress reports
	Workers int    // goroutines that a stage may use for each bundle

	Input    int // which of the job's inputs
	File     string
	FirstRow int64 // rows of File before this batch

	// Lines has the line on which each row starts, counting from 1. It is
	// empty for Parquet.
	Lines []int64

	// Places is set for pairs that were made of two inputs, and has the rows that
	// each was made of. File, FirstRow and Lines then mean nothing. Batches share
	// it, so it is never changed.
	Places [][2]Place

	Split int  // the number of the split in the plan
	Seq   int  // batches of the split that were read before this one
	Last  bool // whether this batch ends the split

	// More tells that a stage has made further batches of the same Seq.
	More bool

	// Bucket, counted from 1, is where a batch is bound in a shuffle, or 0.
	Bucket int

	// ReadRows and ValueBytes measure the batch as it was read, and FileBytes
	// is its share of the size of File. They are 0 while More is set.
	ReadRows, ValueBytes, FileBytes int64
}

// Fault is the reason why a row cannot be worked on.
type Fault struct {
	Row   int // within the batch
	Cause string

	// Placed tells that Cause names its place: an earlier job stored it.
	Placed bool

	// Side is set if the fault lies with one of two inputs that were paired.
	// Missing tells that it lacks the id: the row is then not counted as bad.
	Side    Side
	Missing bool
}

// Describe returns the place and the cause of a fault, as results store them.
//
// Deprecated: exported only for the batch transforms.
func (o *Origin) Describe(f Fault) string {
	row := o.FirstRow + int64(f.Row) + 1
	switch {
	case f.Placed:
		return f.Cause
	case len(o.Places) > 0:
		return describePlaces(o.Places[f.Row]) + ": " + f.Cause
	case len(o.Lines) > 0 && o.Lines[f.Row] != row:
		return fmt.Sprintf("%s: row %d (line %d): %s", o.File, row, o.Lines[f.Row], f.Cause)
	}
	return fmt.Sprintf("%s: row %d: %s", o.File, row, f.Cause)
}

// ID returns the id of a row.
func (b *Batch) ID(row int) []byte { return b.Columns[0].Bytes(row) }

// Fault returns the fault of a row, or nil if it has none.
func (b *Batch) Fault(row int) *Fault {
	if len(b.Faults) == 0 {
		return nil
	}
	return b.findFault(row)
}

func (b *Batch) findFault(row int) *Fault {
	if i, ok := slices.BinarySearchFunc(b.Faults, row, func(f Fault, row int) int { return f.Row - row }); ok {
		return &b.Faults[i]
	}
	return nil
}

// SortFaults puts the faults in order, and keeps the first of each row.
//
// Deprecated: exported only for the batch transforms.
func (b *Batch) SortFaults() {
	slices.SortStableFunc(b.Faults, func(f, g Fault) int { return f.Row - g.Row })
	b.Faults = slices.CompactFunc(b.Faults, func(f, g Fault) bool { return f.Row == g.Row })
}

// Size returns the bytes that the values and columns have in use.
func (b *Batch) Size() int {
	size := b.Rejects[0].Size() + b.Rejects[1].Size()
	for i := range b.Values {
		size += b.Values[i].Size()
	}
	for i := range b.Columns {
		size += b.Columns[i].Size()
	}
	return size
}

// Reset empties the batch, gives it that many values and columns, and keeps its
// memory.
//
// Deprecated: exported only for the batch transforms.
func (b *Batch) Reset(values, columns int) {
	*b = Batch{Origin: Origin{Lines: b.Lines[:0]}, Values: b.Values, Columns: b.Columns, Faults: b.Faults[:0], Rejects: b.Rejects, home: b.home}
	b.Rejects[0].Reset()
	b.Rejects[1].Reset()
	b.Resize(values, columns)
}

// Resize gives the batch that many empty values and columns.
//
// Deprecated: exported only for the batch transforms.
func (b *Batch) Resize(values, columns int) {
	b.Values = slices.Grow(b.Values[:0], values)[:values]
	b.Columns = slices.Grow(b.Columns[:0], columns)[:columns]
	for i := range b.Values {
		b.Values[i].Reset()
		b.Values[i].Lists = b.Values[i].Lists[:0]
	}
	for i := range b.Columns {
		b.Columns[i].Reset()
	}
}

// NewBatch returns a batch to Reset and fill. If pool is not nil the batch comes
// from it, must go to one consumer only, and returns to it on [Batch.Release].
//
// Deprecated: exported only for the batch transforms.
func NewBatch(pool *sync.Pool) *Batch {
	if pool != nil {
		if b, ok := pool.Get().(*Batch); ok {
			return b
		}
	}
	return &Batch{home: pool}
}

// Pooled reports whether the batch came from a pool.
//
// Deprecated: exported only for the batch transforms.
func (b *Batch) Pooled() bool { return b.home != nil }

// Release tells that the batch's consumer is done with it.
func (b *Batch) Release() {
	if b.home != nil {
		b.home.Put(b)
	}
}

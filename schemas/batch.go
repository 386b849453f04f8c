package schemas

import (
	"fmt"
	"slices"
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

	// Faults lists the bad rows in order, each once.
	Faults []Fault

	// Counts is filled by the stage that makes results.
	Counts Counts
}

// Origin says which part of the input a batch stands for. Every stage copies
// it, so that output can be put in input order and checked for gaps.
type Origin struct {
	File     string
	FirstRow int64 // rows of File before this batch

	// Lines has the line on which each row starts, counting from 1. It is
	// empty for Parquet.
	Lines []int64

	Split int  // the number of the split in the plan
	Seq   int  // batches of the split before this one
	Last  bool // whether this batch ends the split

	// FileBytes is the batch's share of the size of File, and ValueBytes the
	// size of its values as read.
	FileBytes, ValueBytes int64
}

// Fault is the reason why a row cannot be worked on.
type Fault struct {
	Row   int // within the batch
	Cause string
}

// Describe returns the place and the cause of a fault, as results store them.
func (o *Origin) Describe(f Fault) string {
	row := o.FirstRow + int64(f.Row) + 1
	if len(o.Lines) > 0 && o.Lines[f.Row] != row {
		return fmt.Sprintf("%s: row %d (line %d): %s", o.File, row, o.Lines[f.Row], f.Cause)
	}
	return fmt.Sprintf("%s: row %d: %s", o.File, row, f.Cause)
}

// Reset empties the batch, gives it that many values and columns, and keeps its
// memory.
func (b *Batch) Reset(values, columns int) {
	*b = Batch{
		Origin:  Origin{Lines: b.Lines[:0]},
		Values:  slices.Grow(b.Values[:0], values)[:values],
		Columns: slices.Grow(b.Columns[:0], columns)[:columns],
		Faults:  b.Faults[:0],
	}
	for i := range b.Values {
		b.Values[i].Reset()
		b.Values[i].Lists = b.Values[i].Lists[:0]
	}
	for i := range b.Columns {
		b.Columns[i].Reset()
	}
}

// Counts sums up results.
type Counts struct {
	Rows   int64            `json:"rows"`
	Status map[string]int64 `json:"status"`

	// Symbols counts both sides of the rows that are not errors, and
	// KernelSymbols what stage one left of them.
	Symbols       int64 `json:"symbols"`
	KernelSymbols int64 `json:"kernel_symbols"`

	// FirstError is the error of the first bad row.
	FirstError string `json:"first_error,omitempty"`
}

// Add adds the counts of later rows.
func (c *Counts) Add(later Counts) {
	c.Rows += later.Rows
	c.Symbols += later.Symbols
	c.KernelSymbols += later.KernelSymbols
	if c.Status == nil {
		c.Status = make(map[string]int64)
	}
	for status, n := range later.Status {
		c.Status[status] += n
	}
	if c.FirstError == "" {
		c.FirstError = later.FirstError
	}
}

// Check returns an error if every row is bad, or more than maxErrors are. A nil
// maxErrors sets no limit.
func (c *Counts) Check(maxErrors *int64) error {
	switch bad := c.Status[StatusError]; {
	case maxErrors != nil && bad > *maxErrors:
		return fmt.Errorf("more bad rows than the %d that --max-errors allows, such as %s", *maxErrors, c.FirstError)
	case bad > 0 && bad == c.Rows:
		return fmt.Errorf("every row is bad, such as %s", c.FirstError)
	}
	return nil
}

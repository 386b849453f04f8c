package stage

import "github.com/editbeam/editbeam/schemas"

// Weigher is a [Stage] whose batches stand for more than they hold, so that fewer
// may be worked on at once.
type Weigher interface {
	// Weigh returns about how many bytes the output of a batch will take.
	Weigh(in *schemas.Batch) int
}

// Rebuild is for a stage that feeds another with rows of its own making. It returns
// an empty batch with that many values, and columns for the id and the kept leaves.
// The worker fills these, Rows, Faults and Places.
func (o *Output) Rebuild(values int, kept []schemas.Shape) *schemas.Batch {
	o.batch.Resize(values, 1+len(kept))
	o.batch.Kept = kept
	return o.batch
}

// Flush sends on the rows of [Output.Add], and begins a new batch.
func (o *Output) Flush() {
	o.end(true)
	o.begin()
}

// Package pipelines runs editbeam's jobs. Each plans its input, builds one Beam
// graph from package transforms, runs it, and commits the output.
//
// A program must call [Init] before it runs a job.
package pipelines

import (
	"io"
	"time"

	"github.com/editbeam/editbeam/io/tables"
	"github.com/editbeam/editbeam/schemas"
)

// Config is what every job needs to know.
type Config struct {
	// Inputs are files, folders or globs.
	Inputs []string

	// Reading says how they are written, where they do not show it.
	Reading tables.Reading

	// IDColumn names the rows. If it is "", the column "id" does where there is
	// one, and "file:row" where there is not.
	IDColumn string

	// Keep lists the input columns to copy to the output. NAME=COLUMN gives one
	// a new name there.
	Keep []string

	// Output is the folder for the results. If it is "", they go to Display.
	Output  string
	Display Display

	// Overwrite replaces a result in Output. SkipExisting leaves it, and does no
	// work, if it comes from the same input and settings. With both, a job that does
	// not shuffle keeps the results of the input files that have not changed.
	Overwrite, SkipExisting bool

	// MaxErrors, if set, is the most bad rows that do not fail the job.
	MaxErrors *int64

	// Workers is how many goroutines work on a bundle. 0 lets the runner choose.
	Workers int

	// SplitBytes is the decoded size at which Parquet files are divided. 0
	// chooses by the size of the input.
	SplitBytes int64

	Runner Runner

	// Progress, if set, is called several times a second, by one goroutine.
	Progress func(Progress)

	// Note, if set, is told what the user should know before the work starts.
	Note func(string)
}

// Display is where rows are printed.
type Display struct {
	Writer io.Writer

	// Format is "table", "jsonl", "csv" or "raw-csv". The default is a table on a
	// terminal, and else JSON Lines.
	Format string

	// Terminal tells that control characters must be escaped in every format.
	Terminal bool

	// Reject, if set, is called for each bad row of a job whose results have no
	// place for it.
	Reject func(id, text string)
}

// Progress is how far a job has got with the input that it has to read.
type Progress struct {
	Rows        int64
	ValueBytes  int64 // decoded
	Done, Total int64 // bytes of files
	Elapsed     time.Duration
}

// Summary describes a job that has run.
type Summary struct {
	Job string
	schemas.Counts
	Elapsed time.Duration

	// Output is the folder that holds the results, or "".
	Output string

	// Rejected tells that the bad rows are not among the results.
	Rejected bool

	// Reused counts those of the Shards that an earlier run had finished.
	Shards, Reused int

	// ReusedFiles counts those of the input Files whose results were kept from the
	// result that was replaced. Both are 0 for a job that shuffles or prints.
	Files, ReusedFiles int

	// Skipped tells that the result was there already.
	Skipped bool
}

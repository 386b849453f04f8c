// Package tables reads files as batches of rows: tables such as Parquet, Arrow,
// JSON Lines, CSV and workbooks, and documents such as texts, transcripts and
// sequences, which have the columns id and text.
//
// [NewPlan] checks that the files have the columns that a job asks for, and
// divides them into splits. [Open] reads one split.
package tables

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/editbeam/editbeam/internal/cause"
	"github.com/editbeam/editbeam/io/internal/formats"
	"github.com/editbeam/editbeam/io/storage"
	"github.com/editbeam/editbeam/schemas"
)

// Plan is a job's input, checked and divided.
type Plan struct {
	Layout
	Splits []Split // in input order
	Bytes  int64   // of all files

	// Notes tell of files that are read, but perhaps not as their maker meant.
	Notes []string
}

// Layout is what all splits of a plan are read into.
type Layout struct {
	Columns Columns
	Kept    []schemas.Field // one for each of Columns.Keep

	// BatchBytes is the size of a batch's values, but for its last row.
	BatchBytes int

	// Alone tells that the input is one file, so that its lines need no file name in their ids.
	Alone bool `json:",omitempty"`
}

// Split is a part of a file that can be read by itself.
type Split struct {
	Index  int // in the plan
	File   storage.Object
	Format string // such as "parquet", "jsonl" or "csv"
	Bytes  int64  // its share of the size of the file

	// First and End bound the rows of a Parquet split, or of a part of a
	// divided text. That part has Bytes from Offset, and Lines come before it.
	First, End    int64
	Offset, Lines int64 `json:",omitempty"`

	// Fit is set if the file's own columns are not those of the layout.
	Fit *fitting `json:",omitempty"`

	// Unread leaves the text empty if the file is one document, for a job that needs
	// only its id for now.
	Unread bool `json:",omitempty"`

	// Task is a job's own description of a part of a file that is not a table.
	// Such a split is read as one row: its id is the file's path, its values are
	// empty, and one more value holds Task.
	Task []byte `json:",omitempty"`
}

// A split becomes one output file, so it should not be tiny, and is the unit
// that is retried and resumed, so it should not be huge. These are decoded bytes.
const (
	minSplit     = 16 << 20
	maxSplit     = 256 << 20
	wantedSplits = 32

	// openFiles is how many files are looked into at once, to hide latency.
	openFiles = 16
)

// Options tune a plan. The zero Options choose by the size of the input.
type Options struct {
	// Workers is how many goroutines are to be kept busy. It affects the size
	// of batches, and not the splits.
	Workers int

	// SplitBytes is the decoded size at which Parquet files are divided. Setting
	// it divides JSON Lines too, as [Reading.Divide] does.
	SplitBytes int64

	// Claim, if set, is shown each file first, by several goroutines. If it
	// returns splits, each with a Task and Bytes, the file is not read as a table.
	// It is not asked if [Reading] says more than that files are text or FASTA.
	Claim func(context.Context, storage.Object, *storage.File) ([]Split, error)
}

// NewPlan plans the reading of files. It reads footers and headers, and reads
// JSON Lines in full if it needs the types of kept columns.
func NewPlan(ctx context.Context, files []storage.Object, columns Columns, options Options) (*Plan, error) {
	if err := columns.Reading.Check(); err != nil {
		return nil, err
	}
	surveys := make([]survey, len(files))
	err := eachFile(ctx, files, func(i int, f *storage.File) error {
		return surveys[i].take(ctx, files[i], columns.file(files[i], f, len(files) == 1), options)
	})
	if err != nil {
		return nil, err
	}
	p := &Plan{Layout: Layout{Columns: columns, Alone: len(files) == 1}}
	if p.Kept, err = fitColumns(surveys, columns); err != nil {
		return nil, err
	}
	isText := func(s survey) bool { return s.format == nil || !s.format.Binary }
	if columns.Reading.Encoding != "" && len(files) > 0 && !slices.ContainsFunc(surveys, isText) {
		p.Notes = append(p.Notes, fmt.Sprintf("%s is for text files, and does not apply to %s", cause.Setting("encoding"), files[0].Path))
	}
	var weight int64
	for i, s := range surveys {
		weight, p.Bytes = weight+s.Weight, p.Bytes+files[i].Size
	}
	p.BatchBytes = int(min(max(weight/int64(batchesPerWorker*max(1, options.Workers)), minBatchBytes), formats.BatchBytes))
	target := cmp.Or(options.SplitBytes, min(max(weight/wantedSplits, minSplit), maxSplit))
	var large []storage.Object
	var divided []*survey
	for i := range surveys {
		s := &surveys[i]
		if f := s.format; f != nil && f.Divide != nil && s.Weight > target && (f.Binary || options.SplitBytes > 0 || columns.Reading.Divide) {
			large, divided = append(large, files[i]), append(divided, s)
		}
	}
	err = eachFile(ctx, large, func(i int, f *storage.File) error { return divided[i].divide(ctx, f, target) })
	for _, s := range surveys {
		p.Notes = append(p.Notes, s.Notes...)
		for _, split := range s.splits {
			split.Index = len(p.Splits)
			p.Splits = append(p.Splits, split)
		}
	}
	return p, err
}

// eachFile calls use for several files at once, and returns the error of the
// first one that fails.
func eachFile(ctx context.Context, files []storage.Object, use func(int, *storage.File) error) error {
	var group errgroup.Group
	group.SetLimit(openFiles)
	errs := make([]error, len(files))
	var failed atomic.Bool
	for i := 0; i < len(files) && !failed.Load() && ctx.Err() == nil; i++ {
		group.Go(func() error {
			f, err := storage.Open(ctx, files[i])
			if err == nil {
				defer f.Close()
				if err = use(i, f); err != nil {
					err = fmt.Errorf("%s: %w", files[i].Path, err)
				}
			}
			if errs[i] = err; err != nil {
				failed.Store(true)
			}
			return nil
		})
	}
	_ = group.Wait() // the errors are in errs
	return cmp.Or(ctx.Err(), cmp.Or(errs...))
}

package pipelines

import (
	"context"
	"errors"
	"io"

	"github.com/editbeam/editbeam/io/tables"
	"github.com/editbeam/editbeam/schemas"
)

// eachRow reads a table that is part of a job's settings, in this process. A bad
// row, or one that use refuses, is an error that names it. use may keep the
// memory of the batches.
func eachRow(ctx context.Context, plan *tables.Plan, use func(b *schemas.Batch, row int) error) error {
	for _, split := range plan.Splits {
		r, err := tables.Open(ctx, split, plan.Layout)
		if err == nil {
			err = errors.Join(eachRowOf(r, use), r.Close())
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func eachRowOf(r *tables.Reader, use func(b *schemas.Batch, row int) error) error {
	for {
		var b schemas.Batch
		if err := r.Next(&b); err == io.EOF { //nolint:errorlint // a wrapped EOF means a truncated file
			return nil
		} else if err != nil {
			return err
		}
		if len(b.Faults) > 0 {
			return errors.New(b.Describe(b.Faults[0]))
		}
		for row := range b.Rows {
			if err := use(&b, row); err != nil {
				return errors.New(b.Describe(schemas.Fault{Row: row, Cause: err.Error()}))
			}
		}
	}
}

package pipelines

import (
	"context"
	"io"
	"slices"

	"github.com/editbeam/editbeam/io/commit"
	"github.com/editbeam/editbeam/pipelines/internal/report"
	"github.com/editbeam/editbeam/schemas"
)

// page gathers the rows of a folder, and then writes their report.
type page interface {
	Add(schema []schemas.Field, columns []schemas.Column, rows int)
	Write(w io.Writer) error
}

// Report writes a summary of a job's output folder, as one HTML page that needs
// no other file. It writes nothing unless the whole folder can be read.
func Report(ctx context.Context, dir string, w io.Writer) error {
	m, err := commit.ReadManifest(ctx, dir)
	if err != nil {
		return err
	}
	var r page
	if m.Job != "eval" {
		r = report.New(dir, m)
	} else if r, err = newEvalReport(ctx, dir, m); err != nil {
		return err
	}
	err = commit.Scan(ctx, dir, slices.Concat(m.Files, m.ErrorFiles), func(schema []schemas.Field, columns []schemas.Column, rows int) error {
		r.Add(schema, columns, rows)
		return nil
	})
	if err != nil {
		return err
	}
	return r.Write(w)
}

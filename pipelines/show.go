package pipelines

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strconv"

	"github.com/editbeam/editbeam/internal/parquet"
	"github.com/editbeam/editbeam/internal/render"
	"github.com/editbeam/editbeam/internal/usage"
	"github.com/editbeam/editbeam/io/commit"
	"github.com/editbeam/editbeam/io/storage"
	"github.com/editbeam/editbeam/schemas"
)

// ShowOptions say what [Show] prints, and how.
type ShowOptions struct {
	Display Display

	// Limit is the most rows to print, or 0 for all.
	Limit int64

	// Errors and Clusters print the folder _errors or _clusters in place of the
	// results.
	Errors, Clusters bool
}

var errEnough = errors.New("enough rows")

// Show prints the rows of a job's output folder, in order.
func Show(ctx context.Context, dir string, options ShowOptions) error {
	d := options.Display
	if err := d.check(); err != nil {
		return err
	}
	m, err := commit.ReadManifest(ctx, dir)
	if err != nil {
		return err
	}
	parts := m.Files
	if options.Errors {
		parts = m.ErrorFiles
	} else if options.Clusters {
		if parts = m.ClusterFiles; len(parts) == 0 {
			return usage.Errorf("%s has no clusters; join --clusters makes them", dir)
		}
	}
	var printer *render.Printer
	var text []byte
	left := cmp.Or(options.Limit, 1<<62)
	err = scanParts(ctx, dir, parts, func(schema []schemas.Field, columns []schemas.Column, rows int) error {
		if printer == nil {
			printer = render.NewPrinter(d.Writer, d.format(), d.Terminal, schema)
		}
		text = printer.Render(text[:0], columns, int(min(int64(rows), left)))
		if err := printer.Write(text); err != nil {
			return err
		}
		if left -= int64(rows); left <= 0 {
			return errEnough
		}
		return nil
	})
	if errors.Is(err, errEnough) {
		err = nil
	}
	if printer != nil {
		err = cmp.Or(err, printer.Close())
	}
	if err != nil || options.Errors || d.Reject == nil {
		return err
	}
	return scanParts(ctx, dir, m.ErrorFiles, func(_ []schemas.Field, columns []schemas.Column, _ int) error {
		d.reject(columns)
		return nil
	})
}

// scanParts calls use for each run of rows in some parts of an output folder,
// and at least once for each part. There is one column for each leaf.
func scanParts(ctx context.Context, dir string, parts []schemas.Part, use func(schema []schemas.Field, columns []schemas.Column, rows int) error) error {
	files, err := commit.Files(ctx, dir, parts)
	for i := 0; i < len(files) && err == nil; i++ {
		err = scanPart(ctx, files[i], use)
	}
	return err
}

func scanPart(ctx context.Context, part storage.Object, use func([]schemas.Field, []schemas.Column, int) error) error {
	f, err := storage.Open(ctx, part)
	if err != nil {
		return err
	}
	defer f.Close()
	file, err := parquet.Open(f, f.Size())
	if err != nil {
		return fmt.Errorf("%s: %w", part.Path, err)
	}
	if version := file.Metadata(schemas.ResultVersionKey); version != strconv.Itoa(schemas.ResultVersion) {
		return fmt.Errorf("%s has format version %q, and this editbeam reads %d", part.Path, version, schemas.ResultVersion)
	}
	leaves, columns := make([]int, len(file.Leaves)), make([]schemas.Column, len(file.Leaves))
	for i := range leaves {
		leaves[i] = i
	}
	r := file.NewReader(leaves, 0, file.Rows)
	defer r.Close()
	for first := true; first || r.Left() > 0; first = false {
		rows, err := r.Read(columns, 4096, 256<<10)
		if err != nil {
			return fmt.Errorf("%s: %w", part.Path, err)
		}
		if err := cmp.Or(ctx.Err(), use(file.Schema, columns, rows)); err != nil {
			return err
		}
	}
	return nil
}

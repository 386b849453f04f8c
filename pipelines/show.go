package pipelines

import (
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"math"

	"github.com/editbeam/editbeam/internal/printer"
	"github.com/editbeam/editbeam/internal/usage"
	"github.com/editbeam/editbeam/io/commit"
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

	// Summary prints the summary of an eval in their place.
	Summary bool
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
			return usage.Errorf("%s has no clusters", dir)
		}
	} else if options.Summary {
		if parts = m.SummaryFiles; len(parts) == 0 {
			return usage.Errorf("%s has no summary, as it is the output of %s, and not of eval", dir, m.Job)
		}
	}
	var rowPrinter *printer.Printer
	var text []byte
	left := cmp.Or(options.Limit, 1<<62)
	err = commit.Scan(ctx, dir, parts, func(schema []schemas.Field, columns []schemas.Column, rows int) error {
		if rowPrinter == nil {
			rowPrinter = printer.New(d.Writer, d.format(), d.Terminal, schema)
		}
		if options.Summary && d.format() == printer.Table {
			roundFigures(schema, columns)
		}
		text = rowPrinter.Render(text[:0], columns, int(min(int64(rows), left)))
		if err := rowPrinter.Write(text); err != nil {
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
	if rowPrinter != nil {
		err = cmp.Or(err, rowPrinter.Close())
	}
	if err != nil || options.Errors || d.Reject == nil {
		return err
	}
	return commit.Scan(ctx, dir, m.ErrorFiles, func(_ []schemas.Field, columns []schemas.Column, _ int) error {
		d.reject(columns)
		return nil
	})
}

// roundFigures rounds the figures of a summary to the four places that people read.
func roundFigures(schema []schemas.Field, columns []schemas.Column) {
	for i, field := range schema {
		for data := columns[i].Data; field.Type == schemas.Double && len(data) > 0; data = data[8:] {
			figure := math.Float64frombits(binary.LittleEndian.Uint64(data))
			binary.LittleEndian.PutUint64(data, math.Float64bits(math.Round(figure*1e4)/1e4))
		}
	}
}

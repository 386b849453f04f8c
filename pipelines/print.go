package pipelines

import (
	"context"
	"errors"
	"reflect"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/editbeam/editbeam/internal/cause"
	"github.com/editbeam/editbeam/internal/jobsteps"
	"github.com/editbeam/editbeam/internal/monitor"
	"github.com/editbeam/editbeam/internal/printer"
	"github.com/editbeam/editbeam/internal/usage"
	"github.com/editbeam/editbeam/schemas"
)

func init() {
	beam.RegisterType(reflect.TypeFor[printFn]())
}

func (d Display) check() error {
	return usage.OneOf(cause.Text("the display's format"), d.Format, printer.Table, printer.JSONL, printer.CSV, printer.RawCSV)
}

func (d Display) format() string {
	switch {
	case d.Format != "":
		return d.Format
	case d.Terminal:
		return printer.Table
	}
	return printer.JSONL
}

// reject passes on the columns of [schemas.RejectFields].
func (d Display) reject(columns []schemas.Column) {
	for i := 0; d.Reject != nil && i < len(columns[0].Ends); i++ {
		d.Reject(string(columns[0].Bytes(i)), string(columns[1].Bytes(i)))
	}
}

// print runs the job on the direct runner, and prints its rows as they come.
func (p *planned) print(ctx context.Context, c *Config) (*Summary, error) {
	d := c.Display
	if d.Writer == nil {
		return nil, usage.Errorf("a job needs an output folder or a display")
	}
	fn := &printFn{config: c, printer: printer.New(d.Writer, d.format(), d.Terminal, p.schema), summary: &Summary{Counts: p.manifest.Counts}}
	err := p.execute(ctx, c, nil, func(s beam.Scope, results beam.PCollection) {
		beam.ParDo0(s.Scope("editbeam.Print"), fn, jobsteps.Render(s, d.format(), d.Terminal, p.schema, results))
	})
	if fn.writeErr != nil {
		return nil, fn.writeErr
	}
	if err != nil && fn.summary.Rows == 0 {
		return nil, err
	}
	if err = errors.Join(err, fn.printer.Close()); err != nil {
		return nil, err
	}
	return fn.summary, fn.summary.Check(c.MaxErrors)
}

// printFn runs only on the direct runner, which does not copy a DoFn.
type printFn struct {
	config  *Config
	printer *printer.Printer
	summary *Summary

	writeErr error // as it was, since the runner passes on only its text
}

func (fn *printFn) ProcessElement(b *schemas.Batch) error {
	defer b.Release()
	monitor.Done(b.Run, b.ReadRows, b.ValueBytes, b.FileBytes)
	fn.summary.Add(b.Counts)
	fn.summary.Rejected = fn.summary.Rejected || len(b.Rejects[0].Ends) > 0
	fn.config.Display.reject(b.Rejects[:])
	fn.writeErr = fn.printer.Write(b.Values[0].Data)
	if fn.writeErr != nil {
		return cause.Mark(fn.writeErr)
	}
	return cause.Mark(fn.summary.CheckLimit(fn.config.MaxErrors))
}

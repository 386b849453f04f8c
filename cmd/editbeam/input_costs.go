package main

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"unicode/utf8"

	"github.com/editbeam/editbeam/internal/printer"
	"github.com/editbeam/editbeam/internal/textfile"
	"github.com/editbeam/editbeam/io/storage"
	"github.com/editbeam/editbeam/io/tables"
	"github.com/editbeam/editbeam/schemas"
)

// readCostFile returns a cost file in a form that costs.Parse reads, and the name
// to parse it by. It may be a pipe, compressed, in the code page of --encoding, or
// a table in any format.
func readCostFile(ctx context.Context, name string, limit int64) (parsedAs string, data []byte, err error) {
	file, err := storage.StatInput(ctx, name)
	if err != nil {
		return "", nil, err
	}
	if data, err = readUnpacked(ctx, file, limit); err != nil {
		return "", nil, err
	}
	parsedAs = textfile.Unpacked(name)
	extension := textfile.Extension(name)
	if !slices.Contains([]string{".csv", ".tsv", ".yaml", ".yml"}, extension) {
		// YAML and JSON of costs are no table with these columns.
		rules, err := rulesAsCSV(ctx, file, limit)
		if err == nil && len(data) > 0 || slices.Contains([]string{".xlsx", ".parquet", ".arrow", ".feather", ".jsonl", ".ndjson"}, extension) {
			return parsedAs + ", as .csv", rules, err
		}
	}
	if !utf8.Valid(data) { // the flag is for the input, and the costs need not be like it
		data, err = decodeText(data)
	}
	return parsedAs, data, err
}

// rulesAsCSV returns the columns from, to and cost of a table.
func rulesAsCSV(ctx context.Context, file storage.Object, limit int64) ([]byte, error) {
	columns := tables.Columns{Keep: []string{"from", "to", "cost"}, Reading: tables.Reading{Format: "table"}}
	plan, err := tables.NewPlan(ctx, []storage.Object{file}, columns, tables.Options{})
	if err != nil {
		return nil, err
	}
	text, csv := []byte("from,to,cost\n"), printer.New(nil, printer.RawCSV, false, plan.Kept)
	var b schemas.Batch
	for _, split := range plan.Splits {
		r, err := tables.Open(ctx, split, plan.Layout)
		if err != nil {
			return nil, err
		}
		for b.Last = false; !b.Last && err == nil; {
			switch err = r.Next(&b); {
			case err != nil:
			case len(b.Faults) > 0:
				err = errors.New(b.Describe(b.Faults[0]))
			case int64(len(text)) > limit:
				err = fmt.Errorf("%s is past the limit of %d MiB", file.Path, limit>>20)
			default:
				text = csv.Render(text, b.Columns[1:], b.Rows)
			}
		}
		if err = errors.Join(err, r.Close()); err != nil {
			return nil, err
		}
	}
	return text, nil
}

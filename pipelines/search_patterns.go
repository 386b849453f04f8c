package pipelines

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/editbeam/editbeam/internal/cause"
	"github.com/editbeam/editbeam/internal/corpus"
	"github.com/editbeam/editbeam/internal/textfile"
	"github.com/editbeam/editbeam/internal/usage"
	"github.com/editbeam/editbeam/io/storage"
	"github.com/editbeam/editbeam/io/tables"
	"github.com/editbeam/editbeam/kernels/text"
	"github.com/editbeam/editbeam/schemas"
	"github.com/editbeam/editbeam/transforms"
)

// Every worker holds all patterns, compiled to about ten times their size.
const (
	maxPatterns     = 750_000
	maxPatternBytes = 32 << 20
)

var errManyPatterns = fmt.Errorf("one search takes at most %d patterns and %d MiB of them; divide the file", maxPatterns, maxPatternBytes>>20)

// patternList gathers patterns up to the limits.
type patternList struct {
	encoding string // of the files
	patterns []transforms.SearchPattern
	bytes    int
}

func (l *patternList) add(p transforms.SearchPattern, size int) error {
	p.ID = string(schemas.AppendValid(nil, []byte(p.ID)))
	if l.patterns, l.bytes = append(l.patterns, p), l.bytes+size; len(l.patterns) > maxPatterns || l.bytes > maxPatternBytes {
		return errManyPatterns
	}
	return nil
}

// readPatterns reads the files of --patterns. Any fault in them is wrong usage.
func readPatterns(ctx context.Context, path, encoding string) ([]transforms.SearchPattern, error) {
	files, err := storage.Find(ctx, []string{path}, "")
	list := patternList{encoding: encoding}
	for i := 0; i < len(files) && err == nil; i++ {
		err = list.read(ctx, files[i])
	}
	if err == nil && len(list.patterns) == 0 {
		err = fmt.Errorf("%s holds no patterns", path)
	}
	if err != nil {
		return nil, usage.Errorf("the file of patterns: %w", err)
	}
	return list.patterns, nil
}

// paddingNotes points out spaces around a pattern, which a table of them can hold
// by mistake, as after the commas of a CSV file.
func paddingNotes(patterns []transforms.SearchPattern, unit text.Unit) []string {
	for _, p := range patterns {
		if unit != text.Word && len(bytes.Trim(p.Text, " \t")) < len(p.Text) {
			return []string{fmt.Sprintf("pattern %.80q starts or ends with a space, which is searched for too", p.ID)}
		}
	}
	return nil
}

func (l *patternList) read(ctx context.Context, file storage.Object) error {
	f, err := storage.Open(ctx, file)
	if err != nil {
		return err
	}
	defer f.Close()
	format, err := formatOf(corpus.Auto, file, f)
	if err == nil && format != corpus.FASTA {
		// A text is a table if it has both columns, as where a spreadsheet saved it.
		columns := tables.Columns{Values: []string{"pattern"}, Reading: tables.Reading{Encoding: l.encoding}}
		if format == corpus.Text {
			columns.ID = "id"
		}
		plan, err := tables.NewPlan(ctx, []storage.Object{file}, columns, tables.Options{})
		if errors.Is(err, cause.ErrNoColumn) && format == corpus.Table { // reads and transcripts have a text
			columns.Values[0] = "text"
			if other, otherErr := tables.NewPlan(ctx, []storage.Object{file}, columns, tables.Options{}); otherErr == nil && other.Splits[0].Documents() && other.Splits[0].Format != string(corpus.Text) {
				plan, err = other, nil
			}
		}
		if err == nil {
			return l.readTable(ctx, plan)
		} else if format == corpus.Table {
			return err
		}
	}
	if err == nil {
		err = l.readDocuments(f, format)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", file.Path, err)
	}
	return nil
}

// readDocuments takes each FASTA record, or each line of a text that is not
// blank. A line is trimmed, and its id is its number.
func (l *patternList) readDocuments(f *storage.File, format corpus.Format) error {
	whole, err := corpus.Whole(f.SectionReader, format, false)
	if err != nil {
		return err
	}
	return whole.Each(f.SectionReader, func(d *corpus.Document) error {
		r, err := textfile.DecodeAs(d, l.encoding)
		if err != nil {
			return err
		}
		data, err := io.ReadAll(io.LimitReader(r, 2*maxPatternBytes))
		switch {
		case err != nil:
			return err
		case len(data) == 2*maxPatternBytes:
			return errManyPatterns
		case format == corpus.FASTA:
			return l.add(transforms.SearchPattern{ID: d.ID, Text: data}, len(data))
		}
		number, lineEnd := 0, []byte{textfile.LineEnd(data)}
		l.patterns = slices.Grow(l.patterns, min(bytes.Count(data, lineEnd), maxPatterns)+1)
		for line := range bytes.SplitSeq(data, lineEnd) {
			if number, line = number+1, bytes.TrimSpace(line); err == nil && len(line) > 0 {
				err = l.add(transforms.SearchPattern{ID: strconv.Itoa(number), Text: line}, len(line))
			}
		}
		return err
	})
}

func (l *patternList) readTable(ctx context.Context, plan *tables.Plan) error {
	return eachRow(ctx, plan, func(b *schemas.Batch, row int) error {
		values := &b.Values[0]
		p := transforms.SearchPattern{ID: string(b.ID(row)), Text: values.Bytes(row)}
		size := len(p.Text)
		if values.IsList(row) {
			p.Text, p.Tokens = nil, values.Symbols([][]byte{}, row)
		}
		return l.add(p, size)
	})
}

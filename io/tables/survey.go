package tables

import (
	"bytes"
	"context"
	"errors"
	"io"
	"path/filepath"
	"reflect"
	"strings"

	"github.com/editbeam/editbeam/internal/usage"
	"github.com/editbeam/editbeam/io/internal/parquet"
	"github.com/editbeam/editbeam/io/storage"
	"github.com/editbeam/editbeam/schemas"
)

// survey is what a plan learns from one file.
type survey struct {
	splits []Split
	notes  []string
	weight int64 // an estimate of the decoded size

	// The types of the kept columns are in kept, or for JSON Lines in types. A
	// blank file has neither.
	kept  []schemas.Field
	types []jsonTypes
}

func (s *survey) take(ctx context.Context, file storage.Object, f *storage.File, columns Columns, options Options) (err error) {
	if options.Claim != nil {
		if s.splits, err = options.Claim(ctx, file, f); err != nil || len(s.splits) > 0 {
			for i := range s.splits {
				s.splits[i].File, s.splits[i].Format = file, ""
			}
			s.weight = file.Size
			return err
		}
	}
	format, err := detect(file.Path, f)
	if err != nil {
		return err
	}
	s.splits, s.weight = []Split{{File: file, Format: format, Bytes: file.Size}}, file.Size
	if format == formatParquet {
		table, err := openParquet(f, columns)
		if err != nil {
			return err
		}
		s.splits[0].End, s.kept = table.file.Rows, table.kept
		s.weight, err = table.file.Weight(table.leaves)
		return err
	}
	text, err := openText(f, batchBytes)
	if err != nil {
		return err
	}
	if text.empty() {
		s.notes = []string{file.Path + " is empty"}
		return nil
	}
	if format == formatJSONL {
		s.types = make([]jsonTypes, len(columns.Keep))
		return surveyJSONL(ctx, text, columns, s.types)
	}
	for _, name := range columns.Keep {
		s.kept = append(s.kept, jsonString.field(name))
	}
	csv, err := newCSV(text, columns)
	if err == nil {
		s.notes = csv.notes(file.Path)
	}
	return err
}

// keptFields returns the types of the kept columns, on which all files must
// agree. Those of JSON Lines are the narrowest that hold the values of all.
func keptFields(surveys []survey, columns Columns) ([]schemas.Field, error) {
	kept := make([]schemas.Field, len(columns.Keep))
	for i, name := range columns.Keep {
		var types jsonTypes
		for _, s := range surveys {
			if s.types != nil {
				types |= s.types[i]
			}
		}
		kept[i] = types.field(name)
		from := ""
		for _, s := range surveys {
			field, path := types.field(name), s.splits[0].File.Path
			switch {
			case s.kept != nil:
				field = s.kept[i]
			case s.types == nil:
				continue
			}
			if from == "" {
				kept[i], from = field, path
			} else if !reflect.DeepEqual(field, kept[i]) {
				return nil, usage.Errorf("column %q cannot be kept: it is %s in %s and %s in %s",
					name, describe(&kept[i]), from, describe(&field), path)
			}
		}
	}
	return kept, nil
}

// detect tells a file's format from its first bytes and its name.
func detect(path string, f *storage.File) (string, error) {
	head := make([]byte, 4)
	n, err := f.ReadAt(head, 0)
	if err != nil && !errors.Is(err, io.EOF) { // a short file has no magic
		return "", err
	}
	extension := filepath.Ext(strings.TrimSuffix(strings.ToLower(path), ".gz"))
	switch magic := string(head[:n]); {
	case extension == ".parquet" && strings.HasPrefix(magic, gzipMagic):
		return "", usage.Errorf("a Parquet file cannot be read while gzipped; unpack it")
	case extension == ".parquet" || magic == parquet.Magic || magic == "PARE":
		return formatParquet, nil
	case magic == "PK\x03\x04" || magic == "\xd0\xcf\x11\xe0":
		return "", usage.Errorf("this is a workbook or a zip archive; save it as CSV, or unpack it")
	case magic == "\x28\xb5\x2f\xfd" || magic == "\xfd7zX" || strings.HasPrefix(magic, "BZh9"):
		return "", usage.Errorf("of compressed files only gzip is read; unpack it")
	case extension == ".csv" || extension == ".tsv":
		return formatCSV, nil
	case extension == ".jsonl" || extension == ".ndjson" || extension == ".json":
		return formatJSONL, nil
	}
	text, err := openText(f, batchBytes)
	if err != nil {
		return "", err
	}
	if bytes.HasPrefix(bytes.TrimSpace(text.pending), []byte("{")) {
		return formatJSONL, nil
	}
	return formatCSV, nil
}

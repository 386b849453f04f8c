package tables

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"net/url"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/editbeam/editbeam/internal/cause"
	"github.com/editbeam/editbeam/internal/textfile"
	"github.com/editbeam/editbeam/io/internal/formats"
	"github.com/editbeam/editbeam/io/storage"
	"github.com/editbeam/editbeam/schemas"
)

// survey is what a plan learns from one file.
type survey struct {
	formats.Survey
	format *formats.Format // nil if the file was claimed
	file   formats.File    // closed
	splits []Split
}

func (s *survey) take(ctx context.Context, o storage.Object, f *formats.File, options Options) (err error) {
	streamed := slices.Contains([]string{"", formats.Auto, formats.Table, formats.Text, formats.FASTA}, f.Format) && f.Encoding == "" && len(f.Flags()) == 0
	if options.Claim != nil && streamed {
		if s.splits, err = options.Claim(ctx, o, f.File); err != nil || len(s.splits) > 0 {
			for i := range s.splits {
				s.splits[i].File, s.splits[i].Format = o, ""
			}
			s.Weight, s.Blank = o.Size, true
			return err
		}
	}
	if f.Outside, err = partitions(o); err != nil {
		return err
	}
	if s.format, err = formats.Detect(f); err != nil {
		return err
	}
	if s.Survey, err = s.format.Survey(ctx, f); err != nil {
		return err
	}
	s.format, s.Weight = cmp.Or(formats.Named(s.Format), s.format), cmp.Or(s.Weight, o.Size)
	s.splits = []Split{{File: o, Format: s.format.Name, Bytes: o.Size, End: s.Rows}}
	s.file = formats.File{Reading: f.Reading, Path: f.Path, Columns: f.Columns, Outside: f.Outside, Lacks: f.Lacks}
	if f.Encoding != "" {
		s.Notes = append(s.Notes, encodingNotes(f, s.format)...)
	}
	return nil
}

// encodingNotes tells of a file to which the code page does not seem to apply.
func encodingNotes(f *formats.File, format *formats.Format) []string {
	if format.Binary {
		return []string{cause.Setting("encoding") + " does not apply to files in the format " + format.Name}
	}
	if page, _ := textfile.CodePage(f.Encoding); page == nil { // the label has been checked
		return nil
	}
	plain := formats.File{File: f.File}
	as, _ := f.Sample() // the survey has read as much
	if sample, _ := plain.Sample(); utf8.Valid(sample) && !bytes.Equal(sample, as) {
		return []string{fmt.Sprintf("%s looks like UTF-8, and is read as %s", f.Path, f.Encoding)}
	}
	return nil
}

// divide replaces the file's one split by splits of about size decoded bytes.
func (s *survey) divide(ctx context.Context, f *storage.File, size int64) error {
	file, whole := s.file, s.splits[0]
	file.File = f
	parts, err := s.format.Divide(ctx, &file, size)
	if len(parts) > 0 {
		s.splits = nil
	}
	for _, part := range parts {
		whole.First, whole.End, whole.Bytes, whole.Offset, whole.Lines = part.First, part.End, part.Bytes, part.Offset, part.Lines
		s.splits = append(s.splits, whole)
	}
	return err
}

// hiveNull is the name of the folder for rows whose partition column is null.
const hiveNull = "__HIVE_DEFAULT_PARTITION__"

// partitions returns the columns that a file has from its key=value folders, or
// from the log of its Delta table.
func partitions(o storage.Object) (columns []formats.Outside, err error) {
	unescape := func(text string) string {
		if plain, err := url.PathUnescape(text); err == nil {
			return plain
		}
		return text // a folder that was named by hand, such as 100%
	}
	folders := strings.Split(o.Path, "/")
	for _, folder := range folders[:len(folders)-1] {
		if key, value, ok := strings.Cut(folder, "="); ok && value == hiveNull {
			columns = append(columns, formats.Outside{Name: unescape(key), Null: true})
		} else if ok && key != "" {
			columns = append(columns, formats.Outside{Name: unescape(key), Text: string(schemas.AppendValid(nil, []byte(unescape(value))))})
		}
	}
	if o.Partition == "" {
		return columns, nil
	}
	var logged map[string]string
	err = json.Unmarshal([]byte(o.Partition), &logged)
	for _, name := range slices.Sorted(maps.Keys(logged)) {
		columns = append(columns, formats.Outside{Name: name, Text: logged[name], Null: logged[name] == ""}) // Delta has no empty value
	}
	return columns, err
}

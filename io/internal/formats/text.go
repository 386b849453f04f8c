package formats

import (
	"bytes"
	"cmp"
	"context"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/editbeam/editbeam/internal/cause"
	"github.com/editbeam/editbeam/internal/textfile"
	"github.com/editbeam/editbeam/internal/usage"
	"github.com/editbeam/editbeam/io/storage"
)

// Text is the format of a file that is one document.
const Text = "text"

func init() {
	registerDocuments(Format{Name: Text, Honours: []string{flagIDStem}, Survey: surveyText}, func(f *File) scanner {
		given := false
		return func(lines *lineReader, r *record) bool {
			if given {
				return false
			}
			for !f.Unread {
				if _, ok := lines.peek(); !ok {
					break
				}
				rest := lines.rest
				lines.rest = nil
				r.text = lines.grow(r.text, rest)
			}
			given, r.id, r.line = true, append(r.id, f.id()...), 1
			return true
		}
	})
}

// id names a file that is one document.
func (f *File) id() string {
	name := textfile.Unpacked(cmp.Or(f.Name, storage.Base(f.Path)))
	base := storage.Base(name)
	if stem, _, _ := strings.Cut(base, "."); f.IDStem && stem != "" {
		return name[:len(name)-len(base)] + stem
	}
	return name
}

var (
	// proseExtensions are those of files that are seldom tables.
	proseExtensions = []string{".txt", ".text", ".md", ".log"}

	// looseExtensions are those of files that may as well be tables or lists.
	looseExtensions = []string{"", ".dat", ".tab", ".psv", ".lst", ".list", ".out"}
)

// surveyText decides what a file is that neither its name nor its first bytes
// mark: a table if it has the wanted columns, and else one document.
func surveyText(ctx context.Context, f *File) (Survey, error) {
	if f.Format == Text {
		return surveyDocuments(f, Text)
	}
	sample, err := f.Sample()
	if err != nil {
		return Survey{}, err
	}
	if bytes.IndexByte(sample, 0) >= 0 && !utf8.Valid(sample[:min(len(sample), 512)]) || bytes.Contains(sample, make([]byte, 8)) {
		return Survey{}, &Error{cause.ErrBinary, usage.Errorf("this is not text, nor a table in a format that is read; save it as Parquet or CSV")}
	}
	start := bytes.TrimSpace(sample)
	switch {
	case bytes.HasPrefix(start, []byte("{")), startsArray.Match(start):
		return surveyJSON(ctx, f)
	case !f.mayBeDocument() || f.NoHeader || isTable(f, sample):
		return surveyCSV(ctx, f)
	case looksLikeTrn(sample):
		return surveyDocuments(f, trn)
	}
	s, err := surveyDocuments(f, Text)
	extension := textfile.Extension(f.Path)
	if f.Alone && bytes.ContainsAny(start, "\r\n") && (extension == ".txt" || slices.Contains(looseExtensions, extension)) {
		s.Notes = []string{cause.Text("%s is read as one document, and not as one on each line", f.Path)}
	}
	return s, err
}

var startsArray = regexp.MustCompile(`^\[\s*\{`)

// mayBeDocument reports whether the wanted columns are those of a document.
func (f *File) mayBeDocument() bool {
	probe := *f
	probe.Lacks = nil
	_, err := probe.findAll(documentColumns)
	return f.isAuto() && err == nil
}

// isTable tells a table from prose. A table has a header with the wanted column,
// and rows as wide. One without that column is still a table, to be refused, if
// its name does not speak against it.
func isTable(f *File, sample []byte) bool {
	final := len(sample) < lookBytes
	h := textfile.FindHeaderIn(f.dialects(sample), sample, final, f.Columns.Names())
	const judged = 20 // rows
	var r textfile.Record
	rows, fitting := 0, 0
	for rest := sample[h.Size:]; len(rest) > 0 && rows < judged; {
		n := h.Scan(&r, rest, final)
		if n == 0 {
			break
		}
		if rest = rest[n:]; !r.Blank(0) {
			if rows++; len(r.Fields) >= h.Width() && len(r.Fields) <= len(h.Names)+1 {
				fitting++
			}
		}
	}
	if len(textfile.Matches(h.Names, "text")) > 0 {
		return h.Lines <= 1 && (rows > 0 || len(h.Names) > 1) && 2*fitting >= rows || len(h.Names) > 1 && rows > 0 && fitting == rows
	}
	return len(h.Names) > 1 && h.Lines <= 1 && rows > 0 && fitting == rows && slices.Contains(looseExtensions, textfile.Extension(f.Path)) &&
		!slices.ContainsFunc(h.Names, func(name string) bool { return strings.Count(name, " ") > 1 })
}

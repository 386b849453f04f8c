package formats

import (
	"archive/zip"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/xuri/excelize/v2"

	"github.com/editbeam/editbeam/internal/cause"
	"github.com/editbeam/editbeam/internal/textfile"
	"github.com/editbeam/editbeam/internal/usage"
	"github.com/editbeam/editbeam/schemas"
)

// A sheet is written out as a kind of CSV, so that it is read as one is: with a
// title above the header, empty rows, or no header.
func init() {
	register(Format{
		Name: "xlsx", Magic: hasMagic("PK\x03\x04"), Extensions: []string{".xlsx", ".xlsm"}, Binary: true, Parallel: true,
		Honours: []string{flagSheet, flagNoHeader}, Survey: surveyWorkbook, Open: readWorkbook,
	})
}

// The library holds the packed workbook in memory, and all its parts but the large
// sheets and strings, which it unpacks to TMPDIR. A full sheet of a million pairs
// of sentences takes about 60 MB packed, and 400 MB unpacked.
const (
	maxWorkbook         = 128 << 20
	maxUnpackedWorkbook = 2 << 30
	maxHeldParts        = 64 << 20
	largePart           = 8 << 20
)

// sheetDialect ends fields and rows with characters that cells do not hold, so
// that its lines are the rows of the sheet.
var sheetDialect = textfile.Dialect{Delimiter: 0x1f, LineEnd: 0x1e}

// surveying lets a plan hold one workbook at a time.
var surveying sync.Mutex

func surveyWorkbook(_ context.Context, f *File) (Survey, error) {
	surveying.Lock()
	defer surveying.Unlock()
	sheet, text, err := openSheet(f, BatchBytes)
	if err != nil {
		return Survey{}, err
	}
	defer sheet.Close()
	if text.eof && len(bytes.Trim(text.pending, "\x1e\x1f")) == 0 {
		return Survey{Blank: true, Notes: []string{fmt.Sprintf("%s: %s is empty", f.Path, sheet.describe())}}, nil
	}
	if _, err := newCSV(f, text, true); err != nil && f.Sheet == "" && len(sheet.all) > 1 {
		return Survey{}, &Error{cause.ErrOtherSheets, fmt.Errorf("%s: %w", sheet.describe(), err)}
	} else if err != nil {
		return Survey{}, fmt.Errorf("%s: %w", sheet.describe(), err)
	}
	s := Survey{Kept: f.keptAsText()}
	if f.Sheet == "" && len(sheet.all) > 1 {
		s.Notes = []string{cause.Text("%s: only %s is read", f.Path, sheet.describe())}
	}
	return s, nil
}

func readWorkbook(f *File, _ Part, kept []schemas.Field, batchBytes int) (Source, error) {
	sheet, text, err := openSheet(f, batchBytes)
	if err != nil {
		return nil, err
	}
	if text.eof && len(bytes.Trim(text.pending, "\x1e\x1f")) == 0 {
		text.pending = nil
	}
	s, err := newCSVSource(f, text, kept, true)
	if err != nil {
		return nil, errors.Join(err, sheet.Close())
	}
	s.closer = sheet
	return s, nil
}

// sheetReader gives the cells of a sheet, as they are shown, in sheetDialect.
type sheetReader struct {
	book *excelize.File
	rows *excelize.Rows
	name string
	all  []string // the sheets
	text bytes.Buffer
}

func openSheet(f *File, chunkSize int) (_ *sheetReader, _ *textFile, err error) {
	if err := checkWorkbook(f); err != nil {
		return nil, nil, err
	}
	s, stored := new(sheetReader), io.NewSectionReader(f, 0, f.Size())
	defer func() {
		if err != nil {
			_ = s.Close() // the first error is the cause
		}
	}()
	defer guard(&err, "workbook")
	// The short date is the one format that a workbook leaves to the reader's locale.
	options := excelize.Options{UnzipSizeLimit: maxUnpackedWorkbook, UnzipXMLSizeLimit: largePart, ShortDatePattern: "yyyy-mm-dd"}
	if s.book, err = excelize.OpenReader(stored, options); err != nil {
		return nil, nil, fmt.Errorf("corrupt workbook: %w", err)
	}
	if err := s.choose(f.Sheet); err != nil {
		return nil, nil, err
	}
	if s.rows, err = s.book.Rows(s.name); err != nil {
		return nil, nil, fmt.Errorf("corrupt workbook: %w", err)
	}
	text, err := newTextFile(stored, s, chunkSize, sheetDialect.LineEnd)
	return s, text, err
}

// checkWorkbook judges a zip archive by its directory, before anything is unpacked.
func checkWorkbook(f *File) error {
	archive, err := zip.NewReader(f, f.Size())
	if err != nil {
		return usage.Errorf("this is not a whole workbook or zip archive; save it again, or save it as CSV")
	}
	var all, held float64
	isWorkbook := false
	for _, part := range archive.File {
		name, size := strings.ToLower(strings.ReplaceAll(part.Name, `\`, "/")), float64(part.UncompressedSize64)
		isWorkbook = isWorkbook || strings.HasPrefix(name, "xl/workbook") && strings.HasSuffix(name, ".xml")
		if all += size; size <= largePart || name != "xl/sharedstrings.xml" && !strings.HasPrefix(name, "xl/worksheets/sheet") {
			held += size
		}
	}
	const past = "the workbook is past the limit of %d MiB%s; save the sheet as CSV"
	switch {
	case !isWorkbook:
		return usage.Errorf("this is a zip archive or a document, and not an .xlsx workbook; save it as CSV, or unpack it")
	case f.Size() > maxWorkbook:
		return fmt.Errorf(past, maxWorkbook>>20, "")
	case all > maxUnpackedWorkbook:
		return fmt.Errorf(past, maxUnpackedWorkbook>>20, " unpacked")
	case held > maxHeldParts:
		return fmt.Errorf(past, maxHeldParts>>20, " for its pictures, styles and small sheets")
	}
	return nil
}

// choose finds a sheet by its name, or else by its number. The default is the
// first that is not hidden.
func (s *sheetReader) choose(wanted string) error {
	s.all = s.book.GetSheetList()
	if len(s.all) == 0 {
		return errors.New("corrupt workbook: it has no sheets")
	}
	number, _ := strconv.Atoi(wanted) // 0 unless it is one
	switch matches := textfile.Matches(s.all, wanted); {
	case wanted == "":
		s.name = s.all[max(0, slices.IndexFunc(s.all, func(name string) bool {
			visible, _ := s.book.GetSheetVisible(name) // the name is the workbook's own
			return visible
		}))]
	case len(matches) > 0:
		s.name = s.all[matches[0]]
	case number >= 1 && number <= len(s.all):
		s.name = s.all[number-1]
	default:
		return usage.Errorf("no sheet %q%s; the sheets are %s", wanted, usage.Suggest(wanted, s.all), listNames(s.all))
	}
	return nil
}

func (s *sheetReader) describe() string {
	if len(s.all) > 1 {
		return fmt.Sprintf("the sheet %q (of %s)", s.name, listNames(s.all))
	}
	return fmt.Sprintf("the sheet %q", s.name)
}

func (s *sheetReader) Read(p []byte) (_ int, err error) {
	defer guard(&err, "workbook")
	for s.text.Len() == 0 && s.rows.Next() {
		cells, err := s.rows.Columns()
		if err != nil {
			return 0, fmt.Errorf("corrupt workbook: %w", err)
		}
		for i, cell := range cells {
			if i > 0 {
				s.text.WriteByte(sheetDialect.Delimiter)
			}
			if cell != "" {
				s.text.WriteString(`"` + strings.ReplaceAll(cell, `"`, `""`) + `"`)
			}
		}
		s.text.WriteByte(sheetDialect.LineEnd)
	}
	if err := s.rows.Error(); err != nil {
		return 0, fmt.Errorf("corrupt workbook: %w", err)
	}
	return s.text.Read(p)
}

// Close removes what was unpacked to TMPDIR.
func (s *sheetReader) Close() (err error) {
	if s.rows != nil {
		err = s.rows.Close()
	}
	if s.book != nil {
		err = errors.Join(err, s.book.Close())
	}
	return err
}

// guard turns the panic of a library that has met a damaged file into an error.
func guard(err *error, what string) {
	if p := recover(); p != nil {
		*err = fmt.Errorf("corrupt %s: %v", what, p)
	}
}

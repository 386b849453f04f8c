// Package formats reads the kinds of input file. Each kind registers a [Format]
// from its own file; package tables plans and reads through them.
package formats

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/editbeam/editbeam/internal/textfile"
	"github.com/editbeam/editbeam/internal/usage"
	"github.com/editbeam/editbeam/io/storage"
	"github.com/editbeam/editbeam/schemas"
)

// Format is a kind of input file.
type Format struct {
	// Name is stored in splits. If Choice is set, users may ask for it by that name.
	Name   string
	Choice bool

	// A file is of this format if Magic accepts its first bytes, or else if it has
	// one of the Extensions, or else if Looks accepts the start of its text.
	Magic      func(head []byte) bool
	Extensions []string
	Looks      func(f *File, sample []byte) bool

	// Binary formats are not unpacked or decoded as text is.
	Binary bool

	// Documents tells that the rows are documents, with the columns id and text.
	Documents bool

	// Parallel tells that calls of [Source.Next] at once get a split read sooner.
	Parallel bool

	// Honours names those of [Reading.Flags] that the format obeys.
	Honours []string

	// Survey checks that the file has the wanted columns.
	Survey func(context.Context, *File) (Survey, error)

	// Divide, if set, may cut a file into parts of about size decoded bytes.
	Divide func(ctx context.Context, f *File, size int64) ([]Part, error)

	// Open starts reading a part. kept has the types that the survey found.
	Open func(f *File, part Part, kept []schemas.Field, batchBytes int) (Source, error)
}

// registry is sorted by name.
var registry []*Format

func register(f Format) {
	registry = append(registry, &f)
	slices.SortFunc(registry, func(a, b *Format) int { return strings.Compare(a.Name, b.Name) })
}

// Named returns the format of that name, or nil.
func Named(name string) *Format {
	return first(func(f *Format) bool { return f.Name == name })
}

func first(accept func(*Format) bool) *Format {
	if i := slices.IndexFunc(registry, accept); i >= 0 {
		return registry[i]
	}
	return nil
}

// The values of [Reading.Format] that leave the format to [Detect].
const (
	Auto  = "auto"
	Table = "table"
)

// Choices lists the values of [Reading.Format].
func Choices() []string {
	names := []string{Auto, Table}
	for _, f := range registry {
		if f.Choice {
			names = append(names, f.Name)
		}
	}
	return names
}

// Reading is tables.Reading, which describes the fields.
type Reading struct {
	Format   string
	Encoding string
	NoHeader bool
	Escape   string
	Sheet    string
	IDStem   bool
	Divide   bool
}

// The settings that only some formats obey, by the names that messages give them.
const (
	flagNoHeader = "no-header"
	flagEscape   = "escape"
	flagSheet    = "sheet"
	flagIDStem   = "id-stem"
)

// Flags lists the settings that are on, of those that only some formats obey.
func (r Reading) Flags() (flags []string) {
	for flag, on := range map[string]bool{flagNoHeader: r.NoHeader, flagEscape: r.Escape != "", flagSheet: r.Sheet != "", flagIDStem: r.IDStem} {
		if on {
			flags = append(flags, flag)
		}
	}
	slices.Sort(flags)
	return flags
}

func (r Reading) isAuto() bool { return r.Format == "" || r.Format == Auto }

// File is an open input file, and what is wanted of it.
type File struct {
	*storage.File
	Reading
	Path    string
	Columns Columns

	// Name is the path within the input folder, and Alone tells that the input
	// has no other file.
	Name  string
	Alone bool

	// Unread asks for only the id of a file that is one document.
	Unread bool

	// Outside has the columns that are not stored as columns: those of the file's
	// folders, to which a survey may add.
	Outside []Outside

	// Lacks is filled by a survey. For each of [Columns.Names] that the file lacks
	// and may lack, it has the error to give if no other file has it either.
	Lacks map[int]error

	sample []byte
}

// Outside is a column whose values are known without reading any rows.
type Outside struct {
	Name string

	// Text is the value in every row, unless it is Null. If Step is not 0, the
	// values are the integers from Start instead.
	Text        string `json:",omitempty"`
	Null        bool   `json:",omitempty"`
	Start, Step int64  `json:",omitempty"`
}

// Survey is what a plan learns from one file.
type Survey struct {
	// Format, if set, is the format that a closer look has shown.
	Format string

	Rows   int64 // if they are known
	Weight int64 // an estimate of the decoded size, if that is not the file's
	Notes  []string

	// Blank tells that the file has no rows and no columns.
	Blank bool

	// The types of the kept columns that the file has are in Kept, or for JSON in Types.
	Kept  []schemas.Field
	Types []JSONTypes
}

// Part is the rows of a file from First up to End.
type Part struct {
	First, End int64
	Bytes      int64 // its share of the size of the file

	// A part of a divided text is its bytes from Offset, after that many Lines.
	Offset, Lines int64
}

// Source gives the batches of one part. Several goroutines may call Next at once.
type Source interface {
	// Next fills an empty batch, or returns io.EOF after the one marked Last.
	Next(b *schemas.Batch) error
	Close() error
}

func hasMagic(magics ...string) func([]byte) bool {
	return func(head []byte) bool {
		return slices.ContainsFunc(magics, func(magic string) bool { return bytes.HasPrefix(head, []byte(magic)) })
	}
}

// magicBytes is how much of a file [Format.Magic] is shown.
const magicBytes = 16

// Detect tells a file's format from what was asked for, its first bytes and its
// name. A file that nothing marks is [Text], whose survey may yet find a table.
func Detect(f *File) (*Format, error) {
	if asked := Named(f.Format); asked != nil {
		return asked, nil
	}
	head := make([]byte, min(magicBytes, f.Size()))
	if _, err := f.ReadAt(head, 0); err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	byMagic := func(head []byte) *Format {
		return first(func(format *Format) bool { return format.Magic != nil && format.Magic(head) })
	}
	if format := byMagic(head); format != nil {
		return format, nil
	}
	allowed := func(format *Format) bool { return !format.Documents || f.Format != Table }
	format := first(func(format *Format) bool {
		return allowed(format) && slices.Contains(format.Extensions, textfile.Extension(f.Path))
	})
	packing := textfile.Packing(head)
	switch {
	case format != nil && format.Binary && len(head) == 0 && !f.Alone: // writers leave such parts behind
		return Named(CSV), nil
	case format != nil && (!format.Binary || packing == ""):
		return format, nil
	}
	sample, err := f.Sample()
	if err != nil {
		return nil, err
	}
	if format = cmp.Or(format, byMagic(sample)); format != nil && packing != "" {
		return nil, usage.Errorf("a file in the format %s cannot be read while compressed with %s; unpack it", format.Name, packing)
	}
	sample = bytes.TrimSpace(sample)
	return cmp.Or(first(func(format *Format) bool { return allowed(format) && format.Looks != nil && format.Looks(f, sample) }), Named(Text)), nil
}

// lookBytes is how much of a text tells its format.
const lookBytes = 64 << 10

// Sample returns the start of the file, unpacked and decoded.
func (f *File) Sample() (_ []byte, err error) {
	if f.sample == nil {
		var r io.Reader
		if r, err = f.text(io.NewSectionReader(f, 0, f.Size())); err == nil {
			f.sample, err = io.ReadAll(io.LimitReader(r, lookBytes))
		}
	}
	return f.sample, err
}

// text unpacks and decodes the stored bytes of the file.
func (f *File) text(stored *io.SectionReader) (io.Reader, error) {
	r, err := textfile.Unpack(bufio.NewReaderSize(stored, int(min(lookBytes, stored.Size()))))
	if err != nil {
		return nil, err
	}
	return textfile.DecodeAs(r, f.Encoding)
}

// Share returns size * part / whole, or size if whole is 0.
func Share(size, part, whole int64) int64 {
	if whole == 0 {
		return size
	}
	return int64(float64(size) * float64(part) / float64(whole))
}

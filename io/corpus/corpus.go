// Package corpus streams the documents of files that are not tables: a plain
// text file is one document, and a FASTA file has one for each record. Either
// may be compressed, and no document has to fit in memory.
package corpus

import (
	"bufio"
	"io"

	"github.com/editbeam/editbeam/internal/textfile"
	"github.com/editbeam/editbeam/internal/usage"
	"github.com/editbeam/editbeam/io/internal/formats"
	"github.com/editbeam/editbeam/io/storage"
)

// Format is a kind of input file. Its value is what users write.
type Format string

// The formats.
const (
	Auto  Format = "auto"
	Table Format = "table"
	Text  Format = "text"
	FASTA Format = "fasta"
)

const (
	sampleBytes = 1 << 16
	bufferBytes = 1 << 18
)

// Extension returns the extension of a path in lower case, looking past that of a compressed file.
func Extension(path string) string { return formats.Extension(path) }

// Check returns a usage error unless f is one of the formats, or "".
func (f Format) Check() error {
	return usage.OneOf("--input-format", string(f), string(Auto), string(Table), string(Text), string(FASTA))
}

// IsAuto reports whether f leaves the format to [Detect].
func (f Format) IsAuto() bool { return f == "" || f == Auto }

// Of returns the format in which to read a file, if f was asked for.
func (f Format) Of(path string, file *io.SectionReader) (Format, error) {
	if f.IsAuto() {
		return Detect(path, file)
	}
	return f, nil
}

// Detect tells a file's format from its name and its first bytes. Whatever is read
// as rows is a Table, FASTQ and transcripts too.
func Detect(path string, file *io.SectionReader) (Format, error) {
	switch format, err := formats.Detect(&formats.File{File: &storage.File{SectionReader: file}, Path: path}); {
	case err != nil:
		return "", err
	case format.Name == formats.Text:
		return Text, nil
	case format.Name == formats.FASTA:
		return FASTA, nil
	}
	return Table, nil
}

// sampleOf returns the start of a file, unpacked and decoded.
func sampleOf(file *io.SectionReader) ([]byte, error) {
	r, err := unpack(file, true)
	if err != nil {
		return nil, err
	}
	return io.ReadAll(io.LimitReader(r, sampleBytes))
}

// unpack reads a file from its start, unzips it, and if asked decodes it as
// [textfile.Decode] does.
func unpack(file *io.SectionReader, decode bool) (io.Reader, error) {
	r, err := textfile.Unpack(bufio.NewReaderSize(io.NewSectionReader(file, 0, file.Size()), int(min(bufferBytes, file.Size()))))
	if err != nil || !decode {
		return r, err
	}
	return textfile.Decode(r)
}

// readAt reports whether it filled p. An error will come again when the file is read.
func readAt(file *io.SectionReader, p []byte, offset int64) bool {
	n, _ := file.ReadAt(p, offset)
	return n == len(p)
}

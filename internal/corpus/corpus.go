// Package corpus streams the documents of files that are not tables: a plain
// text file is one document, and a FASTA file has one for each record. Either
// may be compressed, and no document has to fit in memory.
package corpus

import (
	"bufio"
	"io"

	"github.com/editbeam/editbeam/internal/cause"
	"github.com/editbeam/editbeam/internal/textfile"
	"github.com/editbeam/editbeam/internal/usage"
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

// Check returns a usage error unless f is one of the formats, or "".
func (f Format) Check() error {
	return usage.OneOf(cause.Setting("input-format"), string(f), string(Auto), string(Table), string(Text), string(FASTA))
}

// IsAuto reports whether f leaves the format to each file's name and first bytes.
func (f Format) IsAuto() bool { return f == "" || f == Auto }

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

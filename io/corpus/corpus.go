// Package corpus streams the documents of files that are not tables: a plain
// text file is one document, and a FASTA file has one for each record. Either
// may be gzipped, and no document has to fit in memory.
package corpus

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/klauspost/compress/gzip"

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
	gzipMagic   = "\x1f\x8b"
	sampleBytes = 1 << 16
	bufferBytes = 1 << 18
)

var (
	tableExtensions = []string{".parquet", ".csv", ".tsv", ".jsonl", ".ndjson", ".json"}
	textExtensions  = []string{".txt", ".text", ".md", ".log"}
	fastaExtensions = []string{".fa", ".fasta", ".fas", ".fna", ".faa", ".ffn", ".frn", ".mfa"}

	// tableMagics begin Parquet, and the archives that package tables refuses by name.
	tableMagics = []string{"PAR1", "PARE", "PK\x03\x04", "\xd0\xcf\x11\xe0", "\x28\xb5\x2f\xfd", "\xfd7zX", "BZh9"}
)

// Extension returns the extension of a path in lower case, looking past ".gz".
func Extension(path string) string {
	return filepath.Ext(strings.TrimSuffix(strings.ToLower(path), ".gz"))
}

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

// Detect tells a file's format from its name and its first bytes.
func Detect(path string, file *io.SectionReader) (Format, error) {
	extension := Extension(path)
	if slices.Contains(tableExtensions, extension) {
		return Table, nil
	}
	sample, err := sampleOf(file)
	if err != nil {
		return "", err
	}
	switch first := bytes.TrimSpace(sample); {
	case slices.ContainsFunc(tableMagics, func(magic string) bool { return bytes.HasPrefix(sample, []byte(magic)) }):
		return Table, nil
	case slices.Contains(fastaExtensions, extension) || looksLikeFASTA(first):
		return FASTA, nil
	case bytes.HasPrefix(first, []byte(`{"`)) && !slices.Contains(textExtensions, extension):
		return Table, nil
	}
	return Text, nil
}

// looksLikeFASTA tells FASTA from, say, a quoted mail: it starts with a header,
// and its other lines hold residues alone.
func looksLikeFASTA(sample []byte) bool {
	residues := 0
	for line := range bytes.FieldsFuncSeq(sample, func(r rune) bool { return r == '\n' || r == '\r' }) {
		if line = bytes.TrimSpace(line); !bytes.HasPrefix(line, []byte(">")) {
			if residues += len(line); slices.ContainsFunc(line, func(c byte) bool { return c|0x20-'a' >= 26 && c != '*' && c != '-' }) {
				return false
			}
		}
	}
	return residues > 0 && sample[0] == '>'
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
	var r io.Reader = io.NewSectionReader(file, 0, file.Size())
	head := make([]byte, len(gzipMagic))
	if _, err := file.ReadAt(head, 0); err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	if string(head) == gzipMagic {
		unzipped, err := gzip.NewReader(bufio.NewReaderSize(r, int(min(bufferBytes, file.Size()))))
		if err != nil {
			return nil, explain(err)
		}
		r = explaining{unzipped}
	}
	if !decode {
		return r, nil
	}
	return textfile.Decode(r)
}

// readAt reports whether it filled p. An error will come again when the file is read.
func readAt(file *io.SectionReader, p []byte, offset int64) bool {
	n, _ := file.ReadAt(p, offset)
	return n == len(p)
}

type explaining struct{ io.Reader }

func (r explaining) Read(p []byte) (int, error) {
	n, err := r.Reader.Read(p)
	return n, explain(err)
}

func explain(err error) error {
	if errors.Is(err, io.ErrUnexpectedEOF) {
		return errors.New("truncated gzip file")
	}
	return err
}

package main

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"io"
	"path"
	"strings"

	"github.com/klauspost/compress/gzip"

	"github.com/editbeam/editbeam/internal/textfile"
	"github.com/editbeam/editbeam/io/storage"
	"github.com/editbeam/editbeam/io/syntax"
	"github.com/editbeam/editbeam/kernels/text"
)

// maxDiffFile is the text library's limit on one side, rounded down.
const maxDiffFile = 900 << 20

var syntaxByExtension = map[string]syntax.Syntax{
	".json": syntax.JSON, ".geojson": syntax.JSON, ".ipynb": syntax.JSON,
	".xml": syntax.XML, ".xsd": syntax.XML, ".xsl": syntax.XML, ".xhtml": syntax.XML, ".svg": syntax.XML, ".rss": syntax.XML,
	".html": syntax.HTML, ".htm": syntax.HTML,
	".bracket": syntax.Bracket, ".tree": syntax.Bracket,
}

// guessSyntaxes gives a file whose name says nothing the syntax of the other.
// A unit asks for text.
func (c *comparison) guessSyntaxes() error {
	switch {
	case c.as == "text" || c.as == "" && c.options.Unit != "":
		return nil
	case c.options.Unit != "":
		return fmt.Errorf("--unit is for text, not for --as %s", c.as)
	}
	for i, name := range c.paths {
		extension := textfile.Extension(name)
		c.syntaxes[i] = cmp.Or(syntax.Syntax(c.as), syntaxByExtension[extension])
		// Otherwise YAML is text, whose comments and layout count.
		if c.as == "" && c.needsTrees() && (extension == ".yaml" || extension == ".yml") {
			c.syntaxes[i] = syntax.YAML
		}
	}
	c.syntaxes = [2]syntax.Syntax{cmp.Or(c.syntaxes[0], c.syntaxes[1]), cmp.Or(c.syntaxes[1], c.syntaxes[0])}
	return nil
}

func (c *comparison) read(ctx context.Context, side int) (data []byte, err error) {
	file, err := storage.StatInput(ctx, c.paths[side])
	if err != nil {
		return nil, err
	}
	if c.options.Unit == text.Byte && !file.Gzipped && textfile.Unpacked(file.Path) == file.Path {
		data, err = readAll(ctx, file, maxDiffFile, func(r io.Reader) (io.Reader, error) { return r, nil })
	} else {
		data, err = readUnpacked(ctx, file, maxDiffFile)
	}
	// XML and HTML may declare their encodings, so their parsers decode them.
	switch as := c.syntaxes[side]; {
	case err != nil:
		return nil, err
	case reading.Encoding != "" && (as == syntax.XML || as == syntax.HTML):
		data, err = decodeText(data)
		data = append([]byte("\ufeff"), data...) // the mark overrules what the document declares
	case reading.Encoding != "" || c.options.Unit != text.Byte && as != syntax.XML && as != syntax.HTML:
		data, err = decodeText(data)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", file.Path, err)
	}
	return data, nil
}

// decodeText returns text as UTF-8, from the code page of --encoding if that is set.
func decodeText(data []byte) ([]byte, error) {
	decoded, err := textfile.DecodeAs(bytes.NewReader(data), reading.Encoding)
	if err != nil {
		return nil, err
	}
	return io.ReadAll(decoded)
}

// readUnpacked returns the content of a file that may be compressed.
func readUnpacked(ctx context.Context, file storage.Object, limit int64) ([]byte, error) {
	if strings.EqualFold(path.Ext(file.Path), ".gz") { // its name promises gzip
		return readAll(ctx, file, limit, func(r io.Reader) (io.Reader, error) { return gzip.NewReader(r) })
	}
	return readAll(ctx, file, limit, textfile.Unpack)
}

func readAll(ctx context.Context, file storage.Object, limit int64, filter func(io.Reader) (io.Reader, error)) ([]byte, error) {
	tooLarge := fmt.Errorf("%s is past the limit of %d MiB for such a file", file.Path, limit>>20)
	if file.Size > limit {
		return nil, tooLarge
	}
	f, err := storage.Open(ctx, file)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	data := bytes.NewBuffer(make([]byte, 0, file.Size+bytes.MinRead))
	r, err := filter(f)
	if err == nil {
		_, err = data.ReadFrom(io.LimitReader(r, limit+1))
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", file.Path, err)
	}
	if int64(data.Len()) > limit {
		return nil, tooLarge
	}
	return data.Bytes(), nil
}

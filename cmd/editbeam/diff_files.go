package main

import (
	"bytes"
	"cmp"
	"compress/gzip"
	"context"
	"fmt"
	"io"
	"os"
	"path"
	"strings"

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
		extension := path.Ext(strings.TrimSuffix(strings.ToLower(name), ".gz"))
		c.syntaxes[i] = cmp.Or(syntax.Syntax(c.as), syntaxByExtension[extension])
	}
	c.syntaxes = [2]syntax.Syntax{cmp.Or(c.syntaxes[0], c.syntaxes[1]), cmp.Or(c.syntaxes[1], c.syntaxes[0])}
	return nil
}

func (c *comparison) read(ctx context.Context, side int) (data []byte, err error) {
	name := c.paths[side]
	if info, statErr := os.Stat(name); name == "-" || statErr == nil && !info.Mode().IsRegular() {
		data, err = readStream(name)
	} else {
		data, err = storage.ReadFile(ctx, name, maxDiffFile)
	}
	if err == nil && strings.EqualFold(path.Ext(name), ".gz") {
		data, err = gunzip(name, data)
	}
	// XML and HTML may declare their encodings, so their parsers decode them.
	if as := c.syntaxes[side]; err != nil || c.options.Unit == text.Byte || as == syntax.XML || as == syntax.HTML {
		return data, err
	}
	decoded, err := textfile.Decode(bytes.NewReader(data))
	if err == nil {
		data, err = io.ReadAll(decoded)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return data, nil
}

// readStream reads standard input, or a pipe such as <(command).
func readStream(name string) (data []byte, err error) {
	f := os.Stdin
	if name != "-" {
		if f, err = os.Open(name); err != nil {
			return nil, err
		}
		defer f.Close()
	}
	return readWithinLimit(name, f)
}

func gunzip(name string, data []byte) ([]byte, error) {
	r, err := gzip.NewReader(bytes.NewReader(data))
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return readWithinLimit(name, r)
}

func readWithinLimit(name string, r io.Reader) ([]byte, error) {
	switch data, err := io.ReadAll(io.LimitReader(r, maxDiffFile+1)); {
	case err != nil:
		return nil, fmt.Errorf("%s: %w", name, err)
	case len(data) > maxDiffFile:
		return nil, fmt.Errorf("%s is past the limit of %d MiB", name, maxDiffFile>>20)
	default:
		return data, nil
	}
}

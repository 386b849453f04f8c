package formats

import (
	"errors"
	"fmt"
	"io"

	"github.com/editbeam/editbeam/schemas"
)

const jsonArray = "json"

// A file that is one JSON array is turned into JSON Lines as it is read.
// surveyJSON tells it from those.
func init() {
	register(Format{Name: jsonArray, Parallel: true, Open: func(f *File, _ Part, kept []schemas.Field, batchBytes int) (Source, error) {
		text, err := openArray(f, batchBytes)
		if err != nil {
			return nil, err
		}
		return newTextSource(text, newJSONL('\n', f.Columns, kept), kept, position{}), nil
	}})
}

func openArray(f *File, chunkSize int) (*textFile, error) {
	stored := io.NewSectionReader(f, 0, f.Size())
	r, err := f.text(stored)
	if err != nil {
		return nil, err
	}
	return newTextFile(stored, &arrayLines{r: r}, chunkSize, '\n')
}

// arrayLines puts each item of an array on a line of its own. It follows only
// strings and brackets; the reader of lines checks the rest.
type arrayLines struct {
	r                 io.Reader
	depth             int
	items             int64 // that have ended
	inString, escaped bool
}

func (a *arrayLines) Read(p []byte) (int, error) {
	n, err := a.r.Read(p)
	for i, c := range p[:n] {
		switch {
		case a.inString && c == '\n':
			return i, fmt.Errorf("broken JSON: a string in item %d of the array is not closed on its line", a.items+1)
		case a.inString:
			a.inString, a.escaped = a.escaped || c != '"', !a.escaped && c == '\\'
		case c == '\n' || c == '\r' || c == ' ' || c == '\t':
			p[i] = ' '
		case a.depth == 0 && c == '[':
			a.depth, p[i] = 1, ' '
		case a.depth == 0:
			return i, errors.New("broken JSON: there is text after the end of the array")
		case c == '"':
			a.inString = true
		case c == '[' || c == '{':
			a.depth++
		case c == ']' && a.depth == 1:
			a.depth, p[i] = 0, '\n'
		case (c == ']' || c == '}') && a.depth > 1:
			a.depth--
		case c == ',' && a.depth == 1:
			a.items, p[i] = a.items+1, '\n'
		}
	}
	if errors.Is(err, io.EOF) && a.depth > 0 {
		err = fmt.Errorf("broken JSON: the file ends inside item %d of the array", a.items+1)
	}
	return n, err
}

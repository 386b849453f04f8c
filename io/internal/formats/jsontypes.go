package formats

import (
	"bytes"
	"context"
	"fmt"
	"slices"
	"strconv"

	"github.com/editbeam/editbeam/internal/cause"
	"github.com/editbeam/editbeam/internal/textfile"
	"github.com/editbeam/editbeam/internal/usage"
	"github.com/editbeam/editbeam/schemas"
)

// JSONTypes is a set of the types of JSON values. Null is none of them.
type JSONTypes uint8

const (
	jsonString JSONTypes = 1 << iota
	jsonBool
	jsonSmallInt // a double holds it exactly
	jsonLargeInt // an int64 holds it
	jsonHugeInt
	jsonFloat
	jsonOther
	jsonNaN
)

func typeOf(value []byte) JSONTypes {
	if len(value) == 0 {
		return 0
	}
	switch value[0] {
	case '"':
		return jsonString
	case 'n':
		return 0
	case 't', 'f':
		return jsonBool
	case 'N':
		return jsonNaN
	case '[', '{':
		return jsonOther
	}
	if bytes.ContainsAny(value, ".eEI") {
		if _, err := strconv.ParseFloat(string(value), 64); err != nil {
			return jsonOther
		}
		return jsonFloat
	}
	switch n, err := strconv.ParseInt(string(value), 10, 64); {
	case err != nil:
		return jsonHugeInt
	case n > 1<<53 || n < -1<<53:
		return jsonLargeInt
	}
	return jsonSmallInt
}

// Field returns the narrowest column that holds all the types unchanged.
func (t JSONTypes) Field(name string) schemas.Field {
	f := schemas.Field{Name: name, Repetition: schemas.Optional, Type: schemas.Bytes}
	if t&^(jsonSmallInt|jsonNaN) == 0 && t&jsonNaN != 0 {
		t |= jsonFloat
	}
	switch t &^= jsonNaN; {
	case t&^jsonString == 0:
		f.Logical.Kind = schemas.String
	case t == jsonBool:
		f.Type = schemas.Boolean
	case t&^(jsonSmallInt|jsonLargeInt) == 0:
		f.Type = schemas.Int64
	case t&^(jsonSmallInt|jsonFloat) == 0:
		f.Type = schemas.Double
	default:
		f.Logical.Kind = schemas.JSON
	}
	return f
}

const (
	// surveyBytes is how far into a file a column is looked for.
	surveyBytes = 64 << 20

	// surveyNames is how many names are noted for the message if one is missing.
	surveyNames = 200
)

// surveyJSON tells JSON Lines from one array of rows, and both from a document.
func surveyJSON(ctx context.Context, f *File) (Survey, error) {
	text, err := openText(f, BatchBytes)
	if err != nil {
		return Survey{}, err
	}
	extension := textfile.Extension(f.Path)
	mayBeDocument := f.mayBeDocument() && extension != ".jsonl" && extension != ".ndjson"
	if text.empty() {
		return Survey{Format: JSONL, Blank: true, Notes: []string{f.Path + " is empty"}}, nil
	}
	s, start := Survey{Format: JSONL}, bytes.TrimSpace(text.pending)
	firstLine, _, _ := bytes.Cut(start, []byte{text.lineEnd})
	meantAsRows := bytes.Contains(start, []byte(`"text":`))
	var good int // rows that are whole objects
	if bytes.HasPrefix(start, []byte("[")) && !bytes.Contains(start, []byte("]\n{")) {
		s.Format = jsonArray
		if text, err = openArray(f, BatchBytes); err == nil {
			s.Types, good, err = surveyLines(ctx, f, text)
		}
	} else if string(bytes.TrimSpace(firstLine)) == "{" {
		err = usage.Errorf("this is neither JSON Lines, which has one whole object on each line, nor an array of objects; `jq -c .` converts indented objects")
	} else if s.Types, good, err = surveyLines(ctx, f, text); good > 1 {
		mayBeDocument = false
	}
	if !mayBeDocument || err == nil && good > 0 || ctx.Err() != nil {
		return s, err
	}
	f.Lacks = nil
	document, documentErr := surveyDocuments(f, Text)
	if f.Alone && s.Format == jsonArray && good > 0 {
		document.Notes = []string{fmt.Sprintf("%s is read as one document, since as a table it has this fault: %v", f.Path, err)}
	}
	if f.Alone && document.Notes == nil && meantAsRows {
		document.Notes = []string{cause.Text("%s is read as one document, since it is not well-formed rows", f.Path)}
	}
	return document, documentErr
}

// surveyLines checks that some line has each of the columns. It returns the types
// of the kept ones, for which it reads the whole file, and how many of the lines
// that it read were whole objects.
func surveyLines(ctx context.Context, f *File, text *textFile) (types []JSONTypes, good int, err error) {
	j := newJSONL(text.lineEnd, f.Columns, nil)
	row, found := j.newRow(), make([]bool, len(j.names))
	types = make([]JSONTypes, len(f.Columns.Keep))
	var have []string
	row.seen = func(name []byte) {
		if len(have) < surveyNames && !slices.Contains(have, string(name)) {
			have = append(have, string(name))
		}
	}
	// The search goes on for a column that nothing else supplies.
	sought := func(end int) bool {
		for i, name := range j.names[:end] {
			if !found[i] && (i != j.values || f.Columns.ID != "") && f.OutsideColumn(name) == nil {
				return true
			}
		}
		return false
	}
	var chunk []byte
	for read, last := 0, false; !last; read += len(chunk) {
		if !sought(len(found)) && read > 0 {
			if row.seen = nil; len(types) == 0 {
				break
			}
		} else if read > surveyBytes && sought(j.values+1) {
			break
		}
		if chunk, last, err = text.chunk(chunk, j.whole); err != nil {
			return nil, good, err
		}
		j.lines(chunk, row, func(_ int64, cause string) {
			if cause != "" {
				return
			}
			good++
			for i, member := range row.members {
				if found[i] = found[i] || member != nil; i > j.values {
					types[i-j.values-1] |= typeOf(member)
				}
			}
		})
		if err := ctx.Err(); err != nil {
			return nil, good, err
		}
	}
	for i := 0; i < len(found) && good > 0; i++ { // with no good line, each will tell what is wrong with it
		if found[i] {
			continue
		}
		if _, err := f.find(have, i); err != nil {
			return nil, good, err
		}
	}
	return types, good, nil
}

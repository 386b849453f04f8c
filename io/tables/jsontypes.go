package tables

import (
	"bytes"
	"context"
	"slices"
	"strconv"

	"github.com/editbeam/editbeam/internal/usage"
	"github.com/editbeam/editbeam/schemas"
)

// jsonTypes is a set of the types of JSON values. Null is none of them.
type jsonTypes uint8

const (
	jsonString jsonTypes = 1 << iota
	jsonBool
	jsonSmallInt // a double holds it exactly
	jsonLargeInt // an int64 holds it
	jsonHugeInt
	jsonFloat
	jsonOther
)

func typeOf(value []byte) jsonTypes {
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
	case '[', '{':
		return jsonOther
	}
	if bytes.ContainsAny(value, ".eE") {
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

// field returns the narrowest column that holds all the types unchanged.
func (t jsonTypes) field(name string) schemas.Field {
	f := schemas.Field{Name: name, Repetition: schemas.Optional, Type: schemas.Bytes}
	switch {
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

// surveyJSONL checks that some line has each of the columns, and adds the types
// of the kept ones to types, for which it reads the whole file.
func surveyJSONL(ctx context.Context, text *textFile, columns Columns, types []jsonTypes) error {
	j := newJSONL(text.lineEnd, Layout{Columns: columns})
	row, found := j.newRow(), make([]bool, len(j.names))
	found[j.values] = columns.optional(j.values)
	var have []string
	row.seen = func(name []byte) {
		if len(have) < surveyNames && !slices.Contains(have, string(name)) {
			have = append(have, string(name))
		}
	}
	start := bytes.TrimSpace(text.pending)
	firstLine, _, _ := bytes.Cut(start, []byte{text.lineEnd})
	if firstLine = bytes.TrimSpace(firstLine); bytes.HasPrefix(start, []byte("[")) && !bytes.Contains(start, []byte("]\n{")) || string(firstLine) == "{" {
		return usage.Errorf("this is not JSON Lines, which has one whole object on each line; " +
			"`jq -c '.[]'` converts an array, and `jq -c .` indented objects")
	}
	var chunk []byte
	var good bool
	for read, last := 0, false; !last; read += len(chunk) {
		if !slices.Contains(found, false) {
			if row.seen = nil; len(types) == 0 {
				break
			}
		} else if read > surveyBytes && slices.Contains(found[:j.values+1], false) {
			break
		}
		var err error
		if chunk, last, err = text.chunk(chunk, j.whole); err != nil {
			return err
		}
		j.lines(chunk, row, func(_ int64, cause string) {
			for i, member := range row.members {
				if cause != "" || member == nil {
					continue
				}
				if found[i] = true; i > j.values {
					types[i-j.values-1] |= typeOf(member)
				}
			}
			good = good || cause == ""
		})
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	if i := slices.Index(found, false); i >= 0 && good { // otherwise each line will tell what is wrong with it
		_, err := columns.find(have, i)
		return err
	}
	return nil
}

package delta

import (
	"bytes"
	"errors"
	"io"
	"slices"

	"github.com/editbeam/editbeam/internal/printer"
	"github.com/editbeam/editbeam/io/internal/parquet"
	"github.com/editbeam/editbeam/schemas"
)

// wanted lists the members of a checkpoint's actions that are read. Its removes
// are not needed, since it adds only the files that are live.
var wanted = map[string][]string{
	"add":      {"path", "partitionValues", "deletionVector"},
	"metaData": {"configuration"},
	"protocol": {"minReaderVersion", "readerFeatures"},
}

// replayCheckpoint turns the rows of a checkpoint into the JSON of a commit.
func (s *state) replayCheckpoint(stored *io.SectionReader) error {
	file, err := parquet.Open(stored, stored.Size())
	if err != nil {
		return err
	}
	var schema []schemas.Field
	for _, action := range file.Schema {
		action.Fields = slices.DeleteFunc(slices.Clone(action.Fields), func(f schemas.Field) bool { return !slices.Contains(wanted[action.Name], f.Name) })
		if len(action.Fields) > 0 {
			schema = append(schema, action)
		}
	}
	var leaves []int
	for i, leaf := range file.Leaves {
		if len(leaf.Path) > 1 && slices.Contains(wanted[leaf.Path[0]], leaf.Path[1]) {
			leaves = append(leaves, i)
		}
	}
	if len(leaves) == 0 {
		return errors.New("this is not a checkpoint")
	}
	r := file.NewReader(leaves, 0, file.Rows)
	columns, toJSON := make([]schemas.Column, len(leaves)), printer.New(nil, printer.JSONL, false, schema)
	var text []byte
	for r.Left() > 0 && err == nil {
		var rows int
		if rows, err = r.Read(columns, 4096, 256<<10); err == nil {
			text = toJSON.Render(text[:0], columns, rows)
			err = s.replay(bytes.NewReader(text))
		}
	}
	return errors.Join(err, r.Close())
}

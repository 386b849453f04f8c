package transforms_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"regexp"
	"strings"

	"github.com/editbeam/editbeam/internal/printer"
	"github.com/editbeam/editbeam/kernels"
	"github.com/editbeam/editbeam/kernels/tree"
	"github.com/editbeam/editbeam/schemas"
	"github.com/editbeam/editbeam/transforms"
)

// This file spells the results of structs and of batches in one way, so that they
// can be compared. It goes by the names of fields and columns: a column that its
// struct lacks makes the two differ, and so does a field that has no column.

type object = map[string]any

// canonical drops what is null, zero or empty, and the case and underscores of names.
func canonical(value any) any {
	switch v := value.(type) {
	case object:
		out := object{}
		for name, member := range v {
			if member = canonical(member); member != nil {
				out[strings.ToLower(strings.ReplaceAll(name, "_", ""))] = member
			}
		}
		return out
	case []any:
		var out []any
		for _, item := range v {
			out = append(out, canonical(item))
		}
		if out == nil {
			return nil
		}
		return out
	}
	if value == "" || value == 0.0 || value == false {
		return nil
	}
	return value
}

func toObject(v any) (o object) {
	must(0, json.Unmarshal(must(json.Marshal(v)), &o))
	return o
}

func spell(o object) string { return string(must(json.Marshal(canonical(o)))) }

func edits(row object) (all []object) {
	for _, name := range []string{"Edits", "edits"} {
		list, _ := row[name].([]any)
		for _, edit := range list {
			all = append(all, edit.(object))
		}
	}
	return all
}

// addPlaces moves each place into its edit, where the columns have it.
func addPlaces(row object, script []kernels.Edit, places []tree.Place) {
	for i, p := range places {
		place := object{"path": p.Path, "parent": float64(p.Parent), "child_index": float64(p.Index), "children": float64(p.Children)}
		if script[i].Op != kernels.Insert {
			place["from_kind"] = p.FromKind.String()
		}
		if script[i].Op != kernels.Delete {
			place["to_kind"] = p.ToKind.String()
		}
		maps.Copy(edits(row)[i], place)
	}
	delete(row, "Places")
}

// structRow spells a result. Search and join have no column for the status, and
// put their bad rows in a table of their own.
func structRow(result any) string {
	row := toObject(result)
	switch r := result.(type) {
	case transforms.Scored:
		addPlaces(row, r.Edits, r.Places)
	case transforms.Repaired: // batches only count the sizes
		delete(row, "Size")
		delete(row, "KernelSize")
	case transforms.Matched:
		for i, path := range r.EditPaths {
			edits(row)[i]["path"] = path
		}
		delete(row, "EditPaths")
		if (r.Status == schemas.StatusError) == (r.Error != "") {
			delete(row, "Status")
		}
	case transforms.Joined:
		if r.Status == schemas.StatusError {
			return spell(object{"id": r.LeftID + r.RightID, "error": r.Error})
		}
		addPlaces(row, r.Edits, r.Places)
		delete(row, "Block")
		if r.Status == schemas.StatusWithin {
			delete(row, "Status")
		}
	}
	return spell(row)
}

// placeInFile is what a batch puts before the cause of an error.
var placeInFile = regexp.MustCompile(`^\S+: row \d+: `)

// batchRows spells the rows of a batch, and its bad rows.
func batchRows(schema []schemas.Field, b *schemas.Batch) (rows []string) {
	var lines []byte
	if b.Rows > 0 {
		lines = printer.New(nil, printer.JSONL, false, schema).Render(nil, b.Columns, b.Rows)
	}
	lines = printer.New(nil, printer.JSONL, false, schemas.RejectFields()).Render(lines, b.Rejects[:], len(b.Rejects[0].Ends))
	for line := range bytes.Lines(lines) {
		row := toObject(json.RawMessage(line))
		if row["error"] != nil {
			row["error"] = placeInFile.ReplaceAllString(fmt.Sprint(row["error"]), "")
		}
		for _, edit := range edits(row) {
			if edit["offset"] != nil { // a repair's positions follow from its offsets
				delete(edit, "left_pos")
				delete(edit, "right_pos")
			}
		}
		rows = append(rows, spell(row))
	}
	return rows
}

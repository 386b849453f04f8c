package report

import (
	"encoding/binary"
	"math"

	"github.com/editbeam/editbeam/schemas"
)

// walker reads one leaf of a run of rows, a row at a time. A nil walker stands
// for a column that the job does not have, and is always null.
type walker struct {
	column       *schemas.Column
	shape        schemas.Shape
	level, value int
	items        [][]byte // of the current row; nil where null
}

// walkers finds the leaves by name. The members of edits are edits.op and so on.
func walkers(schema []schemas.Field, columns []schemas.Column) map[string]*walker {
	all := map[string]*walker{}
	for i, leaf := range schemas.Leaves(schema) {
		name := leaf.Path[0]
		if len(leaf.Path) > 1 {
			name += "." + leaf.Name
		}
		all[name] = &walker{column: &columns[i], shape: leaf.Shape()}
	}
	return all
}

func (w *walker) nextRow() {
	c := w.column
	for w.items = w.items[:0]; ; {
		var item []byte
		if w.shape.MaxDef == 0 || c.Def[w.level] == w.shape.MaxDef {
			if item = []byte{}; w.shape.Width > 0 {
				item = c.Data[w.value*w.shape.Width:][:w.shape.Width]
			} else if len(c.Data) > 0 {
				item = c.Bytes(w.value)
			}
			w.value++
		}
		w.items = append(w.items, item)
		if w.level++; w.level >= len(c.Rep) || c.Rep[w.level] == 0 {
			return
		}
	}
}

func (w *walker) item(i int) []byte {
	if w == nil || i >= len(w.items) {
		return nil
	}
	return w.items[i]
}

// number returns item i of a leaf of doubles.
func (w *walker) number(i int) (float64, bool) {
	if item := w.item(i); len(item) == 8 {
		return math.Float64frombits(binary.LittleEndian.Uint64(item)), true
	}
	return 0, false
}

// whole returns item i of a leaf of int64s, or 0 for a null.
func (w *walker) whole(i int) int64 {
	if item := w.item(i); len(item) == 8 {
		return int64(binary.LittleEndian.Uint64(item))
	}
	return 0
}

package diff

import (
	"cmp"
	"io"
	"strconv"

	"github.com/editbeam/editbeam/kernels"
	"github.com/editbeam/editbeam/kernels/forest"
	"github.com/editbeam/editbeam/kernels/tree"
)

// Tree shows a line for each edit: its path, its labels and, unless that is 1,
// its cost.
func Tree(w io.Writer, style Style, result tree.Result) error {
	p := newPage(w, style)
	for i, e := range result.Edits {
		place := result.Places[i]
		path := cmp.Or(place.Path, "(root)") + "  "
		switch e.Op {
		case kernels.Delete:
			p.put(removed, "- "+path+label(place.FromKind, e.From))
		case kernels.Insert:
			p.put(added, "+ "+path+label(place.ToKind, e.To))
		default:
			p.put(same, "~ "+path)
			p.put(removed, label(place.FromKind, e.From))
			p.put(same, " → ")
			p.put(added, label(place.ToKind, e.To))
		}
		if e.Cost != 1 {
			p.put(aside, "  cost "+strconv.FormatFloat(e.Cost, 'f', -1, 64))
		}
		p.endLine()
	}
	return p.Flush()
}

// label writes a node as its document would, so that "1" and 1 look different.
func label(kind forest.Kind, text string) string {
	switch kind {
	case forest.Key:
		return `"` + text + `":`
	case forest.String, forest.Text:
		return `"` + text + `"`
	case forest.Element:
		return "<" + text + ">"
	case forest.Attribute:
		return "@" + text
	case forest.Plain:
		return "{" + text + "}"
	}
	return text
}

package diff

import (
	"cmp"
	"fmt"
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
			p.put(removed, "- "+path+subtree(place.FromKind, e.From, place.Nodes))
		case kernels.Insert:
			p.put(added, "+ "+path+subtree(place.ToKind, e.To, place.Nodes))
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

// shownSubtree is how many code points of a subtree leave room on a line for its path.
const shownSubtree = 80

// subtree writes what an edit inserts or deletes. If that is several nodes, text is JSON.
func subtree(kind forest.Kind, text string, nodes int) string {
	if nodes <= 1 {
		return label(kind, text)
	}
	if start := fmt.Sprintf("%.*s", shownSubtree, text); len(start) < len(text) {
		return fmt.Sprintf("%s… (%d nodes)", start, nodes)
	}
	return text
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

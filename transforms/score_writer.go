package transforms

import (
	"github.com/editbeam/editbeam/kernels"
	"github.com/editbeam/editbeam/kernels/tree"
	"github.com/editbeam/editbeam/schemas"
)

// scoreWriter fills the columns of [schemas.Score] or [schemas.ScoreTrees] that
// follow the id.
type scoreWriter struct {
	status, distance, similarity, leftSize, rightSize, kernelSize, err *schemas.Column
	edits                                                              schemas.Items    // empty unless asked for
	repairs                                                            []schemas.Column // likewise

	within, beyond, symbols, kernelSymbols int64
}

func newScoreWriter(c []schemas.Column) scoreWriter {
	return scoreWriter{
		status: &c[0], distance: &c[1], similarity: &c[2], leftSize: &c[3], rightSize: &c[4], kernelSize: &c[5],
		edits: c[6 : len(c)-1], err: &c[len(c)-1],
	}
}

// expectRepairs tells that the two columns before the last are those of the repairs.
func (w *scoreWriter) expectRepairs() {
	n := len(w.edits) - 2
	w.edits, w.repairs = w.edits[:n], w.edits[n:]
}

func (w *scoreWriter) add(r *kernels.Result) {
	w.addNoRepairs()
	w.addResult(r, nil)
}

func (w *scoreWriter) addTree(r *tree.Result, repairCosts [2]float64) {
	for side := range w.repairs {
		w.repairs[side].Put().AppendDouble(repairCosts[side])
	}
	w.addResult(&r.Result, r.Places)
}

func (w *scoreWriter) addResult(r *kernels.Result, places []tree.Place) {
	w.leftSize.Put().AppendInt64(int64(r.LeftSize))
	w.rightSize.Put().AppendInt64(int64(r.RightSize))
	w.kernelSize.Put().AppendInt64(int64(r.KernelSize))
	w.err.PutNull()
	w.symbols += int64(r.LeftSize + r.RightSize)
	w.kernelSymbols += int64(r.KernelSize)
	if !r.Within {
		w.beyond++
		w.addNoDistance(schemas.StatusBeyond)
		return
	}
	w.within++
	w.status.AppendString(schemas.StatusWithin)
	w.distance.Put().AppendDouble(r.Distance)
	w.similarity.Put().AppendDouble(r.Similarity)
	if len(w.edits) > 0 {
		w.edits.Start()
		for i := range r.Edits {
			if w.edits.NextEdit(&r.Edits[i]); places != nil {
				w.addPlace(r.Edits[i].Op, &places[i])
			}
		}
	}
}

// addPlace sets the members that the last edit has as that of a tree.
func (w *scoreWriter) addPlace(op kernels.Op, p *tree.Place) {
	const path, fromKind, toKind, parent, childIndex, children = 0, 1, 2, 3, 4, 5
	member := func(i int) *schemas.Column { return w.edits.Member(schemas.EditMembers + i) }
	member(path).AppendText(p.Path)
	if op != kernels.Delete {
		member(toKind).AppendString(p.ToKind.String())
	}
	if op != kernels.Insert {
		member(fromKind).AppendString(p.FromKind.String())
		return
	}
	member(parent).AppendInt64(int64(p.Parent))
	member(childIndex).AppendInt64(int64(p.Index))
	member(children).AppendInt64(int64(p.Children))
}

func (w *scoreWriter) addNoRepairs() {
	for side := range w.repairs {
		w.repairs[side].PutNull()
	}
}

func (w *scoreWriter) addError(text string) {
	w.addNoDistance(schemas.StatusError)
	w.addNoRepairs()
	w.leftSize.PutNull()
	w.rightSize.PutNull()
	w.kernelSize.PutNull()
	w.err.Put().AppendText(text)
}

func (w *scoreWriter) addNoDistance(status string) {
	w.status.AppendString(status)
	w.distance.PutNull()
	w.similarity.PutNull()
	w.edits.Null()
}

func (w *scoreWriter) count(c *schemas.Counts) {
	c.AddStatus(schemas.StatusWithin, w.within)
	c.AddStatus(schemas.StatusBeyond, w.beyond)
	c.Symbols, c.KernelSymbols = w.symbols, w.kernelSymbols
}

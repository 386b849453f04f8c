package transforms

import (
	"github.com/editbeam/editbeam/kernels"
	"github.com/editbeam/editbeam/kernels/tree"
	"github.com/editbeam/editbeam/schemas"
	"github.com/editbeam/editbeam/transforms/internal/stage"
)

// scoreWriter copies each [Scored] into the columns of [schemas.Score] or
// [schemas.ScoreTrees] that follow the id, and counts them.
type scoreWriter struct {
	status, distance, similarity, leftSize, rightSize, kernelSize, err *schemas.Column
	// These are empty or nil unless they were asked for.
	edits   schemas.Items
	repairs []schemas.Column
	part    []schemas.Column // right_start and right_end
	cigar   *schemas.Column
	patch   *schemas.Column

	within, beyond, symbols, kernelSymbols int64
}

// newScoreWriter takes the columns of a schema that follow its id.
func newScoreWriter(schema []schemas.Field, out *stage.Output) scoreWriter {
	c := out.Results(len(schemas.Leaves(schema)) - 1)
	w := scoreWriter{
		status: &c[0], distance: &c[1], similarity: &c[2], leftSize: &c[3], rightSize: &c[4], kernelSize: &c[5], err: &c[len(c)-1],
	}
	for k := 1; k < len(schema); k++ {
		leaves := len(schemas.Leaves(schema[k : k+1]))
		switch schema[k].Name {
		case "edits":
			w.edits = c[:leaves]
		case "left_repair_cost":
			w.repairs = c[:2]
		case "right_start":
			w.part = c[:2]
		case "patch":
			w.patch = &c[0]
		case "cigar":
			w.cigar = &c[0]
		}
		c = c[leaves:]
	}
	return w
}

func (w *scoreWriter) add(r *Scored, isTree bool) {
	if isTree && len(w.repairs) > 0 {
		w.repairs[0].Put().AppendDouble(r.LeftRepairCost)
		w.repairs[1].Put().AppendDouble(r.RightRepairCost)
	} else {
		w.addNoRepairs()
	}
	w.leftSize.Put().AppendInt64(r.LeftSize)
	w.rightSize.Put().AppendInt64(r.RightSize)
	w.kernelSize.Put().AppendInt64(r.KernelSize)
	w.err.PutNull()
	w.symbols += r.LeftSize + r.RightSize
	w.kernelSymbols += r.KernelSize
	if r.Status != schemas.StatusWithin {
		w.beyond++
		w.addNoDistance(schemas.StatusBeyond)
		return
	}
	w.within++
	w.status.AppendString(schemas.StatusWithin)
	w.distance.Put().AppendDouble(r.Distance)
	w.similarity.Put().AppendDouble(r.Similarity)
	if w.part != nil {
		w.part[0].Put().AppendInt64(r.RightStart)
		w.part[1].Put().AppendInt64(r.RightEnd)
	}
	if w.patch != nil && isTree {
		w.patch.Put().AppendText(r.Patch)
	} else if w.patch != nil {
		w.patch.PutNull()
	}
	if w.cigar != nil {
		w.cigar.Put().AppendString(r.CIGAR)
	}
	if len(w.edits) > 0 {
		w.edits.Start()
		for i := range r.Edits {
			w.edits.NextEdit(&r.Edits[i])
			if isTree {
				w.addPlace(r.Edits[i].Op, &r.Places[i])
			}
		}
	}
}

// addPlace says where in a tree the edit that was added last applies.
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

// addFault adds the result of a row that came with a fault.
func (w *scoreWriter) addFault(out *stage.Output, f schemas.Fault) {
	if !f.Missing {
		w.addError(out.Error(f))
		return
	}
	w.addUnscored(schemas.StatusMissing)
	w.err.PutNull()
	out.Counts.AddStatus(schemas.StatusMissing, 1)
}

func (w *scoreWriter) addError(text string) {
	w.addUnscored(schemas.StatusError)
	w.err.Put().AppendText(text)
}

// addUnscored fills all columns but the error.
func (w *scoreWriter) addUnscored(status string) {
	w.addNoDistance(status)
	w.addNoRepairs()
	w.leftSize.PutNull()
	w.rightSize.PutNull()
	w.kernelSize.PutNull()
}

func (w *scoreWriter) addNoDistance(status string) {
	w.status.AppendString(status)
	w.distance.PutNull()
	w.similarity.PutNull()
	w.edits.Null()
	if w.patch != nil {
		w.patch.PutNull()
	}
	for k := range w.part {
		w.part[k].PutNull()
	}
	if w.cigar != nil {
		w.cigar.PutNull()
	}
}

func (w *scoreWriter) count(c *schemas.Counts) {
	c.AddStatus(schemas.StatusWithin, w.within)
	c.AddStatus(schemas.StatusBeyond, w.beyond)
	c.Symbols, c.KernelSymbols = w.symbols, w.kernelSymbols
}

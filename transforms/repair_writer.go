package transforms

import (
	"slices"

	"github.com/editbeam/editbeam/kernels"
	"github.com/editbeam/editbeam/kernels/brackets"
	"github.com/editbeam/editbeam/schemas"
)

// repairWriter copies each [Repaired] into the columns of [RepairSchema] that
// follow the id, and counts them.
type repairWriter struct {
	status, distance, cutOff, repaired, err *schemas.Column
	valid                                   *schemas.Column // nil unless the syntax is JSON or XML
	optimal                                 *schemas.Column // nil unless the grammar is mended
	edits                                   schemas.Items

	within, beyond, mended, cut, invalid, symbols, kernelSymbols int64
}

func newRepairWriter(c []schemas.Column, options brackets.Options) repairWriter {
	w := repairWriter{status: &c[0], distance: &c[1]}
	if c = c[2:]; options.Syntax.Validates() {
		w.valid, c = &c[0], c[1:]
	}
	if options.Grammar {
		w.optimal, c = &c[0], c[1:]
	}
	w.cutOff, w.repaired, w.edits, w.err = &c[0], &c[1], c[2:len(c)-1], &c[len(c)-1]
	return w
}

func (w *repairWriter) add(r *Repaired) {
	w.err.PutNull()
	w.symbols += r.Size
	w.kernelSymbols += r.KernelSize
	if w.optimal != nil {
		putFlag(w.optimal, r.Optimal)
	}
	if r.Status != schemas.StatusWithin {
		w.beyond++
		w.addNoRepair(schemas.StatusBeyond)
		return
	}
	w.within++
	w.mended += int64(min(len(r.Edits), 1))
	w.status.AppendString(schemas.StatusWithin)
	w.distance.Put().AppendDouble(r.Distance)
	if w.valid != nil {
		if putFlag(w.valid, r.Valid); !r.Valid {
			w.invalid++
		}
	}
	if r.CutOff == "" {
		w.cutOff.PutNull()
	} else {
		w.cutOff.Put().AppendString(r.CutOff)
		w.cut++
	}
	w.repaired.Put().AppendString(r.Repaired)
	w.reserve(len(r.Edits))
	w.edits.Start()
	grown := 0 // bytes that the edits so far have added
	for _, e := range r.Edits {
		w.edits.NextEdit(&kernels.Edit{Op: e.Op, LeftPos: e.Offset, RightPos: e.Offset + grown, From: e.From, To: e.To, Cost: e.Cost})
		for i, n := range [...]int{e.Offset, e.Line, e.Column} {
			w.edits.Member(schemas.EditMembers + i).AppendInt64(int64(n))
		}
		grown += len(e.To) - len(e.From)
	}
}

func putFlag(c *schemas.Column, flag bool) {
	value := byte(0)
	if flag {
		value = 1
	}
	c.Put().Data = append(c.Data, value)
}

// reserve makes room for a long list of edits. Growing by append would take
// several times the memory.
func (w *repairWriter) reserve(edits int) {
	const long, valueBytes = 1 << 12, 8
	for i := 0; edits >= long && i < len(w.edits); i++ {
		c := &w.edits[i]
		c.Data, c.Def, c.Rep = slices.Grow(c.Data, valueBytes*edits), slices.Grow(c.Def, edits), slices.Grow(c.Rep, edits)
	}
}

func (w *repairWriter) addError(text string) {
	w.addNoRepair(schemas.StatusError)
	if w.optimal != nil {
		w.optimal.PutNull()
	}
	w.err.Put().AppendText(text)
}

func (w *repairWriter) addNoRepair(status string) {
	w.status.AppendString(status)
	w.distance.PutNull()
	if w.valid != nil {
		w.valid.PutNull()
	}
	w.cutOff.PutNull()
	w.repaired.PutNull()
	w.edits.Null()
}

func (w *repairWriter) count(c *schemas.Counts) {
	c.AddStatus(schemas.StatusWithin, w.within)
	c.AddStatus(schemas.StatusBeyond, w.beyond)
	c.AddCounter("repaired", w.mended)
	c.AddCounter("cut_off", w.cut)
	c.AddCounter("invalid", w.invalid)
	c.Symbols, c.KernelSymbols = w.symbols, w.kernelSymbols
}

package transforms

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"unicode/utf8"
	"unsafe"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/editbeam/editbeam/io/syntax"
	"github.com/editbeam/editbeam/kernels"
	"github.com/editbeam/editbeam/kernels/brackets"
	"github.com/editbeam/editbeam/kernels/forest"
	"github.com/editbeam/editbeam/schemas"
	"github.com/editbeam/editbeam/transforms/internal/stage"
)

func init() {
	stage.Register[kernelizeBracketsStage]()
	stage.Register[solveBracketsStage]()
}

// KernelizeBrackets is stage one of repair. It turns batches whose one value is
// documents into batches whose two values are the documents and their kernels.
func KernelizeBrackets(s beam.Scope, options brackets.Options, documents beam.PCollection) beam.PCollection {
	return stage.Apply(s, "editbeam.KernelizeBrackets", kernelizeBracketsStage{options}, documents)
}

// SolveBrackets is stage two of repair. It turns the batches of
// [KernelizeBrackets], which must have had the same options, into results with
// the columns of [schemas.Repair]. XML is valid if package syntax reads it,
// whatever options.ValidXML is.
func SolveBrackets(s beam.Scope, options brackets.Options, kernels beam.PCollection) beam.PCollection {
	return stage.Apply(s, "editbeam.SolveBrackets", solveBracketsStage{options}, kernels)
}

type kernelizeBracketsStage struct{ Options brackets.Options }

var errListDocument = errors.New("the value is a list, and only a text can be repaired")

func (k kernelizeBracketsStage) NewWorker() (stage.Worker, error) {
	repairer, err := brackets.NewRepairer(k.Options)
	return func(ctx context.Context, in *schemas.Batch, out *stage.Output) error {
		values := out.Pass(2)
		documents, kernels := &values[0], &values[1]
		for row := range in.Rows {
			var err error
			switch document := in.Values[0].Bytes(row); {
			case in.Fault(row) != nil:
			case in.Values[0].IsList(row):
				err = errListDocument
			default:
				documents.Data = append(documents.Data, document...)
				kernels.Data, err = repairer.Kernelize(kernels.Data, borrow(document))
			}
			if err != nil {
				out.Fail(row, err)
			}
			documents.End()
			kernels.End()
		}
		return ctx.Err()
	}, err
}

// borrow views bytes as a string, which must not outlive them.
func borrow(b []byte) string { return unsafe.String(unsafe.SliceData(b), len(b)) }

type solveBracketsStage struct{ Options brackets.Options }

func (s solveBracketsStage) NewWorker() (stage.Worker, error) {
	var parser syntax.Parser
	var nodes forest.Forest
	s.Options.ValidXML = func(document string) bool {
		return parser.Parse(&nodes, syntax.XML, unsafe.Slice(unsafe.StringData(document), len(document))) == nil && nodes.Len() > 0
	}
	repairer, err := brackets.NewRepairer(s.Options)
	validates := s.Options.Syntax.Validates()
	leaves := len(schemas.Leaves(schemas.Repair(validates))) - 1
	return func(ctx context.Context, in *schemas.Batch, out *stage.Output) error {
		w := newRepairWriter(out.Results(leaves), validates)
		for row := 0; row < in.Rows && ctx.Err() == nil; row++ {
			if f := in.Fault(row); f != nil {
				w.addError(out.Error(*f))
				continue
			}
			document := in.Values[0].Bytes(row)
			result, err := repairer.Solve(borrow(document), in.Values[1].Bytes(row))
			if err == nil && !utf8.ValidString(result.Repaired) {
				err = notUTF8(document)
			}
			if err != nil {
				w.addError(out.Error(schemas.Fault{Row: row, Cause: err.Error()}))
			} else {
				w.add(&result)
			}
		}
		w.count(&out.Counts)
		return ctx.Err()
	}, err
}

// notUTF8 is the fault of a document that a text column cannot hold unchanged.
func notUTF8(document []byte) error {
	at := 0
	for at < len(document)-1 {
		c, size := utf8.DecodeRune(document[at:])
		if c == utf8.RuneError && size == 1 {
			break
		}
		at += size
	}
	return fmt.Errorf("byte 0x%02X at offset %d is not valid UTF-8; save the document as UTF-8", document[at], at)
}

// repairWriter fills the columns of [schemas.Repair] that follow the id.
type repairWriter struct {
	status, distance, cutOff, repaired, err *schemas.Column
	valid                                   *schemas.Column // nil if there is none
	edits                                   schemas.Items

	within, beyond, mended, cut, invalid, symbols, kernelSymbols int64
}

func newRepairWriter(c []schemas.Column, validates bool) repairWriter {
	w := repairWriter{status: &c[0], distance: &c[1]}
	if c = c[2:]; validates {
		w.valid, c = &c[0], c[1:]
	}
	w.cutOff, w.repaired, w.edits, w.err = &c[0], &c[1], c[2:len(c)-1], &c[len(c)-1]
	return w
}

func (w *repairWriter) add(r *brackets.Result) {
	w.err.PutNull()
	w.symbols += int64(r.Size)
	w.kernelSymbols += int64(r.KernelSize)
	if !r.Within {
		w.beyond++
		w.addNoRepair(schemas.StatusBeyond)
		return
	}
	w.within++
	w.mended += int64(min(len(r.Edits), 1))
	w.status.AppendString(schemas.StatusWithin)
	w.distance.Put().AppendDouble(r.Distance)
	if w.valid != nil {
		if r.Valid {
			w.valid.Put().Data = append(w.valid.Data, 1)
		} else {
			w.valid.Put().Data = append(w.valid.Data, 0)
			w.invalid++
		}
	}
	if r.CutOff == "" {
		w.cutOff.PutNull()
	} else {
		w.cutOff.Put().AppendString(string(r.CutOff))
		w.cut++
	}
	w.repaired.Put().AppendString(r.Repaired)
	w.reserve(len(r.Edits))
	w.edits.Start()
	grown := 0
	for _, e := range r.Edits {
		w.edits.NextEdit(&kernels.Edit{Op: e.Op, LeftPos: e.Offset, RightPos: e.Offset + grown, From: e.From, To: e.To, Cost: e.Cost})
		for i, n := range [...]int{e.Offset, e.Line, e.Column} {
			w.edits.Member(schemas.EditMembers + i).AppendInt64(int64(n))
		}
		grown += len(e.To) - len(e.From)
	}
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

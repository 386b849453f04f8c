package transforms

import (
	"cmp"
	"context"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/editbeam/editbeam/kernels/text"
	"github.com/editbeam/editbeam/kernels/tree"
	"github.com/editbeam/editbeam/schemas"
	"github.com/editbeam/editbeam/transforms/internal/stage"
)

func init() { stage.Register[reduceStage]() }

// Reduction is the settings of [Reduce].
type Reduction struct {
	Documents  Documents
	Unit       text.Unit      `json:",omitempty"`
	Normalize  text.Form      `json:",omitempty"`
	IgnoreCase bool           `json:",omitempty"`
	Clean      *text.Cleaning `json:",omitempty"`

	// MaxEdits and MaxRatio are those of [text.NewReducer].
	MaxEdits int
	MaxRatio float64 `json:",omitempty"`

	// WorkLimit is [text.Options.WorkLimit].
	WorkLimit float64 `json:",omitempty"`
}

func (r Reduction) options() text.Options {
	return text.Options{Unit: r.Unit, Normalize: r.Normalize, IgnoreCase: r.IgnoreCase, Clean: r.Clean, WorkLimit: r.WorkLimit}
}

// Check reports settings that no worker would take.
func (r Reduction) Check() error {
	_, err := reduceStage(r).NewWorker()
	if err == nil && r.Documents.MayBeTrees() {
		err = Scoring{Text: r.options()}.checkForTrees()
	}
	return cmp.Or(err, r.Documents.Check())
}

// Reduce is stage one without costs. It turns batches whose first two values
// are the sides of pairs into results with the columns of [schemas.Kernels],
// for [SolveStored].
func Reduce(s beam.Scope, settings Reduction, pairs beam.PCollection) beam.PCollection {
	return stage.Apply(s, "editbeam.Reduce", reduceStage(settings), pairs)
}

type reduceStage Reduction

// reducer makes stored kernels. It is for one goroutine.
type reducer struct {
	documents Documents
	texts     *text.Reducer
	trees     *tree.Reducer
	parser    *pairParser
	kernel    []byte
}

func (r reduceStage) NewWorker() (_ stage.Worker, err error) {
	o, w := Reduction(r).options(), &reducer{documents: r.Documents}
	if w.texts, err = text.NewReducer(o, r.MaxEdits, r.MaxRatio); err != nil {
		return nil, err
	}
	if w.trees, err = tree.NewReducer(treeOptions(o), r.MaxEdits, r.MaxRatio); err != nil {
		return nil, err
	}
	w.parser = newPairParser(r.Documents, o, w.trees.Fold)
	return w.work, nil
}

func (w *reducer) work(ctx context.Context, in *schemas.Batch, out *stage.Output) error {
	c := out.Results(len(schemas.Kernels()) - 1)
	status, as, sizes, kernel, cause := &c[0], &c[1], c[2:5], &c[5], &c[6]
	var pair pairRow
	for row := range in.Rows {
		f := in.Fault(row)
		if f == nil {
			err := pair.load(&w.documents, in, row)
			if err == nil {
				err = w.reduce(&pair)
			}
			if err != nil {
				f = &schemas.Fault{Row: row, Cause: advise(err).Error()}
			}
		}
		if f != nil {
			for i := range c[1:6] {
				c[1+i].PutNull()
			}
			if f.Missing {
				status.AppendString(schemas.StatusMissing)
				cause.PutNull()
				out.Counts.AddStatus(schemas.StatusMissing, 1)
			} else {
				status.AppendString(schemas.StatusError)
				cause.Put().AppendText(out.Error(*f))
			}
			continue
		}

		name := cmp.Or(string(pair.as), asText)
		measure, counter := w.trees.Sizes, schemas.CounterTrees
		if name == asText {
			measure, counter = w.texts.Sizes, schemas.CounterTexts
		}
		left, right, held, beyond := measure(w.kernel)
		word := schemas.StatusReduced
		if beyond {
			word = schemas.StatusBeyond
		}
		status.AppendString(word)
		as.Put().AppendString(name)
		for i, size := range [3]int{left, right, held} {
			sizes[i].Put().AppendInt64(int64(size))
		}
		kernel.Put().AppendString(borrow(w.kernel))
		cause.PutNull()
		out.Counts.AddStatus(word, 1)
		out.Counts.AddCounter(counter, 1)
		out.Counts.Symbols += int64(left + right)
		out.Counts.KernelSymbols += int64(held)
	}
	return ctx.Err()
}

// reduce leaves the kernel of a pair in w.kernel.
func (w *reducer) reduce(in *pairRow) (err error) {
	switch left, right := &in.sides[0], &in.sides[1]; {
	case in.as != "":
		if err = w.parser.parse(in); err == nil {
			w.kernel, err = w.trees.Reduce(w.kernel[:0], &w.parser.sides[0], &w.parser.sides[1])
		}
	case left.isList != right.isList:
		err = errMixedPair
	case left.isList:
		w.kernel, err = w.texts.ReduceTokens(w.kernel[:0], left.symbols, right.symbols)
	default:
		w.kernel, err = w.texts.Reduce(w.kernel[:0], left.text, right.text)
	}
	return err
}

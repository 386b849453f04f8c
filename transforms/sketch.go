package transforms

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"path"
	"strings"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/editbeam/editbeam/internal/cause"
	"github.com/editbeam/editbeam/internal/corpus"
	"github.com/editbeam/editbeam/io/storage"
	"github.com/editbeam/editbeam/kernels/sketch"
	"github.com/editbeam/editbeam/schemas"
	"github.com/editbeam/editbeam/transforms/internal/stage"
)

func init() { stage.Register[sketchStage]() }

// SketchNames says what ids the documents of files that are not tables get. Two
// copies of a folder must give the same ones, wherever they are.
type SketchNames struct {
	// Folders are the input folders. The id of a file in one of them is its path
	// within that folder, and that of any other file is its base name. A final
	// ".gz" is dropped from both.
	Folders []string `json:",omitempty"`

	// ID, if set, is the id of the only document.
	ID string `json:",omitempty"`
}

// of returns the id of a text file, or of a record of a FASTA file.
func (n SketchNames) of(file, record string) string {
	name := cmp.Or(record, strings.TrimSuffix(storage.Base(file), ".gz"))
	for _, folder := range n.Folders {
		prefix := strings.TrimPrefix(strings.TrimSuffix(path.Clean(folder), "/")+"/", "./")
		if rest, ok := strings.CutPrefix(path.Clean(file), prefix); ok && !path.IsAbs(rest) {
			name = strings.TrimSuffix(strings.TrimSuffix(rest, ".gz")+":"+record, ":")
			break
		}
	}
	return cmp.Or(n.ID, name)
}

// Sketch turns batches whose one value is a document into results with the
// columns of [schemas.Sketch].
func Sketch(s beam.Scope, options sketch.Options, names SketchNames, documents beam.PCollection) beam.PCollection {
	return stage.Apply(s, "editbeam.Sketch", sketchStage{options, names}, documents)
}

type sketchStage struct {
	Options sketch.Options
	Names   SketchNames
}

type sketchWorker struct {
	*sketch.Writer
	names  SketchNames
	leaves int // how many columns follow the id

	made, buffer []byte
	symbols      [][]byte
	tokens       []string
}

// sketchBuffer is how much of a file is read at once.
const sketchBuffer = 128 << 10

func (s sketchStage) NewWorker() (stage.Worker, error) {
	writer, err := sketch.NewWriter(s.Options)
	w := &sketchWorker{Writer: writer, names: s.Names, leaves: len(schemas.Sketch()) - 1, buffer: make([]byte, sketchBuffer)}
	return func(ctx context.Context, in *schemas.Batch, out *stage.Output) error {
		if len(in.Values) > 1 { // the batch stands for a file, and its second value says how to read it
			return w.sketchFile(ctx, in.File, in.Values[1].Bytes(0), out)
		}
		columns := out.Results(w.leaves)
		for row := 0; row < in.Rows && ctx.Err() == nil; row++ {
			size, fault := 0, in.Fault(row)
			if fault == nil {
				var err error
				if size, err = w.sketchValue(&in.Values[0], row); err != nil {
					fault = &schemas.Fault{Row: row, Cause: advise(err).Error()}
				}
			}
			w.add(columns, int64(size), fault, out)
		}
		return ctx.Err()
	}, err
}

// sketchValue leaves the sketch of a row in w.made, and returns the size of the
// value in bytes.
func (w *sketchWorker) sketchValue(values *schemas.Values, row int) (size int, err error) {
	if !values.IsList(row) {
		size, _ = w.Write(values.Bytes(row)) // Finish repeats any error
		w.made, err = w.Finish(w.made[:0])
		return size, err
	}
	w.symbols, w.tokens = values.Symbols(w.symbols[:0], row), w.tokens[:0]
	for _, symbol := range w.symbols {
		w.tokens, size = append(w.tokens, string(symbol)), size+len(symbol)
	}
	w.made = w.Tokens(w.made[:0], w.tokens)
	return size, nil
}

// sketchFile sketches the documents of a file as it reads them. A document that
// cannot be sketched is a bad row; a file that cannot be read fails the job.
func (w *sketchWorker) sketchFile(ctx context.Context, file string, task []byte, out *stage.Output) error {
	documents := 0
	return readTask(ctx, task, func(d *corpus.Document) (err error) {
		if documents++; documents > 1 && w.names.ID != "" {
			return cause.Errorf("an id names one document, and this file has several records")
		}
		size, _ := io.CopyBuffer(w, d, w.buffer) // readTask and Finish repeat any error
		var fault *schemas.Fault
		if w.made, err = w.Finish(w.made[:0]); err != nil {
			if d.ID != "" {
				err = fmt.Errorf("record %.80q: %w", d.ID, err)
			}
			fault = &schemas.Fault{Cause: fmt.Sprintf("%s: %v", file, advise(err)), Placed: true}
		}
		columns := out.Add(1 + w.leaves)
		columns[0].AppendText(w.names.of(file, d.ID))
		w.add(columns[1:], size, fault, out)
		return nil
	})
}

// add fills the columns that follow the id, with w.made or with a fault.
func (w *sketchWorker) add(c []schemas.Column, size int64, fault *schemas.Fault, out *stage.Output) {
	if fault != nil {
		c[0].AppendString(schemas.StatusError)
		c[1].PutNull()
		c[2].PutNull()
		c[3].PutNull()
		c[4].Put().AppendText(out.Error(*fault))
		return
	}
	c[0].AppendString(schemas.StatusSketched)
	c[1].Put().AppendInt64(size)
	c[2].Put().AppendInt64(int64(len(w.made)))
	c[3].Put().AppendString(string(w.made))
	c[4].PutNull()
	out.Counts.AddStatus(schemas.StatusSketched, 1)
	out.Counts.AddCounter("text_bytes", size)
	out.Counts.AddCounter("sketch_bytes", int64(len(w.made)))
}

package pipelines

import (
	"cmp"
	"context"
	"encoding/json"
	"slices"
	"strings"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/editbeam/editbeam/internal/cause"
	"github.com/editbeam/editbeam/internal/corpus"
	"github.com/editbeam/editbeam/internal/usage"
	"github.com/editbeam/editbeam/io/storage"
	"github.com/editbeam/editbeam/io/tables"
	"github.com/editbeam/editbeam/kernels/sketch"
	"github.com/editbeam/editbeam/kernels/text"
	"github.com/editbeam/editbeam/schemas"
	"github.com/editbeam/editbeam/transforms"
)

// SketchOptions are the settings of [Sketch].
type SketchOptions struct {
	// TextColumn holds the documents of a table. It defaults to "text".
	TextColumn string

	// InputFormat is as in [SearchOptions].
	InputFormat string

	// ID, if set, names the document of an input that is one text or FASTA file.
	ID string

	Sketch sketch.Options
}

// sketchSettings is what the manifest of sketch holds, and compare reads.
type sketchSettings struct {
	Version int
	cleaning
	sketch.Options
	transforms.SketchNames
	TextColumn, InputFormat string
}

// Sketch makes a sketch of each document, for [Compare]. Its results have the
// columns of [schemas.Sketch].
func Sketch(ctx context.Context, c Config, o SketchOptions) (*Summary, error) {
	if _, err := sketch.NewWriter(o.Sketch); err != nil {
		return nil, usage.Errorf("%w", err)
	}
	c.shareFormat(&o.InputFormat)
	if err := corpus.Format(o.InputFormat).Check(); err != nil {
		return nil, err
	}
	documents, err := c.input(ctx, cmp.Or(o.TextColumn, "text"))
	if err != nil {
		return nil, err
	}
	if o.ID != "" && len(documents.files) > 1 {
		return nil, usage.Errorf("an id names one document, and the input has %d files", len(documents.files))
	}
	documents.claim = func(_ context.Context, file storage.Object, f *storage.File) ([]tables.Split, error) {
		return o.claim(file, f, len(c.Keep) > 0)
	}
	names := transforms.SketchNames{Folders: searchedFolders(c.Inputs, documents.files), ID: o.ID}
	var notes []string
	if c.Output == "" {
		notes = []string{cause.Text("printed sketches cannot be compared; an output folder keeps them")}
	}
	return run(ctx, &c, job{
		name: "sketch", inputs: []input{documents}, schema: schemas.Sketch(), notes: notes,
		settings: sketchSettings{schemas.SketchVersion, cleaningOf(o.Sketch.Normalize, o.Sketch.IgnoreCase), o.Sketch, names, o.TextColumn, o.InputFormat},
		build: func(s beam.Scope, in ...beam.PCollection) beam.PCollection {
			return transforms.Sketch(s, o.Sketch, names, in[0])
		},
	})
}

// claim makes one split of a text or FASTA file, to be streamed.
func (o *SketchOptions) claim(file storage.Object, f *storage.File, keeps bool) ([]tables.Split, error) {
	format, err := formatOf(corpus.Format(o.InputFormat), file, f)
	switch unit := o.Sketch.Unit; {
	case err != nil:
		return nil, err
	case format == corpus.Table && o.ID != "":
		return nil, usage.Errorf("one id is for a text or FASTA file; the rows of a table are named by a column")
	case format == corpus.Table:
		return nil, nil
	case keeps:
		return nil, usage.Errorf("this is read as %s, which has no columns to keep", format)
	case format == corpus.FASTA && (unit == text.Word || unit == text.Line):
		return nil, usage.Errorf("a FASTA sequence has no words or lines")
	}
	whole, err := corpus.Whole(f.SectionReader, format, o.Sketch.Unit == text.Byte)
	if err != nil {
		return nil, err
	}
	task, err := json.Marshal(corpus.Task[storage.Object]{File: file, Part: whole})
	return []tables.Split{{Task: task, Bytes: file.Size}}, err
}

// searchedFolders returns the inputs that are folders, and the folders in which
// those that are globs start.
func searchedFolders(inputs []string, files []storage.Object) (folders []string) {
	for _, path := range inputs {
		if slices.ContainsFunc(files, func(f storage.Object) bool { return f.Path == path }) {
			continue
		}
		if glob := strings.IndexAny(path, "*?[{"); glob >= 0 {
			path = path[:strings.LastIndexByte(path[:glob], '/')+1]
		}
		folders = append(folders, path)
	}
	return folders
}

package pipelines

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"slices"
	"strconv"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/editbeam/editbeam/internal/corpus"
	"github.com/editbeam/editbeam/internal/textfile"
	"github.com/editbeam/editbeam/internal/usage"
	"github.com/editbeam/editbeam/io/storage"
	"github.com/editbeam/editbeam/io/syntax"
	"github.com/editbeam/editbeam/io/tables"
	"github.com/editbeam/editbeam/kernels/search"
	"github.com/editbeam/editbeam/transforms"
)

// SearchOptions are the settings of [Search].
type SearchOptions struct {
	// Patterns get the ids 1, 2 and so on. PatternsFile is a table with the
	// columns id and pattern, a FASTA file, or a text with a pattern on each
	// line. Exactly one of them must be given.
	Patterns     []string `json:",omitempty"`
	PatternsFile string   `json:",omitempty"`

	// TextColumn holds the documents of a table. It defaults to "text"; naming it
	// says that the files are tables, whatever they are called.
	TextColumn string

	// InputFormat is "table", "text" or "fasta". If it is "" or "auto", each file's
	// name and first bytes tell.
	InputFormat string

	Documents transforms.Documents
	Search    search.Options
}

// Search finds the occurrences of patterns in documents. Its results have the
// columns of [transforms.SearchQuery.Schema].
func Search(ctx context.Context, c Config, o SearchOptions) (*Summary, error) {
	c.shareFormat(&o.InputFormat)
	if err := o.check(); err != nil {
		return nil, err
	}
	query := &transforms.SearchQuery{Options: o.Search, Documents: o.Documents}
	for i, pattern := range o.Patterns {
		query.Patterns = append(query.Patterns, transforms.SearchPattern{ID: strconv.Itoa(i + 1), Text: []byte(pattern)})
	}
	var err error
	if o.PatternsFile != "" {
		if query.Patterns, err = readPatterns(ctx, o.PatternsFile, c.Reading.Encoding); err != nil {
			return nil, err
		}
	}
	notes, err := query.Check()
	if err != nil {
		return nil, usage.Errorf("%w", err)
	}
	if o.PatternsFile != "" && !o.Documents.MayBeTrees() {
		notes = append(notes, paddingNotes(query.Patterns, o.Search.Unit)...)
	}

	documents, err := c.input(ctx, o.Documents.Columns(cmp.Or(o.TextColumn, "text"))...)
	if err != nil {
		return nil, err
	}
	documents.claim = func(ctx context.Context, file storage.Object, f *storage.File) ([]tables.Split, error) {
		switch format, err := o.formatOf(ctx, file, f, documents.columns); {
		case err != nil || format == corpus.Table:
			return nil, err
		case len(c.Keep) > 0 || o.Documents.AsColumn != "":
			return nil, usage.Errorf("this is read as %s, which has no columns to keep or to name a syntax", format)
		default:
			return query.Claim(ctx, file, f, format == corpus.FASTA, c.SplitBytes)
		}
	}

	digest := sha256.New()
	for some := range slices.Chunk(query.Patterns, 1024) { // the JSON of all would be a second copy
		if err := json.NewEncoder(digest).Encode(some); err != nil {
			return nil, err
		}
	}
	settings := struct {
		SearchOptions
		PatternsDigest string
	}{o, hex.EncodeToString(digest.Sum(nil)[:16])}
	return run(ctx, &c, job{
		name: "search", settings: settings, inputs: []input{documents}, schema: query.Schema(), notes: notes,
		build: func(s beam.Scope, in ...beam.PCollection) beam.PCollection { return transforms.Search(s, query, in[0]) },
	})
}

func (o *SearchOptions) check() error {
	switch {
	case (len(o.Patterns) == 0) == (o.PatternsFile == ""):
		return usage.Errorf("a search takes either patterns or a file of them")
	case o.Search.MaxDistance == nil && o.Search.MinSimilarity == nil:
		return usage.Errorf("without a bound everything matches")
	case !o.Documents.MayBeTexts() && o.Search.AllEnds:
		return usage.Errorf("AllEnds is for texts; every matching subtree is reported without it")
	}
	return cmp.Or(checkUnit(o.Search.Unit, o.Documents), corpus.Format(o.InputFormat).Check())
}

func (o *SearchOptions) formatOf(ctx context.Context, file storage.Object, f *storage.File, columns tables.Columns) (corpus.Format, error) {
	asked := corpus.Format(o.InputFormat)
	if asked.IsAuto() && o.TextColumn != "" {
		return corpus.Table, nil
	}
	// In a search of JSON, a file that is not rows with a text is one document.
	if asked.IsAuto() && o.Documents.As == string(syntax.JSON) && textfile.Extension(file.Path) == ".json" {
		if plan, err := tables.NewPlan(ctx, []storage.Object{file}, tables.Columns{Values: columns.Values}, tables.Options{}); err != nil || plan.Splits[0].Format != "jsonl" {
			return corpus.Text, nil
		}
	}
	return formatOf(asked, file, f)
}

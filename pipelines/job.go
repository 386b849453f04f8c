package pipelines

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/editbeam/editbeam/internal/corpus"
	"github.com/editbeam/editbeam/internal/jobsteps"
	"github.com/editbeam/editbeam/internal/usage"
	"github.com/editbeam/editbeam/io/commit"
	"github.com/editbeam/editbeam/io/storage"
	"github.com/editbeam/editbeam/io/tables"
	"github.com/editbeam/editbeam/schemas"
)

// job is what sets one job apart from the others. [run] does the rest.
type job struct {
	name string

	// settings is all that the results depend on but the input. It is stored in
	// the manifest as JSON, and a job is resumed only if it is unchanged.
	settings any

	inputs []input

	// schema is the columns of the results. The kept columns of the first input
	// follow them, unless the job shuffles.
	schema []schemas.Field

	// build adds the job's transforms, from the batches of its one input to
	// results. Each split of the input becomes one shard of the output.
	build func(s beam.Scope, inputs ...beam.PCollection) beam.PCollection

	// pairing, if set, pairs the inputs by id. build then gets the pairs as its one
	// input, and their kept columns follow the schema.
	pairing *jobsteps.Pairing

	// shuffle takes the place of build in a job that regroups its rows.
	shuffle *shuffle

	// complete, if set, finishes a plan whose shards and kept columns are known.
	complete func(*planned) error

	// notes are shown in the summary.
	notes []string
}

// shuffle describes a job whose shards do not follow the splits of its input, so
// that each may depend on all of them. Such a job deals with kept columns itself.
type shuffle struct {
	shards int

	// second is a table that is written beside the results, if it has shards.
	second commit.Table

	// build adds the job's transforms, and returns the batches of each table.
	build func(s beam.Scope, in shuffleInput) []beam.PCollection
}

// shuffleInput is what a job that shuffles builds its graph from.
type shuffleInput struct {
	plans   []*tables.Plan     // one for each input
	batches []beam.PCollection // likewise
	scratch string             // a folder that every worker can use until the job ends
}

// input is files, and the columns to read of them.
type input struct {
	files   []storage.Object
	columns tables.Columns

	// renamed has new names for some of columns.Keep, by position.
	renamed map[int]string

	// claim is [tables.Options.Claim].
	claim func(context.Context, storage.Object, *storage.File) ([]tables.Split, error)
}

// input returns the files of --input, with the named values, the id and the
// kept columns.
func (c *Config) input(ctx context.Context, values ...string) (input, error) {
	if len(c.Inputs) == 0 {
		return input{}, usage.Errorf("there is no input")
	}
	files, err := storage.Find(ctx, c.Inputs, c.Output)
	reading := c.Reading
	reading.Divide = reading.Divide || !c.Runner.direct()
	in := input{files: files, columns: tables.Columns{ID: c.IDColumn, Values: values, Reading: reading}, renamed: make(map[int]string)}
	for i, column := range c.Keep {
		if name, from, ok := strings.Cut(column, "="); ok {
			in.renamed[i], column = name, from
		}
		in.columns.Keep = append(in.columns.Keep, column)
	}
	return in, err
}

// shareFormat makes c.Reading.Format and the InputFormat of a job that streams
// texts and FASTA agree. The job's own counts if it is set.
func (c *Config) shareFormat(own *string) {
	if !corpus.Format(*own).IsAuto() {
		c.Reading.Format = *own
	} else if c.Reading.Format != "" && corpus.Format(c.Reading.Format).Check() == nil {
		*own = c.Reading.Format
	}
}

// formatOf returns the format in which such a job reads a file.
func formatOf(asked corpus.Format, file storage.Object, f *storage.File) (corpus.Format, error) {
	if !asked.IsAuto() {
		return asked, nil
	}
	name, err := tables.Detect(file.Path, f.SectionReader)
	return corpus.Format(name), err
}

// storedInput returns the named values of a folder that a job wrote, with the
// columns that it kept. Its bad rows stay bad.
func storedInput(ctx context.Context, dir, job string, values ...string) (input, *schemas.Manifest, error) {
	m, err := commit.ReadManifest(ctx, dir)
	if err != nil {
		return input{}, nil, err
	}
	if m.Job != job {
		return input{}, m, usage.Errorf("%s is the output of %s, and not of %s", dir, m.Job, job)
	}
	files, err := commit.Files(ctx, dir, m.Files)
	return input{files: files, columns: tables.Columns{ID: "id", Values: values, Keep: m.Kept, Errors: "error"}}, m, err
}

// planned is a job whose input has been checked and divided.
type planned struct {
	job
	plans    []*tables.Plan        // one for each input
	paired   *jobsteps.PairingPlan // if the job has a pairing
	shards   int
	second   commit.Table     // that of the shuffle, if any
	manifest schemas.Manifest // without counts and files

	// isSummary says that the second table is a summary, and not clusters.
	isSummary bool
}

func (j job) plan(ctx context.Context, c *Config) (*planned, error) {
	p := &planned{job: j, manifest: schemas.Manifest{Job: j.name}}
	for _, in := range j.inputs {
		if err := checkApart(in, c.Output); err != nil {
			return nil, err
		}
		plan, err := tables.NewPlan(ctx, in.files, in.columns, tables.Options{Workers: c.workers(), SplitBytes: c.SplitBytes, Claim: in.claim})
		if err != nil {
			return nil, err
		}
		p.plans = append(p.plans, plan)
	}
	if err := c.Reading.CheckHonoured(p.plans...); err != nil {
		return nil, err
	}
	var err error
	switch {
	case j.shuffle != nil:
		p.shards, p.second = j.shuffle.shards, j.shuffle.second
	case j.pairing != nil:
		p.pairByID(c)
		p.shards, err = p.paired.Shards, p.keep(p.paired.Kept)
	default:
		p.shards, err = len(p.plans[0].Splits), p.keep(p.plans[0].Kept)
	}
	if err == nil && j.complete != nil {
		err = j.complete(p)
	}
	if err != nil {
		return nil, err
	}
	p.manifest.AddNotes(j.notes...)
	for _, plan := range p.plans {
		p.manifest.AddNotes(plan.Notes...)
	}
	if p.manifest.Settings, err = json.Marshal(j.settings); err != nil {
		return nil, fmt.Errorf("the settings of %s: %w", j.name, err)
	}
	p.manifest.Fingerprint, err = p.fingerprint()
	return p, err
}

// keep adds kept columns to the schema. The last of them are the first input's.
func (p *planned) keep(columns []schemas.Field) error {
	p.schema = slices.Clone(p.schema)
	added := len(columns) - len(p.plans[0].Kept)
	for i, kept := range columns {
		kept.Name = cmp.Or(p.inputs[0].renamed[i-added], kept.Name)
		if slices.ContainsFunc(p.schema, func(f schemas.Field) bool { return strings.EqualFold(f.Name, kept.Name) }) {
			return usage.Errorf("column %q cannot be kept: the result has a column of that name already", kept.Name)
		}
		p.schema, p.manifest.Kept = append(p.schema, kept), append(p.manifest.Kept, kept.Name)
	}
	return nil
}

// checkApart refuses an input that the commit would replace.
func checkApart(in input, output string) error {
	if output == "" {
		return nil
	}
	output = storage.Resolve(output)
	for _, file := range in.files {
		if !strings.HasPrefix(storage.Base(file.Path), "part-") {
			continue
		}
		path := storage.Resolve(file.Path)
		if name, ok := strings.CutPrefix(path, storage.Join(output)); ok && schemas.IsPartName(name) {
			return usage.Errorf("the input %s is in the output folder", file.Path)
		}
	}
	return nil
}

// fingerprint sums up all that decides the results, and where each split ends.
func (p *planned) fingerprint() (string, error) {
	all := []any{schemas.ResultVersion, build(), p.name, p.manifest.Settings, p.schema, p.shards, p.second}
	for _, plan := range p.plans {
		splits := slices.Clone(plan.Splits)
		for i, split := range splits {
			if !split.Documents() { // only their ids are made of the name
				splits[i].File.Name = ""
			}
		}
		all = append(all, columnsOf(plan), splits)
	}
	return digest(all...)
}

// columnsOf returns the columns of a plan, without what depends on the runner.
func columnsOf(plan *tables.Plan) tables.Columns {
	columns := plan.Columns
	columns.Reading.Divide = false
	return columns
}

// digest sums up values by their JSON.
func digest(values ...any) (string, error) {
	h := sha256.New()
	err := json.NewEncoder(h).Encode(values)
	return hex.EncodeToString(h.Sum(nil)[:16]), err
}

// build names the version of the program.
func build() string {
	if info, ok := debug.ReadBuildInfo(); ok {
		return info.Main.Version
	}
	return ""
}

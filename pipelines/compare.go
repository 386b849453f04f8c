package pipelines

import (
	"context"
	"encoding/json"
	"fmt"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/editbeam/editbeam/internal/cause"
	"github.com/editbeam/editbeam/internal/usage"
	"github.com/editbeam/editbeam/kernels/sketch"
	"github.com/editbeam/editbeam/schemas"
	"github.com/editbeam/editbeam/transforms"
)

const (
	// A bucket of compare holds about this much of both sides.
	compareBucketBytes = 16 << 20
	compareBucketRows  = 200_000

	// compareShardRows is the most results in one output file.
	compareShardRows = 500_000
)

// CompareOptions are the settings of [Compare].
type CompareOptions struct {
	// Left and Right are folders that [Sketch] wrote with the same options.
	Left, Right string

	Query sketch.Query
}

// Compare pairs two sets of sketches by id, and finds the distance of each pair.
// Its results have the columns of [schemas.Compare], in the order of Left and
// then of the ids that only Right has. The inputs of c are not used.
func Compare(ctx context.Context, c Config, o CompareOptions) (*Summary, error) {
	if len(c.Keep) > 0 {
		return nil, usage.Errorf("compare cannot keep columns")
	}
	var (
		inputs      []input
		made        [2]sketch.Options
		rows, bytes int64
		notes       []string
	)
	t := transforms.CompareOptions{Query: o.Query, ShardRows: compareShardRows}
	for side, dir := range [2]string{o.Left, o.Right} {
		in, m, err := storedInput(ctx, dir, "sketch", "sketch")
		if err != nil {
			return nil, err
		}
		settings, err := sketchSettingsOf(dir, m)
		if err != nil {
			return nil, err
		}
		made[side], notes = settings.Options, append(notes, settings.notes(dir, settings.Normalize, settings.IgnoreCase)...)
		in.columns.Keep = nil
		inputs, t.FirstRows[side] = append(inputs, in), map[string]int64{}
		for i, part := range m.Files {
			t.FirstRows[side][in.files[i].Path] = rows
			rows, bytes = rows+part.Rows, bytes+part.Bytes
		}
	}
	if err := checkComparable(made, o.Query); err != nil {
		return nil, usage.Errorf("%s and %s: %w", o.Left, o.Right, err)
	}

	t.Shards = int(rows/compareShardRows) + 1
	t.Buckets = max(2*c.workers(), int(bytes/compareBucketBytes), int(rows/compareBucketRows))
	j := job{
		name: "compare", inputs: inputs, schema: schemas.Compare(o.Query.Edits), notes: notes,
		settings: struct {
			sketch.Options
			sketch.Query
		}{made[0], o.Query},
	}
	j.shuffle = &shuffle{shards: t.Shards, build: func(s beam.Scope, in shuffleInput) []beam.PCollection {
		t.Splits = [2]int{len(in.plans[0].Splits), len(in.plans[1].Splits)}
		t.Scratch = in.scratch
		return []beam.PCollection{transforms.Compare(s, t, in.batches[0], in.batches[1])}
	}}
	summary, err := run(ctx, &c, j)
	if summary != nil {
		if summary.Status[schemas.StatusUndecided] > 0 {
			summary.AddNotes(cause.Text("to decide the undecided rows, sketch both sides again for more edits or with another seed"))
		}
		if summary.Status[schemas.StatusMissing] == rows && rows > 0 {
			summary.AddNotes(cause.Text("the two sides share no id"))
		}
	}
	return summary, err
}

func sketchSettingsOf(dir string, m *schemas.Manifest) (sketchSettings, error) {
	var s sketchSettings
	if err := json.Unmarshal(m.Settings, &s); err != nil {
		return s, fmt.Errorf("%s: the settings in %s are corrupt: %w", dir, schemas.ManifestName, err)
	}
	if s.Version != schemas.SketchVersion {
		return s, usage.Errorf("%s has sketches of format version %d, and this editbeam reads version %d", dir, s.Version, schemas.SketchVersion)
	}
	return s, nil
}

// checkComparable tries the query on two empty texts, and so finds every fault
// that all pairs would have.
func checkComparable(made [2]sketch.Options, query sketch.Query) (err error) {
	var empty [2][]byte
	for side, options := range made {
		if empty[side], err = sketch.Of("", options); err != nil {
			return err
		}
	}
	_, err = sketch.Compare(empty[0], empty[1], query)
	return err
}

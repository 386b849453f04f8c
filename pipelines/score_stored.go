package pipelines

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/editbeam/editbeam/internal/cause"
	"github.com/editbeam/editbeam/internal/usage"
	"github.com/editbeam/editbeam/io/commit"
	"github.com/editbeam/editbeam/kernels/text"
	"github.com/editbeam/editbeam/schemas"
	"github.com/editbeam/editbeam/transforms"
)

// holdsKernels reports whether a path is a folder that [Kernelize] wrote. Any
// fault is left for the reading of the input to report.
func holdsKernels(ctx context.Context, path string) bool {
	m, err := commit.ReadManifest(ctx, path)
	return err == nil && m.Job == kernelizeJob
}

// scoreStored is [Score] for folders of kernels.
func scoreStored(ctx context.Context, c Config, o ScoreOptions) (*Summary, error) {
	switch {
	case o.usesRules():
		return nil, errRulesAreForTexts
	case o.Text.NoKernel:
		return nil, usage.Errorf("NoKernel needs the pairs, and %s holds their kernels", c.Inputs[0])
	case o.Text.Align != "" && o.Text.Align != text.Whole:
		return nil, usage.Errorf("aligning with a part needs the pairs, and %s holds their kernels", c.Inputs[0])
	case o.Text.Costs != nil && o.Text.Costs.GapOpen != 0:
		return nil, usage.Errorf("costs with gap_open need the pairs, and %s holds their kernels", c.Inputs[0])
	case o.Against != nil:
		return nil, usage.Errorf("pairing by id needs two corpora, and %s holds the kernels of pairs", c.Inputs[0])
	case o.Repair || o.Grammar || o.FollowIndentation:
		return nil, usage.Errorf("a repair needs the documents, and %s holds their kernels", c.Inputs[0])
	case !slices.Contains([]string{"", "auto", "table"}, c.Reading.Format):
		return nil, usage.Errorf("%s %s does not apply to %s, which holds kernels", cause.Setting("input-format"), c.Reading.Format, c.Inputs[0])
	}
	var all input
	var notes []string
	anyMissing := false
	for i, dir := range c.Inputs {
		if !holdsKernels(ctx, dir) {
			return nil, usage.Errorf("%s is not a folder of kernels, and another input is; score them apart", dir)
		}
		in, m, err := storedInput(ctx, dir, kernelizeJob, "kernel", "as")
		if err != nil {
			return nil, err
		}
		var made kernelSettings
		if err := json.Unmarshal(m.Settings, &made); made.KernelVersion != schemas.KernelVersion {
			return nil, usage.Errorf("%s holds kernels of version %d, and this editbeam reads version %d", dir, made.KernelVersion, schemas.KernelVersion)
		} else if err != nil {
			return nil, fmt.Errorf("the settings of %s: %w", dir, err)
		}
		if err := o.adopt(dir, made.Reduction, i > 0); err != nil {
			return nil, err
		}
		if err := o.check(); err != nil {
			return nil, err
		}
		more, err := o.checkServed(dir, made.Reduction, m.Counters)
		if err != nil {
			return nil, err
		}
		if in.columns.Keep, err = storedKeep(dir, m.Kept, c.Keep); err != nil {
			return nil, err
		}
		if made.Against != nil && len(m.Kept) > 0 && !slices.ContainsFunc(in.columns.Keep, func(name string) bool { return strings.EqualFold(name, m.Kept[0]) }) {
			in.columns.Keep = slices.Concat(m.Kept[:1], in.columns.Keep) // the reason why a row is missing
		}
		anyMissing = anyMissing || m.Status[schemas.StatusMissing] > 0
		more = append(more, made.notes(dir, made.Normalize, made.IgnoreCase)...)
		all.files, all.columns, notes = append(all.files, in.files...), in.columns, append(notes, more...)
	}
	all.columns.Reading.Encoding = c.Reading.Encoding // for the note that it does not apply
	if anyMissing {
		all.columns.Values = append(all.columns.Values, "status")
	}
	return run(ctx, &c, job{
		name: "score", settings: o, inputs: []input{all}, schema: o.scoring().Schema(), notes: notes,
		build: func(s beam.Scope, in ...beam.PCollection) beam.PCollection {
			return transforms.SolveStored(s, o.scoring(), in[0])
		},
	})
}

// adopt takes over the settings that kernels were made with. The options may repeat
// one of them; if they are fixed by another folder, they must all be the same.
func (o *ScoreOptions) adopt(dir string, made transforms.Reduction, fixed bool) error {
	choice := func(name, value, otherwise string) string {
		return cause.Setting(name) + " " + cmp.Or(value, otherwise)
	}
	toggle := func(name string, on bool) string {
		if on {
			return cause.Setting(name)
		}
		return "no " + cause.Setting(name)
	}
	describe := func(r transforms.Reduction) []string {
		return []string{
			choice("as", r.Documents.As, "text"), toggle("as-column", r.Documents.AsColumn != ""),
			toggle("keep-order", r.Documents.KeepOrder), toggle("keep-whitespace", r.Documents.KeepWhitespace),
			toggle(strings.TrimSpace("ignore-path "+strings.Join(slices.Sorted(strings.SplitSeq(r.Documents.IgnorePaths, "\n")), " and ")), r.Documents.IgnorePaths != ""),
			choice("unit", string(r.Unit), string(text.CodePoint)), toggle("ignore-case", r.IgnoreCase),
			toggle("normalize"+strings.TrimRight(" "+string(r.Normalize), " "), r.Normalize != ""),
		}
	}
	have, defaults := describe(made), describe(transforms.Reduction{})
	for i, asked := range describe(transforms.Reduction{Documents: o.Documents, Unit: o.Text.Unit, Normalize: o.Text.Normalize, IgnoreCase: o.Text.IgnoreCase}) {
		given := asked != defaults[i] || i == 0 && o.Documents.As != "" || strings.HasPrefix(asked, cause.Setting("unit")) && o.Text.Unit != ""
		if asked != have[i] && (given || fixed) {
			return usage.Errorf("the kernels in %s were made with %s; run kernelize with %s", dir, have[i], asked)
		}
	}
	if (o.Text.Clean != nil || fixed) && !reflect.DeepEqual(o.Text.Clean, made.Clean) {
		return usage.Errorf("the kernels in %s were made with other cleaning", dir)
	}
	o.Text.Clean = made.Clean
	o.Documents, o.Text.Unit, o.Text.Normalize, o.Text.IgnoreCase = made.Documents, made.Unit, made.Normalize, made.IgnoreCase
	return nil
}

// checkServed refuses costs or a bound that some of the kernels do not serve,
// and else returns the notes on them.
func (o *ScoreOptions) checkServed(dir string, made transforms.Reduction, counters map[string]int64) (notes []string, err error) {
	scorers, err := o.scorers(counters[schemas.CounterTexts] > 0, counters[schemas.CounterTrees] > 0)
	if err != nil {
		return nil, err
	}
	for _, s := range scorers {
		notes = append(notes, s.Notes()...)
		if s.Serves(made.MaxEdits, made.MaxRatio) {
			continue
		}
		edits, ratio, err := s.Needs()
		if err != nil && o.Text.MaxDistance == nil && !o.TopDown && !o.Keyed {
			return nil, usage.Errorf("the kernels in %s serve distances of up to %d times the cheapest edit, so they need a bound", dir, made.MaxEdits)
		} else if err != nil {
			return nil, usage.Errorf("%w; score the pairs themselves", err)
		}
		have, want := fmt.Sprint(cause.Setting("max-edits"), " ", made.MaxEdits), fmt.Sprint(cause.Setting("max-edits"), " ", max(edits, made.MaxEdits))
		if made.MaxRatio > 0 {
			have += fmt.Sprintf(" %s %v", cause.Setting("max-ratio"), made.MaxRatio)
			if ratio > 0 {
				want += fmt.Sprintf(" %s %v", cause.Setting("max-ratio"), max(ratio, made.MaxRatio))
			} else {
				want += " and no " + cause.Setting("max-ratio")
			}
		}
		return nil, usage.Errorf("the kernels in %s were made with %s, too little for these costs and a distance of %v; they need %s",
			dir, have, *o.Text.MaxDistance, want)
	}
	return notes, nil
}

// storedKeep returns the columns to keep: those asked for, or else all that the kernels kept.
func storedKeep(dir string, kept, asked []string) ([]string, error) {
	for _, name := range asked {
		if !slices.ContainsFunc(kept, func(k string) bool { return strings.EqualFold(k, name) }) {
			return nil, usage.Errorf("the kernels in %s have no column %q; they must be made to keep %s", dir, name, strings.Join(asked, ","))
		}
	}
	if len(asked) > 0 {
		return asked, nil
	}
	return kept, nil
}

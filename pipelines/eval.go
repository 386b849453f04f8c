package pipelines

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/editbeam/editbeam/internal/cause"
	"github.com/editbeam/editbeam/internal/jobsteps"
	"github.com/editbeam/editbeam/internal/tempdir"
	"github.com/editbeam/editbeam/internal/usage"
	"github.com/editbeam/editbeam/io/commit"
	"github.com/editbeam/editbeam/kernels/text"
	"github.com/editbeam/editbeam/pipelines/internal/report"
	"github.com/editbeam/editbeam/schemas"
	"github.com/editbeam/editbeam/transforms"
)

// EvalOptions are the settings of [Eval].
type EvalOptions struct {
	// Reference is files, folders or globs, whose rows are paired by id with those of
	// each of the Systems. TextColumn, by default "text", holds the texts of all,
	// unless HypothesisColumn names that of the systems.
	Reference                    []string `json:",omitempty"`
	Systems                      []System `json:",omitempty"`
	TextColumn, HypothesisColumn string   `json:",omitempty"`

	// Without a Reference, the job's inputs are pairs, whose left side is the
	// reference. Their columns default to "left" and "right".
	LeftColumn, RightColumn string `json:",omitempty"`

	// Metric is "wer", which is the default, "cer", "teds", "teds-structure" or "nted".
	Metric string

	// GroupBy is a column of the reference to break the figures down by.
	GroupBy string `json:",omitempty"`

	// Text has the costs, the cleaning and the unit of wer and cer. With Edits set,
	// the stored rows have their texts and edits, which a report needs.
	Text text.Options

	// Repair mends the brackets of a hypothesis of nted that is not JSON. Grammar
	// mends those, and whatever else keeps it from parsing.
	Repair, Grammar bool `json:",omitempty"`

	// FailAbove and FailBelow, if set, make it an error for a system's value over
	// the whole to be past them, or null. The results are kept all the same.
	FailAbove, FailBelow *float64 `json:"-"`
}

// ErrThreshold is wrapped by the error for [EvalOptions.FailAbove] and FailBelow.
var ErrThreshold = errors.New("a threshold is not met")

// System is the hypotheses of one system.
type System struct {
	Name  string // the paths, if empty
	Paths []string
}

// evalSettings is what the manifest of an eval holds.
type evalSettings struct {
	Version int
	EvalOptions
}

// Eval scores the hypotheses of some systems against references, and prints a
// figure with its interval for each system and group. An output folder gets the
// row of each pair, and that summary in [schemas.SummaryFolder].
func Eval(ctx context.Context, c Config, o EvalOptions) (*Summary, error) {
	o.Metric, o.Systems = cmp.Or(o.Metric, "wer"), slices.Clone(o.Systems)
	for i, s := range o.Systems {
		o.Systems[i].Name = cmp.Or(s.Name, strings.Join(s.Paths, ","))
	}
	if err := cmp.Or(o.check(&c), c.check()); err != nil {
		return nil, err
	}
	j, err := o.job(ctx, c)
	if err != nil {
		return nil, err
	}
	output := c.Output
	if output == "" {
		if c.Output, err = tempdir.Make(); err != nil {
			return nil, err
		}
		defer tempdir.Remove(c.Output)
	}
	summary, err := run(ctx, &c, j)
	if err != nil {
		return summary, err
	}
	if summary.Output = output; output == "" { // no rows were asked for, so none are lacking
		for _, n := range summary.Status {
			summary.Rows += n
		}
	}
	if c.Display.Writer != nil {
		err = Show(ctx, c.Output, ShowOptions{Display: c.Display, Summary: true})
	}
	if err == nil && (o.FailAbove != nil || o.FailBelow != nil) {
		err = o.checkThresholds(ctx, c.Output)
	}
	return summary, err
}

func (o *EvalOptions) check(c *Config) error {
	paired := len(o.Reference)+len(o.Systems) > 0
	switch t := o.Text; {
	case paired == (len(c.Inputs) > 0) || paired && (len(o.Reference) == 0 || len(o.Systems) == 0):
		return usage.Errorf("an eval takes either a reference and hypotheses, or an input of pairs")
	case paired && o.LeftColumn+o.RightColumn != "":
		return usage.Errorf("the left and right columns are for an input of pairs")
	case !paired && o.TextColumn+o.HypothesisColumn != "":
		return usage.Errorf("the text columns are for a reference and hypotheses")
	case len(c.Keep) > 0 && c.Output == "":
		return usage.Errorf("columns are kept in the row of each pair, which needs an output folder")
	case t.MaxDistance != nil || t.MinSimilarity != nil || t.CIGAR || t.Align != "":
		return usage.Errorf("an eval takes no bound, CIGAR or part to align")
	case (o.Repair || o.Grammar) && o.Metric != "nted":
		return usage.Errorf("only the JSON of nted can be repaired, and the metric is %s", o.Metric)
	case o.Metric == "wer" && cmp.Or(t.Unit, text.Word) != text.Word:
		return usage.Errorf("wer counts words; cer takes the unit %s", t.Unit)
	}
	for i, s := range o.Systems {
		if slices.ContainsFunc(o.Systems[:i], func(other System) bool { return other.Name == s.Name }) {
			return usage.Errorf("two systems are called %q", s.Name)
		}
	}
	if err := usage.OneOf(cause.Text("the metric"), o.Metric, "wer", "cer", "teds", "teds-structure", "nted"); err != nil {
		return err
	}
	if name := textOption(o.Text); name != "" && !(jobsteps.Evaluation{Metric: o.Metric}).IsRate() {
		return usage.Errorf("%s has fixed costs and compares documents as they are, so it takes no option %s", o.Metric, name)
	}
	return nil
}

// textOption names an option that is set, and that only texts can honour.
func textOption(t text.Options) string {
	switch {
	case t.Costs != nil:
		return "costs"
	case t.Unit != "":
		return "unit"
	case t.Normalize != "":
		return "normalize"
	case t.IgnoreCase:
		return "ignore-case"
	case t.Clean != nil && len(t.Clean.Replace) > 0:
		return "replace"
	case t.Clean != nil:
		return "clean"
	}
	return ""
}

func (o *EvalOptions) job(ctx context.Context, c Config) (job, error) {
	if o.Metric == "wer" {
		o.Text.Unit = text.Word
	}
	scorer, err := text.NewScorer(o.Text)
	if err != nil {
		return job{}, usage.Errorf("%w", err)
	}
	e := jobsteps.Evaluation{
		Metric: o.Metric, Text: o.Text, Repair: o.Repair, Grammar: o.Grammar, Paired: len(o.Systems) > 0, Grouped: o.GroupBy != "",
		Rows: c.Output != "", Texts: c.Output != "" && o.Text.Edits,
	}
	e.Text.Edits = false
	if e.Grouped {
		c.Keep = append([]string{"group=" + o.GroupBy}, c.Keep...)
	}
	var d transforms.Documents
	if o.Metric == "nted" {
		d.As = "json"
	}
	j := job{name: "eval", settings: evalSettings{schemas.EvalVersion, *o}, schema: e.Schema(), notes: scorer.Notes()}
	if e.Paired {
		textColumn := cmp.Or(o.TextColumn, "text")
		e.RightColumn = cmp.Or(o.HypothesisColumn, textColumn)
		var others []otherCorpus
		for _, s := range o.Systems {
			e.Systems, others = append(e.Systems, s.Name), append(others, otherCorpus{paths: s.Paths, textColumn: e.RightColumn})
		}
		c.Inputs, j.pairing = o.Reference, &jobsteps.Pairing{Names: e.Systems}
		j.inputs, err = c.corpora(ctx, d, textColumn, others...)
	} else {
		e.Systems, e.RightColumn, j.inputs = []string{strings.Join(c.Inputs, ",")}, cmp.Or(o.RightColumn, "right"), make([]input, 1)
		j.inputs[0], err = c.pairs(ctx, o.LeftColumn, o.RightColumn, d)
	}
	j.complete = func(p *planned) error { return planEval(p, e, o.GroupBy) }
	return j, err
}

// planEval makes a job one that shuffles, as its summary depends on every row.
func planEval(p *planned, e jobsteps.Evaluation, groupBy string) error {
	e.Kept, e.Splits = p.schema[len(e.Schema()):], p.shards
	if kept := p.plans[0].Kept; e.Grouped && (len(kept[0].Fields) > 0 || kept[0].Repetition == schemas.Repeated) {
		return usage.Errorf("column %q cannot make groups: it must hold single values", groupBy)
	}
	p.second, p.isSummary = commit.Table{Schema: jobsteps.SummarySchema(e), Shards: 1}, true
	p.shuffle = &shuffle{shards: p.shards, second: p.second, build: func(s beam.Scope, in shuffleInput) []beam.PCollection {
		pairs := in.batches[0]
		if e.Paired {
			pairs = p.paired.Pairs(s, in.scratch, in.batches...)
		}
		results, summary := jobsteps.Evaluate(s, e, pairs)
		return []beam.PCollection{results, summary}
	}}
	return nil
}

// checkThresholds compares the summary in a folder with FailAbove and FailBelow.
func (o *EvalOptions) checkThresholds(ctx context.Context, dir string) error {
	m, err := commit.ReadManifest(ctx, dir)
	if err != nil {
		return err
	}
	figures, err := readFigures(ctx, dir, m)
	var failures []string
	for _, f := range figures {
		switch {
		case !f.Whole:
		case f.Value == nil:
			failures = append(failures, fmt.Sprintf("%s has no %s, as there is nothing to divide by", f.System, o.Metric))
		case o.FailAbove != nil && *f.Value > *o.FailAbove:
			failures = append(failures, fmt.Sprintf("the %s of %s is %v, which is above %v", o.Metric, f.System, *f.Value, *o.FailAbove))
		case o.FailBelow != nil && *f.Value < *o.FailBelow:
			failures = append(failures, fmt.Sprintf("the %s of %s is %v, which is below %v", o.Metric, f.System, *f.Value, *o.FailBelow))
		}
	}
	if len(failures) > 0 {
		return fmt.Errorf("%w: %s", ErrThreshold, strings.Join(failures, "; "))
	}
	return err
}

func readFigures(ctx context.Context, dir string, m *schemas.Manifest) (figures []report.Figure, err error) {
	err = commit.Scan(ctx, dir, m.SummaryFiles, func(schema []schemas.Field, columns []schemas.Column, rows int) error {
		figures = report.AppendFigures(figures, schema, columns, rows)
		return nil
	})
	return figures, err
}

// newEvalReport starts the report of an eval folder.
func newEvalReport(ctx context.Context, dir string, m *schemas.Manifest) (*report.Eval, error) {
	var s evalSettings
	if err := json.Unmarshal(m.Settings, &s); err != nil {
		return nil, fmt.Errorf("%s: the settings in %s are corrupt: %w", dir, schemas.ManifestName, err)
	}
	if s.Version != schemas.EvalVersion {
		return nil, usage.Errorf("%s is an eval of format version %d, and this editbeam reads version %d", dir, s.Version, schemas.EvalVersion)
	}
	figures, err := readFigures(ctx, dir, m)
	if err != nil {
		return nil, err
	}
	return report.NewEval(dir, m, report.EvalSettings{Metric: s.Metric, GroupBy: s.GroupBy, Text: s.Text}, figures)
}

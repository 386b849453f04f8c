package report

import (
	"cmp"
	"slices"

	"github.com/editbeam/editbeam/kernels"
	scoring "github.com/editbeam/editbeam/kernels/text"
	"github.com/editbeam/editbeam/schemas"
)

// Figure is one row of an eval's summary.
type Figure struct {
	System, Group string
	Whole         bool

	Value, Low, High, PValue *float64

	Rows, Missing, Errors, Extra, Unparsed, Repaired, NoTable int64
	ReferenceSize, Substitutions, Deletions, Insertions       int64
}

// AppendFigures appends a run of rows of a summary.
func AppendFigures(figures []Figure, schema []schemas.Field, columns []schemas.Column, rows int) []Figure {
	w := walkers(schema, columns)
	number := func(name string) *float64 {
		if x, ok := w[name].number(0); ok {
			return &x
		}
		return nil
	}
	count := func(name string) int64 { return w[name].whole(0) }
	for range rows {
		for _, column := range w {
			column.nextRow()
		}
		figures = append(figures, Figure{
			System: string(w["system"].item(0)), Group: string(w["group"].item(0)), Whole: w["group"].item(0) == nil,
			Value: number("value"), Low: number("low"), High: number("high"), PValue: number("p_value"),
			Rows: count("rows"), Missing: count("missing"), Errors: count("errors"), Extra: count("extra"),
			Unparsed: count("unparsed"), Repaired: count("repaired"), NoTable: count("no_table"), ReferenceSize: count("reference_size"),
			Substitutions: count("substitutions"), Deletions: count("deletions"), Insertions: count("insertions"),
		})
	}
	return figures
}

// EvalSettings is what a report needs of the settings of an eval.
type EvalSettings struct {
	Metric, GroupBy string
	Text            scoring.Options
}

func (s *EvalSettings) isRate() bool { return s.Metric == "wer" || s.Metric == "cer" }

// Eval gathers what the page of an eval folder shows.
type Eval struct {
	name     string
	manifest *schemas.Manifest
	settings EvalSettings
	figures  []Figure
	splitter *scoring.Scorer // finds the symbols of texts that are clean already

	systems []*system
	causes  tally[string]
	key     []byte
}

// system is what the rows of one system have shown so far.
type system struct {
	Figure
	confusions, deletions, insertions tally[edit]
	worst                             []*badRow // the worst first
}

// badRow is one of the worst rows of a system.
type badRow struct {
	ID, Remark      string
	Value           *float64
	Distance        float64
	ReferenceSize   int64
	Excerpt         excerpt
	badness         float64
	truth, proposal string // of a table or JSON, which are aligned only if they stay among the worst
}

// NewEval starts the report of the eval folder that has this name, manifest and summary.
func NewEval(name string, manifest *schemas.Manifest, settings EvalSettings, figures []Figure) (*Eval, error) {
	splitter, err := scoring.NewScorer(scoring.Options{Unit: settings.Text.Unit})
	r := &Eval{name: name, manifest: manifest, settings: settings, figures: figures, splitter: splitter}
	for _, f := range figures {
		if f.Whole {
			r.systems = append(r.systems, &system{Figure: f})
		}
	}
	return r, err
}

// evalColumns walks the rows of an eval.
type evalColumns struct {
	id, system, status, distance, value, size, remark, cause, reference, hypothesis *walker
	op, leftPos, from, to                                                           *walker
}

// Add takes a run of results, or of the rows in _errors.
func (r *Eval) Add(schema []schemas.Field, columns []schemas.Column, rows int) {
	w := walkers(schema, columns)
	if !r.settings.Text.Edits { // so columns of these names were kept from the input
		w["reference"], w["hypothesis"] = nil, nil
	}
	var used []*walker
	use := func(name string) *walker {
		if w[name] != nil {
			used = append(used, w[name])
		}
		return w[name]
	}
	c := evalColumns{
		id: use("id"), system: use("system"), status: use("status"), distance: use("distance"), value: use("value"), size: use("left_size"),
		remark: use("remark"), cause: use("error"), reference: use("reference"), hypothesis: use("hypothesis"),
		op: use("edits.op"), leftPos: use("edits.left_pos"), from: use("edits.from"), to: use("edits.to"),
	}
	for range rows {
		for _, column := range used {
			column.nextRow()
		}
		i := slices.IndexFunc(r.systems, func(s *system) bool { return s.System == string(c.system.item(0)) })
		if message := c.cause.item(0); message != nil {
			addCause(&r.causes, message)
		} else if i >= 0 && string(c.status.item(0)) == schemas.StatusWithin { // a missing row has nothing to teach
			r.countEdits(r.systems[i], &c)
			r.rank(r.systems[i], &c)
		}
	}
}

func (r *Eval) countEdits(s *system, c *evalColumns) {
	for i := 0; c.op.item(i) != nil; i++ {
		from, to, kind := c.from.item(i), c.to.item(i), &s.confusions
		switch kernels.Op(c.op.item(i)) {
		case kernels.Delete:
			kind = &s.deletions
		case kernels.Insert:
			kind = &s.insertions
		default:
		}
		r.key = append(append(append(r.key[:0], from[:min(len(from), shownBytes)]...), 0xFF), to[:min(len(to), shownBytes)]...)
		kind.add(r.key, func() edit { return edit{Op: string(c.op.item(i)), From: text(from), To: text(to)} })
	}
}

// rank keeps the row at hand if it is among the worst: by its value, and then by its distance.
func (r *Eval) rank(s *system, c *evalColumns) {
	value, hasValue := c.value.number(0)
	distance, _ := c.distance.number(0)
	badness := value
	if !r.settings.isRate() {
		badness = 1 - value
	} else if !hasValue { // the reference is empty
		badness = distance
	}
	place := slices.IndexFunc(s.worst, func(other *badRow) bool {
		return cmp.Or(cmp.Compare(badness, other.badness), cmp.Compare(distance, other.Distance)) > 0
	})
	if place < 0 {
		place = len(s.worst)
	}
	if badness == 0 || place == shownRows {
		return
	}
	row := &badRow{ID: text(c.id.item(0)), Remark: text(c.remark.item(0)), Distance: distance, ReferenceSize: c.size.whole(0), badness: badness}
	if hasValue {
		row.Value = &value
	}
	switch reference, hypothesis := c.reference.item(0), c.hypothesis.item(0); {
	case !r.settings.isRate():
		row.truth, row.proposal = source(reference, r.settings.Metric), source(hypothesis, r.settings.Metric)
	case reference != nil:
		row.Excerpt = r.alignText(string(reference), c)
	}
	s.worst = slices.Insert(s.worst, place, row)
	s.worst = s.worst[:min(len(s.worst), shownRows)]
}

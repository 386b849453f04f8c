package tally

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"

	"github.com/editbeam/editbeam/internal/cause"
	"github.com/editbeam/editbeam/schemas"
	"github.com/editbeam/editbeam/transforms/internal/bootstrap"
	"github.com/editbeam/editbeam/transforms/internal/stage"
)

func init() {
	beam.RegisterType(reflect.TypeFor[figureFn]())
	beam.RegisterType(reflect.TypeFor[summaryFn]())
	register.Iter1[[]byte]()
}

// countColumn is a column of the summary that holds one of the [Counts].
type countColumn struct {
	name  string
	count int
}

// countColumns follow the figures. Those from ReferenceSize on are null for a score.
func (s Settings) countColumns() []countColumn {
	columns := []countColumn{
		{"rows", Rows}, {"missing", Missing}, {"errors", Errors}, {"reference_size", ReferenceSize},
		{"substitutions", Substitutions}, {"deletions", Deletions}, {"insertions", Insertions}, {"extra", Extra},
	}
	switch {
	case s.Rate:
		return columns
	case s.Metric == "nted":
		return append(columns, countColumn{"unparsed", Unparsed}, countColumn{"repaired", Repaired})
	}
	return append(columns, countColumn{"unparsed", Unparsed}, countColumn{"no_table", NoTable})
}

// Schema returns the columns of the summary.
func (s Settings) Schema() []schemas.Field {
	schema := []schemas.Field{
		schemas.TextField("system", schemas.Required), schemas.TextField("group", schemas.Optional), schemas.TextField("metric", schemas.Required),
	}
	for _, name := range []string{"value", "low", "high", "p_value"} {
		schema = append(schema, schemas.Field{Name: name, Repetition: schemas.Optional, Type: schemas.Double})
	}
	for _, c := range s.countColumns() {
		schema = append(schema, schemas.Field{Name: c.name, Repetition: schemas.Optional, Type: schemas.Int64})
	}
	return schema
}

// groupFigures is the finished [tally] of a group, or of the whole.
type groupFigures struct {
	Key     string
	Systems []figure
	Notes   []string `json:",omitempty"`
}

type figure struct {
	Value, Low, High, PValue *float64 `json:",omitempty"`
	Counts                   Counts
}

// figureFn turns a tally into [groupFigures], as JSON under one key.
type figureFn struct{ Settings Settings }

func (fn *figureFn) ProcessElement(key string, t *tally) (int, []byte, error) {
	g := groupFigures{Key: key}
	if key == wholeKey {
		var err error
		if g.Notes, err = fn.Settings.check(t); err != nil {
			return 0, nil, stage.Fail(err)
		}
	}
	var first *bootstrap.Estimate
	for system := range fn.Settings.Systems {
		f, estimate := fn.Settings.figure(t.cell(system))
		if system == 0 {
			first = estimate
		} else if first != nil && estimate != nil {
			f.PValue = new(rounded(bootstrap.PValue(first, estimate)))
		}
		g.Systems = append(g.Systems, f)
	}
	data, err := json.Marshal(g)
	return 0, data, err
}

// figure returns no estimate if there is nothing to divide by.
func (s Settings) figure(c *cell) (figure, *bootstrap.Estimate) {
	f, n := figure{Counts: c.Counts}, &c.Counts
	if n[denominator] == 0 {
		return f, nil
	}
	above := float64(n[numerator])
	if !s.Rate {
		above += float64(n[remainder]) / billion
	}
	value := above / float64(n[denominator])
	estimate := c.Resamples.Estimate(value, n[Rows]-n[Errors])
	low, high := estimate.Interval()
	if !s.Rate {
		high = min(high, 1)
	}
	if value >= 0 { // only TEDS can be negative
		low = max(low, 0)
	}
	f.Value, f.Low, f.High = &value, new(min(value, rounded(low))), new(max(value, rounded(high)))
	return f, estimate
}

// rounded keeps more places than resampling gets right.
func rounded(x float64) float64 { return math.Round(x*million) / million }

// check refuses a whole whose figures would be wrong or mean nothing, and returns
// what else the user should know of it.
func (s Settings) check(whole *tally) (notes []string, err error) {
	if whole.Splits != s.Splits {
		return nil, fmt.Errorf("%d splits were summed up, and %d were planned, so the summary would be wrong; none of it is written", whole.Splits, s.Splits)
	}
	for system, name := range s.Systems {
		c := whole.cell(system)
		n := &c.Counts
		if max(n[numerator], n[denominator]) >= bootstrap.MaxSum {
			return nil, errors.New("the costs add up to more than 10^12, the most that is summed exactly; scale them down")
		}
		if n[Extra] > 0 && n[Missing] > 0 && n[Missing] == n[Rows]-n[Errors] {
			return nil, cause.Errorf("no ids match: the reference has ids such as %s, and %s has %s", quoted(c.MissingIDs), name, quoted(c.ExtraIDs))
		}
		if n[Missing] > 0 {
			notes = append(notes, fmt.Sprintf("%s: references without a hypothesis are scored against an empty one: %d, such as %s", name, n[Missing], quoted(c.MissingIDs)))
		}
		if n[Extra] > 0 {
			notes = append(notes, fmt.Sprintf("%s: hypotheses without a reference are left out: %d, such as %s", name, n[Extra], quoted(c.ExtraIDs)))
		}
	}
	return notes, nil
}

func quoted(ids []string) string {
	var all []string
	for _, id := range ids {
		all = append(all, strconv.Quote(id))
	}
	return strings.Join(all, ", ")
}

// summaryFn puts the figures in order, in the one batch of the summary.
type summaryFn struct{ Settings Settings }

func (fn *summaryFn) ProcessElement(_ int, next func(*[]byte) bool) (*schemas.Batch, error) {
	s := fn.Settings
	var groups []groupFigures
	for data := []byte(nil); next(&data); {
		var g groupFigures
		if err := json.Unmarshal(data, &g); err != nil {
			return nil, err
		}
		if groups = append(groups, g); (len(groups)-1)*len(s.Systems) > maxFigures {
			return nil, stage.Fail(tooManyGroups(len(groups) - 1))
		}
	}
	slices.SortFunc(groups, func(a, b groupFigures) int {
		return cmp.Or(cmp.Compare(numberOf(a.Key), numberOf(b.Key)), cmp.Compare(a.Key, b.Key))
	})
	b := &schemas.Batch{Origin: schemas.Origin{File: "the summary", Split: s.Splits, Last: true}, Columns: make([]schemas.Column, len(s.Schema()))}
	for system := range s.Systems {
		for i := range groups {
			s.addRow(b, system, &groups[i])
		}
	}
	b.Counts.AddNotes(groups[len(groups)-1].Notes...)
	return b, nil
}

// numberOf sorts groups that are numbers by their value, and ahead of the others.
// As text, the whole comes after them all.
func numberOf(key string) float64 {
	if n, err := strconv.ParseFloat(strings.TrimPrefix(key, groupPrefix), 64); err == nil {
		return n
	}
	return math.Inf(1)
}

func (s Settings) addRow(b *schemas.Batch, system int, g *groupFigures) {
	b.Rows++
	c, f := b.Columns, &g.Systems[system]
	c[0].AppendText(s.Systems[system])
	if name, ok := strings.CutPrefix(g.Key, groupPrefix); ok {
		c[1].Put().AppendText(name)
	} else {
		c[1].PutNull()
	}
	c[2].AppendString(s.Metric)
	for i, number := range []*float64{f.Value, f.Low, f.High, f.PValue} {
		if number == nil {
			c[3+i].PutNull()
		} else {
			c[3+i].Put().AppendDouble(*number)
		}
	}
	for i, column := range s.countColumns() {
		if column.count >= ReferenceSize && !s.Rate {
			c[7+i].PutNull()
		} else {
			c[7+i].Put().AppendInt64(f.Counts[column.count])
		}
	}
}

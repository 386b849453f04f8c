package joinsteps

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/editbeam/editbeam/internal/near"
	"github.com/editbeam/editbeam/internal/render"
	"github.com/editbeam/editbeam/internal/usage"
	"github.com/editbeam/editbeam/io/tables"
	"github.com/editbeam/editbeam/kernels/join"
	"github.com/editbeam/editbeam/schemas"
)

// NewPlan plans a join, as described at transforms.PlanJoin.
func NewPlan(ctx context.Context, j Settings, inputs ...*tables.Plan) (*Plan, error) {
	if len(inputs) != 1 && (len(inputs) != 2 || j.needsLinks()) {
		return nil, errors.New("a join takes one input, or two if it finds no clusters")
	}
	p := &Plan{setup: setup{Settings: j, Against: len(inputs) == 2, RightSplit: len(inputs[0].Splits)}}
	if err := p.setSchema(inputs[0].Kept, inputs[len(inputs)-1].Kept); err != nil {
		return nil, err
	}
	for _, plan := range inputs {
		for _, split := range plan.Splits {
			p.files = append(p.files, split.File.Path)
		}
	}
	s, err := takeSurvey(ctx, j, inputs)
	if err != nil {
		return nil, err
	}
	var all forecast
	for kind := range join.Tree + 1 {
		if d := j.Scoring.Value; kind == join.Tree && d.MayBeTrees() || kind != join.Tree && d.MayBeTexts() {
			if err := p.planKind(ctx, kind, s, &all); err != nil {
				return nil, err
			}
		}
	}
	p.setBuckets(s, &all)
	p.setWarning(s, &all)
	if j.Deduplicate {
		p.Shards = 1
	}
	return p, nil
}

func (p *Plan) setSchema(leftKept, rightKept []schemas.Field) error {
	if p.setup.Deduplicate {
		p.Schema = append(schemas.Clusters()[:1:1], leftKept...)
		for _, f := range leftKept {
			if strings.EqualFold(f.Name, p.Schema[0].Name) {
				return usage.Errorf("column %q cannot be kept: the result has a column of that name already", f.Name)
			}
		}
		p.setup.Leaves = len(schemas.Leaves(p.Schema))
		return nil
	}
	p.Schema = schemas.Pairs()
	for _, f := range p.setup.Scoring.Value.Results() {
		if f.Name == "edits" {
			p.Schema = append(p.Schema, f)
		}
	}
	for side, kept := range [2][]schemas.Field{leftKept, rightKept} {
		for _, f := range kept {
			name := f.Name
			f.Name = [2]string{"left_", "right_"}[side] + name
			if slices.ContainsFunc(p.Schema, func(g schemas.Field) bool { return strings.EqualFold(f.Name, g.Name) }) {
				return usage.Errorf("column %q cannot be kept: the result has %s already", name, f.Name)
			}
			p.Schema = append(p.Schema, f)
		}
	}
	p.setup.Leaves = len(schemas.Leaves(p.Schema))
	return nil
}

// forecast is what the sample says of the work to come.
type forecast struct {
	shuffled       float64 // bytes
	passing, pairs int     // of some pairs of the sample
	bounded        bool    // whether the bound says anything about any value
	timePerPair    float64 // nanoseconds that are spent on every pair of rows
	kinds          []string
}

func (p *Plan) planKind(ctx context.Context, kind join.Kind, s *survey, all *forecast) error {
	filters, err := join.Filters(kind, p.setup.Scoring.Value.Options())
	if err != nil && !p.setup.Scoring.Value.MayBeTexts() {
		return usage.Errorf("%w", err)
	}
	if err != nil {
		return nil //nolint:nilerr // each row of this kind will be bad, for this reason
	}
	reader := valueReader{scoring: p.setup.Scoring.Value}
	var rows []sampled
	var values []join.Value
	for _, row := range s.sample {
		if p.setup.SkipEmpty && isBlank(row.value) {
			continue
		}
		if v := new(join.Value); row.form.kind() == kind && reader.read(v, row.form, row.value) == nil {
			rows, values = append(rows, row), append(values, *v)
		}
	}
	plan := &kindPlan{Filter: join.Sharpest(filters, values[:min(len(values), max(64, len(values)/8))])}
	filter, images := filters[plan.Filter], make([][]uint32, len(values))
	for i, v := range values {
		images[i], _ = filter.Image(nil, v) // a bad value counts as empty
	}
	weight := (s.rows[0] + s.rows[1]) / float64(max(1, len(s.sample)))
	plan.Routes = near.NewPlan(filter, p.setup.Against, near.Sample{Strings: images, Weight: weight})
	p.setup.Kinds[kind] = plan
	if len(rows) > 0 {
		all.kinds = append(all.kinds, [...]string{join.Text: "texts", join.Tokens: "lists", join.Tree: "trees"}[kind])
	}

	joiner := near.NewJoiner(plan.Routes, filter)
	var texts []string
	if kind == join.Text {
		joiner.Brute = p.setup.newBrute(filter)
		for _, v := range values {
			texts = append(texts, v.Text)
		}
	}
	share := float64(len(values)) / float64(max(1, len(s.sample)))
	all.timePerPair += share * share * joiner.TimePerPair(images, texts)

	// The filter is tried on all pairs of a few rows, to warn if it lets most through.
	const trialRows, trialSymbols = 128, 1 << 19 // of each side
	router, trial, symbols := near.NewRouter(plan.Routes, filter), [2][][]uint32{{}, {}}, [2]int{}
	for i, image := range images {
		side := p.setup.side(rows[i].position)
		row := near.Row{Length: len(image), String: image, Grams: router.Grams(nil, image), Side: side, Order: rows[i].position}
		others := len(router.Keys(nil, &row)) - len(row.Grams)
		// A gram's record is about 64 bytes. The record of any other key, and the two
		// that signStage sends, are about 32 beside the value and the other columns.
		all.shuffled += weight * float64(64*len(row.Grams)+(others+2)*(32+min(rows[i].other, heldBytes)+min(len(rows[i].value), heldBytes)))
		all.bounded = all.bounded || filter.Edits(len(image)) < len(image)
		known := func(other []uint32) bool { return all.bounded && slices.Equal(image, other) }
		if len(trial[side]) < trialRows && symbols[side] < trialSymbols && !slices.ContainsFunc(trial[side], known) {
			trial[side], symbols[side] = append(trial[side], image), symbols[side]+len(image)
		}
	}
	if !p.setup.Against {
		trial[1] = nil
	}
	passing, pairs, err := near.Passing(ctx, filter, trial[0], trial[1])
	all.passing, all.pairs = all.passing+passing, all.pairs+pairs
	return err
}

// setBuckets aims at buckets of 8 MiB, which fit in a processor's cache. With more
// than 512 of them the parcels would be tiny, so from there the buckets grow, to
// 256 MiB. Any input but a tiny one gets 16, to keep the cores busy.
func (p *Plan) setBuckets(s *survey, all *forecast) {
	const tiny, small, large = 256 << 10, 8 << 20, 256 << 20
	rows := s.rows[0] + s.rows[1]
	if p.Shards = 1; all.shuffled > tiny || rows > 256 || s.bytes > tiny {
		p.Shards = int(min(max(all.shuffled/small, 16), max(all.shuffled/large, 512)))
	}
	p.setup.Buckets = p.Shards
	var positions []uint64
	for _, row := range s.sample {
		if p.setup.InOrder && p.setup.side(row.position) == 0 {
			positions = append(positions, row.position)
		}
	}
	slices.Sort(positions)
	for bucket := 1; bucket < p.Shards && len(positions) > 0; bucket++ {
		p.setup.Cuts = append(p.setup.Cuts, positions[bucket*len(positions)/p.Shards])
	}
}

func (p *Plan) setWarning(s *survey, all *forecast) {
	pairs := s.pairs(p.setup.Against)
	count := func(n float64, exact bool) string {
		if exact {
			return render.Thousands(int64(n))
		}
		unit := 1.0
		for n > 100*unit {
			unit *= 10
		}
		return "about " + render.Thousands(int64(min(n/unit+0.5, 9e18/unit))*int64(min(unit, 1e16)))
	}
	var warnings []string
	// Among a few rows, most pairs may be near for good reason.
	switch share := float64(all.passing) / float64(max(1, all.pairs)); {
	case pairs == 0 || share < 0.25 || pairs < 100 && all.bounded || p.setup.Unbounded:
	case share == 1:
		warnings = append(warnings, fmt.Sprintf("the bound is so loose that no filter helps: comparing all pairs takes %s comparisons", count(pairs, !s.partial)))
	default:
		warnings = append(warnings, fmt.Sprintf("the bound is so loose that no filter helps much: expect %s comparisons, of %s pairs",
			count(share*pairs, false), count(pairs, !s.partial)))
	}
	// A shorter wait is not worth a note.
	const longWait = 5 * time.Second
	if seconds := pairs * all.timePerPair / 1e9; seconds >= longWait.Seconds() {
		remedy := "a tighter bound"
		if p.setup.Unbounded {
			remedy = "a bound"
		}
		warnings = append(warnings, fmt.Sprintf("the time grows with the square of the rows: %s pairs will take roughly %s of one core; %s or smaller blocks (by a block column) would help, as would more workers",
			count(pairs, !s.partial), roughly(seconds), remedy))
	}
	if len(all.kinds) > 1 {
		warnings = append(warnings, "the input has "+strings.Join(all.kinds, " and ")+", which are never compared with each other")
	}
	p.Warning = strings.Join(warnings, "; ")
}

// roughly writes a time of several seconds in the largest unit that it has two of.
func roughly(seconds float64) string {
	size, name := 1.0, "seconds"
	for _, unit := range []struct {
		size float64
		name string
	}{{60, "minutes"}, {3600, "hours"}, {86400, "days"}} {
		if seconds >= 2*unit.size {
			size, name = unit.size, unit.name
		}
	}
	return render.Thousands(int64(seconds/size+0.5)) + " " + name
}

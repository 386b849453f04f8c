package transforms

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"

	"github.com/editbeam/editbeam/internal/near"
	"github.com/editbeam/editbeam/io/syntax"
	"github.com/editbeam/editbeam/kernels/forest"
	"github.com/editbeam/editbeam/kernels/join"
	"github.com/editbeam/editbeam/schemas"
	"github.com/editbeam/editbeam/transforms/internal/stage"
)

func init() {
	beam.RegisterType(reflect.TypeFor[joinCellFn]())
	register.Iter1[cellMember]()
}

// joinFilters returns the filters that a join of structs can choose from.
func joinFilters(s Scoring) ([]*join.Filter, error) {
	if s.Documents.MayBeTrees() {
		return join.Filters(join.Tree, s.Text)
	}
	return join.Filters(join.Text, s.Text)
}

// joinCellFn joins the documents of one cell, in memory; see [cellMember]. Like
// [Join], it takes its candidates from a filter that loses no pair, and scores each.
type joinCellFn struct {
	Settings stage.Spec
	SelfJoin bool
	Best     int

	scorer  structScorer
	filters []*join.Filter
	parser  *syntax.Parser // nil for texts
}

func (fn *joinCellFn) Setup() (err error) {
	if err := fn.scorer.setup(fn.Settings); err != nil {
		return err
	}
	settings := fn.scorer.settings
	if settings.Documents.MayBeTrees() {
		trees, err := fn.scorer.trees()
		if err != nil {
			return err
		}
		fn.parser = &newPairParser(settings.Documents, settings.Text, trees.Fold).parser
	}
	fn.filters, err = joinFilters(settings)
	return err
}

// distinctText is the documents of one half of a cell that have the same text.
// They are filtered and scored once for all.
type distinctText struct {
	text    string
	members []cellMember // by ID
	nearest []partner    // with Best: its best partners so far, in order
}

type partner struct {
	id    string
	score *Scored
}

// cell is the state of one call of ProcessElement.
type cell struct {
	*joinCellFn
	block  string
	filter *join.Filter
	emit   func(Joined)
}

func (fn *joinCellFn) ProcessElement(ctx context.Context, _ string, next func(*cellMember) bool, emit func(Joined)) error {
	var halves [2][]cellMember
	c, crossed := &cell{joinCellFn: fn, emit: emit}, false
	for m := (cellMember{}); next(&m); {
		c.block, crossed = m.Block, m.Crossed
		if m.Second {
			halves[1] = append(halves[1], m)
		} else {
			halves[0] = append(halves[0], m)
		}
	}
	texts := slices.Concat(c.distinctTexts(halves[0]), c.distinctTexts(halves[1]))
	c.chooseFilter(texts)
	texts, images := c.withImages(texts)

	step := len(images)/routeSample + 1
	var sample [][]uint32
	for i := 0; i < len(images); i += step {
		sample = append(sample, images[i])
	}
	firstHalf := 0
	for firstHalf < len(texts) && !texts[firstHalf].members[0].Second {
		firstHalf++
	}
	joiner := near.NewJoiner(near.NewPlan(c.filter, crossed, near.Sample{Strings: sample, Weight: float64(step), InMemory: true}), c.filter)
	if err := joiner.JoinAll(ctx, images, firstHalf, func(x, y int) { c.confirm(texts[x], texts[y]) }); err != nil {
		return err
	}
	for _, t := range texts {
		if !crossed && len(t.members) > 1 {
			c.confirm(t, t)
		}
	}
	for _, t := range texts {
		c.emitNearest(t)
	}
	return ctx.Err()
}

// The filter and the routes are chosen by samples of about these sizes. Any choice
// gives the same pairs. The first is the smaller, since every filter reads it.
const filterSample, routeSample = 64, 512

var errRepeatedID = errors.New("the ID is repeated in this window, and a join needs IDs that differ")

// distinctTexts gathers the documents of one half by text, less those whose ID is repeated.
func (c *cell) distinctTexts(members []cellMember) (texts []*distinctText) {
	slices.SortFunc(members, func(a, b cellMember) int { return strings.Compare(a.ID, b.ID) })
	byText := make(map[string]*distinctText)
	for i, m := range members {
		if i > 0 && members[i-1].ID == m.ID || i+1 < len(members) && members[i+1].ID == m.ID {
			c.reject(m, errRepeatedID)
			continue
		}
		t := byText[m.Text]
		if t == nil {
			t = &distinctText{text: m.Text}
			byText[m.Text], texts = t, append(texts, t)
		}
		t.members = append(t.members, m)
	}
	return texts
}

// reject reports a bad document, if this is the cell to do so.
func (c *cell) reject(m cellMember, err error) {
	result := Joined{LeftID: m.ID, Block: c.block, Status: schemas.StatusError, Error: errorText(err)}
	result.Edits, result.Places = notNil(result.Edits), notNil(result.Places)
	if m.Second && !c.SelfJoin {
		result.LeftID, result.RightID = "", m.ID
	}
	if m.Home {
		c.emit(result)
	}
}

// read returns a document as filters take it. A tree is parsed into nodes.
func (c *cell) read(document string, nodes *forest.Forest) (join.Value, error) {
	if c.parser == nil {
		return join.Value{Text: document}, nil
	}
	if err := c.parser.Parse(nodes, c.scorer.row.as, bytesOf(document)); err != nil {
		return join.Value{}, fmt.Errorf("as %s: %w", c.scorer.row.as, err)
	}
	return join.Value{Tree: nodes}, nil
}

func (c *cell) chooseFilter(texts []*distinctText) {
	var sample []join.Value
	for i := 0; i < len(texts) && len(c.filters) > 1; i += len(texts)/filterSample + 1 {
		if value, err := c.read(texts[i].text, new(forest.Forest)); err == nil {
			sample = append(sample, value)
		}
	}
	c.filter = c.filters[join.Sharpest(c.filters, sample)]
}

// withImages rejects the texts that cannot be read, and returns the others with
// their images under the filter.
func (c *cell) withImages(texts []*distinctText) (good []*distinctText, images [][]uint32) {
	var nodes forest.Forest
	for _, t := range texts {
		var image []uint32
		value, err := c.read(t.text, &nodes)
		if err == nil {
			image, err = c.filter.Image(nil, value)
		}
		if err == nil {
			good, images = append(good, t), append(images, image)
			continue
		}
		for _, m := range t.members {
			c.reject(m, err)
		}
	}
	return good, images
}

func (c *cell) score(left, right *distinctText) *Scored {
	result := new(Scored)
	c.scorer.row.setTexts(left.text, right.text)
	result.finish("", c.scorer.score(result, &c.scorer.row))
	return result
}

// confirm scores a candidate, and emits the pairs of its documents or, with Best,
// offers them. x and y are the same for documents that have the same text.
func (c *cell) confirm(x, y *distinctText) {
	there := c.score(x, y)
	back := there
	if c.SelfJoin && x != y && (c.scorer.settings.Text.Edits || !c.filter.Symmetric()) {
		back = c.score(y, x)
	}
	switch cause := cmp.Or(there.Error, back.Error); {
	case cause != "":
		c.emitPair(x.members[0].ID, y.members[0].ID, &Scored{
			Status: schemas.StatusError, Error: "these, and any documents with the same texts, could not be compared: " + cause,
		})
	case there.Status != schemas.StatusWithin && back.Status != schemas.StatusWithin:
	case c.Best > 0:
		c.offer(x, y, there)
		if c.SelfJoin && x != y {
			c.offer(y, x, back)
		}
	default:
		c.emitAll(x, y, there, back)
	}
}

// emitAll emits each document of x with each of y. A self-join takes the cheaper direction.
func (c *cell) emitAll(x, y *distinctText, there, back *Scored) {
	order := cmp.Compare(distanceOrInf(there), distanceOrInf(back))
	for i, a := range x.members {
		others := y.members
		if x == y {
			others = others[i+1:]
		}
		for _, b := range others {
			if !c.SelfJoin || cmp.Or(order, strings.Compare(a.ID, b.ID)) < 0 {
				c.emitPair(a.ID, b.ID, there)
			} else {
				c.emitPair(b.ID, a.ID, back)
			}
		}
	}
}

func distanceOrInf(s *Scored) float64 {
	if s.Status != schemas.StatusWithin {
		return math.Inf(1)
	}
	return s.Distance
}

// offer adds the documents of right to the nearest partners of left. It keeps one
// more than Best, since in a self-join a document is among those of its own text.
func (c *cell) offer(left, right *distinctText, score *Scored) {
	for i := 0; i < len(right.members) && score.Status == schemas.StatusWithin; i++ {
		p := partner{right.members[i].ID, score}
		at, _ := slices.BinarySearchFunc(left.nearest, p, func(a, b partner) int {
			return cmp.Or(cmp.Compare(a.score.Distance, b.score.Distance), strings.Compare(a.id, b.id))
		})
		if at > c.Best {
			return
		}
		left.nearest = slices.Insert(left.nearest[:min(len(left.nearest), c.Best)], at, p)
	}
}

func (c *cell) emitNearest(t *distinctText) {
	for _, m := range t.members {
		for i, emitted := 0, 0; i < len(t.nearest) && emitted < c.Best; i++ {
			if p := t.nearest[i]; !c.SelfJoin || p.id != m.ID {
				c.emitPair(m.ID, p.id, p.score)
				emitted++
			}
		}
	}
}

func (c *cell) emitPair(left, right string, s *Scored) {
	c.emit(Joined{
		LeftID: left, RightID: right, Block: c.block, Status: s.Status,
		Distance: s.Distance, Similarity: s.Similarity, Edits: notNil(s.Edits), Places: notNil(s.Places), Error: s.Error,
	})
}

package transforms

import (
	"cmp"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/core/graph/window"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/core/typex"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"
	"github.com/zeebo/xxh3"

	"github.com/editbeam/editbeam/kernels"
	"github.com/editbeam/editbeam/kernels/tree"
	"github.com/editbeam/editbeam/schemas"
	"github.com/editbeam/editbeam/transforms/internal/stage"
)

func init() {
	register.Function1x2(withoutBlock)
	beam.RegisterType(reflect.TypeFor[toCellsFn]())
	register.Emitter2[string, cellMember]()
	register.Function1x2(byLeftDocument)
	beam.RegisterType(reflect.TypeFor[keepBestFn]())
	register.Iter1[Joined]()
	register.Emitter1[Joined]()
}

// Joined is two documents that are within the bound, or else an error.
type Joined struct {
	// The error of one bad document has only the ID of its side, which in a
	// self-join is LeftID. That of a pair that was too hard to compare has both.
	LeftID, RightID string

	// Block is the key of the two documents, if [Joining.Blocks] is set.
	Block string

	// Status is "within" for a pair, and otherwise "error".
	Status string

	// These are as in [Scored].
	Distance, Similarity float64
	Edits                []kernels.Edit
	Places               []tree.Place

	// Error says why Status is "error".
	Error string
}

// maxParts limits [JoinDocumentsInParts]. Each document is shuffled once for each part,
// so a corpus that needs more is better served by [Join].
const maxParts = 1024

// JoinDocuments returns a [Joined] for each pair of documents that are in the same
// window and within the bound. Without against, it joins the documents with each
// other, and gives each pair once: in the cheaper direction, or else with the
// lesser ID on the left. With one PCollection as against, windowed in the same
// way, that is the right side.
//
// The elements are of type [Document]. If settings.Blocks is set they are
// KV<string, Document>, and only those with the same key are joined. The IDs of
// one side must differ within a window and block; a document whose ID is repeated
// is an error. settings.Best breaks ties by ID.
//
// This is a GroupByKey, and has its rules: unbounded input needs windows or a
// trigger, each pane is joined by itself, and the runner sets the timestamps.
// One worker holds the documents of a window and block in memory; for more, see
// [JoinDocumentsInParts].
func JoinDocuments(s beam.Scope, settings Joining, documents beam.PCollection, against ...beam.PCollection) beam.PCollection {
	return JoinDocumentsInParts(s, settings, 1, documents, against...)
}

// JoinDocumentsInParts gives the pairs of [JoinDocuments], and shares each window
// among workers. It divides the documents into that many parts, of which a worker
// holds two at a time. Each document is shuffled and filtered once for each part.
func JoinDocumentsInParts(s beam.Scope, settings Joining, parts int, documents beam.PCollection, against ...beam.PCollection) beam.PCollection {
	sides := append([]beam.PCollection{documents}, against...)
	refuse("JoinDocuments", settings.checkForStructs(parts, sides))
	s = s.Scope("editbeam.JoinDocuments")

	selfJoin := len(against) == 0
	for side := range sides {
		if !settings.Blocks {
			sides[side] = beam.ParDo(s, withoutBlock, sides[side])
		}
		sides[side] = beam.ParDo(s, &toCellsFn{Parts: parts, SelfJoin: selfJoin, Right: side == 1}, sides[side])
	}
	join := &joinCellFn{Settings: stage.SpecOf(settings.Scoring), SelfJoin: selfJoin, Best: settings.Best}
	joined := beam.ParDo(s, join, beam.GroupByKey(s, beam.Flatten(s, sides...)))
	if settings.Best > 0 && parts > 1 { // each cell knows only its own best
		joined = beam.ParDo(s, &keepBestFn{Best: settings.Best}, beam.GroupByKey(s, beam.ParDo(s, byLeftDocument, joined)))
	}
	return joined
}

func (j Joining) checkForStructs(parts int, sides []beam.PCollection) error {
	windows := sides[0].WindowingStrategy().Fn
	switch {
	case len(sides) > 2:
		return errors.New("a join takes one PCollection, or two")
	case !windows.Equals(sides[len(sides)-1].WindowingStrategy().Fn):
		return fmt.Errorf("the two sides must have the same windows, and have %v and %v", windows, sides[1].WindowingStrategy().Fn)
	case j.Scoring.TopDown || j.Scoring.Keyed || j.Scoring.Repair:
		return errors.New("a join takes none of Scoring.TopDown, Scoring.Keyed and Scoring.Repair")
	case j.Clusters || j.InOrder:
		return errors.New("the settings Clusters and InOrder are for Join, the transform of batches")
	case j.BySimilarity || j.SkipEmpty || j.Deduplicate:
		return errors.New("the settings BySimilarity, SkipEmpty and Deduplicate are for Join, the transform of batches")
	case j.Best < 0:
		return errors.New("the setting Best cannot be negative")
	case parts < 1 || parts > maxParts:
		return fmt.Errorf("parts is %d, and must be from 1 to %d", parts, maxParts)
	case parts > 1 && windows.Kind == window.Sessions:
		return errors.New("with session windows, parts must be 1: each part would have sessions of its own")
	}
	for _, side := range sides {
		keyed := typex.NewKV(typex.New(reflect.TypeFor[string]()), typex.New(reflect.TypeFor[Document]()))
		if err := checkElements[Document](side); !j.Blocks && err != nil {
			return err
		} else if j.Blocks && !typex.IsEqual(side.Type(), keyed) {
			return fmt.Errorf("with Blocks, the elements must be of type %v, and are of type %v", keyed, side.Type())
		}
	}
	_, err := joinFilters(j.Scoring)
	return cmp.Or(j.Scoring.checkForStructs(), err)
}

func withoutBlock(d Document) (string, Document) { return "", d }

// cellMember is a document on its way to a cell.
//
// The documents of a block are divided into parts by a hash of their IDs. A cell
// joins one part with another, so the cells form a grid in which each pair of
// documents meets once. A self-join needs only the cells from the diagonal up.
type cellMember struct {
	Block, ID, Text string

	// Crossed is the same for all of a cell: it tells that the cell has two halves,
	// and joins one with the other. That is so for all cells but those on the
	// diagonal of a self-join. Second tells which half the document is in.
	Crossed, Second bool

	// Home is set in the one cell that reports the document if it is bad.
	Home bool
}

// toCellsFn sends each document to all cells of its part.
type toCellsFn struct {
	Parts           int
	SelfJoin, Right bool
}

func (fn *toCellsFn) ProcessElement(block string, d Document, emit func(string, cellMember)) {
	own := int(xxh3.HashString(d.ID) % uint64(fn.Parts))
	for other := range fn.Parts {
		m := cellMember{
			Block: block, ID: d.ID, Text: d.Text,
			Crossed: !fn.SelfJoin || other != own, Second: fn.Right || fn.SelfJoin && other < own, Home: other == own,
		}
		first, second := own, other
		if m.Second {
			first, second = other, own
		}
		emit(fmt.Sprintf("%d %d %s", first, second, block), m)
	}
}

func byLeftDocument(j Joined) (string, Joined) { return fmt.Sprintf("%q %s", j.Block, j.LeftID), j }

// keepBestFn keeps the nearest partners of one left document, and all errors.
type keepBestFn struct{ Best int }

func (fn *keepBestFn) ProcessElement(_ string, next func(*Joined) bool, emit func(Joined)) {
	var pairs []Joined
	for j := (Joined{}); next(&j); {
		if j.Status == schemas.StatusError {
			emit(j)
		} else {
			pairs = append(pairs, j)
		}
	}
	slices.SortFunc(pairs, func(a, b Joined) int {
		return cmp.Or(cmp.Compare(a.Distance, b.Distance), strings.Compare(a.RightID, b.RightID))
	})
	for _, j := range pairs[:min(len(pairs), fn.Best)] {
		emit(j)
	}
}

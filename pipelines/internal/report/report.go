// Package report sums up a job's output as one HTML page, in memory that does
// not depend on the number of rows.
package report

import (
	"bytes"
	"math"
	"regexp"
	"slices"
	"sort"

	"github.com/editbeam/editbeam/internal/render"
	"github.com/editbeam/editbeam/schemas"
)

const (
	shownRows  = 10  // of the nearest, and of the farthest
	shownEdits = 4   // of each such row
	shownBytes = 200 // of any text
)

// Report gathers what the page shows.
type Report struct {
	name     string
	manifest *schemas.Manifest

	measured                int64 // rows with a distance
	distances, similarities *histogram
	edits                   tally[edit]
	causes                  tally[string]
	nearest, farthest       []row
	key                     []byte
}

type edit struct {
	Op, From, To string
	Cost         float64
}

type row struct {
	ID, Other, Match string // Other is a join's right_id or a search's pattern_id
	Distance         float64
	Edits            []edit
	MoreEdits        int
}

// New starts the report of the folder that has this name and manifest.
func New(name string, manifest *schemas.Manifest) *Report {
	return &Report{name: name, manifest: manifest, distances: newHistogram(distanceEdges()), similarities: newHistogram(similarityEdges())}
}

// Add takes a run of results, or of the rows in _errors.
func (r *Report) Add(schema []schemas.Field, columns []schemas.Column, rows int) {
	// A kept column may have the name of one that this job does not write.
	all := walkers(slices.DeleteFunc(slices.Clone(schema), func(f schemas.Field) bool { return slices.Contains(r.manifest.Kept, f.Name) }), columns)
	var used []*walker
	use := func(names ...string) *walker {
		for _, name := range names {
			if w := all[name]; w != nil {
				used = append(used, w)
				return w
			}
		}
		return nil
	}
	id, other, match := use("id", "left_id"), use("right_id", "pattern_id"), use("match")
	distance, similarity, cause := use("distance"), use("similarity"), use("error")
	op, from, to, cost := use("edits.op"), use("edits.from"), use("edits.to"), use("edits.cost")
	editAt := func(i int) edit {
		c, _ := cost.number(i)
		return edit{text(op.item(i)), text(from.item(i)), text(to.item(i)), c}
	}

	for range rows {
		for _, w := range used {
			w.nextRow()
		}
		if message := cause.item(0); message != nil {
			addCause(&r.causes, message)
		}
		d, ok := distance.number(0)
		if !ok {
			continue
		}
		r.measured++
		r.distances.add(d)
		if s, ok := similarity.number(0); ok {
			r.similarities.add(-math.Floor(s*1000+1e-9) / 1000)
		}
		edits := 0
		for ; op.item(edits) != nil; edits++ {
			r.key = r.key[:0]
			for _, w := range []*walker{op, from, to, cost} {
				item := w.item(edits)
				r.key = append(append(r.key, item[:min(len(item), shownBytes)]...), 0xFF)
			}
			r.edits.add(r.key, func() edit { return editAt(edits) })
		}
		describe := func() row {
			shown := row{ID: text(id.item(0)), Other: text(other.item(0)), Match: text(match.item(0)), Distance: d, MoreEdits: max(0, edits-shownEdits)}
			for i := range min(edits, shownEdits) {
				shown.Edits = append(shown.Edits, editAt(i))
			}
			return shown
		}
		if d > 0 {
			r.nearest = ranked(r.nearest, describe, func(other float64) bool { return d < other })
			r.farthest = ranked(r.farthest, describe, func(other float64) bool { return d > other })
		}
	}
}

// ranked puts a row before the first of best that it beats.
func ranked(best []row, describe func() row, beats func(distance float64) bool) []row {
	if len(best) == shownRows && !beats(best[shownRows-1].Distance) {
		return best
	}
	best = slices.Insert(best, sort.Search(len(best), func(i int) bool { return beats(best[i].Distance) }), describe())
	return best[:min(len(best), shownRows)]
}

var (
	place      = regexp.MustCompile(`^.*?: row \d+( \(line \d+\))?: `)
	particular = regexp.MustCompile(`"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.){1,10}'|</?[^<> ]+>|( )\d+`)
)

func addCause(causes *tally[string], message []byte) {
	causes.add(kindOf(message), func() string { return clipped(message, 3*shownBytes) })
}

// kindOf returns an error without its place, numbers and quoted text.
func kindOf(message []byte) []byte {
	message = message[:min(len(message), 4096)]
	if found := place.Find(message); found != nil {
		message = message[len(found):]
	}
	kind := particular.ReplaceAll(message, []byte("${1}…"))
	return kind[:min(len(kind), shownBytes)]
}

func text(value []byte) string { return clipped(value, shownBytes) }

// clipped shortens a text, and makes its control characters visible.
func clipped(value []byte, most int) string {
	if len(value) <= most {
		return render.Safe(string(value))
	}
	return render.Safe(string(bytes.ToValidUTF8(value[:most], nil))) + "…"
}

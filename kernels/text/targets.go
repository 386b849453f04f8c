package text

import (
	"fmt"
	"math"

	"github.com/editbeam/editbeam/kernels/internal/lanes"
)

// Targets is many right values, made ready for comparing any left values with
// all of them. It shares the memory of the [Batch] that made it, so the two are
// for one goroutine at a time, and a yield function may use neither.
type Targets struct {
	batch  *Batch
	rights []string
	lanes  *lanes.Targets
}

// Match is a pair that is within its bounds. Its distance and similarity are those
// of [Scorer.Score].
type Match struct {
	Left, Right          int // indexes of the values
	Distance, Similarity float64
}

// Limit bounds the matches of one left value, inclusively. A MaxDistance of +Inf
// and a MinSimilarity of 0 admit all.
type Limit struct{ MaxDistance, MinSimilarity float64 }

func (l *Limit) admits(m Match) bool {
	return m.Distance <= l.MaxDistance && m.Similarity >= l.MinSimilarity
}

// Prepare sorts and encodes right values once. It keeps the slice, which must not change.
func (b *Batch) Prepare(rights []string) *Targets {
	t := &Targets{batch: b, rights: rights}
	if b.tile != nil {
		t.lanes = b.tile.Prepare(rights)
	}
	return t
}

// InLanes returns the share of the values that are compared 64 at a time.
func (t *Targets) InLanes() float64 {
	if t.lanes == nil {
		return 0
	}
	return 1 - float64(len(t.lanes.Declined))/float64(max(1, len(t.rights)))
}

// leftsAtOnce values share the work of entering a group, and stay in the cache.
const leftsAtOnce = 1024

// Matches compares each left value with each target. It yields, in no fixed order,
// the pairs that are within the bounds of the options, and those that fail, of which
// only the indexes are set. A hundred or more left values in one call are faster than one.
//
// limits is nil, or has a further limit for each left value. yield may tighten them
// as it goes, which makes a search for the best matches faster.
func (t *Targets) Matches(lefts []string, limits []Limit, yield func(Match, error)) {
	e := t.batch.scorer.texts
	tick := e.table.Float(1<<10) / (1 << 10) // a tick alone may be a fraction of a millionth
	t.compare(lefts, func(i, j int) {
		r, err := t.batch.scorer.Score(lefts[i], t.rights[j])
		if m := (Match{i, j, r.Distance, r.Similarity}); err != nil || r.Within && (limits == nil || limits[i].admits(m)) {
			yield(m, err)
		}
	}, func(i int, left *lanes.Left, g *lanes.Group) {
		// bound holds for the whole group, and falls as yield tightens the limit.
		bound := max(left.Bound, g.MostBound)
		tighten := func() {
			if limits != nil {
				bound = min(bound, limits[i].ticks(tick, max(left.Deleting, g.MostInserting)))
			}
		}
		tighten()
		savings := t.batch.tile.Savings(left, bound)
		if savings == nil {
			return
		}
		for l := 0; ; l++ {
			if l = g.Next(l, savings, bound-left.Deleting); l == len(g.Index) {
				return
			}
			inserting := int(g.Inserting[l])
			distance := left.Deleting + inserting - int(savings[l])
			if distance > max(left.Bound, int(g.Bound[l])) {
				continue
			}
			m := Match{i, g.Index[l], e.table.Float(int64(distance)), similarity(int64(distance), max(left.Deleting, inserting))}
			if limits == nil || limits[i].admits(m) {
				yield(m, nil)
				tighten()
			}
		}
	})
}

// ticks returns a distance that no admitted pair of at most this scale exceeds.
func (l *Limit) ticks(tick float64, scale int) int {
	// The margin covers the rounding of tick and of these quotients.
	most := l.MaxDistance / tick * 1.002
	if l.MinSimilarity > 0 {
		most = min(most, (1-l.MinSimilarity)*float64(scale))
	}
	if !(most < lanes.NoBound) {
		return lanes.NoBound
	}
	return int(max(most+0.01, -1))
}

// Distances sets dst[i*n+j] to the distance from lefts[i] to the j-th of the n
// targets, or to +Inf if that is beyond the bounds. A pair that fails gets NaN, and
// the error of one such pair is returned.
func (t *Targets) Distances(dst []float64, lefts []string) (failure error) {
	n := len(t.rights)
	if len(dst) != len(lefts)*n {
		return fmt.Errorf("%d left values and %d targets need room for %d distances, not %d", len(lefts), n, len(lefts)*n, len(dst))
	}
	t.compare(lefts, func(i, j int) {
		switch r, err := t.batch.scorer.Score(lefts[i], t.rights[j]); {
		case err != nil:
			if dst[i*n+j] = math.NaN(); failure == nil {
				failure = fmt.Errorf("left value %d against target %d: %w", i, j, err)
			}
		case r.Within:
			dst[i*n+j] = r.Distance
		default:
			dst[i*n+j] = math.Inf(1)
		}
	}, func(i int, left *lanes.Left, g *lanes.Group) {
		row, table := dst[i*n:][:n], t.batch.scorer.texts.table
		savings := t.batch.tile.Savings(left, max(left.Bound, g.MostBound))
		for l, j := range g.Index {
			row[j] = math.Inf(1)
			if savings == nil {
				continue
			}
			if distance := left.Deleting + int(g.Inserting[l]) - int(savings[l]); distance <= max(left.Bound, int(g.Bound[l])) {
				row[j] = table.Float(int64(distance))
			}
		}
	})
	return failure
}

// compare covers each pair once: by a call of group with the tile at that group, or
// by a call of pair if the lanes cannot take it.
func (t *Targets) compare(lefts []string, pair func(i, j int), group func(i int, left *lanes.Left, g *lanes.Group)) {
	all := func(i int) {
		for j := range t.rights {
			pair(i, j)
		}
	}
	if t.lanes == nil {
		for i := range lefts {
			all(i)
		}
		return
	}
	tile := t.batch.tile
	for first := 0; first < len(lefts); first += leftsAtOnce {
		tile.Load(lefts[first:min(first+leftsAtOnce, len(lefts))], t.lanes)
		for k := range t.lanes.Groups {
			g := &t.lanes.Groups[k]
			tile.Enter(g)
			for i := range tile.Lefts {
				if left := &tile.Lefts[i]; !left.Declined {
					group(first+i, left, g)
				}
			}
		}
		for i := range tile.Lefts {
			if tile.Lefts[i].Declined {
				all(first + i)
				continue
			}
			for _, j := range t.lanes.Declined {
				pair(first+i, j)
			}
		}
	}
}

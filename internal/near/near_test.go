package near

import (
	"context"
	"errors"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"
)

// limits allows the lesser of a fixed number of edits and a share of the length.
type limits struct {
	fixed        int
	share        float64
	swaps, rigid bool
}

func (l limits) Edits(n int) int { return min(n, l.fixed, int(l.share*float64(n))) }
func (l limits) Swaps() bool     { return l.swaps }
func (l limits) Gaps(n int) int {
	if l.rigid {
		return 0
	}
	return l.Edits(n)
}

// distance fills the whole table.
func distance(x, y []uint32, swaps, rigid bool) int {
	gap := 1
	if rigid {
		gap = 1 << 20
	}
	rows := [3][]int{make([]int, len(y)+1), make([]int, len(y)+1), make([]int, len(y)+1)}
	for i := range len(x) + 1 {
		row, up, upper := rows[i%3], rows[(i+2)%3], rows[(i+1)%3]
		for j := range row {
			if row[j] = (i + j) * gap; i == 0 || j == 0 {
				continue
			}
			if row[j] = min(up[j]+gap, row[j-1]+gap, up[j-1]+1); x[i-1] == y[j-1] {
				row[j] = min(row[j], up[j-1])
			}
			if swaps && i > 1 && j > 1 && x[i-1] == y[j-2] && x[i-2] == y[j-1] {
				row[j] = min(row[j], upper[j-2]+1)
			}
		}
	}
	return rows[len(x)%3][len(y)]
}

func random(r *rand.Rand, n, letters int) []uint32 {
	s := make([]uint32, n)
	for i := range s {
		s[i] = uint32(r.IntN(letters))
	}
	return s
}

// mutate makes that many edits, within s[from:to].
func mutate(r *rand.Rand, s []uint32, edits, letters, from, to int) []uint32 {
	s = slices.Clone(s)
	for range edits {
		at := min(from+r.IntN(to-from+1), len(s))
		switch kind := r.IntN(4); {
		case kind == 0 || at == len(s):
			s = slices.Insert(s, at, uint32(r.IntN(letters)))
		case kind == 1:
			s = slices.Delete(s, at, at+1)
		case kind == 2 && at > 0:
			s[at-1], s[at] = s[at], s[at-1]
		default:
			s[at] = uint32(r.IntN(letters))
		}
	}
	return s
}

func TestWithinIsExact(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 100_000 {
		letters := 2 + r.IntN(3)
		x := random(r, r.IntN(14), letters)
		y, swaps := mutate(r, x, r.IntN(8), letters, 0, len(x)), r.IntN(2) == 0
		d := distance(x, y, swaps, false)
		if !Within(x, y, d, swaps) || !Within(x, y, d+1+r.IntN(40), swaps) || d > 0 && Within(x, y, d-1, swaps) {
			t.Fatalf("%v and %v, swaps %v: the distance is %d", x, y, swaps, d)
		}
	}
}

// corpus makes families of strings, in which many pairs are on the edge of the limits.
func corpus(r *rand.Rand, rows, length, edits int) (all [][]uint32) {
	letters := []int{2, 3, 4, 26}[r.IntN(4)]
	root := random(r, length, letters)
	if period := 1 + r.IntN(5); r.IntN(5) == 0 {
		for i := range root {
			root[i] = root[i%period]
		}
	}
	from, to := 0, length
	if r.IntN(2) == 0 { // all share a template
		from = r.IntN(length)
		to = min(length, from+4+3*edits)
	}
	for len(all) < rows {
		switch kind := r.IntN(20); {
		case kind == 0:
			all = append(all, random(r, r.IntN(length+1), letters))
		case kind < 10 && len(all) > 0:
			all = append(all, mutate(r, all[r.IntN(len(all))], r.IntN(edits+2), letters, from, to))
		default:
			all = append(all, slices.Concat(root[:from], random(r, to-from, letters), root[to:]))
		}
	}
	return all
}

func TestEveryNearPairIsFoundOnce(t *testing.T) {
	var taken [8]int
	for seed := range uint64(66) {
		r := rand.New(rand.NewPCG(seed, 2))
		shape := []struct{ rows, length, edits int }{
			{60, 4, 3}, {200, 9, 3}, {900, 8, 2}, {150, 30, 8}, {900, 26, 5}, {900, 50, 3},
			{80, 260, 4}, {40, 700, 12}, {400, 300, 3}, {40, 200, 70}, {1500, 12, 1},
		}[seed%11]
		k := r.IntN(shape.edits + 1)
		l := limits{fixed: k, share: 1, swaps: r.IntN(3) == 0, rigid: r.IntN(6) == 0}
		if r.IntN(3) == 0 {
			l.fixed, l.share = []int{k, MaxLength}[r.IntN(2)], float64(k)/float64(shape.length)
		}
		strings := corpus(r, shape.rows, shape.length, k)
		first, against := r.IntN(len(strings)), r.IntN(3) == 0

		// No sample, however poor, may change the pairs.
		sample := strings[:r.IntN(len(strings))]
		j := NewJoiner(NewPlan(l, against, Sample{sample, []float64{1, 1e4, 1e6}[r.IntN(3)], r.IntN(2) == 0}), l)
		found := make([]bool, len(strings)*len(strings))
		err := j.JoinAll(t.Context(), strings, first, func(x, y int) {
			if found[x*len(strings)+y] || x == y || against && (x >= first || y < first) {
				t.Fatalf("seed %d: rows %d and %d are found twice, or are no pair", seed, x, y)
			}
			found[x*len(strings)+y] = true
		})
		if err != nil {
			t.Fatal(err)
		}
		for y, b := range strings {
			for x, a := range strings[:y] {
				if found[x*len(strings)+y] || against && (x >= first || y < first) {
					continue
				}
				// Within has its own test, and saves most of the time.
				if k := l.Edits(max(len(a), len(b))); Within(a, b, k, l.swaps) && distance(a, b, l.swaps, l.rigid) <= k {
					t.Fatalf("seed %d, %+v: %v and %v were missed", seed, l, a, b)
				}
			}
		}
		for i := range taken {
			taken[i] += int(reflect.ValueOf(j.Taken).Field(i).Int())
		}
	}
	for i, n := range taken {
		if name := reflect.TypeOf(Joiner{}.Taken).Field(i).Name; n == 0 && name != "Split" {
			t.Errorf("%s was never taken", name)
		}
	}
}

// Splitting pays only on long lists, so here it is forced on short ones.
func TestSplitFindsEveryNearPairOnce(t *testing.T) {
	for seed := range uint64(1500) {
		r := rand.New(rand.NewPCG(seed, 4))
		k := r.IntN(6)
		m, letters := k+1+r.IntN(12), 2+r.IntN(2)
		e := []metric{{}, {swaps: true}, {rigid: true}}[r.IntN(3)]
		n := m - r.IntN(k+1)
		if e.rigid || r.IntN(3) == 0 {
			n = m
		}
		root := random(r, m, letters)
		list := func(length int) (all [][]uint32) {
			for range 16 {
				all = append(all, append(mutate(r, root, r.IntN(k+2), letters, 0, m), random(r, m, letters)...)[:length])
			}
			return all
		}
		var found [16][16]int
		l := lists{metric: e, k: k, a: list(m), b: list(n), slack: 1e9, found: func(x, y int) { found[x][y]++ }}
		if l.self = n == m && r.IntN(2) == 0; l.self {
			l.b = l.a
		}
		if j := (&Joiner{ctx: t.Context()}); !j.split(&l, 1, 1e18, 0) {
			t.Fatalf("seed %d: not split", seed)
		}
		for x, a := range l.a {
			for y, b := range l.b {
				if near := distance(a, b, e.swaps, e.rigid) <= k && (!l.self || x < y); found[x][y] > 1 || near != (found[x][y] == 1) {
					t.Fatalf("seed %d, %+v: %v and %v were found %d times", seed, e, a, b, found[x][y])
				}
			}
		}
	}
}

// Strings that share nearly all their signatures, and are not near each other,
// must not be compared pair by pair.
func TestFrequentSignaturesAreNotQuadratic(t *testing.T) {
	for _, c := range []struct{ before, own, after, edits int }{{40, 12, 0, 2}, {20, 14, 30, 3}, {60, 30, 10, 6}, {300, 24, 300, 5}} {
		r := rand.New(rand.NewPCG(3, 3))
		before, after := random(r, c.before, 26), random(r, c.after, 26)
		strings := make([][]uint32, 8000)
		for i := range strings {
			strings[i] = slices.Concat(before, random(r, c.own, 26), after)
		}
		l := limits{fixed: c.edits, share: 1}
		// The greater weight is too much for one tile.
		for _, s := range []Sample{{}, {strings[:500], 16, true}, {strings[:500], 1000, true}} {
			j, candidates, sample := NewJoiner(NewPlan(l, false, s), l), 0, len(s.Strings)
			if err := j.JoinAll(t.Context(), strings, 0, func(int, int) { candidates++ }); err != nil {
				t.Fatal(err)
			}
			// Without a sample all strings meet in one group, which must be divided.
			if work := int(j.Checked) + candidates; work > 50*len(strings) || sample == 0 && j.Taken.Split+j.Taken.Delete == 0 {
				t.Errorf("%+v, sample of %d: %d pairs were looked at, by %+v", c, sample, work, j.Taken)
			}
		}
	}
}

func TestJoinStopsWithItsContext(t *testing.T) {
	l, strings := limits{fixed: 100, share: 1}, make([][]uint32, 100_000)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	found := 0
	err := NewJoiner(NewPlan(l, false, Sample{}), l).JoinAll(ctx, strings, 0, func(int, int) { found++; cancel() })
	if !errors.Is(err, context.Canceled) || found > 2*len(strings) {
		t.Errorf("%v after %d pairs", err, found)
	}
}

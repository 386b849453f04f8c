package text

import (
	"errors"
	"math"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/editbeam/editbeam/kernels"
	"github.com/editbeam/editbeam/kernels/costs"
	"github.com/editbeam/editbeam/kernels/internal/align"
	"github.com/editbeam/editbeam/kernels/internal/hostile"
	"github.com/editbeam/editbeam/kernels/internal/simd"
	"github.com/editbeam/editbeam/tests/oracle"
)

// nearest returns the least of the distances, and the index with it that is nearest to target.
func nearest(distances []float64, target int) (least float64, at int) {
	least, at = slices.Min(distances), -1
	for j, d := range distances {
		if d == least && (at < 0 || math.Abs(float64(j-target)) < math.Abs(float64(at-target))) {
			at = j
		}
	}
	return least, at
}

// plainPart chooses the part as the documentation says, from the full table.
func plainPart(table *costs.Table, x, y []string, part Part) (distance float64, start, end int) {
	plain := oracle.NewStringCosts(table, oracle.CodePoints)
	if end = len(y); part == Whole {
		return plain.Distance(x, y), 0, end
	}
	if part == Prefix {
		distance, end = nearest(plain.LastRow(x, y, false), len(x))
		return distance, 0, end
	}
	if part == Infix {
		ends := plain.LastRow(x, y, true)
		for end = slices.Index(ends, slices.Min(ends)); end < len(y) && ends[end+1] == ends[end]; {
			end++
		}
	}
	backwards := func(s []string) []string {
		s = oracle.CodePoints(strings.Join(s, ""))
		slices.Reverse(s)
		return s
	}
	if table != nil {
		mirror := *table
		mirror.Rules = nil
		for _, r := range table.Rules {
			mirror.Rules = append(mirror.Rules, costs.Rule{From: backwards(r.From), To: backwards(r.To), Cost: r.Cost})
		}
		table = &mirror
	}
	distance, length := nearest(oracle.NewStringCosts(table, oracle.CodePoints).LastRow(backwards(x), backwards(y[:end]), false), len(x))
	return distance, end - length, end
}

var stretches = regexp.MustCompile(`(\d+)([=XID])`)

// cigarEdits checks that a CIGAR describes x and y, and returns the kinds and places of its edits.
func cigarEdits(cigar string, x, y []string) (edits []kernels.Edit, ok bool) {
	i, j, last := 0, 0, ""
	for _, s := range stretches.FindAllStringSubmatch(cigar, -1) {
		if s[2] == last {
			return nil, false
		}
		last = s[2]
		for range must(strconv.Atoi(s[1])) {
			op := map[string]kernels.Op{"X": kernels.Substitute, "I": kernels.Delete, "D": kernels.Insert}[last]
			if op != "" {
				edits = append(edits, kernels.Edit{Op: op, LeftPos: i, RightPos: j})
			}
			if (last == "=" || last == "X") && (i >= len(x) || j >= len(y) || (x[i] == y[j]) != (last == "=")) {
				return nil, false
			}
			if last != "D" {
				i++
			}
			if last != "I" {
				j++
			}
		}
	}
	return edits, i == len(x) && j == len(y) && stretches.ReplaceAllString(cigar, "") == ""
}

func (c *checker) checkPart(g *hostile.Generator, seed int, table *costs.Table, x, y []string, part Part) {
	want, start, end := plainPart(table, x, y, part)
	plain, left, right := oracle.NewStringCosts(table, oracle.CodePoints), strings.Join(x, ""), strings.Join(y, "")
	if want > maxDistance/4 {
		want = math.Inf(1)
	}
	for level := range simd.Levels {
		o, bound := Options{Costs: table, Align: part, Edits: g.IntN(3) > 0, CIGAR: g.IntN(3) > 0, NoKernel: g.IntN(4) == 0}, math.Inf(1)
		if g.IntN(2) == 0 || math.IsInf(want, 1) {
			bound = min(hostile.Pick(g, want, max(0, want-1e-6), want*2), maxDistance/4)
			o.MaxDistance = &bound
		}
		s := must(NewScorer(o))
		align.SetEager(g.IntN(3) > 0)
		got, err := s.Score(left, right)
		c.count(s.texts.aligner.Taken)
		fail := func(why any) {
			c.t.Fatalf("seed %d, %v, %s, bound %v, %+v: %v: got %+v; want %v in %d to %d\nleft  %s\nright %s\ncosts %+v", seed, level, part, bound, o, why, got, want, start, end, left, right, table)
		}
		if err != nil || got.Within != (want <= bound) || got.LeftSize != len(x) || got.RightSize != len(y) {
			fail(err)
		}
		if staged, err := must(NewScorer(o)).Solve(must(s.Kernelize(nil, []byte(left), []byte(right)))); err != nil || !reflect.DeepEqual(staged, got) {
			fail(errors.Join(err, errors.New("two stages differ")))
		}
		if !got.Within {
			continue
		}
		if got.Distance != want || part != Whole && (got.RightStart != start || got.RightEnd != end) {
			fail("the distance or the range")
		}
		if part != Whole && want > 0 && math.Abs(got.Similarity-max(0, 1-want/plain.Scale(x, nil))) > 1e-12 {
			fail("the similarity")
		}
		for k := range got.Edits {
			got.Edits[k].RightPos -= start
		}
		if cost, err := plain.Replay(x, y[start:end], got.Edits, oracle.CodePoints); o.Edits && (err != nil || cost != want) {
			fail(err)
		}
		described, ok := cigarEdits(got.CIGAR, x, y[start:end])
		same := func(a, b kernels.Edit) bool {
			return a.Op == b.Op && a.LeftPos == b.LeftPos && a.RightPos == b.RightPos
		}
		if o.CIGAR && (!ok || o.Edits && !s.texts.aligner.Costs.HasRules() && !slices.EqualFunc(described, got.Edits, same)) {
			fail("the CIGAR")
		}
	}
}

func TestPartsAndCIGARs(t *testing.T) {
	c := newChecker(t)
	for seed := *firstSeed; seed < *firstSeed+int(2400**effort); seed++ {
		g := hostile.New(uint64(seed))
		table := hostile.Pick(g, unitCosts, anyCosts, anyRules, affine, affine)(g)
		size := hostile.Pick(g, 10, 10, 40, 40, 40, 200)
		if seed%200 == 0 {
			size = 700
		}
		x, y := hostile.Pick(g, similar, noisy)(g, size, table)
		// The rest of right may hold another copy, which may be as good or better.
		rest := func() []string {
			return hostile.Pick(g, nil, g.Random(g.IntN(size)), g.Random(g.IntN(size)), y, g.Mutate(y, 2, table), y[g.IntN(len(y)+1):])
		}
		c.checkPart(g, seed, table, x, slices.Concat(rest(), y, rest()), []Part{Whole, Prefix, Suffix, Infix}[g.IntN(4)])
	}
	c.require("Anchor", "Stripes", "Band16", "Band32", "RuleBand", "CellTable")
}

// Right is many times a chunk of the band, and left is long enough for anchors or not.
func TestAPartOfALongText(t *testing.T) {
	g := hostile.New(1)
	g.Letters = strings.Split("ACGT", "")
	right := g.Random(100_000)
	for _, table := range []*costs.Table{nil, must(costs.Preset("dna")), {Insert: 2, Delete: 2, Substitute: 4, GapOpen: 6}} {
		for _, c := range []struct{ start, end int }{{8000, 8300}, {99_700, 100_000}, {50_000, 70_000}} {
			inside := g.Noise(right[c.start+20:c.end-20], 0.02, nil)
			left := strings.Join(slices.Concat(right[c.start:c.start+20], inside, right[c.end-20:c.end]), "")
			s := must(NewScorer(Options{Costs: table, Align: Infix}))
			got, want := must(s.Score(left, strings.Join(right, ""))), must(Distance(left, strings.Join(right[c.start:c.end], ""), Options{Costs: table}))
			if anchored := s.texts.aligner.Taken.Anchor > 0; got.Distance != want.Distance || got.RightStart != c.start || got.RightEnd != c.end || anchored != (len(left) > 10_000) {
				t.Errorf("%+v under %+v: got %+v, want %v; paths %+v", c, table, got, want.Distance, s.texts.aligner.Taken)
			}
		}
	}
}

// Biopython scores this pair 1. Half of what its symbols score with themselves is 53.
func TestBLOSUM62(t *testing.T) {
	o := Options{Costs: must(costs.Preset("blosum62"))}
	if got := must(Distance("HEAGAWGHEE", "PAWHEAE", o)); got.Distance != 52 {
		t.Errorf("got %+v", got)
	}
	if got := must(Distance("HEAGAWGHEE", "PAWHEAE?", o)); got.Within {
		t.Errorf("got %+v for a symbol that the matrix lacks", got)
	}
}

func TestCIGARTakesLeftAsTheRead(t *testing.T) {
	got := must(Distance("GATTTACAGGC", "ccGATTACATGGAcc", Options{Align: Infix, CIGAR: true}))
	if got.CIGAR != "4=1I3=1D2=1X" || got.RightStart != 2 || got.RightEnd != 13 || got.Edits != nil {
		t.Errorf("got %+v", got)
	}
}

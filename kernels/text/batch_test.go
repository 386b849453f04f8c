package text

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/editbeam/editbeam/kernels"
	"github.com/editbeam/editbeam/kernels/costs"
	"github.com/editbeam/editbeam/kernels/internal/hostile"
	"github.com/editbeam/editbeam/kernels/internal/simd"
	"github.com/editbeam/editbeam/tests/oracle"
)

// drawBatch draws options, and pairs of mixed lengths of which a few are not UTF-8.
func drawBatch(g *hostile.Generator, count int) (o Options, left, right []string) {
	switch g.IntN(9) {
	case 0:
	case 8: // only a match gains, up to and past what a byte of columns can hold
		o.Costs = &costs.Table{Insert: hostile.Pick(g, 0.0, 1, 1, 19), Delete: hostile.Pick(g, 1.0, 1, 17, 18), Substitute: hostile.Pick(g, 40, math.Inf(1))}
	case 1:
		o.Costs = &costs.Table{Insert: float64(1 + g.IntN(3)), Delete: float64(1 + g.IntN(3)), Substitute: float64(g.IntN(5)), Transpose: new(float64(g.IntN(4)))}
	case 2: // gains at the edge of a byte, and more named symbols than there are codes
		o.Costs = &costs.Table{Insert: 127, Delete: hostile.Pick(g, 128.0, 129), Substitute: 100}
		for _, letter := range g.Letters[1:min(len(g.Letters), 130)] {
			o.Costs.Rules = append(o.Costs.Rules, costs.Rule{From: g.Letters[:1], To: []string{letter}, Cost: float64(g.IntN(300))})
		}
	default:
		o.Costs = g.Table(g.IntN(2) == 0)
	}
	if g.IntN(2) == 0 {
		o.MaxDistance = new(float64(g.IntN(40)) / 2)
	}
	if g.IntN(3) == 0 {
		o.MinSimilarity = new(float64(g.IntN(11)) / 10)
	}
	o.Unit = hostile.Pick(g, "", "", "", "", Byte, Grapheme, Word, Line)
	o.IgnoreCase, o.Edits = g.IntN(6) == 0, g.IntN(30) == 0
	between := map[Unit]string{Word: " ", Line: "\n"}[o.Unit]
	longest := hostile.Pick(g, 4, 12, 12, 40, 40, 150)
	for range count {
		x, y := g.Pair(hostile.Pick(g, 3, longest, longest), o.Costs)
		if g.IntN(25) == 0 {
			y = slices.Insert(y, g.IntN(len(y)+1), hostile.Pick(g, "\xff", "\x00", "A", "É", "\uFFFD", "N", "\xc3", "\xc1\x81", "\xe0\x9f\x80", "\xed\xa0\x80", "\xe4\xb8", "\x80\x80\x80"))
		}
		left, right = append(left, strings.Join(x, between)), append(right, strings.Join(y, between))
	}
	return o, left, right
}

func (c *checker) countLanes(b *Batch, level simd.Level) {
	v := reflect.ValueOf(b.taken)
	for i := range v.NumField() {
		c.taken[fmt.Sprint(level, v.Type().Field(i).Name)] += int(v.Field(i).Int())
	}
}

func (c *checker) requireOnEveryLevel(paths ...string) {
	c.t.Helper()
	var all []string
	for level := range simd.Levels {
		for _, path := range paths {
			all = append(all, fmt.Sprint(level, path))
		}
	}
	c.require(all...)
}

// checkPlain compares a result over code points with the plain table.
func checkPlain(t *testing.T, o Options, plain interface{ Distance(x, y []string) float64 }, left, right string, got kernels.Result) {
	t.Helper()
	if o.Unit != "" || o.IgnoreCase || !got.Within {
		return
	}
	if want := plain.Distance(strings.Split(left, ""), strings.Split(right, "")); got.Distance != want {
		t.Fatalf("%q, %q: got %v, and the plain table %v; costs %+v", left, right, got.Distance, want, o.Costs)
	}
}

func TestBatchAgreesWithScore(t *testing.T) {
	c := newChecker(t)
	for seed := *firstSeed; seed < *firstSeed+int(400**effort); seed++ {
		g := hostile.New(uint64(seed))
		o, left, right := drawBatch(g, hostile.Pick(g, 0, 1, 33, 70, 70))
		s, plain := must(NewScorer(o)), oracle.NewStringCosts(o.Costs, oracle.CodePoints)
		want, wantErrs := make([]kernels.Result, len(left)), make([]error, len(left))
		for i := range left {
			if want[i], wantErrs[i] = s.Score(left[i], right[i]); i%8 == 0 {
				checkPlain(t, o, plain, left[i], right[i], want[i])
			}
		}
		for level := range simd.Levels {
			b := must(NewBatch(o))
			// The second call finds the memory that the first left.
			for _, from := range []int{len(left) * 3 / 4, 0} {
				got := slices.Repeat([]kernels.Result{{Within: true, Distance: -1}}, len(left)-from)
				errs := b.ScorePairs(got, left[from:], right[from:])
				if errs == nil {
					errs = make([]error, len(got))
				}
				for k := range got {
					if i := from + k; !reflect.DeepEqual(got[k], want[i]) || fmt.Sprint(errs[k]) != fmt.Sprint(wantErrs[i]) {
						t.Fatalf("seed %d, %v: %q, %q: got %+v, %v; want %+v, %v\n%+v\n%+v", seed, level, left[i], right[i], got[k], errs[k], want[i], wantErrs[i], o, o.Costs)
					}
				}
			}
			c.countLanes(b, level)

			made := make([][]byte, len(left))
			for i := range made {
				made[i], _ = s.Kernelize(nil, []byte(left[i]), []byte(right[i]))
			}
			got, solved := make([]kernels.Result, len(made)), make([]bool, len(made))
			b.SolveShort(got, solved, made)
			for i := range made {
				if !solved[i] {
					continue
				}
				if c.taken[fmt.Sprint(level, "Kernel")]++; !reflect.DeepEqual(got[i], want[i]) || wantErrs[i] != nil {
					t.Fatalf("seed %d, %v: the kernel of %q, %q: got %+v; want %+v, %v", seed, level, left[i], right[i], got[i], want[i], wantErrs[i])
				}
			}
		}
	}
	c.requireOnEveryLevel("Kernel", "Runes", "Flat", "Four", "Gather", "Rules", "Retry", "Declined")
}

func TestTargetsAgreeWithScore(t *testing.T) {
	c := newChecker(t)
	for seed := *firstSeed; seed < *firstSeed+int(300**effort); seed++ {
		g := hostile.New(uint64(seed))
		o, lefts, rights := drawBatch(g, hostile.Pick(g, 0, 1, 40, 70))
		if lefts = lefts[:min(len(lefts), 4)]; len(lefts) > 1 && g.IntN(4) == 0 {
			lefts[0] = rights[len(rights)-1] + hostile.Pick(g, "", "\xff")
		}
		s, plain := must(NewScorer(o)), oracle.NewStringCosts(o.Costs, oracle.CodePoints)
		var want []float64
		var limits []Limit
		matches, limited := map[Match]bool{}, map[Match]bool{} // true for a failure
		for i, left := range lefts {
			// The limits lie on the edge of one pair.
			edge, _ := s.Score(left, hostile.Pick(g, rights...))
			limits = append(limits, Limit{hostile.Pick(g, edge.Distance, math.Inf(1)), hostile.Pick(g, edge.Similarity, 0)})
			for j, right := range rights {
				r, err := s.Score(left, right)
				if j == i {
					checkPlain(t, o, plain, left, right, r)
				}
				switch m := (Match{i, j, r.Distance, r.Similarity}); {
				case err != nil:
					want, matches[m], limited[m] = append(want, math.NaN()), true, true
				case r.Within:
					if want, matches[m] = append(want, r.Distance), false; r.Distance <= limits[i].MaxDistance && r.Similarity >= limits[i].MinSimilarity {
						limited[m] = false
					}
				default:
					want = append(want, math.Inf(1))
				}
			}
		}
		for level := range simd.Levels {
			b := must(NewBatch(o))
			targets := b.Prepare(rights)
			b.Prepare(lefts) // other targets of the same batch do no harm
			check := func(limits []Limit, want map[Match]bool) {
				got, count := map[Match]bool{}, 0
				targets.Matches(lefts, limits, func(m Match, err error) { got[m], count = err != nil, count+1 })
				if count != len(want) || !reflect.DeepEqual(got, want) {
					t.Fatalf("seed %d, %v, limits %v: got %v\nwant %v\n%+v\n%+v", seed, level, limits, got, want, o, o.Costs)
				}
			}
			check(nil, matches)
			check(limits, limited)
			got := make([]float64, len(want))
			if err := targets.Distances(got, lefts); slices.Compare(got, want) != 0 || (err != nil) != slices.ContainsFunc(want, math.IsNaN) {
				t.Fatalf("seed %d, %v: got %v, %v\nwant %v", seed, level, got, err, want)
			}
			c.countLanes(b, level)
		}
	}
	c.requireOnEveryLevel("Profile", "ProfileRules", "Bits", "Skip", "Crowded")
}

// The sums of the longest values fill 16 bits, and one call spans several rounds.
func TestBatchAtItsLimits(t *testing.T) {
	for _, table := range []*costs.Table{nil, {Insert: 17, Delete: 19, Substitute: 36}, {Insert: 127, Delete: 128, Substitute: 3}} {
		b := must(NewBatch(Options{Costs: table}))
		var values []string
		for _, n := range []int{0, 256, 257, 258, 1024, 1025} {
			values = append(values, strings.Repeat("a", n))
		}
		many := slices.Concat(values, slices.Repeat([]string{"ab", "bca", "é"}, 700))
		got := make([]float64, len(many)*len(values))
		if err := b.Prepare(values).Distances(got, many); err != nil {
			t.Fatal(err)
		}
		for k, distance := range got {
			left, right := many[k/len(values)], values[k%len(values)]
			if want := must(b.Scorer().Score(left, right)); distance != want.Distance {
				t.Fatalf("%d against %d bytes: got %v, want %v", len(left), len(right), distance, want.Distance)
			}
		}
		results := make([]kernels.Result, len(many)-1)
		if errs := b.ScorePairs(results, many[1:], many[:len(results)]); errs != nil {
			t.Fatal(errs)
		}
		for i, r := range results {
			if want := must(b.Scorer().Score(many[i+1], many[i])); !reflect.DeepEqual(r, want) {
				t.Fatalf("pair %d: got %+v, want %+v", i, r, want)
			}
		}
	}
}

func TestLanesTakeThePresetsAndNoUnknownOption(t *testing.T) {
	for _, name := range []string{"dna", "indel", "keyboard", "ocr"} {
		if share := must(NewBatch(Options{Costs: must(costs.Preset(name))})).Prepare([]string{"né", "x"}).InLanes(); share != 1 {
			t.Errorf("%s: a share of %v is in lanes", name, share)
		}
	}
	for _, o := range []Options{{Edits: true}, {CIGAR: true}, {Align: Infix}, {Costs: must(costs.Preset("blosum62"))}, {WorkLimit: 1e-9}} {
		if lanesKnow(o) {
			t.Errorf("the lanes take %+v", o)
		}
	}
}

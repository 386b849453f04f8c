package text

import (
	"errors"
	"flag"
	"math"
	"os"
	"reflect"
	"strings"
	"testing"

	"github.com/editbeam/editbeam/kernels/costs"
)

var update = flag.Bool("update", false, "write the golden kernels; only for a new format")

// goldenPair has cuts, a periodic stretch, and symbols outside ASCII.
func goldenPair(alphabet int) (left, right string) {
	var b strings.Builder
	for i := range 400 {
		b.WriteRune(rune(0x4E00 + i*i%alphabet))
	}
	body := b.String() + " plain words between the edits " + strings.Repeat("ab", 400)
	return "x" + body + "é" + b.String(), body[:300] + "yy" + body[300:] + "e" + b.String()
}

func TestGoldenKernels(t *testing.T) {
	for name, alphabet := range map[string]int{"narrow": 53, "wide": 1009} {
		left, right := goldenPair(alphabet)
		path, maxEdits := "../../tests/golden/text-kernel-v1-"+name+".bin", map[string]int{"narrow": 12, "wide": 160}[name]
		if *update {
			kernel := must(must(NewReducer(Options{}, maxEdits, 0)).Reduce(nil, []byte(left), []byte(right)))
			if err := os.WriteFile(path, kernel, 0o644); err != nil {
				t.Fatal(err)
			}
		}
		s := must(NewScorer(Options{Costs: withRules(rule("é", "e", 0.5), rule("x", "", 3)), MaxDistance: new(6.0), Edits: true}))
		got, want := must(s.SolveStored(must(os.ReadFile(path)))), must(s.Score(left, right))
		if got.KernelSize = want.KernelSize; !want.Within || !reflect.DeepEqual(got, want) || s.texts.isWide != (name == "wide") {
			t.Errorf("%s: got %+v, want %+v", name, got, want)
		}
	}
}

func TestWhatAKernelServes(t *testing.T) {
	for _, c := range []struct {
		table *costs.Table
		edits int
		ratio float64
	}{
		{nil, 10, 1},
		{withRules(rule("a", "b", 0.3)), 33, 4},
		{withRules(rule("rn", "m", 0.5)), 40, 4},
		{&costs.Table{Insert: 1, Delete: 1, Substitute: math.Inf(1)}, 10, 2},
		{&costs.Table{Insert: 1, Delete: math.Inf(1), Substitute: 1}, 10, 0},
	} {
		s := must(NewScorer(Options{Costs: c.table, MaxDistance: new(10.0)}))
		if edits, ratio, err := s.Needs(); err != nil || edits != c.edits || ratio != c.ratio {
			t.Errorf("%+v needs %d and %v, %v", c, edits, ratio, err)
		}
		if !s.Serves(c.edits, c.ratio) || !s.Serves(c.edits+1, 0) || s.Serves(c.edits-1, 0) || c.ratio != 1 && s.Serves(c.edits, 1) {
			t.Errorf("%+v: served by the wrong kernels", c)
		}
		small := must(must(NewReducer(Options{}, c.edits-1, 0)).Reduce(nil, []byte("a"), []byte("b")))
		if _, err := s.SolveStored(small); !errors.Is(err, ErrLimit) {
			t.Errorf("%+v: got %v from a kernel that is too small", c, err)
		}
	}
	for _, options := range []Options{{}, {MaxDistance: new(1.0), Costs: withRules(rule("a", "", 0))}} {
		if _, _, err := must(NewScorer(options)).Needs(); err == nil {
			t.Errorf("%+v cannot be served", options)
		}
	}
}

// A damaged kernel may give an error or any result, but no panic.
func FuzzKernel(f *testing.F) {
	for _, alphabet := range []int{53, 1009} {
		left, right := goldenPair(alphabet)
		f.Add(must(must(NewReducer(Options{}, 12, 0)).Reduce(nil, []byte(left), []byte(right))))
		f.Add(must(must(NewScorer(Options{Edits: true})).Kernelize(nil, []byte(left), []byte(right))))
	}
	var scorers []*Scorer
	for _, table := range []*costs.Table{nil, withRules(rule("é", "e", 0.5)), withRules(rule("ab", "e", 1))} {
		scorers = append(scorers, must(NewScorer(Options{Costs: table, MaxDistance: new(6.0), Edits: true})))
	}
	f.Fuzz(func(t *testing.T, kernel []byte) {
		for _, s := range scorers {
			_, _ = s.Solve(kernel)
			if got, err := s.SolveStored(kernel); err == nil && got.Distance > 6 {
				t.Errorf("got %+v past the bound", got)
			}
		}
	})
}

func FuzzDistance(f *testing.F) {
	f.Add("modern caf\u00e9\r\n", "modem cafe\u0301\n\xff", uint8(0))
	f.Fuzz(func(t *testing.T, left, right string, choice uint8) {
		o := Options{Unit: []Unit{CodePoint, Byte, Grapheme, Word, Line}[choice%5], IgnoreCase: choice&32 != 0, Edits: true}
		if choice&64 != 0 {
			o.Costs, o.Normalize = withRules(rule("r|n", "m", 0.3), rule("a", "", 4)), NFKC
		}
		got, err := Distance(left, right, o)
		o.NoKernel = true
		want, wantErr := Distance(left, right, o)
		if got.KernelSize = want.KernelSize; (err == nil) != (wantErr == nil) || !reflect.DeepEqual(got, want) {
			t.Errorf("%+v, %v with the kernel, and %+v, %v without", got, err, want, wantErr)
		}
	})
}

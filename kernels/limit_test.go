package kernels_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/editbeam/editbeam/kernels"
	"github.com/editbeam/editbeam/kernels/brackets"
	"github.com/editbeam/editbeam/kernels/costs"
	"github.com/editbeam/editbeam/kernels/forest"
	"github.com/editbeam/editbeam/kernels/join"
	"github.com/editbeam/editbeam/kernels/learn"
	"github.com/editbeam/editbeam/kernels/rules"
	"github.com/editbeam/editbeam/kernels/search"
	"github.com/editbeam/editbeam/kernels/sketch"
	"github.com/editbeam/editbeam/kernels/text"
	"github.com/editbeam/editbeam/kernels/tree"
)

func TestThereIsOneErrLimit(t *testing.T) {
	for i, err := range []error{text.ErrLimit, tree.ErrLimit, brackets.ErrLimit} {
		if err != kernels.ErrLimit { //nolint:errorlint // the very same, so that each name matches the others
			t.Errorf("name %d is another error", i)
		}
	}
}

func TestEveryEngineTakesAWorkLimit(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	long := make([]byte, 40_000)
	for i := range long {
		long[i] = "acgt"[random.IntN(4)]
	}
	// changed returns n symbols, of which every step-th is another.
	changed := func(n, step int) string {
		s := []byte(string(long[:n]))
		for i := step / 2; i < n; i += step {
			s[i] = 'n'
		}
		return string(s)
	}
	left, right := string(long[:3000]), changed(3000, 5)
	weighted := &costs.Table{Insert: 2, Delete: 3, Substitute: 4}
	merging := &costs.Table{Insert: 2, Delete: 3, Substitute: 4, Rules: []costs.Rule{{From: []string{"aa"}, To: []string{"a"}, Cost: 1}}}
	comb := new(forest.Forest)
	comb.Open(0, []byte("root"))
	for i := range 100 {
		comb.Leaf(0, long[i:i+1])
	}
	comb.Close()
	sketchOf := func(s string) []byte { return must(sketch.Of(s, sketch.Options{MaxEdits: 4})) }

	for name, c := range map[string]struct {
		refusal error
		run     func(limit float64) error
	}{
		"cascade": {kernels.ErrLimit, func(limit float64) error {
			_, err := rules.Distance(left[:15], right[:15], rules.Options{Text: text.Options{Costs: merging, WorkLimit: limit}})
			return err
		}},
		"search": {kernels.ErrLimit, func(limit float64) error {
			_, err := search.Compile([]string{left}, search.Options{MaxDistance: new(10.0), WorkLimit: limit})
			return err
		}},
		"search in trees": {kernels.ErrLimit, func(limit float64) error {
			s, err := search.CompileTrees([]*forest.Forest{comb}, search.Options{MaxDistance: new(10.0), WorkLimit: limit})
			if err == nil {
				_, err = s.Find(comb)
			}
			return err
		}},
		"sketch": {sketch.ErrUndecided, func(limit float64) error {
			_, err := sketch.Compare(sketchOf(string(long)), sketchOf(changed(len(long), 15_000)), sketch.Query{WorkLimit: limit})
			return err
		}},
		"join": {kernels.ErrLimit, func(limit float64) error {
			_, err := join.Texts(t.Context(), []string{left, right}, nil, text.Options{Costs: weighted, MaxDistance: new(3000.0), WorkLimit: limit})
			return err
		}},
		"learn": {kernels.ErrLimit, func(limit float64) error {
			l, err := learn.New(learn.Options{WorkLimit: limit})
			if err == nil {
				err = l.Add(left, right)
			}
			if err == nil {
				_, err = l.Learn()
			}
			return err
		}},
	} {
		if err := c.run(1e-8); !errors.Is(err, c.refusal) || !strings.Contains(err.Error(), "--work-limit") {
			t.Errorf("%s under a tiny limit: %v", name, err)
		}
		for _, limit := range []float64{0, 2, math.Inf(1)} {
			if err := c.run(limit); err != nil {
				t.Errorf("%s under a limit of %v: %v", name, limit, err)
			}
		}
		for _, limit := range []float64{-1, math.NaN()} {
			if err := c.run(limit); err == nil || !strings.Contains(err.Error(), "the work limit must be") {
				t.Errorf("%s under a limit of %v: %v", name, limit, err)
			}
		}
	}
}

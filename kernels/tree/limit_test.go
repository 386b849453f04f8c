package tree

import (
	"errors"
	"strconv"
	"strings"
	"testing"

	"github.com/editbeam/editbeam/kernels/forest"
)

func TestWorkLimit(t *testing.T) {
	var sides [2]forest.Forest
	for v := range 400 {
		sides[v%2].Leaf(forest.Plain, []byte(strconv.Itoa(v)))
	}
	for _, o := range []Options{{NoKernel: true}, {TopDown: true}} {
		o.WorkLimit = 1e-7
		if _, err := Distance(&sides[0], &sides[1], o); !errors.Is(err, ErrLimit) || !strings.Contains(err.Error(), "--work-limit") {
			t.Errorf("%+v: got %v", o, err)
		}
		o.WorkLimit = 1e300
		if got, err := Distance(&sides[0], &sides[1], o); err != nil || got.Distance != 200 {
			t.Errorf("%+v: got %v, %v", o, got.Distance, err)
		}
	}
	if _, err := NewScorer(Options{WorkLimit: -1}); err == nil {
		t.Error("a negative limit was taken")
	}
}

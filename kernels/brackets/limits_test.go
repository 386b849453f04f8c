package brackets

import (
	"errors"
	"strings"
	"testing"

	"github.com/editbeam/editbeam/kernels/internal/check"
)

func TestTooManyEditsAreRefusedInStageOne(t *testing.T) {
	for syntax, unit := range map[Syntax]string{Plain: "[[", JSON: "]", Code: "([]", XML: "<a>", HTML: "</b>"} {
		text := strings.Repeat(unit, 1_400_000)
		if _, err := repairer(t, Options{Syntax: syntax}).Kernelize(nil, text); !errors.Is(err, ErrLimit) || !strings.Contains(err.Error(), "edits") {
			t.Errorf("%s: got %v", syntax, err)
		}
		if got, err := Repair(text, Options{Syntax: syntax, MaxDistance: new(9.0)}); err != nil || got.Within {
			t.Errorf("%s, with a bound: within is %v, %v", syntax, got.Within, err)
		}
	}
}

func TestWrongEditsFailTheCheck(t *testing.T) {
	for _, splices := range [][]splice{{{cost: 2}}, {{at: 2, end: 3, cost: 1}, {at: 1, end: 1}}, {{end: 9, cost: 1}}} {
		if err := (&kernel{bound: 5}).verify(splices, 1, 4); !errors.Is(err, check.ErrFailed) {
			t.Errorf("%+v: got %v", splices, err)
		}
	}
}

func TestWorkLimit(t *testing.T) {
	text := strings.Repeat("(]{)[}[[", 40)
	if _, err := Repair(text, Options{WorkLimit: 1e-7}); !errors.Is(err, ErrLimit) || !strings.Contains(err.Error(), "--work-limit") {
		t.Errorf("with little work allowed: got %v", err)
	}
	if got, err := Repair(text, Options{WorkLimit: 1e300}); err != nil || !got.Within {
		t.Errorf("with any work allowed: within is %v, %v", got.Within, err)
	}
	if _, err := Repair(text, Options{WorkLimit: -1}); err == nil {
		t.Error("a negative limit was taken")
	}
}
